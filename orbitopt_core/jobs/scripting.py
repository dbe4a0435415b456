"""Runs a sweep through the queue from a script: on every core, and resumed from the cache."""

import os
from contextlib import closing

import pandas as pd

from orbitopt_core.errors import OrbitOptError
from orbitopt_core.jobs.kinds.plans import Progress
from orbitopt_core.jobs.kinds.sweep_job import load_sweep
from orbitopt_core.jobs.page_requests import sweep_request
from orbitopt_core.jobs.queue import JobQueue
from orbitopt_core.jobs.settings import Settings
from orbitopt_core.jobs.storage.protocol import Json, UnavailableError
from orbitopt_core.studies.sweep import table
from orbitopt_core.studies.sweeps.grid import Sweep

REPORT_EVERY_S = 0.2


def run_sweep(plan: Sweep, progress: Progress | None = None) -> pd.DataFrame:
    """One row a point. Points that an interrupted run solved are not solved again."""
    request = sweep_request(plan, with_fastest=False)
    outcome = request.get("outcome") or _wait_for(request, plan, progress or (lambda *_: None))
    if outcome["status"] != "solved":
        raise OrbitOptError(outcome["message"])
    points = load_sweep(plan).points
    if len(points) < plan.size:
        raise UnavailableError("The sweep does not fit in the cache. Raise ORBITOPT_CACHE_MB.")
    return table(plan, points)


def _wait_for(request: Json, plan: Sweep, progress: Progress) -> Json:
    settings = Settings.from_environment()
    # A board of its own: a server's jobs must not become children of a command that soon ends.
    with closing(JobQueue(settings, name=f"command-{os.getpid()}")) as queue:
        ticket = queue.submit(request)
        try:
            while (outcome := queue.wait(ticket, REPORT_EVERY_S)) is None:
                if not (news := queue.progress(ticket)):
                    continue
                done = len(load_sweep(plan).points)
                stage = news["stage"] if news["place"] else f"{done} of {plan.size} points"
                progress(stage, done / plan.size)
        finally:
            queue.cancel(ticket)
    return outcome
