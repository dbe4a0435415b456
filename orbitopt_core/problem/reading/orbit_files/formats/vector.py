"""A bare position and velocity: six numbers in km and km/s, after an optional date."""

import re
from collections.abc import Iterable

from orbitopt_core.problem.geometry.epochs import Date, parse_date
from orbitopt_core.problem.reading.orbit_files.catalogue import Entry, Label
from orbitopt_core.problem.reading.orbit_files.state import State
from orbitopt_core.problem.reading.orbit_files.units import COMPONENTS, in_km_and_km_s
from orbitopt_core.problem.reading.sections import split_numbers
from orbitopt_core.problem.spelling.dates import DATE_IN_TEXT
from orbitopt_core.problem.spelling.mistakes import invalid

_LONGEST_STATE = 2000  # characters
_NUMBERS = re.compile(r"[\s\[(]*[-+\u2212]?[.,]?[0-9](?!.*[A-Za-z]{4})")


def entries(text: str) -> Iterable[Entry] | None:
    lines = (line.partition("#")[0].replace('"', " ").strip() for line in text.split("\n"))
    rows = [line for line in lines if line.strip(",;")]
    if not rows or "=" in rows[0]:
        return None
    if not (DATE_IN_TEXT.match(rows[0]) or _NUMBERS.match(rows[0])):
        return None
    is_ephemeris = len(rows) > 1 and DATE_IN_TEXT.match(rows[0]) and DATE_IN_TEXT.match(rows[1])
    kind = "an ephemeris" if is_ephemeris else "six numbers"
    return [Entry(kind, Label(), rows if is_ephemeris else ["\n".join(rows)], _date, _state)]


def _date(row: str) -> Date | None:
    dated = DATE_IN_TEXT.match(row)
    return parse_date(dated[0], "epoch") if dated else None


def _state(row: str) -> State:
    dated = DATE_IN_TEXT.match(row)
    parts = split_numbers(row[dated.end() if dated else 0 :][:_LONGEST_STATE].strip(", \n"))
    if len(parts) != len(COMPONENTS) or len(row) > _LONGEST_STATE:
        raise invalid(
            "",
            "A state is six numbers, x y z in km and vx vy vz in km/s, after an optional date. "
            "Separate them with spaces, or name the columns in a header row.",
        )
    return State.of(in_km_and_km_s(parts), _date(row))
