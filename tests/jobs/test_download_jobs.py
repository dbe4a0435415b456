"""Files for download: how they are asked for, kept and sent."""

import os
import threading
from dataclasses import replace
from urllib.parse import unquote

import flask
import pytest

from orbitopt_core.exports.formats import EXPORTS
from orbitopt_core.jobs.kinds import catalogue, in_process
from orbitopt_core.jobs.page_requests import export_request
from orbitopt_core.jobs.storage import files as file_store
from orbitopt_core.jobs.storage.disk_store import DiskStore
from orbitopt_core.jobs.storage.files import FileStore, NoRoomError
from orbitopt_core.jobs.storage.keys import split_name
from orbitopt_core.jobs.storage.opening import open_stores
from orbitopt_core.jobs.storage.results import keep_solution, load_solution
from orbitopt_core.problem.presets import PRESETS
from orbitopt_core.studies.solve import solve
from orbitopt_core.web import file_route


@pytest.fixture(scope="module")
def case_a():
    with in_process.turn(180) as is_loaded:
        assert is_loaded
    return solve(PRESETS["case-a"])


@pytest.fixture
def stores(tmp_path, monkeypatch):
    monkeypatch.setenv("ORBITOPT_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(file_store, "PART_CHARACTERS", 100_000)
    return open_stores()


@pytest.fixture
def fetch(stores):
    server = flask.Flask(__name__)
    file_route.register(server)
    return lambda key: server.test_client().get(file_route.PREFIX + split_name(key)[0])


@pytest.fixture
def small(tmp_path, monkeypatch):
    """With room for three files of `ten_parts`."""
    monkeypatch.setattr(file_store, "PART_CHARACTERS", 1000)
    return FileStore(DiskStore(tmp_path), 20_000)


def ten_parts():
    return [os.urandom(2500).hex() for _ in range(2)]


@pytest.mark.parametrize("kind", sorted(EXPORTS.keys() - {"oem", "ocm"}))  # they hold the time
def test_a_short_file_needs_no_job_and_comes_as_it_is_exported(case_a, fetch, kind):
    solution = case_a.renamed('Été "1"\r\nSet-Cookie: 東京')
    response = fetch(export_request(keep_solution(solution), kind)["outcome"]["key"])
    assert response.text == EXPORTS[kind].render(solution)
    assert response.content_length == len(response.data)
    assert response.mimetype == EXPORTS[kind].media_type
    disposition = response.headers["Content-Disposition"]
    assert disposition.isascii()
    assert unquote(disposition).endswith(f"''été-1-set-cookie-東京-{EXPORTS[kind].ending}")


def test_a_long_file_is_a_job_that_reports_progress(case_a, stores, fetch, monkeypatch):
    monkeypatch.setattr(in_process, "QUICK_TO_EXPORT_REVOLUTIONS", 5)
    key = keep_solution(case_a)
    load_solution(key)
    stores.results.delete(split_name(key)[0])  # the page still shows it
    request = export_request(key, "trajectory")
    assert "outcome" not in request
    (task,), done = catalogue.plan(stores, request).tasks, []
    ending = catalogue.run(stores, task.order, lambda _, fraction: done.append(fraction))
    assert (ending["status"], done[0], done[-1]) == ("solved", 0, pytest.approx(1))
    outcome = export_request(key, "trajectory")["outcome"]
    assert outcome["cached"]
    assert max(map(len, fetch(outcome["key"]).response)) == file_store.PART_CHARACTERS


def test_a_download_that_cannot_be_had_says_why(case_a, fetch):
    assert "Solve the problem again" in export_request("gone:", "oem")["outcome"]["message"]
    certificate = replace(case_a.certificate, horizon_h=0.0)
    instant = keep_solution(replace(case_a, final_time_h=0.0, certificate=certificate))
    assert "no ephemeris" in export_request(instant, "oem")["outcome"]["message"]
    assert fetch("unknown").status_code == 404


def test_long_downloads_cannot_take_every_thread(stores, fetch, monkeypatch):
    monkeypatch.setattr(file_route, "BUFFERED_BYTES", 10)
    monkeypatch.setattr(file_route, "_long_downloads", threading.BoundedSemaphore(1))
    for key, text in (("long", "x" * 11), ("short", "x")):
        stores.files.write(key, "name", "text/plain", [text])
    with fetch("long"):
        assert (fetch("long").status_code, fetch("short").status_code) == (503, 200)
    assert fetch("long").status_code == 200


def test_the_file_unused_for_longest_makes_room(small):
    for key in "abc":
        small.write(key, "name", "text/plain", ten_parts())
    next(small.read("a", small.find("a")))
    small.write("d", "name", "text/plain", ten_parts())
    assert [key for key in "abcd" if small.find(key)] == ["a", "c", "d"]


def test_a_file_that_cannot_fit_is_refused_and_leaves_nothing(small):
    with pytest.raises(NoRoomError, match="ORBITOPT_DOWNLOADS_MB"):
        small.write("key", "name", "text/plain", [os.urandom(25_000).hex()])
    assert (small.find("key"), small._index()) == (None, {})


def test_the_parts_of_a_killed_job_are_never_sent_and_make_room(small):
    def killed():
        yield from ten_parts()
        raise SystemExit

    with pytest.raises(SystemExit):
        small.write("key", "name", "text/plain", killed())
    (writing,) = small._index()
    assert small._store.has(f"{writing}:0")
    assert small.find("key") is None
    for key in "abc":
        small.write(key, "name", "text/plain", ten_parts())
    assert not small._store.has(f"{writing}:0")


def test_a_file_with_a_damaged_part_breaks_off_and_is_written_again(small):
    small.write("key", "name", "text/plain", ten_parts())
    file = small.find("key")
    small._store.set(f"{file.writing}:3", None)
    with pytest.raises(NoRoomError):
        list(small.read("key", file))
    assert small.find("key") is None
