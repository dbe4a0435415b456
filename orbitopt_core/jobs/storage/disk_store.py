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

from orbitopt_core.jobs.storage.disk_faults import advice, first_cause, is_damage
from orbitopt_core.jobs.storage.protocol import UnavailableError, decode, encode

PRIVATE = 0o700
PATIENCE_S = 20
CONNECTIONS = 4
EXPIRED_A_WRITE = 10
LARGEST_VALUE_BYTES = 2**30
OVERSIZED = "oversized"

logger = logging.getLogger(__name__)


class _BytesOnlyDisk(diskcache.Disk):  # type: ignore[misc]
    """diskcache unpickles any row that is marked as a pickle (CVE-2025-69872); this does not."""

    def fetch(self, mode: int, filename: str | None, value: Any, read: bool) -> Any:
        return value if mode == MODE_RAW else None

    def remove(self, file_path: str) -> None:
        """Values live in the database, so a row that names a file is not ours to act on."""


class _PatientCache(diskcache.Cache):  # type: ignore[misc]
    """diskcache opens its database with no timeout, and retries every statement but those on the
    index of tags. Those would fail whenever another process is writing, so they come later."""

    def drop_tag_index(self) -> None:
        """The index does no harm where it is not needed."""


class _Database(NamedTuple):
    generation: int
    inode: int | None
    cache: diskcache.Cache


class DiskStore:
    """With `size_limit_bytes`, the entries unused for longest make room for new ones. An entry
    that is larger than the whole limit is kept beside the rest, until the next such entry.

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

    def has(self, key: str) -> bool:
        return bool(self._use(lambda cache: key in cache))

    def set(self, key: str, value: Any, expire_s: float | None = None) -> int:
        data = encode(value)
        self._use(lambda cache: self._write(cache, key, data, expire_s))
        return len(data)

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

    def _write(self, cache: diskcache.Cache, key: str, data: bytes, expire_s: float | None) -> None:
        limit_bytes = self._size_limit_bytes
        is_oversized = limit_bytes is not None and len(data) > limit_bytes
        if is_oversized:
            cache.evict(OVERSIZED)
        cache.set(key, data, expire=expire_s, tag=OVERSIZED if is_oversized else None)
        if limit_bytes is not None:
            _trim(cache, limit_bytes, key)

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
            logger.warning("The cache in %s cannot be used: %s", self._folder, first_cause(error))
            self._opened = None  # a connection that has failed may go on failing
            raise UnavailableError(advice(error, self._folder)) from error

    def _despite_damage(self, action: Callable[[diskcache.Cache], Any]) -> Any:
        generation = self._newest_generation()
        try:
            return action(self._cache(generation))
        except (sqlite3.DatabaseError, diskcache.Timeout) as error:
            if not is_damage(error):
                raise
        logger.warning("The cache in %s is damaged, and starts again empty.", self._folder)
        return action(self._cache(generation + 1))

    def _cache(self, generation: int) -> diskcache.Cache:
        """The open cache, opened anew if someone has removed, replaced or succeeded its file."""
        opened = self._opened
        if opened and opened[:2] == (generation, self._inode(generation)):
            return opened.cache
        with self._opening:
            current = self._opened
            if current is opened or current is None:
                self._opened = opened = current = None  # closes its connections
                cache = self._open(generation)
                self._opened = current = _Database(generation, self._inode(generation), cache)
            return current.cache

    def _open(self, generation: int) -> diskcache.Cache:
        self._make_folder()
        self._place(generation).mkdir(PRIVATE, exist_ok=True)
        for earlier in range(generation):
            for file in self._place(earlier).glob(f"{DBNAME}*"):
                with suppress(OSError):  # still open somewhere: a later start removes it
                    file.unlink()
        cache = _PatientCache(
            self._place(generation),
            timeout=PATIENCE_S,
            disk=_BytesOnlyDisk,
            disk_min_file_size=LARGEST_VALUE_BYTES,
            size_limit=self._size_limit_bytes or 0,
            eviction_policy="least-recently-used" if self._size_limit_bytes else "none",
            cull_limit=0 if self._size_limit_bytes else EXPIRED_A_WRITE,
            tag_index=False,
            # A file that is truncated while it is mapped into memory kills the process, and a
            # write-ahead log always maps its index.
            sqlite_mmap_size=0,
            sqlite_journal_mode="truncate",
            sqlite_synchronous=0,  # a power cut may then damage the cache, which starts again
        )
        if self._size_limit_bytes:
            cache.create_tag_index()  # by now the timeout applies
        return cache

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


def _trim(cache: diskcache.Cache, limit_bytes: int, newest_key: str) -> None:
    """Drop just enough. diskcache drops ten entries at a time, which may be all that there are."""
    if cache.volume() <= limit_bytes:
        return
    with cache.transact():
        oversized = "SELECT total(length(value)) FROM Cache WHERE tag = ?"
        excess_bytes = cache.volume() - limit_bytes
        excess_bytes -= cache._sql(oversized, (OVERSIZED,)).fetchone()[0]
        oldest = (
            "SELECT key, length(value) FROM Cache "
            "WHERE tag IS NOT ? AND key != ? ORDER BY access_time LIMIT 1"
        )
        while excess_bytes > 0 and (row := cache._sql(oldest, (OVERSIZED, newest_key)).fetchone()):
            cache._sql("DELETE FROM Cache WHERE key = ?", (row[0],))
            excess_bytes -= row[1] or 0
