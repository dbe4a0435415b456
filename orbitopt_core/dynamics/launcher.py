"""A launcher's excess speed, which makes the departure a manifold of phase points.

The excess is v∞·u with ‖u‖ ≤ 1. By the transversality condition, either u is the unit primer vector
or the primer vector vanishes. Both cases are one map: with w = p_v + u, u is the point of the unit
ball that is nearest to w. So any costate gives a point of the manifold, and shooting keeps its
unknowns. The departure lies on the x axis of the solver's frame.
"""

from typing import NamedTuple

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.coordinates import cartesian_jacobian, to_cartesian
from orbitopt_core.dynamics.layout import Array

# Where speed is to spare, this leaves the primer vector a direction.
_ALL_BUT_ONE = 1 - 1e-9
_STEP = 1e-5


class Launcher(NamedTuple):
    speed: float
    elements: tuple[float, ...]  # of the planet, or whatever it leaves

    def excess_of(self, points: Array) -> Array:
        """The velocity that it has added."""
        return to_cartesian(points[..., at.ORBIT])[..., 3:] - self._state[3:]

    def elements_with(self, excess: Array) -> Array:
        radius, (up, ahead, across) = self._state[0], np.moveaxis(self._state[3:] + excess, -1, 0)
        level, zero = np.hypot(ahead, across), 0 * up
        p, tilt = (radius * level) ** 2, across / (level + ahead)
        return np.stack([p, p / radius - 1, -up * radius * level, tilt, zero, zero], axis=-1)

    def launched(self, points: Array) -> Array:
        """The points of the manifold that these stand for. One that is on it stays."""
        costate = self._freed(points)
        sizes = np.linalg.norm(costate[..., 3:], axis=-1, keepdims=True)
        push = costate[..., 3:] / np.maximum(1.0, sizes)
        costate[..., 3:] -= _ALL_BUT_ONE * push
        return _at(points, self.elements_with(self.speed * push), costate)

    def tangents(self, point: Array) -> Array:
        """The derivatives of `launched` by the eight costates, as columns."""
        moves = _STEP * np.eye(at.PHASE)[at.STATES :]
        ahead, behind = self.launched(point + np.array([moves, -moves]))
        return np.asarray((ahead - behind).T / (2 * _STEP))

    def unlaunched(self, point: Array) -> Array:
        """The point at the planet, with no p_L, that is launched to this one but for its p_L."""
        pair = np.array([point, point + np.eye(at.PHASE)[at.P_L]])
        here, other = _at(pair, np.array([self.elements] * 2), self._freed(pair))
        return np.asarray(here - (other - here) * here[at.P_L] / (other - here)[at.P_L])

    @property
    def _state(self) -> Array:
        return to_cartesian(np.array(self.elements))

    def _freed(self, points: Array) -> Array:
        """p_r and w."""
        jacobians = np.swapaxes(cartesian_jacobian(points[..., at.ORBIT]), -1, -2)
        costate = np.linalg.solve(jacobians, points[..., at.ORBIT_COSTATE, None])[..., 0]
        costate[..., 3:] += _ALL_BUT_ONE * self.excess_of(points) / self.speed
        return np.asarray(costate, float)


def _at(points: Array, elements: Array, cartesian_costate: Array) -> Array:
    moved = points.copy()
    moved[..., at.ORBIT] = elements
    costate = cartesian_costate[..., None, :] @ cartesian_jacobian(elements)
    moved[..., at.ORBIT_COSTATE] = costate[..., 0, :]
    return moved
