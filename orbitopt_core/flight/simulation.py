"""Flying a plan with errors that it does not know of: by the clock, with feedback, or replanned."""

import math
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.coordinates import local_axes
from orbitopt_core.dynamics.kernels import flights
from orbitopt_core.dynamics.kernels.feedback import ROWS, Gains, Reference
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.errors import OrbitOptError
from orbitopt_core.flight.feedback import Guidance, law_of
from orbitopt_core.flight.misses import miss_of
from orbitopt_core.flight.reference import (
    PhysicalState,
    node_spacing,
    physical,
    reference_of,
    scaled,
)
from orbitopt_core.flight.remainder import remainder_of
from orbitopt_core.problem.model import Problem
from orbitopt_core.solution.result import Solution
from orbitopt_core.solver.budget import Budget
from orbitopt_core.solver.scaled.extremal import Extremal
from orbitopt_core.solver.scaled.task import Task
from orbitopt_core.solver.search import resumed
from orbitopt_core.studies.failures import OF_THE_SOLVER

# What became of a flight. The first is the only success.
OUTCOMES = ("flown", "fell", "escaped", "out_of_propellant", "lost", "no_feedback")
_OF_THE_KERNEL = {
    flights.ARRIVED: "flown",
    flights.PAUSED: "flown",
    flights.FELL: "fell",
    flights.ESCAPED: "escaped",
    flights.BURNT_OUT: "out_of_propellant",
    flights.LOST: "lost",
}
_NO_GAINS = Gains(np.zeros((0, 0, ROWS, at.STATES), np.float32), 0.0, np.zeros(0), np.zeros(0))
_ROWS_A_NODE = 3


@dataclass(frozen=True, eq=False)
class Errors:
    """Of one flight. Vectors are radial, transverse and normal; a state's is in km, then km/s."""

    injection: Array = field(default_factory=lambda: np.zeros(6))
    thrust_share: float = 0.0  # more than planned, in mass flow too
    pointing_rad: Array = field(default_factory=lambda: np.zeros(3))  # a rotation vector
    navigation: Array = field(default_factory=lambda: np.zeros(6))
    outages_h: Array = field(default_factory=lambda: np.zeros(0))  # off and on, in turn


class Flown(NamedTuple):
    """The end of a flight. One that fails has its figures up to then, and no miss."""

    outcome: str
    miss_km: float
    miss_m_s: float
    propellant_kg: float
    delta_v_m_s: float
    time_h: float
    failed_replans: int = 0  # after each, the last plan went on


class Track(NamedTuple):
    time_h: Array
    position_km: Array
    velocity_km_s: Array
    mass_kg: Array
    throttle: Array  # as commanded, on the way to each point


def _displaced(task: Task, state: Array, error: Array) -> PhysicalState:
    """A state with an error along its own axes."""
    there, axes = physical(task, state), local_axes(state) @ task.target.axes
    return there._replace(
        position_km=there.position_km + error[:3] @ axes,
        velocity_km_s=there.velocity_km_s + error[3:] @ axes,
    )


def _change_by(task: Task, state: Array, error: Array) -> Array:
    """Of the eight states, for an error along the state's own axes."""
    change = np.zeros(at.STATES)
    if error.any():
        change[at.ORBIT] = (scaled(task, _displaced(task, state, error)) - state)[at.ORBIT]
        change[at.L] = math.remainder(change[at.L], math.tau)
    return change


class _Leg(NamedTuple):
    """A plan, from the time at which it was made."""

    problem: Problem
    extremal: Extremal
    plan: Reference
    start_h: float = 0.0

    def fly(
        self, state: Array, errors: Errors, gains: Gains, pause_h: float, path: Array
    ) -> tuple[int, Array, int]:
        task, hours = self.extremal.task, self.extremal.task.units.time_h
        parameters = task.physics.packed(varies_thrust=False).copy()
        parameters[at.THRUST] *= 1 + errors.thrust_share
        outages = np.concatenate(
            [[-math.inf], (errors.outages_h - self.start_h) / hours, [math.inf]]
        )
        # The orbit is as well known throughout as it is at the arrival.
        navigation = _change_by(task, self.plan.points[-1, : at.STATES], errors.navigation)
        known = flights.Errors(errors.pointing_rad, navigation, outages)
        pause = (pause_h - self.start_h) / hours
        return flights.fly(self.plan, gains, known, parameters, state, task.surface, pause, path)

    def replanned(self, state: Array, errors: Errors) -> "tuple[_Leg, Array] | None":
        """The next plan, from the state as it is measured, and the true state in its units."""
        task = self.extremal.task
        with suppress(OrbitOptError, *OF_THE_SOLVER), np.errstate(all="ignore"):
            rest = remainder_of(
                self.problem, self.extremal, _displaced(task, state, errors.navigation)
            )
            if rest.guess is not None and (found := resumed(rest.guess, Budget())) is not None:
                plan = reference_of(found, found.propagate(**node_spacing(found)))
                time_h, position_km, velocity_km_s, mass_kg = physical(task, state)
                true = PhysicalState(
                    0.0, rest.turn @ position_km, rest.turn @ velocity_km_s, mass_kg
                )
                return _Leg(rest.problem, found, plan, self.start_h + time_h), scaled(
                    found.task, true
                )
        return None

    def has_burns_after(self, time: float) -> bool:
        return bool(time < self.plan.points[self.plan.slopes[:, at.DV] > 0, at.TIME][-1])


class Simulator:
    """Flies one solution's plan. It keeps nothing of a flight, so threads may share it."""

    def __init__(self, solution: Solution) -> None:
        self.solution, self.guidance = solution, Guidance(solution)
        law = law_of(self.guidance)
        self._first, self._gains = _Leg(solution.problem, law.extremal, law.plan), law.gains

    def _start(self, errors: Errors) -> Array:
        state = self._first.plan.points[0, : at.STATES]
        return state + _change_by(self._first.extremal.task, state, errors.injection)

    def _ended(self, leg: _Leg, outcome: int, state: Array, earlier_m_s: float = 0.0) -> Flown:
        task, craft, word = (
            leg.extremal.task,
            self.solution.problem.spacecraft,
            _OF_THE_KERNEL[outcome],
        )
        mass_kg = task.units.mass_kg * math.exp(-task.physics.beta * state[at.DV])
        word = "out_of_propellant" if mass_kg < (craft.dry_mass_kg or 0.0) else word
        return Flown(
            word,
            *(miss_of(task, state) if word == "flown" else (math.nan, math.nan)),
            craft.mass_kg - mass_kg,
            earlier_m_s + float(state[at.DV]) * task.units.speed_km_s * 1000,
            leg.start_h + float(state[at.TIME]) * task.units.time_h,
        )

    def _flown(self, errors: Errors, with_feedback: bool, path: Array) -> tuple[Flown, Array]:
        if with_feedback and self.guidance.unbounded_at_h is not None:
            return Flown("no_feedback", math.nan, math.nan, 0.0, 0.0, 0.0), path[:0]
        gains = self._gains if with_feedback else _NO_GAINS
        outcome, state, count = self._first.fly(self._start(errors), errors, gains, math.inf, path)
        return self._ended(self._first, outcome, state), path[:count]

    def fly(self, errors: Errors, *, with_feedback: bool) -> Flown:
        return self._flown(errors, with_feedback, np.empty((0, at.STATES + 1)))[0]

    def track(self, errors: Errors, *, with_feedback: bool) -> tuple[Flown, Track]:
        """The same flight, with its path."""
        rows = _ROWS_A_NODE * (len(self._first.plan.points) + 200)
        flown, path = self._flown(errors, with_feedback, np.empty((rows, at.STATES + 1)))
        states = physical(self._first.extremal.task, path[:, : at.STATES])
        return flown, Track(*map(np.asarray, states), path[:, at.STATES])  # type: ignore[call-arg]

    def fly_replanning(self, errors: Errors, every_h: float) -> Flown:
        """By the clock between replans, each of which is continued from the plan before."""
        leg, state, spent_m_s, failed, count = self._first, self._start(errors), 0.0, 0, 0
        while True:
            count += 1
            nowhere = np.empty((0, at.STATES + 1))
            outcome, state, _ = leg.fly(state, errors, _NO_GAINS, count * every_h, nowhere)
            if outcome != flights.PAUSED or count * every_h > 3 * self.solution.final_time_h:
                ended = self._ended(
                    leg, flights.LOST if outcome == flights.PAUSED else outcome, state, spent_m_s
                )
                return ended._replace(failed_replans=failed)
            if not leg.has_burns_after(state[at.TIME]):
                continue
            if (replanned := leg.replanned(state, errors)) is None:
                failed += 1
                continue
            spent_m_s += float(state[at.DV]) * leg.extremal.task.units.speed_km_s * 1000
            leg, state = replanned
