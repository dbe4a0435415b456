"""The default store: diskcache in a folder that only its owner can read."""

import logging
import sqlite3
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import diskcache
from diskcache.core import DBNAME, MODE_RAW
from filelock import FileLock

from orbitopt_core.jobs.storage.protocol import UnavailableError, decode, encode

PRIVATE = 0o700
PATIENCE_S = 20
LARGEST_VALUE_BYTES = 2**30
DAMAGE = ("SQLITE_CORRUPT", "SQLITE_NOTADB", "SQLITE_ERROR")  # the last: a table is missing

logger = logging.getLogger(__name__)


class _BytesOnlyDisk(diskcache.Disk):  # type: ignore[misc]
    """diskcache unpickles any row that is marked as a pickle (CVE-2025-69872); this does not."""

    def fetch(self, mode: int, filename: str | None, value: Any, read: bool) -> Any:
        return value if mode == MODE_RAW else None

    def remove(self, file_path: str) -> None:
        """Values live in the database, so a row that names a file is not ours to act on."""


class DiskStore:
    """With `size_limit_bytes`, the entries unused for longest make room for new ones."""

    def __init__(self, folder: Path, size_limit_bytes: int | None = None) -> None:
        self._folder = folder
        self._size_limit_bytes = size_limit_bytes
        self._opened: tuple[int | None, diskcache.Cache] | None = None
        self._threads = threading.Lock()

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
            self._use(lambda _: lock.acquire(timeout=PATIENCE_S, poll_interval=0.005))
            try:
                yield
            finally:
                lock.release()

    def _use(self, action: Callable[[diskcache.Cache], Any]) -> Any:
        try:
            try:
                return action(self._cache())
            except sqlite3.DatabaseError as error:
                if not getattr(error, "sqlite_errorname", "").startswith(DAMAGE):
                    raise
                logger.warning("The cache in %s is damaged, and starts again empty.", self._folder)
                self._discard()
                return action(self._cache())
        except (OSError, sqlite3.Error, diskcache.Timeout) as error:
            logger.warning("The cache in %s cannot be used: %s", self._folder, error)
            raise UnavailableError(
                "The cache folder cannot be used. Free some disk space, or set "
                "ORBITOPT_CACHE_DIR to a folder of your own, and try again."
            ) from error

    def _cache(self) -> diskcache.Cache:
        """The open cache, opened anew if someone has removed or replaced its file."""
        opened = self._opened
        if opened is None or opened[0] != self._inode():
            cache = self._open()
            opened = self._opened = (self._inode(), cache)
        return opened[1]

    def _open(self) -> diskcache.Cache:
        self._folder.parent.mkdir(PRIVATE, parents=True, exist_ok=True)
        self._folder.mkdir(PRIVATE, exist_ok=True)
        self._folder.chmod(PRIVATE)  # also refuses a folder that belongs to someone else
        return diskcache.Cache(
            self._folder,
            timeout=PATIENCE_S,
            disk=_BytesOnlyDisk,
            disk_min_file_size=LARGEST_VALUE_BYTES,
            size_limit=self._size_limit_bytes or 0,
            eviction_policy="least-recently-used" if self._size_limit_bytes else "none",
            sqlite_mmap_size=0,  # a truncated file is then an error, not a crash
        )

    def _inode(self) -> int | None:
        try:
            return Path(self._folder, DBNAME).stat().st_ino
        except FileNotFoundError:
            return None

    def _discard(self) -> None:
        opened, self._opened = self._opened, None
        if opened:
            opened[1].close()
        for file in self._folder.glob(f"{DBNAME}*"):
            file.unlink(missing_ok=True)
