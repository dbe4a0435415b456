"""The lesson's figures show what its words say."""

import base64

import numpy as np
import pytest

from orbitopt_core.jobs.kinds.lesson_job import STEPS
from orbitopt_core.web.learn import lesson_text


@pytest.fixture(scope="module")
def views():
    return {view.name: view for make in STEPS.values() for view in make()}


def curve(view, name):
    (trace,) = (trace for trace in view.figure["data"] if trace.get("name") == name)
    return [np.frombuffer(base64.b64decode(trace[a]["bdata"]), trace[a]["dtype"]) for a in "xy"]


def test_every_view_has_its_caption(views):
    assert list(STEPS) == list(lesson_text.STEPS)
    for name, view in views.items():
        assert "{" not in lesson_text.CAPTIONS[name.partition("-")[0]].text.format(**view.facts)


def test_the_break_even_level_ends_where_the_mass_costate_is_zero(views):
    _, level = curve(views["primer"], "Break-even level")
    assert level[-1] == pytest.approx(1381.4693 / 0.010, rel=1e-5)  # m / u_max, in kg and kN


@pytest.mark.parametrize(("name", "conjugate_h"), [("burn", 40.476), ("switch", 32.253)])
def test_the_two_sides_of_the_fan_change_places_at_the_conjugate_time(views, name, conjugate_h):
    sides = [curve(views[name], side) for side in ("Neighbours on one side", "On the other")]
    one, other = (np.interp(conjugate_h + np.array([-0.2, 0.2]), *side) for side in sides)
    assert np.prod(one - other) < 0


def test_the_gain_has_a_pole_at_the_conjugate_point_and_none_without_one(views):
    at_h = views["unbounded"].facts["unbounded_h"]
    time_h, gain = curve(views["unbounded"], "Next switch")
    assert time_h[np.nanargmax(gain)] == pytest.approx(at_h, abs=1e-3)
    assert np.nanmax(gain) > 1000 * np.nanmax(curve(views["bounded"], "Next switch")[1])
    time_h, gain = curve(views["unbounded_close"], "Steering")
    residue = (gain * (time_h - at_h))[np.abs(time_h - at_h) > 0]
    assert residue == pytest.approx(np.median(residue), rel=0.5)
