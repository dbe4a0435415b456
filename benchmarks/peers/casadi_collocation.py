"""The peer: direct collocation with CasADi and IPOPT, for a free-time minimum-fuel transfer.

Hermite-Simpson in true longitude, on modified equinoctial elements, with ‖u‖² ≤ ρ². It starts
from a straight line between the two orbits and knows nothing of the answer.
"""

import math
import os
import time
from typing import NamedTuple

import casadi
import numpy as np

from orbitopt_core.problem.geometry.orbits import (
    conic_of,
    departure_conic,
    elements_of,
    nearest_target,
)
from orbitopt_core.problem.model import ELEMENT_KEYS, Problem

STATES, CONTROLS = 6, 4  # p, ex, ey, hx, hy, mass; then the thrust's three components and ρ
MASS, THROTTLE = 5, 3
LOWER = (0.05, -1, -1, -np.inf, -np.inf, 0.1, -np.inf, -np.inf, -np.inf, 0)
UPPER = (np.inf, 1, 1, np.inf, np.inf, np.inf, np.inf, np.inf, np.inf, 1)
FIRST_CONTROL = (0, 0.3, 0, 0.5)  # half throttle, forwards

# Together these take under half the iterations of IPOPT's defaults on Case A. Slower were: the
# compressed form, linear controls, the adaptive barrier, and no bounds on the states.
COST_SCALE = 1e3
IPOPT_OPTIONS = {
    "bound_relax_factor": 0,  # or ‖u‖² ≤ ρ² + 1e-8 gives thrust for nothing
    "tol": 1e-7,  # the last barrier then costs less mass than the mesh does
    "mu_linear_decrease_factor": 0.3,
    "mu_superlinear_decrease_power": 1.1,
    "mumps_pivot_order": 0,
    "mumps_permuting_scaling": 0,
    "mumps_scaling": 0,
    "min_refinement_steps": 0,
    "fast_step_computation": "yes",
    "print_level": 0,
    "sb": "yes",
}


class Scaled(NamedTuple):
    """The problem in units that make μ, the target's p and the first mass 1."""

    start: np.ndarray
    end: np.ndarray
    first_longitude: float
    last_longitude: float
    thrust: float
    exhaust_speed: float


def solve_with_casadi(problem: Problem, nodes_per_revolution: int = 100) -> tuple[float, float]:
    """Seconds in the solver alone, set-up not counted, and the final mass in kg."""
    # IPOPT's linear algebra reads these when the first solver is made.
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    scaled = _scaled(problem)
    revolutions = (scaled.last_longitude - scaled.first_longitude) / math.tau
    points = 2 * round(nodes_per_revolution * revolutions) + 1  # the nodes and their midpoints
    program = _transcribe(scaled, points)
    solver = casadi.nlpsol("peer", "ipopt", program, {"ipopt": IPOPT_OPTIONS, "print_time": False})

    first = np.linspace(*([*end, 1, *FIRST_CONTROL] for end in (scaled.start, scaled.end)), points)
    lower, upper = np.tile(LOWER, (points, 1)), np.tile(UPPER, (points, 1))
    lower[0, :STATES] = upper[0, :STATES] = first[0, :STATES]
    lower[-1, :MASS] = upper[-1, :MASS] = scaled.end
    floors = np.r_[np.zeros(STATES * (points - 1)), np.full(points, -np.inf)]

    began = time.perf_counter()
    answer = solver(x0=first.ravel(), lbx=lower.ravel(), ubx=upper.ravel(), lbg=floors, ubg=0)
    seconds = time.perf_counter() - began
    if not solver.stats()["success"]:
        raise RuntimeError(f"IPOPT ended with {solver.stats()['return_status']}.")
    return seconds, -float(answer["f"]) / COST_SCALE * problem.spacecraft.mass_kg


def _transcribe(scaled: Scaled, points: int) -> dict[str, casadi.SX]:
    """The separated form: the states at the midpoints are unknowns too."""
    longitudes = np.linspace(scaled.first_longitude, scaled.last_longitude, points)
    step = longitudes[2] - longitudes[0]
    unknowns = casadi.SX.sym("unknowns", STATES + CONTROLS, points)
    x, u = unknowns[:STATES, :], unknowns[STATES:, :]
    f = _rates(scaled.thrust, scaled.exhaust_speed).map(points)(x, u, longitudes[None])
    left, middle, right = slice(0, points - 1, 2), slice(1, points, 2), slice(2, points, 2)
    simpson = x[:, right] - x[:, left] - step / 6 * (f[:, left] + 4 * f[:, middle] + f[:, right])
    hermite = x[:, middle] - (x[:, left] + x[:, right]) / 2 - step / 8 * (f[:, left] - f[:, right])
    cone = casadi.sum1(u[:THROTTLE, :] ** 2) - u[THROTTLE, :] ** 2
    return {
        "x": casadi.vec(unknowns),
        "f": -COST_SCALE * x[MASS, -1],
        "g": casadi.veccat(simpson, hermite, cone),
    }


def _scaled(problem: Problem) -> Scaled:
    model, spacecraft, transfer = problem.model, problem.spacecraft, problem.transfer
    departure = departure_conic(problem.departure, model.radius_km)
    first = departure.longitude_rad
    last = transfer.final_longitude_rad
    if transfer.revolutions:
        last = first + math.tau * transfer.revolutions
    if last is None or transfer.duration_h or problem.objective != "fuel" or model.j2:
        raise ValueError("The peer takes two-body, free-time fuel problems of a given longitude.")
    values = nearest_target(problem.target, departure, model.radius_km)
    target = conic_of(problem.target.notation, values, model.radius_km)
    length_km = target.p_km
    start, end = (
        np.array([elements_of(conic, model.radius_km)[key] for key in ELEMENT_KEYS["equinoctial"]])
        / [length_km, 1, 1, 1, 1]
        for conic in (departure, target)
    )
    thrust = spacecraft.thrust_n / 1000 / spacecraft.mass_kg * length_km**2 / model.mu_km3_s2
    exhaust_speed = spacecraft.isp_s * model.g0_m_s2 / 1000 / math.sqrt(model.mu_km3_s2 / length_km)
    return Scaled(start, end, first, last, thrust, exhaust_speed)


def _rates(thrust: float, exhaust_speed: float) -> casadi.Function:
    """Gauss's equations, with the true longitude as the independent variable."""
    state, control = casadi.SX.sym("state", STATES), casadi.SX.sym("control", CONTROLS)
    longitude = casadi.SX.sym("longitude")
    p, ex, ey, hx, hy, mass = casadi.vertsplit(state)
    radial, along, normal = casadi.vertsplit(casadi.sqrt(p) * thrust / mass * control[:THROTTLE])
    cos, sin = casadi.cos(longitude), casadi.sin(longitude)
    w = 1 + ex * cos + ey * sin
    tilt = (hx * sin - hy * cos) * normal / w
    turn = (1 + hx**2 + hy**2) * normal / (2 * w)
    in_time = casadi.vertcat(
        2 * p * along / w,
        sin * radial + (cos + (ex + cos) / w) * along - ey * tilt,
        -cos * radial + (sin + (ey + sin) / w) * along + ex * tilt,
        turn * cos,
        turn * sin,
        -thrust * control[THROTTLE] / exhaust_speed,
    )
    longitude_rate = w**2 / (p * casadi.sqrt(p)) + tilt
    return casadi.Function("rates", [state, control, longitude], [in_time / longitude_rate])
