"""Following a solution while its system changes."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.solver.budget import Budget, StalledError
from orbitopt_core.solver.shooting.newton import newton
from orbitopt_core.solver.shooting.shots import (
    ELEMENT_COSTATES,
    LAST_ANGLE,
    ROUGH_RESIDUAL,
    Shot,
    System,
)

_MOST_STOPS = 80


def stops(
    system_at: Callable[[float], System],
    unknowns: Array,
    budget: Budget,
    *,
    step: float = 1.0,
    shortest: float = 1e-3,
    longest: float = 1.0,
    scale_at: Callable[[float], float] = lambda _: 1.0,
) -> Iterator[tuple[float, Shot]]:
    """Solutions along a path from 0, which `unknowns` solve, towards 1; ends early if it stalls.

    `scale_at` says how the elements' costates are expected to grow along the path.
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
        before = budget.flights
        shot = newton(system, (known + (ahead - place) * slope) * scale + shift, budget)
        if shot is None:
            step = (ahead - place) / 2.5
            if step < shortest:
                return
            continue
        found = (shot.unknowns + shot.step - shift) / scale
        if budget.flights - before <= 4:
            step = min(longest, step * (2.0 if budget.flights - before <= 3 else 1.3))
        place, known, slope = ahead, found, (found - known) / (ahead - place)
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
    raise StalledError


def settle(system: System, unknowns: Array, budget: Budget) -> Shot:
    """Solve from a guess, by shrinking what the guess leaves of the equations to nothing."""
    if (shot := newton(system, unknowns, budget)) is not None:
        return shot
    if (first := system.shoot(unknowns, budget)) is None:
        raise StalledError

    def system_at(place: float) -> System:
        return replace(system, relief=system.relief + (1 - place) * first.residual)

    return follow(system_at, first.unknowns, budget, step=0.3)


def between(first: float, last: float, place: float) -> float:
    """Geometric interpolation."""
    return float(first * (last / first) ** place)


@dataclass(frozen=True, eq=False)
class ArrivalModel:
    """The cost round a shot, as a function of the target's free coordinates."""

    gradient: Array
    hessian: Array
    response: Array  # of the unknowns


def arrival_model(shot: Shot) -> ArrivalModel:
    costate = shot.end[at.ORBIT_COSTATE]
    tangents, curvature = shot.task.target.derivatives(costate)
    response = shot.correction(shot.target_change(tangents))
    hessian = tangents.T @ shot.sensitivity[at.ORBIT_COSTATE] @ response + curvature
    return ArrivalModel(costate @ tangents, np.nan_to_num(hessian + hessian.T) / 2, response)


def move_target(
    shot: Shot, model: ArrivalModel, move: Array, budget: Budget, residual: float = ROUGH_RESIDUAL
) -> Shot | None:
    """The shot at the target with its free coordinates changed by `move`."""
    target = shot.task.target.moved(move)
    system = replace(shot.system, task=replace(shot.task, target=target), aim=None)
    if not target.conic().p_km > 0:
        return None
    return newton(system, shot.unknowns + model.response @ move, budget, residual=residual)


def relax_target(shot: Shot, budget: Budget, rounds: int = 15) -> Shot:
    """Move the target's free coordinates downhill, by Newton steps within a trust radius."""
    if shot.system.frees or not shot.task.target.free:
        return shot
    radius, model = 0.4, arrival_model(shot)
    negligible = 1e-5 * shot.task.physics.reach * max(1.0, *np.abs(shot.end[at.ORBIT_COSTATE]))
    for _ in range(rounds):
        bends, directions = np.linalg.eigh(model.hessian)
        slopes = model.gradient @ directions
        moves = np.where(
            bends > 0, -slopes / np.maximum(bends, 1e-100), -np.copysign(radius, slopes)
        )
        move = directions @ np.clip(moves, -radius, radius)
        if not -(model.gradient + model.hessian @ move / 2) @ move > negligible:
            break
        trial = move_target(shot, model, move, budget)
        if (
            trial is not None
            and (model.gradient + (there := arrival_model(trial)).gradient) @ move < 0
        ):
            shot, model, radius = trial, there, min(0.8, 1.5 * radius)
        else:
            radius = np.abs(move).max() / 3
    return shot
