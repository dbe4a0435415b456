"""Runs a job through the queue from a script: on every core, and resumed from the cache."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import asdict

import pandas as pd

from orbitopt_core.errors import InvalidInputError, OrbitOptError
from orbitopt_core.flight.statistics import Dispersion
from orbitopt_core.jobs.kinds.guidance.dispersion_job import (
    load_dispersion,
    plan_dispersion,
    run_samples,
)
from orbitopt_core.jobs.kinds.plans import Progress, Task
from orbitopt_core.jobs.kinds.sweep_job import load_sweep
from orbitopt_core.jobs.page_requests import dispersion_request, sweep_request
from orbitopt_core.jobs.queue import JobQueue
from orbitopt_core.jobs.settings import Settings
from orbitopt_core.jobs.storage.opening import open_stores
from orbitopt_core.jobs.storage.protocol import Json, Store, UnavailableError
from orbitopt_core.jobs.storage.results import keep_solution
from orbitopt_core.problem.disturbances import Disturbances
from orbitopt_core.solution.result import Solution
from orbitopt_core.studies.sweep import table
from orbitopt_core.studies.sweeps.grid import Sweep

REPORT_EVERY_S = 0.2
MOST_TASKS_IN_THREADS = 20  # they take about as long as new processes take to load the solver


def run_sweep(plan: Sweep, progress: Progress | None = None) -> pd.DataFrame:
    """One row a point. Points that an interrupted run solved are not solved again."""

    def report(news: Json) -> None:
        if progress:
            done = len(load_sweep(plan).points)
            stage = news["stage"] if news["place"] else f"{done} of {plan.size} points"
            progress(stage, done / plan.size)

    _finish(sweep_request(plan, with_fastest=False), report)
    points = load_sweep(plan).points
    if len(points) < plan.size:
        raise UnavailableError("The sweep does not fit in the cache. Raise ORBITOPT_CACHE_MB.")
    return table(plan, points)


def run_dispersion(solution: Solution, settings: Disturbances, progress: Progress) -> Dispersion:
    """Samples that an interrupted run has flown are not flown again."""
    key, stores = keep_solution(solution), open_stores()
    request = dispersion_request(key, asdict(settings))
    tasks = plan_dispersion(stores.results, request).tasks
    may_be_brief = len(tasks) <= MOST_TASKS_IN_THREADS and not settings.replan_every_h
    if may_be_brief and not Settings.from_environment().redis_url:
        _fly_in_threads(stores.results, tasks, progress)
    else:
        _finish(request, lambda news: progress(news["stage"], news["fraction"]))
    if (dispersion := load_dispersion(key, settings)) is None:
        raise UnavailableError("The samples do not fit in the cache. Raise ORBITOPT_CACHE_MB.")
    return dispersion


def _fly_in_threads(store: Store, tasks: Sequence[Task], progress: Progress) -> None:
    """Compiled flights run side by side in threads. A replan is mostly Python, which does not."""
    done = 0

    def fly(task: Task) -> None:
        run_samples(store, task.order, lambda stage, _: progress(stage, done / len(tasks)))

    with ThreadPoolExecutor(Settings.from_environment().job_limit) as pool:
        for _ in pool.map(fly, tasks):
            done += 1


def _finish(request: Json, report: Callable[[Json], None]) -> None:
    outcome = request.get("outcome") or _wait_for(request, report)
    if outcome["status"] == "invalid":
        raise InvalidInputError(outcome["message"], outcome["field"])
    if outcome["status"] != "solved":
        raise OrbitOptError(outcome["message"])


def _wait_for(request: Json, report: Callable[[Json], None]) -> Json:
    settings = Settings.from_environment()
    # A board of its own: a server's jobs must not become children of a command that soon ends.
    with closing(JobQueue(settings, name=f"command-{os.getpid()}")) as queue:
        ticket = queue.submit(request)
        try:
            while (outcome := queue.wait(ticket, REPORT_EVERY_S)) is None:
                if news := queue.progress(ticket):
                    report(news)
        finally:
            queue.cancel(ticket)
    return outcome
