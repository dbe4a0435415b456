"""Phasing between close circles under an altitude limit that binds, against four impulses."""

import math
import random

import pytest

from benchmarks.drawn_problems import drawn_problem
from benchmarks.independent_propagation import propagate_again
from orbitopt_core import problem_from_dict, solve, with_value

MU_KM3_S2, RADIUS_KM = 398600.4418, 6378.137


def period_s(one_km, other_km):
    return math.tau * math.sqrt(((one_km + other_km) / 2) ** 3 / MU_KM3_S2)


def speed_m_s(here_km, opposite_km):
    return 1000 * math.sqrt(MU_KM3_S2 * (2 / here_km - 2 / (here_km + opposite_km)))


def phasing(altitude_km, room_km, share, revolutions, thrust_n):
    """A problem, and the Δv of a plan that waits between the limit and a share of the way to it."""
    circle = RADIUS_KM + altitude_km
    limit, other = circle + room_km, circle + share * room_km
    time_s = period_s(circle, limit) + revolutions * period_s(limit, other)
    leaving = abs(speed_m_s(circle, circle) - speed_m_s(circle, limit))
    rounding = abs(speed_m_s(limit, circle) - speed_m_s(limit, other))
    orbit, period = {"a_km": circle, "e": 0, "i_deg": 51.6}, period_s(circle, circle)
    ahead_deg = 360 * (revolutions + 1 - time_s / period)
    file = {
        "spacecraft": {"mass_kg": 500, "thrust_n": thrust_n, "isp_s": 300},
        "departure": orbit,
        "target": orbit | {"raan_deg": 0, "argp_deg": 0, "anomaly_deg": ahead_deg},
        "transfer": {
            "duration_h": (time_s + 0.2 * period) / 3600,
            "min_altitude_km" if room_km < 0 else "max_altitude_km": altitude_km + room_km,
        },
    }
    return problem_from_dict(file), 2 * (leaving + rounding)


@pytest.mark.parametrize("seed", range(4))
def test_a_phasing_on_one_orbit_keeps_to_its_limit_for_no_more_than_four_impulses(seed):
    draw = random.Random(seed)
    room_km = (-1) ** seed * draw.choice([100, 150, 200])
    numbers = draw.uniform(0.4, 0.7), draw.choice([2, 3, 4]), draw.choice([100, 200, 400])
    problem, delta_v_m_s = phasing(draw.choice([450, 500, 600]), room_km, *numbers)
    limit = f"transfer.{'min' if room_km < 0 else 'max'}_altitude_km"
    solution, unlimited = solve(problem), solve(with_value(problem, limit, None))
    altitudes_km = unlimited.trajectory.altitude_km
    assert abs(altitudes_km - altitudes_km[0]).max() > abs(room_km)
    assert 0.999 * unlimited.delta_v_m_s < solution.delta_v_m_s < 1.005 * delta_v_m_s
    assert propagate_again(solution).faults == []


def test_a_move_along_geo_leaves_the_circular_saddle_for_its_ceiling():
    """The circular drift orbit is at 35,968 km, and the best ellipse goes up to 36,149 km."""
    problem = with_value(drawn_problem(49128, forces=True), "transfer.max_altitude_km", 36076)
    solution = solve(problem)
    assert solution.certificate.verdict == "optimal"
    assert 36060 < solution.trajectory.altitude_km.max() < 36076
    assert propagate_again(solution).faults == []
