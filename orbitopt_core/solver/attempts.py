"""The one loop that tries candidates within the budget, records each, and keeps the best."""

import logging
import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

import numpy as np

from orbitopt_core.solver.budget import Attempt, Budget
from orbitopt_core.solver.failures import (
    BreachError,
    CandidateError,
    ExhaustedError,
    StalledError,
    TooWeakError,
)
from orbitopt_core.solver.scaled import structure
from orbitopt_core.solver.scaled.extremal import Extremal
from orbitopt_core.solver.scaled.task import Task

logger = logging.getLogger("orbitopt_core.solver")

# A candidate that promised less than this share of the best cost calls for a fallback.
WORTH_PURSUING = 0.98
# A plan that is no extremal wins over one that is only if it is cheaper by this share.
_WORTH_A_PROOF = 1e-4
# A penalty costs about this share, so a transfer that keeps to the limits by itself may be dearer.
_WORTH_A_PENALTY = 1e-3
_WORK_FOR_A_PROOF = 30_000  # for a fallback that could only make a feasible plan an extremal
FLAT = 1e-4  # a plan whose S is this near its rule is as cheap as an extremal would be


@dataclass(frozen=True, eq=False)
class Candidate:
    """One way to an extremal: a start, a number of revolutions, a place of arrival."""

    start: str
    refine: Callable[[], Extremal]
    revolutions: float | None = None
    estimate: float | None = None  # of its cost
    # It is not needed once a transfer is found that costs no more than this; 0 makes it a rival
    # that is always tried. With None it is a fallback, for as long as nothing satisfies.
    bound: float | None = None
    work: float = math.inf  # the most that it may take


def stalls(failure: CandidateError) -> bool:
    """The usual tolerance: any other failure is evidence about the problem itself."""
    return isinstance(failure, StalledError)


def any_failure(_: CandidateError) -> bool:
    return True


def rank(extremal: Extremal) -> float:
    return extremal.cost * (1 + _WORTH_A_PROOF * bool(extremal.residual))


def least_unreached(attempts: Iterable[Attempt], variant: str = "") -> float:
    """The least estimate among the candidates that stalled, or that ended far above it."""
    return min((one.unreached_cost for one in attempts if one.variant == variant), default=math.inf)


@dataclass
class Comparison:
    """The candidates for one task. A failure that it does not tolerate ends it."""

    task: Task
    budget: Budget
    tolerates: Callable[[CandidateError], bool] = stalls
    rank: Callable[[Extremal], float] = rank
    found: list[Extremal] = field(default_factory=list)
    failures: list[CandidateError] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._first_attempt = len(self.budget.attempts)

    def attempt(self, candidate: Candidate) -> None:
        with self.noting(candidate.start, candidate.revolutions, candidate.estimate):
            try:
                with self.budget.at_most(candidate.work):
                    extremal = candidate.refine()
            except (np.linalg.LinAlgError, ArithmeticError) as error:
                raise StalledError("Its numbers diverged, or a matrix was singular.") from error
            self.found.append(extremal)
            if candidate.estimate and candidate.estimate < WORTH_PURSUING * extremal.cost:
                self.note_stray(candidate.start, candidate.estimate, extremal)
                return
            outcome, reason = "reached", ""
            if extremal.residual:
                outcome, reason = "feasible", "It arrives, but it is no extremal."
            revolutions, costs = extremal.task.revolutions, (candidate.estimate, extremal.own_cost)
            self._record(candidate.start, revolutions, *costs, outcome, reason)

    def note_stray(self, start: str, estimate: float, extremal: Extremal) -> None:
        costs, reason = (estimate, extremal.own_cost), "It was refined to a dearer transfer."
        self._record(start, extremal.task.revolutions, *costs, "strayed", reason)

    @contextmanager
    def noting(
        self, start: str, revolutions: float | None = None, estimate: float | None = None
    ) -> Iterator[None]:
        """Record the failure of a block that works on a candidate, and go on if it is tolerated."""
        try:
            yield
        except CandidateError as failure:
            self._record(start, revolutions, estimate, None, failure.outcome, str(failure))
            self.failures.append(failure)
            if isinstance(failure, BreachError) and failure.alternative is not None:
                self.found.append(failure.alternative)
            if not (self.tolerates(failure) or self.found):
                raise

    def _work_for(self, candidate: Candidate) -> float:
        """The most work that it may take, which is none if it could not win."""
        ranks = [*map(self.rank, self.found)]
        if candidate.bound is not None:
            return 0.0 if any(cost <= candidate.bound for cost in ranks) else candidate.work
        if not self.found:
            return candidate.work
        least = min([*ranks, *(breach.cost for breach in self._breaches)])
        promise = least_unreached(self.budget.attempts[self._first_attempt :], self.budget.variant)
        if promise < WORTH_PURSUING * structure.objective_value(self.task, least):
            return candidate.work
        unproved = min(self.found, key=self.rank).residual > FLAT and least == min(ranks)
        return min(candidate.work, _WORK_FOR_A_PROOF) if unproved else 0.0

    def try_all(self, candidates: Iterable[Candidate]) -> list[Extremal]:
        """Refine those that could still win, in their order, for as long as the work lasts."""
        for candidate in candidates:
            about = candidate.start, candidate.revolutions, candidate.estimate, None
            try:
                if work := self._work_for(candidate):
                    self.attempt(replace(candidate, work=work))
                elif candidate.estimate is not None:
                    self._record(*about, "not_needed", "It could not win.")
            except ExhaustedError:
                self._record(*about, "stalled", "The work that was allowed ran out.")
                if not self.found:
                    raise
                break
        return self.found

    def best_of(self, candidates: Iterable[Candidate] = ()) -> Extremal:
        """The cheapest. If that breaks a limit it is raised, to be held to the limits."""
        best = min(self.try_all(candidates), key=self.rank, default=None)
        breach = min(self._breaches, key=lambda breach: breach.cost, default=None)
        if breach is not None and (
            best is None or breach.cost < best.cost * (1 - _WORTH_A_PENALTY)
        ):
            breach.alternative = best
            raise breach
        if best is not None:
            return best
        weak = [one for one in self.failures if isinstance(one, TooWeakError)]
        if weak and len(weak) == len(self.failures):
            raise min(weak, key=lambda one: one.factor)
        stalled = (one for one in self.failures if isinstance(one, StalledError))
        raise next(stalled, StalledError("It has no candidate for this problem."))

    @property
    def _breaches(self) -> list[BreachError]:
        return [one for one in self.failures if isinstance(one, BreachError)]

    def _record(
        self,
        start: str,
        revolutions: float | None,
        estimate: float | None,
        cost: float | None,
        outcome: str,
        reason: str,
    ) -> None:
        estimate, cost = (
            float(structure.objective_value(self.task, one)) if one and math.isfinite(one) else None
            for one in (estimate, cost)
        )
        revolutions = None if revolutions is None else float(revolutions)
        attempt = Attempt(
            str(start), self.budget.variant, revolutions, estimate, cost, outcome, reason
        )
        self.budget.attempts.append(attempt)
        logger.info("%s", attempt)
