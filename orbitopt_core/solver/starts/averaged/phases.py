"""Where on its last revolution a long transfer should end.

The short-period terms give the cost a local minimum once or twice a revolution. For each place of
arrival, the average is solved with that place's short-period terms and any number of revolutions.
A real transfer must also end at that place, and pays for the difference by the cost's curvature.
"""

import math
from dataclasses import dataclass

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.solver.budget import Budget
from orbitopt_core.solver.failures import StalledError
from orbitopt_core.solver.refinement.shooting.free_ends import at_best_end
from orbitopt_core.solver.refinement.shooting.shots import (
    ELEMENT_COSTATES,
    LAST_ANGLE,
    UNKNOWNS,
    Shot,
)

_PHASES = 16
_GRID = math.tau / 200
_RESIDUAL, _SHARE_OF_THE_GAP = 4e-3, 0.1
_COST, _ORIGIN, _LONGITUDE, _SOFTNESS = range(4)


@dataclass(frozen=True, eq=False)
class Arrival:
    """A local minimum of the cost over the final longitude, as the average predicts it."""

    cost: float
    longitude: float
    unknowns: Array


def _row(shot: Shot) -> Array:
    """Cost, phase's origin, final longitude, softness; the unknowns, and their change with p_L."""
    pull = np.zeros(len(shot.residual))
    pull[at.L] = -1.0
    response = shot.correction(pull)
    end = shot.solved_end
    softness = shot.sensitivity[at.L] @ response[:UNKNOWNS]
    solved = shot.unknowns + shot.step
    summary = shot.cost, shot.system.origin_of_phase(end), end[at.L], softness
    return np.concatenate([summary, solved[: len(pull)], response])


def _cost_of_waiting(row: Array) -> float:
    """The p_L at which nothing would be left of the other costates."""
    costate, response = (half[ELEMENT_COSTATES] for half in np.split(row[_SOFTNESS + 1 :], 2))
    return float(costate @ costate / abs(costate @ response))


def likeliest_phase(shot: Shot) -> float:
    """The cheapest place of arrival, to first order in the short-period terms."""
    phases = (np.arange(_PHASES) * math.tau / _PHASES).tolist()
    return float(min(phases, key=lambda phase: shot.at_phase(phase).cost))


def _round_the_orbit(shot: Shot, budget: Budget) -> tuple[Array, Array]:
    """Phases over one turn from the shot's own, and their rows; those that fail are left out."""
    first = shot.system.phase or 0.0
    phases, rows = [first], [_row(shot)]
    for phase in first + np.arange(1, _PHASES) * math.tau / _PHASES:
        moved = shot.at_phase(float(phase))
        # The error of a cost is of second order in the miss, so a dear phase may miss by more.
        dearer = moved.cost / min(row[_COST] for row in rows) - 1
        residual = max(_RESIDUAL, math.sqrt(max(0.0, _SHARE_OF_THE_GAP * dearer)))
        if moved.miss > residual:
            found = at_best_end(moved.system, moved.unknowns + moved.step, budget, residual)
            if found is None:
                continue
            shot = moved = found
        phases.append(phase)
        rows.append(_row(moved))
    return np.array([*phases, first + math.tau]), np.array([*rows, rows[0]])


def arrivals(shot: Shot, budget: Budget) -> list[Arrival]:
    """The local minima near an open-ended averaged shot that has a phase, the deepest first."""
    from scipy.interpolate import CubicSpline  # slow to load, and most solves never need it

    phases, rows = _round_the_orbit(shot, budget)
    if len(phases) < 4 or not np.isfinite(rows).all():
        raise StalledError("The average could not be solved round the final orbit.")
    # From here on, longitudes count from the phase's origin.
    rows[:, _ORIGIN] = rows[0, _ORIGIN] + np.angle(np.exp(1j * (rows - rows[0])[:, _ORIGIN]))
    rows[:, _LONGITUDE] -= rows[:, _ORIGIN]
    spline = CubicSpline(phases, rows, bc_type="periodic")
    summary = CubicSpline(phases, rows[:, : _SOFTNESS + 1], bc_type="periodic")
    natural = rows[:, _LONGITUDE]
    grid = np.arange(max(_GRID, natural.min() - 2 * math.tau), natural.max() + 2 * math.tau, _GRID)
    # Where the cost is stiff, only the longitudes that the transfer reaches by itself count.
    late = grid - summary(grid)[:, _LONGITUDE]
    crossed = np.flatnonzero(late[:-1] * late[1:] < 0)
    grid = np.union1d(grid, grid[crossed] - _GRID * late[crossed] / np.diff(late)[crossed])
    values = summary(grid)
    softness = np.interp(grid, phases[:-1], np.abs(rows[:-1, _SOFTNESS]), period=math.tau)
    late = grid - values[:, _LONGITUDE]
    pulls, costs = late / softness, values[:, _COST] + late**2 / (2 * softness)
    if shot.task.minimum_time:
        # Arriving late costs no more than waiting, and too early is impossible.
        waiting = _cost_of_waiting(rows[0])
        strain = np.maximum(pulls / waiting, -1 + 1e-9)
        pulls = waiting * strain / (1 + strain)
        costs = values[:, _COST] + softness * waiting**2 * (strain - np.log1p(strain))
        costs[strain < -0.999] = np.inf
    minima = np.flatnonzero((costs[1:-1] < costs[:-2]) & (costs[1:-1] <= costs[2:])) + 1
    found = []
    for minimum in minima[np.argsort(costs[minima])]:
        unknowns, response = np.split(spline(grid[minimum])[_SOFTNESS + 1 :], 2)
        last_angle = unknowns[LAST_ANGLE] + late[minimum]
        unknowns += response * pulls[minimum]
        unknowns[LAST_ANGLE] = last_angle
        longitude = float(grid[minimum] + values[minimum, _ORIGIN])
        found.append(Arrival(float(costs[minimum]), longitude, unknowns))
    return found
