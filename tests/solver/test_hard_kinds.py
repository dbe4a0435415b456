"""Problems that each need one particular part of the solver, which their files name."""

import math
from functools import cache

import pytest
from transfers import DATA, with_slow

from benchmarks.drawn_problems import drawn_problem
from benchmarks.independent_propagation import propagate_again
from orbitopt_core import InfeasibleError, load_problem, problem_from_dict, solve, with_value
from orbitopt_core.solver.budget import Budget
from orbitopt_core.solver.scaled.task import Task
from orbitopt_core.solver.starts.averaged.transfer import averaged_transfer

NAMES = sorted(path.stem for path in (DATA / "hard").glob("*.toml"))
UNDECIDED = {"duration-between-impulses", "switches-set-in-time"}
SLOW = {"spiral-in-shadow", "target-node-drifts-1", "work-runs-out-with-an-answer"}
MU_M3_S2_KM = 398600.4418e6  # over a radius in km, it gives a speed in m/s squared


@cache
def answer(name):
    return solve(load_problem(DATA / "hard" / f"{name}.toml"), time_limit_s=600)


@pytest.mark.parametrize("name", with_slow(NAMES, SLOW))
def test_it_has_its_verdict_and_arrives(name):
    assert answer(name).certificate.verdict == ("undecided" if name in UNDECIDED else "optimal")
    assert propagate_again(answer(name)).faults == []


def test_a_brief_burn_at_the_moons_distance_is_hohmanns():
    solution, low, high = answer("brief-burn-at-the-moon"), 6570, 384400
    hohmann = sum(
        abs(math.sqrt(MU_M3_S2_KM * (2 / r - 2 / (low + high))) - math.sqrt(MU_M3_S2_KM / r))
        for r in (low, high)
    )
    assert len(solution.burns) == 2
    assert hohmann < solution.delta_v_m_s < 1.001 * hohmann


def test_a_large_plane_change_costs_less_than_one_impulse():
    one_impulse = math.sqrt(MU_M3_S2_KM / 12000)  # 2·v·sin(30°)
    assert answer("plane-change-in-segments").delta_v_m_s < one_impulse


def test_a_large_plane_change_does_not_depend_on_where_its_circle_is_left():
    """From the node on which the average settles, this takes 5 % longer or ends on a saddle."""
    times_h = [answer(f"plane-change-from-{anomaly}").final_time_h for anomaly in (0, 100)]
    assert times_h[0] == pytest.approx(times_h[1], rel=1e-3)
    assert times_h[0] < 25.2


def test_a_burn_that_splits_along_a_ceiling_keeps_under_it():
    solution = answer("burn-splits-at-a-ceiling")
    assert solution.delta_v_m_s < math.sqrt(2 * MU_M3_S2_KM / 26560)  # 2·v·sin(45°)
    assert 100_000 < solution.trajectory.altitude_km.max() < 106_240


def test_a_plane_change_along_a_floor_keeps_above_it():
    solution = answer("plane-change-along-a-floor")
    assert solution.lowest_altitude_km > solution.trajectory.altitude_km[0] - 1


@pytest.mark.parametrize("number", [1, 2, 3])
def test_a_minimum_time_arrival_with_a_thrust_margin_is_found(number):
    """The next place of arrival that J2's short-period terms favour is 0.7 % later."""
    assert answer(f"thrust-margin-{number}").final_time_h < 111.82  # what 0.17 N takes


def test_a_spiral_far_from_its_minimum_energy_transfer_is_below_edelbaums_cost():
    low, high, angle = 7493.8, 3074.7, math.radians(31.98)  # the speeds of the circles, in m/s
    edelbaum = math.sqrt(low**2 + high**2 - 2 * low * high * math.cos(math.pi / 2 * angle))
    assert 0.95 * edelbaum < answer("spiral-far-from-minimum-energy").delta_v_m_s < edelbaum


@pytest.mark.parametrize(
    ("name", "hours"),
    [
        ("quickest-before-apogee", 2.27912),
        ("quickest-away-from-the-first-descent", 24.3198),
        ("quickest-of-few-with-j2", 7.75428),
    ],
)
def test_the_quickest_of_several_minima_is_that_of_the_independent_direct_solver(name, hours):
    assert 0.999 * hours < answer(name).final_time_h < hours


@pytest.mark.parametrize(
    ("seed", "key", "cost"),
    [
        pytest.param(26033, "delta_v_m_s", 1635.29, id="the cost overshoots on the way"),
        pytest.param(26122, "final_time_h", 0.450353, id="a burn of 14 degrees"),
        pytest.param(27219, "delta_v_m_s", 51.7974, id="the best meeting starts dearest"),
        pytest.param(27461, "delta_v_m_s", 1532.37, id="a perigee near the air"),
        pytest.param(28214, "delta_v_m_s", 139.98, id="J2's best places are too far"),
        pytest.param(34605, "delta_v_m_s", 4169.65, id="impulses in the shadow"),
    ],
)
def test_a_drawn_problem_costs_what_the_independent_direct_solver_finds(seed, key, cost):
    assert getattr(solve(drawn_problem(seed, forces=True)), key) == pytest.approx(cost, rel=1e-3)


@pytest.mark.parametrize(
    ("name", "delta_v_m_s"),
    [("meeting-a-revolution-later", 1998.69), ("meeting-with-other-burns", 1428.04)],
)
def test_a_meeting_between_ellipses_is_no_dearer_than_the_direct_solvers(name, delta_v_m_s):
    assert answer(name).delta_v_m_s < delta_v_m_s


@pytest.mark.parametrize("seed", [26025, 34653, 34797])
def test_a_strong_engine_goes_far_out_for_little_more_than_hohmanns_cost(seed):
    """The first burn sweeps 90°, or J2 and drag change the costate that steers the last."""
    solution = solve(drawn_problem(seed, forces=True))
    low, high = 6578.137, 306378.137
    hohmann = sum(
        abs(math.sqrt(MU_M3_S2_KM * (2 / r - 2 / (low + high))) - math.sqrt(MU_M3_S2_KM / r))
        for r in (low, high)
    )
    assert 0.999 * hohmann < solution.delta_v_m_s < 1.03 * hohmann
    assert solution.certificate.caveat == ""
    assert propagate_again(solution).faults == []


@pytest.mark.parametrize(("seed", "factor"), [(34401, 1), (34653, 0.92), (34653, 0.96)])
def test_the_saved_costate_steers_a_strong_engines_far_burn_on_time(seed, factor):
    """That burn multiplies round-off into the Hamiltonian, which gives the costate of time."""
    problem = drawn_problem(seed, forces=True)
    solution = solve(
        with_value(problem, "spacecraft.thrust_n", factor * problem.spacecraft.thrust_n)
    )
    assert solution.miss_speed_m_s < 0.01
    assert propagate_again(solution).faults == []


def test_an_upper_stage_meets_a_far_target_for_no_more_than_a_weaker_engine():
    """No descent from the impulses converges at this thrust."""
    problem = load_problem(DATA / "everyday" / "meet-far-1.toml")
    solution = solve(with_value(problem, "spacecraft.thrust_n", 12_000))
    assert solution.delta_v_m_s < solve(problem).delta_v_m_s
    assert propagate_again(solution).faults == []


@pytest.mark.parametrize(("seed", "factor"), [(27495, 1), (36204, 5)])
def test_brief_burns_move_out_of_the_shadow_at_next_to_no_cost(seed, factor):
    problem = drawn_problem(seed, forces=True)
    problem = with_value(problem, "spacecraft.thrust_n", factor * problem.spacecraft.thrust_n)
    sunlit, shaded = (solve(with_value(problem, "model.eclipses", on)) for on in (False, True))
    assert shaded.delta_v_m_s == pytest.approx(sunlit.delta_v_m_s, rel=0.01)
    assert propagate_again(shaded).faults == []


@pytest.mark.parametrize(("seed", "factor"), [(36564, 5), (46788, 5), (47256, 20)])
def test_a_stronger_engine_moves_along_geo_for_no_more(seed, factor):
    """Rounded to one burn at each end, these plans cannot make up for the Moon."""
    problem = drawn_problem(seed, forces=True)
    stronger = with_value(problem, "spacecraft.thrust_n", factor * problem.spacecraft.thrust_n)
    solution = solve(stronger)
    assert solution.delta_v_m_s <= solve(problem).delta_v_m_s
    assert solution.certificate.caveat == ""
    assert propagate_again(solution).faults == []


def test_the_average_of_a_small_move_along_geo_pays_for_the_move():
    """The time of an average that only coasts is within 0.4 % of the duration."""
    problem = drawn_problem(46068, forces=True)
    task = Task.of(problem)
    (extra,) = task.extra_revolutions_near(task.duration, task.coasted(task.duration), 1)
    averaged = averaged_transfer(task.meeting(task.duration, extra), Budget())
    estimate_m_s = 1000 * task.units.speed_km_s * averaged.cost
    assert estimate_m_s == pytest.approx(solve(problem).delta_v_m_s, rel=0.02)


def test_a_failed_continuation_into_the_shadow_leaves_the_other_starts():
    problem = drawn_problem(28426, forces=True)
    weaker = with_value(problem, "spacecraft.thrust_n", 0.98 * problem.spacecraft.thrust_n)
    assert 1 < solve(weaker).final_time_h / solve(problem).final_time_h < 1.05


def test_two_spacecraft_whose_nodes_drift_together_count_as_close():
    assert solve(drawn_problem(36219, forces=True)).attempts[0].start == "convex"


@pytest.mark.slow
def test_one_burn_costs_no_more_than_the_minimum_time_transfer():
    file = {
        "spacecraft": {"mass_kg": 395, "thrust_n": 333, "isp_s": 777},
        "departure": {"a_km": 7686, "e": 0, "i_deg": 48.8, "anomaly_deg": 181.6},
        "target": {"a_km": 40367, "e": 0, "i_deg": 40, "raan_deg": 0},
    }
    solution = solve(problem_from_dict(file | {"transfer": {"burns": 1}}))
    fastest = solve(problem_from_dict(file | {"objective": "time"}))
    assert len(solution.burns) == 1
    assert solution.delta_v_m_s < 1.000001 * fastest.delta_v_m_s
    assert propagate_again(solution).faults == []


@pytest.mark.parametrize("thrust_n", [1400, 3900])
@pytest.mark.parametrize("model", [{"j2": True}, {"third_bodies": True}])
def test_a_brief_plane_change_takes_the_time_of_one_impulse(thrust_n, model):
    circle = {"a_km": 12000, "e": 0}
    problem = problem_from_dict(
        {
            "objective": "time",
            "spacecraft": {"mass_kg": 1000, "thrust_n": thrust_n, "isp_s": 2000},
            "departure": circle | {"i_deg": 45, "epoch": "2030-01-01T00:00:00"},
            "target": circle | {"i_deg": 47},
            "model": model,
        }
    )
    impulse = 2 * math.sqrt(MU_M3_S2_KM / 12000) * math.sin(math.radians(1))
    assert solve(problem).delta_v_m_s == pytest.approx(impulse, rel=0.01)


def test_a_nearly_opposite_target_is_met_the_quicker_way_round():
    assert answer("soonest-the-other-way-round").final_time_h < 15  # the other takes 15.26 h


@pytest.mark.parametrize(("shift_deg", "thrust_n"), [(10, 0.03), (-100, 0.5), (20, 0.03)])
def test_a_weak_engine_moves_along_the_ring_in_the_time_of_the_linear_theory(shift_deg, thrust_n):
    """Pushing one way for half of the time and then the other gains 3·f·t²/(4a) radians."""
    problem = answer("minimum-time-rendezvous").problem
    problem = with_value(problem, "target.anomaly_deg", shift_deg)
    problem = with_value(problem, "spacecraft.thrust_n", thrust_n)
    push_km_s2 = thrust_n / problem.spacecraft.mass_kg / 1000
    hours = math.sqrt(4 * 42164 * math.radians(abs(shift_deg)) / (3 * push_km_s2)) / 3600
    assert solve(problem).final_time_h == pytest.approx(hours, rel=0.04)


@pytest.mark.slow
@pytest.mark.parametrize("factor", [1.066, 1.102])
def test_a_strong_engine_meets_far_out_whatever_its_thrust(factor):
    """The descent stalls here unless its Hessian is as exact as its gradient."""
    problem = load_problem(DATA / "everyday" / "meet-far-1.toml")
    stronger = with_value(problem, "spacecraft.thrust_n", factor * problem.spacecraft.thrust_n)
    assert solve(stronger).delta_v_m_s < 3910


def test_a_shadow_that_is_never_met_changes_nothing_under_a_ceiling():
    shaded = answer("ceiling-in-full-light")
    sunlit = solve(with_value(shaded.problem, "model.eclipses", False))
    assert shaded.final_time_h == pytest.approx(sunlit.final_time_h, rel=1e-9)


@pytest.mark.slow
def test_too_little_time_in_the_shadow_is_infeasible_and_names_the_minimum():
    problem = load_problem(DATA / "everyday" / "smallsat-quickest.toml")
    problem = with_value(with_value(problem, "transfer.revolutions", 1), "objective", "fuel")
    problem = with_value(
        with_value(problem, "transfer.duration_h", 720), "transfer.revolutions", None
    )
    with pytest.raises(InfeasibleError, match=r"needs 30\.68\d* days"):
        solve(problem, time_limit_s=600)
