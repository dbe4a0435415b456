"""A strong engine with a set duration or a rendezvous.

The best impulses for free time are split over as many revolutions as fit, and a coast fills the
rest. The descent then removes what is left of the error in time and in phase.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.propagation import TURN
from orbitopt_core.solver.attempts import Candidate, Comparison, any_failure, stalls
from orbitopt_core.solver.budget import Budget
from orbitopt_core.solver.failures import StalledError
from orbitopt_core.solver.refinement.switches.descent import descend
from orbitopt_core.solver.refinement.timetables.descent import feasible_near
from orbitopt_core.solver.scaled import structure
from orbitopt_core.solver.scaled.clearance import require_clearance
from orbitopt_core.solver.scaled.extremal import Extremal
from orbitopt_core.solver.scaled.task import Task
from orbitopt_core.solver.starts.impulsive.lengthening import from_weaker
from orbitopt_core.solver.starts.impulsive.plans import (
    plan_of,
    shares_of,
    waits_for_light,
    with_losses,
)
from orbitopt_core.solver.starts.impulsive.search import Impulses
from orbitopt_core.solver.starts.impulsive.start import CHAIN, chains_for

_MOST_SPARE, _MOST_REFINED = 8, 5
_SMALL_LOSS = 1.0005  # below this, a further revolution is not worth a candidate
_LATEST = 1.6  # times the duration: a split plan that takes longer cannot be hurried enough
_WORK, _WORK_FOR_THE_THRUST = 10_000, 30_000
_WEAKER = 3.0


class _Option(NamedTuple):
    plan: Extremal
    cost: float  # without the error in time or phase
    error: float  # as a share of the time that the burns span


def _period(elements: at.Array) -> float:
    return float(TURN * (elements[at.P] / (1 - elements[at.EX] ** 2 - elements[at.EY] ** 2)) ** 1.5)


def _options(
    task: Task, untimed: Task, impulses: Impulses, shares: np.ndarray, wait: float = 0.0
) -> list[_Option]:
    """The burns, with a coast until the duration; for a rendezvous, early and late."""
    duration, cost = task.duration or 0.0, with_losses(untimed, impulses, shares)
    plan = plan_of(untimed, impulses, shares, wait, 0.0)
    end = plan.propagate().points[-1]
    span, period = float(end[at.TIME]), _period(plan.task.target.point())
    if span < duration:
        plan = plan_of(untimed, impulses, shares, wait, TURN * ((duration - span) / period + 1))
        path = plan.propagate(latest_time=duration)
        plan, end = replace(plan, schedule=path.schedule()), path.points[-1]
    timed = replace(task, physics=plan.task.physics)
    overrun = max(0.0, 1 - duration / span)
    if task.target_spacecraft is None:
        target = plan.task.target.with_longitude(end[at.L]).freed()
        return [_Option(replace(plan, task=replace(timed, target=target)), cost, overrun)]
    options = []
    for extra in task.extra_revolutions_near(duration, end[at.L], 2):
        meeting = timed.meeting(duration, extra)
        lag = (meeting.target.point()[at.L] - end[at.L]) / TURN * period + end[at.TIME] - duration
        options.append(_Option(replace(plan, task=meeting), cost, overrun + abs(lag) / span))
    return options


def _splits(task: Task, untimed: Task, impulses: Impulses) -> Iterator[_Option]:
    # From a circle to a circle in its plane, waiting turns the transfer for nothing.
    turns = task.target_spacecraft is not None and structure.is_axisymmetric(untimed)
    for spare in range(_MOST_SPARE):
        shares, options = shares_of(untimed, impulses, spare), []
        for wait in np.arange(8) * TURN / 8 if turns else [0.0, *waits_for_light(task)]:
            with suppress(StalledError):
                options += _options(task, untimed, impulses, shares, wait)
        options.sort(key=lambda one: one.error)
        if options and spare:
            taken = options[0].plan.final_time
            if taken > _LATEST * (task.duration or math.inf):
                return
        yield from options[:2]
        if options and spare and options[0].cost < _SMALL_LOSS * impulses.delta_v:
            return


def _best_options(task: Task, budget: Budget) -> list[_Option]:
    untimed = task if task.target_spacecraft is None else task.anywhere_at(task.duration or 0.0)
    untimed = replace(untimed, duration=None)
    chains = chains_for(untimed, 3, budget, _LATEST * (task.duration or math.inf))
    options = [
        option
        for impulses in chains[: 1 if structure.is_axisymmetric(untimed) else 2]
        for option in _splits(task, untimed, impulses)
    ]
    # Hurrying or delaying a transfer costs about as the square of the change.
    options.sort(key=lambda one: one.cost * (1 + 0.3 * one.error**2))
    return options[:_MOST_REFINED]


def _descents(options: list[_Option], refined: Callable[[Extremal], Extremal]) -> list[Candidate]:
    return [
        Candidate(CHAIN, partial(refined, plan), plan.task.revolutions, None, 0.998 * cost, _WORK)
        for plan, cost, _ in options
    ]


def _by_a_weaker_engine(task: Task, budget: Budget) -> Extremal:
    """Its far burn magnifies the costate's error less."""
    thrust = task.physics.thrust
    weaker = task.with_physics(thrust=thrust / _WEAKER)
    with budget.solving("with a weaker engine"):
        descents = _descents(_best_options(weaker, budget), partial(descend, budget=budget))
        extremal = Comparison(weaker, budget).best_of(descents)
    return require_clearance(from_weaker(extremal, thrust, budget))


def by_impulses_in_time(task: Task, budget: Budget) -> Extremal:
    def arriving(plan: Extremal) -> Extremal:
        return require_clearance(feasible_near(plan, budget))

    best, comparison = _best_options(task, budget), Comparison(task, budget, any_failure)
    descents = _descents(best, lambda plan: require_clearance(descend(plan, budget)))
    if comparison.try_all(descents) or not best:
        return comparison.best_of()
    # Far out, a strong engine makes the steering in time too unlike that at set angles.
    timetables = (
        Candidate(
            f"{CHAIN}, in time",
            partial(arriving, plan),
            plan.task.revolutions,
            None,
            math.inf,
            2 * _WORK,
        )
        for plan, _, _ in best
    )
    weaker = partial(_by_a_weaker_engine, task, budget)
    rival = Candidate("continuation in the thrust", weaker, bound=0.0, work=_WORK_FOR_THE_THRUST)
    all_stalled = all(map(stalls, comparison.failures))
    return comparison.best_of([*timetables, *[rival] * all_stalled])
