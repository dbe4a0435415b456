"""The front of neighbouring extremals along a flight: δ, its distance from zero, its folds.

The fields are the flow itself and the costate directions that keep K = 0, less the one that only
scales the costate. They span a Lagrangian plane with a state part X and a costate part P, both
taken across the costate. det X is the reduced δ, up to a positive factor while p_Δv < 0.

With walls, or with time both free and in the flow, the cost is not a state. The plane is then that
of the fields which keep the costates of the free states, time and Δv, as they are.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Self

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.flight import Flight, launch, with_fields
from orbitopt_core.dynamics.kernels.planes import across, measure_planes
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.solver.task import Extremal, Task

_ROUND_OFF = 1e-14
_TRUSTED_TURNS = (-1.0, 3.2)  # radians of det(P + iX) in one step
_TRUSTED_SHEAR = 3.1


def _across(vectors: Array, fields: Array) -> Array:
    return across(np.ascontiguousarray(vectors), np.ascontiguousarray(fields))


def _free_states(task: Task) -> tuple[int, ...]:
    if task.duration is None and (task.physics.shaded or task.chases):
        return at.TIME, at.DV
    return (at.DV,) if task.physics.walled else ()


@dataclass(frozen=True, eq=False)
class Family:
    """Which neighbours of an extremal count, and the scales in which they are compared."""

    slots: np.ndarray  # the states that the arrival fixes, then Δv if it is the cost
    directions: Array  # the paper's E: lane of a shot by field
    scales: Array
    free: tuple[int, ...] = ()  # states that matter, but are neither fixed nor the cost

    @classmethod
    def round(cls, extremal: Extremal) -> Self:
        task, point = extremal.task, extremal.point
        duration, free = task.duration, _free_states(task)
        timing = [] if duration is None else [at.TIME]
        slots = np.array([*range(at.TIME), *timing, *([] if free else [at.DV])])
        lanes = np.flatnonzero(np.isin(at.SHOT_COSTATES - at.STATES, [*slots, *free]))
        units = np.ones(at.STATES)
        units[at.TIME] = duration or (extremal.schedule.bounds[-1] if free else 1.0)
        lane_units = units[at.SHOT_COSTATES[lanes] - at.STATES]
        costate = point[at.SHOT_COSTATES[lanes]] * lane_units
        size = float(np.linalg.norm(costate))
        basis = np.eye(len(lanes))
        if not free:
            basis = _across(costate[None] / size, basis[None])[0].T
        directions = np.zeros((at.LANES, basis.shape[1]))
        directions[lanes] = basis / lane_units[:, None]
        # A unit of costate moves the orbit by about Δv/size; these scales make that 1.
        return cls(slots, directions, units[slots] * math.sqrt(extremal.delta_v / size), free)

    @property
    def ends(self) -> np.ndarray:
        """The states that the arrival fixes."""
        return np.asarray(self.slots[self.slots != at.DV])

    def start(self, extremal: Extremal) -> Array:
        """The departure point, with this family's Jacobi fields in the first lanes."""
        shot = launch(extremal.point, extremal.task.physics, extremal.schedule, fields=True)
        fields = np.zeros((at.PHASE, at.LANES))
        fields[:, : self.directions.shape[1]] = (
            shot[at.PHASE :].reshape(fields.shape) @ self.directions
        )
        return with_fields(shot[: at.PHASE], fields)

    def _fields(self, flight: Flight) -> tuple[Array, Array]:
        """The fields, and the logarithm of the volume that holding the free costates took."""
        varied = flight.fields[:, :, : self.directions.shape[1]]
        fields, taken = (
            np.concatenate([flight.rates[:, :, None], varied], axis=2),
            np.zeros(len(varied)),
        )
        for slot in self.free:
            changes = fields[:, at.STATES + slot]
            sizes = np.linalg.norm(changes, axis=1)
            # Of a vector and its opposite, reflect the one that is farther from the last axis.
            sides = np.where(changes[:, -1] > 0, -1.0, 1.0)
            kept = _across(changes * (sides / sizes)[:, None], np.swapaxes(fields, 1, 2))
            fields, taken = np.swapaxes(kept, 1, 2), taken + np.log(sizes)
            fields[:, :, 0] *= sides[:, None]
        return fields, taken

    def fields(self, flight: Flight) -> Array:
        """The flow and the Jacobi fields of a flight from `start`: node, phase slot, field."""
        return self._fields(flight)[0]

    def planes(self, flight: Flight) -> tuple[Array, Array]:
        """X stacked on P at every node, and the logarithm of the factor that makes det X into δ."""
        (fields, taken), slots, scales = self._fields(flight), self.slots, self.scales
        states, costates = fields.take(slots, axis=1), fields.take(at.STATES + slots, axis=1)
        states /= scales[:, None]
        costates *= scales[:, None]
        if not self.free:
            costate = flight.points[:, at.STATES + slots] * scales
            size = np.linalg.norm(costate, axis=1)
            costate /= size[:, None]
            states, costates, taken = (
                _across(costate, states),
                _across(costate, costates),
                -np.log(size),
            )
        return np.concatenate([states, costates], axis=1), taken


# A stretch of a flight with its fields, and how to fly it again if it is too large to keep.
Stretch = tuple[Flight, Callable[[], Flight] | None]


class Front:
    """A family's plane at every node of a flight."""

    def __init__(self, family: Family, stretches: Iterable[Stretch]) -> None:
        self.family, bare, measures = family, [], []
        self._sources: list[Callable[[], Flight]] = []
        for flight, again in stretches:
            planes, factors = family.planes(flight)
            measures.append(np.vstack([measure_planes(planes), factors]))
            bare.append(flight.without_fields())
            self._sources.append(again or partial(replace, flight))
        self.flight = Flight.joined(bare)
        self._firsts = np.cumsum([0, *(len(flight.nodes) for flight in bare)])
        self.signs, self.log_sizes, self.phases, self.margins, spread, self._factors = np.hstack(
            measures
        )
        self._latest: tuple[int, Flight] | None = (len(bare) - 1, flight)
        self._folds: dict[int, int | None] = {}
        self.round_off = _ROUND_OFF * spread

    def at_node(self, node: int) -> Flight:
        """That one node, with its fields."""
        stretch = int(np.searchsorted(self._firsts, node, side="right")) - 1
        if self._latest is None or self._latest[0] != stretch:
            self._latest = stretch, self._sources[stretch]()
        flight = self._latest[1]
        return replace(flight, nodes=flight.nodes[[node - self._firsts[stretch]]])

    def last_by(self, angle: float) -> int:
        """The node at which the stretch ends that ends at this angle."""
        ends = self._firsts[1:] - 1
        return int(ends[np.argmin(np.abs(self.flight.angles[ends] - angle))])

    @property
    def log_delta(self) -> Array:
        """log |δ| in Cartesian coordinates, where it is constant on coasts; up to a constant."""
        p, hx, hy = self.flight.points[:, [at.P, at.HX, at.HY]].T
        volume = p * (1 + hx**2 + hy**2) ** 2
        divided_out = self.flight.nodes[:, at.LOG_VOLUME]
        return np.asarray(self.log_sizes + divided_out + self._factors - np.log(volume))

    @cached_property
    def _turning(self) -> tuple[Array, np.ndarray]:
        """How far det(P + iX) has turned by each node, and whether that can be trusted there."""
        # It turns mostly forwards; at a switch only so, and by less than half a turn.
        turns = (np.diff(self.phases) + math.pi / 2) % math.tau - math.pi / 2
        trusted = (_TRUSTED_TURNS[0] < turns) & (turns < _TRUSTED_TURNS[1])
        # The penumbra shears the plane along one direction: either way, by less than half a turn.
        dusk = np.abs(self.flight.nodes[:, at.CLEARANCE]) < 1.01
        dusk = dusk[1:] & dusk[:-1] & (np.diff(self.flight.angles) > 0)
        turns[dusk] = (turns[dusk] + math.pi) % math.tau - math.pi
        trusted[dusk] = np.abs(turns[dusk]) < _TRUSTED_SHEAR
        return np.append(0.0, np.cumsum(turns)), np.append(True, np.logical_and.accumulate(trusted))

    @property
    def _first_angle(self) -> float:
        """At departure only the flow has a state part, so all other angles are zero."""
        return float(self.phases[0] % math.pi)

    def _angle_sum(self, node: int) -> float:
        states, costates = np.vsplit(self.family.planes(self.at_node(node))[0][0], 2)
        unitary = np.linalg.solve((costates - 1j * states).T, (costates + 1j * states).T)
        return float(np.sum(np.angle(np.linalg.eigvals(unitary)) / 2 % math.pi))

    def folds(self, node: int) -> int | None:
        """How many conjugate points precede a node where δ is resolved (the Maslov index).

        Each is a half turn of one of the plane's angles, all in one direction. So this counts zeros
        that hide in pairs between nodes, or in the noise where δ leaves its zero by construction.
        """
        turned, trusted = self._turning
        if trusted[node] and node not in self._folds:
            self._folds[node] = round(
                (turned[node] + self._first_angle - self._angle_sum(node)) / math.pi
            )
        return self._folds.get(node)
