"""A real Redis server and two real Celery workers, all started here."""

import contextlib
import os
import sys
import time
from pathlib import Path

import pandas as pd
import psutil
import pytest

from orbitopt_core.errors import InvalidInputError
from orbitopt_core.jobs import page_requests
from orbitopt_core.jobs.queue import JobQueue
from orbitopt_core.jobs.runners.worker_command import run_worker
from orbitopt_core.jobs.scripting import run_sweep
from orbitopt_core.jobs.settings import Settings
from orbitopt_core.jobs.storage import results
from orbitopt_core.problem.presets import PRESETS
from orbitopt_core.problem.reading.files import load_problem
from orbitopt_core.studies.sweep import Axis, Sweep

ROOT = Path(__file__).parents[2]
LONG_SOLVE = load_problem(ROOT / "tests/data/cases/gto-geo-0.1n.toml")
PATIENCE_S = 60


def eventually(condition):
    deadline = time.monotonic() + PATIENCE_S
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return value


def kill_tree(process):
    with contextlib.suppress(psutil.NoSuchProcess):
        for member in [process, *process.children(recursive=True)]:
            with contextlib.suppress(psutil.NoSuchProcess):
                member.kill()
    process.wait()


@pytest.fixture
def start_workers(redis_server, tmp_path):
    started = []

    def start(count):
        logs = [tmp_path / f"worker-{len(started) + number}.log" for number in range(count)]
        for log in logs:
            # Each has a folder of its own, as on separate machines.
            own = {"ORBITOPT_REDIS_URL": redis_server.url, "ORBITOPT_CACHE_DIR": f"{log}.cache"}
            with log.open("w") as stream:
                command = [sys.executable, "-m", "orbitopt_core", "worker", "--jobs", "1"]
                started.append(psutil.Popen(command, cwd=ROOT, env=os.environ | own, stderr=stream))
        eventually(lambda: all("ready" in log.read_text() for log in logs))
        return started[-count:]

    yield start
    for worker in started:
        kill_tree(worker)


@pytest.fixture
def queue(redis_server, monkeypatch):
    monkeypatch.setenv("ORBITOPT_REDIS_URL", redis_server.url)
    with contextlib.closing(JobQueue(Settings.from_environment())) as opened:
        yield opened


def task_of(worker):
    """The process of the worker's task: a child of its fork server."""
    return next((task for child in worker.children() for task in child.children()), None)


def test_two_workers_give_the_same_sweep_as_the_default(
    redis_server, start_workers, monkeypatch, tmp_path
):
    monkeypatch.setenv("ORBITOPT_CACHE_DIR", str(tmp_path / "default"))
    plan = Sweep(PRESETS["case-a"], (Axis("revolutions", 3.5, 9.5, 4), Axis("thrust_n", 9, 12, 4)))
    workers = start_workers(2)
    default = run_sweep(plan)

    def work_done_s():
        servers = [worker.children() for worker in workers]
        return [sum(child.cpu_times().children_user for child in each) for each in servers]

    before = work_done_s()
    monkeypatch.setenv("ORBITOPT_REDIS_URL", redis_server.url)
    pd.testing.assert_frame_equal(run_sweep(plan), default, check_exact=True)
    assert (default.status == "solved").sum() >= 12
    if sys.platform == "linux":  # elsewhere a process does not count its children's time
        eventually(lambda: all(b < a for b, a in zip(before, work_done_s(), strict=True)))


def test_a_cancel_a_killed_task_and_a_killed_worker_all_end_clearly(
    queue, start_workers, monkeypatch
):
    workers = start_workers(2)

    def start_long_solve():
        eventually(lambda: not any(map(task_of, workers)))
        ticket = queue.submit(page_requests.solve_request(LONG_SOLVE))
        worker = eventually(lambda: next(filter(task_of, workers), None))
        task = task_of(worker)
        task.suspend()  # so that it cannot end by finishing
        eventually(lambda: not queue.progress(ticket)["place"])
        return ticket, worker, task

    ticket, _, task = start_long_solve()
    queue.cancel(ticket)
    task.wait(PATIENCE_S)

    ticket, _, task = start_long_solve()
    task.kill()
    assert queue.wait(ticket, PATIENCE_S)["status"] == "lost"

    ticket, worker, _ = start_long_solve()
    kill_tree(worker)
    assert queue.wait(ticket, PATIENCE_S)["status"] == "lost"

    outcome = queue.wait(queue.submit(page_requests.solve_request(PRESETS["case-a"])), PATIENCE_S)
    assert results.load_solution(outcome["key"]).final_mass_kg == pytest.approx(1381.4693, abs=1e-4)


def test_without_redis_a_request_and_a_worker_say_so(redis_server, monkeypatch):
    monkeypatch.setenv("ORBITOPT_REDIS_URL", redis_server.url)
    redis_server.stop()
    outcome = page_requests.solve_request(PRESETS["case-a"])["outcome"]
    assert outcome["status"] == "unavailable"
    assert "ORBITOPT_REDIS_URL" in outcome["message"]
    with pytest.raises(InvalidInputError, match="Redis"):
        run_worker()


def test_a_worker_names_the_setting_it_needs():
    with pytest.raises(InvalidInputError, match="ORBITOPT_REDIS_URL"):
        run_worker()
