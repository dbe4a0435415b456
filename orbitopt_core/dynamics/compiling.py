"""How the kernels are compiled, and where the machine code is kept."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
import platformdirs

from orbitopt_core.fingerprint import fingerprint

Kernel = TypeVar("Kernel", bound=Callable[..., Any])

# Everything but the assumption that numbers are finite: a diverging flight must be noticed.
_FAST_MATH = {"nsz", "arcp", "contract", "reassoc", "afn"}
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True}


def _cache_folder() -> Path:
    # numba would not notice a change in a file that a cached kernel only calls.
    root = Path(numba.config.CACHE_DIR or platformdirs.user_cache_path("orbitopt") / "kernels")
    return root / fingerprint("dynamics")


CACHE_FOLDER = _cache_folder()

# numba compiles a function anew for each integer constant that it is passed; this hides one.
plain_int = cast(Callable[[int], int], np.int64)


def inner(function: Kernel) -> Kernel:
    """Compile a function that only kernels call. It counts no references, so can't allocate."""
    options = _OPTIONS | {"fastmath": _FAST_MATH, "no_cpython_wrapper": True, "_nrt": False}
    return cast(Kernel, numba.njit(**options)(function))


def allocating(function: Kernel) -> Kernel:
    """Compile a function that only kernels call, and that makes arrays."""
    return cast(Kernel, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def entry(function: Kernel) -> Kernel:
    """Compile a function that Python calls, and cache it on disk."""
    previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(CACHE_FOLDER)
    try:
        return cast(Kernel, numba.njit(cache=True, nogil=True, **_OPTIONS)(function))
    except RuntimeError:  # no folder is writable: compile in each process
        return cast(Kernel, numba.njit(nogil=True, **_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = previous


def is_cached(kernel: Any) -> bool:
    """Whether calling this entry kernel will need no compilation."""
    if getattr(kernel, "signatures", True):  # loaded, or numba is switched off
        return True
    folder, name = Path(kernel.stats.cache_path or CACHE_FOLDER), kernel.__name__
    return any(folder.glob(f"*.{name}-*.py{sys.version_info.major}{sys.version_info.minor}*.nbi"))
