"""The rest of a transfer, against the principle of optimality and against a fresh solve."""

import numpy as np
import pytest

from benchmarks.guidance import SLANT, solved
from benchmarks.independent_propagation import propagate_again
from orbitopt_core import InvalidInputError, replan, replan_after_outage, solve

KINDS = ["case-a", "mfmax-fixed-time", "min-time-6n", "leo-rendezvous", "gto-geo-four-burns"]


def on_the_way(solution, nudge_km_s=0.0):
    path = solution.trajectory
    row = np.searchsorted(path.time_h, 0.37 * solution.final_time_h)
    velocity = path.velocity_km_s[row] + nudge_km_s * SLANT
    return path.time_h[row], path.position_km[row], velocity, path.mass_kg[row]


@pytest.mark.parametrize("name", KINDS)
def test_from_a_point_of_the_plan_the_rest_is_the_plans(name):
    solution = solved(name)
    state = on_the_way(solution)
    rest = replan(solution, *state)
    assert rest.final_mass_kg == pytest.approx(solution.final_mass_kg, abs=1e-5)
    assert state[0] + rest.final_time_h == pytest.approx(solution.final_time_h, abs=1e-4)


@pytest.mark.parametrize("name", KINDS[:4])
def test_off_the_plan_the_rest_arrives_for_no_more_than_a_fresh_solve(name):
    solution = solved(name)
    rest = replan(solution, *on_the_way(solution, 1e-6 * solution.delta_v_m_s))
    assert propagate_again(rest).faults == []
    assert rest.certificate.verdict == "optimal"
    assert rest.delta_v_m_s <= solve(rest.problem).delta_v_m_s * (1 + 1e-6)


def test_an_outage_on_a_coast_changes_nothing():
    solution = solved("mfmax-fixed-time")
    start_h, end_h = solution.burns[2].end_h, solution.burns[3].start_h
    rest = replan_after_outage(solution, start_h + 0.1, end_h - start_h - 0.2)
    assert rest.final_mass_kg == pytest.approx(solution.final_mass_kg, abs=1e-5)


def test_an_outage_on_a_burn_costs_propellant_and_keeps_the_arrival_time():
    solution = solved("mfmax-fixed-time")
    rest = replan_after_outage(solution, 40, 8)
    assert rest.final_mass_kg < solution.final_mass_kg - 0.1
    assert rest.final_time_h == pytest.approx(solution.final_time_h - 48)
    assert propagate_again(rest).faults == []


def test_a_week_without_the_engine_delays_the_quickest_transfer_by_about_a_week():
    solution = solved("gto-geo-eclipses")
    rest = replan_after_outage(solution, "40 d", "1 wk")
    assert 40 * 24 + rest.final_time_h == pytest.approx(solution.final_time_h, abs=12)


@pytest.mark.parametrize(
    ("start_h", "outage_h", "field"),
    [(-1, 5, "start_h"), (500, 5, "start_h"), (10, 0, "outage_h"), (100, 50, "outage_h")],
)
def test_an_outage_outside_the_transfer_is_refused(start_h, outage_h, field):
    with pytest.raises(InvalidInputError) as refusal:
        replan_after_outage(solved("mfmax-fixed-time"), start_h, outage_h)
    assert refusal.value.field == field
