"""A bare position and velocity: six numbers in km and km/s, after an optional epoch."""

import re

from orbitopt_core.problem.epochs import parse_epoch
from orbitopt_core.problem.mistakes import invalid
from orbitopt_core.problem.numbers import parse_number
from orbitopt_core.problem.reading.departures.state import State
from orbitopt_core.problem.reading.sections import split_numbers

_COMPONENTS = ("x", "y", "z", "vx", "vy", "vz")
_STARTS_WITH_NUMBER = re.compile(r"[\s\[(]*[-+\u2212]?[.,]?[0-9]")
_EPOCH = re.compile(r"\s*([0-9]{4}-[0-9-]{3,5}(?:[T ][0-9]{2}:[0-9:.]+Z?)?)[\s,;]", re.IGNORECASE)


def is_vector(text: str) -> bool:
    return "=" not in text and _STARTS_WITH_NUMBER.match(_without_comments(text)) is not None


def read_vector(text: str) -> State:
    text = _without_comments(text)
    dated = _EPOCH.match(text)
    parts = split_numbers(text[dated.end() :] if dated else text)
    if len(parts) != len(_COMPONENTS):
        raise invalid(
            "departure",
            f"A state is six numbers, x y z in km and vx vy vz in km/s, not {len(parts)}. "
            "Separate them with spaces.",
        )
    x, y, z, vx, vy, vz = map(parse_number, parts, (f"departure.{name}" for name in _COMPONENTS))
    if not dated:
        return State((x, y, z), (vx, vy, vz))
    return State((x, y, z), (vx, vy, vz), parse_epoch(dated[1], "departure.epoch"), "UTC")


def _without_comments(text: str) -> str:
    return re.sub(r"#.*", "", text)
