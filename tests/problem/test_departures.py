"""Departure orbits from TLE, OMM, OPM and state vectors."""

import json
import re
from pathlib import Path

import ccsds_ndm
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sgp4.api import Satrec
from sgp4.exporter import export_omm
from sgp4.io import fix_checksum

from orbitopt_core import InvalidInputError, load_problem
from orbitopt_core.problem.model import Model
from orbitopt_core.problem.orbits import departure_conic
from orbitopt_core.problem.reading.files import problem_from_bytes, problem_to_toml, read_departure
from orbitopt_core.problem.states import orbit_through

DATA = Path(__file__).parents[1] / "data"
EARTH = Model()
TLE, OMM, OPM = ((DATA / "departures" / f"gto.{end}").read_text() for end in ("tle", "omm", "opm"))
_, LINE_1, LINE_2 = TLE.splitlines()
OMM_XML, OPM_XML = (ccsds_ndm.from_str(text).to_str("xml") for text in (OMM, OPM))
RECORD = export_omm(Satrec.twoline2rv(LINE_1, LINE_2), "EXAMPLESAT")
OMM_CSV = ",".join(RECORD) + "\n" + ",".join(str(value or 0) for value in RECORD.values())
STATE = [6524.834, 1862.875, 348.2961, -2.101327, 9.733756, 1.076341]
VECTOR = " ".join(map(str, STATE))


def read(text, model=EARTH):
    return read_departure(text.encode(), model)


def state_of(orbit):
    conic = departure_conic(orbit, EARTH.radius_km)
    return np.r_[conic.positions_km(conic.anomaly_rad), conic.velocity_km_s(EARTH.mu_km3_s2)]


def decimal_commas(text):
    return re.sub(r"(= -?\d+)\.(\d+)(?=\s)", r"\1,\2", text).replace("2,0\n", "2.0\n", 1)


@pytest.mark.parametrize(
    "text",
    [
        TLE,
        f"{LINE_1}\n{LINE_2}",
        f"0 EXAMPLESAT\r\n  {LINE_1}  \r\n\r\n{LINE_2}\r\n",
        f"1 KUNS PF\n{LINE_1}\n{LINE_2}",
        TLE.replace(" ", "\u00a0"),
        OMM,
        OMM.lower(),
        decimal_commas(OMM),
        OMM.replace("ORBITOPT", "").replace("2030-03-01T09:00:00", "").replace("SGP4", "SGP/SGP4"),
        OMM_XML,
        re.sub(r"<ORIGINATOR>\w+</ORIGINATOR>", "<ORIGINATOR/>", OMM_XML),
        "<ndm>" + OMM_XML.partition("?>")[2] + "</ndm>",
        json.dumps(RECORD),
        json.dumps([{key.lower(): str(value) for key, value in RECORD.items()}]),
        OMM_CSV,
        OMM_CSV.replace(",", ";"),
    ],
    ids=range(16),
)
def test_mean_elements_go_through_sgp4(text):
    satellite = Satrec.twoline2rv(LINE_1, LINE_2)
    _, position, velocity = satellite.sgp4(satellite.jdsatepoch, satellite.jdsatepochF)
    orbit = read(text)
    np.testing.assert_allclose(state_of(orbit), [*position, *velocity], rtol=0, atol=1e-6)
    assert abs(orbit.elements["e"] - satellite.ecco) > 1e-4
    assert (orbit.epoch, orbit.time_scale, orbit.frame) == ("2030-03-01T12:00:00", "UTC", "TEME")


@pytest.mark.parametrize(
    "text",
    [
        OPM,
        OPM_XML,
        OPM.lower(),
        OPM.upper(),
        decimal_commas(OPM),
        OPM.replace("EME2000", "J2000").replace("2030-03-01T12", "2030-060T12"),
        OPM + "MASS = 1500 [kg]\nUSER_DEFINED_COLOUR = red\n",
        f"[departure]\nposition_km = {STATE[:3]}\nvelocity_km_s = {STATE[3:]}\n"
        'epoch = 2030-03-01T13:30:15.25+01:00\nframe = "eme2000"',
    ],
    ids=range(8),
)
def test_a_state_keeps_its_epoch_and_frame(text):
    orbit = read(text)
    np.testing.assert_allclose(state_of(orbit), STATE, rtol=1e-12)
    assert (orbit.epoch, orbit.time_scale) == ("2030-03-01T12:30:15.250000", "UTC")
    assert orbit.frame == "EME2000"


@pytest.mark.parametrize(
    "text",
    [
        VECTOR,
        VECTOR.replace(" ", ","),
        VECTOR.replace(" ", "\n"),
        VECTOR.replace(" ", ";").replace(".", ","),
        f"# km and km/s\n{STATE[:3]}\n{STATE[3:]}",
        ",".join(map(str, STATE[:3])) + "\n" + ",".join(map(str, STATE[3:])),
        f"2030-03-01T12:00:00 {VECTOR}",
    ],
)
def test_six_numbers(text):
    np.testing.assert_allclose(state_of(read(text)), STATE, rtol=1e-12)


def test_elements_of_a_textbook_state():
    # Curtis, Orbital Mechanics for Engineering Students, example 4.3.
    orbit = read("-6045 -3490 2500 -3.457 6.618 2.533")
    printed = (8788, 0.1712, 153.2, 255.3, 20.07, 28.45)
    assert tuple(orbit.elements.values()) == pytest.approx(printed, rel=4e-4)


@pytest.mark.parametrize("direction", [(0, 1, 0), (0, -1, 0), (0, 0, 1), (0, -1, 1e-9)])
def test_circular_and_equatorial_states(direction):
    velocity = np.multiply(direction, np.sqrt(EARTH.mu_km3_s2 / 7000))
    orbit = orbit_through((-7000, 0, 0), tuple(velocity), EARTH)
    np.testing.assert_allclose(state_of(orbit), [-7000, 0, 0, *velocity], atol=1e-9)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (TLE.replace("178.0", "179.0"), "Line 2 of the TLE has a bad checksum"),
        (TLE.replace("  ", " "), "with its spacing"),
        (LINE_1, "line 1 and then its line 2"),
        (TLE + TLE, "2 element sets"),
        (f"{LINE_1}\n{fix_checksum(LINE_2.replace('99001', '99002'))}", "do not match"),
        (f"{LINE_1}\n{fix_checksum(LINE_2.replace('7250', '8250'))}", "below the surface"),
        (f"{fix_checksum(LINE_1.replace('-3 0', '-3 4'))}\n{LINE_2}", "SGP4-XP"),
        (OMM.replace("= SGP4", "= DSST"), "'DSST' is not supported"),
        (OMM.replace("ECCENTRICITY", "ECENTRICITY"), "Did you mean ECCENTRICITY?"),
        (OMM_CSV.replace("INCLINATION", "INCLINATON"), "'INCLINATON'"),
        (json.dumps([RECORD, RECORD]), "2 element sets"),
        (OPM.replace("EME2000", "ITRF2000"), "'ITRF2000' is Earth-fixed"),
        (OPM_XML.replace("EME2000", "RTN"), "'RTN' is not supported"),
        (OPM.replace("= UTC", "= MET"), "'MET' is not supported"),
        (OPM.replace("EME2000", "TOD\nREF_FRAME_EPOCH = 2020-01-01"), "another date"),
        (OPM.replace("EARTH", "MARS"), "round 'MARS'"),
        (OPM.replace("[km]", "[m]"), "unit"),
        (OPM.replace("9.733756", "19.733756"), "hyperbolic"),
        (OPM.replace("9.733756", "NaN"), "NaN"),
        (OPM.replace("Z = 348.2961 [km]\n", ""), "Missing required field: Z"),
        (OPM + "X = 1\n", "X a second time"),
        (OPM.replace("OPM", "OEM"), "OEM is not supported"),
        ("7000000 0 0 0 7546 0", "km and km/s"),
        ("7000 0 0 1 0 0", "straight down"),
        ("7000 0 0 0 7.5", "six numbers"),
    ],
    ids=lambda value: value[:30],
)
def test_a_bad_departure_is_refused_by_name(text, words):
    with pytest.raises(InvalidInputError) as refusal:
        read(text)
    assert words in str(refusal.value)


def test_a_problem_keeps_the_departure_it_was_given():
    problem = load_problem(DATA / "cases" / "case-a.toml", DATA / "departures" / "gto.tle")
    assert problem.departure == read(TLE, problem.model) != read(TLE)
    assert problem_from_bytes(problem_to_toml(problem).encode()) == problem


@settings(max_examples=500)
@given(
    st.sampled_from([TLE, OMM, OPM, OMM_XML, OPM_XML, OMM_CSV, json.dumps(RECORD), VECTOR]),
    st.floats(0, 1),
    st.integers(0, 8),
    st.text('0123456789.,-e =\n"<', max_size=8) | st.text(max_size=4),
)
def test_a_damaged_departure_is_an_orbit_or_refused(text, fraction, cut, patch):
    place = round(fraction * len(text))
    try:
        orbit = read(text[:place] + patch + text[place + cut :])
    except InvalidInputError as error:
        assert str(error)
    else:
        assert np.isfinite(state_of(orbit)).all()
