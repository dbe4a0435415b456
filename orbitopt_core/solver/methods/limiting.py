"""Exact transfers that keep to a floor and a ceiling."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.physics import Physics
from orbitopt_core.solver.budget import Budget, StalledError
from orbitopt_core.solver.clearance import GRAZING, BreachError, excess, flown_range
from orbitopt_core.solver.methods.finishing import exact_from
from orbitopt_core.solver.shooting.rewalling import in_legs, magnification, rewall
from orbitopt_core.solver.shooting.shots import System, unknowns_of
from orbitopt_core.solver.switches.descent import descend
from orbitopt_core.solver.task import Extremal, Task
from orbitopt_core.solver.walls import Extent, tighten, walls_between, with_soft_walls

_TOLERANCE = 1e-9


def _system(extremal: Extremal) -> System:
    return System(extremal.task, _TOLERANCE, always_burning=extremal.task.minimum_time)


def _by_shooting(extremal: Extremal, physics: Physics, budget: Budget) -> Extremal:
    shot = _system(extremal).shoot(unknowns_of(extremal), budget)
    if shot is not None and extremal.task.most_burns is None:
        moved = rewall(in_legs(shot, budget), physics, budget)
        if (found := exact_from(moved.system_for(), moved.unknowns, budget)) is not None:
            return found
    raise StalledError


def _by_descent(extremal: Extremal, physics: Physics, budget: Budget) -> Extremal:
    first = extremal.task.physics
    for place in (0.5, 1.0):
        task = replace(extremal.task, physics=walls_between(first, physics, place))
        extremal = descend(replace(extremal, task=task), budget)
    return extremal


def _held(extremal: Extremal, budget: Budget) -> Extremal:
    def measure(one: Extremal) -> Extent:
        shot = _system(one).shoot(unknowns_of(one), budget) if steepens else None
        return Extent(one.task, *flown_range(one), magnification(shot) if shot else 1.0)

    def moved(one: Extremal, physics: Physics) -> Extremal:
        with suppress(StalledError):
            return _by_shooting(one, physics, budget)
        return _by_descent(one, physics, budget)

    budget.enter("Holding the path to its limits", 0.65)
    steepens = extremal.task.revolutions < 25
    return tighten(extremal, measure, moved, steepens=steepens)


def behind_walls(
    task: Task,
    breached: tuple[bool, bool],
    angle: float,
    solve: Callable[[Task], Extremal],
    budget: Budget,
) -> Extremal:
    """Solve with a wall at the floor or the ceiling, and at both if the other is then passed."""
    extremal = _held(solve(with_soft_walls(task, *breached, angle)), budget)
    if max(excess(task, *(radii := flown_range(extremal)))) <= GRAZING:
        return extremal
    if all(breached):
        raise BreachError(*radii, extremal.delta_v, extremal.fly().points[-1, at.TIME])
    return behind_walls(task, (True, True), angle, solve, budget)
