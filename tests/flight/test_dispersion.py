"""Monte Carlo flights: their draws, their percentiles, and what becomes of those that fail."""

import json

import numpy as np
import pytest
from scipy.stats import norm

from benchmarks.guidance import ERRORS, solved
from orbitopt_core import InvalidInputError, disperse, solve, with_value
from orbitopt_core.flight.dispersion import draw
from orbitopt_core.flight.statistics import Spread
from orbitopt_core.problem.disturbances import Disturbances
from orbitopt_core.problem.limits import MAX_SAMPLES


def test_a_sample_depends_on_the_seed_and_its_number_alone(monkeypatch):
    solution = solved("case-a")
    many = disperse(solution, samples=110, seed=3, **ERRORS).flights
    monkeypatch.setattr("os.cpu_count", lambda: 1)
    assert np.array_equal(disperse(solution, samples=7, seed=3, **ERRORS).flights, many[:7])
    assert not np.array_equal(disperse(solution, samples=7, seed=4, **ERRORS).flights, many[:7])


def test_the_draws_have_the_sizes_that_were_asked_for():
    settings = Disturbances.of(ERRORS | {"outages": 2, "outage_h": 1e-6})
    drawn = [draw(settings, sample, 100.0) for sample in range(2000)]
    assert np.std([one.injection for one in drawn], axis=0) == pytest.approx(
        [10] * 3 + [2e-3] * 3, rel=0.06
    )
    assert np.std([one.thrust_share for one in drawn]) == pytest.approx(0.01, rel=0.06)
    assert np.degrees(np.std([one.pointing_rad for one in drawn])) == pytest.approx(0.5, rel=0.06)
    assert np.mean([len(one.outages_h) / 2 for one in drawn]) == pytest.approx(2, rel=0.06)


def test_the_interval_holds_the_true_percentile_95_times_in_100():
    random, true = np.random.default_rng(0), norm.ppf(0.99)
    spreads = [Spread.of(random.normal(size=1000)) for _ in range(600)]
    assert 0.94 < np.mean([one.p99_low <= true <= one.p99_high for one in spreads]) < 0.99


def test_too_few_samples_cannot_bound_the_percentile():
    assert Spread.of(np.arange(367.0)).p99_high is None
    assert Spread.of(np.arange(368.0)).p99_high == 367


def test_without_errors_every_way_flies_the_plan():
    solution = solved("mfmax-fixed-time")
    dispersion = disperse(solution, samples=1, thrust_error_percent=0, replan_every_h=50)
    assert list(dispersion.ways) == ["clock", "feedback", "replanning"]
    for way in dispersion.ways.values():
        assert way.miss_km.median < 1
        assert way.propellant_kg.median == pytest.approx(solution.propellant_kg, abs=1e-3)


def test_feedback_and_replanning_both_beat_the_clock():
    ways = disperse(solved("case-a"), samples=5, replan_every_h=20, **ERRORS).ways
    assert 100 * ways["feedback"].miss_km.median < ways["clock"].miss_km.median
    assert 3 * ways["replanning"].miss_km.median < ways["clock"].miss_km.median


def test_flights_that_fail_are_counted_and_spoil_the_percentile():
    solution = solved("case-a")
    tight = with_value(solution.problem, "spacecraft.dry_mass_kg", solution.final_mass_kg - 0.01)
    dispersion = disperse(solve(tight), samples=30, **ERRORS)
    way, rows = dispersion.ways["feedback"], dispersion.table().query("way == 'feedback'")
    assert len(rows) == 30
    assert 0 < way.failed == (rows.outcome == "out_of_propellant").sum() < 30
    assert way.miss_km.p99 is None
    assert "ran out of propellant" in dispersion.sentence
    json.dumps(dispersion.to_dict(), allow_nan=False)


@pytest.mark.parametrize(
    ("settings", "field"),
    [
        ({"samples": MAX_SAMPLES + 1}, "samples"),
        ({"samples": 2.5}, "samples"),
        ({"thrust_error_percent": -1}, "thrust_error_percent"),
        ({"thrust_error": 1}, "thrust_error"),
        ({"outages": 1}, "outage_h"),
        ({"replan_every_h": 0.1}, "replan_every_h"),
    ],
)
def test_a_bad_setting_is_refused_by_name(settings, field):
    with pytest.raises(InvalidInputError) as refusal:
        disperse(solved("case-a"), **settings)
    assert refusal.value.field == field
