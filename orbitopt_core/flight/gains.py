"""The gains of neighbouring optimal feedback, from Jacobi fields propagated back from the target.

Their state part X and costate part P give ∂p/∂x = P·X⁻¹. That is unbounded at the arrival, so
each level of damping lets the end miss the target, and resists moving a switch, a little more.
"""

import math

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.kernels.feedback import ROWS, Gains
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.dynamics.propagation import Propagation
from orbitopt_core.flight.reference import joined, node_spacing
from orbitopt_core.solver.refinement.switches.switch_model import COSTATE, STATE, transition
from orbitopt_core.solver.scaled import structure
from orbitopt_core.solver.scaled.extremal import Extremal

# The miss that a unit change of the final costate is allowed, as a share of the Δv.
DAMPINGS = np.array([1e-10, 1e-7, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1])
_SWITCH_DAMPING = 300.0  # times that, added to the slope of S
_LARGEST_CHANGE, _FULL_DAMPING = 0.5, 1e-3  # with less damping, a change must be smaller
_LONGEST_SHIFT, _LARGEST_SHARE = 0.5, 0.03  # of a switch: in radians, and of the whole Δv

_FLAT = 1e-9  # the curvature of a direction in which the end is free to slide
_DARK, _HELD = 1e-6, 1e-5  # the sunlight, and the S, beyond which a switch stays where it is
_SHIFTED = [at.L, at.TIME]
_ENDS = slice(at.PHASE, None)  # the rows after a field's own, for the end of its arc


def _final_fields(extremal: Extremal, path: Propagation, damping: float) -> Array:
    """The neighbours that meet the end conditions, with the longitude and time at which they do."""
    task, end, rates = extremal.task, path.points[-1], path.rates[-1]
    costate, cost = end[at.ORBIT_COSTATE], extremal.delta_v
    tangents, curvature = task.target.derivatives(costate)
    # The unknowns: the field at the planned last angle, that angle, and the free coordinates.
    unknowns = np.eye(at.PHASE + 1 + len(curvature))
    field, angle, free = unknowns[: at.PHASE], unknowns[at.PHASE], unknowns[at.PHASE + 1 :]
    arrival = field + np.outer(rates, angle)
    motion, bending = np.zeros(6), 0.0
    if (other := task.target_spacecraft) is not None:
        motion, bending = other.at(end[at.TIME])[1], costate @ other.acceleration(end[at.TIME])
    time_price = arrival[at.P_TIME] + motion @ arrival[at.ORBIT_COSTATE]
    time_price += bending * arrival[at.TIME]

    softness = np.full(6, damping * cost)
    if other is None:  # a place on an orbit matters no more than the Δv on the way to it
        softness[at.L] = damping * path.angles[-1] ** 2 / cost
    missed = arrival[at.ORBIT] - tangents @ free - np.outer(motion, arrival[at.TIME])
    timing = time_price
    if task.duration is not None:
        timing = arrival[at.TIME] + damping * task.duration**2 / cost * time_price
    held = (_FLAT * path.angles[-1] ** -2 + damping * np.sum(tangents[: at.L] ** 2, axis=0)) * cost
    hamiltonian = rates[STATE] @ field[COSTATE] - rates[COSTATE] @ field[STATE]
    conditions = np.vstack(
        [
            missed + softness[:, None] * arrival[at.ORBIT_COSTATE],
            timing,
            arrival[at.P_DV],
            tangents.T @ arrival[at.ORBIT_COSTATE] + (curvature + np.diag(held)) @ free,
            hamiltonian - _FLAT * cost / path.angles[-1] ** 2 * angle,
        ]
    )
    conditions /= np.linalg.norm(conditions, axis=1, keepdims=True)
    neighbours = np.linalg.svd(conditions)[2][len(conditions) :].T
    return np.asarray(np.vstack([field, arrival[_SHIFTED]]) @ neighbours)


def _before_switch(fields: Array, path: Propagation, node: int, is_limited: bool) -> Array:
    """The paper's jump formulas, backwards. `node` is the last before the switch."""
    before, record = path.rates[node], path.nodes[node]
    jump, own = before - path.rates[node + 1], fields[:, : at.PHASE]
    # The jump is the Hamiltonian vector of the thrust's term, and so gives the gradient of S.
    switching = jump[STATE] @ own[:, COSTATE] - jump[COSTATE] @ own[:, STATE]
    rising = 1.0 if record[at.ENGINE] == at.COAST else -1.0
    slope = max(0.0, rising * record[at.SLOPE]) + _SWITCH_DAMPING * DAMPINGS[:, None]
    is_held = is_limited and abs(record[at.SWITCHING]) > _HELD
    moves = abs(jump[at.DV]) > _DARK * record[at.ABILITY] and not is_held
    delay = -switching / (rising * slope * jump[at.DV]) if moves else 0 * switching
    own = own - jump[:, None] * delay[:, None]
    ends = own[:, _SHIFTED] + before[_SHIFTED, None] * delay[:, None]
    return np.concatenate([own, ends], axis=1)


def _orthonormal(fields: Array) -> Array:
    """Another basis of the same span, with the same orientation."""
    triangle = np.linalg.qr(fields[:, : at.PHASE], mode="r")
    triangle *= np.sign(np.diagonal(triangle, axis1=1, axis2=2))[..., None]
    return np.asarray(fields @ np.linalg.inv(triangle))


def gain_matrices(fields: Array) -> Array:
    """The costate rows, and those for the end of the arc, over the state rows."""
    states, others = (np.swapaxes(part, -1, -2) for part in np.split(fields, [at.STATES], axis=-2))
    return np.swapaxes(np.linalg.solve(states, others), -1, -2)


def sweep_back(
    extremal: Extremal, parts: list[tuple[Extremal, Propagation]]
) -> tuple[Gains, Array]:
    """The gains at the nodes of the parts, with each cut as one node, and the signs of det X."""
    task, count = extremal.task, 1 + sum(len(path.nodes) - 1 for _, path in parts)
    matrices = np.empty((count, len(DAMPINGS), ROWS, at.STATES), np.float32)
    signs, is_limited = np.empty(count), task.burn_limits is not None
    fields = np.array([_final_fields(extremal, parts[-1][1], damping) for damping in DAMPINGS])
    for part, _ in reversed(parts):
        path, transitions = transition(part, jumps=False, **node_spacing(extremal))
        count -= len(path.nodes) - 1
        last = len(path.nodes) - 1
        for first in (*(path.switches[::-1] + 1), 0):
            launched = np.linalg.solve(transitions[last], fields[:, : at.PHASE])
            along = np.empty((last + 1 - first, *fields.shape))
            along[:, :, : at.PHASE] = transitions[first : last + 1, None] @ launched
            along[:, :, _ENDS] = fields[:, _ENDS]
            nodes = slice(count - 1 + first, count + last)
            matrices[nodes] = gain_matrices(along)
            signs[nodes] = np.linalg.slogdet(along[:, 0, STATE])[0]
            last = first - 1
            fields = _before_switch(along[0], path, last, is_limited) if first else along[0]
            fields = _orthonormal(fields)
    shares = np.minimum(1.0, np.sqrt(DAMPINGS / _FULL_DAMPING))
    path = joined([path for _, path in parts])
    if len(burning := np.flatnonzero(path.nodes[:, at.ENGINE] == at.BURN)):
        # Past the last burn nothing is left to steer with, but a longer burn still steers.
        matrices[burning[-1], :, STATE] = matrices[burning[-1] - 1, :, STATE]
    abilities = path.nodes[np.append(path.switches, -1), at.ABILITY]
    shifts = np.minimum(_LONGEST_SHIFT, _LARGEST_SHARE * extremal.delta_v / abilities)
    last_burn = np.flatnonzero(extremal.schedule.burning)[-1]
    shifts[max(0, last_burn - 1) :] = _LONGEST_SHIFT  # nothing later can make up for it
    if task.is_open_ended or structure.target_moves(task) or not extremal.schedule.burning[-1]:
        shifts[-1] = math.inf
    return Gains(matrices, _LARGEST_CHANGE, shifts, shares), signs
