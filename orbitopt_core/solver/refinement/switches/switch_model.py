"""The quadratic model of the cost, as a function of the switching angles and the arrival point.

With the switches prescribed, the flow is smooth however flat S is. Moving switch k kicks the
phase point by the jump in its rates; carried to the end, those kicks give the constraints'
Jacobian and the Lagrangian's Hessian, whose off-diagonal part has rank eight.
"""

from copy import copy
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.kernels.semiseparable import solve_semiseparable
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.dynamics.propagation import Propagation, propagate, with_fields
from orbitopt_core.dynamics.terms.shadow import sunlight
from orbitopt_core.solver.budget import Budget
from orbitopt_core.solver.failures import StalledError
from orbitopt_core.solver.refinement.switches.delays import with_exact_rotation
from orbitopt_core.solver.scaled import structure
from orbitopt_core.solver.scaled.extremal import Extremal
from orbitopt_core.solver.scaled.task import Task

STATE, COSTATE = slice(0, at.STATES), slice(at.STATES, at.PHASE)
_HALVES = np.hsplit(np.eye(at.PHASE), 2)
_PINNED = 1e40
_DARK = 1e-6
ROUGH_TOLERANCE = 1e-8
LONG = 100  # revolutions


def may_be_rough(task: Task) -> bool:
    """A penalty magnifies errors, and so do the few large burns of a strong engine."""
    return task.revolutions > LONG and not task.physics.penalised


def constrained(task: Task) -> slice:
    """The state slots that the end of the transfer fixes."""
    return slice(0, at.TIME if task.duration is None else at.DV)


def priced(task: Task) -> list[int]:
    """The free states whose final costate has to be kept at minus their price."""
    return [at.TIME, at.DV] if structure.has_free_clock(task) else [at.DV]


def shortfall(task: Task, end: Array) -> Array:
    """By how much a path's end misses the target, then how far those costates are off."""
    timing = [] if task.duration is None else [end[at.TIME] - task.duration]
    costates = [end[at.STATES + slot] + (slot == at.DV) for slot in priced(task)]
    return np.concatenate([end[at.ORBIT] - task.target.point(), timing, costates])


def transition(plan: Extremal, *, jumps: bool, **options: Any) -> tuple[Propagation, Array]:
    """Its propagation, and its full state transition matrix at every node."""
    halves = [
        propagate(
            with_fields(plan.point, half),
            plan.task.physics,
            plan.schedule,
            plan.tolerance,
            jumps=jumps,
            **options,
        )
        for half in _HALVES
    ]
    if not halves[0].arrived:
        raise StalledError("The propagation of the plan broke down.")
    return halves[0], np.concatenate([half.fields for half in halves], axis=2)


def departure_tangents(plan: Extremal) -> Array:
    """How the first phase point changes with each of its costates, as columns."""
    launcher = plan.task.physics.launcher
    return np.eye(at.PHASE)[:, COSTATE] if launcher is None else launcher.tangents(plan.point)


def with_costate_moved(plan: Extremal, change: Array) -> Array:
    point, launcher = (
        plan.point + np.append(np.zeros(at.STATES), change),
        plan.task.physics.launcher,
    )
    return point if launcher is None else launcher.launched(point)


def symplectic_inverse(matrices: Array) -> Array:
    blocks, half = np.swapaxes(matrices, -1, -2), matrices.shape[-1] // 2
    x, p = slice(half), slice(half, None)
    return np.block(
        [[blocks[..., p, p], -blocks[..., p, x]], [-blocks[..., x, p], blocks[..., x, x]]]
    )


@dataclass(frozen=True, eq=False)
class Step:
    """A change of (switches, last angle, free elements, costate), and how to correct it."""

    change: Array
    correction: Array  # the change for each unit of shortfall
    gain: float  # the predicted fall of Δv
    convex: bool


class SwitchModel:
    """The model round one schedule. Its variables: switches, last angle, free elements."""

    def __init__(self, plan: Extremal, budget: Budget, path: Propagation | None = None) -> None:
        """`path` is the plan's propagation with the ends of its arcs, if that is at hand."""
        budget.count_propagation(3 * plan.task.revolutions)
        task, rows, path = plan.task, constrained(plan.task), path or plan.propagate()
        if not path.arrived:
            raise StalledError("The propagation of the plan broke down.")
        # Only the gradient decides where the descent ends.
        rough = replace(plan, tolerance=ROUGH_TOLERANCE) if may_be_rough(task) else plan
        matrices = transition(rough, jumps=False)[1]
        before, end = np.append(path.switches, -1), path.points[-1]
        rates = path.rates[before]
        kicks = rates.copy()
        kicks[:-1] -= path.rates[before[:-1] + 1]
        carried = (matrices[-1] @ symplectic_inverse(matrices[before]) @ kicks[..., None])[..., 0]

        self.plan, self.switches = plan, len(before) - 1
        self.end, self.shortfall = end, shortfall(task, end)
        fields = matrices[-1] @ departure_tangents(plan)
        self.to_launch = np.linalg.inv(fields[COSTATE])
        steering = fields[STATE] @ self.to_launch
        steering = (steering + steering.T) / 2
        self.late = np.ascontiguousarray(carried[:, COSTATE])
        self.early = np.ascontiguousarray(carried[:, STATE] - self.late @ steering)
        drift = np.sum(kicks[:, STATE] * rates[:, COSTATE] - kicks[:, COSTATE] * rates[:, STATE], 1)
        # A switch's own curvature is the slope of S, plus a multiple of S that is 0 at a minimum.
        # That multiple is huge in the penumbra, and one concave switch would damp all the others.
        shaded = np.flatnonzero(path.nodes[before[:-1], at.CLEARANCE] < 1)
        drift[shaded] = -np.abs(kicks[shaded, at.DV] * path.nodes[before[shaded], at.SLOPE])
        self.diagonal = np.sum(self.early * self.late, axis=1) - drift

        costate = end[at.ORBIT_COSTATE]
        tangents, self.curvature = task.target.derivatives(costate)
        self.jacobian = np.zeros((at.STATES, len(before) + len(self.curvature)))
        self.jacobian[:, : len(before)] = self.early.T
        self.jacobian[at.ORBIT, len(before) :] = -tangents
        self.steering, self.rows = steering, rows
        units = np.append(np.ones(at.TIME), end[at.TIME])[rows]
        bends = np.linalg.eigvalsh(steering[rows, rows] / np.outer(units, units))
        self.concave_steerings = int(np.sum(bends < -1e-11 * np.abs(bends).max()))

        # But for the penalties K is homogeneous: it is the costate times the rates.
        jumps = kicks[:, at.DV] * path.nodes[before, at.SWITCHING]
        jumps[-1] = end[COSTATE] @ rates[-1, STATE] - task.physics.penalty(end)
        self.gradient = np.concatenate([-jumps, costate @ tangents])
        last = task.physics.thrust * rates[-1, at.TIME]
        sizes = np.full(len(self.curvature), plan.delta_v)
        self.weights = np.concatenate([np.abs(kicks[:-1, at.DV]), [last], sizes])
        self._loosen_dark_switches(path.nodes[before[:-1]])

    def _loosen_dark_switches(self, nodes: Array) -> None:
        """A switch in the shadow moves nothing. Let it go to where S vanishes all the same."""
        rising = np.where(nodes[:, at.ENGINE] == at.COAST, 1.0, -1.0)
        unused = nodes[:, at.ABILITY] * (sunlight(nodes[:, at.CLEARANCE]) < _DARK)
        count = len(nodes)
        self.gradient[:count] += unused * rising * nodes[:, at.SWITCHING]
        self.diagonal[:count] += unused * np.abs(nodes[:, at.SLOPE])
        self.weights[:count] += unused
        self.dark = np.append(unused > 0, np.zeros(len(self.weights) - count, bool))

    def aimed_at(self, task: Task) -> Self:
        """The same model, for a task whose end is a little elsewhere."""
        model = copy(self)
        model.plan, model.shortfall = replace(self.plan, task=task), shortfall(task, self.end)
        return model

    @property
    def residuals(self) -> Array:
        """The gradient in units of S."""
        weights = self.weights.copy()
        # K must vanish to the same precision however strong the engine, or time's costate won't.
        if not self.plan.task.physics.penalised:
            weights[self.switches] = min(weights[self.switches], max(self.plan.delta_v, 0.01))
        return np.asarray(np.abs(self.gradient) / weights)

    def _hessian_times(self, move: Array) -> Array:
        angles, free = move[: self.switches + 1], move[self.switches + 1 :]
        early, late = self.early * angles[:, None], self.late * angles[:, None]
        from_earlier = np.sum(self.late * (np.cumsum(early, axis=0) - early), axis=1)
        from_later = np.sum(self.early * (np.cumsum(late[::-1], axis=0)[::-1] - late), axis=1)
        return np.concatenate(
            [self.diagonal * angles + from_earlier + from_later, self.curvature @ free]
        )

    def _solve(self, damping: float, gradient: Array, pins: Array, ends_early: bool) -> Step:
        """The damped Newton step. Switches whose `pins` aren't NaN move by just that, and with
        `ends_early` the last switch meets the last angle."""
        count, rows = self.switches, self.rows
        variables = len(self.weights)
        extra, constraints = variables - count, rows.stop
        # After the switches come the other variables, the constraints, and that on the last arc.
        arrival = slice(extra, extra + constraints)

        # One right side for the gradient, then one for each entry of the shortfall.
        free = priced(self.plan.task)
        sides = np.zeros((variables + constraints + 1, 1 + constraints + len(free)))
        sides[:variables, 0] = -gradient
        sides[variables:-1, 1 : 1 + constraints] = -np.eye(constraints)
        sides[:-1, 1 + constraints :] = np.vstack(
            [-self.jacobian[free].T, self.steering[rows, free]]
        )
        diagonal = self.diagonal[:count] + damping * self.weights[:count]
        pinned = np.flatnonzero(~np.isnan(pins))
        diagonal[pinned], sides[pinned, 0] = _PINNED, _PINNED * pins[pinned]

        border, corner = np.zeros((count, arrival.stop + 1)), np.zeros((arrival.stop + 1,) * 2)
        border[:, 0] = self.early[:count] @ self.late[count]
        border[:, arrival] = self.jacobian[rows, :count].T
        corner[0, 0], corner[1:extra, 1:extra] = self.diagonal[count], self.curvature
        corner[range(extra), range(extra)] += damping * self.weights[count:]
        corner[arrival, :extra] = self.jacobian[rows, count:]
        corner[:extra, arrival] = corner[arrival, :extra].T
        corner[arrival, arrival] = -self.steering[rows, rows]
        if ends_early:
            border[-1, -1], corner[0, -1], corner[-1, 0] = 1.0, -1.0, -1.0
            sides[-1, 0] = np.diff(self.plan.schedule.bounds[-2:])[0]
        else:
            corner[-1, -1] = -1.0

        solved = np.ascontiguousarray(np.hstack([border, sides[:count]]))
        negative = solve_semiseparable(diagonal, self.early[:count], self.late[:count], solved)
        through, direct = solved[:, : len(corner)], solved[:, len(corner) :]
        schur = corner - border.T @ through
        rest = np.linalg.solve(schur, sides[count:] - border.T @ direct)
        moves = np.vstack([direct - through @ rest, rest[:extra]])
        negative += int(np.sum(balanced_eigenvalues(schur) < 0))

        multipliers = np.zeros((at.STATES, sides.shape[1]))
        multipliers[rows], multipliers[free, range(-len(free), 0)] = -rest[arrival], -1.0
        launches = self.to_launch @ (multipliers - self.late.T @ moves[: count + 1])
        if structure.ignores_time(self.plan.task):
            launches[at.TIME] = 0.0
        changes = np.vstack([moves, launches])
        move, pull = moves[:, 0], multipliers[:, 0]
        move = move * ~self.dark
        bending = move @ self._hessian_times(move) + pull @ self.steering @ pull
        return Step(
            change=changes[:, 0] + changes[:, 1:] @ self.shortfall,
            correction=changes[:, 1:],
            gain=float(-self.gradient @ move - bending / 2),
            convex=negative <= constraints + 1 - self.concave_steerings,
        )

    def step(self, damping: float, gradient: Array | None = None) -> Step:
        """The damped step that gives no arc a negative length; it may shrink some to nothing."""
        bounds, count = self.plan.schedule.bounds, self.switches
        gradient = self.gradient if gradient is None else gradient
        lengths, pins, ends_early = np.diff(bounds), np.full(count, np.nan), False
        for _ in range(12):
            step = self._solve(damping, gradient, pins, ends_early)
            shrinking = np.append(0.0, step.change[:count]) - step.change[: count + 1]
            crossing = np.flatnonzero(shrinking > lengths + 1e-12)
            if not (count and len(crossing) and step.convex):
                break
            # Close the arcs that vanish first; that may spare the others.
            when = lengths[crossing] / shrinking[crossing]
            for arc in crossing[when <= 2 * when.min() + 0.2]:
                if arc == 0:
                    pins[0] = -lengths[0]
                elif arc == count:
                    pins[-1], ends_early = np.nan, True
                else:
                    pair = pins[arc - 1 : arc + 1]
                    taken = np.flatnonzero(~np.isnan(pair))
                    places = bounds[arc : arc + 2]
                    meeting = (places + pair)[taken[0]] if len(taken) else places.mean()
                    pair[:] = meeting - places
        return step

    def apply(self, change: Array) -> Extremal:
        """The plan after a change; its Δv is not yet known."""
        plan = self.plan
        angles, variables = change[: self.switches + 1], len(self.weights)
        free, costate = change[len(angles) : variables], change[variables:]
        bounds = plan.schedule.bounds + np.append(0.0, angles)
        bounds = np.maximum.accumulate(np.clip(bounds, 0.0, bounds[-1]))
        task = replace(plan.task, target=plan.task.target.moved(free))
        delay = float(angles[:-1].mean()) if self.switches else 0.0
        point = with_costate_moved(plan, with_exact_rotation(plan, costate, delay))
        return replace(plan, task=task, point=point, schedule=replace(plan.schedule, bounds=bounds))


def balanced_eigenvalues(matrix: Array) -> Array:
    """Eigenvalues after a symmetric scaling, which keeps their signs."""
    scale = np.ones(len(matrix))
    for _ in range(3):
        scale /= np.sqrt(np.abs(matrix * (scale * scale[:, None])).max(axis=1) + 1e-60)
    return np.asarray(np.linalg.eigvalsh(matrix * (scale * scale[:, None])), float)
