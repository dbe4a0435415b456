"""Propagating a step of the descent, and correcting it until it arrives."""

import math
from dataclasses import replace

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.dynamics.propagation import TURN
from orbitopt_core.solver.budget import Budget
from orbitopt_core.solver.refinement.switches.switch_model import (
    COSTATE,
    Step,
    SwitchModel,
    constrained,
    shortfall,
)
from orbitopt_core.solver.scaled.extremal import Extremal

_PENALISED_NOISE = 100.0
_USUAL_ABILITY = 200.0
_ROUND_OFF_REACH = 1e-3  # below this, round-off in the elements limits a miss


def magnified(plan: Extremal) -> float:
    """How many times larger than usual its round-off is."""
    task = plan.task
    if task.physics.penalised:
        return _PENALISED_NOISE
    # A strong engine far out gives much Δv for the last digit of a switch's angle.
    p, ex, ey = task.target.point()[: at.HX].tolist()
    ability = task.physics.thrust * p**1.5 / (1 - math.hypot(ex, ey)) ** 2
    return min(_PENALISED_NOISE, max(1.0, ability / _USUAL_ABILITY))


def miss_of(plan: Extremal, short: Array) -> float:
    scaled = short / max(plan.task.physics.reach, _ROUND_OFF_REACH)
    scaled[at.L] = short[at.L] / (1 + plan.task.revolutions)
    costates = slice(constrained(plan.task).stop, None)
    scaled[costates] = short[costates] / max(1.0, np.abs(plan.point[COSTATE]).max())
    if plan.task.duration is not None:
        scaled[at.TIME] /= plan.task.duration
    return float(np.linalg.norm(scaled)) / magnified(plan)


def cost_noise(plan: Extremal) -> float:
    """The error of a plan's Δv."""
    absolute = 1e-14 * np.sqrt(1 + plan.task.revolutions)
    relative = plan.tolerance * magnified(plan)
    return float((relative * plan.delta_v + absolute) * max(1.0, np.abs(plan.point[COSTATE]).max()))


def _propagate(plan: Extremal, longest: float, budget: Budget) -> tuple[Extremal, Array] | None:
    """The plan with its Δv, corrected to first order for the shortfall, and that shortfall."""
    sound = 0 < plan.schedule.bounds[-1] < longest and plan.task.target.conic().p_km > 0
    budget.count_propagation(plan.task.revolutions if sound else 0.0)
    if not sound:
        return None
    if plan.schedule.in_time:
        plan = plan.launched()
    path = plan.propagate()
    if not path.arrived:
        return None
    end = path.points[-1]
    short = shortfall(plan.task, end)
    rows = constrained(plan.task)
    if plan.schedule.in_time:  # no costate is asked of a plan that only has to arrive
        short[rows.stop :] = 0.0
    delta_v = end[at.DV] - end[COSTATE][rows] @ short[rows]
    return replace(
        plan, delta_v=float(delta_v), penalty_cost=float(path.nodes[-1, at.PENALTY_COST])
    ), short


def land(model: SwitchModel, step: Step, budget: Budget, wanted: float) -> Extremal | None:
    """Take the step, then correct it until it arrives (Broyden's method)."""
    change, mixing = step.change, np.eye(len(model.shortfall))
    best, best_miss, previous, push = None, np.inf, None, np.zeros(0)
    for _ in range(12):
        propagated = _propagate(model.apply(change), model.plan.schedule.bounds[-1] + TURN, budget)
        if propagated is None:
            break
        plan, short = propagated
        miss = miss_of(plan, short)
        if miss < wanted:
            return plan
        if miss > 2 * best_miss or (miss > best_miss / 2 and best_miss < 1e-10):
            break
        if miss < best_miss:
            best, best_miss = plan, miss
        if previous is not None:
            effect = mixing @ (previous - short)
            mixing += np.outer(push - effect, push @ mixing) / (push @ effect + 1e-300)
        push, previous = mixing @ short, short
        change = change + step.correction @ push
    return best if best_miss < max(1e-10, 10 * wanted) else None
