"""When a transfer starts, and in which frame its orbits are given."""

import re
from datetime import UTC, date, datetime, timedelta

from orbitopt_core.problem.mistakes import invalid, quoted

TIME_SCALES = ("UTC", "TAI", "TT", "GPS", "TDB")
FRAMES_OF_DATE = ("TEME", "TOD", "MOD")  # taken as frozen at the epoch
INERTIAL_FRAMES = ("EME2000", "GCRF", "ICRF", *FRAMES_OF_DATE)
_FRAME_ALIASES = {"J2000": "EME2000", "GCRS": "GCRF", "ICRF2": "ICRF", "ICRF3": "ICRF"}
_EARTH_FIXED = ("ITRF", "ITRS", "ECEF", "EFG", "GRC", "TDR", "GTOD", "PEF", "WGS")
_YEARS = range(1900, 2501)
_DAY_OF_YEAR = re.compile(r"([0-9]{4})-([0-9]{3})(?![0-9])")


def parse_epoch(value: object, field: str) -> str:
    """An ISO 8601 date, or CCSDS's day-of-year form, as ISO 8601 without a zone."""
    text = value.isoformat() if isinstance(value, date) else value
    try:
        if not isinstance(text, str):
            raise ValueError(text)
        text = text.strip().upper().replace("/", "-")
        moment = datetime.fromisoformat(_DAY_OF_YEAR.sub(_calendar_date, text))
        if moment.tzinfo:
            moment = moment.astimezone(UTC).replace(tzinfo=None)
    except (ValueError, OverflowError):
        raise invalid(
            field, f"{quoted(value)} is not a date in ISO form. Write it as 2030-01-31T12:00:00."
        ) from None
    if moment.year not in _YEARS:
        raise invalid(field, f"Use an epoch in the years {_YEARS[0]} to {_YEARS[-1]}.")
    return moment.isoformat()


def parse_time_scale(value: object, field: str) -> str:
    name = value.strip().upper() if isinstance(value, str) else ""
    if name not in TIME_SCALES:
        raise invalid(
            field,
            f"The time scale {quoted(value)} is not supported. Use {', '.join(TIME_SCALES)}.",
        )
    return name


def parse_frame(value: object, field: str) -> str:
    name = value.strip().upper() if isinstance(value, str) else ""
    name = _FRAME_ALIASES.get(name, name)
    if name not in INERTIAL_FRAMES:
        fault = "is Earth-fixed" if name.startswith(_EARTH_FIXED) else "is not supported"
        raise invalid(
            field,
            f"The frame {quoted(value)} {fault}. "
            f"Give the orbit in an inertial frame: {', '.join(INERTIAL_FRAMES)}.",
        )
    return name


def _calendar_date(match: re.Match[str]) -> str:
    year, day_of_year = map(int, match.groups())
    day = date(year, 1, 1) + timedelta(days=day_of_year - 1)
    if day.year != year:
        raise ValueError(match[0])
    return day.isoformat()


# The keys of [departure] that are not elements, each with its parser.
REFERENCE_PARSERS = {"epoch": parse_epoch, "time_scale": parse_time_scale, "frame": parse_frame}
