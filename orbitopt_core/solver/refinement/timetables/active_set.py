"""The step of a timed model that keeps every arc within its limits: a quadratic programme.

Arcs at a limit tie their switches into groups that move as one. Summed over those groups, the
Hessian is again diagonal but for a part of low rank, so each trial set takes linear time.
"""

from typing import NamedTuple

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.kernels.semiseparable import solve_semiseparable
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.solver.refinement.switches.switch_model import balanced_eigenvalues
from orbitopt_core.solver.refinement.timetables import plans
from orbitopt_core.solver.refinement.timetables.model import TimedModel

SHORTEST, FREE, LONGEST = -1, 0, 1  # where an arc is held
_MOST_SETS, _SETS_WITH_RELEASES = 40, 8


class Step(NamedTuple):
    move: Array
    costate: Array  # its change at departure
    held: np.ndarray
    tensions: Array  # the slope of the Lagrangian in the length of each arc that is held
    gain: float  # the predicted fall of the cost, on arrival
    index: int  # how many directions curve down, the steering's own aside


class LimitSlopes(NamedTuple):
    longest: float
    shortest: float
    coast: float
    duration: float


class Programme:
    """A model's cost with a damping, which may be negative to measure its convexity."""

    def __init__(self, model: TimedModel, gradient: Array, diagonal: Array, damping: float) -> None:
        self.model, self.gradient, self._undamped = model, gradient, diagonal
        self.diagonal = diagonal + damping * model.weights[: model.arcs]
        self._extra = damping * model.weights[model.arcs :]
        self.least, self.most = plans.arc_limits(model.plan)
        self.lengths = np.diff(model.plan.schedule.bounds)
        self._ends_on_time = model.plan.task.duration is not None

    def at_their_limits(self) -> np.ndarray:
        near = plans.EMPTY * (1 + self.model.plan.schedule.bounds[-1] / 1000)
        longest = np.where(self.lengths > self.most - near, LONGEST, FREE)
        return np.where(self.lengths < self.least + near, SHORTEST, longest)

    def _groups(self, held: np.ndarray) -> tuple[np.ndarray, np.ndarray, Array]:
        """The first variable of each group, whether it can move, and what the limits move."""
        firsts = np.flatnonzero(np.append(True, held[1:] == FREE))
        changes = np.where(held == LONGEST, self.most, self.least) - self.lengths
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

    def on(self, held: np.ndarray, shortfall: Array, frozen: np.ndarray | None = None) -> Step:
        """The stationary point with these arcs at their limits, and `frozen` switches unmoved."""
        model, count, free = self.model, self.model.arcs, len(self._extra)
        firsts, movable, forced = self._groups(held)
        sizes, move = np.diff(firsts, append=count), np.append(forced, np.zeros(free))
        if frozen is not None:
            movable &= ~np.logical_and.reduceat(frozen, firsts)
        steering, rows = model.steering[at.ORBIT], model.jacobian[at.ORBIT]
        gradient = self.gradient + model.jacobian[-1] * shortfall[-1]
        slopes = gradient + model.hessian_times(self.diagonal, move)

        def summed(values: Array) -> Array:
            return np.ascontiguousarray(np.add.reduceat(values, firsts)[movable])

        before = np.cumsum(model.early, axis=0) - model.early
        within = before - np.repeat(before[firsts], sizes, axis=0)
        diagonal = summed(self.diagonal + 2 * np.sum(within * model.late, axis=1))
        border = summed(np.column_stack([np.zeros((count, free)), rows[:, :count].T]))
        corner = np.block(
            [
                [model.curvature + np.diag(self._extra), rows[:, count:].T],
                [rows[:, count:], -steering[:, at.ORBIT]],
            ]
        )
        lack = steering[:, -1] * shortfall[-1] - shortfall[at.ORBIT] - rows @ move
        solved = np.column_stack([border, summed(-slopes[:count])])
        negative = solve_semiseparable(diagonal, summed(model.early), summed(model.late), solved)
        schur = corner - border.T @ solved[:, :-1]
        rest = np.linalg.solve(schur, np.append(-slopes[count:], lack) - border.T @ solved[:, -1])
        shifts = np.zeros(len(firsts))
        shifts[movable] = solved[:, -1] - solved[:, :-1] @ rest
        move += np.append(np.repeat(shifts, sizes), rest[:free])

        pull = np.append(-rest[free:], -shortfall[-1])  # the change of the final costate
        left = gradient + model.hessian_times(self.diagonal, move) + rest[free:] @ rows
        tensions = self._tensions(left[:count], firsts)
        bending = move @ model.hessian_times(self._undamped, move) + pull @ model.steering @ pull
        return Step(
            move,
            model.to_launch @ (pull - model.late.T @ move[:count]),
            held,
            tensions * (held != FREE),
            float(-model.gradient @ move - bending / 2),
            negative + int(np.sum(balanced_eigenvalues(schur) < 0)) - at.TIME,
        )

    def solved(self, held: np.ndarray, shortfall: Array) -> Step | None:
        """The minimum within the limits, from a guess of the set; None if it is not convex."""
        bends = np.linalg.eigvalsh(self.model.steering[at.ORBIT, at.ORBIT] / self._units)
        concave = int(np.sum(bends < -1e-11 * np.abs(bends).max()))
        for number in range(_MOST_SETS):
            if self._ends_on_time and held.all():
                held = np.where(
                    np.arange(len(held)) == np.argmax(self.most * (held < 0)), FREE, held
                )
            if (step := self.on(held, shortfall)).index + concave > 0:
                return None
            changes = np.diff(step.move[: len(held)], prepend=0.0)
            room = np.where(changes > 0, self.most, self.least) - self.lengths
            passed = (held == FREE) & (np.abs(changes) > np.abs(room) + plans.EMPTY / 10)
            wrong = (held * step.tensions > 0) & (self.most > self.least)
            wrong &= number < _SETS_WITH_RELEASES
            if not (passed.any() or wrong.any()):
                return step
            # Hold the arcs that reach a limit first; that may spare the others.
            shares = np.abs(room) / (np.abs(changes) + 1e-300)
            passed &= shares <= 2 * shares[passed].min(initial=1.0) + 0.2
            held = np.where(passed, np.sign(changes).astype(int), np.where(wrong, FREE, held))
        return None

    @property
    def _units(self) -> Array:
        units = np.append(np.ones(at.L), 1 + self.model.plan.task.target.sweep)
        return np.outer(units, units)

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
        model, wrong = self.model, -self.pressures() * (self.most > self.least)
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
