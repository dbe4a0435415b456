"""Propagates an answer again with SciPy, in Cartesian coordinates, from its JSON numbers alone."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from scipy.integrate import solve_ivp

from orbitopt_core.problem.geometry.orbits import departure_conic, elements_of
from orbitopt_core.problem.geometry.states import orbit_through
from orbitopt_core.problem.model import Costate, Model, Problem
from orbitopt_core.solution.result import Burn

POSITION, VELOCITY, P_R, P_V = (slice(start, start + 3) for start in range(0, 12, 3))
MASS, P_M = 12, 13


def _gravity(x: complex, y: complex, z: complex, model: Model) -> tuple[complex, ...]:
    r2 = x * x + y * y + z * z
    bulge = 1.5 * model.j2 * model.radius_km**2 / r2
    pull = -model.mu_km3_s2 / r2**1.5
    sideways = pull * (1 + bulge * (1 - 5 * z * z / r2))
    return sideways * x, sideways * y, (sideways + 2 * pull * bulge) * z


def rates(_: float, y: np.ndarray, thrust_kn: float, flow_kg_s: float, model: Model) -> np.ndarray:
    """The paper's state and costate equations."""
    p_v, mass = y[P_V], y[MASS]
    # One complex step along p_v gives gravity and, its gradient being symmetric, the rate of p_r.
    field = np.array(_gravity(*(y[POSITION] + 1e-30j * p_v).tolist(), model))
    primer = np.sqrt(p_v @ p_v)
    push, masses = thrust_kn / mass / primer * p_v, [-flow_kg_s, thrust_kn * primer / mass**2]
    return np.concatenate([y[VELOCITY], field.real + push, -1e30 * field.imag, -y[P_R], masses])


def engine(problem: Problem) -> np.ndarray:
    """Thrust in kN and mass flow in kg/s."""
    craft = problem.spacecraft
    return np.array([craft.thrust_n / 1000, craft.thrust_n / craft.isp_s / problem.model.g0_m_s2])


def departure(problem: Problem, costate: Costate) -> np.ndarray:
    start = departure_conic(problem.departure, problem.model.radius_km)
    r, v = start.positions_km(start.anomaly_rad), start.velocity_km_s(problem.model.mu_km3_s2)
    return np.r_[r, v, costate.p_r, costate.p_v, problem.spacecraft.mass_kg, costate.p_m]


def propagate(
    problem: Problem, y: np.ndarray, burns: Sequence[Burn], start_h: float, end_h: float
) -> np.ndarray:
    """Propagate between two times, burning when `burns` say so."""
    times_h = [start_h, *(time for burn in burns for time in (burn.start_h, burn.end_h)), end_h]
    for arc, span in enumerate(pairwise(np.clip(times_h, start_h, end_h) * 3600)):
        if span[1] > span[0]:
            arguments = (*(engine(problem) * (arc % 2)), problem.model)
            y = solve_ivp(rates, span, y, "DOP853", args=arguments, rtol=1e-13, atol=1e-13).y[:, -1]
    return y


def orbit_error(problem: Problem, y: np.ndarray) -> float:
    """How far the orbit through `y` is from the target: in relative size, e and radians."""
    return float(np.abs(element_errors(problem, y)).max())


def element_errors(problem: Problem, y: np.ndarray) -> np.ndarray:
    """Of each of the target's elements, with its sign."""
    model, typed = problem.model, problem.target.elements
    orbit = orbit_through(tuple(y[POSITION]), tuple(y[VELOCITY]), model)
    reached = elements_of(departure_conic(orbit, model.radius_km), model.radius_km)
    # An angle is defined only as far as the orbit is eccentric or inclined.
    sine = np.sin(np.radians(reached["i_deg"]))
    weights = {"i_deg": 1.0, "raan_deg": sine, "argp_deg": reached["e"] * sine}
    errors = []
    for key, value in typed.items():
        error = 0.0 if value is None else reached[key] - value
        if key in weights:
            error = np.radians((error + 180) % 360 - 180) * weights[key]
        errors.append(error / (reached["p_km"] if key.endswith("_km") else 1))
    return np.array(errors)
