"""The sequence of convex steps. Each lowers the cost plus a multiple of the miss."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.dynamics.propagation import TURN
from orbitopt_core.solver.failures import StalledError, TooWeakError
from orbitopt_core.solver.starts.convex.subproblem import Step, Subproblem
from orbitopt_core.solver.starts.convex.transcription import THROTTLE, Iterate

_MOST_STEPS = 150
# Before these, a free end would only shorten a transfer with no thrust, or lengthen one that is
# still far from its target past the nearest minimum.
_STEPS_WITH_A_SET_END = 10
_CORRECTIONS = 2
_ARRIVED, _SETTLED = 1e-3, 2e-5  # shares of the cost: the miss, and the gain of one step
_LARGEST_SIZE, _SMALLEST_SIZE = 1e4, 1e-9
_LONGER = np.array([10.0, 100.0, 1000.0])  # times a step, each of which starts the next
_LARGEST_WEIGHT = 300.0
_SATURATED = 0.99  # the share of the engine's Δv, at which a miss tells of too little time
_FARTHEST = 0.15  # the Δv that one step may close, in orbital speeds


@dataclass(frozen=True, eq=False)
class DirectSolution:
    iterate: Iterate
    costate: Array  # at departure, for the cost that `Transcription.prices` gives
    final_costate: Array
    cost: float


def _whitening(gains: Array, capacities: Array, count: int) -> Array:
    """The matrix that turns a miss into about the Δv that it takes to close it."""
    steering = gains[:, :THROTTLE, 1 : 1 + count] / np.sqrt(capacities)[:, None, None]
    steering = steering.reshape(-1, count)
    gramian = steering.T @ steering / capacities.sum()
    scales = np.sqrt(np.diag(gramian)) + 1e-300
    sizes, axes = np.linalg.eigh(gramian / np.outer(scales, scales))
    return np.asarray((axes / np.sqrt(np.maximum(sizes, 1e-12))) @ axes.T / scales)


class _Model:
    """The linearisation at an iterate, with the conditions in units of Δv."""

    def __init__(self, iterate: Iterate, window: float | None) -> None:
        self.iterate, count, gains = iterate, len(iterate.arrival.miss), iterate.control_slopes()
        self.whitening = _whitening(gains, iterate.all_capacities, count)
        self._padded = np.eye(at.COLUMNS)
        self._padded[1 : 1 + count, 1 : 1 + count] = self.whitening
        gains = (gains.reshape(-1, at.COLUMNS) @ self._padded.T).reshape(gains.shape)
        self.miss = self.whitening @ iterate.arrival.miss
        self.distance = float(np.linalg.norm(self.miss))
        self.scale = iterate.cost + self.distance
        self.precision = max(0.1 * _SETTLED * self.scale, 1e-3 * self.distance)
        self.subproblem = Subproblem(
            gains,
            iterate.all_controls,
            iterate.all_capacities,
            np.zeros(at.COLUMNS),
            iterate.last_angle,
        )
        if window is not None:
            self.free_the_end(window)

    def free_the_end(self, window: float) -> None:
        end_gains = self._padded @ self.iterate.end_gains(window)
        self.subproblem = replace(self.subproblem, end_gains=end_gains)


class _Trial(NamedTuple):
    iterate: Iterate | None
    stretch: float
    gain: float
    corrections: int


@dataclass
class _Search:
    """What one step hands to the next."""

    multipliers: Array
    size: float = math.nan
    weight: float = 3.0  # of the miss in the merit function
    window: float = TURN  # over which the rates at a free end are averaged

    def _proposal(self, model: _Model, guess: Array, frozen: bool) -> tuple[Step, float]:
        """A step that is short enough and that closes the miss, with the gain that it promises."""
        while True:
            step = model.subproblem.solve(
                model.miss, self.size, self.weight, guess, model.precision
            )
            closed = model.distance - float(np.linalg.norm(model.miss + step.change[1:]))
            binds = np.linalg.norm(step.multipliers) > 0.99 * self.weight
            idles = closed < 0.01 * model.distance or step.change[0] > 0.5 * self.weight * closed
            if binds and idles and not frozen and self.weight < _LARGEST_WEIGHT:
                self.weight *= 2
            elif closed > 1.3 * _FARTHEST:
                self.size *= _FARTHEST / closed
            else:
                return step, self.weight * closed - float(step.change[0])

    def _propagated(self, model: _Model, step: Step, promise: float) -> _Trial:
        """Take the step, and correct it for the curvature of the conditions."""
        here, gain = model.iterate, -math.inf
        for corrections in range(_CORRECTIONS + 1):
            trial = here.problem.propagated(step.controls, here.last_angle + step.stretch, here)
            if trial is None:
                break
            left, before = model.whitening @ trial.arrival.miss, gain
            closed = model.distance - float(np.linalg.norm(left))
            gain = here.cost - trial.cost + self.weight * closed
            if gain > 0.5 * promise or gain < before or corrections == _CORRECTIONS:
                break
            step = model.subproblem.solve(
                left - step.change[1:], self.size, self.weight, step.multipliers, model.precision
            )
        return _Trial(trial, step.stretch, gain, corrections)

    def least_cost(self, model: _Model) -> float:
        """A bound on the cost of the linearised problem, which a short step can far exceed."""
        guess = np.asarray(np.linalg.solve(model.whitening.T, self.multipliers), float)
        for size in self.size * _LONGER:
            step = model.subproblem.solve(model.miss, size, self.weight, guess, model.precision)
            guess = step.multipliers
        return float(model.iterate.cost + step.change[0] + guess @ (model.miss + step.change[1:]))

    def step(self, model: _Model, frozen: bool) -> tuple[_Trial, float]:
        """Shorten the step until it gains a fair share of its promise."""
        if math.isnan(self.size):
            self.size = model.distance / model.iterate.capacities.sum()
        guess = np.asarray(np.linalg.solve(model.whitening.T, self.multipliers), float)
        needed = max(self.weight / 2, 2 * float(np.linalg.norm(guess)))
        self.weight = max(2.0, min(self.weight, needed))
        while True:
            step, promise = self._proposal(model, guess, frozen)
            trial = self._propagated(model, step, promise)
            settled = not promise > 0.1 * _SETTLED * model.scale
            if trial.gain > 0.1 * promise or settled or self.size < _SMALLEST_SIZE:
                self.multipliers = model.whitening.T @ step.multipliers
                return trial, promise
            self.size *= min(0.25, max(1e-3, 8 * step.proximal / promise))
            if model.subproblem.end_gains[0] and abs(trial.stretch) < self.window / 2:
                self.window = abs(trial.stretch)
                model.free_the_end(self.window)


def descend_directly(iterate: Iterate, most_cost: float = math.inf) -> DirectSolution:
    """From any thrust history to a local minimum of the transcribed problem."""
    search, calm = _Search(np.zeros(len(iterate.arrival.miss))), 0
    for number in range(_MOST_STEPS):
        frozen = iterate.problem.has_free_end and number < _STEPS_WITH_A_SET_END
        free = iterate.problem.has_free_end and not frozen
        model = _Model(iterate.linearised(), search.window if free else None)
        trial, promise = search.step(model, frozen)
        calm = calm + 1 if promise < 5 * _SETTLED * model.scale and not frozen else 0
        if calm >= 3 or search.size < _SMALLEST_SIZE:
            break
        is_dear = iterate.cost > most_cost and model.distance > 0.1 * iterate.cost
        if is_dear and search.least_cost(model) > most_cost:
            raise StalledError("It already costs more than another, and has not arrived.")
        if trial.iterate is not None and trial.gain > 0:
            iterate, search.window = trial.iterate, abs(trial.stretch) if free else search.window
            if trial.gain > 0.5 * promise:
                search.size = min(_LARGEST_SIZE, search.size * (2 if trial.corrections else 4))
    if not model.distance < _ARRIVED * model.scale:
        iterate, task = model.iterate, model.iterate.problem.task
        used = iterate.capacities @ iterate.controls[:, THROTTLE] / iterate.capacities.sum()
        if used > _SATURATED and task.is_open_ended and task.duration is not None:
            raise TooWeakError(1 + model.distance / iterate.cost)
        raise StalledError("The convex steps ended short of the target.")
    iterate, prices = model.iterate, np.append(1.0, search.multipliers)
    cost = iterate.cost + float(search.multipliers @ iterate.arrival.miss)
    first, last = (
        -end[:, : len(prices)] @ prices for end in (iterate.start_slopes, iterate.end_slopes)
    )
    return DirectSolution(iterate, first, last, cost)
