"""A real Redis server and two real Celery workers, all started here."""

import contextlib
import os
import re
import sys
from dataclasses import replace
from pathlib import Path

import pandas as pd
import psutil
import pytest
import redis
from job_processes import PATIENCE_S, eventually, freeze_pool, pool_of
from kombu.exceptions import OperationalError

from orbitopt_core.errors import InvalidInputError
from orbitopt_core.exports.formats import EXPORTS
from orbitopt_core.flight.dispersion import disperse
from orbitopt_core.jobs import page_requests
from orbitopt_core.jobs.queue import JobQueue
from orbitopt_core.jobs.runners import celery_runner
from orbitopt_core.jobs.runners.protocol import ending_key
from orbitopt_core.jobs.runners.worker_command import run_worker
from orbitopt_core.jobs.scripting import run_dispersion, run_sweep
from orbitopt_core.jobs.settings import START_METHODS, Settings
from orbitopt_core.jobs.storage import results
from orbitopt_core.jobs.storage.keys import code_version, split_name
from orbitopt_core.jobs.storage.opening import open_stores
from orbitopt_core.jobs.storage.protocol import UnavailableError
from orbitopt_core.jobs.storage.redis_store import RedisStore
from orbitopt_core.problem.disturbances import Disturbances
from orbitopt_core.problem.presets import PRESETS
from orbitopt_core.studies.solve import solve
from orbitopt_core.studies.sweep import Axis, Sweep

ROOT = Path(__file__).parents[2]
CASE_A = PRESETS["case-a"]


def kill_tree(process):
    with contextlib.suppress(psutil.NoSuchProcess):
        for member in [process, *process.children(recursive=True)]:
            with contextlib.suppress(psutil.NoSuchProcess):
                member.kill()
    process.wait()


@pytest.fixture
def start_workers(redis_server, tmp_path):
    started = []

    def start(count, **settings):
        logs = [tmp_path / f"worker-{len(started) + number}.log" for number in range(count)]
        for log in logs:
            # Each has a folder of its own, as on separate machines.
            own = {"ORBITOPT_REDIS_URL": redis_server.url, "ORBITOPT_CACHE_DIR": f"{log}.cache"}
            own |= settings
            with log.open("w") as stream:
                command = [sys.executable, "-m", "orbitopt_core", "worker", "--jobs", "1"]
                started.append(psutil.Popen(command, cwd=ROOT, env=os.environ | own, stderr=stream))
        eventually(lambda: all("is ready" in log.read_text() for log in logs))
        return started[-count:]

    yield start
    for worker in started:
        kill_tree(worker)


@pytest.fixture
def queue(redis_server, monkeypatch):
    monkeypatch.setenv("ORBITOPT_REDIS_URL", redis_server.url)
    with contextlib.closing(JobQueue(Settings.from_environment())) as opened:
        yield opened


def start_frozen_solve(queue, worker, redis_server):
    """Its ticket and its process, once the worker has taken it."""
    with redis.Redis(port=redis_server.port) as client:
        heard_before = set(client.keys("*:heard:*"))
        freeze_pool(worker.pid)
        task = min(pool_of(worker.pid), key=lambda process: (process.create_time(), process.pid))
        ticket = queue.submit(page_requests.solve_request(CASE_A))
        eventually(lambda: set(client.keys("*:heard:*")) - heard_before)
    return ticket, task


def let_the_silence_pass(redis_server):
    """Date each task's last sign of life back, in place of waiting until it is that old."""
    store = celery_runner._cluster_store(Settings.from_environment())
    with redis.Redis(port=redis_server.port) as client:
        keys = [f"heard:{key.decode().partition(':heard:')[2]}" for key in client.keys("*:heard:*")]
    for key in keys:
        store.set(key, store.get(key) - celery_runner.SILENCE_S)


def assert_it_solves(queue):
    outcome = queue.wait(queue.submit(page_requests.solve_request(CASE_A)), PATIENCE_S)
    assert outcome["status"] == "solved"
    assert results.load_solution(outcome["key"]).final_mass_kg == pytest.approx(1381.4693, abs=1e-4)


def slots_on_offer():
    store = celery_runner._cluster_store(Settings.from_environment())
    return sum(worker["slots"] for worker in celery_runner._living_workers(store).values())


def test_two_workers_give_the_same_sweep_and_dispersion_as_the_default(
    redis_server, start_workers, monkeypatch, tmp_path
):
    monkeypatch.setenv("ORBITOPT_CACHE_DIR", str(tmp_path / "default"))
    plan = Sweep(PRESETS["case-a"], (Axis("revolutions", 3.5, 9.5, 4), Axis("thrust_n", 9, 12, 4)))
    workers = start_workers(2)
    default = run_sweep(plan)

    def work_done_s():
        return [sum(each.cpu_times().user for each in pool_of(worker.pid)) for worker in workers]

    before = work_done_s()
    monkeypatch.setenv("ORBITOPT_REDIS_URL", redis_server.url)
    pd.testing.assert_frame_equal(run_sweep(plan), default, check_exact=True)
    assert (default.status == "solved").sum() >= 12
    assert all(earlier < later for earlier, later in zip(before, work_done_s(), strict=True))

    solution, before = solve(CASE_A), work_done_s()
    shared_out = run_dispersion(solution, Disturbances.of({"samples": 150}), lambda *_: None)
    pd.testing.assert_frame_equal(
        shared_out.table(), disperse(solution, samples=150).table(), check_exact=True
    )
    assert sum(before) < sum(work_done_s())


@pytest.mark.parametrize("start_method", START_METHODS)
def test_a_cancel_a_killed_task_and_a_killed_worker_all_end_clearly(
    queue, start_workers, redis_server, start_method
):
    (worker,) = start_workers(1, ORBITOPT_START_METHOD=start_method)
    ticket, task = start_frozen_solve(queue, worker, redis_server)
    queue.cancel(ticket)
    eventually(lambda: task not in pool_of(worker.pid))

    ticket, task = start_frozen_solve(queue, worker, redis_server)
    task.kill()
    assert queue.wait(ticket, PATIENCE_S)["status"] == "lost"

    ticket, _ = start_frozen_solve(queue, worker, redis_server)
    start_workers(1)  # first, or a slow start would leave the queue with no worker at all
    kill_tree(worker)
    let_the_silence_pass(redis_server)
    assert queue.wait(ticket, PATIENCE_S)["status"] == "lost"
    assert_it_solves(queue)


@pytest.mark.slow
def test_a_worker_goes_on_after_redis_restarts_during_its_job(
    queue, start_workers, redis_server, tmp_path
):
    (worker,) = start_workers(1)
    ticket, task = start_frozen_solve(queue, worker, redis_server)
    redis_server.stop()
    eventually(lambda: task not in pool_of(worker.pid))
    # Redis stays away until Celery has tried to reach it, whether to acknowledge or to listen.
    eventually(lambda: re.search("n't ack|broker lost", (tmp_path / "worker-0.log").read_text()))
    redis_server.start()
    assert queue.wait(ticket, PATIENCE_S)["status"] == "lost"
    eventually(slots_on_offer)
    assert_it_solves(queue)


@pytest.mark.slow
def test_a_busy_worker_leaves_the_next_job_to_another(queue, start_workers, redis_server):
    (busy,) = start_workers(1)
    start_frozen_solve(queue, busy, redis_server)
    runner = celery_runner.CeleryRunner(Settings.from_environment())
    with contextlib.closing(runner):
        handle = runner.start("next", {"kind": "none"})
        start_workers(1)
        eventually(lambda: not runner.is_alive(handle))


def test_a_task_that_a_frozen_worker_took_is_sent_again_and_begun_once(
    queue, start_workers, redis_server
):
    settings = replace(Settings.from_environment(), frozen_s=1)
    ledger = open_stores(settings).ledger
    with (
        contextlib.closing(celery_runner.CeleryRunner(settings)) as runner,
        redis.Redis(port=redis_server.port) as client,
    ):
        handle = runner.start("taken", {"kind": "none"})
        assert client.rpop(f"orbitopt-{code_version()}")  # all that a frozen worker does with it
        runner.start("begun", {"kind": "none"})
        celery_runner._cluster_store(settings).set("heard:begun", 0.0)
        start_workers(1)
        eventually(lambda: not runner.is_alive(handle))
    assert ledger.get(ending_key("taken"))
    assert not ledger.get(ending_key("begun"))


@pytest.mark.slow
def test_a_worker_writes_a_download_that_the_server_reads(queue, start_workers):
    start_workers(1)
    solution = solve(PRESETS["gto-geo-electric"])
    request = page_requests.export_request(results.keep_solution(solution), "trajectory")
    assert "outcome" not in request
    key, _ = split_name(queue.wait(queue.submit(request), PATIENCE_S)["key"])
    files = open_stores().files
    parts = list(files.read(key, files.find(key)))
    assert len(parts) > 1
    assert b"".join(parts).decode() == EXPORTS["trajectory"].render(solution)


@pytest.mark.parametrize("redis_server", ["tls"], indirect=True)
def test_tls_checks_the_certificate_and_its_name(redis_server, start_workers, monkeypatch):
    trusting = f"{redis_server.url}?ssl_ca_certs={redis_server.authority}"
    for url in (redis_server.url, trusting.replace("127.0.0.1", "localhost")):
        monkeypatch.setenv("ORBITOPT_REDIS_URL", url)
        settings = Settings.from_environment()
        with (
            celery_runner._celery_app(settings).connection_for_write() as broker,
            pytest.raises(OperationalError, match="CERTIFICATE_VERIFY_FAILED"),
        ):
            broker.ensure_connection(max_retries=0)
        with pytest.raises(UnavailableError, match="ssl_ca_certs"):
            RedisStore(settings.redis_url, "test").now()

    monkeypatch.setenv("ORBITOPT_REDIS_URL", trusting)
    start_workers(1, ORBITOPT_REDIS_URL=trusting)
    with contextlib.closing(JobQueue(Settings.from_environment())) as queue:
        assert_it_solves(queue)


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
