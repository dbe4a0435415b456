"""The slopes that the costates give, against solving again on either side."""

from dataclasses import replace

import pytest
from transfers import transfer, with_slow

from benchmarks.catalogue import entries
from orbitopt_core import solve, with_value
from orbitopt_core.problem.ephemerides.placing import placed
from orbitopt_core.problem.model import Transfer
from orbitopt_core.problem.reading.schema import problem_to_dict

GTO = {"a_km": 24400, "e": 0.7, "i_deg": 20, "raan_deg": 10, "epoch": "2029-03-15T00:00:00"}
HIGH = {"a_km": 40000, "e": 0.1, "i_deg": 5}
SLOT = HIGH | {"raan_deg": 10, "argp_deg": 20, "anomaly_deg": 30}
TIMED = {"duration_h": 370}
DRAG = {"spacecraft.drag_area_m2": 3e4, "model.drag": True}
FORCES = DRAG | {"model.third_bodies": True, "spacecraft.duty_cycle": 0.95}
POWER = {"spacecraft": {"engine_power_kw": 5, "array_power_kw": 5.4, "bus_power_kw": 0.6}}
CASES = {
    "fuel": (HIGH, TIMED, {}, {}),
    "set revolutions": (HIGH, 20.3, {}, {}),
    "constant mass": (HIGH, TIMED, {"isp_s": "inf"}, {}),
    "time": (HIGH, {}, {"objective": "time"}, {}),
    "fuel, J2, mean": (HIGH, TIMED, {}, {"model.j2": True, "target.elements": "mean"}),
    "time, J2": (HIGH, {}, {"objective": "time"}, {"model.j2": True}),
    "fuel, eclipses": (HIGH, TIMED, {}, {"model.eclipses": True}),
    "time, eclipses": (HIGH, {}, {"objective": "time"}, {"model.eclipses": True}),
    "rendezvous": (SLOT, TIMED, {}, {}),
    "soonest rendezvous": (SLOT, {}, {"objective": "time"}, {}),
    "fuel, drag, Sun and Moon": (HIGH, TIMED, {}, FORCES),
    "time, drag, steady power": (HIGH, {}, {"objective": "time"}, DRAG | POWER),
}


def cost(problem, start):
    solution = solve(problem, start=start)
    if problem.objective == "time":
        return solution.final_time_h
    return solution.propellant_kg or solution.delta_v_m_s


@pytest.mark.parametrize(
    "name", with_slow(CASES, {"fuel, eclipses", "time, eclipses", "rendezvous"})
)
def test_sensitivities_match_central_differences(name):
    target, ending, options, changes = CASES[name]
    problem = transfer(GTO, target, ending, thrust_n=2, **options)
    for field, value in changes.items():
        if isinstance(value, dict):
            problem = replace(problem, spacecraft=replace(problem.spacecraft, **value))
        else:
            problem = with_value(problem, field, value)
    assert_slopes(problem, {"spacecraft.thrust_n", "spacecraft.mass_kg", "target.a_km", "target.e"})


@pytest.mark.parametrize("objective", ["fuel", "time"])
def test_the_slopes_of_solar_power_and_a_launcher(objective):
    problem = entries("forces")["solar-electric-12"].problem
    if objective == "time":
        problem = placed(replace(problem, objective="time", transfer=Transfer()))
    problem = with_value(problem, "target.planet", None)  # a planet is matched anew on each arrival
    assert_slopes(problem, {"spacecraft.array_power_kw", "departure.excess_speed_km_s"})


@pytest.mark.slow
def test_the_slope_of_a_slot():
    problem = with_value(transfer(GTO, HIGH, TIMED, thrust_n=2), "target.geo_longitude_deg", 19.2)
    assert_slopes(problem, {"target.geo_longitude_deg"})


def assert_slopes(problem, expected_keys):
    solution = solve(problem)
    slopes, typed = solution.sensitivities, problem_to_dict(problem)
    assert expected_keys <= slopes.keys()
    for field, slope in slopes.items():
        section, key = field.split(".")
        value = typed[section][key]
        ahead, behind = (
            cost(with_value(problem, field, value * (1 + sign * 1e-5)), solution)
            for sign in (1, -1)
        )
        assert slope == pytest.approx((ahead - behind) / (2e-5 * value), 1e-3, 1e-6), field


def test_off_a_circle_the_slope_is_that_of_the_cheapest_perigee():
    problem = transfer(GTO, {"a_km": 42164, "e": 0, "i_deg": 0}, 20.3, thrust_n=2)
    solution = solve(problem)
    for field, step in (("target.e", 1e-5), ("target.i_deg", 1e-3)):
        change = solve(with_value(problem, field, step)).propellant_kg - solution.propellant_kg
        assert solution.sensitivities[field] == pytest.approx(change / step, rel=1e-3)
