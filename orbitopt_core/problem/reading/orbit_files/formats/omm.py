"""Mean elements under the names of a CCSDS OMM. Their state comes from SGP4."""

import math
from collections.abc import Mapping
from datetime import datetime, timedelta
from functools import partial

from sgp4.api import SGP4_ERRORS, WGS72, Satrec

from orbitopt_core.problem.geometry.epochs import Date, parse_date
from orbitopt_core.problem.reading.orbit_files.formats.fields import Fields, require
from orbitopt_core.problem.reading.orbit_files.state import State
from orbitopt_core.problem.reading.orbit_files.units import split_unit
from orbitopt_core.problem.spelling.mistakes import invalid, quoted
from orbitopt_core.problem.spelling.numbers import is_blank, parse_number

_ANGLES = ("INCLINATION", "RA_OF_ASC_NODE", "ARG_OF_PERICENTER", "MEAN_ANOMALY")
ELEMENTS = ("MEAN_MOTION", "ECCENTRICITY", *_ANGLES)
# What SGP4 elements always are, and so what a catalogue's short form leaves unsaid.
_CONVENTIONS = {
    "MEAN_ELEMENT_THEORY": ("SGP4", "SGP/SGP4", "SGP4/SDP4", "SDP4", "TLE"),
    "CENTER_NAME": ("EARTH",),
    "REF_FRAME": ("TEME", "TEME OF DATE", "TEMEOFDATE"),
    "TIME_SYSTEM": ("UTC",),
}
_RANGES = {"MEAN_MOTION": (1e-6, 20), "ECCENTRICITY": (0, 1), "INCLINATION": (0, 180)}
_UNIT_STEMS = dict.fromkeys(_ANGLES, ("deg", "°")) | {"MEAN_MOTION": ("rev/d", "revs/d")}
_SGP4_XP = "4"  # the ephemeris type of elements that plain SGP4 would misread
_SGP4_DAY_ZERO = datetime(1949, 12, 31)
_MINUTES_PER_DAY = 1440


def date_of(fields: Fields) -> Date:
    require(fields, ("EPOCH",), "OMM")
    date = parse_date(fields["EPOCH"], "epoch", "UTC")
    # Space-Track's older downloads keep the fraction of the second in a column of its own.
    if "." not in date.epoch and not is_blank(microseconds := fields.get("EPOCH_MICROSECONDS")):
        return date.later(1e-6 * parse_number(microseconds, "EPOCH_MICROSECONDS"))
    return date


def state_of(fields: Fields) -> State:
    """The SGP4 state at the epoch."""
    for key, allowed in _CONVENTIONS.items():
        if not is_blank(value := fields.get(key)) and str(value).strip().upper() not in allowed:
            raise invalid(
                "",
                f"An OMM with {key} {quoted(value)} is not supported. "
                "Give SGP4 elements (Earth, TEME, UTC), or an OPM.",
            )
    if str(fields.get("EPHEMERIS_TYPE")).strip().removesuffix(".0") == _SGP4_XP:
        raise invalid("", "SGP4-XP elements are not supported. Give SGP4 ones, or an OPM.")
    require(fields, ELEMENTS, "OMM", (*_CONVENTIONS, "MEAN_MOTION_DOT", "MEAN_MOTION_DDOT"))
    epoch = date_of(fields)
    return _state_at(fields, epoch, epoch)


def _state_at(fields: Fields, epoch: Date, date: Date) -> State:
    elements = {key: _element(key, fields[key]) for key in ELEMENTS}
    minutes = date.seconds_since(epoch) / 60
    # Drag has no effect at the epoch, so a bad BSTAR is no reason to refuse that state.
    bstar = split_unit(fields.get("BSTAR"))[0] if minutes else None
    satellite = _satellite(elements, epoch, 0 if is_blank(bstar) else parse_number(bstar, "BSTAR"))
    error, position_km, velocity_km_s = satellite.sgp4_tsince(minutes)
    if error or not all(map(math.isfinite, (*position_km, *velocity_km_s))):
        cause = SGP4_ERRORS.get(error, "the state is not finite")
        remedy = "Give elements from nearer that date" if minutes else "Check them"
        raise invalid("", f"SGP4 rejects these elements at {date}: {cause}. {remedy}.")
    by_sgp4 = partial(_state_at, fields, epoch)
    return State(position_km, velocity_km_s, date, "TEME", "EARTH", by_sgp4=by_sgp4)


def _satellite(elements: Mapping[str, float], epoch: Date, bstar: float) -> Satrec:
    inclination, node, perigee, anomaly = (math.radians(elements[key]) for key in _ANGLES)
    days = (datetime.fromisoformat(epoch.epoch) - _SGP4_DAY_ZERO) / timedelta(days=1)
    motion_rad_min = elements["MEAN_MOTION"] * math.tau / _MINUTES_PER_DAY
    e = elements["ECCENTRICITY"]
    satellite = Satrec()
    # The zeros are the catalogue number and the mean motion's derivatives, which SGP4 never uses.
    satellite.sgp4init(
        WGS72, "i", 0, days, bstar, 0, 0, e, perigee, inclination, anomaly, motion_rad_min, node
    )
    return satellite


def _element(key: str, value: object) -> float:
    text, unit = split_unit(value)
    if unit and key in _UNIT_STEMS and not unit.lower().startswith(_UNIT_STEMS[key]):
        usual = "rev/day" if key == "MEAN_MOTION" else "deg"
        raise invalid(key, f"The unit {quoted(unit)} is not supported here. Use {usual}.")
    number = parse_number(text, key)
    low, high = _RANGES.get(key, (-360, 360))
    if not low <= number <= high:
        raise invalid(key, f"Use a value from {low:g} to {high:g}, not {number:g}.")
    return number
