"""What must hold between the answers to related problems."""

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from transfers import transfer

from orbitopt_core import InfeasibleError, NotConvergedError, solve, with_value
from orbitopt_core.problem.presets import PRESETS

GEO = {"a_km": 42164, "e": 0, "i_deg": 0}
SPRING, SUMMER = "2029-03-15T00:00:00", "2029-06-21T00:00:00"


def raising(from_gto, i_deg, push, j2):
    """Minimum time for an electric satellite, from GTO or in low orbit."""
    if from_gto:
        orbits, thrust_n = ({"a_km": 24400, "e": 0.7, "i_deg": i_deg / 2}, GEO), push
    else:
        low = {"a_km": 6900, "i_deg": i_deg, "elements": "mean"}
        orbits, thrust_n = (low, low | {"a_km": 7000, "i_deg": i_deg + 0.2}), push / 5
    return with_value(transfer(*orbits, {}, objective="time", thrust_n=thrust_n), "model.j2", j2)


def raisings():
    return st.builds(raising, st.booleans(), st.floats(5, 50), st.floats(1, 2), st.booleans())


def in_time(problem, duration_h):
    timed = with_value(with_value(problem, "transfer.revolutions", 1), "objective", "fuel")
    timed = with_value(timed, "transfer.duration_h", duration_h)
    return with_value(timed, "transfer.revolutions", None)


@settings(max_examples=4)
@given(raisings())
def test_the_time_limit_does_not_change_the_answer(problem):
    assert solve(problem, time_limit_s=300).to_dict() == solve(problem, time_limit_s=1e6).to_dict()


@settings(max_examples=8)
@given(raisings(), st.floats(1.0005, 1.3))
def test_more_thrust_is_never_slower(problem, factor):
    stronger = with_value(problem, "spacecraft.thrust_n", problem.spacecraft.thrust_n * factor)
    assert solve(stronger).final_time_h < solve(problem).final_time_h


@settings(max_examples=6)
@given(raisings())
@example(raising(from_gto=True, i_deg=9, push=1, j2=True))  # the average picks a dear arrival
@example(raising(from_gto=False, i_deg=5, push=1, j2=False))  # the coasts last 0.3 % of the time
@pytest.mark.slow
def test_just_above_the_least_time_is_feasible_and_just_below_is_not(problem):
    quickest = solve(problem)
    relaxed = solve(in_time(problem, 1.003 * quickest.final_time_h))
    assert relaxed.propellant_kg < quickest.propellant_kg
    with pytest.raises(InfeasibleError, match="Too little time"):
        solve(in_time(problem, 0.997 * quickest.final_time_h))


def test_the_switching_function_of_least_time_is_positive_throughout():
    problem = transfer({"a_km": 24400, "e": 0.7, "epoch": SPRING}, GEO, {}, objective="time")
    for eclipses in (False, True):
        path = solve(with_value(problem, "model.eclipses", eclipses)).trajectory
        # At arrival p_m is zero, which leaves the thrust in kN times ‖p_v‖ over the mass.
        assert path.switching_function[-1] == pytest.approx(
            0.01 * path.primer_norm[-1] / path.mass_kg[-1]
        )
        assert path.switching_function.min() > 0


@pytest.mark.parametrize("ending", [{"objective": "time"}, {"transfer.duration_h": 500}])
def test_conditions_change_nothing_unless_they_bind_and_then_cost_more(ending):
    def outcome(departure, changes):
        problem = transfer(departure, GEO, {}, objective="time", thrust_n=2)
        problem = problem if "objective" in ending else in_time(problem, 500)
        for field, value in changes.items():
            problem = with_value(problem, field, value)
        solution = solve(problem)
        return solution, solution.final_time_h if "objective" in ending else solution.delta_v_m_s

    near, shaded = {"a_km": 36000, "e": 0.1, "i_deg": 3}, {"model.eclipses": True}
    sunlit, cost = outcome(near | {"epoch": SUMMER}, shaded)
    assert not sunlit.eclipses_h
    assert sunlit.certificate.verdict == "optimal"
    assert cost == pytest.approx(outcome(near, {})[1], rel=1e-10)

    gto = {"a_km": 24400, "e": 0.72, "i_deg": 25, "epoch": SPRING}
    free, free_cost = outcome(gto, {})
    highest_km = free.trajectory.altitude_km.max()
    loose = {"transfer.min_altitude_km": 100, "transfer.max_altitude_km": highest_km + 100}
    assert outcome(gto, loose)[0].burns == free.burns
    held, cost = outcome(gto, {"transfer.max_altitude_km": highest_km - 4000})
    assert held.trajectory.altitude_km.max() < highest_km - 4000
    assert cost > free_cost
    assert "ceiling" in held.certificate.sentence
    assert "altitude limits costs" in held.message
    dark, cost = outcome(gto, shaded)
    assert cost > free_cost
    assert "the shadow costs" in dark.message


def test_a_path_that_would_go_underground_is_held_at_the_lower_perigee():
    departure = {"perigee_altitude_km": 800, "apogee_altitude_km": 35786, "i_deg": 28.5}
    target = {"a_km": 26500, "e": 0.7, "i_deg": 116.6, "raan_deg": 180, "argp_deg": 270}
    solution = solve(transfer(departure, target, {}, objective="time", mass_kg=2000, thrust_n=5))
    assert solution.lowest_altitude_km > 799.999
    assert "lower of the two perigees, 800 km" in solution.message


@pytest.mark.parametrize(
    ("field", "value", "advice"),
    [
        ("transfer.duration_h", 10, r"needs \d+\.\d+ h"),
        ("spacecraft.isp_s", 3, "Raise spacecraft.isp_s"),
        ("target.a_km", 42_164_000, "in metres, use 42164"),
    ],
)
def test_advice_fits_the_cause(field, value, advice):
    problem = transfer({"a_km": 24400, "e": 0.7}, GEO, {"duration_h": 500}, thrust_n=2)
    with pytest.raises((InfeasibleError, NotConvergedError), match=advice):
        solve(with_value(problem, field, value))


@pytest.mark.parametrize("burns", [2, 3, 5])
def test_a_chemical_transfer_ends_at_its_last_burn(burns):
    craft = {"thrust_n": 20_000, "isp_s": 320}
    problem = transfer({"a_km": 6678, "i_deg": 28.5}, GEO, {"burns": burns}, **craft)
    solution = solve(with_value(problem, "model.j2", True))
    assert 2 <= len(solution.burns) <= burns
    assert solution.final_time_h - solution.burns[-1].end_h < 0.01


def test_a_higher_ceiling_is_never_slower():
    strong = with_value(PRESETS["gto-geo-ceiling"], "spacecraft.thrust_n", 80)
    low, high = (
        solve(with_value(strong, "transfer.max_altitude_km", km)) for km in (37_500, 40_000)
    )
    assert high.final_time_h <= 1.001 * low.final_time_h


def test_a_steep_penalty_on_the_radius_is_confirmed_independently():
    solution = solve(with_value(PRESETS["gto-geo-ceiling"], "spacecraft.thrust_n", 13))
    assert solution.final_time_h < 108.2  # 108.51 h with the penalty on the apogee
    assert solution.miss_distance_km < 1
