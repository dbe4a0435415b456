"""The grid of a porkchop plot, its contours, and sweeps of what real spacecraft add."""

import base64

import numpy as np
import pytest

from orbitopt_core.errors import InvalidInputError
from orbitopt_core.figures.porkchop import porkchop_figure
from orbitopt_core.problem.presets import PRESETS
from orbitopt_core.problem.reading.schema import with_value
from orbitopt_core.studies.sweep import Point
from orbitopt_core.studies.sweeps.dates import day_number
from orbitopt_core.studies.sweeps.grid import Sweep, parse_axis
from orbitopt_core.studies.sweeps.porkchop import porkchop

MARS = PRESETS["earth-mars"]


@pytest.mark.parametrize(
    ("planet", "today", "launch"),
    [
        ("mars", "2019-06-01", "2020-07-30"),  # Mars 2020
        ("mars", "2020-08-15", "2020-07-30"),
        ("mars", "2010-10-01", "2011-11-26"),  # Mars Science Laboratory
        ("venus", "2005-01-01", "2005-11-09"),  # Venus Express
    ],
)
def test_the_dates_hold_the_window_that_real_missions_took(planet, today, launch):
    problem = with_value(with_value(MARS, "target.planet", planet), "departure.epoch", today)
    dates, _ = porkchop(with_value(problem, "spacecraft.thrust_n", 5)).axes
    assert dates.first < day_number(launch) < dates.last


def test_the_problem_itself_is_on_the_grid():
    plan = porkchop(MARS)
    assert plan.problem_at(plan.nearest(MARS)) == MARS


def test_contours_are_drawn_only_between_solved_points():
    axes = ("departure.epoch=2033-01-01:2033-03-02:3", "transfer.duration_days=300:400:2")
    costs = {0: 100, 1: 130, 2: 160, 3: 110, 4: 140}  # on a plane, which lacks one corner
    points = [Point(index, 1, 1, 1, "solved", "optimal", 1, kg) for index, kg in costs.items()]
    contours = porkchop_figure(Sweep(MARS, tuple(map(parse_axis, axes))), points, None)["data"][0]
    drawn = np.frombuffer(base64.b64decode(contours["z"]["bdata"]), "<f4")
    across, up = np.meshgrid(
        np.linspace(0, 2, len(contours["x"])), np.linspace(0, 1, len(contours["y"]))
    )
    plane = np.where(across + up < 2 + 1e-9, 100 + 30 * across + 10 * up, np.nan)
    np.testing.assert_allclose(drawn, plane.ravel(), rtol=1e-6)


@pytest.mark.parametrize(
    ("slug", "key", "value"),
    [
        ("earth-mars", "departure.excess_speed_km_s", 3),
        ("earth-mars", "spacecraft.array_power_kw", 12),
        ("gto-geo-slot", "target.geo_longitude_deg", -75),
        ("gto-geo-slot", "departure.epoch", "2030-06-01"),
        ("leo-drag", "model.solar_flux_sfu", 220),
    ],
)
def test_a_swept_value_makes_the_problem_that_typing_it_does(slug, key, value):
    other = "2031-01-01" if key == "departure.epoch" else value + 1
    plan = Sweep(PRESETS[slug], (parse_axis(f"{key}={value}:{other}:2"),))
    assert plan.problem_at(0) == with_value(PRESETS[slug], key, value)


def test_only_a_slot_has_a_longitude_and_a_swept_duration_keeps_the_burns():
    with pytest.raises(InvalidInputError, match="no geo_longitude_deg"):
        Sweep(MARS, (parse_axis("target.geo_longitude_deg=0:10:2"),))
    few = with_value(PRESETS["molniya"], "transfer.burns", 3)
    assert (
        Sweep(few, (parse_axis("transfer.duration_h=30:40:2"),)).problem_at(0).transfer.burns == 3
    )
