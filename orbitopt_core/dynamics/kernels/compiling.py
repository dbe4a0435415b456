"""How the kernels are compiled, and where the machine code is kept."""

import logging
import pickle
import sys
import threading
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
import platformdirs
from numba.core.ccallback import CFunc
from numba.core.serialize import dumps

from orbitopt_core.fingerprint import fingerprint

Kernel = TypeVar("Kernel", bound=Callable[..., Any])

# Everything but the assumption that numbers are finite: a diverging propagation must be noticed.
_FAST_MATH = {"nsz", "arcp", "contract", "reassoc", "afn"}
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True}

logger = logging.getLogger(__name__)


def _cache_folder() -> Path:
    # numba would not notice a change in a file that a cached kernel only calls.
    root = Path(numba.config.CACHE_DIR or platformdirs.user_cache_path("orbitopt") / "kernels")
    return root / fingerprint("dynamics")


CACHE_FOLDER = _cache_folder()
_CHOOSING_THE_FOLDER = threading.Lock()

# numba compiles a function anew for each integer constant that it is passed; this hides one.
plain_int = cast(Callable[[int], int], np.int64)


def _for_kernels(function: Kernel, **options: Any) -> Kernel:
    compile_it = numba.njit(no_cpython_wrapper=True, _nrt=False, **_OPTIONS, **options)
    return cast(Kernel, compile_it(function))


def inner(function: Kernel) -> Kernel:
    """Compile a function that only kernels call. It counts no references, so can't allocate."""
    return _for_kernels(function, fastmath=_FAST_MATH, forceinline=False)  # else inherited


def inlined(function: Kernel) -> Kernel:
    """As `inner`, where passing the arguments would cost more than the work."""
    return _for_kernels(function, fastmath=_FAST_MATH, forceinline=True)


def pasted(function: Kernel) -> Kernel:
    """For a choice among large kernels, which numba would compile once more for each caller."""
    return _for_kernels(function, inline="always")


def in_order(function: Kernel) -> Kernel:
    """As `inlined`, for arithmetic whose precision depends on its order."""
    return _for_kernels(function, fastmath={"contract"}, forceinline=True)


def allocating(function: Kernel) -> Kernel:
    """Compile a function that only kernels call, and that makes arrays."""
    return cast(Kernel, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


class _CheckedFiles:
    """Stands before numba's cache files of one kernel, so that damage costs only a compilation."""

    def __init__(self, files: Any) -> None:
        self._files = files

    def load(self, key: object) -> Any:
        try:
            packed = self._files.load(key)
            return None if packed is None else pickle.loads(zlib.decompress(packed))
        except Exception:  # a damaged pickle can raise anything
            logger.warning("A compiled kernel in %s is damaged. Compiling it again.", CACHE_FOLDER)
            self.flush()
            return None

    def save(self, key: object, code: object) -> None:
        # zlib adds a checksum: damaged machine code would crash, not raise.
        packed = zlib.compress(dumps(code), 1)
        with suppress(Exception):  # a full disk, or a damaged index that can't be replaced
            self._files.save(key, packed)

    def flush(self) -> None:
        with suppress(OSError):
            self._files.flush()


def _cache_on_disk(kernel: Any) -> None:
    with _CHOOSING_THE_FOLDER:
        previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(CACHE_FOLDER)
        # If no folder is writable, each process compiles for itself.
        with suppress(RuntimeError, AttributeError):
            kernel.enable_caching()
            # This is private to numba. Without it the cache works all the same, only unchecked.
            kernel._cache._cache_file = _CheckedFiles(kernel._cache._cache_file)
        numba.config.CACHE_DIR = previous


def entry(function: Kernel) -> Kernel:
    """Compile a function that Python calls, and cache it on disk."""
    kernel = numba.njit(nogil=True, **_OPTIONS)(function)
    _cache_on_disk(kernel)
    return cast(Kernel, kernel)


def addressable(function: Callable[..., Any], signature: Any) -> Any:
    """Compile a function now, or load it from disk, for kernels to call by its `address`."""
    options = {"error_model": "numpy", "_nrt": False}
    kernel = CFunc(function, (signature.args, signature.return_type), {}, options)
    _cache_on_disk(kernel)
    kernel.compile()
    return kernel


def is_cached(kernel: Any) -> bool:
    """Whether calling this entry kernel will need no compilation."""
    if getattr(kernel, "signatures", True):  # loaded, or numba is switched off
        return True
    folder, name = Path(kernel.stats.cache_path or CACHE_FOLDER), kernel.__name__
    return any(folder.glob(f"*.{name}-*.py{sys.version_info.major}{sys.version_info.minor}*.nbi"))
