"""The figures of guidance, through the Python function, against the numbers that they show."""

import numpy as np
import pytest
from transfers import solved

from orbitopt_core import InvalidInputError, disperse, figure, guidance, replan_after_outage
from orbitopt_core.figures.guidance import margins
from orbitopt_core.flight.simulation import Errors, Simulator


def traces(drawn):
    return {trace.name: trace for trace in reversed(drawn.data)}


@pytest.fixture(scope="module")
def case_a():
    return solved("case-a")


def test_a_nudged_flight_is_drawn_to_its_own_miss(case_a):
    errors = Errors(np.array([30, 0, 0, 0, 0.005, 0]), 0.01, np.radians([0, 0, 1]))
    nudge = {"height_km": 30, "speed_m_s": 5, "thrust_percent": 1, "pointing_deg": "1°"}
    drawn = traces(figure(case_a, "approach", **nudge))
    for name, guided in (("By the clock", False), ("With feedback", True)):
        end = Simulator(case_a).fly(errors, with_feedback=guided)
        assert (drawn[name].x[-1], drawn[name].y[-1]) == pytest.approx((end.time_h, end.miss_km))


def test_feedback_ends_on_the_target_orbit_and_the_clock_does_not(case_a):
    drawn = traces(figure(case_a, "arrival"))
    clock, feedback = (
        np.abs(np.hypot(drawn[name].x, drawn[name].y) - 42165).max()
        for name in ("By the clock", "With feedback")
    )
    assert feedback < 10 and clock > 1000


def test_a_conjugate_point_is_marked_and_leaves_only_the_clock():
    beaten = solved("plane-change-extremal-4")
    mark = traces(figure(beaten, "gains"))["Conjugate to the arrival"]
    assert mark.x[0] == guidance(beaten).unbounded_at_h
    assert set(traces(figure(beaten, "approach"))) == {"Plan", "By the clock"}
    dispersion = disperse(beaten, samples=3)
    assert "With feedback (3 failed)" in traces(figure(dispersion, "cloud"))
    assert sum(traces(figure(dispersion, "histogram"))["By the clock"].y) == 3
    assert margins.margin_rows(dispersion)[1][2] == "too many fail"


def test_every_sample_is_drawn_or_counted_as_failed(case_a):
    dispersion = disperse(case_a, samples=12, seed=3, injection_error_km=9000)
    failed = dispersion.ways["clock"].failed
    assert (
        len(traces(figure(dispersion, "cloud"))[f"By the clock ({failed} failed)"].x) == 12 - failed
    )


def test_the_histogram_marks_the_margin_to_carry(case_a):
    dispersion = disperse(case_a, samples=20)
    drawn = traces(figure(dispersion, "histogram"))
    assert sum(drawn["With feedback"].y) == 20
    assert drawn["99th percentile"].x[0] == dispersion.margin("feedback", "propellant_kg") > 0


def test_the_new_plan_is_drawn_on_the_first_ones_clock(case_a):
    time_h = traces(figure(case_a, "outage", start_h="2 d", outage_h=6))["Replanned"].x
    rest = replan_after_outage(case_a, 48, 6)
    assert (time_h[0], time_h[-1]) == pytest.approx((54, 54 + rest.final_time_h))


@pytest.mark.parametrize(
    ("kind", "options", "field"),
    [
        ("cloud", {}, "kind"),
        ("gains", {"height_km": 1}, "height_km"),
        ("approach", {"thrust": 1}, "thrust"),
        ("approach", {"thrust_percent": -100}, "thrust_percent"),
        ("outage", {"start_h": 1}, "outage_h"),
    ],
)
def test_a_wrong_option_is_named(case_a, kind, options, field):
    with pytest.raises(InvalidInputError) as refusal:
        figure(case_a, kind, **options)
    assert refusal.value.field == field
