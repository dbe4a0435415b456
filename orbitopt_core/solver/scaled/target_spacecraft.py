"""The other spacecraft of a rendezvous, which coasts under the same model."""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.dynamics.physics import Physics
from orbitopt_core.dynamics.propagation import TURN, Propagation, Schedule, propagate, with_fields
from orbitopt_core.dynamics.short_period import short_period_terms
from orbitopt_core.solver.failures import StalledError

_TOLERANCE, _ROUGH = 1e-13, 1e-9
_DRAWING_STEP = TURN / 36
_LOOK_AHEAD = 1.3
_DIFFERENCE_STEP = 1e-3


@dataclass(frozen=True, eq=False)
class TargetSpacecraft:
    """Its path in the solver's frame, with a longitude that runs on from the one at departure."""

    start: Array  # a phase point; the costate only has to be other than zero
    physics: Physics
    is_held: bool = False  # a slot, which no force moves
    _propagated: list[Propagation] = field(default_factory=list)

    def averaged(self, samples: int) -> Self:
        """The path of its mean elements."""
        if self.physics.samples:
            return self
        start = self.start - short_period_terms(self.start, self.physics, at.COAST)
        return type(self)(start, replace(self.physics, samples=samples))

    def _coast(self, point: Array, angle: float, **options: float) -> Propagation:
        arc = Schedule(np.array([0.0, angle]), starts_burning=False)
        path = propagate(point, self.physics, arc, _TOLERANCE, steps_per_arc=1, **options)  # type: ignore[arg-type]
        if not path.arrived:
            raise StalledError("The target spacecraft's orbit could not be propagated.")
        return path

    def _path(self, time: float) -> Propagation:
        """Every step up to this time at least. The steps don't depend on how far it goes."""
        if not self._propagated or self._propagated[0].points[-1, at.TIME] <= time:
            p, ex, ey = self.start[: at.HX]
            revolutions = _LOOK_AHEAD * max(time, 0) / TURN * ((1 - ex**2 - ey**2) / p) ** 1.5
            self._propagated[:] = [self._coast(self.start, TURN * (revolutions + 2))]
        if not time <= self._propagated[0].points[-1, at.TIME]:
            raise StalledError("The target spacecraft's orbit is far from Keplerian.")
        return self._propagated[0]

    def at(self, time: float) -> tuple[Array, Array]:
        """Its six elements at a time, and their rates in time."""
        path = self._path(time)
        node = max(0, int(np.searchsorted(path.points[:, at.TIME], time)) - 1)
        point, rates, angle = path.points[node], path.rates[node], 0.0
        first = point.copy()
        longest = float(path.angles[node + 1] - path.angles[node])
        for _ in range(8):
            move = (time - point[at.TIME]) / rates[at.TIME]
            if abs(move) < 1e-8:
                break
            angle = min(max(angle + move, 0.0), longest)
            step = self._coast(first, angle)
            point, rates = step.points[-1], step.rates[-1]
        rates = rates[at.ORBIT] / rates[at.TIME]
        return point[at.ORBIT] + (time - point[at.TIME]) * rates, rates

    def along(self, times: Array) -> Array:
        """Its elements at many times, good enough to draw."""
        from scipy.interpolate import CubicHermiteSpline  # slow to load, and no solve needs it

        path = self._path(float(times[-1]))
        fine = self._coast(self.start, float(path.angles[-1]), longest_step=_DRAWING_STEP)
        known, paces = fine.points[:, at.TIME], fine.rates[:, [at.TIME]]
        return np.asarray(
            CubicHermiteSpline(known, fine.points[:, at.ORBIT], fine.rates[:, at.ORBIT] / paces)(
                times
            )
        )

    def priced_path(self, end: Array, longest_step: float) -> Propagation:
        """Its coast up to a phase point at which it is met, with the costate that ends as that."""
        angle = float(
            np.interp(
                end[at.TIME], (path := self._path(end[at.TIME])).points[:, at.TIME], path.angles
            )
        )
        fields = np.eye(at.PHASE)[:, at.STATES :]
        # On a coast the costate obeys a linear equation.
        arc = Schedule(np.array([0.0, angle]), starts_burning=False)
        last = propagate(with_fields(self.start, fields), self.physics, arc, _ROUGH).fields[-1]
        wanted = np.append(
            end[at.ORBIT_COSTATE], [-end[at.ORBIT_COSTATE] @ self.at(end[at.TIME])[1], 0.0]
        )
        point = np.append(self.start[: at.STATES], np.linalg.solve(last[at.STATES :], wanted))
        return propagate(
            point, self.physics, arc, _ROUGH, steps_per_arc=1, longest_step=longest_step
        )

    def acceleration(self, time: float) -> Array:
        """The second derivative of its elements in time."""
        return (self.at(time + _DIFFERENCE_STEP)[1] - self.at(time)[1]) / _DIFFERENCE_STEP
