"""An answer passes the independent propagation for its own problem, and for no other."""

from dataclasses import replace
from functools import cache

import pytest
from transfers import transfer

from benchmarks.independent_propagation import propagate_again
from orbitopt_core import Solution, problem_from_dict, solve, with_value

EPOCH = {"epoch": "2033-03-01T00:00:00"}
PROBLEMS = {
    "raising": transfer({"a_km": 6800} | EPOCH, {"a_km": 6820}, 1.2, thrust_n=20, drag_area_m2=5),
    "slot": transfer(
        {"a_km": 42164, "anomaly_deg": 170} | EPOCH, {"geo_longitude_deg": 19.2}, {"duration_h": 60}
    ),
    "mars": problem_from_dict(
        {
            "spacecraft": {"mass_kg": 1000, "thrust_n": 0.5, "isp_s": 3000, "duty_cycle": 0.8},
            "departure": {"planet": "earth"} | EPOCH,
            "target": {"planet": "mars"},
            "transfer": {"duration_h": 10080},
            "model": {"body": "sun"},
        }
    ),
}


@cache
def answer(name):
    solution = solve(PROBLEMS[name])
    return solution, solution.sample(120)


def faults(monkeypatch, solution, path):
    monkeypatch.setattr(Solution, "sample", lambda *_: path)
    return "; ".join(propagate_again(solution).faults)


@pytest.mark.parametrize("name", PROBLEMS)
def test_an_answer_passes(name, monkeypatch):
    assert faults(monkeypatch, *answer(name)) == ""


@pytest.mark.parametrize(
    ("name", "key", "value", "fault"),
    [
        ("raising", "model.drag", True, "orbit"),
        ("slot", "model.third_bodies", True, "slot"),
        ("slot", "target.geo_longitude_deg", 19.23, "slot"),
        ("mars", "spacecraft.duty_cycle", 0.801, "planet"),
        ("mars", "departure.epoch", "2033-03-01T01:00:00", "place of departure"),
    ],
)
def test_the_answer_to_another_problem_does_not_pass(name, key, value, fault, monkeypatch):
    solution, path = answer(name)
    other = replace(solution, problem=with_value(solution.problem, key, value))
    assert fault in faults(monkeypatch, other, path)


@pytest.mark.parametrize(("array_kw", "passes"), [(20, True), (12, False)])
def test_an_array_must_feed_the_engine_at_mars(array_kw, passes, monkeypatch):
    solution, path = answer("mars")
    craft = replace(solution.problem.spacecraft, engine_power_kw=7, array_power_kw=array_kw)
    powered = replace(solution, problem=replace(solution.problem, spacecraft=craft))
    assert (faults(monkeypatch, powered, path) == "") == passes


@pytest.mark.parametrize(("excess_km_s", "passes"), [(1.0, True), (0.99, False)])
def test_a_launcher_gives_no_more_than_its_excess_speed(excess_km_s, passes, monkeypatch):
    solution, path = answer("mars")
    problem = with_value(solution.problem, "departure.excess_speed_km_s", excess_km_s)
    launched = replace(path, velocity_km_s=path.velocity_km_s.copy())
    launched.velocity_km_s[0] += [0.6, 0, 0.8]
    found = faults(monkeypatch, replace(solution, problem=problem), launched)
    assert ("speed of departure" not in found) == passes


@pytest.mark.parametrize("key", ["max_burn_h", "min_burn_h", "min_coast_h"])
@pytest.mark.parametrize("broken_by_s", [0.5, 1.5])
def test_a_limit_on_burns_is_kept_to_a_second(key, broken_by_s, monkeypatch):
    solution, path = answer("raising")
    lengths_h = [burn.end_h - burn.start_h for burn in solution.burns]
    coasts_h = [
        later.start_h - earlier.end_h
        for earlier, later in zip(solution.burns, solution.burns[1:], strict=False)
    ]
    limit_h = {
        "max_burn_h": max(lengths_h) - broken_by_s / 3600,
        "min_burn_h": min(lengths_h) + broken_by_s / 3600,
        "min_coast_h": min(coasts_h) + broken_by_s / 3600,
    }[key]
    limited = replace(solution, problem=with_value(solution.problem, f"spacecraft.{key}", limit_h))
    assert bool(faults(monkeypatch, limited, path)) == (broken_by_s > 1)


def test_a_burn_that_is_not_listed_does_not_pass(monkeypatch):
    solution, path = answer("mars")
    found = faults(monkeypatch, replace(solution, burns=solution.burns[:-1]), path)
    assert "firing outside the burns" in found
    assert "planet" in found
