"""The feedback law against solved neighbours, and under an integrator that is not the solver's."""

import numpy as np
import pytest

from benchmarks.guidance import flown, gain_errors, solved
from benchmarks.independent_propagation import guided
from orbitopt_core import InvalidInputError, guidance
from orbitopt_core.flight.simulation import Errors, Simulator


@pytest.mark.parametrize(
    "name", ["case-a", "mfmax-fixed-time", "min-time-6n", "leo-rendezvous", "earth-mars"]
)
def test_the_gains_are_the_central_differences_of_solved_neighbours(name):
    assert max(gain_errors(solved(name), 0.4)) < 1e-3


def test_feedback_misses_to_second_order_for_the_propellant_of_a_fresh_optimum():
    solution = solved("mfmax-fixed-time")
    clock_km, feedback_km, extra_kg = flown(solution, 16, 4.5, 1.0)
    assert 20 * feedback_km < 20 < clock_km
    assert abs(extra_kg) < 1e-3
    far_clock_km, far_feedback_km, _ = flown(solution, 64, 18, 1.0)
    assert far_clock_km / clock_km == pytest.approx(4, rel=0.1)
    assert far_feedback_km / feedback_km == pytest.approx(16, rel=0.2)


def test_on_the_plan_the_command_is_the_plans_in_any_order():
    solution = solved("case-a")
    law, path = guidance(solution), solution.sample(24)
    away_h = np.abs(path.time_h[:, None] - np.ravel(solution.burns_h)).min(axis=1)
    for row in np.random.default_rng(0).permutation(np.flatnonzero(away_h > 0.01))[:60]:
        throttle, direction = law.command(
            path.time_h[row], path.position_km[row], path.velocity_km_s[row], path.mass_kg[row]
        )
        assert throttle == path.throttle[row]
        assert direction == pytest.approx(path.thrust_direction[row], abs=1e-5)


def test_the_simulator_ends_where_the_independent_integrator_does():
    solution = solved("case-a")
    start = guided.planned_start(solution)
    law = guided.by_the_clock(solution)
    end = guided.fly(solution, law, start, solution.final_time_h, thrust_share=0.98)
    track = Simulator(solution).track(Errors(thrust_share=-0.02), with_feedback=False)[1]
    assert np.linalg.norm(end[:3] - solution.trajectory.position_km[-1]) > 1000
    assert track.position_km[-1] == pytest.approx(end[:3], abs=1.0)
    assert track.mass_kg[-1] == pytest.approx(end[6], abs=1e-3)


@pytest.mark.parametrize("name", ["plane-change-extremal-4", "plane-change-extremal-5"])
def test_a_conjugate_point_ends_feedback(name):
    solution = solved(name)
    law, path = guidance(solution), solution.trajectory
    assert 0 < law.unbounded_at_h < solution.final_time_h
    assert "conjugate" in law.sentence
    with pytest.raises(InvalidInputError, match="conjugate"):
        law.command(0.0, path.position_km[0], path.velocity_km_s[0], path.mass_kg[0])
    assert Simulator(solution).fly(Errors(), with_feedback=True).outcome == "no_feedback"


def test_a_minimum_has_feedback_from_its_departure():
    assert guidance(solved("plane-change-extremal-1")).unbounded_at_h is None


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("time_h", float("nan")),
        ("position_km", [7000, 0]),
        ("velocity_km_s", [0, "fast", 0]),
        ("mass_kg", -1),
    ],
)
def test_a_bad_state_is_refused_by_name(field, value):
    state = {"time_h": 1, "position_km": [7000, 0, 0], "velocity_km_s": [0, 8, 0], "mass_kg": 1500}
    with pytest.raises(InvalidInputError) as refusal:
        guidance(solved("case-a")).command(**state | {field: value})
    assert refusal.value.field == field
