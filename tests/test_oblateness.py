"""Answers with J2, flown again in Cartesian coordinates by SciPy."""

from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from orbitopt_core import load_problem, solve, with_value
from orbitopt_core.problem.orbits import departure_conic, elements_of
from orbitopt_core.problem.states import orbit_through

DATA = Path(__file__).parent / "data"
PATHS = [DATA / "cases" / "case-a.toml", *sorted(DATA.glob("envelope/gto-electric-*.toml"))]


def gravity(x, y, z, model):
    r2 = x * x + y * y + z * z
    bulge = 1.5 * model.j2 * model.radius_km**2 / r2
    pull = -model.mu_km3_s2 / r2**1.5
    sideways = pull * (1 + bulge * (1 - 5 * z * z / r2))
    return sideways * x, sideways * y, (sideways + 2 * pull * bulge) * z


def rates(_, y, thrust_kn, flow_kg_s, model):
    r, v, p_r, p_v, mass = y[:3], y[3:6], y[6:9], y[9:12], y[12]
    # One complex step along p_v gives gravity and, its gradient being symmetric, the rate of p_r.
    field = np.array(gravity(*(r + 1e-30j * p_v).tolist(), model))
    push = thrust_kn / mass / np.sqrt(p_v @ p_v) * p_v
    return np.concatenate([v, field.real + push, -1e30 * field.imag, -p_r, [-flow_kg_s]])


def arrival(solution):
    problem, costate = solution.problem, solution.initial_costate
    model, craft = problem.model, problem.spacecraft
    start = departure_conic(problem.departure, model.radius_km)
    r, v = start.positions_km(start.anomaly_rad), start.velocity_km_s(model.mu_km3_s2)
    y = np.r_[r, v, costate.p_r, costate.p_v, craft.mass_kg]
    engine = np.array([craft.thrust_n / 1000, craft.thrust_n / craft.isp_s / model.g0_m_s2])
    times_h = [0, *np.ravel(solution.to_dict()["burns_h"]), solution.final_time_h]
    for arc, span in enumerate(pairwise(np.multiply(times_h, 3600))):
        if span[1] > span[0]:
            arguments = (*(engine * (arc % 2)), model)
            y = solve_ivp(rates, span, y, "DOP853", args=arguments, rtol=1e-12, atol=1e-12).y[:, -1]
    orbit = orbit_through(tuple(y[:3]), tuple(y[3:6]), model)
    return elements_of(departure_conic(orbit, model.radius_km), model.radius_km), y[12]


@pytest.mark.parametrize("path", PATHS, ids=lambda path: path.stem)
def test_a_transfer_with_j2_arrives_and_is_judged(path):
    problem = with_value(load_problem(path), "model.j2", 1.08263e-3)
    solution = solve(problem)
    reached, mass_kg = arrival(solution)
    target = problem.target.elements
    assert reached["a_km"] == pytest.approx(target.get("a_km") or target["p_km"], abs=0.05)
    assert max(reached["e"], np.radians(reached["i_deg"])) < 1e-6
    assert mass_kg == pytest.approx(solution.final_mass_kg, abs=1e-6)
    assert solution.certificate.verdict == "optimal"
