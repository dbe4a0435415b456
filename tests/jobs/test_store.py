"""The result store: private, bounded, free of pickles, and at ease with damage."""

import os
import shutil
import sqlite3
import stat
import sys
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import diskcache
import psutil
import pytest
import redis

from orbitopt_core.errors import InvalidInputError
from orbitopt_core.jobs.settings import Settings
from orbitopt_core.jobs.storage import keys
from orbitopt_core.jobs.storage.disk_store import DiskStore
from orbitopt_core.jobs.storage.protocol import UnavailableError
from orbitopt_core.jobs.storage.redis_store import RedisStore
from orbitopt_core.problem.presets import PRESETS
from orbitopt_core.problem.reading.schema import with_value


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "cache" / "results"


def test_another_process_reads_what_was_written(folder):
    DiskStore(folder).set("key", {"mass_kg": 0.1 + 0.2, "isp_s": float("inf")})
    assert DiskStore(folder).get("key") == {"mass_kg": 0.1 + 0.2, "isp_s": float("inf")}
    assert DiskStore(folder).get("other") is None


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no mode bits")
def test_only_the_owner_can_enter_the_folder(folder):
    folder.mkdir(0o755, parents=True)
    DiskStore(folder).set("key", 1)
    assert stat.S_IMODE(folder.stat().st_mode) == 0o700


class MakesFolder:
    def __init__(self, path):
        self.path = str(path)

    def __reduce__(self):
        return os.mkdir, (self.path,)


def test_a_pickle_in_the_cache_is_never_loaded(folder, tmp_path):
    witness = tmp_path / "witness"
    with diskcache.Cache(folder, sqlite_journal_mode="truncate") as plain:
        plain.set("key", MakesFolder(witness))
        assert DiskStore(folder).get("key") is None
        assert not witness.exists()
        plain.get("key")
    assert witness.exists()  # diskcache by itself does load it


def test_the_size_cap_drops_what_was_unused_for_longest(folder):
    store = DiskStore(folder, size_limit_bytes=2**20)
    store.set("favourite", "kept")
    for number in range(150):
        store.set(f"key {number}", os.urandom(20_000).hex())
        assert store.get("favourite") == "kept"
    assert store.get("key 0") is None
    assert store.get("key 149") is not None
    with diskcache.Cache(folder) as plain:
        assert plain.volume() < 1.1 * 2**20


def noise(kilobytes):
    """Text that takes about this much in the store."""
    return os.urandom(900 * kilobytes).hex()


def test_a_small_cap_drops_no_more_than_it_must(folder):
    store = DiskStore(folder, size_limit_bytes=2**20)
    for number in range(12):
        store.set(f"key {number}", noise(200))
        kept = [store.has(f"key {earlier}") for earlier in range(number + 1)]
        assert all(kept[-4:])
        assert not any(kept[:-5])


def test_an_entry_larger_than_the_cap_is_kept_and_drops_only_the_last_like_it(folder):
    store = DiskStore(folder, size_limit_bytes=2**20)
    for key in ("small", "large", "small too"):
        store.set(key, noise(1500 if key == "large" else 100))
    assert all(map(store.has, ("small", "large", "small too")))
    store.set("large too", noise(1500))
    assert all(map(store.has, ("small", "large too", "small too")))
    assert not store.has("large")


@pytest.mark.skipif(sys.platform == "win32", reason="Windows keeps open files")
@pytest.mark.parametrize("share", [0, 0.1, 0.5, 0.99])
@pytest.mark.parametrize("files", ["cache.db", "cache.db-[jw]*", "*"])
def test_files_may_be_truncated_while_in_use(folder, files, share):
    server, job = DiskStore(folder, 2**28), DiskStore(folder, 2**28)
    values = {f"key {number}": noise(20) for number in range(20)}
    for key, value in values.items():
        job.set(key, value)
        server.get(key)
    for file in folder.glob(files):
        os.truncate(file, int(share * file.stat().st_size))
    for key, value in values.items():
        assert server.get(key) in (None, value)
    for key in values:
        job.set(key, "new")
    assert server.get("key 19") == "new"


def test_a_full_disk_is_named_and_costs_no_entry(folder):
    DiskStore(folder).set("old", 1)
    diskcache.Cache(folder, sqlite_max_page_count=30).close()  # SQLite fails as on a full disk
    store = DiskStore(folder)
    with pytest.raises(UnavailableError, match=r"disk .* is full.*ORBITOPT_CACHE_DIR"):
        store.set("new", noise(3000))
    assert store.get("old") == 1


def test_a_full_redis_is_named(redis_server):
    with redis.Redis(port=redis_server.port) as client:
        client.config_set("maxmemory", 1)
    with pytest.raises(UnavailableError, match=r"is full.*maxmemory"):
        RedisStore(redis_server.url, "test").set("key", 1)


def test_one_changed_byte_makes_a_miss(folder):
    store = DiskStore(folder)
    store.set("key", {"final_mass_kg": 1381.4693})
    with closing(sqlite3.connect(folder / "cache.db")) as database, database:
        (data,) = database.execute("SELECT value FROM Cache").fetchone()
        changed = bytearray(data)
        changed[len(data) // 2] ^= 1
        database.execute("UPDATE Cache SET value = ?", (bytes(changed),))
    assert store.get("key") is None


def test_a_ruined_database_starts_again(folder):
    folder.mkdir(parents=True)
    (folder / "cache.db").write_bytes(b"not a database" * 500)
    store = DiskStore(folder)
    assert store.get("key") is None
    store.set("key", 1)
    assert DiskStore(folder).get("key") == 1


def test_a_database_that_loses_its_table_while_in_use_starts_again(folder):
    store = DiskStore(folder)
    store.set("key", "old")
    with closing(sqlite3.connect(folder / "cache.db")) as database:
        database.execute("DROP TABLE Cache")
    store.set("key", "new")
    assert store.get("key") == "new"


def test_damage_is_survived_where_an_open_file_cannot_be_deleted(folder, monkeypatch):
    unlink = Path.unlink

    def as_on_windows(path, missing_ok=False):
        if str(path) in {file.path for file in psutil.Process().open_files()}:
            raise PermissionError(path)
        unlink(path, missing_ok)

    monkeypatch.setattr(Path, "unlink", as_on_windows)
    server, job = DiskStore(folder), DiskStore(folder)
    server.set("key", "old")
    with closing(sqlite3.connect(folder / "cache.db")) as database:
        database.execute("DROP TABLE Cache")
        job.set("key", "new")
        assert server.get("key") == "new"
        assert (folder / "cache.db").exists()
    monkeypatch.undo()
    assert DiskStore(folder).get("key") == "new"
    assert len(list(folder.rglob("cache.db"))) == 1


@pytest.mark.skipif(sys.platform == "win32", reason="Windows keeps open files")
@pytest.mark.parametrize("size_limit_bytes", [None, 10**6])
def test_opening_waits_for_a_writer_at_every_statement(folder, monkeypatch, size_limit_bytes):
    DiskStore(folder, size_limit_bytes).set("key", 1)
    writer = sqlite3.connect(folder / "cache.db", isolation_level=None, check_same_thread=False)
    refused = []

    class Contended(sqlite3.Connection):
        """Finds the database locked at the first try of each statement."""

        def execute(self, statement, *values):
            if refused[-1:] == [statement]:
                return super().execute(statement, *values)
            writer.execute("BEGIN EXCLUSIVE")
            try:
                return super().execute(statement, *values)
            except sqlite3.OperationalError:
                refused.append(statement)
                raise
            finally:
                writer.execute("ROLLBACK")

    def connect(path, timeout, **options):
        factory = sqlite3.Connection if timeout else Contended  # with a timeout, SQLite waits
        return plain_connect(path, timeout=timeout, factory=factory, **options)

    plain_connect = sqlite3.connect
    monkeypatch.setattr(sqlite3, "connect", connect)
    with closing(writer):
        assert DiskStore(folder, size_limit_bytes).get("key") == 1
    assert refused


def test_the_folder_may_be_deleted_while_in_use(folder):
    server = DiskStore(folder)
    server.set("key", "old")
    shutil.rmtree(folder.parent)
    DiskStore(folder).set("key", "new")
    assert server.get("key") == "new"


def test_an_unusable_folder_names_the_setting(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(UnavailableError, match="ORBITOPT_CACHE_DIR") as refusal:
        DiskStore(tmp_path / "file" / "results").get("key")
    assert "space" not in str(refusal.value)


def test_keys_follow_the_problem_and_the_code_but_not_the_name(monkeypatch):
    def key(problem):
        return keys.digest(keys.canonical(problem))

    problem = PRESETS["case-a"]
    original = key(problem)
    assert key(replace(problem, name="Mine")) == original
    assert key(with_value(problem, "spacecraft.thrust_n", "1e1")) == original
    assert key(with_value(problem, "departure.ey", -0.0)) == original
    assert key(with_value(problem, "spacecraft.thrust_n", 10.000000001)) != original
    monkeypatch.setattr(keys, "fingerprint", lambda *_: "another")
    monkeypatch.setattr(keys, "code_version", keys.code_version.__wrapped__)
    assert key(problem) != original


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("ORBITOPT_START_METHOD", "fork"),
        ("ORBITOPT_ALLOWED_HOSTS", "https://example.org"),
        ("ORBITOPT_JOBS", "0"),
        ("ORBITOPT_FROZEN_S", "0"),
        ("ORBITOPT_DOWNLOADS_MB", "-1"),
        ("ORBITOPT_CACHE_MB", "1 GB"),
        ("ORBITOPT_REDIS_URL", "localhost"),
    ],
)
def test_a_wrong_setting_is_refused_by_name(monkeypatch, name, value):
    monkeypatch.setenv(name, value)
    with pytest.raises(InvalidInputError, match=name):
        Settings.from_environment()
