"""The terms that are compiled when a problem first needs them."""

from functools import cache
from importlib import import_module
from typing import Any

from orbitopt_core.dynamics.kernels.addresses import TERM_SIGNATURE
from orbitopt_core.dynamics.kernels.compiling import addressable

_KEPT: list[Any] = []  # two threads may both compile a term, and each goes on with its own


@cache
def address_of(name: str) -> int:
    module = import_module(f"orbitopt_core.dynamics.kernels.generated.{name}")
    _KEPT.append(kernel := addressable(getattr(module, name), TERM_SIGNATURE))
    return int(kernel.address)
