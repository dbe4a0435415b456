"""Shooting: the unknowns and equations of a transfer, for every control law, exact or averaged."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.linalg.lapack import dgesv

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.dynamics.physics import Physics
from orbitopt_core.dynamics.propagation import (
    ENDS_ONLY,
    TURN,
    Arcs,
    Propagation,
    Schedule,
    launch,
    propagate,
)
from orbitopt_core.dynamics.short_period import short_period_terms
from orbitopt_core.problem.geometry.coasting import secular_rates
from orbitopt_core.problem.limits import MAX_REVOLUTIONS
from orbitopt_core.solver.budget import Budget
from orbitopt_core.solver.refinement.shooting.nodes import (
    northernmost,
    northernmost_slopes,
    plane_gap,
    plane_slopes,
)
from orbitopt_core.solver.refinement.shooting.segments import Segments, propagate_segments
from orbitopt_core.solver.scaled import structure
from orbitopt_core.solver.scaled.extremal import EXACT_TOLERANCE, Extremal, Kick, propagate_through
from orbitopt_core.solver.scaled.target import SWEEP
from orbitopt_core.solver.scaled.task import Task

# The unknowns: the costates of `SHOT_COSTATES`, the log of a factor on the thrust, the last angle.
# After them come the target's free coordinates if the system frees them, then any segments' starts.
COSTATES = slice(0, at.THRUST_COLUMN)
ELEMENT_COSTATES = slice(0, at.L)
TIME_COSTATE, DV_COSTATE, LOG_THRUST, LAST_ANGLE = range(at.L, at.COLUMNS + 1)
UNKNOWNS = LAST_ANGLE + 1
# The equations: one for each of the six elements, then these, then one for each free coordinate.
_DURATION, _FREE_MASS, _THRUST = range(at.TIME, UNKNOWNS)

_PLANE = slice(at.HX, at.L)
_NODE = "raan_deg", "tilt_x", "tilt_y"
_FAR_DRIFT, _INCLINED = 1.0, 0.1

ROUGH_TOLERANCE = 5e-5
ROUGH_RESIDUAL = 1e-2
LONGEST_ANGLE = 1.2 * TURN * MAX_REVOLUTIONS
_SHORT_ANGLE = 20 * TURN  # past this, the errors of the revolutions add up
_BLENDED_WORK = 8.0  # times that of an exact propagation
_PHASING = 10.0  # the unit of an averaged meeting's relative time, over that of its orbit
_PEAKED_WORK = 8.0  # times that of another average, with the samples and steps that drag takes
_STEP_WITHOUT_EVENTS = TURN / 4  # with no switch, shadow or penalty to step over
_SETTLED = 0.3
_LONGEST_MOVE = 0.5  # of a free coordinate, in one step
# The cost is stationary in the free coordinates, so their conditions need less precision.
_ROUGH_FREE_WEIGHT, _EXACT_FREE_WEIGHT = 0.2, 1e-4


@dataclass(frozen=True, eq=False)
class System:
    """The equations of one task, or of one stop on a path towards it."""

    task: Task
    tolerance: float = ROUGH_TOLERANCE
    aim: Array | None = None  # arrival elements, in place of the target's
    costate_size: Array | None = None  # fixes its product with the costate, and frees the thrust
    best_longitude: bool = False  # frees the thrust to make p_L vanish at arrival
    always_burning: bool = False
    kick: Kick | None = None
    frees: bool = False  # the target's free coordinates are unknowns
    relief: Array | float = 0.0  # what the residual is to be, in place of zero
    segments: int = 1  # of multiple shooting
    gaps: Array | float = 0.0  # what the gaps between them are to be
    # For averaged propagations:
    open_ended: bool = False  # p_L = 0 takes the place of the final longitude
    phase: float | None = (
        None  # the place, from `origin_of_phase`, whose short-period terms the end gets
    )
    bias: Array | float = 0.0  # added to the end too: what the average is known to get wrong

    @cached_property
    def goal(self) -> Array:
        return self.task.target.point() if self.aim is None else self.aim

    @cached_property
    def node_drift(self) -> float:
        """About how many radians J2 turns a set node, if so far that it needs its own equation."""
        task = self.task
        if not task.physics.oblateness or set(_NODE) & set(task.target.free):
            return 0.0
        tilts = task.target.departure.i_rad, task.target.conic().i_rad
        drift = abs(secular_rates(task.physics.oblateness, tilts[0]).node) * task.target.sweep
        return drift if drift > _FAR_DRIFT and min(map(math.sin, tilts)) > _INCLINED else 0.0

    @cached_property
    def _phase_follows_node(self) -> bool:
        task = self.task
        return bool(task.physics.oblateness) and math.sin(task.target.conic().i_rad) > _INCLINED

    @cached_property
    def yielding(self) -> np.ndarray:
        """Which free coordinates may be held back. Holding one that drifts would hold the time."""
        task = self.task
        drifts = task.physics.oblateness and math.sin(task.target.departure.i_rad) > _INCLINED
        return ~np.isin(task.target.free, [SWEEP, *(_NODE if drifts else ())])

    def origin_of_phase(self, point: Array) -> float:
        """A longitude that keeps its latitude, and so J2's short-period terms, as nodes drift."""
        if not self._phase_follows_node:
            return 0.0
        return northernmost(point[_PLANE], self.task.physics.pole)

    def phase_of(self, point: Array) -> float:
        return float(point[at.L] - self.origin_of_phase(point))

    @property
    def core(self) -> int:
        """How many unknowns there are, the segments' aside."""
        return UNKNOWNS + self.frees * len(self.task.target.free)

    @property
    def engine(self) -> int:
        return at.BURN if self.always_burning else at.SMOOTH

    @property
    def is_homogeneous(self) -> bool:
        """Whether a multiple of the costate gives the same path, and no equation sets its size."""
        unsized = self.costate_size is None and not self.best_longitude
        unsized = unsized and self.task.physics.launcher is None
        return self.always_burning and unsized and structure.is_homogeneous(self.task)

    def arcs(self, angle: float) -> Arcs:
        return Schedule(np.array([0, angle]), True) if self.always_burning else (0.0, angle)

    def fitted(self, unknowns: Array) -> Array:
        """Another system's unknowns as this one's: free coordinates are added or dropped."""
        if len(unknowns) == self.core + at.PHASE * (self.segments - 1):
            return unknowns
        free = self.task.target.coordinates if self.frees else ()
        starts = unknowns[len(unknowns) - at.PHASE * (self.segments - 1) :]
        return np.concatenate([unknowns[:UNKNOWNS], free, starts])

    def shoot(self, unknowns: Array, budget: Budget, *, fields: bool = True) -> "Shot | None":
        """Propagate these unknowns; None when the propagation breaks down."""
        unknowns, physics = self.fitted(unknowns), self.task.physics
        angle = float(unknowns[LAST_ANGLE])
        longest = LONGEST_ANGLE if physics.samples else min(LONGEST_ANGLE, 2 * self.goal[at.L] + 10)
        sound = 0 < angle < longest and abs(unknowns[LOG_THRUST]) < 30
        propagated = angle / TURN * (_BLENDED_WORK if physics.blend else 1.0)
        dearer = _PEAKED_WORK if physics.samples and not physics.traits.broad else 1.0
        budget.count_propagation(
            propagated if sound else 0.0, averaged=physics.samples > 0, dearer=dearer
        )
        if not (sound and np.isfinite(unknowns).all()):
            return None
        if self.costate_size is not None or self.best_longitude:
            physics = replace(physics, thrust=physics.thrust * math.exp(unknowns[LOG_THRUST]))
        arcs, point = self.arcs(angle), self.task.start.copy()
        point[at.SHOT_COSTATES] = unknowns[COSTATES]
        if physics.samples:
            point -= short_period_terms(point, physics, self.engine)
        tolerance = self.tolerance
        if not physics.samples and tolerance > EXACT_TOLERANCE:
            tolerance = max(EXACT_TOLERANCE, tolerance * min(1.0, _SHORT_ANGLE / angle))
        start, segments = launch(point, physics, arcs, fields=fields or self.segments > 1), None
        if self.segments > 1:
            path, segments = propagate_segments(
                start, unknowns[self.core :], physics, arcs, tolerance, self.gaps
            )
        else:
            options: dict[str, float] = {
                "varies_thrust": True,
                "steps_per_arc": ENDS_ONLY if fields else 1,
            }
            if fields and self.always_burning and not (physics.shaded or physics.penalised):
                options["longest_step"] = _STEP_WITHOUT_EVENTS
            path = propagate_through(start, physics, arcs, self.kick, tolerance, **options)
        if not path.arrived:
            return None
        end, task = self.end_of(path, physics), self.task
        if self.core > UNKNOWNS:
            target = task.target.moved(unknowns[UNKNOWNS : self.core] - task.target.coordinates)
            if physics.samples and physics.oblateness:
                target = target.following(end)
                unknowns = unknowns.copy()
                unknowns[UNKNOWNS : self.core] = target.coordinates
            if not (target.conic().p_km > 0 and abs(target.conic().e) < 1):
                return None
            task = replace(task, target=target)
        return Shot(self, task, unknowns, path, end, segments)

    def worth(self, point: Array) -> float:
        """What a costate of the elements gains at full throttle, for each unit of Δv."""
        arc = Schedule(np.zeros(2), starts_burning=True)
        rates = propagate(point, self.task.physics, arc, 1.0).rates[0]
        return float(point[at.STATES : at.P_L] @ rates[: at.L] / rates[at.DV])

    def end_of(self, path: Propagation, physics: Physics) -> Array:
        """The last phase point, with the short-period terms and the bias if there is a phase."""
        end: Array = path.points[-1]
        if self.phase is None:
            return end
        if self.task.target.mean:  # J2's short-period terms are no part of it
            physics = physics.only(lambda name: name != "oblateness")
        placed = end.copy()
        placed[at.L] = self.phase + self.origin_of_phase(end)
        change = short_period_terms(placed, physics, self.engine) + self.bias
        if self.open_ended:
            # The mean longitude is free, but the place moves with the plane, and p_L prices that.
            if self._phase_follows_node:
                slopes = northernmost_slopes(end[_PLANE], physics.pole)
                change[at.STATES :][_PLANE] += change[at.P_L] * slopes
            change[at.P_L] = 0.0
        return np.asarray(end + change)


@dataclass(frozen=True, eq=False)
class Shot:
    """One propagation of a system, and how far it is from solving it."""

    system: System
    task: Task  # the system's, with the target's free coordinates where this shot has them
    unknowns: Array
    path: Propagation
    end: Array
    segments: Segments | None = None

    @cached_property
    def _goal(self) -> tuple[Array, Array]:
        """The arrival elements, and their rates in time."""
        system, task = self.system, self.task
        if (
            system.aim is not None
            or task.target_spacecraft is None
            or not structure.target_moves(task)
        ):
            return task.target.point() if system.aim is None else system.aim, np.zeros(6)
        goal, rates = task.target_spacecraft.at(float(self.end[at.TIME]))
        goal[at.L] += TURN * task.extra_revolutions
        return goal, rates

    @property
    def _drift(self) -> float:
        return 0.0 if structure.target_moves(self.task) else self.system.node_drift

    @cached_property
    def _free_slopes(self) -> tuple[Array, Array]:
        return self.task.target.derivatives(self.end[at.ORBIT_COSTATE])

    @cached_property
    def residual(self) -> Array:
        system, task, end, (goal, motion) = self.system, self.task, self.end, self._goal
        time_price, dv_price = structure.prices(task)
        residual = np.empty(system.core)
        residual[at.ORBIT] = end[at.ORBIT] - goal
        residual[at.P] = math.log(end[at.P] / goal[at.P]) if end[at.P] > 0 else math.nan
        if self._drift:
            residual[_PLANE] = plane_gap(end[_PLANE], goal[_PLANE], task.physics.pole)
        if system.open_ended:
            residual[at.L] = end[at.P_L]
        if task.duration is None:
            residual[_DURATION] = end[at.P_TIME] + end[at.ORBIT_COSTATE] @ motion + time_price
        else:
            residual[_DURATION] = end[at.TIME] / task.duration - 1
        residual[_FREE_MASS] = end[at.P_DV] + dv_price
        if system.best_longitude:
            residual[_THRUST] = end[at.P_L] / task.physics.thrust
        elif system.costate_size is None:
            residual[_THRUST] = self.unknowns[LOG_THRUST]
        else:
            residual[_THRUST] = system.costate_size @ self.unknowns[ELEMENT_COSTATES] - 1
        if system.core > UNKNOWNS:
            residual[UNKNOWNS:] = end[at.ORBIT_COSTATE] @ self._free_slopes[0]
        return residual - system.relief

    @cached_property
    def _scales(self) -> Array:
        """Each equation's unit; the orbit's is the whole transfer."""
        system, task, physics = self.system, self.task, self.task.physics
        size = max(1.0, *np.abs(self.unknowns[: DV_COSTATE + 1]).tolist())
        pace = physics.reach / self.unknowns[LAST_ANGLE]  # about the Δv of one radian
        scales = np.ones(system.core)
        scales[: at.L], scales[_FREE_MASS] = physics.reach, size
        scales[at.HY] *= 1 + self._drift  # a change of height moves the node that much more
        scales[_DURATION] = physics.thrust if structure.prices(task).time else physics.reach
        if system.open_ended:
            scales[at.L] = size * (pace + abs(physics.oblateness) * physics.reach)
        if physics.samples and not structure.prices(task).time:
            # Between close orbits, all of a meeting's cost can lie in a small change of the time.
            is_meeting = task.target_spacecraft is not None and task.duration is not None
            scales[_DURATION] = min(1.0, _PHASING * physics.reach) if is_meeting else 1.0
        if system.core > UNKNOWNS:
            lengths = np.linalg.norm(self._free_slopes[0][: at.L], axis=0)
            scales[UNKNOWNS:] = size * (lengths + pace)
            if task.is_open_ended:
                scales[-1] += size * abs(physics.oblateness)
        return scales

    @cached_property
    def miss(self) -> float:
        """The residual's size."""
        scaled = self.residual / self._scales
        exact = self.system.tolerance <= EXACT_TOLERANCE
        scaled[UNKNOWNS:] *= _EXACT_FREE_WEIGHT if exact else _ROUGH_FREE_WEIGHT
        gaps = 0.0 if self.segments is None else self.segments.gap(self.task.physics.reach)
        miss = math.sqrt(scaled @ scaled + gaps**2)
        return miss if math.isfinite(miss) else math.inf

    @cached_property
    def sensitivity(self) -> Array:
        """∂(last phase point)/∂(the first nine unknowns)."""
        moves = np.concatenate([self.path.fields[-1], self.path.rates[-1, :, None]], axis=1)
        if self.segments is not None:
            moves[:, LOG_THRUST] = 0.0
        return moves

    def residual_change(self, moves: Array) -> Array:
        """How the residual changes when the last phase point moves by each of these columns."""
        system, task, end = self.system, self.task, self.end
        change = np.zeros((system.core, moves.shape[1]))
        change[at.ORBIT] = moves[at.ORBIT]
        change[_DURATION] = (
            moves[at.P_TIME] if task.duration is None else moves[at.TIME] / task.duration
        )
        if (
            task.target_spacecraft is not None
            and structure.target_moves(task)
            and system.aim is None
        ):
            motion, bend = self._goal[1], task.target_spacecraft.acceleration(float(end[at.TIME]))
            change[at.ORBIT] -= np.outer(motion, moves[at.TIME])
            change[_DURATION] += motion @ moves[at.ORBIT_COSTATE]
            change[_DURATION] += end[at.ORBIT_COSTATE] @ bend * moves[at.TIME]
        change[at.P] /= end[at.P]
        if self._drift:
            change[_PLANE] = plane_slopes(end[_PLANE], task.physics.pole) @ change[_PLANE]
        if system.open_ended:
            change[at.L] = moves[at.P_L]
        change[_FREE_MASS] = moves[at.P_DV]
        if system.best_longitude:
            change[_THRUST] = moves[at.P_L] / task.physics.thrust
        if system.core > UNKNOWNS:
            change[UNKNOWNS:] = self._free_slopes[0].T @ moves[at.ORBIT_COSTATE]
        return change

    def target_change(self, tangents: Array) -> Array:
        """How the first nine equations change when the arrival elements move by these columns."""
        change = np.zeros((UNKNOWNS, tangents.shape[1]))
        change[at.ORBIT] = -tangents
        change[at.P] /= self._goal[0][at.P]
        if self._drift:
            slopes = plane_slopes(self._goal[0][_PLANE], self.task.physics.pole)
            change[_PLANE] = slopes @ change[_PLANE]
        change[at.L] *= not self.system.open_ended
        return change

    @cached_property
    def jacobian(self) -> Array:
        system = self.system
        jacobian = np.zeros((system.core, system.core))
        jacobian[:, :UNKNOWNS] = self.residual_change(self.sensitivity)
        if system.costate_size is not None:
            jacobian[_THRUST, ELEMENT_COSTATES] = system.costate_size
        elif not system.best_longitude:
            jacobian[_THRUST, LOG_THRUST] = 1.0
        if system.core > UNKNOWNS:
            tangents, curvature = self._free_slopes
            # Damping, for a direction in which the cost is flat by symmetry.
            damping = min(0.1, 10 * self.miss + 1e-9) * self._scales[UNKNOWNS:] * system.yielding
            jacobian[:UNKNOWNS, UNKNOWNS:] = self.target_change(tangents)
            jacobian[UNKNOWNS:, UNKNOWNS:] = curvature + np.diag(damping)
        return jacobian

    def correction(self, residual: Array) -> Array:
        """The change of the unknowns that would cancel a residual; NaN if none does."""
        *_, change, singular = dgesv(self.jacobian, -residual)  # a fifth of NumPy's overhead
        if singular:
            return np.full_like(residual, np.nan)
        if structure.ignores_time(self.task):
            change[TIME_COSTATE] = -residual[_DURATION]  # not round-off, which time would magnify
        return np.asarray(change)

    @cached_property
    def step(self) -> Array:
        """Newton's step, for all the unknowns."""
        if self.segments is None:
            change = self.correction(self.residual)
        else:
            closing = self.residual_change(self.path.fields[-1][:, [at.THRUST_COLUMN]])[:, 0]
            change = self.correction(self.residual + closing)
            change = np.append(change, self.segments.response(change) + self.segments.closing)
        if self.system.is_homogeneous:
            # Only the costate's direction steers, so take the step in that and in 1/size.
            costate = self.unknowns[ELEMENT_COSTATES]
            growth = float(change[ELEMENT_COSTATES] @ costate / (costate @ costate))
            change[COSTATES] /= max(0.3, 1 - growth)
        if self.system.core == UNKNOWNS:
            return change
        free = np.abs(change[UNKNOWNS : self.system.core])
        if self.task.physics.samples:
            free[np.isin(self.task.target.free, self.task.target.drifting)] = 0.0
        return np.asarray(change / max(1.0, free.max() / _LONGEST_MOVE))

    @property
    def is_sized(self) -> bool:
        """Whether the costate's size has settled, of which the residual may show little."""
        if not self.system.is_homogeneous:
            return True
        costate, change = self.unknowns[ELEMENT_COSTATES], self.step[ELEMENT_COSTATES]
        return not abs(change @ costate) > _SETTLED * (costate @ costate)

    @property
    def solved_end(self) -> Array:
        """The last phase point after Newton's step, to first order."""
        closing = 0.0 if self.segments is None else self.path.fields[-1][:, at.THRUST_COLUMN]
        return np.asarray(self.end + self.sensitivity @ self.step[:UNKNOWNS] + closing)

    @property
    def cost(self) -> float:
        """What is minimised, after Newton's step."""
        end, (time_price, dv_price) = self.solved_end, structure.prices(self.task)
        penalty_cost = self.path.nodes[-1, at.PENALTY_COST]
        return float(time_price * end[at.TIME] + dv_price * end[at.DV] + penalty_cost)

    @property
    def arcs(self) -> Arcs:
        return self.system.arcs(float(self.unknowns[LAST_ANGLE]))

    def at_phase(self, phase: float) -> "Shot":
        """The same average, with the short-period terms of another place of arrival."""
        system = replace(self.system, phase=phase)
        return replace(self, system=system, end=system.end_of(self.path, self.task.physics))

    def followed(self) -> "Shot":
        """The same propagation, with the target where J2 has carried its free coordinates."""
        target = self.task.target.following(self.end)
        if SWEEP in target.free:
            target = target.with_longitude(self.end[at.L]).freed()
        unknowns = self.unknowns.copy()
        unknowns[UNKNOWNS : self.system.core] = target.coordinates
        return replace(self, task=replace(self.task, target=target), unknowns=unknowns)

    def held(self) -> "Shot":
        """The same propagation, as a shot of the system that holds the free coordinates."""
        system = self.system_for(frees=False)
        return replace(self, system=system, unknowns=system.fitted(self.unknowns))

    def extremal(self) -> Extremal:
        """Of a shot without Jacobi fields, or one that never switches."""
        path, task = self.path, self.task
        if structure.target_moves(task):
            task = replace(task, target=task.target.through(self._goal[0]))
        delta_v, penalty_cost = float(self.end[at.DV]), float(path.nodes[-1, at.PENALTY_COST])
        start, kick = path.points[0].copy(), self.system.kick
        extremal = Extremal(task, start, path.schedule(), delta_v, kick, penalty_cost)
        has_fields = path.nodes.shape[1] > at.POINT + at.PHASE
        is_recorded = self.system.tolerance <= EXACT_TOLERANCE and not has_fields
        return extremal.along(path) if is_recorded else extremal

    def system_for(self, task: Task | None = None, **changes: object) -> System:
        """A system like this shot's, for its own task or another."""
        fresh = {"task": task or self.task, "aim": None, "relief": 0.0, "gaps": 0.0}
        return replace(self.system, **(fresh | changes))  # type: ignore[arg-type]


def unknowns_of(extremal: Extremal) -> Array:
    """The unknowns that propagate this extremal."""
    launcher = extremal.task.physics.launcher
    point = extremal.point if launcher is None else launcher.unlaunched(extremal.point)
    return np.array([*point[at.SHOT_COSTATES], 0.0, extremal.schedule.bounds[-1]])
