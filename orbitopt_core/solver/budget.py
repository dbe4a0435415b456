"""The time that a solve may take, and its reports of progress."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field

from orbitopt_core.errors import NotConvergedError

Progress = Callable[[str, float], None]


class StalledError(Exception):
    """One strategy got no further; another may."""


@dataclass
class Budget:
    """Counts flights, and ends the solve when its time is up."""

    limit_s: float
    progress: Progress | None = None
    stage: str = "Starting"
    flights: int = 0
    _fraction: float = 0.0
    _started: float = field(default_factory=time.monotonic)

    def enter(self, stage: str, fraction: float) -> None:
        """Report a new stage. The fraction never falls, though a strategy may start over."""
        self.stage, self._fraction = stage, max(fraction, self._fraction)
        if self.progress is not None:
            self.progress(stage, self._fraction)

    @property
    def spent(self) -> float:
        """The share of the time limit that has passed."""
        return (time.monotonic() - self._started) / self.limit_s

    def count_flight(self) -> None:
        self.flights += 1
        if self.spent > 1:
            raise NotConvergedError(
                f"The time limit of {self.limit_s:g} s ran out at the stage “{self.stage}”. "
                "Try fewer revolutions with more thrust, or a longer time limit.",
                self.stage,
            )
