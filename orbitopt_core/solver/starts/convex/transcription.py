"""A transfer as a thrust that is constant on cells, and its linearisation."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self, cast

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.alarm import ALARM
from orbitopt_core.dynamics.kernels.cells import propagate_cells
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.dynamics.physics import Physics
from orbitopt_core.dynamics.propagation import TURN
from orbitopt_core.dynamics.short_period import short_period_terms
from orbitopt_core.solver.budget import Budget
from orbitopt_core.solver.failures import StalledError
from orbitopt_core.solver.scaled import structure
from orbitopt_core.solver.scaled.algebra import least_squares
from orbitopt_core.solver.scaled.target import Target
from orbitopt_core.solver.scaled.task import Task

CELLS_A_REVOLUTION = 36
WIDTH = TURN / CELLS_A_REVOLUTION
THROTTLE = at.CONTROLS - 1
_BY_ANGLE = -1
# A trace of light leaves a cell in the umbra a primer vector, and so a throttle to round.
_TRACE, _FAINTEST_TRACE, _SHADOW_WIDTH = 1e-3, 1e-8, 0.12
_BUSY = 0.02  # an engine that runs for a smaller share of the time could make do with that trace
_STEP = 1e-7
_OVERRUN = 1.6  # times the last angle, that a propagation to a set time may take


class Arrival(NamedTuple):
    """How a state stands to the target."""

    target: Target  # with its free coordinates nearest to the state
    basis: Array  # the conditions, as rows
    miss: Array


@dataclass(frozen=True, eq=False)
class Transcription:
    """A task, with the shadow smoothed over a cell."""

    task: Task
    budget: Budget
    width: float = WIDTH  # of a cell

    @cached_property
    def physics(self) -> Physics:
        physics = replace(self.task.physics, epsilon=0.0)
        duration = self.task.duration
        running = 1.0 if duration is None else physics.reach / (physics.thrust * duration)
        trace = float(np.clip(_TRACE * running / _BUSY, _FAINTEST_TRACE, _TRACE))
        shadow = physics.shadow._replace(depth=1 - trace, width=_SHADOW_WIDTH)
        return replace(physics, shadow=shadow) if physics.shaded else physics

    @cached_property
    def stop(self) -> int:
        """The state whose final value is met exactly, by ending the propagation on it."""
        task = self.task
        if not (task.is_open_ended or structure.target_moves(task)):
            return at.L
        return _BY_ANGLE if task.duration is None else at.TIME

    @property
    def has_free_end(self) -> bool:
        return self.stop == _BY_ANGLE

    @property
    def pushes(self) -> int:
        """How many rows of controls stand before the cells."""
        return int(self.physics.launcher is not None)

    @cached_property
    def prices(self) -> Array:
        prices = np.zeros(at.STATES)
        timed = self.task.minimum_time
        prices[at.TIME if timed else at.DV] = self.physics.thrust if timed else 1.0
        return prices

    def _mean(self, elements: Array) -> Array:
        """Where the place of arrival moves far, mean elements are smoother than osculating ones."""
        is_brief = self.width < WIDTH and not self.task.target.mean
        if self.stop == at.L or is_brief or not self.physics.oblateness:
            return elements[at.ORBIT].copy()
        point = np.zeros(at.PHASE)
        point[at.ORBIT], point[at.STATES] = elements[at.ORBIT], 1e-100
        return np.asarray((point - short_period_terms(point, self._bulge, at.COAST))[at.ORBIT])

    @cached_property
    def _bulge(self) -> Physics:
        return self.physics.only(lambda name: name == "oblateness")

    def reached(self, end: Array) -> Array:
        """What the conditions see of the last state: log p, five elements, and the time."""
        task, values = self.task, np.append(_logarithmic(self._mean(end)), end[at.TIME])
        if task.target_spacecraft is not None and structure.target_moves(task):
            place = task.target_spacecraft.at(float(end[at.TIME]))[0]
            place[at.L] += TURN * task.extra_revolutions
            values[at.ORBIT] -= _logarithmic(self._mean(place))
        return values

    @cached_property
    def _target(self) -> Target:
        target = self.task.target.with_sweep(self.task.target.sweep)
        return target if self.stop == at.L else replace(target, oblateness_km2=0.0)

    def propagated(
        self, controls: Array, last_angle: float, near: "Iterate | None", linearises: bool = False
    ) -> "Iterate | None":
        """The iterate with these controls, or None if its orbit degenerates.

        With a launcher, the first row is its share of the excess speed, and no cell.
        """
        task, target = self.task, near.arrival.target if near else self._target
        start, push = task.start.copy(), controls[: self.pushes]
        if (launcher := self.physics.launcher) is not None:
            start[at.ORBIT] = launcher.elements_with(launcher.speed * push[0, :THROTTLE])
        controls = controls[self.pushes :]
        value = {at.L: target.point()[at.L], at.TIME: task.duration}.get(self.stop, last_angle)
        spare = last_angle * (_OVERRUN if self.stop == at.TIME else 1.0) + TURN
        self.budget.count_propagation(last_angle / TURN)
        ALARM.get().check()
        controls = _extended(controls, math.ceil(spare / self.width), task.minimum_time)
        parameters = self.physics.packed(varies_thrust=False)
        angle, states, penalties, gains, adjoints = propagate_cells(
            start, parameters, controls, self.width, self.stop, float(value), linearises
        )
        if not (angle > 0 and np.isfinite(states[-1]).all() and states[-1, at.P] > 0):
            return None
        arrival = self.arrival(states[-1, : at.STATES], near.arrival if near else None)
        return Iterate(
            self,
            push,
            controls[: len(states) - 1],
            angle,
            states,
            arrival,
            penalties,
            gains,
            adjoints,
        )

    def arrival(self, end: Array, near: Arrival | None) -> Arrival:
        reached = self.reached(end)
        target = _nearest(near.target if near else self._target, reached)
        basis = self._basis(target, near.basis if near else None)
        if not structure.target_moves(self.task):
            reached -= np.append(_logarithmic(target.point()), self.task.duration or 0.0)
        return Arrival(target, basis, basis @ reached)

    def _basis(self, target: Target, earlier: Array | None) -> Array:
        """The conditions, as rows normal to the target. They turn with it as little as they can."""
        task = self.task
        if earlier is not None and not target.free:
            return earlier
        slots = [*range(at.L), *[at.L] * structure.target_moves(task)]
        slots += [at.TIME] * (self.stop == at.L and task.duration is not None)
        tangents = np.vstack([_tangents(target), np.zeros((2, len(target.free)))])
        normals = np.eye(at.DV)[slots]
        axes, sizes, _ = np.linalg.svd(normals @ tangents)
        normals = axes.T[len(sizes) :] @ normals
        if earlier is None:
            return np.asarray(normals)
        left, _, right = np.linalg.svd(earlier @ normals.T)
        return np.asarray(left @ right @ normals)


@dataclass(frozen=True, eq=False)
class Iterate:
    """A thrust history, and where it ends."""

    problem: Transcription
    push: Array  # a row like a cell's for the launcher, if there is one
    controls: Array  # cell, control
    last_angle: float
    points: Array  # at the cells' edges
    arrival: Arrival
    penalties: Array  # these three as the kernel gives them
    gains: Array
    adjoints: Array

    @property
    def states(self) -> Array:
        return self.points[:, : at.STATES]

    @property
    def all_controls(self) -> Array:
        return np.concatenate([self.push, self.controls])

    @property
    def controls_for_another_end(self) -> Array:
        """With a coast after them. Far out, the rest of the last cell would give far too much."""
        controls = self.all_controls
        if self.problem.task.minimum_time:
            return controls
        controls[-1] *= min(1.0, self.last_angle / self.problem.width - len(self.controls) + 1)
        return np.vstack([controls, np.zeros(at.CONTROLS)])

    @property
    def all_capacities(self) -> Array:
        launcher = self.problem.physics.launcher
        return self.capacities if launcher is None else np.append(launcher.speed, self.capacities)

    @property
    def cost(self) -> float:
        return float(self.problem.prices @ self.states[-1] + self.penalties[-1, at.CONTROLS])

    def placed(self, target: Target) -> Target:
        """The target with its free coordinates where this thrust history arrives."""
        reached = self.arrival.target
        return replace(
            target, values=target.values | {key: reached.values[key] for key in reached.free}
        )

    def linearised(self) -> Self:
        problem, controls = self.problem, self.controls.copy()
        # A sliver of a cell joins the one before it, or the end would stick on the edge between.
        is_sliver = self.last_angle / problem.width % 1 < 0.5
        joins = problem.stop != at.L and len(controls) > 1 and is_sliver
        if joins:
            controls[-1] = controls[-2]
        iterate = problem.propagated(
            np.concatenate([self.push, controls]), self.last_angle, self, True
        )
        if iterate is None:
            raise StalledError("The propagation of a thrust history broke down.")
        if joins and len(iterate.controls) == len(controls):
            gains, penalties = iterate.gains[:-1], iterate.penalties[1:].copy()
            gains[-1] += iterate.gains[-1]
            penalties[:, : at.CONTROLS] = iterate.penalties[:-1, : at.CONTROLS]
            iterate = replace(iterate, controls=controls[:-1], gains=gains, penalties=penalties)
        return cast(Self, iterate)

    def end_gains(self, window: float) -> Array:
        """The rates of the cost and the conditions at the end, or their mean over this angle."""
        width = self.problem.width
        cells = min(round(window / width), CELLS_A_REVOLUTION, len(self.controls) - 1)
        if cells <= 1:
            return np.asarray(self._end_rates @ self.end_slopes + self._end_penalty)
        first, last = (
            np.append(self.problem.prices @ state, self.problem.arrival(state, self.arrival).miss)
            for state in self.states[[-2 - cells, -2]]
        )
        rates = np.pad((last - first) / (cells * width), (0, at.COLUMNS - len(last)))
        return np.asarray(rates + self._end_penalty)

    @property
    def _end_penalty(self) -> Array:
        return np.asarray(
            self.problem.physics.penalty(self.points[-1]) * (np.arange(at.COLUMNS) == 0)
        )

    @cached_property
    def _end_rates(self) -> Array:
        parameters, end = self.problem.physics.packed(varies_thrust=False), self.states[-1]
        last = self.controls[-1:]
        states = propagate_cells(end, parameters, last, 1.0, _BY_ANGLE, 1e-6, False)[1]
        return np.asarray((states[-1, : at.STATES] - end) / 1e-6)

    @cached_property
    def end_slopes(self) -> Array:
        """The derivatives of the cost and of each condition by the last state: state, column."""
        problem, end, basis = self.problem, self.states[-1], self.arrival.basis
        here, slopes = problem.reached(end), np.zeros((at.STATES, at.COLUMNS))
        for slot, nudge in enumerate(_STEP * np.maximum(1, np.abs(end[: at.DV]) / 100)):
            moved = end + nudge * (np.arange(at.STATES) == slot)
            slopes[slot, 1 : 1 + len(basis)] = basis @ (problem.reached(moved) - here) / nudge
        slopes[:, 0] = problem.prices
        if not problem.has_free_end:  # the end slides along the path, to where it stops
            rates = self._end_rates
            slopes[problem.stop] -= (rates @ slopes + self._end_penalty) / rates[problem.stop]
        return slopes

    @cached_property
    def start_slopes(self) -> Array:
        """The same derivatives, by the first state."""
        slopes = self.end_slopes.copy()
        slopes[:, 0] += self.points[-1, at.STATES :]
        return np.asarray(np.linalg.solve(self.adjoints[-1], slopes))

    def control_slopes(self) -> Array:
        """The same derivatives, by each of `all_controls`: row, control, column."""
        slopes = (self.gains.reshape(-1, at.COLUMNS) @ self.start_slopes).reshape(self.gains.shape)
        slopes[..., 0] -= self.penalties[:, : at.CONTROLS]
        if (launcher := self.problem.physics.launcher) is None:
            return np.asarray(slopes)
        nudged = self.push[0, :THROTTLE] + _STEP * np.array([np.eye(THROTTLE), -np.eye(THROTTLE)])
        ahead, behind = launcher.elements_with(launcher.speed * nudged)
        first = np.zeros((1, at.CONTROLS, at.COLUMNS))
        first[0, :THROTTLE] = (ahead - behind) / (2 * _STEP) @ self.start_slopes[at.ORBIT]
        return np.concatenate([first, slopes])

    @cached_property
    def capacities(self) -> Array:
        """The Δv of each cell at full throttle."""
        edges = (self.adjoints[:-1] + self.adjoints[1:])[: len(self.gains)]
        inverse = np.linalg.inv(edges[:: max(1, len(edges) // 200)] / 2)[:, :, at.DV]
        inverse = np.repeat(inverse, max(1, len(edges) // 200), axis=0)[: len(edges)]
        return np.asarray(np.abs(np.sum(self.gains[:, THROTTLE] * inverse, axis=1)) + 1e-300)


def _logarithmic(elements: Array) -> Array:
    return np.append(np.log(elements[at.P]), elements[at.EX : at.TIME])


def _tangents(target: Target) -> Array:
    tangents = target.tangents()[: at.L]
    tangents[at.P] /= target.point()[at.P]
    return tangents


def _nearest(target: Target, reached: Array) -> Target:
    """The target with its free coordinates nearest to these values."""
    if not target.free:
        return target
    target = target.following(np.append(np.exp(reached[at.P]), reached[at.EX : at.TIME]))
    for _ in range(6):
        gap = (reached[at.ORBIT] - _logarithmic(target.point()))[: at.L]
        move = np.clip(least_squares(_tangents(target), gap, 1e-6), -0.5, 0.5)
        moved = target.moved(move)
        if not (moved.conic().p_km > 0 and abs(moved.conic().e) < 1):
            break
        target = moved
        if np.abs(move).max() < 1e-5:
            break
    return target


def _extended(controls: Array, count: int, repeats: bool) -> Array:
    """With further cells: coasting ones, or ones that repeat the last revolution."""
    lack = count - len(controls)
    if lack <= 0:
        return controls
    pattern = (
        controls[-CELLS_A_REVOLUTION:] if len(controls) > CELLS_A_REVOLUTION else controls[-1:]
    )
    further = np.resize(pattern * repeats, (lack, at.CONTROLS))
    further[:1] = controls[-1]
    return np.concatenate([controls, further])
