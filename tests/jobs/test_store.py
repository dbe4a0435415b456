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

from orbitopt_core.errors import InvalidInputError
from orbitopt_core.jobs.settings import Settings
from orbitopt_core.jobs.storage import keys
from orbitopt_core.jobs.storage.disk_store import DiskStore
from orbitopt_core.jobs.storage.protocol import UnavailableError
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
    with diskcache.Cache(folder) as plain:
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
def test_the_folder_may_be_deleted_while_in_use(folder):
    server = DiskStore(folder)
    server.set("key", "old")
    shutil.rmtree(folder.parent)
    DiskStore(folder).set("key", "new")
    assert server.get("key") == "new"


def test_an_unusable_folder_names_the_setting(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(UnavailableError, match="ORBITOPT_CACHE_DIR"):
        DiskStore(tmp_path / "file" / "results").get("key")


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
        ("ORBITOPT_CACHE_MB", "1 GB"),
        ("ORBITOPT_REDIS_URL", "localhost"),
    ],
)
def test_a_wrong_setting_is_refused_by_name(monkeypatch, name, value):
    monkeypatch.setenv(name, value)
    with pytest.raises(InvalidInputError, match=name):
        Settings.from_environment()
