"""The one parser of numbers."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from orbitopt_core import InvalidInputError
from orbitopt_core.problem.spelling.numbers import parse_number

finite = st.floats(allow_nan=False, allow_infinity=False)


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("0.235", 0.235),
        ("1e-3", 0.001),
        ("0,5", 0.5),
        (" 42 164 ", 42164),
        ("−5", -5),
        ("0,235", 0.235),
        ("6378,137", 6378.137),
        ("42.164", 42.164),
        ("42\u202f164,5", 42164.5),
        ("42'164.5", 42164.5),
        ("42,164.5", 42164.5),
        ("42.164,5", 42164.5),
        ("149,597,870", 149597870),
        ("0.000 125", 0.000125),
        ("1,5E+3", 1500),
        ("1.5D2", 150),
        (".5", 0.5),
        ("+5.", 5),
        ("１２", 12),
        ("18π", 18 * math.pi),
        ("-0.5 * pi", -math.pi / 2),
        (7, 7),
    ],
)
def test_reads_the_number_meant(text, meant):
    assert parse_number(text, "field") == meant


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("42,164", "ambiguous. Do you mean 42164 or 42.164?"),
        ("", "empty"),
        (None, "empty"),
        ("nan", "NaN"),
        (math.nan, "NaN"),
        ("inf", "infinite"),
        ("1e999", "infinite"),
        (10**400, "infinite"),
        *[
            (text, "not a number")
            for text in ("N", "1 2", "1,2,3", "1.2.3", "10²", "0x10", "-", "e5", "5%", True, [1])
        ],
    ],
)
def test_refuses_by_field_and_cause(text, cause):
    with pytest.raises(InvalidInputError) as refusal:
        parse_number(text, "spacecraft.thrust_n")
    assert refusal.value.field == "spacecraft.thrust_n"
    assert cause in str(refusal.value)


@pytest.mark.parametrize(
    ("key", "text", "meant"),
    [
        ("thrust_n", "1.1 mN", 0.0011),
        ("thrust_n", "1,5MN", 1.5e6),
        ("thrust_n", "2e2 µN", 2e-4),
        ("thrust_n", "10 n", 10),
        ("duration_h", "120 d", 2880),
        ("duration_h", "120d", 2880),
        ("duration_h", "1d2", 100),
        ("duration_days", "36 hours", 1.5),
        ("mass_kg", "2 t", 2000),
        ("a_km", "1.52 AU", 227388763.464),
        ("a_km", "42 164 000 m", 42164),
        ("longitude_rad", "180°", math.pi),
        ("i_deg", "0.5 pi rad", pytest.approx(90)),
        ("mu_km3_s2", "3.986e14 m^3/s^2", 398600),
        ("g0_m_s2", "9.8 m/s2", 9.8),
    ],
)
def test_a_unit_is_converted_to_the_keys_own(key, text, meant):
    assert parse_number(text, f"section.{key}") == meant


@pytest.mark.parametrize(
    ("key", "text", "cause"),
    [
        ("thrust_n", "5 kg", "'kg' is a unit of mass, not of force. Use N, mN"),
        ("isp_s", "20 km/s", "unit of speed"),
        ("thrust_n", "5 mn", "mN or MN"),
        ("a_km", "5 parsec", "'parsec' is not a known unit of length"),
        ("e", "0.1 km", "no unit"),
        ("a_km", "42,164 km", "ambiguous"),
        ("a_km", "1e308 AU", "infinite"),
    ],
)
def test_a_wrong_unit_is_refused_by_name(key, text, cause):
    with pytest.raises(InvalidInputError, match=cause):
        parse_number(text, key)


@given(finite)
def test_reads_back_any_float(number):
    assert parse_number(repr(number), "field") == number
    assert parse_number(f"{number:.17e}".replace(".", ","), "field") == number


@given(st.text("0123456789.,+-eEd _'πmNkt") | st.text())
def test_any_text_is_a_finite_number_or_refused(text):
    try:
        assert math.isfinite(parse_number(text, "thrust_n"))
    except InvalidInputError as error:
        assert error.field == "thrust_n"
