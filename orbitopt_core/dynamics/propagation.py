"""Propagations of the compiled kernel, wrapped for the layers above."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.alarm import ALARM, TimeIsUpError
from orbitopt_core.dynamics.evaluation import value_of
from orbitopt_core.dynamics.kernels.arcs import Controls, launch_point, propagate_arcs
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.dynamics.physics import Physics
from orbitopt_core.dynamics.terms.shadow import sunlight

TURN = 2 * math.pi
# Short enough that S turns at most once in a step.
LONGEST_STEP = TURN / 12
ENDS_ONLY = -1  # as `steps_per_arc`
_MOST_AVERAGED_STEPS = 250


@dataclass(frozen=True, eq=False)
class Schedule:
    """Arcs that alternate between burning and coasting; `bounds` are swept angles."""

    bounds: Array
    starts_burning: bool
    # Whether the steering is that of switches at set times. It differs only where S is not zero
    # at them: p_t then jumps, which keeps K at zero.
    in_time: bool = False

    @property
    def burning(self) -> np.ndarray:
        """Whether each arc is a burn."""
        return np.asarray(np.arange(len(self.bounds) - 1) % 2 != self.starts_burning)

    def between(self, start: float, end: float) -> Self:
        """The part between two angles."""
        inside = self.bounds[(self.bounds > start) & (self.bounds < end)]
        arc = np.searchsorted(self.bounds[1:-1], start, side="right")
        return type(self)(
            np.concatenate([[start], inside, [end]]), bool(self.burning[arc]), self.in_time
        )


@dataclass(frozen=True, eq=False)
class Timetable(Schedule):
    """Arcs whose `bounds` are times since departure."""

    in_time: bool = True
    revolutions: float = 0.0  # about; it only bounds the work


@dataclass(frozen=True, eq=False)
class Propagation:
    """Recorded nodes; each switch stands twice. `turns` are the extrema of S."""

    outcome: int
    nodes: Array
    turns: Array

    @property
    def arrived(self) -> bool:
        return self.outcome == at.ARRIVED

    @property
    def angles(self) -> Array:
        return self.nodes[:, at.ANGLE]

    @property
    def points(self) -> Array:
        return self.nodes[:, at.POINT : at.POINT + at.PHASE]

    @property
    def rates(self) -> Array:
        return self.nodes[:, at.RATES : at.POINT]

    @property
    def throttle(self) -> Array:
        return self.rates[:, at.DV] / (self.nodes[:, at.ABILITY] * self.sunlight + 1e-300)

    @property
    def sunlight(self) -> Array:
        return sunlight(self.nodes[:, at.CLEARANCE])

    @property
    def fields(self) -> Array:
        """Jacobi fields: node, phase slot, column."""
        return self.nodes[:, at.POINT + at.PHASE :].reshape(-1, at.PHASE, at.COLUMNS)

    @property
    def switches(self) -> np.ndarray:
        """The index of the node just before each switch."""
        return np.flatnonzero(np.diff(self.nodes[:, at.ENGINE]))

    def schedule(self) -> Schedule:
        """The arcs that were propagated."""
        bounds = self.angles[np.concatenate([[0], self.switches, [-1]])]
        return Schedule(bounds, bool(self.nodes[0, at.ENGINE] == at.BURN))

    @classmethod
    def joined(cls, paths: Sequence[Self]) -> Self:
        """Propagations that continue each other, as one."""
        if len(paths) == 1:
            return paths[0]
        nodes, first = np.concatenate([path.nodes for path in paths]), 0
        for path in paths:
            totals = nodes[first : first + len(path.nodes), at.LOG_VOLUME : at.PENALTY_COST + 1]
            totals += nodes[first - 1, at.LOG_VOLUME : at.PENALTY_COST + 1] if first else 0.0
            first += len(path.nodes)
        return cls(paths[-1].outcome, nodes, np.concatenate([path.turns for path in paths]))

    def followed_by(self, later: Self) -> Self:
        return self.joined([self, later])

    def without_fields(self) -> Self:
        return replace(self, nodes=self.nodes[:, : at.POINT + at.PHASE].copy())


Arcs = Schedule | tuple[float, float]

_SHOT_FIELDS = np.zeros((at.PHASE, at.COLUMNS))
_SHOT_FIELDS[at.SHOT_COSTATES, range(at.THRUST_COLUMN)] = 1.0


def _first_engine(physics: Physics, arcs: Arcs) -> int:
    if isinstance(arcs, Schedule):
        return at.BURN if arcs.starts_burning else at.COAST
    return at.SMOOTH if physics.epsilon > 0 else at.BY_SIGN


def with_fields(point: Array, fields: Array) -> Array:
    """A phase point followed by Jacobi fields (phase slot, column), as `propagate` takes them."""
    return np.concatenate([point, fields.ravel()])


def launch(point: Array, physics: Physics, arcs: Arcs, *, fields: bool) -> Array:
    """The departure point with the p_L that makes K zero, and if asked the fields of a shot."""
    varied = _SHOT_FIELDS
    if physics.launcher is not None:
        varied = physics.launcher.tangents(point) @ varied[at.STATES :] if fields else varied
        point = physics.launcher.launched(point)
    z = with_fields(point, varied) if fields else point.copy()
    launch_point(z, physics.packed(varies_thrust=True), _first_engine(physics, arcs))
    return z


def propagate(
    start: Array,
    physics: Physics,
    arcs: Arcs,
    tolerance: float,
    *,
    varies_thrust: bool = False,
    jumps: bool = True,
    orthonormalises: bool = False,
    controls_fields: bool = False,
    finds_turns: bool = False,
    steps_per_arc: int = 0,
    longest_step: float = LONGEST_STEP,
    latest_time: float = math.inf,
    steps_per_turn: int = 600,
) -> Propagation:
    """Propagate along a schedule, or between two angles by the control law. See `Controls`.

    It stalls if accuracy takes more than `steps_per_turn` steps a revolution on average.
    """
    engine = _first_engine(physics, arcs)
    bounds = np.array(arcs.bounds if isinstance(arcs, Schedule) else arcs, dtype=float)
    if engine == at.SMOOTH and steps_per_arc <= 0:
        longest_step *= 3
    turns = float(bounds[-1] - bounds[0]) / TURN + 2
    turns = 2 * arcs.revolutions + 2 if isinstance(arcs, Timetable) else turns
    most_steps = turns * (steps_per_turn + TURN / longest_step)
    if physics.samples:
        longest_step = (bounds[-1] - bounds[0]) / max(2, steps_per_arc) + 1e-9
        most_steps = _MOST_AVERAGED_STEPS + turns / 4
    controls = Controls(
        tolerance=float(tolerance),
        reach=float(physics.reach),
        longest_step=float(longest_step),
        most_steps=float(most_steps + len(bounds) * (2 + steps_per_arc)),
        latest_time=float(latest_time),
        switches_itself=engine == at.BY_SIGN,
        jumps=jumps,
        orthonormalises=orthonormalises,
        controls_fields=controls_fields,
        finds_turns=finds_turns,
        keeps_hamiltonian=isinstance(arcs, Schedule) and arcs.in_time,
        clocked=isinstance(arcs, Timetable),
        steps_per_arc=float(steps_per_arc),
    )
    parameters, bell = physics.packed(varies_thrust), ALARM.get().bell(turns)
    path = Propagation(
        *propagate_arcs(np.ascontiguousarray(start), parameters, bounds, engine, controls, bell)
    )
    if path.outcome == at.STOPPED:
        raise TimeIsUpError
    if physics.power.array:
        path.nodes[:, at.ABILITY] *= value_of(physics.power, path.points)
    return path
