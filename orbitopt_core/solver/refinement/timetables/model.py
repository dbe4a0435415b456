"""The quadratic model of the cost in the switching times, in which limits on burns are linear.

It is the switch model with time as the independent variable. The variables are the end of each arc,
and then the target's free coordinates. The states are the elements and Δv.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.dynamics.propagation import Propagation, propagate, with_fields
from orbitopt_core.dynamics.terms.shadow import sunlight
from orbitopt_core.solver.budget import Budget
from orbitopt_core.solver.failures import StalledError
from orbitopt_core.solver.refinement.switches.switch_model import (
    COSTATE,
    STATE,
    departure_tangents,
    symplectic_inverse,
    with_costate_moved,
)
from orbitopt_core.solver.refinement.timetables import plans
from orbitopt_core.solver.scaled import structure
from orbitopt_core.solver.scaled.extremal import Extremal

STATES = np.array([*range(at.TIME), at.DV])
SLOTS, COUNT = np.append(STATES, at.STATES + STATES), len(STATES)
DARK = 1e-9
_DIM = 0.1


def fields_in_time(plan: Extremal, columns: Array, **options: Any) -> tuple[Propagation, Array]:
    """Its propagation, and how `SLOTS` change at each node's time with each change at departure."""
    physics, fields = plan.task.physics, np.zeros((at.PHASE, at.COLUMNS))
    rates = replace(plan, schedule=plan.schedule.between(0.0, 0.0)).propagate().rates[0]
    fields[:, : columns.shape[1]] = columns
    fields[at.P_TIME] -= (rates[STATE] @ fields[COSTATE] - rates[COSTATE] @ fields[STATE]) / rates[
        at.TIME
    ]
    start = with_fields(plan.point, fields)
    path = propagate(start, physics, plan.schedule, plan.tolerance, **options)
    if not path.arrived:
        raise StalledError("The propagation of the plan broke down.")
    fields = path.fields[..., : columns.shape[1]]
    late = fields[:, [at.TIME]] / path.rates[:, at.TIME, None, None]
    return path, fields[:, SLOTS] - late * path.rates[:, SLOTS, None]


class TimedModel:
    """The model round one plan."""

    def __init__(self, plan: Extremal, budget: Budget) -> None:
        budget.count_propagation(3 * plan.task.revolutions)
        task, identity = plan.task, np.eye(at.PHASE)
        (path, by_state), (_, by_costate) = (
            fields_in_time(plan, identity[:, slots]) for slots in np.split(SLOTS, 2)
        )
        before, end = np.append(path.switches, -1), path.points[-1]
        matrices = np.concatenate([by_state[before], by_costate[before]], axis=2)
        flow = path.rates / path.rates[:, [at.TIME]]
        kicks = flow[before]
        kicks[:-1] -= flow[before[:-1] + 1]
        kicks[-1, at.TIME] = 0.0
        carried = (matrices[-1] @ symplectic_inverse(matrices) @ kicks[:, SLOTS, None])[..., 0]

        self.plan, self.arcs, self.nodes = plan, len(before), path.nodes[before]
        self.shortfall, self.cost = plans.shortfall(task, end), plans.cost_on_arrival(task, path)
        fields = matrices[-1] @ departure_tangents(plan)[np.ix_(SLOTS, STATES)]
        self.to_launch = np.linalg.inv(fields[COUNT:])
        steering = fields[:COUNT] @ self.to_launch
        self.steering = (steering + steering.T) / 2
        self.late = np.ascontiguousarray(carried[:, COUNT:])
        self.early = np.ascontiguousarray(carried[:, :COUNT] - self.late @ self.steering)
        own = np.sum(
            kicks[:, COSTATE] * flow[before, STATE] - kicks[:, STATE] * flow[before, COSTATE], 1
        )

        costate, motion = end[at.ORBIT_COSTATE], plans.goal_of(task, float(end[at.TIME]))[1]
        tangents, self.curvature = task.target.derivatives(costate)
        self.jacobian = np.hstack(
            [self.early.T, np.vstack([-tangents, np.zeros(len(self.curvature))])]
        )
        self.jacobian[at.ORBIT, self.arcs - 1] -= motion
        if task.target_spacecraft is not None and motion.any():
            own[-1] += costate @ task.target_spacecraft.acceleration(float(end[at.TIME]))
        self.gradient = np.append(
            -kicks[:, at.DV] * self.nodes[:, at.SWITCHING], costate @ tangents
        )
        self.gradient[self.arcs - 1] = (
            end[at.P_TIME] + structure.prices(task).time + costate @ motion
        )

        # In units of S, the gradient is over `sizes`. A move of `paces` is one radian.
        self.paces = np.append(path.rates[before, at.TIME], np.ones(len(self.curvature)))
        accelerations = self.nodes[:, at.ABILITY] / self.paces[: self.arcs]
        self.sizes = np.append(accelerations, np.full(len(self.curvature), end[at.DV]))
        if not plan.schedule.burning[-1] and not task.minimum_time:
            self.sizes[self.arcs - 1] = min(
                accelerations[-1], end[at.DV] / self.paces[self.arcs - 1]
            )
        self.weights = self.sizes / self.paces
        self.light = sunlight(self.nodes[:, at.CLEARANCE])
        self.light[-1] = 1.0
        self.diagonal = np.sum(self.early * self.late, axis=1) + own
        self._eased = self._for_the_shadow(own, kicks[:, at.DV]) - own

    def _for_the_shadow(self, own: Array, thrusts: Array) -> Array:
        """The curvature that a step takes for each switch: in the penumbra its own misleads."""
        by_slope = np.abs(thrusts * self.nodes[:, at.SLOPE]) / self.paces[: self.arcs]
        # At the umbra the light has a triple zero, which a third of the curvature finds at once.
        eased = np.where(self.light < _DIM, own / 3, own)
        return np.where(self.light < 1, np.maximum(eased, by_slope), own)

    def for_a_step(self) -> tuple[Array, Array]:
        """The gradient and the diagonal. In the umbra, a burn that S is against is drawn back."""
        switching, gradient = self.nodes[:, at.SWITCHING], self.gradient.copy()
        against = (self.light < DARK) & (switching < 0)
        pull = np.where(self.plan.schedule.burning, -1.0, 1.0) * switching * self.sizes[: self.arcs]
        gradient[: self.arcs] += against * pull
        stiffness = np.abs(self.nodes[:, at.SLOPE]) * self.weights[: self.arcs]
        return gradient, self.diagonal + self._eased + (self.light < DARK) * stiffness

    def hessian_times(self, diagonal: Array, move: Array) -> Array:
        times, free = np.split(move, [self.arcs])
        early, late = self.early * times[:, None], self.late * times[:, None]
        from_earlier = np.sum(self.late * (np.cumsum(early, axis=0) - early), axis=1)
        from_later = np.sum(self.early * (np.cumsum(late[::-1], axis=0)[::-1] - late), axis=1)
        return np.append(diagonal * times + from_earlier + from_later, self.curvature @ free)

    def apply(self, move: Array, costate: Array) -> Extremal:
        """The plan after a move of the variables, and a change of the costate at departure."""
        plan, change = self.plan, np.zeros(at.STATES)
        change[STATES] = costate
        bounds = np.maximum.accumulate(plan.schedule.bounds + np.append(0.0, move[: self.arcs]))
        task = replace(plan.task, target=plan.task.target.moved(move[self.arcs :]))
        schedule = replace(plan.schedule, bounds=bounds)
        return replace(
            plan, task=task, point=with_costate_moved(plan, change), schedule=schedule
        ).launched()
