"""A problem in the solver's units and frame, and the extremal that answers it.

The frame follows the spacecraft at departure: x along its position, z along its angular
momentum. So no orbit is polar or retrograde here, and rotating a problem changes nothing.
"""

import math
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.flight import TURN, Arcs, Flight, Schedule, fly
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.dynamics.physics import Physics
from orbitopt_core.problem.model import Problem
from orbitopt_core.problem.orbits import conic_of, departure_conic, nearest_target
from orbitopt_core.solver.target import Target

EXACT_TOLERANCE = 1e-12
_SMALLEST_REACH = 1e-7


@dataclass(frozen=True)
class Units:
    """What is 1 in the numerical layers; these make μ 1 too."""

    length_km: float
    time_s: float
    mass_kg: float

    @property
    def speed_km_s(self) -> float:
        return self.length_km / self.time_s

    @property
    def time_h(self) -> float:
        return self.time_s / 3600


@dataclass(frozen=True, eq=False)
class Task:
    """Where to start, where to arrive, and with what."""

    start: Array  # a phase point whose costate is zero
    target: Target
    physics: Physics
    units: Units
    duration: float | None
    minimum_time: bool
    most_burns: int | None = None  # set only where no extremal has so few

    @classmethod
    def of(cls, problem: Problem) -> Self:
        """Scale a problem. The sweep is 0 and free when the problem doesn't fix it."""
        model, craft, transfer = problem.model, problem.spacecraft, problem.transfer
        departure = departure_conic(problem.departure, model.radius_km)
        nearest = nearest_target(problem.target, departure, model.radius_km)
        arrival = conic_of(problem.target.notation, nearest, model.radius_km)
        length_km = math.sqrt(departure.p_km * arrival.p_km)
        units = Units(length_km, math.sqrt(length_km**3 / model.mu_km3_s2), craft.mass_kg)

        anomaly = departure.anomaly_rad
        axes = replace(departure, argp_rad=departure.argp_rad + anomaly).axes()
        start = np.zeros(at.PHASE)
        start[at.P] = departure.p_km / length_km
        start[[at.EX, at.EY]] = departure.e * math.cos(anomaly), -departure.e * math.sin(anomaly)

        target = Target.of(problem.target, departure, axes, length_km, model.radius_km)
        if transfer.revolutions is not None:
            target = target.with_sweep(TURN * transfer.revolutions)
        elif transfer.final_longitude_rad is not None:
            target = target.with_sweep(transfer.final_longitude_rad - departure.longitude_rad)
        else:
            target = target.with_sweep(0.0, free=True)

        physics = Physics(
            thrust=craft.thrust_n / 1000 / craft.mass_kg * units.time_s / units.speed_km_s,
            beta=units.speed_km_s / (craft.isp_s * model.g0_m_s2 / 1000),
            reach=float(
                np.clip(np.linalg.norm((target.point() - start[:6])[:5]) / 2, _SMALLEST_REACH, 1)
            ),
            oblateness=model.j2 * (model.radius_km / length_km) ** 2,
            pole=(float(axes[0, 2]), float(axes[1, 2]), float(axes[2, 2])),
        )
        duration = None if transfer.duration_h is None else transfer.duration_h / units.time_h
        return cls(start, target, physics, units, duration, problem.objective == "time")

    @property
    def revolutions(self) -> float:
        return self.target.sweep / TURN

    def with_physics(self, **changes: Any) -> Self:
        return replace(self, physics=replace(self.physics, **changes))

    def with_revolutions(self, revolutions: float, *, free: bool = False) -> Self:
        return replace(self, target=self.target.with_sweep(TURN * revolutions, free=free))


@dataclass(frozen=True, eq=False)
class Kick:
    """A jump of the costate, which joins two extremals into a trajectory that is none."""

    angle: float
    jump: Array

    def applied(self, z: Array, physics: Physics, arcs: Arcs) -> Array:
        """`z` after the jump, with p_L corrected so that K stays zero on the arcs that follow."""
        kicked = z.copy()
        point, states = kicked[: at.PHASE], slice(at.STATES)
        point += self.jump
        here = Schedule(np.zeros(2), arcs.starts_burning) if isinstance(arcs, Schedule) else (0, 0)
        for _ in range(3):
            rates = fly(point, physics, here, 1.0).rates[0]
            point[at.P_L] -= point[at.STATES :] @ rates[states] / rates[at.L]
        return kicked


def fly_through(
    start: Array, physics: Physics, arcs: Arcs, kick: Kick | None, tolerance: float, **options: Any
) -> Flight:
    """Fly as `fly` does, with a kick on the way if there is one."""
    if kick is None:
        return fly(start, physics, arcs, tolerance, **options)
    halves: tuple[Arcs, Arcs]
    if isinstance(arcs, Schedule):
        halves = arcs.between(0.0, kick.angle), arcs.between(kick.angle, arcs.bounds[-1])
    else:
        halves = (0.0, kick.angle), (kick.angle, arcs[1])
    first = fly(start, physics, halves[0], tolerance, **options)
    if not first.arrived:
        return first
    kicked = kick.applied(first.nodes[-1, at.POINT :], physics, halves[1])
    return first.followed_by(fly(kicked, physics, halves[1], tolerance, **options))


@dataclass(frozen=True, eq=False)
class Extremal:
    """A steering law (the costate) with the arcs on which it thrusts."""

    task: Task
    point: Array  # the phase point at departure
    schedule: Schedule
    delta_v: float
    kick: Kick | None = None

    @property
    def final_mass(self) -> float:
        return math.exp(-self.task.physics.beta * self.delta_v)

    def fly(self, **options: Any) -> Flight:
        """Fly it again, without Jacobi fields."""
        physics = self.task.physics
        return fly_through(
            self.point, physics, self.schedule, self.kick, EXACT_TOLERANCE, **options
        )
