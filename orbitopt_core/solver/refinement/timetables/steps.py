"""Finding a step of a plan within its limits, and correcting it until it arrives."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.solver.budget import Budget
from orbitopt_core.solver.failures import StalledError
from orbitopt_core.solver.refinement.switches.landing import magnified
from orbitopt_core.solver.refinement.timetables import plans
from orbitopt_core.solver.refinement.timetables.active_set import Programme, Step
from orbitopt_core.solver.scaled.burn_limits import firings
from orbitopt_core.solver.scaled.extremal import Extremal

ARRIVED = 1e-10
_MOST_CORRECTIONS, _MOST_DAMPING = 10, 1e5
_LONGEST_MOVE = 0.8  # radians
_ROUND_OFF_REACH = 1e-3


class Landed(NamedTuple):
    plan: Extremal
    cost: float
    miss: float


def miss_of(plan: Extremal, short: Array) -> float:
    scaled, revolutions = (
        short / max(plan.task.physics.reach, _ROUND_OFF_REACH),
        plan.task.revolutions,
    )
    scaled[at.L : -1] = short[at.L : -1] / (1 + revolutions)
    scaled[-1] = short[-1] / max(1.0, np.abs(plan.point[at.ORBIT_COSTATE]).max())
    return float(np.linalg.norm(scaled)) / magnified(plan) / (1 + revolutions / 10)


def _fires_as_planned(plan: Extremal) -> bool:
    """Whether the limits also hold for what the shadow leaves of the burns."""
    if not plan.task.physics.shaded or plan.task.burn_limits is None:
        return True
    limits, fired = plans.limits_of(plan.task), firings(plan.path)
    return limits.allow(fired) if plans.is_timed(plan) else len(fired) <= len(plans.burns_of(plan))


def short_step(programme: Programme, aim: Array | float = 0.0) -> tuple[Programme, Step]:
    """With at least its damping, the step that leaves the shortfall `aim` and is not too long."""
    model = programme.model
    while programme.damping < _MOST_DAMPING:
        step = programme.solved(model.shortfall - aim)
        if step is not None and np.abs(step.move / model.paces).max() <= _LONGEST_MOVE:
            return programme, step
        programme = replace(programme, damping=3 * programme.damping)
    raise StalledError("No damping gives a short step that goes downhill.")


def land(
    programme: Programme, step: Step, wanted: float, budget: Budget, aim: Array | float = 0.0
) -> Landed | None:
    """Take the step, then correct it until its shortfall is `aim` (Broyden's method)."""
    model, best = programme.model, Landed(programme.model.plan, np.inf, np.inf)
    lack, mixing = model.shortfall - aim, np.eye(len(model.shortfall))
    previous, push = None, np.zeros(0)
    for _ in range(_MOST_CORRECTIONS):
        budget.count_propagation(model.plan.task.revolutions)
        if not np.abs(step.move / model.paces).max() < 2 * _LONGEST_MOVE:
            break
        plan = model.apply(step.move, step.costate)
        if not (path := plan.propagate()).arrived:
            break
        short = plans.shortfall(plan, path.points[-1]) - aim
        miss = miss_of(plan, short)
        if not miss < 2 * best.miss or (miss > best.miss / 2 and best.miss < ARRIVED):
            break
        if miss < best.miss:
            plan = replace(plan, delta_v=float(path.points[-1, at.DV]))
            best = Landed(plan, plans.cost_on_arrival(plan, path), miss)
        if miss < wanted:
            break
        if previous is not None:
            effect = mixing @ (previous - short)
            mixing += np.outer(push - effect, push @ mixing) / (push @ effect + 1e-300)
        push, previous = mixing @ short, short
        lack = lack + push
        if (corrected := programme.solved(lack, step)) is None:
            break
        step = corrected
    arrives, is_lit = best.miss < max(ARRIVED, 10 * wanted), programme.room is not None
    return best if arrives and (is_lit or _fires_as_planned(best.plan)) else None
