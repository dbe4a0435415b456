"""How far a propagated transfer is from the departure and the target that its problem sets."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from benchmarks.independent_propagation import elements, ephemerides
from benchmarks.independent_propagation.forces import Forces
from benchmarks.independent_propagation.propagator import TIME, coast
from benchmarks.independent_propagation.timed import POSITION, VELOCITY
from orbitopt_core.problem.geometry.orbits import departure_conic, node_sign
from orbitopt_core.problem.model import Ephemeris, Orbit, Problem

PLANET = 1e-4
SLOT_RAD = math.radians(0.02)
_ROUND_OFF = 1e-9


class Miss(NamedTuple):
    """Errors keep their signs, so that two propagations can be compared."""

    name: str
    errors: np.ndarray  # numbers, or vectors as rows
    allowed: float  # with exact forces


def size(errors: np.ndarray) -> float:
    return float(np.linalg.norm(np.reshape(errors, (len(errors), -1)), axis=1).max())


def departure_misses(problem: Problem, first: np.ndarray) -> Iterator[Miss]:
    """Of the state that an answer starts from, which includes what a launcher gives."""
    orbit, model = problem.departure, problem.model
    if elements.is_averaged(orbit, model) and not orbit.excess_speed_km_s:
        allowed = _ROUND_OFF + elements.second_order_error(orbit, first, model)
        yield Miss("mean departure", _mean_state_errors(orbit, first, problem), allowed)
        return
    if planet := (orbit.ephemeris or Ephemeris()).planet:
        due, allowed = ephemerides.planet_state(planet, orbit, 0.0), PLANET
    else:
        due, allowed = elements.typed_state(orbit, model), _ROUND_OFF
    errors, excess_km_s = _state_errors(first, due), orbit.excess_speed_km_s or 0.0
    yield Miss("place of departure", errors[:1], allowed)
    beyond = np.linalg.norm(errors[1]) - excess_km_s / np.linalg.norm(due[VELOCITY])
    yield Miss("speed of departure", np.array([max(0.0, beyond)]), allowed)


def target_misses(
    problem: Problem, states: np.ndarray, forces: Forces, tolerance: float, revolutions: float
) -> Iterator[Miss]:
    model, transfer, end = problem.model, problem.transfer, states[-1]
    if problem.is_rendezvous:
        # An error in the period grows along the track with every revolution.
        yield _meeting_miss(problem, end, forces, tolerance * max(1.0, revolutions))
        return
    allowed = tolerance + elements.second_order_error(problem.target, end, model)
    yield Miss("orbit", elements.errors_from(problem.target, end, problem), allowed)
    sweep = transfer.revolutions and math.tau * transfer.revolutions
    if transfer.final_longitude_rad is not None:
        first = departure_conic(problem.departure, model.radius_km)
        sweep = transfer.final_longitude_rad - first.longitude_rad
    if sweep:
        # A launcher turns the plane, so the count starts on the departure orbit itself.
        launched = problem.departure.excess_speed_km_s
        start = elements.typed_state(problem.departure, model) if launched else states[0]
        yield Miss("longitude", np.array([_longitude_error(problem, start, end, sweep)]), tolerance)


def _meeting_miss(problem: Problem, end: np.ndarray, forces: Forces, allowed: float) -> Miss:
    target, model, time_s = problem.target, problem.model, end[TIME]
    ephemeris = target.ephemeris or Ephemeris()
    if ephemeris.planet:
        planet = ephemerides.planet_state(ephemeris.planet, problem.departure, time_s)
        return Miss("planet", _state_errors(end, planet), allowed + PLANET)
    if ephemeris.is_slot:
        return Miss("slot", slot_errors(problem, end, time_s), allowed + SLOT_RAD)
    forces = forces.on_the_target()
    if elements.is_averaged(target, model):
        # Mean elements fix the period too loosely to coast from, so coast back to them.
        other = coast(end, forces, np.array([-time_s]), time_s=time_s)[0]
        allowed += elements.second_order_error(target, other, model)
        return Miss("other spacecraft", _mean_state_errors(target, other, problem), allowed)
    other = coast(elements.typed_state(target, model), forces, np.array([time_s]))[0]
    return Miss("other spacecraft", _state_errors(end, other), allowed)


def slot_errors(problem: Problem, y: np.ndarray, time_s: float) -> np.ndarray:
    east_deg, mu = problem.target.ephemeris.geo_longitude_deg, problem.model.mu_km3_s2
    return _state_errors(y, ephemerides.slot_state(east_deg, problem.departure, time_s, mu))


def _state_errors(y: np.ndarray, due: np.ndarray) -> np.ndarray:
    return np.array(
        [(y[part] - due[part]) / np.linalg.norm(due[part]) for part in (POSITION, VELOCITY)]
    )


def _mean_state_errors(orbit: Orbit, y: np.ndarray, problem: Problem) -> np.ndarray:
    """Of the mean elements, and of the spacecraft's own longitude."""
    place = _longitude_error(problem, elements.typed_state(orbit, problem.model), y, 0.0)
    return np.r_[place, elements.errors_from(orbit, y, problem)]


def _longitude_error(problem: Problem, start: np.ndarray, end: np.ndarray, sweep: float) -> float:
    """How far the true longitude between two states is from `sweep`, whole turns apart."""
    first, last = (elements.conic_through(y, problem.model) for y in (start, end))
    turn = node_sign(first, last) * (last.raan_rad - first.raan_rad)
    along = last.argp_rad + last.anomaly_rad - first.argp_rad - first.anomaly_rad
    return math.remainder(turn + along - sweep, math.tau)
