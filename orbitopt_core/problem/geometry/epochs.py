"""When a transfer starts, and in which frame its orbits are given."""

import re
from dataclasses import dataclass
from datetime import datetime, timedelta

import erfa

from orbitopt_core.problem.geometry.poles import EQUATOR_FRAMES
from orbitopt_core.problem.spelling.dates import parse_spelling
from orbitopt_core.problem.spelling.mistakes import invalid, quoted

TIME_SCALES = ("UTC", "TAI", "TT", "GPS", "TDB")
SCALE_ALIASES = {"UTCG": "UTC", "GMT": "UTC", "TAIG": "TAI", "TDT": "TT", "GPST": "GPS"}
INERTIAL_FRAMES = ("EME2000", "GCRF", "ICRF", "TEME", "TOD", "MOD")
FRAMES_OF_DATE = ("TEME", "TOD", "MOD", *EQUATOR_FRAMES)  # taken as frozen at the epoch
FRAME_ALIASES = {
    **dict.fromkeys(("J2000", "J2K", "MJ2000EQ", "EMEJ2000"), "EME2000"),
    **dict.fromkeys(("ICRS", "ICRF1", "ICRF2", "ICRF3"), "ICRF"),
    **dict.fromkeys(("TEMEOFDATE", "TEMEOFEPOCH"), "TEME"),
    **dict.fromkeys(("TRUEOFDATE", "TRUEOFEPOCH", "TOD_EARTH"), "TOD"),
    **dict.fromkeys(("MEANOFDATE", "MEANOFEPOCH", "MOD_EARTH"), "MOD"),
    "GCRS": "GCRF",
}
EARTH_RATE_RAD_S = erfa.D2PI * 1.00273781191135448 / erfa.DAYSEC  # of the Earth rotation angle
_EARTH_FIXED = re.compile(r"(ITR[FS]|ECE?F|EFG|(EARTH)?_?FIXED|GRC|TDR|GTOD|PEF|WGS)(?![A-Z])")
_YEARS = range(1900, 2501)
_BEHIND_TT_S = {"TT": 0.0, "TAI": erfa.TTMTAI, "GPS": erfa.TTMTAI + 19}
_J2000 = datetime(2000, 1, 1, 12)
_SECOND, _DAY = timedelta(seconds=1), timedelta(days=1)


@dataclass(frozen=True)
class Date:
    """A moment, as an Orbit holds it. One inside a leap second is held in TAI."""

    epoch: str  # ISO 8601, without a zone
    time_scale: str

    def __str__(self) -> str:
        return f"{self.epoch} {self.time_scale}"

    def julian_tt(self) -> tuple[float, float]:
        """The Julian day in TT, in the two parts that ERFA takes."""
        return erfa.DJ00, (self._in_tt() - _J2000) / _DAY

    def julian_utc(self) -> tuple[float, float]:
        """The same in UTC, whose days all count 86,400 s here, as those of UT1 do."""
        in_tai = self._in_tt() - _BEHIND_TT_S["TAI"] * _SECOND
        leap_s = _leap_seconds(in_tai - _leap_seconds(in_tai) * _SECOND)
        return erfa.DJ00, (in_tai - leap_s * _SECOND - _J2000) / _DAY

    def seconds_since(self, other: "Date") -> float:
        return (self._in_tt() - other._in_tt()) / _SECOND

    def later(self, seconds: float) -> "Date":
        """The moment so many seconds on: in TAI, if a leap second of UTC intervenes."""
        start = datetime.fromisoformat(self.epoch)
        if not abs(seconds) < len(_YEARS) * erfa.DJY * erfa.DAYSEC:
            raise invalid("epoch", f"Use an epoch in the years {_YEARS[0]} to {_YEARS[-1]}.")
        end = start + seconds * _SECOND
        if self.time_scale == "UTC" and _leap_seconds(end) != _leap_seconds(start):
            return Date((end + _leap_seconds(start) * _SECOND).isoformat(), "TAI")
        return Date(end.isoformat(), self.time_scale)

    def _in_tt(self) -> datetime:
        moment = datetime.fromisoformat(self.epoch)
        if self.time_scale == "UTC":
            behind_s = _BEHIND_TT_S["TAI"] + _leap_seconds(moment)
        elif self.time_scale == "TDB":
            behind_s = -erfa.dtdb(erfa.DJ00, (moment - _J2000) / _DAY, 0, 0, 0, 0)
        else:
            behind_s = _BEHIND_TT_S[self.time_scale]
        return moment + timedelta(seconds=behind_s)


def parse_date(value: object, field: str, time_scale: str = "") -> Date:
    """The date, on the time scale that follows it or is given beside it, or else in UTC."""
    moment, in_leap_second, suffix = parse_spelling(value, field)
    if moment.year not in _YEARS:
        raise invalid(field, f"Use an epoch in the years {_YEARS[0]} to {_YEARS[-1]}.")
    scale = parse_time_scale(suffix, field) if suffix else time_scale or "UTC"
    if time_scale not in ("", scale):
        raise invalid(field, f"This date is in {scale}, but its scale is {time_scale}. Keep one.")
    if not in_leap_second:
        return Date(moment.isoformat(), scale)
    if scale != "UTC" or _leap_seconds(moment + _SECOND) - _leap_seconds(moment) != 1:
        raise invalid(
            field, f"{quoted(value)} is not a leap second of UTC. Use seconds from 0 to 59."
        )
    return Date(moment.isoformat(), scale).later(1)


def parse_epoch(value: object, field: str) -> str:
    """The date as ISO 8601, without its time scale."""
    return parse_date(value, field).epoch


def parse_time_scale(value: object, field: str) -> str:
    name = value.strip().upper() if isinstance(value, str) else ""
    name = SCALE_ALIASES.get(name, name)
    if name not in TIME_SCALES:
        raise invalid(
            field,
            f"The time scale {quoted(value)} is not supported. Use {', '.join(TIME_SCALES)}.",
        )
    return name


def parse_frame(value: object, field: str) -> str:
    name = value.strip().upper() if isinstance(value, str) else ""
    name = FRAME_ALIASES.get(name, name)
    if name not in (*INERTIAL_FRAMES, *EQUATOR_FRAMES):
        fault = "is Earth-fixed" if is_earth_fixed(name) else "is not supported"
        raise invalid(
            field,
            f"The frame {quoted(value)} {fault}. "
            f"Give the orbit in an inertial frame: {', '.join(INERTIAL_FRAMES)}, or another "
            "body's equator, such as MARS_EQUATOR.",
        )
    return name


def is_of_date(frame: str) -> bool:
    return FRAME_ALIASES.get(frame.upper(), frame.upper()) in FRAMES_OF_DATE


def is_earth_fixed(frame: str) -> bool:
    return _EARTH_FIXED.match(frame) is not None


def _leap_seconds(utc: datetime) -> float:
    """TAI − UTC. The bare ufunc does not warn of a year for which none can be known yet."""
    return float(erfa.ufunc.dat(utc.year, utc.month, utc.day, 0.0)[0])


# The keys of [departure] that are not elements, each with its parser.
REFERENCE_PARSERS = {"epoch": parse_epoch, "time_scale": parse_time_scale, "frame": parse_frame}
