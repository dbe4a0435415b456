"""Whatever users type: awkward orbits, open endings, and transfers that cannot be propagated."""

import json
from dataclasses import replace

import numpy as np
import pytest
from transfers import DATA, assert_arrives, case, transfer

from benchmarks.fresh_problems import FAMILIES, fresh_problem
from orbitopt_core import InfeasibleError, NotConvergedError, load_problem, solve, with_value
from orbitopt_core.problem.estimate import estimate
from orbitopt_core.problem.model import Transfer

ENVELOPE = json.loads((DATA / "envelope" / "expected.json").read_text())
GTO = {"perigee_altitude_km": 250, "apogee_altitude_km": 35786, "i_deg": 27}
GEO = {"a_km": 42164}
CHEMICAL = {"mass_kg": 3000, "thrust_n": 450, "isp_s": 320}
SHORT = 12  # revolutions that SciPy propagates in a moment


def assert_sound(solution):
    assert solution.certificate.verdict != "not_optimal"
    assert solution.lowest_altitude_km > 0
    assert solution.miss_distance_km < 0.5
    if solution.revolutions < SHORT:
        assert_arrives(solution)


@pytest.mark.parametrize("name", ENVELOPE)
def test_an_envelope_problem_is_solved_as_cheaply_as_known(name):
    solution = solve(load_problem(DATA / "envelope" / f"{name}.toml"))
    assert solution.propellant_kg < 1.001 * ENVELOPE[name]["propellant_kg"]
    assert_sound(solution)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("seed", [2, 3])
def test_a_fresh_problem_is_solved(family, seed):
    assert_sound(solve(fresh_problem(family, seed)))


def circle(i_deg, raan_deg=0, a_km=7000):
    return {"a_km": a_km, "i_deg": i_deg, "raan_deg": raan_deg}


ANGLES = {"raan_deg": 40, "argp_deg": 30, "anomaly_deg": 20}


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ((circle(0) | ANGLES, circle(2)), ({"p_km": 7000, "longitude_rad": np.pi / 2}, circle(2))),
        ((circle(0) | ANGLES, circle(2)), (circle(0) | ANGLES | {"e": 1e-9}, circle(2))),
        ((circle(180), circle(178, a_km=7500)), (circle(0), circle(2, a_km=7500))),
        ((circle(179.999), circle(178, a_km=7500)), (circle(0.001), circle(2, a_km=7500))),
        ((circle(89), circle(91)), (circle(29), circle(31))),
        ((circle(51.6, 359), circle(51.6, 1)), (circle(51.6, -1), circle(51.6, 1))),
    ],
    ids=["undefined angles", "nearly circular", "retrograde", "nearly retrograde", "polar", "node"],
)
def test_the_same_transfer_in_other_words_costs_the_same(first, second):
    solutions = [solve(transfer(*orbits, 11)) for orbits in (first, second)]
    assert solutions[0].delta_v_m_s == pytest.approx(solutions[1].delta_v_m_s, rel=1e-7)
    assert_sound(solutions[0])
    assert np.isfinite(solutions[0].trajectory.hx).all()


def test_coplanar_circles_cost_just_over_hohmann():
    problem = transfer({"a_km": 7000, "i_deg": 12}, {"a_km": 7200, "i_deg": 12}, 6)
    solution = solve(problem)
    assert 105.5 < estimate(problem).impulsive_delta_v_m_s < solution.delta_v_m_s < 105.6
    assert_sound(solution)


def test_a_small_raise_takes_two_short_burns():
    solution = solve(transfer({"a_km": 7000}, {"a_km": 7010}, 0.75, thrust_n=500))
    seconds = [3600 * (burn.end_h - burn.start_h) for burn in solution.burns]
    assert seconds == pytest.approx([5.38, 5.38], abs=0.01)
    assert solution.delta_v_m_s == pytest.approx(5.384, abs=1e-3)
    assert not solution.trajectory.hx.any()
    assert_sound(solution)


@pytest.mark.parametrize(("ending", "hours"), [(2, 3.2381), ({"duration_h": 3}, 3)])
def test_already_there(ending, hours):
    solution = solve(transfer(circle(20), circle(20), ending))
    assert solution.message.startswith("Already there")
    assert (solution.burns, solution.propellant_kg) == ((), 0)
    assert solution.final_time_h == pytest.approx(hours, abs=1e-3)


def test_the_same_orbit_at_another_time_is_a_phasing_transfer():
    solution = solve(transfer(GEO, GEO, {"revolutions": 5, "duration_h": 121}, thrust_n=1))
    assert solution.final_time_h == pytest.approx(121)
    assert solution.burns
    assert_sound(solution)


def test_more_time_never_takes_more_propellant():
    problem = replace(case("case-a"), transfer=Transfer())
    quickest = solve(replace(problem, objective="time"))
    allowed = [factor * quickest.final_time_h for factor in (1.1, 1.5, 2, 3)]
    slower = [solve(replace(problem, transfer=Transfer(duration_h=hours))) for hours in allowed]
    assert [solution.final_time_h for solution in slower] == pytest.approx(allowed)
    assert (np.diff([solution.propellant_kg for solution in (quickest, *slower)]) < 0).all()


def test_more_burns_save_propellant_and_the_verdict_says_what_a_binding_limit_leaves_unproved():
    solutions = [solve(transfer(GTO, GEO, {"burns": burns}, **CHEMICAL)) for burns in (1, 3)]
    assert [len(solution.burns) for solution in solutions] == [1, 3]
    assert solutions[1].propellant_kg < solutions[0].propellant_kg
    assert [solution.certificate.verdict for solution in solutions] == ["optimal", "optimal"]
    assert "sequence of burns" in solutions[0].certificate.sentence
    for solution in solutions:
        assert_sound(solution)
        assert solution.final_time_h - solution.burns[-1].end_h < 0.25


def test_a_free_apogee_never_ends_below_the_perigee():
    target = {"perigee_altitude_km": 3000, "apogee_altitude_km": "free"}
    solution = solve(transfer({"a_km": 7000}, target, 8, thrust_n=60))
    assert_sound(solution)
    assert solution.trajectory.altitude_km[-1] == pytest.approx(3000)
    assert solution.certificate.verdict == "undecided"


@pytest.mark.parametrize(
    ("problem", "lack"),
    [
        (replace(case("case-a"), transfer=Transfer(revolutions=3)), "Too few revolutions"),
        (replace(case("case-a"), transfer=Transfer(duration_h=50)), "Too little time"),
        (transfer(GTO, GEO, 2.5, **CHEMICAL, dry_mass_kg=2500), "Too little propellant"),
    ],
    ids=["revolutions", "time", "propellant"],
)
def test_infeasible_says_what_is_lacking_and_every_remedy_works(problem, lack):
    with pytest.raises(InfeasibleError, match=lack) as failure:
        solve(problem)
    assert len(failure.value.remedies) == 2
    for remedy in failure.value.remedies:
        assert solve(with_value(problem, remedy.field, remedy.value)).burns


def test_too_little_propellant_is_named_before_too_few_revolutions():
    with pytest.raises(InfeasibleError, match=r"722\.4 kg"):
        solve(transfer({"a_km": 7000}, GEO, 10, isp_s=300, dry_mass_kg=900))


def test_a_path_through_the_earth_is_no_solution():
    out_of_work = {"revolutions": 5, "duration_h": 6.5}
    with pytest.raises(NotConvergedError, match="below the surface"):
        solve(transfer({"a_km": 6700}, {"a_km": 6800}, out_of_work, thrust_n=300))


def test_a_solve_ends_at_its_time_limit_and_names_the_stage():
    with pytest.raises(NotConvergedError, match="time limit") as failure:
        solve(case("gto-geo-0.1n"), time_limit_s=1e-6)
    assert failure.value.stage in str(failure.value) and "Finding" in failure.value.stage


@pytest.mark.parametrize("name", [name for name in ENVELOPE if name.endswith("-1")])
def test_the_suggested_revolutions_are_feasible(name):
    problem = load_problem(DATA / "envelope" / f"{name}.toml")
    assert solve(with_value(problem, "transfer.revolutions", estimate(problem).revolutions)).burns


def test_too_little_time_states_the_real_least_time():
    departure = {"a_km": 6778, "i_deg": 28}
    target = {"perigee_altitude_km": 2000, "apogee_altitude_km": 5000, "i_deg": 30}
    craft = {"mass_kg": 2000, "thrust_n": 500, "isp_s": 320}
    with pytest.raises(InfeasibleError, match=r"needs 1\.[12]\d* h"):
        solve(transfer(departure, target, {"duration_h": 0.3}, **craft))


@pytest.mark.parametrize(
    ("ending", "objective"), [({}, "time"), ({"duration_h": 90}, "fuel")], ids=["time", "fuel"]
)
def test_a_nearby_answer_is_continued_with_an_open_longitude(ending, objective):
    near = solve(transfer(GTO, GEO, ending, objective=objective))
    problem = with_value(near.problem, "spacecraft.thrust_n", 10.02)
    continued, fresh = solve(problem, start=near), solve(problem)
    assert [attempt.start for attempt in continued.attempts] == ["nearby answer"]
    assert continued.delta_v_m_s == pytest.approx(fresh.delta_v_m_s, rel=1e-8)
    assert continued.flights < fresh.flights / 3
