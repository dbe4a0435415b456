"""Jobs in real processes, with the real solver, under each way of starting a process."""

import json
import os
import sqlite3
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path

import pytest
from job_processes import PATIENCE_S, eventually, freeze_pool, pool_of, running_task
from transfers import with_slow

from orbitopt_core import load_problem
from orbitopt_core.figures.series import to_horizon
from orbitopt_core.jobs import page_requests
from orbitopt_core.jobs.kinds import catalogue, solve_job, sweep_job
from orbitopt_core.jobs.queue import JobQueue
from orbitopt_core.jobs.runners import pool
from orbitopt_core.jobs.runners.processes import ProcessRunner
from orbitopt_core.jobs.runners.protocol import ending_key
from orbitopt_core.jobs.settings import START_METHODS, Settings
from orbitopt_core.jobs.storage import results
from orbitopt_core.jobs.storage.keys import canonical, digest, split_name
from orbitopt_core.jobs.storage.opening import open_stores
from orbitopt_core.jobs.storage.protocol import UnavailableError
from orbitopt_core.problem.presets import PRESETS
from orbitopt_core.problem.reading.schema import with_value
from orbitopt_core.studies.solve import solve
from orbitopt_core.studies.sweeps.grid import Axis, Sweep

CASES = Path(__file__).parents[1] / "data" / "cases"
EXPECTED = json.loads((CASES / "expected.json").read_text())
CASE_A = PRESETS["case-a"]


@pytest.fixture(params=with_slow(START_METHODS, set(START_METHODS[1:])))
def settings(request, tmp_path, monkeypatch):
    monkeypatch.setenv("ORBITOPT_CACHE_DIR", str(tmp_path))
    monkeypatch.setenv("ORBITOPT_START_METHOD", request.param)
    monkeypatch.setenv("ORBITOPT_JOBS", "2")
    return Settings.from_environment()


@pytest.fixture
def queue(settings):
    with closing(JobQueue(settings)) as opened:
        yield opened


@pytest.fixture
def store(tmp_path, monkeypatch):
    monkeypatch.setenv("ORBITOPT_CACHE_DIR", str(tmp_path))
    return open_stores().results


def finish(queue, request):
    return queue.wait(queue.submit(request), PATIENCE_S)


def solve_with(thrust_n):
    return page_requests.solve_request(with_value(CASE_A, "spacecraft.thrust_n", thrust_n))


def start_frozen_solve(queue):
    freeze_pool(os.getpid())
    return queue.submit(solve_with(11)), running_task(open_stores().ledger)


def pool_ids():
    return {process.pid for process in pool_of(os.getpid())}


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
    ticket, process = start_frozen_solve(queue)
    process.kill()
    outcome = queue.wait(ticket, PATIENCE_S)
    assert outcome["status"] == "lost"
    assert "killed" in outcome["message"]
    assert finish(queue, page_requests.solve_request(CASE_A))["status"] == "solved"


def test_cancelling_ends_the_process(queue):
    ticket, process = start_frozen_solve(queue)
    queue.cancel(ticket)
    eventually(lambda: process.pid not in pool_ids())
    assert queue.outcome(ticket)["status"] == "cancelled"


def test_another_server_follows_and_cancels_the_job(queue, settings):
    ticket, process = start_frozen_solve(queue)
    with closing(JobQueue(settings)) as other:
        duplicate = other.submit(solve_with(11))
        queue.cancel(ticket)
        assert other.outcome(duplicate) is None
        other.cancel(duplicate)
        eventually(lambda: process.pid not in pool_ids())


def test_jobs_use_the_same_warm_processes_again(queue):
    seen = set()
    for thrust_n in (9, 10, 11, 12, 13):
        assert finish(queue, solve_with(thrust_n))["status"] == "solved"
        seen |= pool_ids()
    assert seen == pool_ids()
    assert 1 <= len(seen) <= 3


def test_stopping_a_call_that_is_over_spares_its_process(settings):
    with closing(pool.Pool(settings.start_method, 1, settings.frozen_s)) as processes:
        pid = processes.begin("first", os.getpid)
        eventually(lambda: not processes.is_running("first"))
        freeze_pool(os.getpid())
        assert processes.begin("second", os.getpid) == pid
        processes.stop("first")
        assert processes.is_running("second")


def test_a_job_given_to_a_frozen_process_is_done_by_another(settings):
    with closing(JobQueue(replace(settings, frozen_s=1))) as queue:
        assert finish(queue, solve_with(10))["status"] == "solved"
        freeze_pool(os.getpid())
        frozen = pool_ids()
        assert finish(queue, solve_with(11))["status"] == "solved"
        eventually(lambda: frozen.isdisjoint(pool_ids()))


def test_a_process_that_only_waits_is_not_taken_for_frozen():
    with closing(pool.Pool(START_METHODS[0], 1, frozen_s=1)) as waiting:
        pid = waiting.begin("wait", partial(time.sleep, 1.5))
        eventually(lambda: not waiting.is_running("wait"))
        assert pid in pool_ids()


def test_an_ending_that_the_job_could_not_store_is_not_taken_for_a_death(tmp_path):
    settings = Settings(tmp_path / "cache")
    settings.cache_dir.touch()  # so that no store can be opened
    with closing(ProcessRunner(settings)) as runner:
        handle = runner.start("task", {"kind": "extend", "solution": "any"})
        with pytest.raises(UnavailableError, match="cannot be used"):
            eventually(lambda: not runner.is_alive(handle))
        settings.cache_dir.unlink()
        assert not runner.is_alive(handle)
    assert open_stores(settings).ledger.get(ending_key("task"))["status"] == "unavailable"


def test_an_idle_pool_shrinks_to_one_process(settings, monkeypatch):
    monkeypatch.setattr(pool, "IDLE_LIFE_S", 0.2)
    with closing(pool.Pool(settings.start_method, 2, settings.frozen_s)) as processes:
        pid = processes.begin("only", os.getpid)
        eventually(lambda: pool_ids() == {pid})
    assert pool_ids() == set()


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


def test_long_solutions_do_not_pile_up_in_memory(store, monkeypatch):
    def path_of(number):
        return results.load_solution(keys[number]).trajectory

    solution = solve(CASE_A)
    keys = [results.keep_solution(replace(solution, message=str(number))) for number in range(3)]
    monkeypatch.setattr(results, "SAMPLES_IN_MEMORY", 2.5 * len(solution.trajectory.time_h))
    first, second, _, _, _ = map(path_of, (0, 1, 0, 2, 2))
    assert path_of(0) is first
    assert path_of(1) is not second


def test_users_share_one_propagation_whatever_they_name_it(store):
    def paths_for(name):
        solution = results.load_solution(f"{key}:{name}")
        assert solution.problem.name == name
        return solution.trajectory, to_horizon(solution)

    key, _ = split_name(results.keep_solution(solve(CASE_A, 300)))
    with ThreadPoolExecutor(8) as users:
        ((transfer, prolonged),) = set(users.map(paths_for, "abcdefgh"))
    assert (transfer.time_h[-1], prolonged.time_h[-1]) == pytest.approx((146.0, 300), abs=0.1)


def test_a_bug_in_a_job_becomes_a_message(store, monkeypatch):
    monkeypatch.setattr(solve_job, "solve", lambda *_, **__: 1 / 0)
    order = {"kind": "solve", "problem": canonical(CASE_A), "horizon_h": None}
    assert "ZeroDivisionError" in catalogue.run(open_stores(), order, print)["message"]


def test_an_answer_does_not_depend_on_what_was_solved_before(queue):
    problem = load_problem(CASES / "gto-geo-1n.toml")
    nearby = with_value(problem, "spacecraft.thrust_n", 1.05)
    assert finish(queue, page_requests.solve_request(nearby))["status"] == "solved"
    outcome = finish(queue, page_requests.solve_request(problem))
    assert results.load_solution(outcome["key"]).to_dict() == solve(problem).to_dict()


@pytest.mark.parametrize("evicted", [False, True])
def test_a_resumed_sweep_gives_the_same_points(store, evicted):
    plan = Sweep(CASE_A, (Axis("thrust_n", 9, 12, 4),))
    (task,) = catalogue.plan(
        open_stores(), page_requests.sweep_request(plan, with_fastest=False)
    ).tasks
    catalogue.run(open_stores(), task.order, print)
    whole = sweep_job.load_sweep(plan)

    chain = digest(sweep_job._sweep_key(plan), "chain", 0)
    store.set(chain, store.get(chain)[:2])
    if evicted:
        store.delete(split_name(whole.solution_key(1))[0])
    catalogue.run(open_stores(), task.order, print)
    assert sweep_job.load_sweep(plan) == whole
    assert store.get(split_name(whole.solution_key(1))[0]) is not None
