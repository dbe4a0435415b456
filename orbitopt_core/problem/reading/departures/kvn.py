"""Tidies a CCSDS message in key = value form, as people edit it, for a strict parser."""

import re

from orbitopt_core.problem.epochs import parse_epoch
from orbitopt_core.problem.mistakes import did_you_mean, invalid, quoted
from orbitopt_core.problem.numbers import parse_number
from orbitopt_core.problem.reading.departures.omm import CONVENTIONS, ELEMENTS
from orbitopt_core.problem.reading.departures.state import require_one

STATE_VECTOR = ("X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT")
# Mandatory in the standard and of no use here; catalogues leave some of them empty.
PLACEHOLDERS = {
    "CREATION_DATE": "2000-01-01T00:00:00",
    "ORIGINATOR": "UNKNOWN",
    "OBJECT_NAME": "UNKNOWN",
    "OBJECT_ID": "UNKNOWN",
}
_VERSIONS = ("CCSDS_OPM_VERS", "CCSDS_OMM_VERS")
_NUMBERS = (*STATE_VECTOR, *ELEMENTS, "BSTAR", "MEAN_MOTION_DOT", "MEAN_MOTION_DDOT", "GM", "MASS")
_DATES = ("EPOCH", "REF_FRAME_EPOCH")
_KEYS = (
    *_VERSIONS,
    *PLACEHOLDERS,
    *CONVENTIONS,
    *_NUMBERS,
    *_DATES,
    *("CLASSIFICATION", "MESSAGE_ID", "SEMI_MAJOR_AXIS", "TRUE_ANOMALY", "DRAG_AREA", "DRAG_COEFF"),
    *("SOLAR_RAD_AREA", "SOLAR_RAD_COEFF", "EPHEMERIS_TYPE", "CLASSIFICATION_TYPE", "BTERM"),
    *("NORAD_CAT_ID", "ELEMENT_SET_NO", "REV_AT_EPOCH", "AGOM"),
)
# Comments, covariances, manoeuvres and private fields have no bearing on the state at the epoch.
_SKIPPED = re.compile(r"COMMENT|COV_REF_FRAME|C[XYZ]_|MAN_|USER_DEFINED_|$", re.IGNORECASE)


def tidy_kvn(text: str) -> str:
    """The message with capital keys, plain numbers, and each key once."""
    lines = [" ".join(line.split()) for line in text.split("\n")]
    require_one(sum(line.upper().startswith(_VERSIONS) for line in lines), "messages")
    entries: dict[str, str] = {}
    for number, line in enumerate(lines, 1):
        if _SKIPPED.match(line):
            continue
        typed, equals, value = (part.strip() for part in line.partition("="))
        key = typed.upper()
        if not equals:
            raise invalid("departure", f"Line {number}, {quoted(line)}, is not KEY = value.")
        if key not in _KEYS:
            close = did_you_mean(key, _KEYS)
            advice = f"Did you mean {close}?" if close else "Remove it, or make it a COMMENT."
            raise invalid(
                "departure", f"Line {number} has an unknown key {quoted(typed)}. {advice}"
            )
        if key in entries:
            raise invalid("departure", f"Line {number} gives {key} a second time. Keep one.")
        entries[key] = _plain(key, value)
    ordered = {key: entries[key] for key in _VERSIONS if key in entries} | PLACEHOLDERS
    ordered |= {key: value for key, value in entries.items() if value and key not in PLACEHOLDERS}
    ordered.pop("CLASSIFICATION", None)
    ordered.pop("MESSAGE_ID", None)
    return "".join(f"{key} = {value}\n" for key, value in ordered.items())


def _plain(key: str, value: str) -> str:
    if key in _DATES:
        return parse_epoch(value, "departure.epoch")
    if key not in _NUMBERS:
        return value.upper()
    number, bracket, unit = value.partition("[")
    unit = unit if key == "BSTAR" else unit.lower()
    return f"{parse_number(number, f'departure.{key}')!r} {bracket}{unit}".strip()
