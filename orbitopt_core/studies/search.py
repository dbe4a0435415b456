"""Looking for other extremals of the same problem."""

import math
from contextlib import suppress

import numpy as np

from orbitopt_core.optimality.verdict import examine
from orbitopt_core.problem.model import Problem
from orbitopt_core.solution.contents.replay import extremal_of
from orbitopt_core.solution.presentation.ranked_sensitivities import cost_of
from orbitopt_core.solution.result import Solution
from orbitopt_core.solver.budget import Budget, Progress
from orbitopt_core.solver.failures import BreachError, ExhaustedError, StalledError
from orbitopt_core.solver.refinement.switches.descent import descend
from orbitopt_core.solver.scaled.burn_limits import BurnLimits
from orbitopt_core.solver.scaled.clearance import require_clearance
from orbitopt_core.solver.scaled.extremal import Extremal
from orbitopt_core.solver.scaled.task import Task
from orbitopt_core.solver.search import Found
from orbitopt_core.solver.starts.warm import restart
from orbitopt_core.studies.solve import certified, limited_to, solve, work_allowed

_RESTARTS = 60
_SHARE_FOR_RESTARTS = 0.25  # of the work that a solve may do


def _same(first: Extremal, second: Extremal) -> bool:
    """Mirror images and turned copies cost the same, and count as one."""
    return math.isclose(first.cost, second.cost, rel_tol=1e-9)


def _allowed(problem: Problem, solution: Solution) -> bool:
    units = Task.of(problem).units
    burns = np.divide(solution.burns_h, units.time_h)
    has_propellant = solution.final_mass_kg >= (problem.spacecraft.dry_mass_kg or 0.0)
    return has_propellant and BurnLimits.of(problem, units).allow(burns)


def search(
    problem: Problem, *, progress: Progress | None = None, time_limit_s: float | None = None
) -> list[Solution]:
    """The distinct extremals found by seeded restarts, each with its verdict.

    The cheapest comes first, or for minimum time the quickest.
    """
    first = solve(problem, time_limit_s=time_limit_s)
    if not first.burns or first.replay.floor or first.replay.ceiling:  # penalties fit one path only
        return [first]
    if first.replay.limits_bind:  # a restart would ignore them
        return [first]
    budget = Budget(most_work=_SHARE_FOR_RESTARTS * work_allowed(problem, Task.of(problem)))
    known, solutions = [extremal_of(problem, first.replay)], [first]

    def keep(extremal: Extremal | None) -> None:
        if extremal is None or any(_same(extremal, other) for other in known):
            return
        if extremal.task.target.within_limits() is not extremal.task.target:
            return
        known.append(require_clearance(extremal))
        findings = examine(extremal)
        solutions.append(certified(problem, Found(extremal), findings, budget))
        if findings.verdict == "not_optimal":
            keep(descend(extremal, budget))

    # Running out of work only ends the looking.
    with limited_to(time_limit_s, budget), suppress(ExhaustedError):
        for seed in range(_RESTARTS):
            if progress is not None:
                stage = f"Looking for other extremals: {len(solutions)} found"
                progress(stage, max(seed / _RESTARTS, min(1.0, budget.work / budget.most_work)))
            cheapest = min(known, key=lambda extremal: extremal.cost)
            with suppress(StalledError, BreachError):
                keep(restart(cheapest if seed % 2 else known[seed // 2 % len(known)], seed, budget))
    allowed = (solution for solution in solutions if _allowed(problem, solution))
    return sorted(allowed, key=lambda solution: cost_of(solution).amount)
