"""The form and the link must give back exactly the problem that went in."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from orbitopt_core import load_problem, solve
from orbitopt_core.errors import InfeasibleError, InvalidInputError
from orbitopt_core.problem.geometry.orbits import departure_conic
from orbitopt_core.problem.model import ELEMENT_KEYS
from orbitopt_core.problem.presets import PRESETS
from orbitopt_core.problem.reading.schema import problem_from_dict, problem_to_dict, with_value
from orbitopt_core.web.form.layout import form
from orbitopt_core.web.form.notation import conversion
from orbitopt_core.web.form.review import review
from orbitopt_core.web.form.typed import mistakes, typed_problem
from orbitopt_core.web.form.values import values_of
from orbitopt_core.web.links import (
    LONGEST_LINK,
    fields_of,
    link_changing,
    link_to,
    nested,
    read_link,
)
from orbitopt_core.web.results.failure import failure

CONTROLS = set(re.findall(r'<input [^>]*name="([^"]+)"', form()[0].data.partition("<form")[2]))
CASE_A = PRESETS["case-a"]
FILES = sorted((Path(__file__).parents[1] / "data").glob("[bcef]*/*.toml"))
UNUSUAL = [
    with_value(replace(PRESETS["molniya"], name="<b>A & B</b> #1 = 100%"), field, value)
    for field, value in [
        ("spacecraft.isp_s", "inf"),
        ("spacecraft.dry_mass_kg", 300),
        ("model.j2", 1e-3),
        ("transfer.burns", 3),
        ("target.raan_deg", "free"),
        ("target.i_deg", "free"),
        ("departure.epoch", "2031-05-06T07:08:09"),
        ("departure.elements", "mean"),
        ("target.elements", "mean"),
        ("model.j2", True),
        ("model.body", "moon"),
        ("transfer.duration_days", 4),
        ("transfer.min_altitude_km", 200),
        ("transfer.max_altitude_km", 50000),
        ("spacecraft.drag_area_m2", 3),
        ("spacecraft.duty_cycle", 0.9),
        ("spacecraft.max_burn_h", "25 min"),
        ("model.solar_flux_sfu", 200),
    ]
]
UNUSUAL.append(with_value(UNUSUAL[6], "model.eclipses", True))
MEETING = with_value(
    with_value(UNUSUAL[11], "transfer.revolutions", None), "target.anomaly_deg", 30
)
UNUSUAL.append(MEETING)


def form_of(problem, **typed):
    return values_of(fields_of(problem)) | {key.replace("__", "-"): typed[key] for key in typed}


def problem_in(link):
    return problem_from_dict(nested(read_link(link).fields))


def test_links_and_the_form_lose_nothing():
    for problem in [*PRESETS.values(), *UNUSUAL, *map(load_problem, FILES)]:
        assert problem_in(link_to(problem)) == problem
        assert typed_problem(form_of(problem)) == problem
        assert set(form_of(problem)) == CONTROLS


def test_a_button_sets_keys_that_are_right_only_together():
    powers = {"spacecraft.engine_power_kw": 7.0, "spacecraft.array_power_kw": 9.0}
    changed = problem_in(link_changing(PRESETS["earth-venus-3"], powers))
    assert (changed.spacecraft.engine_power_kw, changed.spacecraft.array_power_kw) == (7, 9)
    assert changed.name.endswith("(edited)")


@pytest.mark.slow
def test_a_remedy_lifts_both_apsides():
    heavy = with_value(PRESETS["leo-drag"], "spacecraft.drag_area_m2", 40)
    with pytest.raises(InfeasibleError) as refusal:
        solve(heavy)
    notice = failure(refusal.value.to_dict(), problem_to_dict(heavy), {})
    lifted = problem_in(notice.children[-1].children[0].href).departure.elements
    assert lifted["perigee_altitude_km"] == lifted["apogee_altitude_km"] > 320


def test_a_version_1_link_keeps_opening():
    link = (
        "#v=1&spacecraft.mass_kg=1000&spacecraft.thrust_n=10&spacecraft.isp_s=2000"
        "&departure.a_km=7000&target.a_km=7200&transfer.revolutions=3&horizon_h=45"
    )
    assert problem_in(link).target.elements["a_km"] == 7200
    assert read_link(link).horizon_h == "45"


@pytest.mark.parametrize(
    ("link", "named"),
    [
        (link_to(CASE_A).replace("v=1", "v=2"), "version"),
        (link_to(CASE_A) + "&spacecraft.thrust_n=5", "twice"),
        (link_to(CASE_A).replace("thrust_n", "thrust"), "thrust_n"),
        (link_to(CASE_A) + "x" * LONGEST_LINK, "limit"),
    ],
    ids=["version", "repeated", "misspelt", "long"],
)
def test_a_bad_link_is_refused_by_name(link, named):
    with pytest.raises(InvalidInputError, match=named):
        problem_in(link)


@settings(derandomize=True, deadline=None, max_examples=150)
@given(st.integers(0, 500), st.integers(0, 40), st.text("&=.%#,-e19 πnameguess", max_size=12))
def test_a_mangled_link_gives_a_problem_or_our_error_and_fills_the_form(start, length, text):
    link = link_to(PRESETS["plane-change-extremal-1"])
    link = link[:start] + text + link[start + length :]
    try:
        assert set(review(values_of(read_link(link).fields))["mistakes"]) <= CONTROLS
        assert problem_in(link).spacecraft.mass_kg > 0
    except InvalidInputError as error:
        assert str(error)


@pytest.mark.parametrize(
    ("text", "meant"), [("0.235", 0.235), ("1e-3", 1e-3), ("0,5", 0.5), (" 42 164 ", 42164)]
)
def test_typing_gives_the_number_meant(text, meant):
    assert typed_problem(form_of(CASE_A, spacecraft__thrust_n=text)).spacecraft.thrust_n == meant


@pytest.mark.parametrize("text", ["−5", "", "42,164", "nan"])
def test_typing_never_falls_back_on_a_default(text):
    assert list(mistakes(form_of(CASE_A, spacecraft__thrust_n=text))) == ["spacecraft.thrust_n"]


def test_a_blank_length_is_a_mistake_at_the_field_that_shows():
    assert list(mistakes(form_of(CASE_A, ending="burns"))) == ["transfer.burns"]
    assert list(mistakes(form_of(CASE_A, ending="open"))) == ["transfer.duration_h"]
    assert not mistakes(form_of(CASE_A, ending="open", objective="time"))


def test_the_estimate_claims_no_limit_and_says_how_to_get_the_least_time():
    assert "fewer may do" in review(form_of(CASE_A))["estimate"]
    held = review(form_of(CASE_A, objective="time"))["estimate"]
    free = review(form_of(CASE_A, objective="time", ending="open"))["estimate"]
    assert "roughly 5 revolutions" in free
    assert "let the solver" in held and "let the solver" not in free


def test_hidden_fields_do_not_reach_the_problem():
    hidden = {"departure__a_km": "x", "transfer__burns": "x", "model__j2": "x"}
    assert typed_problem(form_of(CASE_A, **hidden)) == CASE_A


@pytest.mark.parametrize(
    ("slug", "typed", "at", "remedy"),
    [
        ("molniya", {"drag": True}, "spacecraft-drag_area_m2", "Give it in m²"),
        ("molniya", {"third_bodies": True}, "departure-epoch", "Give one"),
        ("earth-mars", {"drag": True}, "drag", "Switch drag off"),
        ("earth-mars", {"spacecraft__engine_power_kw": ""}, "spacecraft-engine_power_kw", "Say"),
        ("molniya", {"departure__excess_speed_km_s": "2"}, "departure-excess_speed_km_s", "“Cent"),
        ("gto-geo-slot", {"departure__epoch": ""}, "departure-epoch", "Give a departure date"),
        ("gto-geo-slot", {"target__geo_longitude_deg": "-5 W"}, "target-geo_longitude_deg", "unit"),
    ],
)
def test_a_bad_combination_is_refused_at_its_control_with_the_remedy(slug, typed, at, remedy):
    said = review(form_of(PRESETS[slug], **typed))
    assert (list(said["mistakes"]), said["general"]) == ([at], "")
    assert remedy in said["mistakes"][at]


@pytest.mark.parametrize(
    ("text", "east_deg"),
    [("0", 0), ("19,2° E", 19.2), ("75W", -75), ("75 deg west", -75), ("1e1", 10), ("-3", -3)],
)
def test_a_slot_is_typed_as_it_is_spoken(text, east_deg):
    values = form_of(PRESETS["gto-geo-slot"], target__geo_longitude_deg=text)
    assert typed_problem(values).target.ephemeris.geo_longitude_deg == east_deg


def test_a_changed_example_says_so():
    assert typed_problem(form_of(CASE_A, spacecraft__thrust_n="12")).name.endswith("(edited)")


@pytest.mark.parametrize("notation", ELEMENT_KEYS)
@pytest.mark.parametrize("slug", ["case-a", "molniya", "earth-venus-3"])
def test_another_notation_is_the_same_place(slug, notation):
    problem = PRESETS[slug]
    values = form_of(problem)
    converted = typed_problem(values | conversion(values, "departure", notation)["values"])
    before, after = (
        departure_conic(each.departure, problem.model.radius_km) for each in (problem, converted)
    )
    assert converted.departure.notation == notation
    assert after.longitude_rad == pytest.approx(before.longitude_rad, abs=1e-10)
    np.testing.assert_allclose(
        after.positions_km(after.anomaly_rad + np.arange(3)),
        before.positions_km(before.anomaly_rad + np.arange(3)),
        atol=1e-9 * before.p_km,
    )


def test_a_conversion_keeps_free_elements_or_says_that_it_cannot():
    values = form_of(with_value(PRESETS["molniya"], "target.raan_deg", "free"))
    kept, lost = (conversion(values, "target", name) for name in ("classical", "equinoctial"))
    assert typed_problem(values | kept["values"]).target.elements["raan_deg"] is None
    assert kept["exact"] and not lost["exact"]
    assert "free" in lost["remarks"]["target"]


def test_one_orbit_is_drawn_while_the_other_is_wrong():
    said = review(form_of(PRESETS["plane-change"], target__a_km="400"))
    names = {trace.get("name") for trace in said["scene"]["data"]}
    assert "Departure" in names and "Target" not in names
    assert "altitude" in said["mistakes"]["target-a_km"]


def test_a_conversion_keeps_a_rendezvous_and_mean_elements_and_makes_up_neither():
    for problem in (with_value(MEETING, "target.elements", "mean"), PRESETS["molniya"]):
        values = form_of(problem)
        converted = typed_problem(values | conversion(values, "target", "equinoctial")["values"])
        assert converted.is_rendezvous == converted.target.mean == problem.is_rendezvous


def test_another_bodys_mu_brings_its_j2_and_odd_constants_are_shown():
    values = form_of(PRESETS["molniya"], model__mu_km3_s2="4902.8", oblate=True)
    assert typed_problem(values).model.j2 == pytest.approx(2.03e-4, rel=0.01)
    said = review(values)["constants"]
    assert (said["body"], "6378.137" in said["unusual"]) == ("moon", True)
    assert not review(values | said["standard"])["constants"]["unusual"]
    assert "9.8" in review(form_of(CASE_A))["constants"]["unusual"]
