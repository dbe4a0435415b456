"""The front of neighbouring extremals along a path: δ, its distance from zero, and its zeros.

The fields are the flow itself and the costate directions that keep K = 0, less the one that only
scales the costate. They span a Lagrangian plane with a state part X and a costate part P, both
taken across the costate. det X is the reduced δ, up to a positive factor while p_Δv < 0.

With penalties, or with time both free and in the flow, the cost is not a state. The plane is then
that of the fields which keep the costates of the free states, time and Δv, as they are.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Self

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.kernels.planes import across, measure_planes
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.dynamics.propagation import Propagation, launch, with_fields
from orbitopt_core.solver.scaled import structure
from orbitopt_core.solver.scaled.extremal import Extremal

_ROUND_OFF = 1e-14
_TRUSTED_TURNS = (-1.0, 3.2)  # radians of det(P + iX) in one step
_TRUSTED_SHEAR = 3.1
_ZERO_ANGLE = 1e-6


def _across(vectors: Array, fields: Array) -> Array:
    return across(np.ascontiguousarray(vectors), np.ascontiguousarray(fields))


@dataclass(frozen=True, eq=False)
class Family:
    """Which neighbours of an extremal count, and the scales in which they are compared."""

    slots: np.ndarray  # the states that the arrival fixes, then Δv if it is the cost
    directions: Array  # the paper's E: column of a shot by field
    scales: Array
    free: tuple[int, ...] = ()  # states that matter, but are neither fixed nor the cost
    has_a_launcher: bool = False

    @classmethod
    def round(cls, extremal: Extremal) -> Self:
        task, point = extremal.task, extremal.point
        duration, free = task.duration, structure.free_states(task)
        timing = [] if duration is None else [at.TIME]
        slots = np.array([*range(at.TIME), *timing, *([] if free else [at.DV])])
        columns = np.flatnonzero(np.isin(at.SHOT_COSTATES - at.STATES, [*slots, *free]))
        units = np.ones(at.STATES)
        units[at.TIME] = duration or (extremal.schedule.bounds[-1] if free else 1.0)
        column_units = units[at.SHOT_COSTATES[columns] - at.STATES]
        costate = point[at.SHOT_COSTATES[columns]] * column_units
        size = float(np.linalg.norm(costate))
        basis = np.eye(len(columns))
        if not free:
            basis = _across(costate[None] / size, basis[None])[0].T
        directions = np.zeros((at.COLUMNS, basis.shape[1]))
        directions[columns] = basis / column_units[:, None]
        # A unit of costate moves the orbit by about Δv/size; these scales make that 1.
        scales = units[slots] * math.sqrt(extremal.delta_v / size)
        return cls(slots, directions, scales, free, task.physics.launcher is not None)

    @property
    def ends(self) -> np.ndarray:
        """The states that the arrival fixes."""
        return np.asarray(self.slots[self.slots != at.DV])

    def start(self, extremal: Extremal) -> Array:
        """The departure point, with this family's Jacobi fields in the first columns."""
        shot = launch(extremal.point, extremal.task.physics, extremal.schedule, fields=True)
        fields = np.zeros((at.PHASE, at.COLUMNS))
        fields[:, : self.directions.shape[1]] = (
            shot[at.PHASE :].reshape(fields.shape) @ self.directions
        )
        return with_fields(shot[: at.PHASE], fields)

    def _fields(self, path: Propagation) -> tuple[Array, Array]:
        """The fields, and the logarithm of the volume that holding the free costates took."""
        varied = path.fields[:, :, : self.directions.shape[1]]
        fields, taken = (
            np.concatenate([path.rates[:, :, None], varied], axis=2),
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

    def fields(self, path: Propagation) -> Array:
        """The flow and the Jacobi fields of a propagation from `start`: node, phase slot, field."""
        return self._fields(path)[0]

    def planes(self, path: Propagation) -> tuple[Array, Array]:
        """X stacked on P at every node, and the logarithm of the factor that makes det X into δ."""
        (fields, taken), slots, scales = self._fields(path), self.slots, self.scales
        states, costates = fields.take(slots, axis=1), fields.take(at.STATES + slots, axis=1)
        states /= scales[:, None]
        costates *= scales[:, None]
        if not self.free:
            costate = path.points[:, at.STATES + slots] * scales
            size = np.linalg.norm(costate, axis=1)
            costate /= size[:, None]
            states, costates, taken = (
                _across(costate, states),
                _across(costate, costates),
                -np.log(size),
            )
        return np.concatenate([states, costates], axis=1), taken


# A stretch of a path with its fields, and how to propagate it again if it is too large to keep.
Stretch = tuple[Propagation, Callable[[], Propagation] | None]


class Front:
    """A family's plane at every node of a propagation."""

    def __init__(self, family: Family, stretches: Iterable[Stretch]) -> None:
        self.family, bare, measures = family, [], []
        self._sources: list[Callable[[], Propagation]] = []
        for path, again in stretches:
            planes, factors = family.planes(path)
            measures.append(np.vstack([measure_planes(planes), factors]))
            bare.append(path.without_fields())
            self._sources.append(again or partial(replace, path))
        self.path = Propagation.joined(bare)
        self._firsts = np.cumsum([0, *(len(path.nodes) for path in bare)])
        self.signs, self.log_sizes, self.phases, self.margins, spread, self._factors = np.hstack(
            measures
        )
        self._latest: tuple[int, Propagation] | None = (len(bare) - 1, path)
        self._indices: dict[int, int | None] = {}
        self.round_off = _ROUND_OFF * spread

    def at_node(self, node: int) -> Propagation:
        """That one node, with its fields."""
        stretch = int(np.searchsorted(self._firsts, node, side="right")) - 1
        if self._latest is None or self._latest[0] != stretch:
            self._latest = stretch, self._sources[stretch]()
        path = self._latest[1]
        return replace(path, nodes=path.nodes[[node - self._firsts[stretch]]])

    def last_by(self, angle: float) -> int:
        """The node at which the stretch ends that ends at this angle."""
        ends = self._firsts[1:] - 1
        return int(ends[np.argmin(np.abs(self.path.angles[ends] - angle))])

    @property
    def log_delta(self) -> Array:
        """log |δ| in Cartesian coordinates, where it is constant on coasts; up to a constant."""
        p, hx, hy = self.path.points[:, [at.P, at.HX, at.HY]].T
        volume = p * (1 + hx**2 + hy**2) ** 2
        divided_out = self.path.nodes[:, at.LOG_VOLUME]
        return np.asarray(self.log_sizes + divided_out + self._factors - np.log(volume))

    @cached_property
    def _turning(self) -> tuple[Array, np.ndarray]:
        """How far det(P + iX) has turned by each node, and whether that can be trusted there."""
        # It turns mostly forwards; at a switch only so, and by less than half a turn.
        turns = (np.diff(self.phases) + math.pi / 2) % math.tau - math.pi / 2
        trusted = (_TRUSTED_TURNS[0] < turns) & (turns < _TRUSTED_TURNS[1])
        # The penumbra shears the plane along one direction: either way, by less than half a turn.
        penumbra = np.abs(self.path.nodes[:, at.CLEARANCE]) < 1.01
        penumbra = penumbra[1:] & penumbra[:-1] & (np.diff(self.path.angles) > 0)
        turns[penumbra] = (turns[penumbra] + math.pi) % math.tau - math.pi
        trusted[penumbra] = np.abs(turns[penumbra]) < _TRUSTED_SHEAR
        return np.append(0.0, np.cumsum(turns)), np.append(True, np.logical_and.accumulate(trusted))

    @cached_property
    def _first_angle(self) -> float:
        """At departure only the flow and a launcher give a state part; other angles are zero."""
        if not self.family.has_a_launcher:
            return float(self.phases[0] % math.pi)
        return self._angle_sum(0, _ZERO_ANGLE)

    def _angle_sum(self, node: int, allowance: float = 0.0) -> float:
        """Each angle counts from −`allowance` to π less that."""
        states, costates = np.vsplit(self.family.planes(self.at_node(node))[0][0], 2)
        unitary = np.linalg.solve((costates - 1j * states).T, (costates + 1j * states).T)
        return float(
            np.sum((np.angle(np.linalg.eigvals(unitary)) / 2 + allowance) % math.pi - allowance)
        )

    def conjugate_points(self, node: int) -> int | None:
        """How many conjugate points precede a node where δ is resolved (the Maslov index).

        Each is a half turn of one of the plane's angles, all in one direction. So this counts zeros
        that hide in pairs between nodes, or in the noise where δ leaves its zero by construction.
        """
        turned, trusted = self._turning
        if trusted[node] and node not in self._indices:
            self._indices[node] = round(
                (turned[node] + self._first_angle - self._angle_sum(node)) / math.pi
            )
        return self._indices.get(node)
