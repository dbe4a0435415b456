"""Propagation under a prescribed thrust that is constant on cells of swept angle.

K is then linear in the costate. So the Jacobi fields, started as the identity in their costate
rows, are the transition matrix of the adjoint equations, and the rows after them integrate the
derivative of K by the cell's control. The costate itself starts at zero and is driven by the
penalties, so it gives their derivatives in the same way.
"""

import math

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.kernels.addresses import add_on_demand
from orbitopt_core.dynamics.kernels.compiling import entry, inner, plain_int
from orbitopt_core.dynamics.kernels.flow import has_penalties, shared_at
from orbitopt_core.dynamics.kernels.generated import built_in
from orbitopt_core.dynamics.kernels.vectors import aligned_zeros, load, load_point, store
from orbitopt_core.dynamics.layout import CONTROLS, GAINS, LANES, PHASE, STATES, Array

_ADJOINT = PHASE + STATES * LANES
_PENALTY = GAINS + CONTROLS * LANES  # a row for its gains, and then for its cost
SIZE = _PENALTY + LANES
# A Runge-Kutta step spans at most this share of the speed, and of the apoapsis passage.
_SPEED_SHARE, _APOAPSIS_SHARE, _MOST_STEPS = 0.05, 0.4, 40
_SMALLEST = 2e-3  # of p, and of p/r
_WEIGHTS = np.array([1, 2, 2, 1]) / 6
_ADVANCES = np.array([0.5, 0.5, 1.0, 0.0])


@inner
def steered_rates(z: Array, parameters: Array, size: int, rates: Array) -> None:
    shared, fields = shared_at(z, parameters, False), size > STATES
    for row in range(0, SIZE if fields else PHASE, LANES):
        store(rates, row, 0.0)
    store(rates, _PENALTY, 0.0)
    built_in.add_forces(z, parameters, shared, 1.0, fields, rates)
    if parameters[at.ADDRESSES]:
        add_on_demand(z, parameters, shared, 1.0, plain_int(at.STEERED), fields, rates)
    if has_penalties(parameters):
        rates[_PENALTY + CONTROLS] = -built_in.add_penalty(z, parameters, shared, 1.0, False, rates)
    if not (fields or parameters[at.CONTROL + CONTROLS - 1]):
        return
    if parameters[at.SHADOW_DEPTH] and built_in.clearance_at(z, parameters, shared) < 1:
        built_in.add_shaded_steered(z, parameters, shared, 1.0, fields, rates)
    else:
        built_in.add_steered(z, parameters, shared, 1.0, fields, rates)


@inner
def _add(target: Array, source: Array, factor: float, rates: Array, size: int) -> None:
    """The state rows of the Jacobi fields stay zero."""
    for row in (0, STATES, _PENALTY):
        store(target, row, load(source, row) + factor * load(rates, row))
    for row in range(_ADJOINT, min(size, _PENALTY), LANES):
        store(target, row, load(source, row) + factor * load(rates, row))


@inner
def _advance(z: Array, parameters: Array, angle: float, size: int, work: Array) -> bool:
    """Across one cell, by the classical Runge-Kutta method; False if the orbit degenerates."""
    rates, stage, total = work[0], work[1], work[2]
    steered_rates(z, parameters, size, rates)
    w = z[at.P] ** 0.75 / math.sqrt(rates[at.TIME])
    if not (w > _SMALLEST and z[at.P] > _SMALLEST):
        return False
    speeds = rates[at.DV] * math.sqrt(z[at.P]) / w / _SPEED_SHARE
    needed = abs(angle) * max(speeds, 1 / (_APOAPSIS_SHARE * math.sqrt(w)))
    steps = 1 + int(min(needed, _MOST_STEPS))
    for step in range(steps):
        _add(total, z, 0.0, rates, size)
        for number in range(len(_WEIGHTS)):
            if step or number:
                steered_rates(stage if number else z, parameters, size, rates)
            _add(total, total, _WEIGHTS[number] * angle / steps, rates, size)
            _add(stage, z, _ADVANCES[number] * angle / steps, rates, size)
        _add(z, total, 0.0, rates, size)
    return True


@entry
def propagate_cells(
    start: Array,
    parameters: Array,
    controls: Array,
    width: float,
    stop_slot: int,
    stop_value: float,
    linearises: bool,
) -> tuple[float, Array, Array, Array, Array]:
    """Propagate until a state reaches a value, or with `stop_slot` −1 until the angle does.

    Returns the angle (NaN on failure), the phase point at each cell's edge, and each cell's
    derivatives of the penalties with their cost so far. If it `linearises`, then follow each cell's
    gains (cell, control, column) and the adjoint transition matrix at each edge.
    """
    count, size = len(controls), SIZE if linearises else STATES
    work = aligned_zeros(5 * SIZE).reshape((5, SIZE))
    z, before, own = work[3], work[4], parameters.copy()
    states, penalties = np.zeros((count + 1, PHASE)), np.empty((count, LANES))
    gains = np.empty((count * linearises, CONTROLS, LANES))
    adjoints = np.empty(((count + 1) * linearises, STATES, LANES))
    for slot in range(STATES):
        z[slot] = states[0, slot] = start[slot]
        z[_ADJOINT + slot * LANES + slot] = 1.0
    for cell in range(count):
        for control in range(CONTROLS):
            own[at.CONTROL + control] = controls[cell, control]
            store(z, GAINS + control * LANES, 0.0)
            z[_PENALTY + control] = 0.0
        for slot in range(STATES * linearises):
            store(adjoints, (cell * STATES + slot) * LANES, load(z, _ADJOINT + slot * LANES))
        _add(before, z, 0.0, work[0], size)
        angle = width if stop_slot >= 0 else min(width, stop_value - cell * width)
        sound = _advance(z, own, angle, size, work)
        last = z[stop_slot] >= stop_value if stop_slot >= 0 else (cell + 1) * width >= stop_value
        for _ in range(5 * (sound and last and stop_slot >= 0)):
            angle = max(0.0, angle - (z[stop_slot] - stop_value) / work[0, stop_slot])
            _add(z, before, 0.0, work[0], size)
            _advance(z, own, angle, size, work)
        if not sound:
            break
        store(states, (cell + 1) * PHASE, load_point(z, 0))
        store(penalties, cell * LANES, load(z, _PENALTY))
        for row in range(CONTROLS * linearises):
            store(gains, (cell * CONTROLS + row) * LANES, load(z, GAINS + row * LANES))
        if last:
            for slot in range(STATES * linearises):
                row = ((cell + 1) * STATES + slot) * LANES
                store(adjoints, row, load(z, _ADJOINT + slot * LANES))
            angle, cells, edges = cell * width + angle, cell + 1, cell + 2
            return angle, states[:edges], penalties[:cells], gains[:cells], adjoints[:edges]
    return math.nan, states, penalties, gains, adjoints


@entry
def best_controls(
    gains: Array, controls: Array, steps: Array, multipliers: Array, best: Array
) -> tuple[float, Array, Array]:
    """Each cell's control that minimises the Lagrangian plus a proximal term, into `best`.

    `gains` is (cell, control, column): the derivatives of the cost and of each condition, which
    `multipliers` weigh. A cell's solution is a projection onto ‖u‖ ≤ σ ≤ 1. Returns the proximal
    term, the change of each column, and minus the derivative of that change by the multipliers.
    """
    change, curvature = np.zeros(LANES), np.zeros((LANES, LANES))
    aim, along, spare, proximal = np.zeros(CONTROLS), np.zeros(LANES), np.zeros(LANES), 0.0
    sigma = CONTROLS - 1
    for cell in range(len(gains)):
        step, first = steps[cell], cell * CONTROLS * LANES
        for control in range(CONTROLS):
            slope = 0.0
            for column in range(LANES):
                slope += gains[cell, control, column] * multipliers[column]
            aim[control] = controls[cell, control] - step * slope
        norm = math.sqrt(aim[0] ** 2 + aim[1] ** 2 + aim[2] ** 2) + 1e-300
        inside = norm < min(aim[sigma], 1.0)
        throttle = min(1.0, max(0.0, aim[sigma] if inside else (norm + aim[sigma]) / 2))
        shrink = 1.0 if inside else throttle / norm
        for control in range(CONTROLS):
            best[cell, control] = shrink * aim[control] if control < sigma else throttle
            moved = best[cell, control] - controls[cell, control]
            proximal += moved * moved / (2 * step)
            store(change, 0, load(change, 0) + moved * load(gains, first + control * LANES))
        if not throttle:
            continue
        # The projection's derivative is `shrink` across u, and of rank one along the cone.
        store(along, 0, 0.0)
        for axis in range(sigma):
            store(spare, 0, load(gains, first + axis * LANES))
            _add_outer(curvature, step * shrink, spare)
            store(along, 0, load(along, 0) + (aim[axis] / norm) * load(spare, 0))
        store(spare, 0, load(gains, first + sigma * LANES))
        if not inside:
            _add_outer(curvature, -step * shrink, along)
            store(spare, 0, load(spare, 0) + load(along, 0))
        if throttle < 1:
            _add_outer(curvature, step if inside else step / 2, spare)
    return proximal, change, curvature


@inner
def _add_outer(matrix: Array, factor: float, vector: Array) -> None:
    for row in range(LANES):
        store(
            matrix, row * LANES, load(matrix, row * LANES) + factor * vector[row] * load(vector, 0)
        )
