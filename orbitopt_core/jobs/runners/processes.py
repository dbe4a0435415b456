"""Runs each task in a process of its own, so that it can be stopped and cannot harm the server."""

import logging
import multiprocessing
import os
import signal
import sys
import threading
import time
from contextlib import suppress
from typing import Any

import psutil

from orbitopt_core.jobs.kinds import catalogue
from orbitopt_core.jobs.runners.protocol import NOTE_LIFE_S, ending_key, progress_key
from orbitopt_core.jobs.settings import Settings
from orbitopt_core.jobs.storage.opening import open_stores
from orbitopt_core.jobs.storage.protocol import Json, UnavailableError
from orbitopt_core.studies.solve import warm_up

PROGRESS_INTERVAL_S = 0.1
CLOCK_SLACK_S = 5.0  # a process's time of birth moves when the system's clock is corrected
THREAD_SETTINGS = ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")

logger = logging.getLogger(__name__)


class Preparation(threading.Thread):
    """Loads or compiles the kernels while the server already answers."""

    def __init__(self, *, for_tasks: bool) -> None:
        super().__init__(name="orbitopt-preparation", daemon=True)
        self.notice = "Loading the solver"
        self._for_tasks = for_tasks
        self.start()

    def run(self) -> None:
        warm_up(self._announce)
        if self._for_tasks:
            first = _context().Process(daemon=True)  # returns once the fork server has loaded
            first.start()
            first.join()

    def _announce(self, sentence: str) -> None:
        self.notice = sentence
        print(sentence, file=sys.stderr, flush=True)


class ProcessRunner:
    """Tasks on this machine."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        for name in THREAD_SETTINGS:  # for the tasks: each has one core, and threads fork badly
            os.environ.setdefault(name, "1")
        self.preparation = Preparation(for_tasks=True)

    def slots(self) -> int:
        return 0 if self.preparation.is_alive() else self._settings.job_limit

    def notice(self) -> str:
        return self.preparation.notice

    def start(self, task_id: str, order: Json) -> Json:
        process = _context().Process(
            target=_run_task, args=(self._settings, task_id, order), daemon=True
        )
        try:
            process.start()
        except (OSError, EOFError) as error:
            logger.warning("A job's process could not be started: %s", error)
            raise UnavailableError(
                "The server could not start a process for the job. Try again in a moment."
            ) from error
        return {"pid": process.pid, "born": _birth(process.pid)}

    def is_alive(self, handle: Json) -> bool:
        born = _birth(handle["pid"])
        return born is not None and abs(born - (handle["born"] or 0)) < CLOCK_SLACK_S

    def stop(self, handle: Json) -> None:
        if self.is_alive(handle):
            with suppress(psutil.Error):
                psutil.Process(handle["pid"]).kill()


def _context() -> Any:
    """Never a plain fork: one taken inside another thread's SQLite transaction hangs."""
    if sys.platform == "win32":
        return multiprocessing.get_context("spawn")
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["orbitopt_core.jobs.runners.preload"])
    return context


def _birth(pid: int | None) -> float | None:
    """When a living process started, which tells it from a later one with the same number."""
    try:
        process = psutil.Process(pid)
        return None if process.status() == psutil.STATUS_ZOMBIE else process.create_time()
    except psutil.Error:
        return None


def _run_task(settings: Settings, task_id: str, order: Json) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server, which then stops us
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    stores = open_stores(settings)
    last_stage, last_time = "", 0.0

    def progress(stage: str, fraction: float) -> None:
        nonlocal last_stage, last_time
        if stage != last_stage or time.monotonic() - last_time > PROGRESS_INTERVAL_S:
            last_stage, last_time = stage, time.monotonic()
            stores.ledger.set(progress_key(task_id), [stage, float(fraction)], NOTE_LIFE_S)

    stores.ledger.set(
        ending_key(task_id), catalogue.run(stores.results, order, progress), NOTE_LIFE_S
    )


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
