"""Moving the target's free coordinates to where the transfer costs least."""

from dataclasses import dataclass, replace

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.solver.budget import Budget
from orbitopt_core.solver.refinement.shooting.newton import newton
from orbitopt_core.solver.refinement.shooting.rotation import predicted, rotates_with_its_node
from orbitopt_core.solver.refinement.shooting.shots import ROUGH_RESIDUAL, UNKNOWNS, Shot, System

_NEAR = 0.15
_ON_THE_WAY = 5e-3
_STIFF = 30.0  # times the cost of a revolution


@dataclass(frozen=True, eq=False)
class ArrivalModel:
    """The cost round a shot, as a function of the target's free coordinates."""

    gradient: Array
    hessian: Array
    response: Array  # of the unknowns


def arrival_model(shot: Shot) -> ArrivalModel:
    """For a shot whose system holds the free coordinates."""
    costate = shot.solved_end[at.ORBIT_COSTATE]
    tangents, curvature = shot.task.target.derivatives(costate)
    response = shot.correction(shot.target_change(tangents))
    hessian = tangents.T @ shot.sensitivity[at.ORBIT_COSTATE] @ response + curvature
    if shot.segments is not None:
        joints = [shot.segments.response(column) for column in response.T]
        response = np.vstack([response, np.transpose(joints)])
    return ArrivalModel(costate @ tangents, np.nan_to_num(hessian + hessian.T) / 2, response)


def move_target(
    shot: Shot, model: ArrivalModel, move: Array, budget: Budget, residual: float = ROUGH_RESIDUAL
) -> Shot | None:
    """The shot at the target with its free coordinates changed by `move`."""
    target = shot.task.target.moved(move)
    if not (target.conic().p_km > 0 and abs(target.conic().e) < 1):
        return None
    system = shot.system_for(replace(shot.task, target=target))
    change = model.response @ move
    if rotates_with_its_node(shot.task):
        return newton(system, predicted(shot, change, target), budget, residual=residual)
    return newton(system, shot.unknowns + shot.step + change, budget, residual=residual)


def relax_target(
    shot: Shot, budget: Budget, rounds: int = 15, residual: float = ROUGH_RESIDUAL
) -> Shot:
    """Move the target's free coordinates downhill, by Newton steps within a trust radius."""
    if shot.system.frees or not shot.task.target.free:
        return shot
    radius, model = 0.4, arrival_model(shot)
    size = shot.task.physics.reach * max(1.0, *np.abs(shot.end[at.ORBIT_COSTATE]))
    negligible = 0.1 * residual**2 * size
    if shot.task.is_open_ended:
        negligible /= 1 + shot.task.revolutions
    for _ in range(rounds):
        bends, directions = np.linalg.eigh(model.hessian)
        slopes = model.gradient @ directions
        moves = np.where(
            bends > 0, -slopes / np.maximum(bends, 1e-100), -np.copysign(radius, slopes)
        )
        move = directions @ np.clip(moves, -radius, radius)
        if not -(model.gradient + model.hessian @ move / 2) @ move > negligible:
            break
        trial = move_target(shot, model, move, budget, residual)
        if (
            trial is not None
            and (model.gradient + (there := arrival_model(trial)).gradient) @ move < 0
        ):
            shot, model, radius = trial, there, min(0.8, 1.5 * radius)
        else:
            radius = np.abs(move).max() / 3
    return shot


def at_best_end(
    system: System, start: Array | Shot, budget: Budget, residual: float
) -> Shot | None:
    """Solve a system, with the free coordinates at a minimum of the cost.

    Newton's method on everything at once is quickest, but is drawn to maxima too. A `start`
    that is a shot must be one of this system, with its free coordinates as unknowns.
    """
    system = replace(system, frees=True)
    first = start if isinstance(start, Shot) else system.shoot(start, budget)
    if first is None:
        return None
    if system.task.physics.oblateness and system.core > UNKNOWNS:
        first = min(first, first.followed(), key=lambda shot: shot.miss)
    near = np.abs(first.step[UNKNOWNS : system.core]).max(initial=0.0) < _NEAR
    if near or _is_convex(first):
        shot = newton(system, first, budget, residual=residual, most_propagations=9)
        if system.core == UNKNOWNS or (shot is not None and _is_convex(shot)):
            return shot
    held = first.held()
    # The way downhill needs little precision, unless the cost is very flat.
    for precision in sorted({max(residual, _ON_THE_WAY), residual}, reverse=True):
        shot = newton(held.system, held, budget, residual=precision, most_propagations=9)
        if shot is None:
            return None
        held = relax_target(shot, budget, 30, precision)
        start = held.unknowns + held.step
        if shot := newton(held.system_for(frees=True), start, budget, residual=residual):
            return shot
    return None


def _is_convex(shot: Shot) -> bool:
    """Whether the cost curves up along the target, is flat, or is too stiff to show its sign."""
    bends = np.linalg.eigvalsh(arrival_model(shot.held()).hessian)
    pace = shot.task.physics.reach / (1 + shot.task.revolutions)
    return bool(bends[bends > -_STIFF * pace].min(initial=0.0) > -1e-6 * pace)
