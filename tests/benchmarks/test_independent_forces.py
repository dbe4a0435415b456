"""The forces of the independent propagation, against figures that are known without it."""

import math

import numpy as np
import pytest
from transfers import transfer

from benchmarks.independent_propagation import elements, ephemerides
from benchmarks.independent_propagation.forces import Forces
from benchmarks.independent_propagation.propagator import Plan, coast, propagate, state
from orbitopt_core import with_value

DAY_S = 86_400.0


def start_of(problem):
    return elements.typed_state(problem.departure, problem.model)


def test_drag_lowers_a_circle_at_the_textbook_rate():
    problem = transfer({"a_km": 6778.137}, {"a_km": 7000}, 10, drag_area_m2=5)
    problem = with_value(problem, "model.drag", True)
    day = Plan(np.array([0, DAY_S]), np.zeros(1), in_time=True)
    end = propagate(state(start_of(problem), 1000.0), Forces.of(problem, DAY_S), day)[0][-1]
    speed_km_s, air_km_s = 7.6686, 0.4943
    # NRLMSISE-00 averages 4.385e-12 kg/m³ at 400 km. The orbit's own fall adds 0.15 %.
    per_km = 4.385e-12 * 2.2 * 5 / 1000 * 1000
    fall_km = per_km * 6778.137 * (speed_km_s - air_km_s) ** 2 / speed_km_s * DAY_S
    reached = elements.conic_through(end, problem.model)
    assert 6778.137 - reached.a_km == pytest.approx(1.0015 * fall_km, rel=2e-3)


# The Moon's orbit is inclined most to the equator in 2025, and least in 2034.
@pytest.mark.parametrize(("year", "drift_deg"), [(2025, 0.95), (2034, 0.76)])
def test_the_sun_and_moon_tilt_a_geostationary_orbit_as_operators_find(year, drift_deg):
    problem = transfer({"a_km": 42164, "epoch": f"{year}-01-01T00:00:00"}, {"a_km": 43000}, 1)
    problem, year_s = with_value(problem, "model.third_bodies", True), 365 * DAY_S
    end = coast(start_of(problem), Forces.of(problem, year_s), np.array([year_s]))[0]
    tilt_deg = math.degrees(elements.conic_through(end, problem.model).i_rad)
    assert tilt_deg == pytest.approx(drift_deg, abs=0.03)


def test_a_slot_stands_at_the_sidereal_time_plus_its_longitude():
    departure = {"a_km": 42164, "epoch": "2000-01-01T12:00:00", "frame": "TEME"}
    problem = transfer(departure, {"a_km": 43000}, 1)
    x, y, z = ephemerides.slot_state(19.2, problem.departure, 0.0, problem.model.mu_km3_s2)[:3]
    assert math.degrees(math.atan2(y, x)) % 360 == pytest.approx(280.46062 + 19.2, abs=1e-4)
    assert abs(z) < 1e-3
