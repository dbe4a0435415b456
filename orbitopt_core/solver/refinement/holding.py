"""Exact transfers that keep to a floor and a ceiling."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

from orbitopt_core.dynamics.physics import Physics
from orbitopt_core.solver.attempts import Candidate, Comparison, any_failure
from orbitopt_core.solver.budget import Budget
from orbitopt_core.solver.failures import StalledError
from orbitopt_core.solver.refinement.finishing import exact_from
from orbitopt_core.solver.refinement.penalties.continuation import (
    continue_penalties,
    in_segments,
    magnification,
)
from orbitopt_core.solver.refinement.penalties.strength import (
    Extent,
    has_soft_penalties,
    penalties_between,
    steepest,
    tighten,
    weak_penalties,
    with_soft_penalties,
)
from orbitopt_core.solver.refinement.shooting.shots import System, unknowns_of
from orbitopt_core.solver.refinement.switches.descent import descend
from orbitopt_core.solver.refinement.timetables import plans
from orbitopt_core.solver.refinement.timetables.descent import finish, settle_roughly
from orbitopt_core.solver.scaled.clearance import GRAZING, excess, radius_range
from orbitopt_core.solver.scaled.extremal import Extremal
from orbitopt_core.solver.scaled.task import Task

_TOLERANCE = 1e-9
_SHORT = 20  # revolutions; a longer transfer gets its penalties while it is an average
_WORK_FOR_PUSHING = 60_000


def _system(extremal: Extremal) -> System:
    return System(extremal.task, _TOLERANCE, always_burning=extremal.task.minimum_time)


def _by_shooting(extremal: Extremal, physics: Physics, budget: Budget) -> Extremal:
    shot = _system(extremal).shoot(unknowns_of(extremal), budget)
    if shot is not None and extremal.task.most_burns is None:
        moved = continue_penalties(in_segments(shot, budget), physics, budget)
        if (found := exact_from(moved.system_for(), moved.unknowns, budget)) is not None:
            return found
    raise StalledError("Shooting did not follow the change of the penalty.")


def _by_descent(extremal: Extremal, physics: Physics, budget: Budget) -> Extremal:
    first = extremal.task.physics
    for place in (0.5, 1.0):
        task = replace(extremal.task, physics=penalties_between(first, physics, place))
        extremal = descend(replace(extremal, task=task), budget)
    return extremal


def _by_timetable(extremal: Extremal, physics: Physics, budget: Budget) -> Extremal:
    task, burns = replace(extremal.task, physics=physics), plans.burn_times(extremal.propagate())
    return finish(settle_roughly(plans.rearranged(extremal, task, burns), budget), budget)


def _moved(extremal: Extremal, physics: Physics, budget: Budget) -> Extremal:
    if extremal.task.burn_limits is not None:
        return _by_timetable(extremal, physics, budget)
    with suppress(StalledError):
        return _by_shooting(extremal, physics, budget)
    return _by_descent(extremal, physics, budget)


def held(extremal: Extremal, budget: Budget) -> Extremal:
    """The extremal with its penalties moved until it keeps to its limits."""

    def measure(one: Extremal) -> Extent:
        shot = (
            _system(one).shoot(unknowns_of(one), budget)
            if steepens and not one.task.burn_limits
            else None
        )
        return Extent(one.task, *radius_range(one.path), magnification(shot) if shot else 1.0)

    budget.enter("Holding the path to its limits", 0.65)
    steepens = extremal.task.revolutions < _SHORT or has_soft_penalties(extremal.task)
    steepness = steepest(extremal.task) if steepens else 0.0
    return tighten(extremal, measure, partial(_moved, budget=budget), steepness=steepness)


def _pushed_back(
    loose: Extremal, penalised: Task, budget: Budget, *, by_radius: bool = False
) -> Extremal:
    """The extremal that breaks a limit, held to it by penalties that begin faintly."""
    loose = replace(loose, task=replace(loose.task, limits=penalised.limits))
    physics = weak_penalties(Extent(loose.task, *radius_range(loose.path), 1.0), penalised.physics)
    if by_radius:
        physics = replace(physics, ceiling=physics.ceiling._replace(local=1.0))
    return held(_moved(loose, physics, budget), budget)


def kept_clear(extremal: Extremal, budget: Budget) -> Extremal:
    """The extremal, or if it passes an altitude limit, the one that penalties push back from it."""
    task = extremal.task
    below, above = excess(task, *radius_range(extremal.path))
    if max(below - task.limits.tolerance, above) <= GRAZING:
        return extremal
    penalised = with_soft_penalties(task, below > 0, above > 0, task.target.sweep)
    return _pushed_back(extremal, penalised, budget)


def with_penalties(
    penalised: Task, loose: Extremal | None, solve: Callable[[Task], Extremal], budget: Budget
) -> Extremal:
    """The task's extremal, with its penalties moved into place; `loose` is the one without them."""

    def candidates() -> Iterator[Candidate]:
        if loose is not None and (loose.task.revolutions < _SHORT or loose.task.physics.penalised):
            push = partial(_pushed_back, loose, penalised, budget)
            yield Candidate("continuation in the penalty", push, work=_WORK_FOR_PUSHING)
            is_new = penalised.physics.ceiling.height and not loose.task.physics.ceiling.height
            if is_new and loose.task.revolutions < _SHORT:
                # A strong engine can turn back before an osculating apogee above the ceiling.
                name, push = (
                    "continuation in a penalty on the radius",
                    partial(push, by_radius=True),
                )
                yield Candidate(name, push, bound=0.0, work=_WORK_FOR_PUSHING)
        afresh = Candidate("solve with the penalty", lambda: held(solve(penalised), budget))
        # The limits can call for another number of revolutions.
        rival = penalised.is_large_plane_change and penalised.is_open_ended and comparison.found
        yield replace(afresh, bound=0.0, work=_WORK_FOR_PUSHING) if rival else afresh

    comparison = Comparison(penalised, budget, any_failure, lambda one: one.own_cost)
    return comparison.best_of(candidates())
