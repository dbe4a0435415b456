"""The quadratic model of the cost in the switches of a plan under limits on burns.

The variables are the end of each arc, in units of time, and then what is free at arrival. With a
timetable the limits are linear and the model is exact. But an early change of the period then moves
every later burn round the orbit, so it holds only very near. A rough plan has its switches at set
angles instead, and its model leaves out how an arc's duration depends on the orbit.
"""

from dataclasses import replace
from functools import cached_property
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
    transition,
    with_costate_moved,
)
from orbitopt_core.solver.refinement.timetables import plans
from orbitopt_core.solver.scaled import structure
from orbitopt_core.solver.scaled.extremal import Extremal

STATES = np.array([*range(at.TIME), at.DV])
SLOTS, COUNT = np.append(STATES, at.STATES + STATES), len(STATES)
DARK = 1e-9
_DIM = 0.1
_LIT, _CLEAR = 1 + 1e-4, 2e-3  # the clearance at the penumbra's edge, and radians to keep from it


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


class Model:
    """The model round one plan."""

    def __init__(self, plan: Extremal, budget: Budget) -> None:
        budget.count_propagation(3 * plan.task.revolutions)
        self.plan, self.timed = plan, plans.is_timed(plan)
        self.states = states = STATES if self.timed else np.arange(at.STATES)
        slots, count = np.append(states, at.STATES + states), len(states)
        if self.timed:
            (path, by_state), (_, by_costate) = (
                fields_in_time(plan, np.eye(at.PHASE)[:, half]) for half in np.split(slots, 2)
            )
            matrices = np.concatenate([by_state, by_costate], axis=2)
        else:
            path, matrices = transition(plan, jumps=False)
        before, end = np.append(path.switches, -1), path.points[-1]
        flow = path.rates / path.rates[:, [at.TIME]]
        kicks = flow[before]
        kicks[:-1] -= flow[before[:-1] + 1]
        kicks[-1, at.TIME] = not self.timed
        backwards = symplectic_inverse(matrices[before]) @ kicks[:, slots, None]
        carried = (matrices[-1] @ backwards)[..., 0]

        self.arcs, self.nodes = len(before), path.nodes[before]
        self.times = np.append(0.0, path.points[before, at.TIME])
        self.shortfall, self.cost = plans.shortfall(plan, end), plans.cost_on_arrival(plan, path)
        fields = matrices[-1] @ departure_tangents(plan)[np.ix_(slots, states)]
        self.to_launch = np.linalg.inv(fields[count:])
        steering = fields[:count] @ self.to_launch
        self.steering = (steering + steering.T) / 2
        self.late = np.ascontiguousarray(carried[:, count:])
        self.early = np.ascontiguousarray(carried[:, :count] - self.late @ self.steering)
        own = kicks[:, COSTATE] * flow[before, STATE] - kicks[:, STATE] * flow[before, COSTATE]
        self._own = np.sum(own, axis=1)
        self.gradient = -kicks[:, at.DV] * self.nodes[:, at.SWITCHING]
        # In units of S, the gradient is over `sizes`. A move of `paces` is one radian.
        self.paces = path.rates[before, at.TIME]
        self.sizes = self.nodes[:, at.ABILITY] / self.paces
        self._add_the_arrival(end, flow[-1])
        self.weights = self.sizes / self.paces
        self.light = np.append(sunlight(self.nodes[:-1, at.CLEARANCE]), 1.0)
        self.diagonal = np.sum(self.early * self.late, axis=1) + self._own
        self._eased = self._for_the_shadow(self._own, kicks[:, at.DV]) - self._own

    def _add_the_arrival(self, end: Array, flow: Array) -> None:
        task, costate, pace = self.plan.task, end[at.ORBIT_COSTATE], self.paces[-1]
        tangents, self.curvature = task.target.derivatives(costate)
        self.gradient = np.append(self.gradient, costate @ tangents)
        self.jacobian = np.zeros((len(self.states), len(self.gradient)))
        self.jacobian[:, : self.arcs], self.jacobian[at.ORBIT, self.arcs :] = (
            self.early.T,
            -tangents,
        )
        if not (self.plan.schedule.burning[-1] or task.minimum_time):
            self.sizes[-1] = min(self.sizes[-1], end[at.DV] / pace)
        size, free = self.sizes[-1], len(self.curvature)
        self.sizes = np.append(self.sizes, np.full(free, end[at.DV]))
        self.paces = np.append(self.paces, np.ones(free))

        motion, bend = plans.goal_of(task, float(end[at.TIME]))[1], 0.0
        if task.target_spacecraft is not None and motion.any():
            bend = float(costate @ task.target_spacecraft.acceleration(float(end[at.TIME])))
        by_time, last = (
            end[at.P_TIME] + structure.prices(task).time + costate @ motion,
            self.arcs - 1,
        )
        if self.timed:
            self.gradient[last] = by_time
            self.jacobian[at.ORBIT, last] -= motion
            self._own[last] += bend
            return
        self.gradient[last] = task.physics.penalty(end) / pace - end[COSTATE] @ flow[STATE]
        if task.duration is None:  # the time of arrival is one more free coordinate
            self.jacobian = np.column_stack([self.jacobian, [*-motion, -1.0, 0.0]])
            self.curvature = np.pad(self.curvature, (0, 1))
            self.curvature[-1, -1], self.gradient = bend, np.append(self.gradient, by_time)
            self.sizes, self.paces = np.append(self.sizes, size), np.append(self.paces, pace)

    @cached_property
    def room_in_the_light(self) -> Array:
        """How far each switch can move out from its burn before it meets the penumbra."""
        if not self.plan.task.physics.shaded:
            return np.full(self.arcs, np.inf)
        path = self.plan.path
        unlit = path.angles[path.nodes[:, at.CLEARANCE] < _LIT]
        unlit, burns = np.concatenate([[-np.inf], unlit, [np.inf]]), plans.burns_of(self.plan)
        after = np.searchsorted(unlit, burns.mean(axis=1))
        room = np.column_stack([burns[:, 0] - unlit[after - 1], unlit[after] - burns[:, 1]]).ravel()
        room = np.maximum(room - _CLEAR, -_CLEAR) * self.paces[: len(room)]
        return np.append(room, np.full(self.arcs - len(room), np.inf))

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
        plan, change, free = self.plan, np.zeros(at.STATES), len(self.plan.task.target.free)
        change[self.states] = costate
        shifts = move[: self.arcs] / (1.0 if self.timed else self.paces[: self.arcs])
        bounds = np.maximum.accumulate(plan.schedule.bounds + np.append(0.0, shifts))
        task = replace(plan.task, target=plan.task.target.moved(move[self.arcs :][:free]))
        point, schedule = with_costate_moved(plan, change), replace(plan.schedule, bounds=bounds)
        moved = replace(plan, task=task, point=point, schedule=schedule)
        return moved.launched() if self.timed else moved
