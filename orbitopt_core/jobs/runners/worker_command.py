"""The entry point of `orbitopt worker`."""

import os
import sys
from dataclasses import replace

from orbitopt_core.errors import InvalidInputError
from orbitopt_core.jobs.settings import Settings
from orbitopt_core.jobs.storage.opening import open_stores
from orbitopt_core.jobs.storage.protocol import UnavailableError


def run_worker(slots: int | None = None) -> None:
    """Take jobs from the Redis of ORBITOPT_REDIS_URL, `slots` at a time, until interrupted."""
    settings = Settings.from_environment()
    if not settings.redis_url:
        raise InvalidInputError(
            "A worker needs ORBITOPT_REDIS_URL, such as redis://localhost:6379/0. On one machine "
            "“orbitopt serve” needs no worker.",
            "ORBITOPT_REDIS_URL",
        )
    if slots is not None:
        if slots < 1:
            raise InvalidInputError("A worker runs at least 1 job at a time.", "jobs")
        settings = replace(settings, job_limit=slots)
    open_stores(settings)  # names the extra to install, before Celery is imported
    from orbitopt_core.jobs.runners.celery_runner import Worker

    try:
        worker = Worker(settings, f"orbitopt-{os.getpid()}")
    except UnavailableError as error:
        raise InvalidInputError(str(error), "ORBITOPT_REDIS_URL") from error
    ready = f"The worker is ready for {settings.job_limit} at a time. Stop it with Ctrl-C."
    worker.serve(on_ready=lambda: print(ready, file=sys.stderr, flush=True))
