"""The step of a model that keeps every arc within its limits: a quadratic programme.

Arcs at a limit tie their switches into groups that move as one. Summed over those groups, the
Hessian is again diagonal but for a part of low rank, so each trial set takes linear time.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.kernels.semiseparable import solve_semiseparable
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.solver.refinement.switches.switch_model import balanced_eigenvalues
from orbitopt_core.solver.refinement.timetables import plans
from orbitopt_core.solver.refinement.timetables.model import Model

SHORTEST, FREE, LONGEST = -1, 0, 1  # where an arc is held
_MOST_SETS, _SETS_WITH_RELEASES = 40, 8
_ROUGHLY_AT = 1e-3  # of an arc's duration: so near, a rough plan's arc is taken to be at its limit
_STIFFNESS = 1e4  # of the edge of the light, in units of S for a radian


class Step(NamedTuple):
    move: Array
    costate: Array  # its change at departure
    held: np.ndarray
    tensions: Array  # the slope of the Lagrangian in the length of each arc that is held
    gain: float  # the predicted fall of the cost, on arrival
    negatives: int  # how many directions curve down, the steering's own aside
    at_edge: np.ndarray  # the switches that the edge of the light holds back


class LimitSlopes(NamedTuple):
    longest: float
    shortest: float
    coast: float
    duration: float


@dataclass(frozen=True, eq=False)
class Programme:
    """A model's cost with a damping, which may be negative to measure its convexity."""

    model: Model
    gradient: Array
    diagonal: Array
    damping: float = 0.0
    room: Array | None = None  # in the light, for each switch
    share: float = 1.0  # of what it passes its limits by, that an arc must give up

    @classmethod
    def exact(cls, model: Model) -> Self:
        return cls(model, model.gradient, model.diagonal)

    @cached_property
    def lengths(self) -> Array:
        return np.diff(self.model.times)

    @cached_property
    def limits(self) -> tuple[Array, Array]:
        least, most = plans.arc_limits(self.model.plan)
        spared = (1 - self.share) * (self.lengths - np.clip(self.lengths, least, most))
        return least + np.minimum(spared, 0.0), most + np.maximum(spared, 0.0)

    @property
    def can_vary(self) -> np.ndarray:
        return np.asarray(self.limits[1] > self.limits[0])

    @property
    def _ends_on_time(self) -> bool:
        return self.model.timed and self.model.plan.task.duration is not None

    def at_their_limits(self) -> np.ndarray:
        near = plans.EMPTY * (1 + self.model.times[-1] / 1000)
        near, (least, most) = (
            near + (not self.model.timed) * _ROUGHLY_AT * self.lengths,
            self.limits,
        )
        longest = np.where(self.lengths > most - near, LONGEST, FREE)
        return np.where(self.lengths < least + near, SHORTEST, longest)

    def _groups(self, held: np.ndarray) -> tuple[np.ndarray, np.ndarray, Array]:
        """The first variable of each group, whether it can move, and what the limits move."""
        firsts = np.flatnonzero(np.append(True, held[1:] == FREE))
        changes = np.where(held == LONGEST, *self.limits[::-1]) - self.lengths
        sums = np.cumsum(np.where(held == FREE, 0.0, changes))
        origins, movable = sums[firsts] * (held[firsts] == FREE), held[firsts] == FREE
        if self._ends_on_time:
            origins[-1], movable[-1] = sums[-1], False
        return firsts, movable, sums - np.repeat(origins, np.diff(firsts, append=len(held)))

    def _tensions(self, slopes: Array, firsts: np.ndarray) -> Array:
        """The slope in each arc's length, which moves the rest of its group."""
        spans, sums = np.diff(firsts, append=len(slopes)), np.cumsum(slopes)
        tensions = np.repeat(sums[firsts + spans - 1], spans) - sums + slopes
        if self._ends_on_time:  # the last group hangs from the arrival
            tensions[firsts[-1] :] -= tensions[firsts[-1]]
        return np.asarray(tensions)

    @cached_property
    def _outwards(self) -> Array:
        return np.where(self.model.plan.schedule.burning, 1.0, -1.0)

    def on(
        self,
        held: np.ndarray,
        shortfall: Array,
        at_edge: np.ndarray | None = None,
        frozen: np.ndarray | None = None,
    ) -> Step:
        """The stationary point with these arcs at their limits, and `frozen` switches unmoved."""
        model, count, free = self.model, self.model.arcs, len(self.model.curvature)
        firsts, movable, forced = self._groups(held)
        sizes, move = np.diff(firsts, append=count), np.append(forced, np.zeros(free))
        if frozen is not None:
            movable &= ~np.logical_and.reduceat(frozen, firsts)
        steering, rows, damping = (
            model.steering[:-1],
            model.jacobian[:-1],
            self.damping * model.weights,
        )
        gradient, own = (
            self.gradient + model.jacobian[-1] * shortfall[-1],
            self.diagonal + damping[:count],
        )
        at_edge = np.zeros(count, bool) if at_edge is None else at_edge
        if self.room is not None:
            stiffness = _STIFFNESS * model.weights[:count] * at_edge
            own += stiffness
            gradient[:count] -= stiffness * self._outwards * np.where(at_edge, self.room, 0.0)
        slopes = gradient + model.hessian_times(own, move)

        def summed(values: Array) -> Array:
            return np.ascontiguousarray(np.add.reduceat(values, firsts)[movable])

        before = np.cumsum(model.early, axis=0) - model.early
        within = before - np.repeat(before[firsts], sizes, axis=0)
        diagonal = summed(own + 2 * np.sum(within * model.late, axis=1))
        border = summed(np.column_stack([np.zeros((count, free)), rows[:, :count].T]))
        corner = np.empty((free + len(rows),) * 2)
        corner[:free, :free] = model.curvature + np.diag(damping[count:])
        corner[free:] = np.hstack([rows[:, count:], -steering[:, :-1]])
        corner[:free, free:] = rows[:, count:].T
        lack = steering[:, -1] * shortfall[-1] - shortfall[:-1] - rows @ move
        solved = np.column_stack([border, summed(-slopes[:count])])
        negative = solve_semiseparable(diagonal, summed(model.early), summed(model.late), solved)
        schur = corner - border.T @ solved[:, :-1]
        rest = np.linalg.solve(schur, np.append(-slopes[count:], lack) - border.T @ solved[:, -1])
        shifts = np.zeros(len(firsts))
        shifts[movable] = solved[:, -1] - solved[:, :-1] @ rest
        move += np.append(np.repeat(shifts, sizes), rest[:free])

        pull = np.append(-rest[free:], -shortfall[-1])  # the change of the final costate
        left = gradient + model.hessian_times(own, move) + rest[free:] @ rows
        bending = move @ model.hessian_times(self.diagonal, move) + pull @ model.steering @ pull
        return Step(
            move,
            model.to_launch @ (pull - model.late.T @ move[:count]),
            held,
            self._tensions(left[:count], firsts) * (held != FREE),
            float(-model.gradient @ move - bending / 2),
            negative + int(np.sum(balanced_eigenvalues(schur) < 0)) - len(rows),
            at_edge,
        )

    @cached_property
    def _concave_steerings(self) -> int:
        units = np.where(self.model.states[:-1] < at.L, 1.0, 1 + self.model.plan.task.target.sweep)
        bends = np.linalg.eigvalsh(self.model.steering[:-1, :-1] / np.outer(units, units))
        return int(np.sum(bends < -1e-11 * np.abs(bends).max()))

    def solved(self, shortfall: Array, near: Step | None = None) -> Step | None:
        """The minimum within the limits, from the sets of a step near it; None if not convex."""
        (least, most), count = self.limits, self.model.arcs
        room = np.full(count, np.inf) if self.room is None else self.room
        held = near.held if near else self.at_their_limits()
        at_edge = near.at_edge if near else room < _ROUGHLY_AT * self.model.paces[:count]
        for number in range(_MOST_SETS):
            if self._ends_on_time and held.all():
                held = np.where(np.arange(count) == np.argmax(held < 0), FREE, held)
            step = self.on(held, shortfall, at_edge)
            # With no cost to lower, any step that arrives will do.
            if step.negatives + self._concave_steerings > 0 and self.gradient.any():
                return None
            changes, releases = (
                np.diff(step.move[:count], prepend=0.0),
                number < _SETS_WITH_RELEASES,
            )
            beyond = np.maximum(least - self.lengths - changes, self.lengths + changes - most)
            passed = (held == FREE) & (beyond > plans.EMPTY / 10)
            wrong = (held * step.tensions > 0) & self.can_vary & releases
            edges = (self._outwards * step.move[:count] > room) | (at_edge & (not releases))
            if not (passed.any() or wrong.any() or (edges != at_edge).any()):
                return step
            # Hold the arcs that reach a limit first; that may spare the others.
            shares = 1 - beyond / (np.abs(changes) + 1e-300)
            passed &= shares <= 2 * max(0.0, shares[passed].min(initial=1.0)) + 0.2
            sides = np.where(self.lengths + changes > most, LONGEST, SHORTEST)
            held, at_edge = np.where(passed, sides, np.where(wrong, FREE, held)), edges
        return None

    def pressures(self) -> Array:
        """How hard each arc presses on its limit, in units of S; if it is free, minus its slope."""
        model, held = self.model, self.at_their_limits()
        firsts = self._groups(held)[0]
        tensions = self._tensions(self.gradient[: model.arcs], firsts)
        sizes = np.add.reduceat(model.sizes[: model.arcs], firsts)
        sizes *= max(1.0, np.abs(model.plan.point[at.ORBIT_COSTATE]).max())
        pressures = np.where(held == FREE, -np.abs(tensions), -held * tensions)
        return np.asarray(pressures / np.repeat(sizes, np.diff(firsts, append=model.arcs)))

    def residual(self) -> float:
        """How far the plan is from the first-order conditions with its limits, in units of S."""
        model, wrong = self.model, -self.pressures() * self.can_vary
        # The conditions at the end carry the round-off of every revolution.
        free = np.abs(self.gradient / model.sizes)[model.arcs :] / (1 + model.plan.task.revolutions)
        size = max(1.0, np.abs(model.plan.point[at.ORBIT_COSTATE]).max())
        return float(max(wrong.max(), free.max(initial=0.0) / size))

    def limit_slopes(self) -> LimitSlopes:
        """At a minimum, how the cost changes with each limit."""
        held, burning = self.at_their_limits(), self.model.plan.schedule.burning
        firsts, slopes = self._groups(held)[0], self.gradient[: self.model.arcs]
        tensions = self._tensions(slopes, firsts) * (held != FREE)
        between = np.pad(np.ones(len(held) - 2, bool), 1)
        return LimitSlopes(
            longest=float(np.minimum(tensions, 0.0) @ burning),
            shortest=float(np.maximum(tensions, 0.0) @ burning),
            coast=float(tensions @ (between & ~burning)),
            duration=float(slopes[firsts[-1] :].sum()),
        )
