"""Descent over the switching times, within the limits on burns, for either objective."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.solver.budget import Budget
from orbitopt_core.solver.failures import ExhaustedError, StalledError
from orbitopt_core.solver.refinement.switches.landing import cost_noise, magnified
from orbitopt_core.solver.refinement.timetables import plans
from orbitopt_core.solver.refinement.timetables.active_set import Programme, Step
from orbitopt_core.solver.refinement.timetables.model import TimedModel
from orbitopt_core.solver.scaled.burn_limits import firings
from orbitopt_core.solver.scaled.extremal import Extremal

_MOST_STEPS, _MOST_CORRECTIONS = 300, 10
_LONGEST_MOVE = 0.8  # radians
_LEAST_DAMPING, _FIRST_DAMPING, _MOST_DAMPING = 1e-14, 0.01, 1e5
_STATIONARY, _ACCEPTABLE = 1e-12, 1e-9  # in units of S: what is aimed at, and what is accepted
_ARRIVED, _ROUGHLY = 1e-10, 1e-6
_PATIENCE, _NO_GAIN = 25, 1e-7  # it ends when so many steps save less than this share of the cost
_ROUND_OFF_REACH = 1e-3


class Landed(NamedTuple):
    plan: Extremal
    cost: float
    miss: float


def _miss(plan: Extremal, short: Array) -> float:
    scaled = short / max(plan.task.physics.reach, _ROUND_OFF_REACH)
    scaled[at.L] = short[at.L] / (1 + plan.task.revolutions)
    scaled[-1] = short[-1] / max(1.0, np.abs(plan.point[at.ORBIT_COSTATE]).max())
    return float(np.linalg.norm(scaled)) / magnified(plan) / (1 + plan.task.revolutions / 10)


def _fires_as_planned(plan: Extremal) -> bool:
    """Whether the limits also hold for what the shadow leaves of the burns."""
    if not plan.task.physics.shaded:
        return True
    return plans.limits_of(plan.task).allow_the_lengths(
        fired := firings(plan.propagate(steps_per_arc=1))
    ) and (len(fired) <= max(plans.limits_of(plan.task).most, len(plans.burns_of(plan))))


def _land(
    programme: Programme, step: Step, aim: Array, wanted: float, budget: Budget
) -> Landed | None:
    """Take the step, then correct it until its shortfall is `aim` (Broyden's method)."""
    model, best = programme.model, Landed(programme.model.plan, np.inf, np.inf)
    lack, mixing = model.shortfall - aim, np.eye(len(aim))
    previous, push = None, np.zeros(0)
    for _ in range(_MOST_CORRECTIONS):
        budget.count_propagation(model.plan.task.revolutions)
        if not np.abs(step.move / model.paces).max() < 2 * _LONGEST_MOVE:
            break
        plan = model.apply(step.move, step.costate)
        if not (path := plan.propagate()).arrived:
            break
        short = plans.shortfall(plan.task, path.points[-1]) - aim
        miss = _miss(plan, short)
        if not miss < 2 * best.miss or (miss > best.miss / 2 and best.miss < _ARRIVED):
            break
        if miss < best.miss:
            plan = replace(plan, delta_v=float(path.points[-1, at.DV]))
            best = Landed(plan, plans.cost_on_arrival(plan.task, path), miss)
        if miss < wanted:
            break
        if previous is not None:
            effect = mixing @ (previous - short)
            mixing += np.outer(push - effect, push @ mixing) / (push @ effect + 1e-300)
        push, previous = mixing @ short, short
        lack = lack + push
        if (corrected := programme.solved(step.held, lack)) is None:
            break
        step = corrected
    return best if best.miss < max(_ARRIVED, 10 * wanted) and _fires_as_planned(best.plan) else None


def _short_step(
    model: TimedModel, damping: float, aim: Array, share: float = 1.0
) -> tuple[Programme, Step, float]:
    """The step with at least this damping that is a minimum of its model, and not too long.

    It leaves the shortfall `aim`, and follows only a share of the cost's slope.
    """
    gradient, diagonal = model.for_a_step()
    while damping < _MOST_DAMPING:
        programme = Programme(model, share * gradient, diagonal, damping)
        step = programme.solved(programme.at_their_limits(), model.shortfall - aim)
        if step is not None and np.abs(step.move / model.paces).max() <= _LONGEST_MOVE:
            return programme, step, damping
        damping *= 3
    raise StalledError("No damping gives a short step that goes downhill.")


def reach_target(plan: Extremal, budget: Budget) -> Extremal:
    """Make a rough plan arrive, by closing a share of its miss at a time."""
    share, damping, model = 1.0, _FIRST_DAMPING, TimedModel(plan, budget)
    for _ in range(_MOST_STEPS // 4):
        aim, landed = (1 - share) * model.shortfall, None
        with suppress(StalledError):
            programme, step, damping = _short_step(model, damping, aim, share)
            wanted = _ROUGHLY if share == 1 else 0.01 * share * _miss(model.plan, model.shortfall)
            landed = _land(programme, step, aim, wanted, budget)
        if landed is None:
            share, damping = share / 3, min(1.0, 3 * damping)
        elif share == 1:
            return landed.plan
        else:
            model = TimedModel(landed.plan, budget)
            share, damping = min(1.0, 2 * share / (1 - share)), damping / 4
        if share < 1e-3:
            break
    raise StalledError("Within the limits on burns, the plan could not be made to arrive.")


def _improve(
    model: TimedModel, damping: float, wanted: float, budget: Budget
) -> tuple[Landed, float]:
    """One Levenberg-Marquardt step, and the damping for the next."""
    noise, aim = cost_noise(model.plan), np.zeros(len(model.shortfall))
    noise += 10 * model.cost * _miss(model.plan, model.shortfall) ** 2
    for _ in range(20):
        programme, step, damping = _short_step(model, damping, aim)
        landed = _land(programme, step, aim, wanted, budget)
        if landed is not None and model.cost - landed.cost > 0.05 * max(step.gain, 0.0) - noise:
            faithful = model.cost - landed.cost > 0.6 * step.gain - noise
            return landed, max(_LEAST_DAMPING, damping / 6 if faithful else damping)
        damping *= 4
    raise StalledError("No step of the descent lowers the cost.")


def _off_a_saddle(model: TimedModel, budget: Budget) -> Landed | None:
    """A cheaper plan along the direction of most negative curvature, if there is one."""
    aim = np.zeros(len(model.shortfall))
    programme, step, damping = _short_step(model, _LEAST_DAMPING, aim)
    if damping == _LEAST_DAMPING:
        return None
    # Inverse iteration: barely convex, the damped system magnifies that direction most.
    direction = np.random.default_rng(0).normal(size=len(model.gradient))
    for _ in range(12):
        programme.gradient = -model.weights * direction / np.abs(direction / model.paces).max()
        direction = programme.on(step.held, aim).move
    pull = programme.gradient / np.abs(direction / model.paces).max()
    for size in (0.3, -0.3, 0.05, -0.05, 0.01, -0.01):
        programme.gradient = size * pull
        if (step := programme.solved(programme.at_their_limits(), model.shortfall) or step) is None:
            continue
        landed = _land(programme, step, aim, _ARRIVED, budget)
        if landed is not None and landed.cost < model.cost - cost_noise(model.plan):
            return landed
    return None


def descend(plan: Extremal, budget: Budget, enough: float = 0.0) -> Extremal:
    """A local minimum near a plan that arrives, or else the cheapest plan met, with a `residual`.

    With `enough`, it stops once a step gains less than that share of the cost, and arrives roughly.
    """
    damping, costs, best, patience = np.nan, [], None, 0
    with suppress(StalledError, np.linalg.LinAlgError, ExhaustedError):
        for _ in range(_MOST_STEPS):
            model = TimedModel(plan, budget)
            residual = Programme(model, *model.for_a_step(), 0.0).residual()
            patience, arrives = patience + 1, _miss(plan, model.shortfall) < _ARRIVED
            if arrives and residual < min(_ACCEPTABLE, best[0] / 2 if best else np.inf):
                best, patience = (residual, model), 0
            if best and (best[0] < _STATIONARY or patience > 1):
                if (cheaper := _off_a_saddle(best[1], budget)) is None:
                    return replace(best[1].plan, residual=0.0)
                plan, best = cheaper.plan, None
                continue
            costs.append(model.cost)
            if len(costs) > _PATIENCE and costs[-_PATIENCE] - costs[-1] < _NO_GAIN * costs[-1]:
                break
            if len(costs) > 3 and costs[-3] - costs[-1] < enough * costs[-1]:
                break
            damping = max(residual, _LEAST_DAMPING) if np.isnan(damping) else damping
            landed, damping = _improve(
                model, damping, float(np.clip(residual / 1e3, 1e-13, _ROUGHLY)), budget
            )
            plan = replace(
                plans.without_empty_arcs(landed.plan), residual=max(residual, _ACCEPTABLE)
            )
    if best:
        return replace(best[1].plan, residual=0.0)
    return replace(plan, residual=plan.residual or 1.0) if enough else _arriving(plan)


def _arriving(plan: Extremal) -> Extremal:
    """The plan, made to arrive exactly. This little work is allowed when all other is spent."""
    budget = Budget()
    for damping in (1.0, 1e-3, 1e3):
        with suppress(StalledError, np.linalg.LinAlgError):
            model = TimedModel(plan, budget)
            programme = Programme(model, 0 * model.gradient, model.for_a_step()[1], damping)
            step = programme.solved(programme.at_their_limits(), model.shortfall)
            if step and (
                landed := _land(programme, step, 0 * model.shortfall, _ARRIVED / 10, budget)
            ):
                return replace(landed.plan, residual=plan.residual or 1.0)
    raise StalledError("Within the limits on burns, the plan could not be made to arrive exactly.")
