"""Transfers of several lengths, for the search with few burns.

The cost has a local minimum about once a revolution, so whole transfers are compared.
"""

from orbitopt_core.problem.limits import MAX_REVOLUTIONS
from orbitopt_core.solver.attempts import Candidate, Comparison, any_failure
from orbitopt_core.solver.budget import Budget
from orbitopt_core.solver.failures import BreachError, CandidateError, StalledError, TooWeakError
from orbitopt_core.solver.refinement import finishing
from orbitopt_core.solver.scaled.clearance import require_clearance
from orbitopt_core.solver.scaled.extremal import Extremal
from orbitopt_core.solver.scaled.task import Task
from orbitopt_core.solver.set_longitude import at_set_longitude

MOST_REVOLUTIONS = 1.1 * MAX_REVOLUTIONS
_FEWEST_REVOLUTIONS = 0.01
# Once there is an answer, a better one is looked for only until this much work is done.
_WORK_FOR_COMPARING = 30_000

Outcome = Extremal | CandidateError


class Trials:
    """Transfers solved for several numbers of revolutions."""

    def __init__(self, task: Task, budget: Budget) -> None:
        self.task, self.budget = task, budget
        self._first_work = budget.work
        self.outcomes: dict[float, Outcome] = {}

    def at(self, revolutions: float) -> Outcome:
        revolutions = round(min(max(revolutions, _FEWEST_REVOLUTIONS), MOST_REVOLUTIONS), 9)
        if revolutions not in self.outcomes:
            try:
                task = self.task.with_revolutions(revolutions)
                self.outcomes[revolutions] = at_set_longitude(task, self.budget)
            except CandidateError as error:
                self.outcomes[revolutions] = error
        return self.outcomes[revolutions]

    def rank(self, revolutions: float) -> tuple[int, float]:
        """Lower is better: the cheapest transfer, then the nearest to being feasible."""
        outcome = self.at(revolutions)
        if isinstance(outcome, Extremal):
            return 0, outcome.cost
        return (1, outcome.factor) if isinstance(outcome, TooWeakError) else (2, 0.0)

    def found(self) -> list[Extremal]:
        extremals = (one for one in self.outcomes.values() if isinstance(one, Extremal))
        return sorted(extremals, key=lambda extremal: extremal.cost)

    @property
    def out_of_work(self) -> bool:
        return self.budget.work > self._first_work + _WORK_FOR_COMPARING and bool(self.found())

    def failure(self) -> Exception:
        breaches = [one for one in self.outcomes.values() if isinstance(one, BreachError)]
        if breaches:
            return min(breaches, key=lambda breach: breach.delta_v)
        best = self.outcomes[min(self.outcomes, key=self.rank)]
        return (
            best
            if isinstance(best, Exception)
            else StalledError("No minimum over the final longitude was found.")
        )


def release(extremal: Extremal, budget: Budget) -> Extremal | None:
    """The nearest local minimum over the final longitude too."""
    freed = Candidate(
        "free longitude", lambda: require_clearance(finishing.release(extremal, budget))
    )
    return next(iter(Comparison(extremal.task, budget, any_failure).try_all([freed])), None)
