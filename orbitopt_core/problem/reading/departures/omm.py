"""The fields of an orbit mean-elements message, and the JSON and CSV that catalogues serve."""

import csv
import re
from collections.abc import Mapping
from datetime import datetime

from sgp4 import omm
from sgp4.api import Satrec

from orbitopt_core.problem.epochs import parse_epoch
from orbitopt_core.problem.mistakes import did_you_mean, invalid, quoted
from orbitopt_core.problem.numbers import is_blank, parse_number
from orbitopt_core.problem.reading.departures.state import State, require_one
from orbitopt_core.problem.reading.departures.tle import state_at_epoch

ELEMENTS = (
    "MEAN_MOTION",
    "ECCENTRICITY",
    "INCLINATION",
    "RA_OF_ASC_NODE",
    "ARG_OF_PERICENTER",
    "MEAN_ANOMALY",
)
# What SGP4 elements always are, and so what a catalogue's short form leaves unsaid.
CONVENTIONS = {
    "MEAN_ELEMENT_THEORY": ("SGP4", "SGP/SGP4", "SDP4", "TLE"),
    "CENTER_NAME": ("EARTH",),
    "REF_FRAME": ("TEME",),
    "TIME_SYSTEM": ("UTC",),
}
# The sgp4 package asks for these, but none affects the state at the epoch.
_UNUSED = dict.fromkeys(
    (
        "BSTAR",
        "MEAN_MOTION_DOT",
        "MEAN_MOTION_DDOT",
        "NORAD_CAT_ID",
        "ELEMENT_SET_NO",
        "REV_AT_EPOCH",
        "OBJECT_ID",
    ),
    "0",
) | {"CLASSIFICATION_TYPE": "U"}
_RANGES = {"MEAN_MOTION": (1e-6, 20), "ECCENTRICITY": (0, 1), "INCLINATION": (0, 180)}
_CSV_HEADER = re.compile(r"^[^#=\n]*MEAN_MOTION[\"' ]*([,;\t])", re.IGNORECASE | re.MULTILINE)


def is_omm_json(document: object) -> bool:
    record = document[0] if isinstance(document, list) and document else document
    return isinstance(record, dict) and any(key.strip().upper() in ELEMENTS for key in record)


def read_omm_json(document: list[dict[str, object]] | dict[str, object]) -> State:
    records = document if isinstance(document, list) else [document]
    require_one(len(records), "element sets")
    return read_omm_fields(records[0])


def is_omm_csv(text: str) -> bool:
    return _CSV_HEADER.search(text) is not None


def read_omm_csv(text: str) -> State:
    header = _CSV_HEADER.search(text)
    assert header is not None
    rows = csv.reader(text[header.start() :].split("\n"), delimiter=header[1])
    names, *records = [row for row in rows if "".join(row).strip()]
    require_one(len(records), "element sets")
    if len(records[0]) < len(names) or "".join(records[0][len(names) :]).strip():
        raise invalid(
            "departure",
            f"The row has {len(records[0])} values under {len(names)} headings. "
            "Quote any value that holds the separator.",
        )
    return read_omm_fields(dict(zip(names, records[0], strict=False)))


def read_omm_fields(record: Mapping[str, object]) -> State:
    """The SGP4 state at the epoch."""
    fields = {key.strip().upper(): value for key, value in record.items() if not is_blank(value)}
    for key, allowed in CONVENTIONS.items():
        if str(value := fields.get(key, allowed[0])).strip().upper() not in allowed:
            raise invalid(
                "departure",
                f"An OMM with {key} {quoted(value)} is not supported. "
                "Give SGP4 elements (Earth, TEME, UTC), or an OPM.",
            )
    for key in ("EPOCH", *ELEMENTS):
        if key not in fields:
            close = did_you_mean(key, [name for name in fields if _is_spare(name)])
            advice = f"Did you mean it by {quoted(close)}?" if close else "Add it."
            raise invalid("departure", f"The OMM has no {key}. {advice}")
    epoch = parse_epoch(fields["EPOCH"], "departure.epoch")
    checked = {key: _element(key, fields[key]) for key in ELEMENTS} | {
        "EPOCH": datetime.fromisoformat(epoch).isoformat(timespec="microseconds"),
        "EPHEMERIS_TYPE": _element("EPHEMERIS_TYPE", fields.get("EPHEMERIS_TYPE", 0)),
    }
    satellite = Satrec()
    omm.initialize(satellite, _UNUSED | checked)
    return state_at_epoch(satellite, epoch)


def _is_spare(name: str) -> bool:
    return name not in (*ELEMENTS, *CONVENTIONS, *_UNUSED)


def _element(key: str, value: object) -> float:
    number = parse_number(value, f"departure.{key}")
    low, high = _RANGES.get(key, (-360, 360))
    if not low <= number <= high:
        raise invalid(f"departure.{key}", f"Use a value from {low:g} to {high:g}, not {number:g}.")
    return number
