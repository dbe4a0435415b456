"""Cache keys: a digest of what was asked and of the code that answers it."""

import hashlib
import json
from dataclasses import replace
from functools import cache
from typing import Any

from orbitopt_core.fingerprint import fingerprint
from orbitopt_core.jobs.storage.protocol import Json
from orbitopt_core.problem.model import Problem
from orbitopt_core.problem.reading.schema import problem_to_dict

_ANSWERING_LAYERS = (
    "problem",
    "dynamics",
    "solver",
    "optimality",
    "solution",
    "studies",
    "flight",
    "figures",
    "exports",
    "jobs",
)


@cache
def code_version() -> str:
    """Changes with the solver, and with the code that runs it and stores its answers."""
    return fingerprint(*_ANSWERING_LAYERS)


def digest(*parts: Any) -> str:
    """The key of the result that these JSON values determine."""
    return _hash([code_version(), *parts])


def canonical(problem: Problem) -> Json:
    """The problem without its name, which changes no answer."""
    return problem_to_dict(replace(problem, name=""))


def named(key: str, name: str) -> str:
    """The key that a user holds: the shared result, under that user's name for it."""
    return f"{key}:{name}"


def split_name(named_key: str) -> tuple[str, str]:
    """The inverse of `named`."""
    key, _, name = named_key.partition(":")
    return key, name


def _hash(value: Any) -> str:
    text = json.dumps(_plain(value), sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()[:32]


def _plain(value: Any) -> Any:
    """Numbers in one spelling: a browser turns 10.0 into 10, and -0.0 into 0."""
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value + 0.0 if isinstance(value, int | float) else value
