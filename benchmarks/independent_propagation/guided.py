"""Flies any steering law with SciPy, in Cartesian coordinates and in time."""

from collections.abc import Callable, Iterator

import numpy as np
from numba import njit
from scipy.integrate import solve_ivp
from scipy.interpolate import CubicSpline

from benchmarks.independent_propagation import elements
from benchmarks.independent_propagation.forces import Forces
from benchmarks.independent_propagation.propagator import (
    P_V,
    SIZE,
    Plan,
    coast,
    rates_at,
    state,
)
from benchmarks.independent_propagation.timed import MASS
from orbitopt_core import Solution

Law = Callable[[float, np.ndarray, np.ndarray, float], tuple[float, np.ndarray]]
_KEPT = [*range(6), MASS]
_STEPS_A_REVOLUTION = 30


def by_the_clock(solution: Solution) -> Law:
    """The planned throttle and inertial direction at each time, whatever the state."""
    path = solution.sample(360)
    burns = [
        np.flatnonzero((path.time_h >= start) & (path.time_h <= end))
        for start, end in solution.burns_h
    ]
    burns = [rows[np.unique(path.time_h[rows], return_index=True)[1]] for rows in burns]
    splines = [CubicSpline(path.time_h[rows], path.thrust_direction[rows]) for rows in burns]
    edges_h = np.ravel(solution.burns_h)

    def law(time_h: float, *_: object) -> tuple[float, np.ndarray]:
        burn, is_on = divmod(int(np.searchsorted(edges_h, time_h, "right")), 2)
        return (1.0, splines[burn](time_h)) if is_on else (0.0, np.ones(3))

    return law


@njit(cache=True)
def _rates(y: np.ndarray, forces: Forces, plan: Plan) -> np.ndarray:
    out = np.empty(SIZE)
    rates_at(0.0, y, forces, plan, 0, out)
    return out


def fly(
    solution: Solution,
    law: Law,
    start: np.ndarray,
    end_h: float,
    *,
    thrust_share: float = 1.0,
    tolerance: float = 1e-9,
) -> np.ndarray:
    """Position, velocity and mass at the end, from those at departure. The law is asked at every
    stage, so the step control finds its switches."""
    forces = Forces.of(solution.problem, 3600 * end_h)
    plans = [Plan(np.zeros(2), np.array([thrust_share * on]), in_time=True) for on in (0, 1)]

    def rates(time_s: float, y: np.ndarray) -> np.ndarray:
        throttle, direction = law(time_s / 3600, y[:3], y[3:6], max(y[6], start[6] / 100))
        whole = state(y, y[6], time_s)
        whole[P_V : P_V + 3] = direction
        return _rates(whole, forces, plans[int(throttle)])[_KEPT]

    sizes = np.repeat([np.linalg.norm(start[:3]), np.linalg.norm(start[3:6]), start[6]], [3, 3, 1])
    options, y = {"rtol": tolerance, "atol": tolerance * sizes}, start
    for first_h, last_h, step_h in _stretches(solution, end_h):
        span = 3600 * first_h, 3600 * last_h
        y = solve_ivp(rates, span, y, "DOP853", max_step=3600 * step_h, **options).y[:, -1]
    return y


def _stretches(solution: Solution, end_h: float) -> Iterator[tuple[float, float, float]]:
    """Each with its longest step, which near a short burn must not pass over it."""
    usual_h, first_h = solution.final_time_h / solution.revolutions / _STEPS_A_REVOLUTION, 0.0
    for start_h, stop_h in solution.burns_h:
        if stop_h - start_h < usual_h / 2:
            near_h, past_h = np.clip([start_h - usual_h, stop_h + usual_h], first_h, end_h)
            yield from ((first_h, near_h, usual_h), (near_h, past_h, 2 * (stop_h - start_h)))
            first_h = past_h
    yield first_h, end_h, usual_h


def planned_start(solution: Solution) -> np.ndarray:
    path = solution.trajectory
    return np.r_[path.position_km[0], path.velocity_km_s[0], path.mass_kg[0]]


def miss_km(solution: Solution, end: np.ndarray, end_h: float) -> float:
    """From the other spacecraft; or the largest error of an element, times the orbit's size."""
    problem, path = solution.problem, solution.trajectory
    if not problem.is_rendezvous:
        errors = elements.errors_from(problem.target, end, problem)
        return float(np.abs(errors).max() * elements.conic_through(end, problem.model).p_km)
    met, met_s = np.r_[path.position_km[-1], path.velocity_km_s[-1]], 3600 * solution.final_time_h
    forces = Forces.of(problem, 3600 * end_h).on_the_target()
    other = coast(met, forces, np.array([3600 * end_h - met_s]), time_s=met_s)[0]
    return float(np.linalg.norm(end[:3] - other[:3]))
