"""The front of neighbouring extremals along a flight: δ, its distance from zero, its folds.

The fields are the flow itself and the costate directions that keep K = 0, less the one that only
scales the costate. They span a Lagrangian plane with a state part X and a costate part P, both
taken across the costate. det X is the reduced δ, up to a positive factor while p_Δv < 0.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.flight import Flight, launch, with_fields
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.dynamics.planes import measure_planes
from orbitopt_core.solver.task import Extremal

_ROUND_OFF = 1e-14
_TRUSTED_TURNS = (-1.0, 3.2)  # radians of det(P + iX) in one step


def _across(vectors: Array, fields: Array) -> Array:
    """Components of `fields` across unit `vectors`, by reflecting those onto the last axis."""
    mirror = vectors.copy()
    mirror[..., -1] -= 1
    overlap = mirror[..., None, :] @ fields / mirror[..., -1:, None]
    return np.asarray(fields[..., :-1, :] + mirror[..., :-1, None] * overlap)


@dataclass(frozen=True, eq=False)
class Family:
    """Which neighbours of an extremal count, and the scales in which they are compared."""

    slots: np.ndarray  # the states that the arrival fixes, then Δv
    directions: Array  # the paper's E: lane of a shot by field
    scales: Array

    @classmethod
    def round(cls, extremal: Extremal) -> Self:
        duration, point = extremal.task.duration, extremal.point
        timing = [] if duration is None else [at.TIME]
        slots = np.array([*range(at.TIME), *timing, at.DV])
        lanes = np.flatnonzero(np.isin(at.SHOT_COSTATES, at.STATES + slots))
        units = np.ones(at.STATES)
        units[at.TIME] = duration or 1.0
        lane_units = units[at.SHOT_COSTATES[lanes] - at.STATES]
        costate = point[at.SHOT_COSTATES[lanes]] * lane_units
        size = float(np.linalg.norm(costate))
        directions = np.zeros((at.LANES, len(lanes) - 1))
        directions[lanes] = _across(costate / size, np.eye(len(lanes))).T / lane_units[:, None]
        # A unit of costate moves the orbit by about Δv/size; these scales make that 1.
        return cls(slots, directions, units[slots] * math.sqrt(extremal.delta_v / size))

    def start(self, extremal: Extremal) -> Array:
        """The departure point, with this family's Jacobi fields in the first lanes."""
        shot = launch(extremal.point, extremal.task.physics, extremal.schedule, fields=True)
        fields = np.zeros((at.PHASE, at.LANES))
        fields[:, : self.directions.shape[1]] = (
            shot[at.PHASE :].reshape(fields.shape) @ self.directions
        )
        return with_fields(shot[: at.PHASE], fields)

    def fields(self, flight: Flight, nodes: slice = slice(None)) -> Array:
        """The flow and the Jacobi fields of a flight from `start`: node, phase slot, field."""
        varied = flight.fields[nodes, :, : self.directions.shape[1]]
        return np.concatenate([flight.rates[nodes, :, None], varied], axis=2)


class Front:
    """A family's plane at every node of a flight."""

    def __init__(self, family: Family, flight: Flight) -> None:
        self.family, self.flight = family, flight
        fields, slots, scales = family.fields(flight), family.slots, family.scales
        costate = flight.points[:, at.STATES + slots] * scales
        self._costate_size = np.linalg.norm(costate, axis=1)
        costate /= self._costate_size[:, None]
        states = _across(costate, fields[:, slots] / scales[:, None])
        costates = _across(costate, fields[:, at.STATES + slots] * scales[:, None])
        self.planes = np.concatenate([states, costates], axis=1)
        self.signs, self.log_sizes, self.phases, self.margins, spread = measure_planes(self.planes)
        self._folds: dict[int, int | None] = {}
        self.round_off = _ROUND_OFF * spread

    @property
    def log_delta(self) -> Array:
        """log |δ| in Cartesian coordinates, where it is constant on coasts; up to a constant."""
        p, hx, hy = self.flight.points[:, [at.P, at.HX, at.HY]].T
        volume = p * (1 + hx**2 + hy**2) ** 2
        divided_out = self.flight.nodes[:, at.LOG_VOLUME]
        return np.asarray(self.log_sizes + divided_out - np.log(self._costate_size * volume))

    @cached_property
    def _turning(self) -> tuple[Array, np.ndarray]:
        """How far det(P + iX) has turned by each node, and whether that can be trusted there."""
        # It turns mostly forwards; at a switch only so, and by less than half a turn.
        turns = (np.diff(self.phases) + math.pi / 2) % math.tau - math.pi / 2
        trusted = (_TRUSTED_TURNS[0] < turns) & (turns < _TRUSTED_TURNS[1])
        return np.append(0.0, np.cumsum(turns)), np.append(True, np.logical_and.accumulate(trusted))

    @property
    def _first_angle(self) -> float:
        """At departure only the flow has a state part, so all other angles are zero."""
        return float(self.phases[0] % math.pi)

    def _angle_sum(self, node: int) -> float:
        states, costates = np.vsplit(self.planes[node], 2)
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
