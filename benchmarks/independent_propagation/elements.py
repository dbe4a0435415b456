"""How far a state is from an orbit as it was typed, in osculating or in mean elements."""

import math
from dataclasses import replace

import numpy as np

from benchmarks.independent_propagation.forces import Forces
from benchmarks.independent_propagation.propagator import TIME, coast
from benchmarks.independent_propagation.timed import POSITION, VELOCITY, element_errors
from orbitopt_core.problem.geometry.orbits import Conic, departure_conic
from orbitopt_core.problem.geometry.states import orbit_through
from orbitopt_core.problem.model import ELEMENT_KEYS, Model, Orbit, Problem

_SAMPLES_TO_AVERAGE = 4000  # enough for the perigee of a transfer orbit


def state_on(conic: Conic, model: Model) -> np.ndarray:
    return np.r_[conic.positions_km(conic.anomaly_rad), conic.velocity_km_s(model.mu_km3_s2)]


def typed_state(orbit: Orbit, model: Model) -> np.ndarray:
    return state_on(departure_conic(orbit, model.radius_km), model)


def conic_through(y: np.ndarray, model: Model) -> Conic:
    orbit = orbit_through(tuple(y[POSITION]), tuple(y[VELOCITY]), model)
    return departure_conic(orbit, model.radius_km)


def _shape_and_normal(states: np.ndarray, mu_km3_s2: float) -> tuple[np.ndarray, np.ndarray]:
    r, v = states[..., POSITION], states[..., VELOCITY]
    momentum = np.cross(r, v)
    shape = np.cross(v, momentum) / mu_km3_s2 - r / np.linalg.norm(r, axis=-1, keepdims=True)
    return shape, momentum / np.linalg.norm(momentum, axis=-1, keepdims=True)


def mean_orbit(y: np.ndarray, model: Model) -> np.ndarray:
    """A state on the orbit of the time-averaged a, ex, ey, hx and hy.

    The average is over the coasting revolution that is centred on `y`, under J2 alone.
    """
    if _shape_and_normal(y, model.mu_km3_s2)[1][2] < -0.98:
        upside_down = np.tile([1, -1, -1], 2)  # keeps J2, and avoids the elements' singularity
        return mean_orbit(y[:6] * upside_down, model) * upside_down
    gravity = Forces.of_gravity(model)
    period_s = np.ptp(coast(y, gravity, np.array([-math.pi, math.pi]), in_time=False)[:, TIME])
    shares = (np.arange(_SAMPLES_TO_AVERAGE) + 0.5) / _SAMPLES_TO_AVERAGE - 0.5
    states = coast(y, gravity, period_s * shares)
    shape, normal = (part.T for part in _shape_and_normal(states, model.mu_km3_s2))
    hx, hy = -normal[1] / (1 + normal[2]), normal[0] / (1 + normal[2])
    ex, ey = shape[0] - hy * shape[2], shape[1] + hx * shape[2]
    speeds, radii = (np.linalg.norm(states[:, part], axis=1) for part in (VELOCITY, POSITION))
    a_km = 1 / (2 / radii - speeds**2 / model.mu_km3_s2)
    a_km, ex, ey, hx, hy = np.mean([a_km, ex, ey, hx, hy], axis=1).tolist()
    values = (a_km * (1 - ex**2 - ey**2), ex, ey, hx, hy)
    elements = dict(zip(ELEMENT_KEYS["equinoctial"], values, strict=True))
    return typed_state(Orbit("equinoctial", elements), model)


def errors_from(orbit: Orbit, y: np.ndarray, problem: Problem) -> np.ndarray:
    """The errors of the orbit's set elements: in relative size, e and radians."""
    model = problem.model
    if is_averaged(orbit, model):
        y = mean_orbit(y, model)
    elements = {key: orbit.elements[key] for key in ELEMENT_KEYS[orbit.notation]}
    errors = element_errors(replace(problem, target=Orbit(orbit.notation, elements)), y)
    if None in elements.values():
        return errors
    # The vectors also place the perigee of an equatorial orbit, which has no node to count from.
    vectors = _shape_and_normal(np.array([y[:6], typed_state(orbit, model)]), model.mu_km3_s2)
    return np.r_[errors, np.diff(vectors, axis=1).ravel()]


def second_order_error(orbit: Orbit, y: np.ndarray, model: Model) -> float:
    """What mean elements of first order in J2 leave out, on the orbit through `y`.

    It goes with the square of J2·(R/r)² at the perigee. An error in e moves the apogee by r_a²/p
    times as much, and lengths are measured against p. The factors are half as large again as the
    largest found over all orientations, from low circles to apogees of 300,000 km.
    """
    if not is_averaged(orbit, model):
        return 0.0
    conic = conic_through(y, model)
    small = model.j2 * (model.radius_km * (1 + conic.e) / conic.p_km) ** 2
    return small**2 * (15 + 1.5 / (1 - conic.e) ** 2)


def is_averaged(orbit: Orbit, model: Model) -> bool:
    return orbit.mean and model.j2 != 0
