"""The extremal at a costate that the user gives, whether it is a minimum or not."""

import math
from dataclasses import replace

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.dynamics.propagation import TURN, Arcs, Schedule, propagate
from orbitopt_core.problem.model import Costate
from orbitopt_core.solver.budget import Budget
from orbitopt_core.solver.failures import StalledError
from orbitopt_core.solver.refinement.shooting.continuation import settle
from orbitopt_core.solver.refinement.shooting.free_ends import arrival_model, move_target
from orbitopt_core.solver.refinement.shooting.newton import newton, polish
from orbitopt_core.solver.refinement.shooting.shots import (
    ROUGH_TOLERANCE,
    Shot,
    System,
    unknowns_of,
)
from orbitopt_core.solver.scaled.algebra import least_squares
from orbitopt_core.solver.scaled.costates import departure_point
from orbitopt_core.solver.scaled.extremal import Extremal
from orbitopt_core.solver.scaled.target import TURNABLE, Target
from orbitopt_core.solver.scaled.task import Task

_GUESS_TOLERANCE = 1e-10


def _closest_target(target: Target, end: Array) -> Target:
    """The target with its free coordinates nearest to where a propagation ends."""

    def fitted(candidate: Target) -> Target:
        for _ in range(12):
            tangents = candidate.derivatives(np.zeros(6))[0]
            move = least_squares(tangents, end[at.ORBIT] - candidate.point(), 1e-8)
            candidate = candidate.moved(np.clip(move, -0.5, 0.5))
        return candidate

    if not target.free:
        return target
    turnable = np.isin(target.free, TURNABLE)
    starts = [
        target.moved(turnable * TURN * third / 3) for third in range(3 if turnable.any() else 1)
    ]
    return min(
        map(fitted, starts), key=lambda fit: float(np.linalg.norm(fit.point() - end[at.ORBIT]))
    )


def _arrival(task: Task, point: Array, longest_sweep: float) -> tuple[Task, float, Array]:
    """Propagate the guess: the task at its arrival, the angle there, and the phase point."""
    open_ended = task.is_open_ended
    last = longest_sweep if open_ended else task.target.point()[at.L]
    arcs: Arcs = Schedule(np.array([0.0, last]), True) if task.minimum_time else (0.0, last)
    latest = task.duration if open_ended and task.duration else math.inf
    path = propagate(
        point,
        task.physics,
        arcs,
        ROUGH_TOLERANCE,
        steps_per_arc=1,
        longest_step=0.05,
        latest_time=latest,
    )
    node = -1
    if open_ended and task.duration is None:
        node = int(np.argmin(np.abs(path.points[:, : at.L] - task.target.point()[: at.L]).sum(1)))
    elif not path.arrived:
        raise StalledError("The propagation of the guess broke down.")
    end, target = path.points[node], task.target
    if open_ended:
        target = target.with_sweep(end[at.L], free=True)
    target = _closest_target(target, end)
    return replace(task, target=target), path.angles[node] + target.point()[at.L] - end[at.L], end


def make_stationary(shot: Shot, budget: Budget) -> Shot:
    """Newton's method on the transversality conditions, which is drawn to maxima too."""
    if not shot.task.target.free:
        return shot
    radius = 0.2
    for _ in range(40):
        model = arrival_model(shot)
        move = -least_squares(model.hessian, model.gradient, 1e-10)
        size = float(np.abs(move).max()) + 1e-300
        moved = move_target(shot, model, move * min(1.0, radius / size), budget, residual=1e-9)
        if moved is None:
            radius = min(radius, size) / 3
        elif size < 1e-7:
            return moved
        else:
            shot, radius = moved, min(0.2, 2 * radius)
    raise StalledError("No stationary point of arrival was found.")


def converge_from(task: Task, guess: Costate, longest_sweep: float, budget: Budget) -> Extremal:
    """The extremal that Newton's method finds from this costate."""
    point = departure_point(task, guess, 1.0, True if task.minimum_time else None)
    task, angle, end = _arrival(task, point, longest_sweep)
    if not end[at.P_DV] < 0:
        raise StalledError("The guess gives the costate of Δv the wrong sign.")
    point[at.STATES :] /= -end[at.P_DV]
    unknowns = unknowns_of(Extremal(task, point, Schedule(np.array([0.0, angle]), True), 0.0))
    system = System(task, _GUESS_TOLERANCE, always_burning=task.minimum_time)
    shot = newton(
        system,
        settle(system, unknowns, budget).unknowns,
        budget,
        residual=1e-8,
        most_propagations=12,
    )
    exact = None if shot is None else polish(make_stationary(shot, budget), budget)
    if exact is None:
        raise StalledError("Newton's method did not converge from the guess.")
    return exact.extremal()
