"""What each force is said to cost, against solving again."""

import pytest
from transfers import transfer

from benchmarks.catalogue import cost_key, entries
from orbitopt_core import InfeasibleError, solve, with_value
from orbitopt_core.problem.presets import PRESETS

FORCES = entries("forces")


def effect_of(solution, name):
    return next(effect for effect in solution.forces if effect.name == name)


def changed(problem, changes):
    for field, value in changes.items():
        problem = with_value(problem, field, value)
    return problem


def share_more(other, solution):
    key = cost_key(solution.problem)
    return getattr(other, key) / getattr(solution, key) - 1


@pytest.mark.parametrize("name", ["leo-electric", "leo-rendezvous", "molniya"])
def test_the_share_of_j2_is_the_slope_of_the_cost(name):
    problem = with_value(PRESETS[name], "model.j2", True)
    solution = solve(problem)
    stronger = solve(with_value(problem, "model.j2", 1.001 * problem.model.j2), start=solution)
    slope = share_more(stronger, solution) / 0.001
    assert effect_of(solution, "j2").cost_share == pytest.approx(slope, rel=0.01, abs=1e-5)


@pytest.mark.parametrize("name", ["quickest-under-ceiling", "phasing-floor-17"])
def test_a_penalty_does_not_magnify_the_share_of_j2(name):
    problem = entries("everyday")[name].problem
    solution = solve(problem)
    effect, more = effect_of(solution, "j2"), solve(with_value(problem, "model.j2", True))
    assert effect.cost_share == pytest.approx(share_more(more, solution), abs=0.005)
    assert "km in size" not in effect.sentence


def test_j2_is_not_urged_between_mean_circles_with_a_free_node():
    solution = solve(with_value(PRESETS["leo-electric"], "model.j2", 0))
    assert not effect_of(solution, "j2").matters


@pytest.mark.parametrize(
    ("problem", "force"),
    [(PRESETS["leo-electric"], "drag"), (FORCES["lunisolar-geo-11"].problem, "third_bodies")],
    ids=["drag", "third_bodies"],
)
def test_a_force_that_is_left_out_costs_what_was_foretold_once_it_is_switched_on(problem, force):
    solution = solve(with_value(problem, f"model.{force}", False))
    effect = effect_of(solution, force)
    assert not effect.included
    full = solve(changed(solution.problem, effect.changes))
    assert effect.cost_share == pytest.approx(share_more(full, solution), rel=0.2)
    assert effect_of(full, force).included


def test_a_high_orbit_without_the_moon_is_warned_of():
    departure = {"a_km": 100_000, "e": 0.2, "i_deg": 20, "epoch": "2030-03-01"}
    target = {"perigee_altitude_km": 100_000, "apogee_altitude_km": 250_000, "i_deg": 20}
    effect = effect_of(solve(transfer(departure, target, 5, thrust_n=2)), "third_bodies")
    assert effect.matters
    assert "would miss the orbit" in effect.sentence


def test_when_drag_beats_the_engine_each_remedy_climbs():
    problem = changed(
        PRESETS["leo-drag"],
        {"departure.perigee_altitude_km": 200, "departure.apogee_altitude_km": 200}
        | {"target.perigee_altitude_km": 300, "target.apogee_altitude_km": 300},
    )
    with pytest.raises(InfeasibleError, match="Drag beats the engine") as failure:
        solve(problem)
    assert len(failure.value.remedies) == 2
    for remedy in failure.value.remedies:
        assert solve(changed(problem, {remedy.field: remedy.value} | remedy.also)).burns
