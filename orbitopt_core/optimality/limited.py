"""The certificate of a transfer on which limits on burns bind.

The maximum principle fails there by design. The proof is the second-order condition in the steering
and the switching times together, so it covers transfers with the same sequence of burns.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.propagation import TURN
from orbitopt_core.optimality.findings import (
    SAFETY,
    Finding,
    Findings,
    positive,
    regular_hamiltonian,
)
from orbitopt_core.solver.budget import Budget
from orbitopt_core.solver.refinement.switches.switch_model import departure_tangents
from orbitopt_core.solver.refinement.timetables import plans
from orbitopt_core.solver.refinement.timetables.active_set import FREE, Programme
from orbitopt_core.solver.refinement.timetables.model import (
    COUNT,
    STATES,
    Model,
    fields_in_time,
)
from orbitopt_core.solver.scaled import structure
from orbitopt_core.solver.scaled.burn_limits import firing_nodes
from orbitopt_core.solver.scaled.extremal import Extremal

_SECOND_TOLERANCE = 1e-10
_STATIONARY, _ROUND_OFF = 1e-7, 1e-13  # in units of S
_NEAR = 0.01  # radians: the margin must put the exact minimum within a tenth of this
_UNLIT = 1e-6  # a switch in less light moves nothing that counts
_STEP, _SMALL_CHANGE, _TRUSTED_TURN, _ZERO_ANGLE = TURN / 24, 0.7, 3.0, 1e-6
_LEAST_SHIFT, _MOST_SHIFT, _BISECTIONS = 1e-14, 1e2, 14


def _steering_index(plan: Extremal) -> int | None:
    """How many variations of the steering alone lower the Lagrangian, with the end left free.

    Each is a quarter turn that an angle of the Jacobi fields' plane has passed (a focal point).
    """
    size = float(np.linalg.norm(plan.point[at.ORBIT_COSTATE]))
    scales = np.ones(COUNT) * math.sqrt(plan.delta_v / size)
    scales[at.L] *= 1 + plan.task.target.sweep
    columns = departure_tangents(plan)[:, STATES] / scales
    fields = fields_in_time(
        plan, columns, steps_per_arc=3, longest_step=_STEP, controls_fields=True
    )[1]
    planes = fields[:, COUNT:] * scales[:, None] + 1j * fields[:, :COUNT] / scales[:, None]
    # Over a step the fields change almost linearly, so each eigenvalue turns the short way round.
    ratios = np.linalg.solve(planes[:-1], planes[1:])
    large = np.linalg.norm(ratios - np.eye(COUNT), axis=(1, 2)) > _SMALL_CHANGE
    turns = np.append(
        np.angle(np.linalg.det(ratios[~large])), np.angle(np.linalg.eigvals(ratios[large]))
    )
    if not np.abs(turns).max() < _TRUSTED_TURN:
        return None
    first, last = (
        np.angle(np.linalg.eigvals(one @ np.linalg.inv(one.conj()))) / 2 for one in planes[[0, -1]]
    )
    begun = np.sum((first + _ZERO_ANGLE) % math.pi - _ZERO_ANGLE)
    return round(float(begun + turns.sum() - last.sum()) / math.pi)


@dataclass(frozen=True, eq=False)
class _Face:
    """A model with the arcs that press on their limits held there."""

    model: Model
    held: np.ndarray
    frozen: np.ndarray  # the switches whose move changes nothing
    steering_index: int

    def index(self, shift: float) -> int:
        """How many directions curve up by less than this, in units of S for a radian."""
        model = self.model
        programme = Programme(model, model.gradient, model.diagonal, -shift)
        return (
            self.steering_index
            + programme.on(self.held, 0 * model.shortfall, None, self.frozen).negatives
        )

    def least_curvature(self) -> float:
        sign = 1.0 if self.index(0.0) == 0 else -1.0
        low, high = _LEAST_SHIFT, _MOST_SHIFT
        for _ in range(_BISECTIONS):
            middle = math.sqrt(low * high)
            low, high = (
                (middle, high) if (self.index(sign * middle) == 0) == (sign > 0) else (low, middle)
            )
        return sign * low


def _dark_ends(plan: Extremal, dark: np.ndarray) -> Finding:
    """A burn that runs into the umbra must be wanted right up to it."""
    if not dark.any():
        return Finding("holds")
    path = plan.path
    edges = path.nodes[firing_nodes(path).ravel()]
    wanted = edges[np.abs(edges[:, at.CLEARANCE] + 1) < 0.01, at.SWITCHING]
    return positive(wanted.min(), _ROUND_OFF) if len(wanted) else Finding("holds")


def _findings(extremal: Extremal, checks: list[Finding], symmetric: bool = False) -> Findings:
    path = extremal.propagate(steps_per_arc=3)
    (stationary, limits, steering, curvature), time = checks, float(path.points[-1, at.TIME])
    found = regular_hamiltonian(path), stationary, limits, steering, curvature
    return Findings(*found, (), symmetric, path, time, at.STALLED, time, sufficient_only=True)


def examine_limited(extremal: Extremal) -> Findings:
    if not extremal.schedule.in_time:
        return _findings(extremal, [Finding("undecided")] * 4)
    plan, task = plans.timed(extremal), extremal.task
    models = [Model(one, Budget()) for one in (plan, replace(plan, tolerance=_SECOND_TOLERANCE))]
    programmes = [Programme.exact(model) for model in models]
    residual = programmes[0].residual() + _ROUND_OFF
    held, (pressures, others) = (
        programmes[0].at_their_limits(),
        (one.pressures() for one in programmes),
    )
    noise = residual + float(np.abs(pressures - others).max())
    # An arc that hardly presses on its limit is let go, which only asks more of the curvature.
    presses = (held != FREE) & ((pressures > SAFETY * noise) | (~programmes[0].can_vary))
    frozen = models[0].light < _UNLIT
    dark_ends, lengths = _dark_ends(plan, frozen), np.diff(plan.schedule.bounds)
    # From a circle, starting later only turns the transfer. The proof fixes that rotation.
    has_room = (task.duration is None and task.is_open_ended) or lengths[-1] > plans.EMPTY
    turns = (
        structure.is_axisymmetric(task) and not presses[0] and has_room and not task.minimum_time
    )
    turns = bool(turns and (task.duration is None or task.is_open_ended))
    held = np.where(presses, held, FREE)
    if turns:
        held = np.append(-1, held[1:])

    stationary = Finding("holds" if residual < _STATIONARY else "undecided", _STATIONARY, residual)
    if dark_ends.outcome != "holds":
        stationary = replace(stationary, outcome="undecided")
    pressing = pressures[presses & (programmes[0].can_vary)]
    multipliers = positive(pressing.min(), noise) if len(pressing) else Finding("holds")
    steering = curvature = Finding("undecided")
    if (index := _steering_index(plan)) is not None and not task.target.at_limit:
        first, second = (_Face(model, held, frozen, index).least_curvature() for model in models)
        error = abs(first - second) + residual / _NEAR
        steering, curvature = Finding("holds"), positive(first, error)
        if first < -SAFETY * error:
            curvature = Finding("fails", first, error)
    return _findings(extremal, [stationary, multipliers, steering, curvature], turns)
