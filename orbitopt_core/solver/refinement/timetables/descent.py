"""Descent over the switches, within the limits on burns, for either objective."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.solver.budget import Budget
from orbitopt_core.solver.failures import StalledError
from orbitopt_core.solver.refinement.switches.landing import cost_noise
from orbitopt_core.solver.refinement.timetables import plans
from orbitopt_core.solver.refinement.timetables.active_set import Programme
from orbitopt_core.solver.refinement.timetables.model import Model
from orbitopt_core.solver.refinement.timetables.steps import (
    ARRIVED,
    Landed,
    land,
    miss_of,
    short_step,
)
from orbitopt_core.solver.scaled.burn_limits import firings
from orbitopt_core.solver.scaled.extremal import EXACT_TOLERANCE, Extremal

_MOST_STEPS, _MOST_MENDINGS = 100, 24
_WORK, _PROPAGATIONS = 25_000, 60  # for one descent, and for each of its revolutions
_LEAST_DAMPING, _FIRST_DAMPING = 1e-14, 0.01
_STATIONARY, _ACCEPTABLE = 1e-12, 1e-9  # in units of S: what is aimed at, and what is accepted
_ROUGH_TOLERANCE, _ROUGH_MISS = 1e-9, 1e-6
# It ends when so many steps save less than this share of the cost: with a timetable, and roughly.
_PATIENCE, _NO_GAIN, _ROUGH_PATIENCE, _LITTLE_GAIN = 25, 1e-7, 3, 1e-5
_STRAYED = 1.001  # times the rough plan's cost, past which the timetable has left its minimum
_FAILURES = StalledError, np.linalg.LinAlgError


def _programme(model: Model, damping: float, in_the_light: bool, share: float = 1.0) -> Programme:
    gradient, diagonal = model.for_a_step()
    room = model.room_in_the_light if in_the_light else None
    return Programme(model, share * gradient, diagonal, damping, room, share)


def _most_work(plan: Extremal, budget: Budget) -> float:
    return budget.work + _WORK + _PROPAGATIONS * plan.task.revolutions


def _reach_target(plan: Extremal, budget: Budget, *, in_the_light: bool) -> Extremal:
    """Close a share of the miss, and of what the arcs pass their limits by, at a time."""
    share, damping, model = 1.0, _FIRST_DAMPING, Model(plan, budget)
    for _ in range(_MOST_STEPS):
        aim, landed = (1 - share) * model.shortfall, None
        with suppress(*_FAILURES):
            programme, step = short_step(_programme(model, damping, in_the_light, share), aim)
            wanted = _ROUGH_MISS + (share < 1) * 0.01 * share * miss_of(plan, model.shortfall)
            landed, damping = land(programme, step, wanted, budget, aim), programme.damping
        if landed is None:
            share, damping = share / 3, min(1.0, 3 * damping)
        elif share == 1:
            return landed.plan
        else:
            model = Model(landed.plan, budget)
            share, damping = min(1.0, 2 * share / (1 - share)), damping / 4
        if share < 1e-3:
            break
    raise StalledError("Within the limits on burns, the plan could not be made to arrive.")


def _improve(programme: Programme, wanted: float, budget: Budget) -> tuple[Landed, float]:
    """One Levenberg-Marquardt step, and the damping for the next."""
    model = programme.model
    noise = cost_noise(model.plan) + 10 * model.cost * miss_of(model.plan, model.shortfall) ** 2
    for _ in range(12):
        programme, step = short_step(programme)
        landed = land(programme, step, wanted, budget)
        # A rough plan's arcs drift past their limits, and bringing them back may cost something.
        least = 0.05 * step.gain if step.gain > 0 else 2 * step.gain * (not model.timed)
        if landed is not None and model.cost - landed.cost > least - noise:
            faithful = model.cost - landed.cost > min(0.6 * step.gain, 1.4 * step.gain) - noise
            return landed, max(_LEAST_DAMPING, programme.damping / (6 if faithful else 1))
        programme = replace(programme, damping=4 * programme.damping)
    raise StalledError("No step of the descent lowers the cost.")


def _approach(plan: Extremal, least_gain: float, budget: Budget, *, in_the_light: bool) -> Extremal:
    damping, costs, most_work = _FIRST_DAMPING, [], _most_work(plan, budget)
    with suppress(*_FAILURES):
        while budget.work < most_work:
            programme = _programme(Model(plan, budget), damping, in_the_light)
            landed, damping = _improve(programme, _ROUGH_MISS, budget)
            plan, before = plans.without_empty_arcs(landed.plan), programme.damping
            costs.append(landed.cost)
            settled = costs[-_ROUGH_PATIENCE:][0] - landed.cost < least_gain * landed.cost
            # While the damping falls, the steps are still growing.
            if (
                len(costs) > _ROUGH_PATIENCE
                and settled
                and (damping > before / 2 or damping < 1e-7)
            ):
                break
    return plan


def settle_roughly(plan: Extremal, budget: Budget) -> Extremal:
    """From a plan that neither arrives nor keeps to its limits to one that is near its minimum."""
    plan = _reach_target(replace(plan, tolerance=_ROUGH_TOLERANCE), budget, in_the_light=True)
    return _approach(plan, _LITTLE_GAIN, budget, in_the_light=True)


def soonest_near(plan: Extremal, budget: Budget) -> Extremal:
    """For one burn without limits: near its minimum time, where Newton's method can take over."""
    burn = np.array([[0.0, plans.arriving_path(plan).points[-1, at.TIME]]])
    plan = replace(plans.rearranged(plan, plan.task, burn), tolerance=_ROUGH_TOLERANCE)
    plan = _reach_target(plan, budget, in_the_light=False)
    return _approach(plan, _NO_GAIN, budget, in_the_light=False)


def _off_a_saddle(model: Model, budget: Budget) -> Landed | None:
    """A cheaper plan along the direction of most negative curvature, if there is one."""
    programme, step = short_step(_programme(model, _LEAST_DAMPING, False))
    if programme.damping == _LEAST_DAMPING:
        return None
    # Inverse iteration: barely convex, the damped system magnifies that direction most.
    direction = np.random.default_rng(0).normal(size=len(model.gradient))
    for _ in range(12):
        pull = -model.weights * direction / np.abs(direction / model.paces).max()
        direction = replace(programme, gradient=pull).on(step.held, 0 * model.shortfall).move
    pull /= np.abs(direction / model.paces).max()
    for size in (0.3, -0.3, 0.05, -0.05, 0.01, -0.01):
        pulled = replace(programme, gradient=size * pull)
        aside = pulled.solved(model.shortfall)
        landed = aside and land(pulled, aside, ARRIVED, budget)
        if landed and landed.cost < model.cost - cost_noise(model.plan):
            return landed
    return None


def _descend(plan: Extremal, budget: Budget) -> Extremal:
    """From a timed plan that arrives to a minimum."""
    damping, best, patience, most_work = np.nan, None, 0, _most_work(plan, budget)
    costs: list[float] = []
    with suppress(*_FAILURES):
        while budget.work < most_work:
            programme = _programme(model := Model(plan, budget), damping, False)
            residual, patience = programme.residual(), patience + 1
            arrives = miss_of(plan, model.shortfall) < ARRIVED
            if arrives and residual < min(_ACCEPTABLE, best[0] / 2 if best else np.inf):
                best, patience = (residual, model), 0
            if best and (best[0] < _STATIONARY or patience > 1):
                if (cheaper := _off_a_saddle(best[1], budget)) is None:
                    break
                plan, best = cheaper.plan, None
                continue
            costs.append(model.cost)
            if len(costs) > _PATIENCE and costs[-_PATIENCE] - costs[-1] < _NO_GAIN * costs[-1]:
                break
            if np.isnan(damping):
                programme = replace(programme, damping=max(residual, _LEAST_DAMPING))
            wanted = float(np.clip(residual / 1e3, 1e-13, _ROUGH_MISS))
            landed, damping = _improve(programme, wanted, budget)
            plan = replace(
                plans.without_empty_arcs(landed.plan), residual=max(residual, _ACCEPTABLE)
            )
    return replace(best[1].plan, residual=0.0) if best else _feasible(plan, budget)


def _feasible(plan: Extremal, budget: Budget) -> Extremal:
    """The plan, made to arrive exactly and to keep to its limits, with a `residual`."""
    limits, damping = plans.limits_of(plan.task), 1.0
    for _ in range(_MOST_MENDINGS):
        with suppress(*_FAILURES):
            model = Model(plan, budget)
            still = replace(_programme(model, damping, False), gradient=0 * model.gradient)
            if (landed := land(*short_step(still), ARRIVED / 10, budget)) is None:
                damping *= 30
                continue
            plan = replace(landed.plan, residual=plan.residual or 1.0)
            if limits.allow(firings(plan.path)):
                return plan
    raise StalledError("Within the limits on burns, the plan could not be made to arrive exactly.")


def finish(plan: Extremal, budget: Budget) -> Extremal:
    """From a rough plan near its minimum to the answer, which keeps to the limits exactly.

    The costate of a timetable steers otherwise, unless the switches are all but at rest. If they
    are not, the answer may keep them at set angles, and is then only feasible.
    """
    plan = replace(_approach(plan, _NO_GAIN, budget, in_the_light=False), tolerance=EXACT_TOLERANCE)
    found: list[Extremal] = []
    with suppress(*_FAILURES):
        with budget.at_most(_most_work(plan, budget) - budget.work):
            timed = _reach_target(plans.timed(plan), budget, in_the_light=False)
        found.append(plans.in_angles(_descend(timed, budget)))
    if found and found[0].cost < _STRAYED * plans.cost_on_arrival(plan, plan.propagate()):
        return found[0]
    with suppress(*_FAILURES if found else ()):
        found.append(plans.in_angles(_feasible(plan, budget)))
    return min(found, key=lambda one: one.cost)


def feasible_near(plan: Extremal, budget: Budget) -> Extremal:
    """For burns without limits: a plan near their minimum, with its switches set in time."""
    rough = plans.rearranged(plan, plan.task, plans.burn_times(plans.arriving_path(plan)))
    found = finish(settle_roughly(rough, budget), budget)
    if not found.schedule.in_time:
        raise StalledError("With its switches set in time, the plan could not be made to arrive.")
    return replace(found, residual=max(found.residual, _ACCEPTABLE))
