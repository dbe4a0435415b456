"""Dates as people and other tools write them, and the time scales."""

from datetime import datetime

import pytest
from astropy.time import Time
from astropy.utils import iers
from hypothesis import given
from hypothesis import strategies as st

from orbitopt_core import InvalidInputError, with_value
from orbitopt_core.problem.geometry.epochs import Date, parse_date
from orbitopt_core.problem.presets import PRESETS


@pytest.mark.parametrize(
    "text",
    [
        "2031-02-14T06:00:00.000Z",
        "2031-02-14 06:00 UTC",
        "2031-02-14t08:00:00+02:00",
        "2031-02-14 00:30 −0530",
        "2031-02-14 07:00 UTC+1",
        "20310214T060000",
        "2031-W07-5T06",
        "2031-045T06:00:00",
        "2031/045/06:00:00",
        "2031/2/14 6:00",
        "14 Feb 2031 06:00",
        "14-FEB-2031 06:00:00,000 (UTCG)",
        "A.D. 2031-Feb-14 06:00:00.0000",
        "February 14th, 2031, 6:00 AM",
        "Fri, 14 Feb 2031 06:00:00 GMT",
        "14.02.2031 06:00",
        "14/02/2031 06:00",
        "2/14/2031 6:00",
        "JD 2462911.75",
        "MJD 62911.25",
    ],
)
def test_one_date_in_many_spellings(text):
    assert parse_date(text, "") == Date("2031-02-14T06:00:00", "UTC")


@pytest.mark.parametrize(
    ("text", "date"),
    [
        ("2031-02-14T12:30.5", "2031-02-14T12:30:30 UTC"),
        ("2031-02-14T24:00", "2031-02-15T00:00:00 UTC"),
        ("14 Feb 2031 12:10 am", "2031-02-14T00:10:00 UTC"),
        ("14 Feb 2031 12:10 pm", "2031-02-14T12:10:00 UTC"),
        ("2031-02-14T06:00:59.9999999", "2031-02-14T06:01:00 UTC"),
        ("2031-02-14T06:00:00 tdb", "2031-02-14T06:00:00 TDB"),
        ("2016-12-31T23:59:60.25", "2017-01-01T00:00:36.250000 TAI"),
        ("2017-01-01T00:59:60+01:00", "2017-01-01T00:00:36 TAI"),
    ],
)
def test_the_edges_of_the_clock(text, date):
    assert str(parse_date(text, "")) == date


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("01/02/2031", "2031-01-02 or 2031-02-01"),
        ("2031-02-29", "not a date that exists"),
        ("2031-366", "not a date that exists"),
        ("2031-02-14T24:01", "not a date that exists"),
        ("2031-02-14T13:00 PM", "not a date that exists"),
        ("2031-02-14T12.30", "not a date"),
        ("2031-02-14.12", "not a date"),
        ("14 Feb 31", "not a date"),
        ("2462911.75", "not a date"),
        ("2031-02-14 06:00 EST", "'EST' is not supported"),
        ("2017-12-31T23:59:60", "not a leap second"),
        ("2016-12-31T23:59:60 TAI", "not a leap second"),
        ("JD 1", "not a date that exists"),
        ("1031-02-14", "1900 to 2500"),
    ],
)
def test_a_doubtful_date_is_refused(text, words):
    with pytest.raises(InvalidInputError, match=words):
        parse_date(text, "")


@given(st.datetimes(datetime(1900, 1, 1), datetime(2500, 12, 31)))
def test_what_python_writes_is_read_back(moment):
    for layout in ("%Y-%m-%dT%H:%M:%S.%f", "%Y-%jT%H:%M:%S.%f", "%d %b %Y %I:%M:%S.%f %p"):
        assert parse_date(moment.strftime(layout), "").epoch == moment.isoformat()


@pytest.mark.parametrize(
    "text", ["2016-12-31T23:59:60.25", "2015-04-01T00:00:00", "1999-01-01T00:00:00"]
)
def test_the_time_scales_agree_with_astropy(text):
    with iers.conf.set_temp("auto_download", False):
        moment = Time(text, scale="utc", precision=6)
        same = [Date(getattr(moment, scale).isot, scale.upper()) for scale in ("tai", "tt", "tdb")]
        same.append(Date("1980-01-06T00:00:00", "GPS").later(moment.gps))
    for date in same:
        assert date.seconds_since(parse_date(text, "")) == pytest.approx(0, abs=3e-6)


def test_a_problem_takes_the_scale_from_its_date():
    problem = with_value(PRESETS["case-a"], "departure.epoch", "14 Feb 2031 06:00 TT")
    assert (problem.departure.epoch, problem.departure.time_scale) == ("2031-02-14T06:00:00", "TT")
    with pytest.raises(InvalidInputError, match="in UTC, but its scale is TT"):
        with_value(problem, "departure.epoch", "14 Feb 2031 06:00 UTC")
