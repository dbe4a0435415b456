"""The shadow, the Sun, the limits and the other spacecraft stand where they are."""

import base64
import json

import numpy as np
import plotly.graph_objects as go
import pytest
from sky_problems import SKIES

from orbitopt_core.figures.captions import on_the_engine
from orbitopt_core.figures.scenes.playback import playback_data
from orbitopt_core.figures.scenes.space import projections_figure, prolonged_figure, transfer_figure
from orbitopt_core.figures.series import turns
from orbitopt_core.figures.timelines.burn_map import ROWS, burn_map_figure
from orbitopt_core.figures.timelines.histories import control_figure, orbit_figure
from orbitopt_core.problem.presets import PRESETS
from orbitopt_core.problem.reading.schema import problem_from_dict
from orbitopt_core.solution.presentation.facts import thrusting_h
from orbitopt_core.studies.solve import solve

EARTH_KM = 6378.137


@pytest.fixture(scope="module")
def solved():
    return {name: solve(problem) for name, problem in SKIES.items()}


def numbers(column):
    if isinstance(column, dict):
        return np.frombuffer(base64.b64decode(column["bdata"]), column["dtype"])
    return np.array(column)


def column(figure, name, axis):
    return numbers(next(each for each in figure["data"] if each.get("name") == name)[axis])


def points(figure, name):
    found = np.stack([column(figure, name, axis) for axis in "xyz"], axis=1)
    return found[np.isfinite(found[:, 0])]


@pytest.mark.parametrize("name", SKIES)
def test_plotly_accepts_the_figures(name, solved):
    in_space = (transfer_figure, projections_figure, prolonged_figure)
    for draw in (*in_space, control_figure, orbit_figure, burn_map_figure):
        figure = draw(solved[name])
        assert len(go.Figure(figure).data) == len(figure["data"])
        json.dumps(figure, allow_nan=False)


def test_the_shadow_lies_behind_the_earth(solved):
    figure = transfer_figure(solved["eclipses"])
    sun = points(figure, "Sun")[0]
    sun = sun / np.linalg.norm(sun)
    assert sun == pytest.approx([-1, 0, 0], abs=0.05)  # at the September equinox
    assert (points(figure, "Shadow") @ sun < 0).all()
    beam = points(figure, "Shadow beam")
    assert np.linalg.norm(np.cross(beam, sun), axis=1) == pytest.approx(EARTH_KM, rel=1e-4)
    assert (beam @ sun).max() < 1


def test_the_histories_and_the_map_show_each_eclipse(solved):
    solution = solved["eclipses"]
    edges_h = column(control_figure(solution), "Shadow", "x")[::2].reshape(-1, 2)
    np.testing.assert_allclose(edges_h, solution.eclipses_h, atol=0.05)
    figure, path = burn_map_figure(solution), solution.trajectory
    dark, burning = (np.isfinite(column(figure, name, "z")) for name in ("Shadow", "In plane"))
    dark_turns = np.diff(np.interp(solution.eclipses_h, path.time_h, turns(path))).sum()
    assert dark.sum() == pytest.approx(ROWS * dark_turns, abs=len(solution.eclipses_h))
    assert not (dark & burning).any()


def test_the_time_with_thrust_leaves_out_the_eclipses(solved):
    solution = solved["eclipses"]
    craft = solution.problem.spacecraft
    burnt_kg = 3600 * thrusting_h(solution) * craft.thrust_n / (craft.isp_s * 9.80665)
    assert burnt_kg == pytest.approx(solution.propellant_kg, rel=1e-4)


def test_for_least_time_h1_is_positive_and_its_caption_says_so(solved):
    assert column(control_figure(solved["ceiling"]), "H₁", "y").min() > 0
    assert "stays positive" in on_the_engine(SKIES["ceiling"])
    assert "stays positive" not in on_the_engine(SKIES["rendezvous"])


def test_a_ceiling_is_drawn_at_its_altitude(solved):
    ring = points(transfer_figure(solved["ceiling"]), "Ceiling")
    assert np.linalg.norm(ring, axis=1) == pytest.approx(EARTH_KM + 40000)
    assert list(column(orbit_figure(solved["ceiling"]), "Ceiling", "y")) == [40000, 40000]


def test_the_other_spacecraft_starts_ahead_and_is_met(solved):
    solution = solved["rendezvous"]
    ((x, y, _),) = points(transfer_figure(solution), "Target at departure")
    assert np.degrees(np.arctan2(y, x)) == pytest.approx(30)
    played = numbers(playback_data(solution)["target_km"]).reshape(-1, 3)
    assert played[-1] == pytest.approx(solution.trajectory.position_km[-1], abs=0.1)
    apart_km = column(orbit_figure(solution), "To target (km)", "y")
    assert apart_km[[0, -1]] == pytest.approx([2 * 42164 * np.sin(np.radians(15)), 0], abs=0.1)


def test_with_mean_elements_the_marks_stand_on_the_path():
    solution = solve(PRESETS["leo-electric"])
    figure, path = transfer_figure(solution), solution.trajectory.position_km
    assert points(figure, "Start")[0] == pytest.approx(path[0], abs=0.01)
    assert points(figure, "Arrival")[0] == pytest.approx(path[-1], abs=0.01)


def test_the_moon_is_to_scale_only_beside_a_transfer_that_it_would_not_dwarf():
    def moon_km(apogee_km):
        orbit = {"perigee_altitude_km": 5000, "apogee_altitude_km": apogee_km}
        tables = {
            "spacecraft": {"mass_kg": 1000, "thrust_n": 400, "isp_s": 300},
            "departure": orbit | {"epoch": "2024-04-08T18:18:00"},
            "target": orbit | {"perigee_altitude_km": 6000},
            "transfer": {"revolutions": 0.9},
            "model": {"third_bodies": True},
        }
        return points(transfer_figure(solve(problem_from_dict(tables))), "Moon")[0]

    true, nearer = moon_km(190_000), moon_km(20_000)
    # During that day's total eclipse it stood before the Sun, at a declination of 7.6° N or so.
    assert np.linalg.norm(true) == pytest.approx(359_800, rel=2e-3)
    assert np.degrees(np.arcsin(true[2] / np.linalg.norm(true))) == pytest.approx(7.7, abs=0.3)
    assert np.linalg.norm(nearer) < 40_000
    np.testing.assert_allclose(nearer / nearer[0], true / true[0], rtol=1e-5)
