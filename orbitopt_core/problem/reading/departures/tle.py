"""Two-line element sets. Their elements are mean ones, so the state comes from SGP4."""

import math
import re
from datetime import datetime, timedelta

from sgp4 import io
from sgp4.api import SGP4_ERRORS, Satrec
from sgp4.earth_gravity import wgs72

from orbitopt_core.problem.epochs import parse_epoch
from orbitopt_core.problem.mistakes import invalid
from orbitopt_core.problem.reading.departures.state import State, require_one

_LINE = re.compile(r"[12] +[0-9A-Z][0-9]{0,4}[A-Z]? +(?:[0-9A-Z.]+ +).*[0-9]\.[0-9].{10,}")
_COLUMNS = 69
_J2000 = datetime(2000, 1, 1, 12)
_J2000_JULIAN_DAY = 2451545.0
_SGP4_XP = 4  # the ephemeris type of elements that plain SGP4 would misread


def is_tle(text: str) -> bool:
    return bool(_element_lines(text))


def read_tle(text: str) -> State:
    """The state at the epoch. A name line above the two is allowed."""
    lines = _element_lines(text)
    require_one((len(lines) + 1) // 2, "element sets")
    if [line[0] for line in lines] != ["1", "2"]:
        raise invalid("departure", "A TLE needs its line 1 and then its line 2. Copy both.")
    for line in lines:
        _check_line(line)
    try:
        io.twoline2rv(*lines, wgs72)  # Satrec's own reader takes misplaced columns silently
    except (ValueError, ArithmeticError, TypeError) as error:
        cause = str(error).split("\n")[0]
        raise invalid(
            "departure", f"The TLE cannot be read ({cause}). Copy it again, with its spacing."
        ) from None
    satellite = Satrec.twoline2rv(*lines)
    days = timedelta(satellite.jdsatepoch - _J2000_JULIAN_DAY) + timedelta(satellite.jdsatepochF)
    return state_at_epoch(satellite, parse_epoch(_J2000 + days, "departure.epoch"))


def state_at_epoch(satellite: Satrec, epoch: str) -> State:
    if satellite.ephtype == _SGP4_XP:
        raise invalid("departure", "SGP4-XP elements are not supported. Give SGP4 ones, or an OPM.")
    error, position_km, velocity_km_s = satellite.sgp4_tsince(0.0)
    if error or not all(map(math.isfinite, (*position_km, *velocity_km_s))):
        cause = SGP4_ERRORS.get(error, "the state is not finite")
        raise invalid("departure", f"SGP4 rejects these elements: {cause}. Check them.")
    return State(position_km, velocity_km_s, epoch, "UTC", "TEME", "EARTH")


def _element_lines(text: str) -> list[str]:
    lines = (line.replace("\u00a0", " ").strip() for line in text.split("\n"))
    return [line for line in lines if len(line) < 2 * _COLUMNS and _LINE.fullmatch(line)]


def _check_line(line: str) -> None:
    if len(line) != _COLUMNS or not line.isascii():
        raise invalid(
            "departure",
            f"Line {line[0]} of the TLE has {len(line)} characters, and needs {_COLUMNS} ASCII "
            "ones, the last its checksum. Copy it again, with its spacing.",
        )
    if line[-1] != str(checksum := io.compute_checksum(line)):
        raise invalid(
            "departure",
            f"Line {line[0]} of the TLE has a bad checksum: it ends in {line[-1]}, but its digits "
            f"give {checksum}. Copy it again.",
        )
