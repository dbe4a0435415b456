"""Picking the final longitude for a limited number of burns."""

import math
from contextlib import suppress
from dataclasses import replace

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.propagation import TURN
from orbitopt_core.solver.attempts import Comparison, any_failure
from orbitopt_core.solver.budget import Budget
from orbitopt_core.solver.failures import (
    BreachError,
    ExhaustedError,
    StalledError,
    TooFewBurnsError,
)
from orbitopt_core.solver.longitude.trials import Trials, release
from orbitopt_core.solver.refinement.switches.descent import descend
from orbitopt_core.solver.refinement.switches.schedules import with_fewer_burns, wrong_signs
from orbitopt_core.solver.scaled import structure
from orbitopt_core.solver.scaled.clearance import require_clearance
from orbitopt_core.solver.scaled.extremal import Extremal
from orbitopt_core.solver.scaled.task import Task
from orbitopt_core.solver.starts.impulsive.start import from_impulses

# Holding the number of burns takes more work, so it is tried only if it could save this much.
_WORTH_A_LIMIT = 1.002
# The arrival comes this many radians before the last burn would end, where S would be zero.
_CUTS = (1e-5, 1e-4, 1e-3, 1e-2)
CLEAR_SWITCHING = 1e-9
_SHORT_COAST = 0.1
_IMPATIENCE = 2e-5  # the share of the cost that a further revolution must save
_SMALL_LOSS = 1.0002  # the most that ending sooner may cost


def _burns(extremal: Extremal) -> int:
    return int(extremal.schedule.burning.sum())


def _limited(extremal: Extremal, burns: int, budget: Budget) -> Extremal | None:
    """The best nearby transfer with so few burns, although S may call for more."""
    schedule = with_fewer_burns(extremal.schedule, extremal.propagate(), burns)
    task = replace(extremal.task, most_burns=burns)
    return release(replace(extremal, task=task, schedule=schedule), budget)


def _cut(extremal: Extremal, angle: float) -> Extremal:
    """The plan that ends this much sooner, at a set longitude."""
    task, schedule = extremal.task, extremal.schedule
    return replace(
        extremal,
        task=task.with_revolutions(task.revolutions - angle / TURN),
        schedule=schedule.between(0.0, schedule.bounds[-1] - angle),
    )


def _ended(extremal: Extremal, burns: int, budget: Budget) -> Extremal:
    """The extremal with its longitude set so that it ends on its last burn."""
    extremal = _cut(replace(extremal, task=replace(extremal.task, most_burns=burns)), 0.0)
    schedule = extremal.schedule
    if extremal.task.duration is not None:
        return extremal
    idle = 0.0 if schedule.burning[-1] else float(schedule.bounds[-1] - schedule.bounds[-2])
    plan = _cut(extremal, idle)
    # A brief first coast may be one that could as well be none, and would take up the cut.
    first_coast = (
        0.0 if schedule.burning[0] or schedule.bounds[1] > _SHORT_COAST else schedule.bounds[1]
    )
    ended = extremal
    for early in _CUTS:
        with suppress(StalledError, BreachError, ExhaustedError):
            sooner = plan.task.with_revolutions(
                plan.task.revolutions - (early + first_coast) / TURN
            )
            found = require_clearance(descend(replace(plan, task=sooner), budget))
            if found.cost > extremal.cost * _SMALL_LOSS and not extremal.task.physics.perturbed:
                break
            ended = found
            if sign_margin(ended) > CLEAR_SWITCHING:
                break
    return ended


def sign_margin(extremal: Extremal) -> float:
    """How far S keeps from the wrong sign; below zero, it calls for another burn."""
    return float(-wrong_signs(extremal.propagate(finds_turns=True))[1].max())


def _rank(extremal: Extremal) -> float:
    """The cost, with a little against a transfer that takes longer."""
    return extremal.cost * (1 + _IMPATIENCE * extremal.task.revolutions)


def _by_trials(task: Task, burns: int, fewest_revolutions: float, budget: Budget) -> Extremal:
    """Compare whole transfers of several lengths."""
    trials = Trials(task, budget)
    low, high, revolutions = 0.0, math.inf, max(0.7 * burns, 1.1 * fewest_revolutions)
    for _ in range(14):
        outcome = trials.at(revolutions)
        count = _burns(outcome) if isinstance(outcome, Extremal) else 0
        low, high = (low, revolutions) if count > burns else (revolutions, high)
        allowed = [extremal for extremal in trials.found() if _burns(extremal) <= burns]
        if allowed and (
            high - low < max(0.1, 0.002 * low) or trials.out_of_work or low > burns + 2
        ):
            break
        scaled = revolutions * (burns + 0.5) / count if count else 1.3 * revolutions
        revolutions = (
            scaled if low + 0.1 < scaled < high - 0.1 or high == math.inf else (low + high) / 2
        )
    # The count of burns is not monotonic: a short one comes and goes with the arrival point.
    for quarter in (1, 2, 3, -1, -2):
        if not trials.out_of_work and low + quarter / 4 > 0:
            trials.at(low + quarter / 4)
    found = trials.found()
    allowed = [extremal for extremal in found if _burns(extremal) <= burns]
    if not found:
        raise trials.failure()
    over = [extremal for extremal in found if _burns(extremal) > burns]
    candidates = (
        [] if trials.out_of_work else [release(extremal, budget) for extremal in allowed[:1]]
    )
    if over and (not allowed or allowed[0].delta_v > _WORTH_A_LIMIT * over[0].delta_v):
        candidates += [
            _limited(extremal, burns, budget) for extremal in sorted(over, key=_burns)[:4]
        ]
    allowed += [one for one in candidates if one is not None and _burns(one) <= burns]
    if not allowed:
        raise TooFewBurnsError(min(map(_burns, found)))
    return min(allowed, key=lambda extremal: extremal.cost)


def for_burns(task: Task, burns: int, fewest_revolutions: float, budget: Budget) -> Extremal:
    """The cheapest transfer found with so few burns; its final longitude then counts as fixed."""
    found = Comparison(task, budget, any_failure).try_all(from_impulses(task, burns, budget))
    found = found or [_by_trials(task, burns, fewest_revolutions, budget)]
    return _ended(min(found, key=_rank), burns, budget)


def from_the_fastest(fastest: Extremal, burns: int, budget: Budget) -> Extremal:
    """The minimum with at most so many burns that lies below the minimum-time transfer."""
    point = fastest.point.copy()
    if structure.prices(fastest.task).time:  # price its Δv instead
        point[at.P_TIME] += fastest.task.physics.thrust
        point[at.P_DV] -= 1.0
    task = replace(fastest.task, minimum_time=False, most_burns=burns)
    found = require_clearance(descend(replace(fastest, task=task, point=point), budget))
    return _ended(found, burns, budget)
