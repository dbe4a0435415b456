"""Jobs in real processes, with the real solver."""

import json
import multiprocessing
import sqlite3
import time
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import psutil
import pytest

from orbitopt_core.jobs import page_requests
from orbitopt_core.jobs.kinds import catalogue, solve_job, warm_start
from orbitopt_core.jobs.queue import JobQueue
from orbitopt_core.jobs.runners import processes
from orbitopt_core.jobs.settings import Settings
from orbitopt_core.jobs.storage import results
from orbitopt_core.jobs.storage.keys import canonical, split_name
from orbitopt_core.jobs.storage.opening import open_stores
from orbitopt_core.problem.presets import PRESETS
from orbitopt_core.problem.reading.files import load_problem
from orbitopt_core.problem.reading.schema import with_value
from orbitopt_core.studies.solve import solve

CASES = Path(__file__).parents[1] / "data" / "cases"
EXPECTED = json.loads((CASES / "expected.json").read_text())
CASE_A = PRESETS["case-a"]
PATIENCE_S = 180


@pytest.fixture
def queue(tmp_path, monkeypatch):
    monkeypatch.setenv("ORBITOPT_CACHE_DIR", str(tmp_path))
    with closing(JobQueue(Settings.from_environment())) as opened:
        yield opened


@pytest.fixture
def store(tmp_path, monkeypatch):
    monkeypatch.setenv("ORBITOPT_CACHE_DIR", str(tmp_path))
    return open_stores().results


def finish(queue, request):
    return queue.wait(queue.submit(request), PATIENCE_S)


def start_long_solve(queue):
    """Its ticket and its process, once the solver has reported a stage."""
    ticket = queue.submit(page_requests.solve_request(load_problem(CASES / "gto-geo-0.1n.toml")))
    deadline = time.monotonic() + PATIENCE_S
    while (news := queue.progress(ticket))["place"] or news["stage"] == "Starting":
        assert time.monotonic() < deadline
        time.sleep(0.01)
    newest = max(multiprocessing.active_children(), key=lambda child: child._identity)
    return ticket, psutil.Process(newest.pid)


def test_a_solve_is_right_and_then_comes_from_the_cache_under_any_name(queue):
    outcome = finish(queue, page_requests.solve_request(CASE_A))
    solution = results.load_solution(outcome["key"])
    assert solution.final_mass_kg == pytest.approx(EXPECTED["case-a"]["final_mass_kg"], abs=1e-4)
    assert solution.problem == CASE_A

    again = page_requests.solve_request(replace(CASE_A, name="Mine: all mine"))["outcome"]
    assert again["cached"]
    assert results.load_solution(again["key"]).problem.name == "Mine: all mine"


def test_extending_finds_the_known_conjugate_points(queue):
    solved = finish(queue, page_requests.solve_request(PRESETS["plane-change-extremal-1"]))
    extended = finish(queue, page_requests.extend_request(solved["key"], 45))
    points = results.load_solution(extended["key"]).certificate.conjugate_points
    assert [point.time_h for point in points] == pytest.approx([32.253, 40.232], abs=0.02)
    assert finish(queue, page_requests.extend_request("gone:", 45))["status"] == "lost"


def test_a_search_lists_its_extremals_cheapest_first(queue):
    outcome = finish(queue, page_requests.search_request(PRESETS["plane-change"]))
    masses = [solution.final_mass_kg for _, solution in results.load_search(outcome["key"])]
    assert len(masses) > 1
    assert masses == sorted(masses, reverse=True)


def test_an_infeasible_problem_brings_its_remedies_and_is_not_cached(queue):
    problem = with_value(CASE_A, "transfer.revolutions", 3)
    outcome = finish(queue, page_requests.solve_request(problem))
    assert outcome["status"] == "infeasible"
    assert outcome["remedies"]
    assert "outcome" not in page_requests.solve_request(problem)


def test_a_killed_job_is_reported_and_the_next_one_runs(queue):
    ticket, process = start_long_solve(queue)
    process.kill()
    outcome = queue.wait(ticket, PATIENCE_S)
    assert outcome["status"] == "lost"
    assert "killed" in outcome["message"]
    assert finish(queue, page_requests.solve_request(CASE_A))["status"] == "solved"


def test_cancelling_ends_the_process(queue):
    ticket, process = start_long_solve(queue)
    process.suspend()  # so that it cannot end by finishing
    queue.cancel(ticket)
    process.wait(PATIENCE_S)
    assert queue.outcome(ticket)["status"] == "cancelled"


def test_jobs_also_run_where_processes_are_spawned(queue, monkeypatch):
    monkeypatch.setattr(processes, "_context", lambda: multiprocessing.get_context("spawn"))
    assert finish(queue, page_requests.solve_request(CASE_A))["status"] == "solved"


@pytest.mark.parametrize("damage", ["bytes", "content"])
def test_a_damaged_entry_is_solved_again(queue, tmp_path, damage):
    key, _ = split_name(finish(queue, page_requests.solve_request(CASE_A))["key"])
    if damage == "bytes":
        with closing(sqlite3.connect(tmp_path / "results" / "cache.db")) as database, database:
            database.execute("UPDATE Cache SET value = substr(value, 1, 100)")
    else:
        open_stores().results.set(key, {"status": "solved", "final_mass_kg": "much"})
    request = page_requests.solve_request(CASE_A)
    assert "outcome" not in request
    solution = results.load_solution(finish(queue, request)["key"])
    assert solution.final_mass_kg == pytest.approx(EXPECTED["case-a"]["final_mass_kg"], abs=1e-4)


def test_an_uploaded_solution_answers_nobody_elses_solve(store):
    key = results.keep_solution(solve(CASE_A))
    assert results.load_solution(key).problem == CASE_A
    assert "outcome" not in page_requests.solve_request(CASE_A)


def test_a_bug_in_a_job_becomes_a_message(store, monkeypatch):
    monkeypatch.setattr(solve_job, "solve", lambda *_, **__: 1 / 0)
    order = {"kind": "solve", "problem": canonical(CASE_A), "horizon_h": None}
    assert "ZeroDivisionError" in catalogue.run(store, order, print)["message"]


@pytest.mark.parametrize(("quick_s", "expected"), [(0, [None, None, 11, None]), (1e6, [None] * 4)])
def test_only_a_slow_solve_starts_from_the_nearest_one(store, monkeypatch, quick_s, expected):
    starts = []

    def watched(problem, horizon_h, progress, start):
        starts.append(start and start.problem.spacecraft.thrust_n)
        return solve(problem, horizon_h, start=start)

    monkeypatch.setattr(solve_job, "solve", watched)
    monkeypatch.setattr(warm_start, "QUICK_SOLVE_S", quick_s)
    for thrust_n in (9, 11, 10.2, 20):
        problem = canonical(with_value(CASE_A, "spacecraft.thrust_n", thrust_n))
        order = {"kind": "solve", "problem": problem, "horizon_h": None}
        assert catalogue.run(store, order, print) == catalogue.SOLVED
    assert starts == expected
