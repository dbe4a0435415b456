"""Single shooting: nine unknowns, nine equations and Newton's method, for every control law."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.flight import Arcs, Flight, Schedule, launch
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.solver.budget import Budget
from orbitopt_core.solver.task import EXACT_TOLERANCE, Extremal, Kick, Task, fly_through

# The unknowns: the costates of `SHOT_COSTATES`, the log of a factor on the thrust, the last angle.
COSTATES = slice(0, at.THRUST_LANE)
ELEMENT_COSTATES = slice(0, at.L)
TIME_COSTATE, DV_COSTATE, LOG_THRUST, LAST_ANGLE = range(at.L, at.LANES + 1)
UNKNOWNS = LAST_ANGLE + 1
# The equations: one for each of the six elements, then these.
_DURATION, _FREE_MASS, _THRUST = range(at.TIME, UNKNOWNS)

ROUGH_TOLERANCE = 5e-5
ROUGH_RESIDUAL = 1e-2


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

    @cached_property
    def goal(self) -> Array:
        return self.task.target.point() if self.aim is None else self.aim

    def shoot(self, unknowns: Array, budget: Budget, *, fields: bool = True) -> "Shot | None":
        """Fly these unknowns; None when the flight breaks down."""
        budget.count_flight()
        angle = float(unknowns[LAST_ANGLE])
        if not (0 < angle < 2 * self.goal[at.L] + 10 and abs(unknowns[LOG_THRUST]) < 30):
            return None
        physics = self.task.physics
        if self.costate_size is not None or self.best_longitude:
            physics = replace(physics, thrust=physics.thrust * math.exp(unknowns[LOG_THRUST]))
        arcs: Arcs = Schedule(np.array([0, angle]), True) if self.always_burning else (0.0, angle)
        point = self.task.start.copy()
        point[at.SHOT_COSTATES] = unknowns[COSTATES]
        start = launch(point, physics, arcs, fields=fields)
        flight = fly_through(start, physics, arcs, self.kick, self.tolerance, varies_thrust=True)
        if not flight.arrived:
            return None
        return Shot(self, unknowns, flight, self._residual(unknowns, flight.points[-1]))

    def _residual(self, unknowns: Array, end: Array) -> Array:
        duration = self.task.duration
        residual = np.empty(UNKNOWNS)
        residual[at.ORBIT] = end[at.ORBIT] - self.goal
        residual[at.P] = math.log(end[at.P] / self.goal[at.P])
        residual[_DURATION] = end[at.P_TIME] if duration is None else end[at.TIME] / duration - 1
        residual[_FREE_MASS] = end[at.P_DV] + 1
        if self.best_longitude:
            residual[_THRUST] = end[at.P_L] / self.task.physics.thrust
        elif self.costate_size is None:
            residual[_THRUST] = unknowns[LOG_THRUST]
        else:
            residual[_THRUST] = self.costate_size @ unknowns[ELEMENT_COSTATES] - 1
        return residual


@dataclass(frozen=True, eq=False)
class Shot:
    """One flight of a system, and how far it is from solving it."""

    system: System
    unknowns: Array
    flight: Flight
    residual: Array

    @property
    def task(self) -> Task:
        return self.system.task

    @property
    def end(self) -> Array:
        return np.asarray(self.flight.points[-1])

    @cached_property
    def miss(self) -> float:
        """The residual's size, the orbit's part measured against the whole transfer."""
        scaled = self.residual.copy()
        scaled[: at.L] /= self.task.physics.reach
        scaled[_DURATION] /= self.task.physics.reach
        scaled[_FREE_MASS] /= max(
            1.0, abs(self.unknowns[DV_COSTATE]), *abs(self.unknowns[ELEMENT_COSTATES])
        )
        return math.sqrt(scaled @ scaled)

    @cached_property
    def sensitivity(self) -> Array:
        """∂(last phase point)/∂unknowns."""
        return np.concatenate([self.flight.fields[-1], self.flight.rates[-1, :, None]], axis=1)

    def residual_change(self, moves: Array) -> Array:
        """How the residual changes when the last phase point moves by each of these columns."""
        duration = self.task.duration
        change = np.zeros((UNKNOWNS, moves.shape[1]))
        change[at.ORBIT] = moves[at.ORBIT]
        change[at.P] /= self.end[at.P]
        change[_DURATION] = moves[at.P_TIME] if duration is None else moves[at.TIME] / duration
        change[_FREE_MASS] = moves[at.P_DV]
        if self.system.best_longitude:
            change[_THRUST] = moves[at.P_L] / self.task.physics.thrust
        return change

    @cached_property
    def jacobian(self) -> Array:
        jacobian = self.residual_change(self.sensitivity)
        if self.system.costate_size is not None:
            jacobian[_THRUST, ELEMENT_COSTATES] = self.system.costate_size
        elif not self.system.best_longitude:
            jacobian[_THRUST, LOG_THRUST] = 1.0
        return jacobian

    def correction(self, residual: Array) -> Array:
        """The change of the unknowns that would cancel a residual; NaN if none does."""
        try:
            change = np.asarray(-np.linalg.solve(self.jacobian, residual), float)
        except np.linalg.LinAlgError:
            return np.full_like(residual, np.nan)
        if self.task.duration is None:  # exactly zero, not round-off that time would magnify
            change[TIME_COSTATE] = -residual[_DURATION]
        return change

    def extremal(self) -> Extremal:
        flight = self.flight
        return Extremal(
            self.task, flight.points[0], flight.schedule(), float(self.end[at.DV]), self.system.kick
        )


def unknowns_of(extremal: Extremal) -> Array:
    """The unknowns that fly this extremal."""
    return np.array([*extremal.point[at.SHOT_COSTATES], 0.0, extremal.schedule.bounds[-1]])


def newton(
    system: System,
    unknowns: Array,
    budget: Budget,
    *,
    residual: float = ROUGH_RESIDUAL,
    most_flights: int = 7,
) -> Shot | None:
    """A shot that misses by less than `residual`, or None. A step that doesn't help is halved."""
    shot = system.shoot(unknowns, budget)
    damping = 1.0
    for remaining in reversed(range(most_flights)):
        if shot is None or shot.miss < residual:
            return shot
        if not remaining or damping < 1 / most_flights:
            break
        trial = system.shoot(shot.unknowns + damping * shot.correction(shot.residual), budget)
        if trial is not None and trial.miss < shot.miss * (1 - damping / 10):
            shot, damping = trial, min(1.0, 2 * damping)
        else:
            damping /= 2
    return None


def polish(shot: Shot, budget: Budget) -> Shot | None:
    """Converge a rough shot as far as round-off allows, reusing its Jacobian while that works."""
    system = replace(shot.system, tolerance=EXACT_TOLERANCE)
    wanted = (1e-12 + 2e-16 / shot.task.physics.reach) * (10 + shot.task.revolutions)
    slope = shot
    best = system.shoot(shot.unknowns + shot.correction(shot.residual), budget, fields=False)
    for _ in range(12):
        if best is None or best.miss < wanted:
            return best
        trial = system.shoot(best.unknowns + slope.correction(best.residual), budget, fields=False)
        if trial is None or trial.miss > best.miss / 20:
            fresh = slope.unknowns is best.unknowns
            if fresh and (trial is None or trial.miss > best.miss / 2):
                break
            if trial is not None and trial.miss < best.miss:
                best = trial
            slope = shot.system.shoot(best.unknowns, budget) or slope
        else:
            best = trial
    return best if best is not None and best.miss < 100 * wanted else None
