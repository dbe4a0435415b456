"""Limits on burns, and the stretches in which an engine really fires."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.dynamics.propagation import Propagation
from orbitopt_core.dynamics.units import Units
from orbitopt_core.problem.model import Problem

_UMBRA = -1 + 1e-5  # a step that ends on its edge is this near to it
_GRACE_S = 0.01  # by which a limit may be passed
_LEAST_PAUSE_S = 1.0  # or two burns would be one


@dataclass(frozen=True)
class BurnLimits:
    """In scaled time."""

    longest: float = math.inf
    shortest: float = 0.0
    coast: float = 0.0  # the shortest, between two burns
    most: float = math.inf
    grace: float = 0.0

    @classmethod
    def of(cls, problem: Problem, units: Units) -> Self:
        craft = problem.spacecraft
        pause_h = _LEAST_PAUSE_S / 3600 if craft.max_burn_h else 0.0
        return cls(
            (craft.max_burn_h or math.inf) / units.time_h,
            (craft.min_burn_h or 0.0) / units.time_h,
            max(craft.shortest_coast_h, pause_h) / units.time_h,
            problem.transfer.burns or math.inf,
            _GRACE_S / units.time_s,
        )

    @property
    def duty(self) -> float:
        """The greatest share of a long time for which the engine may fire."""
        return 1 / (1 + self.coast / self.longest)

    def allow_the_lengths(self, burns: Array) -> bool:
        """`burns` has a row for each, with its start and its end."""
        lengths, coasts = burns[:, 1] - burns[:, 0], burns[1:, 0] - burns[:-1, 1]
        return bool(
            lengths.max(initial=0.0) <= self.longest + self.grace
            and lengths.min(initial=math.inf) >= self.shortest - self.grace
            and coasts.min(initial=math.inf) >= self.coast - self.grace
        )

    def allow(self, burns: Array) -> bool:
        return len(burns) <= self.most and self.allow_the_lengths(burns)


def firing_nodes(path: Propagation) -> np.ndarray:
    """The first and the last node of each firing, on a path that has every step."""
    burning, lit = path.nodes[:, at.ENGINE] == at.BURN, path.nodes[:, at.CLEARANCE] > _UMBRA
    fires = burning[1:] & burning[:-1] & (lit[1:] | lit[:-1])
    ends = np.flatnonzero(np.diff(fires, prepend=False, append=False)).reshape(-1, 2)
    return ends[path.angles[ends[:, 1]] > path.angles[ends[:, 0]]]


def firings(path: Propagation) -> Array:
    """Their starts and ends in time."""
    return np.asarray(path.points[firing_nodes(path), at.TIME])
