"""Finds the processes that run jobs, and holds them still so that no job can end by finishing."""

import contextlib
import time

import psutil

from orbitopt_core.jobs.storage.keys import code_version

PATIENCE_S = 180  # the solver may have to compile first, on a busy machine


def eventually(condition):
    deadline = time.monotonic() + PATIENCE_S
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return value


def pool_of(owner):
    """The living processes that take the jobs of a server or a worker, and not of its children."""
    members = []
    for process in psutil.Process(owner).children(recursive=True):
        with contextlib.suppress(psutil.NoSuchProcess):
            parent = psutil.Process(process.ppid())
            is_spawned = parent.pid == owner and "spawn_main" in " ".join(process.cmdline())
            is_forked = parent.ppid() == owner and "multiprocessing.forkserver" in " ".join(
                parent.cmdline()
            )
            if (is_spawned or is_forked) and process.status() != psutil.STATUS_ZOMBIE:
                members.append(process)
    return members


def freeze_pool(owner):
    """Call it while no job runs: a process that is writing to the cache would keep it locked."""
    for process in eventually(lambda: pool_of(owner)):
        process.suspend()


def running_task(ledger):
    """The process of the first task on a server's board, once there is one."""
    runs = eventually(
        lambda: [
            run for job in ledger.get(f"board:web:{code_version()}") or [] for run in job["runs"]
        ]
    )
    return psutil.Process(runs[0]["handle"]["pid"])
