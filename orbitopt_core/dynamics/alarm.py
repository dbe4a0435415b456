"""Stopping the kernels from outside, in mid-flight."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np

from orbitopt_core.dynamics.layout import Array

_SILENT = np.zeros(1)
# One number, which a flight reads at every step.
ALARM: ContextVar[Array] = ContextVar("alarm", default=_SILENT)


class TimeIsUpError(Exception):
    """The alarm rang. Nothing may catch this in order to carry on."""


@contextmanager
def alarm_after(seconds: float) -> Iterator[None]:
    """Make this thread's flights raise TimeIsUpError once so much time has passed."""
    alarm = np.zeros(1)
    timer = threading.Timer(min(seconds, threading.TIMEOUT_MAX), alarm.fill, [1.0])
    timer.daemon = True
    token = ALARM.set(alarm)
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
        ALARM.reset(token)
