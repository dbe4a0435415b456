"""The default store: diskcache in a folder that only its owner can read."""

import logging
import sqlite3
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

import diskcache
from diskcache.core import DBNAME, MODE_RAW
from filelock import FileLock

from orbitopt_core.jobs.storage.protocol import UnavailableError, decode, encode

PRIVATE = 0o700
PATIENCE_S = 20
CONNECTIONS = 4
LARGEST_VALUE_BYTES = 2**30
DAMAGE = ("SQLITE_CORRUPT", "SQLITE_NOTADB", "SQLITE_ERROR")  # the last: a table is missing

logger = logging.getLogger(__name__)


class _BytesOnlyDisk(diskcache.Disk):  # type: ignore[misc]
    """diskcache unpickles any row that is marked as a pickle (CVE-2025-69872); this does not."""

    def fetch(self, mode: int, filename: str | None, value: Any, read: bool) -> Any:
        return value if mode == MODE_RAW else None

    def remove(self, file_path: str) -> None:
        """Values live in the database, so a row that names a file is not ours to act on."""


class _Database(NamedTuple):
    generation: int
    inode: int | None
    cache: diskcache.Cache


class DiskStore:
    """With `size_limit_bytes`, the entries unused for longest make room for new ones.

    Windows cannot delete a database that any process has open. So a damaged one is left behind,
    and its successor starts in the next numbered subfolder.
    """

    def __init__(self, folder: Path, size_limit_bytes: int | None = None) -> None:
        self._folder = folder
        self._size_limit_bytes = size_limit_bytes
        self._opened: _Database | None = None
        self._opening = threading.Lock()
        self._threads = threading.Lock()
        # diskcache keeps files open for every thread that has used it, so only these few do.
        self._clerks = ThreadPoolExecutor(CONNECTIONS, "orbitopt-cache")

    def get(self, key: str) -> Any:
        return decode(self._use(lambda cache: cache.get(key)))

    def set(self, key: str, value: Any, expire_s: float | None = None) -> None:
        data = encode(value)
        self._use(lambda cache: cache.set(key, data, expire=expire_s))

    def delete(self, key: str) -> None:
        self._use(lambda cache: cache.delete(key))

    @contextmanager
    def lock(self, name: str) -> Iterator[None]:
        lock = FileLock(self._folder / f"{name}.lock")
        with self._threads:
            with self._usable():
                self._make_folder()
                lock.acquire(timeout=PATIENCE_S, poll_interval=0.005)
            try:
                yield
            finally:
                lock.release()

    def _use(self, action: Callable[[diskcache.Cache], Any]) -> Any:
        try:
            errand = self._clerks.submit(self._despite_damage, action)
        except RuntimeError as error:  # Python is exiting
            raise UnavailableError("The server is stopping. Try again in a moment.") from error
        with self._usable():
            return errand.result()

    @contextmanager
    def _usable(self) -> Iterator[None]:
        try:
            yield
        except (OSError, sqlite3.Error, diskcache.Timeout) as error:
            logger.warning("The cache in %s cannot be used: %s", self._folder, error)
            raise UnavailableError(
                "The cache folder cannot be used. Free some disk space, or set "
                "ORBITOPT_CACHE_DIR to a folder of your own, and try again."
            ) from error

    def _despite_damage(self, action: Callable[[diskcache.Cache], Any]) -> Any:
        generation = self._newest_generation()
        try:
            return action(self._cache(generation))
        except sqlite3.DatabaseError as error:
            if not getattr(error, "sqlite_errorname", "").startswith(DAMAGE):
                raise
        logger.warning("The cache in %s is damaged, and starts again empty.", self._folder)
        return action(self._cache(generation + 1))

    def _cache(self, generation: int) -> diskcache.Cache:
        """The open cache, opened anew if someone has removed, replaced or succeeded its file."""
        opened = self._opened
        if opened and opened[:2] == (generation, self._inode(generation)):
            return opened.cache
        with self._opening:
            if self._opened is opened or self._opened is None:
                self._opened = opened = None  # closes its connections
                cache = self._open(generation)
                self._opened = _Database(generation, self._inode(generation), cache)
            return self._opened.cache

    def _open(self, generation: int) -> diskcache.Cache:
        self._make_folder()
        self._place(generation).mkdir(PRIVATE, exist_ok=True)
        for earlier in range(generation):
            for file in self._place(earlier).glob(f"{DBNAME}*"):
                with suppress(OSError):  # still open somewhere: a later start removes it
                    file.unlink()
        return diskcache.Cache(
            self._place(generation),
            timeout=PATIENCE_S,
            disk=_BytesOnlyDisk,
            disk_min_file_size=LARGEST_VALUE_BYTES,
            size_limit=self._size_limit_bytes or 0,
            eviction_policy="least-recently-used" if self._size_limit_bytes else "none",
            sqlite_mmap_size=0,  # a truncated file is then an error, not a crash
        )

    def _make_folder(self) -> None:
        self._folder.parent.mkdir(PRIVATE, parents=True, exist_ok=True)
        self._folder.mkdir(PRIVATE, exist_ok=True)
        self._folder.chmod(PRIVATE)  # also refuses a folder that belongs to someone else

    def _place(self, generation: int) -> Path:
        return self._folder / str(generation) if generation else self._folder

    def _newest_generation(self) -> int:
        return next(number for number in count() if not self._place(number + 1).is_dir())

    def _inode(self, generation: int) -> int | None:
        try:
            return Path(self._place(generation), DBNAME).stat().st_ino
        except FileNotFoundError:
            return None
