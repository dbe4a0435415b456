"""What a solution is saved as, read back by other libraries."""

import html
import io
import json
import re
from dataclasses import replace
from pathlib import Path

import ccsds_ndm
import numpy as np
import pandas as pd
import pytest
from astropy.coordinates import GCRS, ITRS, TEME, CartesianRepresentation
from astropy.time import Time, TimeDelta
from astropy.utils import iers
from hypothesis import given, settings
from hypothesis import strategies as st
from oem import OrbitEphemerisMessage
from sky_problems import SKIES, through_eclipses
from transfers import transfer

import orbitopt_core
from orbitopt_core import InvalidInputError, burn_table, export, solve, trajectory_table
from orbitopt_core.exports.formats import EXPORTS, file_name
from orbitopt_core.problem.model import Orbit
from orbitopt_core.problem.presets import PRESETS
from orbitopt_core.solution.contents import stretches
from orbitopt_core.solution.files import open_upload, solution_to_json
from orbitopt_core.solution.presentation.tables import csv_text
from orbitopt_core.solution.presentation.timeline import Timeline

DATA = Path(__file__).parents[1] / "data"
AWKWARD_NAME = '=1+1 </title><script>window.ran=1</script>\nMETA_STOP "é" ../$name'
SUDDEN_TURN = orbitopt_core.load_problem(DATA / "missions" / "planet-1.toml")
iers.conf.auto_download = False
pytestmark = pytest.mark.filterwarnings("ignore:ERFA function")  # dates past its leap seconds


@pytest.fixture(scope="module")
def case_a():
    return solve(PRESETS["case-a"])


def relabelled(solution, name="", **reference):
    departure = replace(solution.problem.departure, **reference)
    return replace(solution, problem=replace(solution.problem, name=name, departure=departure))


def read_oem(solution, folder):
    export(solution, "oem", folder / "transfer.oem")
    return OrbitEphemerisMessage.open(folder / "transfer.oem")


def short_burns():
    return orbitopt_core.problem_from_dict(
        {
            "spacecraft": {"mass_kg": 1000, "thrust_n": 500, "isp_s": 2000},
            "departure": {"a_km": 7000},
            "target": {"a_km": 7010},
            "transfer": {"revolutions": 0.75},
        }
    )


@pytest.mark.parametrize(
    "problem",
    [PRESETS["case-a"], PRESETS["gto-geo-chemical"], short_burns(), SUDDEN_TURN],
    ids=["case-a", "chemical", "short-burns", "sudden-turn"],
)
def test_the_oem_interpolates_to_a_metre(problem, tmp_path):
    solution = solve(problem)
    message = read_oem(solution, tmp_path)
    assert len(message.segments) == len(solution.switch_times_h) + 1
    assert 0 < worst_interpolation_km(solution, message) < 1e-3


def test_the_oem_interpolates_to_a_metre_across_the_edges_of_eclipses(tmp_path):
    solution = solve(through_eclipses())
    message = read_oem(solution, tmp_path)
    assert len(message.segments) > 3 * len(solution.eclipses_h) > 6
    assert 0 < worst_interpolation_km(solution, message) < 1e-3


def worst_interpolation_km(solution, message):
    start, fine = message.states[0].epoch, solution.sample(701)
    worst_km = 0
    for segment in message.segments:
        # Our own states between the file's: those nearest each end, and a spread.
        begins, ends = ((t - start).sec / 3600 for t in segment.span)
        inside = np.flatnonzero((fine.time_h > begins + 1e-8) & (fine.time_h < ends - 1e-8))
        for index in {*inside[:2], *inside[-2:], *inside[:: len(inside) // 5 + 1]}:
            state = message(start + TimeDelta(fine.time_h[index] * 3600, format="sec"))
            worst_km = max(worst_km, np.linalg.norm(state.position - fine.position_km[index]))
    return worst_km


def test_the_oem_is_right_a_second_either_side_of_each_switch(case_a, tmp_path):
    message, path = read_oem(case_a, tmp_path), case_a.trajectory
    start, mu = message.states[0].epoch, case_a.problem.model.mu_km3_s2
    lefts = np.flatnonzero(np.diff(path.throttle))
    assert len(lefts) == 20
    for index, offset_s in [(left + side, 2 * side - 1) for left in lefts for side in (0, 1)]:
        r, v = path.position_km[index], path.velocity_km_s[index]
        push = path.throttle[index] * case_a.problem.spacecraft.thrust_n / path.mass_kg[index] / 1e3
        acceleration = push * path.thrust_direction[index] - mu * r / np.linalg.norm(r) ** 3
        state = message(start + TimeDelta(path.time_h[index] * 3600 + offset_s, format="sec"))
        assert np.linalg.norm(state.position - (r + v * offset_s + acceleration / 2)) < 1e-3
        assert np.linalg.norm(state.velocity - (v + acceleration * offset_s)) < 1e-6


def test_the_oem_has_no_more_states_than_a_metre_needs(case_a, tmp_path):
    message = read_oem(case_a, tmp_path)
    assert len(message.states) < 80 * case_a.revolutions
    assert worst_interpolation_km(case_a, message) > 1e-4


def raising(a_km, mu_km3_s2, mass_kg=1000):
    """The same transfer at any scale."""
    return orbitopt_core.problem_from_dict(
        {
            "spacecraft": {
                "mass_kg": mass_kg,
                "thrust_n": 10 * mass_kg * mu_km3_s2 / a_km**2,
                "isp_s": 1e6,
            },
            "departure": {"a_km": a_km},
            "target": {"a_km": 1.02 * a_km},
            "transfer": {"revolutions": 0.75},
            "model": {"mu_km3_s2": mu_km3_s2, "radius_km": a_km / 100},
        }
    )


@pytest.mark.parametrize(
    ("a_km", "mu_km3_s2"), [(1.0, 1e-8), (4.5e9, 132712440041.93938), (5e10, 1e15)]
)
def test_the_oem_keeps_to_the_standard_at_any_scale(a_km, mu_km3_s2):
    solution = relabelled(solve(raising(a_km, mu_km3_s2)), "Δδ" * 100)
    text = EXPORTS["oem"].render(solution)
    assert max(map(len, text.splitlines())) <= 254
    assert max(len(number) - 1 for number in re.findall(r"\d+\.\d+", text)) <= 16
    last = ccsds_ndm.from_str(text).segments[-1].data.state_vector[-1]
    assert np.hypot(last.x, last.y) == pytest.approx(1.02 * a_km, rel=1e-7)
    assert np.hypot(last.x_dot, last.y_dot) ** 2 == pytest.approx(mu_km3_s2 / a_km / 1.02, rel=1e-7)


def test_dates_past_the_year_9999_are_refused():
    with pytest.raises(InvalidInputError, match="year 9999"):
        Timeline.of(Orbit("classical", {}), 8001 * 8766)


@pytest.mark.parametrize("preset", ["case-a", "min-time-6n", "geo-relocation"])
def test_a_transfer_written_in_stretches_is_the_same_transfer(preset, monkeypatch, tmp_path):
    solution = solve(PRESETS[preset], 400)
    whole, prolonged = trajectory_table(solution), solution.sample(prolonged=True)
    monkeypatch.setattr(stretches, "REVOLUTIONS_A_STRETCH", 2)
    done = []
    parts = list(EXPORTS["trajectory"].write(solution, done.append))
    assert len(parts) > 2
    assert (done, done[-1]) == (sorted(done), pytest.approx(1))

    def ends_of_arcs(table):
        lefts = np.flatnonzero(np.diff(table["throttle"]))
        assert (np.diff(table["time_h"]) == 0).sum() == len(lefts)
        return table.iloc[[0, *lefts, *(lefts + 1), -1]].to_numpy(float)

    cut = pd.read_csv(io.StringIO("".join(parts)))
    np.testing.assert_allclose(ends_of_arcs(cut), ends_of_arcs(whole), rtol=1e-4, atol=1e-4)
    cut_prolonged = solution.sample(prolonged=True)
    # The last sample is only near the horizon, so the orbit is compared, not the place on it.
    for name in ("time_h", "p_km", "ex", "ey", "hx", "delta_sign", "delta_log10"):
        last = getattr(prolonged, name)[-1]
        assert getattr(cut_prolonged, name)[-1] == pytest.approx(last, rel=1e-3, abs=1e-3)
    assert worst_interpolation_km(solution, read_oem(solution, tmp_path)) < 1e-3


def test_exports_state_the_epoch_and_frame_of_a_tle(tmp_path):
    problem = orbitopt_core.load_problem(DATA / "cases/case-a.toml", DATA / "departures/gto.tle")
    solution = solve(problem)
    first = read_oem(solution, tmp_path).states[0]
    assert (first.frame, first.center) == ("TEME", "EARTH")
    assert first.epoch == Time("2030-03-01T12:00:00", scale="utc")
    assert trajectory_table(solution)["epoch_utc"][0] == "2030-03-01T12:00:00.000000"
    for kind, file in EXPORTS.items():
        text = file.render(solution)
        assert "TEME" in text, kind
        assert "2030-03-01T" in text, kind


@pytest.mark.parametrize("year", range(1973, 2019))
def test_dates_are_right_across_leap_seconds(year):
    departure = Orbit("classical", {}, epoch=f"{year - 1}-12-30T00:00:00", time_scale="UTC")
    timeline = Timeline.of(departure, 5000)
    arrival = Time(timeline.dates([5000])[0], scale=timeline.time_scale.lower())
    assert (arrival - Time(departure.epoch, scale="utc")).sec == pytest.approx(18e6, abs=1e-5)


def test_the_trajectory_table_is_physics(case_a):
    text = EXPORTS["trajectory"].render(case_a)
    table = pd.read_csv(io.StringIO(text))
    pd.testing.assert_frame_equal(
        table, trajectory_table(case_a), check_dtype=False, rtol=1e-14, atol=1e-15
    )
    assert table["delta"].iloc[-1] == pytest.approx(1)
    assert (table["switching_function_h1"] * (table["throttle"] - 0.5) > -1e-6).all()
    position = table[["x_km", "y_km", "z_km"]].to_numpy()
    normal = np.cross(position, table[["vx_km_s", "vy_km_s", "vz_km_s"]].to_numpy())
    up, across = (v / np.linalg.norm(v, axis=1, keepdims=True) for v in (position, normal))
    pitch, yaw = (np.radians(table[[f"{n}_plane_angle_deg"]].to_numpy()) for n in ("in", "out_of"))
    in_plane = np.sin(pitch) * up + np.cos(pitch) * np.cross(across, up)
    direction = table[["direction_x", "direction_y", "direction_z"]]
    np.testing.assert_allclose(np.cos(yaw) * in_plane + np.sin(yaw) * across, direction, atol=1e-12)


@pytest.mark.parametrize("i_deg", [28, 175])
def test_the_trajectory_table_ends_with_the_classical_elements(i_deg):
    ends = [{"a_km": a_km, "e": 0.1, "i_deg": i_deg, "raan_deg": 250} for a_km in (9000, 9100)]
    ends[1] |= {"e": 0.11, "i_deg": i_deg + 0.2, "raan_deg": 250.5}
    table = trajectory_table(solve(transfer(*ends, 1.5, thrust_n=100)))
    assert list(table)[-5:] == ["sunlight", *ends[0]]
    for row, elements in zip((0, -1), ends, strict=True):
        assert table.iloc[row][list(elements)].to_dict() == pytest.approx(elements, rel=1e-7)


@pytest.mark.parametrize("frame", ["GCRF", "TEME"])
def test_the_longitude_over_the_earth_is_astropys(case_a, frame):
    solution = relabelled(case_a, epoch="2024-03-01T05:00:00", time_scale="UTC", frame=frame)
    table = trajectory_table(solution).iloc[::150]
    positions = CartesianRepresentation(table[["x_km", "y_km", "z_km"]].to_numpy().T, unit="km")
    dates = Time(table["epoch_utc"].tolist())
    dates.delta_ut1_utc = 0.0
    inertial = GCRS(positions, obstime=dates)
    if frame == "TEME":  # frozen at the departure
        turned = TEME(positions, obstime=dates[0]).transform_to(GCRS(obstime=dates[0]))
        inertial = GCRS(turned.cartesian, obstime=dates)
    east_deg = inertial.transform_to(ITRS(obstime=dates)).spherical.lon.wrap_at("180d").deg
    assert table["geo_longitude_deg"].to_numpy() == pytest.approx(east_deg, abs=1e-4)


def test_the_burn_table_adds_up(case_a):
    burns = burn_table(case_a)
    assert burns["delta_v_m_s"].sum() == pytest.approx(case_a.delta_v_m_s)
    assert burns["duration_s"].sum() * 10 / (2000 * 9.8) == pytest.approx(1500 - 1381.4693)


def test_a_transfer_with_no_burn_still_exports():
    solution = solve(orbitopt_core.with_value(short_burns(), "target.a_km", 7000))
    assert burn_table(solution).empty
    assert all(file.render(solution) for kind, file in EXPORTS.items() if kind != "gains")
    with pytest.raises(orbitopt_core.InvalidInputError, match="no burn to steer"):
        EXPORTS["gains"].render(solution)
    assert open_upload(solution_to_json(solution).encode()).burns == ()


@pytest.mark.parametrize("problem", SKIES.values(), ids=SKIES)
def test_eclipses_limits_and_rendezvous_survive_every_export(problem):
    solution = solve(problem)
    files = {kind: file.render(solution) for kind, file in EXPORTS.items()}
    opened = open_upload(files["solution"].encode())
    assert (opened.problem, opened.eclipses_h) == (problem, solution.eclipses_h)
    assert opened.sensitivities == pytest.approx(solution.sensitivities)
    assert open_upload(files["problem"].encode()) == problem
    table = pd.read_csv(io.StringIO(files["trajectory"]))
    exhaust_m_s = problem.spacecraft.isp_s * problem.model.g0_m_s2
    burnt_kg = np.trapezoid(table["thrust_n"], 3600 * table["time_h"]) / exhaust_m_s
    assert burnt_kg == pytest.approx(solution.propellant_kg, rel=1e-3)
    assert table["altitude_km"].max() <= (problem.transfer.max_altitude_km or np.inf)
    last = ccsds_ndm.from_str(files["oem"]).segments[-1].data.state_vector[-1]
    assert [last.x, last.y, last.z] == pytest.approx(solution.trajectory.position_km[-1], abs=1e-3)
    assert solution.message in html.unescape(files["report"])


def test_a_name_stays_text(case_a, tmp_path):
    solution = relabelled(case_a, AWKWARD_NAME)
    assert "<script>window.ran" not in EXPORTS["report"].render(solution)
    assert read_oem(solution, tmp_path).segments[0].metadata["OBJECT_NAME"].endswith("../$name")
    assert len(ccsds_ndm.from_str(EXPORTS["oem"].render(solution)).segments) == 21
    assert open_upload(solution_to_json(solution).encode()).problem.name == AWKWARD_NAME
    assert set(file_name(solution, "oem")).isdisjoint('/\\<>"\n')
    cells = pd.read_csv(io.StringIO(csv_text(pd.DataFrame({"name": [AWKWARD_NAME], "x": [-1.5]}))))
    assert cells.iloc[0].tolist() == [f"'{AWKWARD_NAME}", -1.5]


def test_a_saved_solution_opens_as_it_was(tmp_path):
    solution = solve(PRESETS["plane-change-extremal-4"], 45)
    export(solution, "solution", tmp_path / "saved.json")
    opened = orbitopt_core.load_solution(tmp_path / "saved.json")
    assert opened.to_dict() == solution.to_dict()
    np.testing.assert_array_equal(opened.trajectory.position_km, solution.trajectory.position_km)


def test_a_saved_solution_of_a_later_version_is_refused(case_a):
    with pytest.raises(InvalidInputError, match="version"):
        open_upload(json.dumps(case_a.to_dict() | {"format_version": 99}).encode())


def places_in(value, path=()):
    items = value.items() if isinstance(value, dict) else enumerate(value[:2])
    for key, item in items:
        yield (*path, key)
        if isinstance(item, dict | list):
            yield from places_in(item, (*path, key))


@settings(max_examples=100)
@given(st.data(), st.sampled_from([None, "x", [], {}, -1, 0, 1e300, float("nan"), True]))
def test_a_damaged_saved_solution_exports_or_is_refused(case_a, data, junk):
    saved = table = json.loads(solution_to_json(case_a))
    *parents, last = data.draw(st.sampled_from(list(places_in(saved))))
    for key in parents:
        table = table[key]
    table[last] = junk
    try:
        opened = open_upload(json.dumps(saved).encode())
        assert all(EXPORTS[kind].render(opened) for kind in ("solution", "burns"))
        assert opened.trajectory.mass_kg[-1] == pytest.approx(opened.final_mass_kg, rel=1e-5)
    except InvalidInputError as error:
        assert str(error)
