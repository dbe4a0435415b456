"""The keys for drag, the Sun and Moon, power, a launcher, a slot and limits on burns."""

import json
import tomllib

import numpy as np
import pytest
from astropy.coordinates import GCRS, ITRS, CartesianRepresentation
from astropy.time import Time, TimeDelta
from astropy.utils import iers

from orbitopt_core import InvalidInputError, load_problem, problem_from_dict, with_value
from orbitopt_core.problem.engine import steady_thrust_n
from orbitopt_core.problem.ephemerides.carrying import coasted, state_of
from orbitopt_core.problem.reading.files import problem_to_toml
from orbitopt_core.problem.reading.schema import problem_to_dict
from orbitopt_core.solution.presentation.problem_facts import problem_figures

iers.conf.auto_download = False

ENGINE = {"mass_kg": 1000, "thrust_n": 0.4, "isp_s": 3000}
POWERS = {"engine_power_kw": 7, "array_power_kw": 12, "bus_power_kw": 0.7}
LIMITS = {"max_burn_h": 1.5, "min_coast_h": 1, "min_burn_h": 0.05}
RAISING = {
    "spacecraft": ENGINE,
    "departure": {"a_km": 7000},
    "target": {"a_km": 7100},
    "transfer": {"duration_days": 30},
    "model": {},
}
SLOT = RAISING | {
    "departure": {"a_km": 42_000, "epoch": "2024-03-01T05:00:00"},
    "target": {"geo_longitude_deg": 19.2},
}
MARS = RAISING | {
    "departure": {"planet": "earth", "epoch": "2033-03-01", "excess_speed_km_s": 2.5},
    "target": {"planet": "mars"},
    "transfer": {"duration_days": 420},
    "model": {"body": "sun"},
}


def changed(tables, **changes):
    """A key that is set to None is left out."""
    merged = {name: table | changes.get(name, {}) for name, table in tables.items()}
    return {
        name: {key: value for key, value in table.items() if value is not None}
        for name, table in merged.items()
    }


EVERYTHING = changed(
    SLOT,
    spacecraft=POWERS | LIMITS | {"drag_area_m2": 4, "drag_coefficient": 2.4, "duty_cycle": 0.9},
    model={"drag": True, "solar_flux_sfu": 210, "third_bodies": True},
    transfer={"burns": 4},
)
ROUND_MARS = {"body": "mars"}
MISTAKES = [
    (changed(RAISING, model={"drag": True}), "spacecraft.drag_area_m2", "switch drag off"),
    (changed(RAISING, model={"drag": True} | ROUND_MARS), "model.drag", "Switch drag off"),
    (changed(RAISING, model={"drag": "often"}), "model.drag", "true, false"),
    (changed(RAISING, model={"solar_flux_sfu": 20}), "model.solar_flux_sfu", "65 to 300"),
    (changed(RAISING, model={"third_bodies": True}), "departure.epoch", "Give one"),
    (changed(MARS, model={"third_bodies": True}), "model.third_bodies", "Switch them off"),
    (changed(RAISING, spacecraft={"cd": 2}), "spacecraft.cd", "drag_coefficient"),
    (changed(RAISING, spacecraft={"duty_cycle": 90}), "spacecraft.duty_cycle", "0.01 to 1"),
    (changed(RAISING, spacecraft={"array_power_kw": 9}), "spacecraft.engine_power_kw", "Say what"),
    (changed(RAISING, spacecraft={"engine_power_kw": 9}), "spacecraft.array_power_kw", "no powers"),
    (changed(RAISING, spacecraft={"bus_power_kw": 1}), "spacecraft.array_power_kw", "no powers"),
    (
        changed(RAISING, spacecraft=POWERS | {"bus_power_kw": 6}, model=ROUND_MARS),
        "spacecraft.array_power_kw",
        "more than 13.94 kW",
    ),
    (
        changed(RAISING, spacecraft=POWERS, model={"mu_km3_s2": 1e5}),
        "spacecraft.array_power_kw",
        "Leave the powers out",
    ),
    (
        changed(RAISING, spacecraft=LIMITS | {"min_burn_h": 2}),
        "spacecraft.min_burn_h",
        "1.5 h or less",
    ),
    (changed(RAISING, spacecraft={"max_burn_h": 0}), "spacecraft.max_burn_h", "from 0.0001"),
    (changed(RAISING, spacecraft={"min_coast_h": -1}), "spacecraft.min_coast_h", "from 0"),
    (changed(SLOT, departure={"excess_speed_km_s": 1}), "departure.excess_speed_km_s", '"sun"'),
    (changed(MARS, departure={"excess_speed_km_s": 15}), "departure.excess_speed_km_s", "than 12"),
    (changed(MARS, target={"excess_speed_km_s": 1}), "target.excess_speed_km_s", "in .departure"),
    (changed(SLOT, departure={"epoch": None}), "departure.epoch", "Give the departure an epoch"),
    (
        changed(SLOT, departure={"geo_longitude_deg": 1}),
        "departure.geo_longitude_deg",
        "in .target",
    ),
    (changed(SLOT, model=ROUND_MARS), "target.geo_longitude_deg", "make the Earth"),
    (changed(SLOT, target={"geo_longitude_deg": 400}), "target.geo_longitude_deg", "-360 to 360"),
    (changed(SLOT, target={"i_deg": 1}), "target.i_deg", "Leave it out"),
    (changed(SLOT, target={"planet": "mars"}), "target.planet", "Leave it out"),
    (changed(SLOT, transfer={"revolutions": 3}), "transfer.revolutions", "Leave this out"),
    (
        changed(SLOT, transfer={"burns": 3, "duration_days": None}),
        "transfer.duration_h",
        "Give one",
    ),
    (changed(SLOT, transfer={"duration_days": None}), "transfer.duration_h", "least time"),
]


@pytest.mark.parametrize(
    ("tables", "field", "remedy"), MISTAKES, ids=[each[1] for each in MISTAKES]
)
def test_a_mistake_is_refused_at_its_field_with_a_remedy(tables, field, remedy):
    with pytest.raises(InvalidInputError, match=remedy) as refusal:
        problem_from_dict(tables)
    assert refusal.value.field == field


@pytest.mark.parametrize(
    "tables", [EVERYTHING, MARS, changed(SLOT, target={"geo_longitude_deg": 0})]
)
def test_every_key_survives_a_file_and_an_edit(tables):
    problem = problem_from_dict(tables)
    written = tomllib.loads(problem_to_toml(problem))
    for name in ("spacecraft", "target"):
        assert tables[name].items() <= written[name].items()
    assert problem_from_dict(written) == problem
    assert problem_from_dict(json.loads(json.dumps(problem_to_dict(problem)))) == problem
    assert with_value(with_value(problem, "name", "Another"), "name", "") == problem


def test_a_problem_without_them_is_written_without_them():
    written = problem_to_dict(problem_from_dict(RAISING))
    assert written["spacecraft"] == ENGINE
    assert list(written["model"]) == ["mu_km3_s2", "radius_km", "g0_m_s2", "j2"]


def test_they_take_units():
    typed = {"engine_power_kw": "7000 W", "max_burn_h": "90 min", "drag_area_m2": "40000 cm2"}
    assert problem_from_dict(changed(EVERYTHING, spacecraft=typed)) == problem_from_dict(EVERYTHING)
    launched = problem_from_dict(changed(MARS, departure={"excess_speed_km_s": "2500 m/s"}))
    assert launched == problem_from_dict(MARS)


def test_the_thrust_is_scaled_by_the_duty_cycle_and_by_a_planets_light():
    spacecraft = POWERS | {"duty_cycle": 0.9}
    thrusts_n = [
        steady_thrust_n(problem_from_dict(changed(RAISING, spacecraft=spacecraft, model=model)))
        for model in ({}, ROUND_MARS)
    ]
    assert thrusts_n == pytest.approx([0.36, 0.36 * (12 / 1.524**2 - 0.7) / 7])


def test_the_report_names_each_of_them():
    words = " ".join(text for _, text in problem_figures(problem_from_dict(EVERYTHING)))
    for part in ("slot at 19.2° E", "4 m²", "2.4", "210 sfu", "Sun and Moon", "cycle of 0.9"):
        assert part in words
    for part in ("12 kW", "7 kW", "0.7 kW", "at most 1.5 h", "least 0.05 h", "least 1 h"):
        assert part in words
    figures = dict(problem_figures(problem_from_dict(MARS)))
    assert figures["From"].startswith("Earth") and figures["From"].endswith("2.5 km/s")


@pytest.mark.parametrize("east_deg", [19.2, -101, 0, 359])
@pytest.mark.parametrize("frame", ["GCRF", None])
def test_a_slot_is_at_rest_where_astropy_puts_it(east_deg, frame):
    tables = changed(SLOT, departure={"frame": frame}, target={"geo_longitude_deg": east_deg})
    problem = problem_from_dict(tables)
    start, seconds = state_of(problem.target, problem.model), 86_400 * 30 + np.array([0, 21_600])
    positions = [coasted(start, float(each), problem.model).position_km for each in seconds]
    dates = Time(problem.departure.epoch) + TimeDelta(seconds, format="sec")
    inertial = GCRS(CartesianRepresentation(np.transpose(positions), unit="km"), obstime=dates)
    fixed = inertial.transform_to(ITRS(obstime=dates)).spherical
    assert np.abs((fixed.lon.deg - east_deg + 180) % 360 - 180).max() < 0.002
    assert np.abs(fixed.lat.deg).max() < 0.002
    assert fixed.distance.value == pytest.approx(42_164.17, abs=0.01)


@pytest.mark.parametrize(
    ("orbit", "expected_km_s"),
    [
        ("2033-03-01 1.496e8 0 0 0 29.8 0", 2.5),
        ("[departure]\na_km = 1.5e8", 2.5),
        ("[departure]\na_km = 1.5e8\nexcess_speed_km_s = 1", 1),
    ],
)
def test_a_departure_file_keeps_the_launcher(orbit, expected_km_s, tmp_path):
    problem_file, departure_file = tmp_path / "mars.json", tmp_path / "departure.txt"
    departure_file.write_text(orbit)
    problem_file.write_text(json.dumps(changed(MARS, departure={"frame": "ICRF"})))
    assert load_problem(problem_file, departure_file).departure.excess_speed_km_s == expected_km_s


def test_a_departure_file_does_not_hide_a_wrong_excess_speed(tmp_path):
    problem_file, departure_file = tmp_path / "mars.json", tmp_path / "departure.txt"
    departure_file.write_text("[departure]\na_km = 1.5e8")
    problem_file.write_text(json.dumps(changed(MARS, departure={"excess_speed_km_s": "fast"})))
    with pytest.raises(InvalidInputError, match=r"^departure\.excess_speed_km_s: "):
        load_problem(problem_file, departure_file)
