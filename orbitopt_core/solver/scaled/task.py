"""A problem in the solver's units and frame.

The frame follows the spacecraft at departure: x along its position, z along its angular
momentum. So no orbit is polar or retrograde here, and rotating a problem changes nothing.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.coordinates import local_axes
from orbitopt_core.dynamics.launcher import Launcher
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.dynamics.physics import Physics
from orbitopt_core.dynamics.propagation import TURN
from orbitopt_core.dynamics.terms.catalogue import FORCES
from orbitopt_core.dynamics.terms.shadow import Shadow
from orbitopt_core.dynamics.terms.solar_power import SolarPower
from orbitopt_core.dynamics.units import Frame, Units
from orbitopt_core.problem.engine import steady_thrust_n
from orbitopt_core.problem.geometry.mean_elements import spacecraft_conic
from orbitopt_core.problem.geometry.orbits import conic_of, nearest_target
from orbitopt_core.problem.model import Model, Orbit, Problem
from orbitopt_core.solver.scaled.burn_limits import BurnLimits
from orbitopt_core.solver.scaled.target import SWEEP, Target, elements_in
from orbitopt_core.solver.scaled.target_spacecraft import TargetSpacecraft

ROUNDED_PRIMER = 1.0  # the ε of an average at full throttle, whose samples would miss a kink
_FLOOR_TOLERANCE = 0.02
_SAMPLES = 32
_LARGE_PLANE_CHANGE = math.radians(50)
_SMALLEST_REACH = 1e-7


@dataclass(frozen=True)
class Limits:
    """The radii between which the path must stay."""

    floor: float  # the surface, unless a higher one is given
    ceiling: float = math.inf
    tolerance: float = 0.0  # the share by which a floor that nobody asked for may have to be passed


def _distance(start: Array, target: Target) -> float:
    gap = (target.point() - start[at.ORBIT])[: at.L]
    return float(np.clip(np.linalg.norm(gap) / 2, _SMALLEST_REACH, 1))


@dataclass(frozen=True, eq=False)
class Task:
    """Where to start, where to arrive, and with what."""

    start: Array  # a phase point whose costate is zero
    target: Target
    physics: Physics
    units: Units
    duration: float | None
    minimum_time: bool
    limits: Limits
    most_burns: int | None = None  # set only where no extremal has so few
    burn_limits: BurnLimits | None = None  # set only where they bind; switches are then in time
    target_spacecraft: TargetSpacecraft | None = None  # the other spacecraft of a rendezvous
    extra_revolutions: int = (
        0  # the whole turns by which the arrival's longitude is ahead of the target spacecraft's
    )

    @classmethod
    def of(cls, problem: Problem) -> Self:
        """Scale a problem. The sweep is 0 and free when the problem doesn't fix it."""
        model, craft, transfer = problem.model, problem.spacecraft, problem.transfer
        departure = spacecraft_conic(problem.departure, model)
        nearest = nearest_target(problem.target, departure, model.radius_km)
        arrival = conic_of(problem.target.notation, nearest, model.radius_km)
        length_km = math.sqrt(departure.p_km * arrival.p_km)
        units = Units(length_km, math.sqrt(length_km**3 / model.mu_km3_s2), craft.mass_kg)

        anomaly, axes = departure.anomaly_rad, departure.local_axes()
        start = np.zeros(at.PHASE)
        start[at.P] = departure.p_km / length_km
        start[[at.EX, at.EY]] = departure.e * math.cos(anomaly), -departure.e * math.sin(anomaly)

        target = Target.of(problem.target, departure, axes, length_km, model)
        if transfer.revolutions is not None:
            target = target.with_sweep(TURN * transfer.revolutions)
        elif transfer.final_longitude_rad is not None:
            target = target.with_sweep(transfer.final_longitude_rad - departure.longitude_rad)
        else:
            target = target.with_sweep(0.0, free=True)

        frame, thrust_kn = Frame(units, axes), steady_thrust_n(problem) / 1000
        forces = {name: force.of(problem, frame) for name, force in FORCES.items()}
        excess = (problem.departure.excess_speed_km_s or 0.0) / units.speed_km_s
        physics = Physics(
            thrust=thrust_kn / craft.mass_kg * units.time_s / units.speed_km_s,
            beta=units.speed_km_s / (craft.isp_s * model.g0_m_s2 / 1000),
            reach=_distance(start, target),
            forces={name: force for name, force in forces.items() if force.strength},
            power=SolarPower.of(problem, frame),
            shadow=Shadow.of(problem, frame),
            launcher=Launcher(excess, tuple(start[at.ORBIT].tolist())) if excess else None,
        )
        duration = None if transfer.duration_h is None else transfer.duration_h / units.time_h
        floor_km, ceiling_km = transfer.min_altitude_km or 0.0, transfer.max_altitude_km
        limits = Limits(
            (model.radius_km + floor_km) / length_km,
            math.inf if ceiling_km is None else (model.radius_km + ceiling_km) / length_km,
        )
        task = cls(start, target, physics, units, duration, problem.objective == "time", limits)
        if not problem.is_rendezvous:
            return task
        return replace(task, target_spacecraft=task.spacecraft_on(problem.target, model)).meeting(
            duration or 0.0, 0
        )

    def spacecraft_on(self, orbit: Orbit, model: Model) -> TargetSpacecraft:
        """The spacecraft that has this orbit and place at departure."""
        start = np.zeros(at.PHASE)
        conic = spacecraft_conic(orbit, model)
        start[at.ORBIT] = elements_in(conic, self.target.axes, self.units.length_km, 0.0)
        start[at.STATES] = 1e-100
        forces = {name: one for name, one in self.physics.forces.items() if one.traits.massless}
        if is_held := bool(orbit.ephemeris and orbit.ephemeris.is_slot):  # on its own equator
            pole = tuple(local_axes(start)[2].tolist())
            forces = {name: forces[name]._replace(pole=pole) for name in {"oblateness"} & {*forces}}
        physics = Physics(self.physics.thrust, self.physics.beta, reach=0.1, forces=forces)
        return TargetSpacecraft(start, physics, is_held)

    def meeting(self, time: float, extra_revolutions: int) -> Self:
        """The task of meeting the target spacecraft at this time, so many revolutions on."""
        assert self.target_spacecraft is not None
        place = self.target_spacecraft.at(time)[0]
        place[at.L] += TURN * extra_revolutions
        target = replace(self.target, mean=False).through(place)
        return replace(self, target=target, extra_revolutions=extra_revolutions)

    def anywhere_at(self, time: float) -> Self:
        """The transfer to any place on the orbit that the target spacecraft has at this time."""
        return replace(self.meeting(time, 0), target_spacecraft=None).with_revolutions(0, free=True)

    def extra_revolutions_near(self, time: float, longitude: float, count: int) -> list[int]:
        """Those that put the meeting at this time nearest to a longitude, and after departure."""
        first = self.meeting(time, 0).target.point()[at.L]
        ahead = (longitude - first) / TURN
        near = range(math.floor(ahead) - count, math.floor(ahead) + count + 2)
        possible = (extra for extra in near if first + extra * TURN > 0.05)
        return sorted(possible, key=lambda extra: abs(extra - ahead))[:count]

    def coasted(self, time: float) -> float:
        """About the longitude that a transfer of this duration gains."""
        return float(time / self.middle_axis**1.5)

    def averaged(self) -> Self:
        """The task on the flow's average, towards mean elements."""
        target = replace(self.target.with_sweep(self.target.sweep), oblateness_km2=0.0)
        target_spacecraft = self.target_spacecraft and self.target_spacecraft.averaged(_SAMPLES)
        return replace(self, target=target, target_spacecraft=target_spacecraft).with_physics(
            samples=_SAMPLES
        )

    @property
    def surface(self) -> float:
        return self.target.radius_km / self.units.length_km

    @property
    def is_large_plane_change(self) -> bool:
        """Whether the plane turns so far that it pays to go far out, or to dive."""
        return math.hypot(*self.target.point()[at.HX : at.L]) > math.tan(_LARGE_PLANE_CHANGE / 2)

    def held_at_the_lower_perigee(self) -> Self:
        ends = self.start[: at.HX], self.target.point()[: at.HX]
        floor = min(p / (1 + math.hypot(ex, ey)) for p, ex, ey in ends)
        tolerance = float(np.clip(floor / self.surface - 1, 0.0, _FLOOR_TOLERANCE))
        return replace(
            self, limits=replace(self.limits, floor=max(floor, self.surface), tolerance=tolerance)
        )

    @property
    def revolutions(self) -> float:
        return self.target.sweep / TURN

    @property
    def is_open_ended(self) -> bool:
        """Whether the final longitude is the solver's to pick."""
        return SWEEP in self.target.free

    @property
    def middle_axis(self) -> float:
        """The geometric mean of the two semi-major axes."""
        ends = self.start[: at.HX], self.target.point()[: at.HX]
        return math.prod(math.sqrt(p / (1 - ex**2 - ey**2)) for p, ex, ey in ends)

    @cached_property
    def distance(self) -> float:
        """About the Δv from the departure orbit to the target, with no drift."""
        return _distance(self.start, self.target)

    def with_physics(self, **changes: Any) -> Self:
        return replace(self, physics=replace(self.physics, **changes))

    def with_revolutions(self, revolutions: float, *, free: bool = False) -> Self:
        return replace(self, target=self.target.with_sweep(TURN * revolutions, free=free))
