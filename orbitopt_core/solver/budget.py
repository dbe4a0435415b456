"""The work that a solve has done, its record of attempts, and its reports of progress."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from orbitopt_core.solver.failures import ExhaustedError, StalledError

Progress = Callable[[str, float], None]

# A propagation's own cost, and that of an averaged one, as revolutions of the exact flow.
_OVERHEAD, _AVERAGED = 4.0, 12.0


@dataclass(frozen=True)
class Attempt:
    """What became of one candidate. Costs are hours for minimum time, and otherwise Δv in m/s."""

    start: str
    variant: str  # "" for the problem as posed, or such as "without the shadow"
    revolutions: float | None
    estimated_cost: float | None
    cost: float | None
    outcome: str  # reached, feasible, strayed, not_needed, stalled, breaks_limit or infeasible
    reason: str

    @property
    def unreached_cost(self) -> float:
        """Its estimate if it stalled, or ended far above that; otherwise infinite."""
        is_unreached = self.outcome in ("stalled", "strayed")
        return self.estimated_cost if is_unreached and self.estimated_cost else math.inf


@dataclass
class Budget:
    """Counts propagations by their length, so that an answer never depends on the clock."""

    progress: Progress | None = None
    most_work: float = math.inf
    stage: str = "Starting"
    propagations: int = 0
    work: float = 0.0
    attempts: list[Attempt] = field(default_factory=list)
    variant: str = ""  # how the problem at hand differs from the one that was asked
    _fraction: float = 0.0

    def enter(self, stage: str, fraction: float) -> None:
        """Report a new stage. The fraction never falls, though another start begins anew."""
        self.stage, self._fraction = stage, max(fraction, self._fraction)
        if self.progress is not None:
            self.progress(stage, self._fraction)

    @contextmanager
    def solving(self, variant: str) -> Iterator[None]:
        """Mark the attempts of a block as those of a related problem."""
        outer, self.variant = self.variant, ", ".join(filter(None, [self.variant, variant]))
        try:
            yield
        finally:
            self.variant = outer

    def relabel(self, variant: str, promising_below: float) -> None:
        """The attempts so far turn out to be those of a related problem.

        One that promised less than this and was not reached might have served, so it stays.
        """
        longer = ", ".join(filter(None, [self.variant, variant]))
        self.attempts[:] = (
            replace(one, variant=longer)
            if one.variant == self.variant and one.unreached_cost >= promising_below
            else one
            for one in self.attempts
        )

    def adopt(self) -> None:
        """The related problem at hand turns out to have the answer of the one that was asked."""
        self.attempts[:] = (
            replace(one, variant=one.variant.removeprefix(self.variant).lstrip(", "))
            for one in self.attempts
        )

    @contextmanager
    def at_most(self, work: float) -> Iterator[None]:
        """Allow a block only so much work. Past that it stalls, and the solve goes on."""
        whole, self.most_work = self.most_work, min(self.most_work, self.work + work)
        try:
            yield
        except ExhaustedError:
            if self.work > whole:
                raise
            raise StalledError("It used up its share of the work.") from None
        finally:
            self.most_work = whole

    def count_propagation(
        self, revolutions: float, *, averaged: bool = False, dearer: float = 1.0
    ) -> None:
        self.propagations += 1
        self.work += dearer * (_AVERAGED if averaged else _OVERHEAD + revolutions)
        if self.work > self.most_work:
            raise ExhaustedError
