"""Processes that have loaded the solver and take one call after another."""

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import Any

PRELOAD = "orbitopt_core.jobs.runners.preload"
IDLE_LIFE_S = 300.0
DYING_S = 1.0
THREAD_SETTINGS = ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")

_starting = threading.Lock()


class Member:
    """One process. `label` names the call that it was last given."""

    def __init__(self, start_method: str) -> None:
        context: Any = multiprocessing.get_context(start_method)
        if start_method == "forkserver":
            context.set_forkserver_preload([PRELOAD])
        self._connection, theirs = context.Pipe()
        self._process = context.Process(target=_take_calls, args=(theirs,), daemon=True)
        with theirs, _starting, _environment_for_members():
            self._process.start()
        self.pid: int = self._process.pid
        self.label = ""
        self.last_busy = time.monotonic()
        self._owes_reply = False

    def begin(self, label: str, call: Callable[[], None]) -> None:
        self._connection.send(call)
        self.label, self._owes_reply = label, True

    def ask(self, call: Callable[[], object], patience_s: float) -> object:
        """What the call returns. Raises TimeoutError, or EOFError if the process dies."""
        self._connection.send(call)
        if not self._connection.poll(patience_s):
            raise TimeoutError
        return self._connection.recv()

    def is_alive(self) -> bool:
        return not self._connection.closed and self._process.is_alive()

    def is_busy(self) -> bool:
        if self._owes_reply:
            self.last_busy = time.monotonic()
            try:
                if self._connection.poll():
                    self._connection.recv()
                    self._owes_reply = False
            except (EOFError, OSError):
                self.end()
        return self._owes_reply

    def end(self) -> None:
        self._owes_reply = False
        self._connection.close()
        self._process.kill()
        self._process.join(DYING_S)


class Pool:
    """Grows as calls come, with a spare ready for the next, and shrinks to one when they cease.

    Where processes are spawned, a new one takes seconds to load the solver.
    """

    def __init__(self, start_method: str, usual_calls: int) -> None:
        self._start_method = start_method
        self._usual_calls = usual_calls
        self._members: list[Member] = []
        self._lock = threading.Lock()
        self._closed = threading.Event()
        threading.Thread(target=self._shrink, name="orbitopt-pool", daemon=True).start()

    def warm(self) -> None:
        """Have a process ready for the first call."""
        with self._lock:
            self._keep_a_spare()

    def begin(self, label: str, call: Callable[[], None]) -> int:
        """Hand the call to a process, and return its id. Raises OSError if none can be started."""
        with self._lock:
            member = next(iter(self._idle()), None) or self._add()
            member.begin(label, call)
            self._keep_a_spare()
        return member.pid

    def owns(self, pid: int) -> bool:
        with self._lock:
            return any(member.pid == pid for member in self._members)

    def is_running(self, label: str) -> bool:
        with self._lock:
            return self._running(label) is not None

    def stop(self, label: str) -> None:
        """Kill the call's process, unless the call is over."""
        with self._lock:
            if member := self._running(label):
                member.end()
                self._keep_a_spare()

    def close(self) -> None:
        with self._lock:
            self._closed.set()
            for member in self._members:
                member.end()

    def _running(self, label: str) -> Member | None:
        return next(
            (each for each in self._members if each.label == label and each.is_busy()), None
        )

    def _idle(self) -> list[Member]:
        """Oldest first, since a young one may still be loading."""
        idle = [member for member in self._members if not member.is_busy()]
        self._members = [member for member in self._members if member.is_alive()]
        return [member for member in idle if member in self._members]

    def _add(self) -> Member:
        try:
            self._members.append(Member(self._start_method))
        except EOFError as error:
            raise OSError("The fork server has stopped.") from error
        return self._members[-1]

    def _keep_a_spare(self) -> None:
        if not (self._idle() or self._closed.is_set()) and len(self._members) <= self._usual_calls:
            with suppress(OSError):  # the call that needs it tries again, and reports it
                self._add()

    def _shrink(self) -> None:
        while not self._closed.wait(IDLE_LIFE_S / 4):
            with self._lock:
                for member in self._idle()[1:]:
                    if time.monotonic() - member.last_busy > IDLE_LIFE_S:
                        member.end()


@contextmanager
def _environment_for_members() -> Iterator[None]:
    """multiprocessing starts `python -c`, which imports from the working folder first."""
    added = {name: "1" for name in THREAD_SETTINGS if name not in os.environ}  # one core each
    added |= {"PYTHONSAFEPATH": "1", "PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
    replaced = {name: os.environ[name] for name in added if name in os.environ}
    os.environ.update(added)
    try:
        yield
    finally:
        for name in added:
            del os.environ[name]
        os.environ.update(replaced)


def _take_calls(connection: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server, which then stops us
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    import_module(PRELOAD)
    with suppress(EOFError, ConnectionError):  # the pool has let go
        while True:
            connection.send(connection.recv()())


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
