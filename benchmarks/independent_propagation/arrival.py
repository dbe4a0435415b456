"""Whether an answer, propagated again, does all that its problem asks.

The solver's shadow, density, Sun, Moon and power law are approximate, and state their errors. The
answer is propagated once more with each of them wrong by that much. What this does to a miss is
what the model may add to it.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from benchmarks.independent_propagation import elements
from benchmarks.independent_propagation.burn_limits import SECOND, firing_outside_s, limit_checks
from benchmarks.independent_propagation.ends import (
    SLOT_RAD,
    Miss,
    departure_misses,
    size,
    slot_errors,
    target_misses,
)
from benchmarks.independent_propagation.forces import Forces
from benchmarks.independent_propagation.propagator import DELTA_V, TIME, Plan, propagate, state
from benchmarks.independent_propagation.steering import costate_plan, sampled_plan
from benchmarks.independent_propagation.sunlight import sunlight
from benchmarks.independent_propagation.timed import MASS, P_M, P_R, P_V
from orbitopt_core.problem.model import Problem
from orbitopt_core.solution.result import Solution, Trajectory

SAMPLES_PER_REVOLUTION = 120

# Relative errors of the orbit, the time and the propellant, by how the answer is propagated.
BY_COSTATE = 1e-7
DRIFTING_COSTATE = 1e-5  # then the samples must arrive as closely as a costate
BY_SAMPLES = 1e-6  # the steering is interpolated
ALTITUDE_KM = 1e-3
THRUST_IN_UMBRA = 0.0

_TARGETS = ("orbit", "other spacecraft", "planet", "slot")

Checks = dict[str, tuple[float, float]]


@dataclass(frozen=True)
class Arrival:
    checks: Checks  # by name: the error found, and the most that is allowed
    # If the costate drifted, and the samples were propagated instead.
    costate_miss: float | None = None

    @property
    def miss(self) -> float:
        """The relative distance from the target."""
        return next((self.checks[name][0] for name in _TARGETS if name in self.checks), math.inf)

    @property
    def faults(self) -> list[str]:
        return [
            f"{name} {error:.2g} > {allowed:.2g}"
            for name, (error, allowed) in self.checks.items()
            if not error <= allowed
        ]


def propagate_again(solution: Solution) -> Arrival:
    """Steer by the initial costate if gravity alone acts on it, and otherwise by samples."""
    if _needs_samples(solution):
        return _propagated(solution, True, BY_SAMPLES)
    arrival = _propagated(solution, False, BY_COSTATE)
    # With set switches the costate can magnify round-off a million times. Samples don't.
    if arrival.faults and not _propagated(solution, False, DRIFTING_COSTATE).faults:
        return replace(_propagated(solution, True, BY_COSTATE), costate_miss=arrival.miss)
    return arrival


def _needs_samples(solution: Solution) -> bool:
    problem, replay = solution.problem, solution.replay
    craft, model = problem.spacecraft, problem.model
    forces = model.eclipses, model.drag, model.third_bodies, craft.array_power_kw, craft.duty_cycle
    limits = replay.floor, replay.ceiling, craft.max_burn_h, craft.min_burn_h, craft.min_coast_h
    capped = problem.transfer.burns and problem.transfer.duration_h
    return any((*forces, *limits, problem.departure.excess_speed_km_s, capped))


def _propagated(solution: Solution, sampled: bool, tolerance: float) -> Arrival:
    problem, costate = solution.problem, solution.initial_costate
    forces = Forces.of(problem, solution.final_time_h * 3600)
    checks: Checks = dict(limit_checks(solution))

    start = state(
        elements.typed_state(problem.departure, problem.model), problem.spacecraft.mass_kg
    )
    if sampled or elements.is_averaged(problem.departure, problem.model):
        path = solution.sample(SAMPLES_PER_REVOLUTION) if sampled else solution.trajectory
        start[:6] = np.r_[path.position_km[0], path.velocity_km_s[0]]
    for miss in departure_misses(problem, start):
        checks[miss.name] = size(miss.errors), miss.allowed
    if sampled:
        plan = sampled_plan(path, solution.burns)
        checks["s of firing outside the burns"] = firing_outside_s(solution.burns, path), SECOND
    else:
        plan = costate_plan(solution)
        start[P_R], start[P_V], start[P_M] = costate.p_r, costate.p_v, costate.p_m
    if problem.target.ephemeris and problem.target.ephemeris.is_slot:
        # The shadow's error can explain a degree after a long raising, and would hide a wrong aim.
        last = path if sampled else solution.trajectory
        aim = np.r_[last.position_km[-1], last.velocity_km_s[-1]]
        checks["aim at the slot"] = (
            size(slot_errors(problem, aim, 3600 * last.time_h[-1])),
            SLOT_RAD,
        )
    if problem.model.eclipses:
        checks["thrust in the umbra"] = _thrust_in_umbra(path, forces), THRUST_IN_UMBRA

    return Arrival(checks | _propagation_checks(solution, start, forces, plan, tolerance))


def _propagation_checks(
    solution: Solution, start: np.ndarray, forces: Forces, plan: Plan, tolerance: float
) -> Checks:
    """The models' errors are allowed for in turn, until every miss is explained or none is left."""
    if not (misses := _misses(solution, start, forces, plan, tolerance)):
        return {"the propagation breaks down": (math.inf, 0.0)}
    checks = {miss.name: (size(miss.errors), miss.allowed) for miss in misses}
    for erring in forces.with_each_error():
        if not Arrival(checks).faults:
            break
        others = _misses(solution, start, erring, plan, tolerance)
        for miss, other in zip(misses, others, strict=False):
            error, allowed = checks[miss.name]
            checks[miss.name] = error, allowed + size(other.errors - miss.errors)
    return checks


def _misses(
    solution: Solution, start: np.ndarray, forces: Forces, plan: Plan, tolerance: float
) -> list[Miss]:
    """Empty if the propagation breaks down."""
    states, *radii_km = propagate(start, forces, plan)
    if not np.isfinite(states[-1]).all():
        return []
    return [
        *target_misses(solution.problem, states, forces, tolerance, solution.revolutions),
        *_ledger_misses(solution, plan, states, tolerance),
        *_altitude_misses(solution.problem, *radii_km),
    ]


def _thrust_in_umbra(path: Trajectory, forces: Forces) -> float:
    """The greatest share of full thrust that the answer claims where no Sun is to be seen."""
    shares = path.throttle * path.sunlight
    shadow = forces.sun_km, forces.radius_km, forces.sun_radius_km, forces.limb_shift_rad
    for row in np.argsort(-shares):
        time_s = path.time_h[row] * 3600
        if sunlight(path.position_km[row], time_s, *shadow) == 0:
            return float(shares[row])
    return 0.0


def _ledger_misses(
    solution: Solution, plan: Plan, states: np.ndarray, tolerance: float
) -> Iterator[Miss]:
    """The times, the mass and the Δv that the answer reports."""
    times_h, duration_h, end = states[:, TIME] / 3600, solution.final_time_h, states[-1]
    due_h = duration_h, solution.problem.transfer.duration_h or duration_h
    reported = np.array([0.0, *solution.switch_times_h, duration_h])
    late_h = [times_h[-1] - due for due in due_h] + [
        propagated - reported[np.abs(reported - propagated).argmin()]
        for propagated in times_h[1:-1][np.diff(plan.throttle) != 0]
    ]
    yield Miss("time", np.array(late_h) / (duration_h or 1.0), tolerance)
    if solution.propellant_kg:
        spare_kg = end[[MASS]] - solution.final_mass_kg
        yield Miss("propellant", spare_kg / solution.propellant_kg, tolerance)
    if solution.delta_v_m_s:
        yield Miss("Δv", 1000 * end[[DELTA_V]] / solution.delta_v_m_s - 1, tolerance)


def _altitude_misses(problem: Problem, least_km: float, greatest_km: float) -> Iterator[Miss]:
    """From the least and the greatest radius."""
    floor_km, ceiling_km = problem.transfer.min_altitude_km, problem.transfer.max_altitude_km
    below_km = problem.model.radius_km + (floor_km or 0.0) - least_km
    yield Miss("km below the floor", np.array([max(0.0, below_km)]), ALTITUDE_KM)
    if ceiling_km is not None:
        above_km = greatest_km - problem.model.radius_km - ceiling_km
        yield Miss("km above the ceiling", np.array([max(0.0, above_km)]), ALTITUDE_KM)
