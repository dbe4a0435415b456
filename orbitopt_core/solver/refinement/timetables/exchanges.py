"""Changing which burns a plan has, which no descent in their times can do."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.dynamics.propagation import TURN
from orbitopt_core.solver.budget import Budget
from orbitopt_core.solver.failures import ExhaustedError, StalledError, TooFewBurnsError
from orbitopt_core.solver.refinement.timetables import plans
from orbitopt_core.solver.refinement.timetables.descent import descend, reach_target
from orbitopt_core.solver.scaled.extremal import Extremal

ROUGHLY = 2e-5  # of the cost: the gain of a step at which a plan is good enough to compare
_WORTH_A_CHANGE = 1e-4  # of the cost
_FEW, _MOST_TRIED, _MOST_ROUNDS = 3, 4, 6
_STEP = TURN / 72


def settled(known: Extremal, burns: Array, budget: Budget) -> Extremal:
    """Near its minimum, with these burns in place of its own."""
    plan = reach_target(plans.rearranged(known, known.task, burns), budget)
    return descend(plan, budget, ROUGHLY)


def cost_of(plan: Extremal) -> float:
    return plans.cost_on_arrival(plan.task, plan.propagate())


def _sizes(plan: Extremal) -> Array:
    """The Δv of each burn."""
    path = plan.propagate()
    ends = np.append(path.switches, -1)[: 2 * len(plans.burns_of(plan))]
    return np.asarray(np.diff(path.points[ends, at.DV])[::2])


def _without(plan: Extremal, dropped: np.ndarray) -> Array:
    return np.delete(plans.burns_of(plan), dropped, axis=0)


def with_few_enough(plan: Extremal, budget: Budget) -> Extremal:
    """Drop the smallest burns: many at a time at first, and then whichever costs least."""
    most, share = plans.limits_of(plan.task).most, 0.5
    while (excess := int(max(0, len(plans.burns_of(plan)) - most))) > 0:
        smallest, found = np.argsort(_sizes(plan)), []
        if (count := int(share * excess)) > 1:
            try:
                plan = settled(plan, _without(plan, smallest[:count]), budget)
            except StalledError:
                share /= 2
            continue
        for tried, burn in enumerate(smallest):
            if found and (tried >= _MOST_TRIED or excess > _FEW):
                break
            with suppress(StalledError):
                found.append(settled(plan, _without(plan, np.array([burn])), budget))
                if cost_of(found[-1]) < cost_of(plan) * (1 + _WORTH_A_CHANGE):
                    break
        if not found:
            raise TooFewBurnsError(len(smallest))
        plan = min(found, key=cost_of)
    return plan


def _changes(plan: Extremal) -> Iterator[Array]:
    """Other sets of burns that S speaks for."""
    limits, burns = plans.limits_of(plan.task), plans.burns_of(plan)
    path = plan.propagate(steps_per_arc=2, longest_step=_STEP)
    times, switching = path.points[:, at.TIME], path.nodes[:, at.SWITCHING]
    # What firing gains, up to each node.
    gains = path.nodes[:, at.ABILITY] * path.sunlight * switching
    gained = np.append(0.0, np.cumsum((gains[1:] + gains[:-1]) / 2 * np.diff(path.angles)))
    least = _WORTH_A_CHANGE * cost_of(plan)
    if plan.task.minimum_time and len(burns) > 1:
        yield burns[:-1]
    worth = np.diff(np.interp(burns, times, gained))[:, 0]
    if worth[worth < 0].sum() < -least and (worth > 0).any():
        yield burns[worth > 0.3 * worth.min()]

    opened = []
    waits = np.column_stack(
        [
            np.append(0.0, burns[:, 1] + limits.coast),
            np.append(burns[:, 0] - limits.coast, times[-1]),
        ]
    )
    half = limits.shortest / 2
    for first, last in waits + np.array([half, -half]):
        nodes = np.arange(*np.searchsorted(times, [first, last]))
        if len(nodes := nodes[(path.sunlight[nodes] == 1) & (switching[nodes] > 0)]):
            best = nodes[np.argmax(switching[nodes])]
            length = min(limits.longest, 0.5 * np.diff(burns).mean())
            opened.append((gains[best] / path.rates[best, at.TIME] * length, times[best]))
    opened = sorted(opened, reverse=True)[: int(min(limits.most - len(burns), 1 + len(burns) // 2))]
    if sum(gain for gain, _ in opened) > least:
        more = np.vstack([burns, [(time - half, time + half) for _, time in opened]])
        yield more[np.argsort(more[:, 0])]


def with_better_burns(plan: Extremal, budget: Budget) -> Extremal:
    """Drop burns and open others for as long as that pays."""
    with suppress(ExhaustedError):
        for _ in range(_MOST_ROUNDS):
            before = cost_of(plan)
            for burns in _changes(plan):
                with suppress(StalledError):
                    if cost_of(other := settled(plan, burns, budget)) < before * (1 - 1e-6):
                        plan = other
                        break
            if cost_of(plan) > before * (1 - _WORTH_A_CHANGE):
                break
    return plan
