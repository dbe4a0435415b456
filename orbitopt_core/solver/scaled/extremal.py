"""A trajectory that a costate steers: an extremal, or a plan on the way to one."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.dynamics.physics import Physics
from orbitopt_core.dynamics.propagation import Arcs, Propagation, Schedule, launch, propagate
from orbitopt_core.solver.scaled import structure
from orbitopt_core.solver.scaled.task import Task

EXACT_TOLERANCE = 1e-12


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
            rates = propagate(point, physics, here, 1.0).rates[0]
            point[at.P_L] -= point[at.STATES :] @ rates[states] / rates[at.L]
        return kicked


def propagate_through(
    start: Array, physics: Physics, arcs: Arcs, kick: Kick | None, tolerance: float, **options: Any
) -> Propagation:
    """Propagate as `propagate` does, with a kick on the way if there is one."""
    if kick is None:
        return propagate(start, physics, arcs, tolerance, **options)
    halves: tuple[Arcs, Arcs]
    if isinstance(arcs, Schedule):
        halves = arcs.between(0.0, kick.angle), arcs.between(kick.angle, arcs.bounds[-1])
    else:
        halves = (0.0, kick.angle), (kick.angle, arcs[1])
    first = propagate(start, physics, halves[0], tolerance, **options)
    if not first.arrived:
        return first
    kicked = kick.applied(first.nodes[-1, at.POINT :], physics, halves[1])
    return first.followed_by(propagate(kicked, physics, halves[1], tolerance, **options))


@dataclass(frozen=True, eq=False)
class Extremal:
    """A steering law (the costate) with the arcs on which it thrusts."""

    task: Task
    point: Array  # the phase point at departure
    schedule: Schedule
    delta_v: float
    kick: Kick | None = None
    penalty_cost: float = 0.0  # what the penalties add to the cost
    residual: float = 0.0  # for a plan that arrives but is no extremal: how far S is from its rule
    tolerance: float = EXACT_TOLERANCE  # looser only while a long plan is far from its minimum

    @property
    def final_mass(self) -> float:
        return math.exp(-self.task.physics.beta * self.delta_v)

    @cached_property
    def path(self) -> Propagation:
        """Its propagation, with every step recorded."""
        return self.propagate(steps_per_arc=1)

    def along(self, path: Propagation) -> Self:
        """Itself, with a propagation that is at hand as its `path`."""
        vars(self)["path"] = path
        return self

    @property
    def final_time(self) -> float:
        return float(self.path.points[-1, at.TIME])

    @property
    def cost(self) -> float:
        """What is minimised: Δv or time, with the penalty cost."""
        time_price = structure.prices(self.task).time
        spent = time_price * self.final_time if time_price else self.delta_v
        return float(spent + self.penalty_cost)

    @property
    def own_cost(self) -> float:
        """Without the penalties."""
        return self.cost - self.penalty_cost

    def priced_by_time(self) -> Array:
        """The departure point of a minimum-time transfer, with the costate for time as the cost."""
        point = self.point.copy()
        if not structure.prices(self.task).time:
            point[at.STATES :] *= self.final_mass
            point[at.P_TIME] = -self.task.physics.thrust
            point[at.P_DV] += 1.0
        return point

    def launched(self) -> Self:
        """With K zero at departure: by p_t, or by p_L where time is ignored."""
        point = launch(self.point, self.task.physics, self.schedule, fields=False)
        if not structure.ignores_time(self.task):
            first = Schedule(np.zeros(2), self.schedule.starts_burning)
            pace = propagate(point, self.task.physics, first, 1.0).rates[0, at.TIME]
            point[at.P_TIME] += (point[at.P_L] - self.point[at.P_L]) / pace
            point[at.P_L] = self.point[at.P_L]
        return replace(self, point=point)

    def propagate(self, **options: Any) -> Propagation:
        """Propagate it again, without Jacobi fields."""
        physics = self.task.physics
        return propagate_through(
            self.point, physics, self.schedule, self.kick, self.tolerance, **options
        )
