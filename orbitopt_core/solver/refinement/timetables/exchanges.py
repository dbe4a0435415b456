"""Changing which burns a plan has, which no descent in their times can do."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.dynamics.propagation import TURN
from orbitopt_core.solver.budget import Budget
from orbitopt_core.solver.failures import StalledError, TooFewBurnsError
from orbitopt_core.solver.refinement.timetables import plans
from orbitopt_core.solver.refinement.timetables.descent import settle_roughly
from orbitopt_core.solver.scaled.extremal import Extremal

_WORTH_A_CHANGE = 1e-4  # of the cost
_FEW, _MOST_COMPARED, _MOST_TRIED, _MOST_ROUNDS = 3, 4, 8, 8
_DEAR = 1.02
_LAST_SHARES = (0.08, 0.02, 0.0)  # of the burns of a minimum-time plan, that may go at once
_STEP, _WORK = TURN / 72, 20_000


def settled(known: Extremal, burns: Array, budget: Budget) -> Extremal:
    """Near its minimum, with these burns in place of its own."""
    return settle_roughly(plans.rearranged(known, known.task, burns), budget)


def cost_of(plan: Extremal) -> float:
    return plans.cost_on_arrival(plan, plan.propagate())


def _sizes(plan: Extremal) -> Array:
    """The Δv of each burn."""
    path = plan.propagate()
    ends = np.append(path.switches, -1)[: 2 * len(plans.burns_of(plan))]
    return np.asarray(np.diff(path.points[ends, at.DV])[::2])


def _without(plan: Extremal, dropped: np.ndarray) -> Array:
    return np.delete(plans.burn_times(plan.propagate()), dropped, axis=0)


def _one_fewer(plan: Extremal, tries: int, budget: Budget) -> Extremal | None:
    """The cheapest of the plans that lack one of the smallest burns."""
    found: list[Extremal] = []
    for tried, burn in enumerate(np.argsort(_sizes(plan))[:_MOST_TRIED]):
        if found and (tried >= tries or cost_of(found[-1]) < cost_of(plan) * (1 + _WORTH_A_CHANGE)):
            break
        with suppress(StalledError):
            found.append(settled(plan, _without(plan, np.array([burn])), budget))
    return min(found, key=cost_of, default=None)


def with_few_enough(plan: Extremal, budget: Budget, shortest: float = 0.0) -> Extremal:
    """Drop the smallest burns while there are too many, or while some are under `shortest`."""
    most, share = plans.limits_of(plan.task).most, 0.5
    while True:
        lengths = np.diff(plans.burn_times(plan.propagate()))[:, 0]
        too_many, too_short = int(max(0, len(lengths) - most)), int(np.sum(lengths < shortest))
        if not (excess := max(too_many, too_short)):
            return plan
        if (count := int(share * excess)) > 1:
            try:
                plan = settled(plan, _without(plan, np.argsort(_sizes(plan))[:count]), budget)
            except StalledError:
                share /= 2
            continue
        fewer = _one_fewer(plan, _MOST_COMPARED if 0 < too_many <= _FEW else 1, budget)
        if fewer is None and too_many:
            raise TooFewBurnsError(len(lengths))
        if fewer is None or not (too_many or cost_of(fewer) < cost_of(plan) * _DEAR):
            return plan  # a burn that is hard to do without is lengthened instead
        plan = fewer


def _changes(plan: Extremal) -> Iterator[Array]:
    """Other sets of burns that S speaks for."""
    path = plan.propagate(steps_per_arc=2, longest_step=_STEP)
    limits, burns = plans.limits_of(plan.task), plans.burn_times(path)
    times, switching = path.points[:, at.TIME], path.nodes[:, at.SWITCHING]
    # What firing gains, up to each node.
    gains = path.nodes[:, at.ABILITY] * path.sunlight * switching
    gained = np.append(0.0, np.cumsum((gains[1:] + gains[:-1]) / 2 * np.diff(path.angles)))
    least = _WORTH_A_CHANGE * cost_of(plan)
    if plan.task.minimum_time and len(burns) > 1:
        counts = dict.fromkeys(max(1, int(share * len(burns))) for share in _LAST_SHARES)
        yield from (burns[:-count] for count in counts)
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
    most_work = budget.work + _WORK * (3 if plan.task.minimum_time else 1)
    for _ in range(_MOST_ROUNDS):
        before = cost_of(plan)
        for burns in _changes(plan):
            with suppress(StalledError):
                if cost_of(other := settled(plan, burns, budget)) < before * (1 - 1e-6):
                    plan = other
                    break
        if cost_of(plan) > before * (1 - _WORTH_A_CHANGE) or budget.work > most_work:
            break
    return plan
