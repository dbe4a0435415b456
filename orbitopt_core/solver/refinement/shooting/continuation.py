"""Following a solution while its system changes."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.solver.budget import Budget
from orbitopt_core.solver.failures import StalledError
from orbitopt_core.solver.refinement.shooting.newton import newton
from orbitopt_core.solver.refinement.shooting.shots import (
    ELEMENT_COSTATES,
    LAST_ANGLE,
    ROUGH_RESIDUAL,
    Shot,
    System,
)

_MOST_STOPS = 80


def _slipped(shot: Shot, guess: Array) -> bool:
    """Whether the node may have reached its target by a whole turn more of drift, or less."""
    system, task = shot.system, shot.task
    if not system.open_ended or task.duration is None:
        return False
    # The node's rate goes as the mean motion to the power 7/3.
    faster = math.log(shot.unknowns[LAST_ANGLE] / guess[LAST_ANGLE])
    return 7 / 3 * abs(faster) * system.node_drift > math.pi


def stops(
    system_at: Callable[[float], System],
    unknowns: Array,
    budget: Budget,
    *,
    step: float = 1.0,
    shortest: float = 1e-3,
    longest: float = 1.0,
    scale_at: Callable[[float], float] = lambda _: 1.0,
    linear_in: Callable[[float], float] = lambda place: place,
    residual: float = ROUGH_RESIDUAL,
) -> Iterator[tuple[float, Shot]]:
    """Solutions along a path from 0, which `unknowns` solve, towards 1; ends early if it stalls.

    `scale_at` says how the elements' costates are expected to grow along the path, and
    `linear_in` in which measure of it the unknowns are extrapolated.
    """

    def baseline(place: float, system: System) -> tuple[Array, Array]:
        scale, shift = np.ones(len(unknowns)), np.zeros(len(unknowns))
        scale[ELEMENT_COSTATES] = scale_at(place)
        shift[LAST_ANGLE] = system.goal[at.L]
        return scale, shift

    unknowns = system_at(0.0).fitted(unknowns)
    scale, shift = baseline(0.0, system_at(0.0))
    place, known, slope = 0.0, (unknowns - shift) / scale, np.zeros(len(unknowns))
    for _ in range(_MOST_STOPS):
        ahead = 1.0 if place + 1.2 * step > 1 else place + step
        system = system_at(ahead)
        scale, shift = baseline(ahead, system)
        before = budget.propagations
        stride = linear_in(ahead) - linear_in(place)
        guess = (known + stride * slope) * scale + shift
        shot = newton(system, guess, budget, residual=residual)
        if shot is None or _slipped(shot, guess):
            step = (ahead - place) / (2.5 if place else 4)
            if step < shortest:
                return
            continue
        found = (shot.unknowns + shot.step - shift) / scale
        if budget.propagations - before <= 4:
            step = min(longest, step * (2.0 if budget.propagations - before <= 3 else 1.3))
        place, known, slope = ahead, found, (found - known) / stride
        yield place, shot
        if place == 1:
            return


def follow(
    system_at: Callable[[float], System],
    unknowns: Array,
    budget: Budget,
    *,
    step: float = 1.0,
    scale_at: Callable[[float], float] = lambda _: 1.0,
) -> Shot:
    """The solution at the end of the path."""
    for place, shot in stops(system_at, unknowns, budget, step=step, scale_at=scale_at):
        if place == 1:
            return shot
    raise StalledError("The continuation met a turning point, or its steps became too short.")


def settle(system: System, unknowns: Array, budget: Budget) -> Shot:
    """Solve from a guess, by shrinking what the guess leaves of the equations to nothing."""
    if (shot := newton(system, unknowns, budget)) is not None:
        return shot
    if (first := system.shoot(unknowns, budget)) is None:
        raise StalledError("The propagation of the first guess broke down.")

    def system_at(place: float) -> System:
        gaps = 0.0 if first.segments is None else (1 - place) * first.segments.gaps
        return replace(system, relief=(1 - place) * first.residual, gaps=gaps)

    return follow(system_at, first.unknowns, budget, step=0.3)


def between(first: float, last: float, place: float) -> float:
    """Geometric interpolation."""
    return float(first * (last / first) ** place)
