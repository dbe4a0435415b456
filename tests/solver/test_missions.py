"""Real missions: each within its bar, and with its verdict.

The quick ones are also propagated independently. `python -m benchmarks.missions` does that for all.
"""

from dataclasses import replace
from functools import cache

import pytest
from transfers import with_slow

from benchmarks.catalogue import entries
from benchmarks.independent_propagation import propagate_again
from orbitopt_core import Solution, solve, with_value

ENTRIES = entries("missions") | entries("conditions")
UNDECIDED = {"ceiling-bielliptic", "geo-upkeep-3", "raise-200-m"}
EVERYDAY = entries("everyday")
SLOW = {
    "deorbit-16",
    "navigation-14",
    "smallsat-40-days",
    "smallsat-in-shadow-13",
    "smallsat-quickest",
}
QUICK = [
    "betts-two-burn",
    "ceiling-raising-3",
    "disposal-1",
    "earth-mars",
    "edelbaum-28",
    "floor-molniya-2",
    "floor-molniya-3",
    "geo-upkeep-2",
    "gto1-no-shadow-j2",
    "hohmann-200000-km",
    "mean-leo-on-time-1",
    "mean-leo-quickest-1",
    "meet-in-geo-1",
    "meet-in-ring-1",
    "raise-200-m",
    "raising-on-time-j2-1",
    "shadow-gto1",
    "shadow-leo-2",
    "vallado-hohmann",
]


@cache
def answer(name):
    return solve(ENTRIES[name].problem)


def faults(solution):
    return "; ".join(propagate_again(solution).faults)


@pytest.mark.parametrize("name", ENTRIES)
def test_a_mission_is_within_its_bar_and_has_its_verdict(name):
    solution = answer(name) if name in QUICK else solve(ENTRIES[name].problem, time_limit_s=600)
    assert ENTRIES[name].shortfalls(solution) == []
    assert solution.certificate.verdict == ("undecided" if name in UNDECIDED else "optimal")


@pytest.mark.parametrize("name", QUICK)
def test_a_mission_arrives(name):
    assert faults(answer(name)) == ""


@pytest.mark.parametrize("name", with_slow(EVERYDAY, SLOW))
def test_an_everyday_problem_is_within_its_bar(name):
    assert EVERYDAY[name].shortfalls(solve(EVERYDAY[name].problem, time_limit_s=600)) == []


@pytest.mark.parametrize(
    ("name", "key", "value", "fault"),
    [
        ("gto1-no-shadow-j2", "target.a_km", 42164.05, "orbit"),
        ("disposal-1", "transfer.revolutions", 10.0001, "longitude"),
        ("geo-upkeep-2", "transfer.duration_h", 168.001, "time"),
        ("mean-leo-on-time-1", "target.elements", "osculating", "orbit"),
        ("mean-leo-on-time-1", "departure.i_deg", 87.91, "mean departure"),
        ("meet-in-ring-1", "target.anomaly_deg", -40.001, "other spacecraft"),
        ("shadow-leo-2", "departure.epoch", "2029-06-26T06:00:00", "thrust in the umbra"),
        ("floor-molniya-2", "transfer.min_altitude_km", 300, "below the floor"),
        ("ceiling-raising-3", "transfer.max_altitude_km", 36_500, "above the ceiling"),
    ],
)
def test_the_answer_to_another_problem_does_not_pass(name, key, value, fault, monkeypatch):
    solution = answer(name)
    path = solution.sample(120)
    monkeypatch.setattr(Solution, "sample", lambda *_: path)
    monkeypatch.setattr(Solution, "trajectory", path)
    assert fault in faults(replace(solution, problem=with_value(solution.problem, key, value)))


def test_a_gram_too_many_does_not_pass():
    solution = answer("betts-two-burn")
    assert "propellant" in faults(replace(solution, final_mass_kg=solution.final_mass_kg + 1e-3))


def test_a_dearer_answer_is_over_its_bar():
    solution = answer("betts-two-burn")
    dearer = replace(solution, delta_v_m_s=solution.delta_v_m_s + 10)
    assert ENTRIES["betts-two-burn"].shortfalls(dearer)
