"""Seeded short transfers between unlike ellipses, which have many local minima."""

import math

from benchmarks.drawn_problems import Draw
from orbitopt_core import Problem, problem_from_dict, with_value
from orbitopt_core.problem.estimate import estimate
from orbitopt_core.problem.model import Model

_EARTH, _MASS_KG = Model(), 1000


def drawn_ellipses(seed: int) -> Problem:
    """With a duration of 1.3 to 7 revolutions. Half of them are rendezvous."""
    draw = Draw(seed, stream=3)
    perigee_km, i_deg = draw.among(800, 2000, 8000), draw.among(10, 28, 55)
    apogee_km = perigee_km + draw.among(3000, 10000, 30000)
    raan_deg, argp_deg, anomaly_deg = (draw.step(0, 350, 10) for _ in range(3))
    departure = {
        "perigee_altitude_km": perigee_km,
        "apogee_altitude_km": apogee_km,
        "i_deg": i_deg,
        "raan_deg": raan_deg,
        "argp_deg": argp_deg,
        "anomaly_deg": anomaly_deg,
    }
    low_km = perigee_km * draw.step(60, 180, 10) // 100
    high_km = max(low_km + 200, apogee_km * draw.step(60, 160, 10) // 100)
    target = {
        "perigee_altitude_km": low_km,
        "apogee_altitude_km": high_km,
        "i_deg": i_deg + draw.step(-9, 9, 1),
        "raan_deg": (raan_deg + draw.step(-15, 15, 5)) % 360,
        "argp_deg": (argp_deg + draw.step(-70, 70, 10)) % 360,
    } | ({"anomaly_deg": draw.step(0, 350, 10)} if draw.ticked() else {})
    axis_km = _EARTH.radius_km + (perigee_km + apogee_km + low_km + high_km) / 4
    period_h = math.tau * math.sqrt(axis_km**3 / _EARTH.mu_km3_s2) / 3600
    duration_h = round(period_h * draw.step(13, 70, 1) / 10, 1)
    problem = problem_from_dict(
        {
            "name": f"ellipses-{seed}",
            "spacecraft": {"mass_kg": _MASS_KG, "thrust_n": 10, "isp_s": draw.among(320, 2000)},
            "departure": departure,
            "target": target,
            "transfer": {"duration_h": duration_h},
        }
    )
    burning_s = 3600 * duration_h * draw.step(3, 35, 1) / 100
    thrust_n = _MASS_KG * estimate(problem).delta_v_m_s / burning_s
    return with_value(problem, "spacecraft.thrust_n", float(f"{thrust_n:.2g}"))
