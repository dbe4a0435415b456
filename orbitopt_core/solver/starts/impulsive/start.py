"""A strong engine: start from the best impulses, and descend to the real burns."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.propagation import TURN
from orbitopt_core.solver.attempts import Candidate, Comparison
from orbitopt_core.solver.budget import Budget
from orbitopt_core.solver.failures import BreachError, StalledError
from orbitopt_core.solver.refinement.holding import held
from orbitopt_core.solver.refinement.switches.descent import descend
from orbitopt_core.solver.scaled import structure
from orbitopt_core.solver.scaled.clearance import radius_range, require_clearance
from orbitopt_core.solver.scaled.extremal import Extremal
from orbitopt_core.solver.scaled.task import Task
from orbitopt_core.solver.starts.impulsive.lengthening import minimum_near
from orbitopt_core.solver.starts.impulsive.plans import (
    burn_angles,
    plan_of,
    shares_of,
    shares_without_trims,
    waits_for_light,
    with_losses,
)
from orbitopt_core.solver.starts.impulsive.search import Impulses, best_impulses

CHAIN = "chain of impulses"
_LONGEST_BURN, _LONGEST_OF_FEW = 1.5, 3.0  # radians; the second where the burns are limited
_WORK_A_PLAN = 15_000  # for each burn
_PROPAGATIONS_AT_A_CEILING = 1500
_LAST_COAST = 0.05
_TRIM = 0.02  # of the Δv
_SQUEEZE = 0.1  # of a revolution
_WORTH_REFINING = 1.01  # times the Δv of the best impulses


def chains_for(task: Task, most: int, budget: Budget, longest: float = math.inf) -> list[Impulses]:
    """The best chains of at most so many impulses that span no longer a time."""
    if task.duration is not None or task.minimum_time or task.physics.launcher is not None:
        return []
    budget.enter("Finding the best impulses", 0.05)
    found = best_impulses(replace(task, target=task.target.with_sweep(0.0)), most)
    found = [one for one in found if one.span < longest]
    if found and found[0].ceiling_pull > 0 and not task.physics.ceiling.height:
        raise BreachError(found[0].lowest, math.inf, math.nan, math.nan)
    budget.enter("Lengthening them to burns", 0.3)
    return [one for one in found if one.delta_v < _WORTH_REFINING * found[0].delta_v]


def _brief_enough(task: Task, impulses: Impulses, shares: np.ndarray, longest: float) -> bool:
    return bool((burn_angles(task, impulses) <= longest * np.maximum(shares, 1)).all())


def from_impulses(task: Task, burns: int, budget: Budget) -> Iterator[Candidate]:
    """Transfers of at most so many burns that end soon after the last."""
    task, circle = replace(task, most_burns=burns), structure.is_axisymmetric(task)

    def refined(impulses: Impulses, shares: np.ndarray, wait: float) -> Extremal:
        plan_for = partial(
            plan_of, impulses=impulses, shares=shares, wait=wait, last_coast=_LAST_COAST
        )
        return require_clearance(minimum_near(plan_for, task, budget))

    for impulses in chains_for(task, burns, budget)[: 1 if circle else 3]:
        spare = burns - shares_of(task, impulses, 0).sum()
        splits = [shares_of(task, impulses, more) for more in sorted({0, max(0, spare)})]
        # A trim may be worth less than one more part of a large impulse.
        if (impulses.sizes < _TRIM * impulses.delta_v).any():
            splits.append(shares_without_trims(task, impulses, burns, _TRIM))
        # A burn that is due at once either comes late or waits for the next revolution.
        early = impulses.chain[0, 0] < burn_angles(task, impulses)[0] / 2
        waits = [0.0, TURN] if early and not circle else [0.0]
        for shares, wait in product(splits, [*waits, *waits_for_light(task)]):
            if _brief_enough(task, impulses, shares, _LONGEST_OF_FEW):
                refine, work = partial(refined, impulses, shares, wait), _WORK_A_PLAN * shares.sum()
                bound = 0.0 if wait in waits else None
                yield Candidate(
                    CHAIN, refine, None, with_losses(task, impulses, shares), bound, work
                )


def _splits(task: Task, impulses: Impulses, whole_turn: bool) -> Iterator[np.ndarray]:
    """Over the revolutions that are to spare; first over one more, if that all but fits."""
    swept = impulses.chain[:, 0].sum() + burn_angles(task, impulses)[-1] / task.revolutions
    room = (task.target.point()[at.L] - swept) / TURN
    for spare in sorted({math.floor(room), math.floor(room + _SQUEEZE)}, reverse=True):
        shares = shares_of(task, impulses, spare, whole_turn=whole_turn)
        if spare >= 0 and _brief_enough(task, impulses, shares, _LONGEST_BURN):
            yield shares


def _fitted(impulses: Impulses, shares: np.ndarray, task: Task) -> Extremal:
    """A plan that ends at the task's longitude."""
    coast = task.target.sweep - plan_of(task, impulses, shares, 0.0, 0.0).task.target.sweep
    plan = plan_of(task, impulses, shares, 0.0, max(coast, 0.0))
    return replace(plan, task=plan.task.with_revolutions(task.revolutions))


def _within_limits(plan: Extremal, budget: Budget) -> Extremal:
    """The minimum near a plan at a ceiling, which has no floor that could lift it."""

    def above_the_floor(extremal: Extremal) -> Extremal:
        if radius_range(extremal.path)[0] < extremal.task.limits.floor:
            raise StalledError("The plan goes below the floor.")
        return extremal

    with budget.at_most(_WORK_A_PLAN + _PROPAGATIONS_AT_A_CEILING * plan.task.revolutions):
        return above_the_floor(held(above_the_floor(descend(plan, budget)), budget))


def by_impulses(task: Task, budget: Budget) -> Extremal:
    """For a set longitude: the best impulses that fit before it, split over its revolutions."""

    def refined(impulses: Impulses, shares: np.ndarray) -> Extremal:
        if not (impulses.ceiling_pull > 0 and task.physics.ceiling.height):
            return minimum_near(partial(_fitted, impulses, shares), task, budget)
        plan = _fitted(impulses, shares, task)
        with suppress(StalledError):
            return _within_limits(plan, budget)
        # Along a ceiling the best throttle can be partial, and burns split without end.
        capped = replace(plan.task, most_burns=int(shares.sum()) + 1)
        return _within_limits(replace(plan, task=capped), budget)

    # Between the parts of a large plane change the perigee can lie underground.
    turns = task.physics.penalised and task.is_large_plane_change
    return Comparison(task, budget).best_of(
        Candidate(CHAIN, partial(refined, impulses, shares), task.revolutions)
        for impulses in chains_for(task, 3 if task.revolutions > 1.5 else 2, budget)[:4]
        for whole in ((False, True) if turns and len(impulses.sizes) == 3 else (False,))
        for shares in _splits(task, impulses, whole)
    )
