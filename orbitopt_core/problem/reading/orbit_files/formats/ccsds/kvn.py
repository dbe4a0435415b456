"""CCSDS messages as key = value text."""

import re
from collections.abc import Iterable, Iterator

from orbitopt_core.problem.reading.orbit_files.catalogue import Entry
from orbitopt_core.problem.reading.orbit_files.formats.ccsds import messages
from orbitopt_core.problem.reading.orbit_files.formats.ccsds.messages import Segment

_START_CHARACTERS = 100_000
_VERSION = re.compile(r"CCSDS_([A-Z]{3})_VERS")
# The version line tells the kind, or in an excerpt that lacks it, a keyword does.
_SIGN = re.compile(
    r"^[^\S\n]*(?:CCSDS_([A-Z]{3})_VERS|(X_DOT|MEAN_MOTION|STOP_TIME))[^\S\n]*=",
    re.IGNORECASE | re.MULTILINE,
)
_KIND_BY_KEYWORD = {"X_DOT": "OPM", "MEAN_MOTION": "OMM", "STOP_TIME": "OEM"}


def entries(text: str) -> Iterable[Entry] | None:
    if not (sign := _SIGN.search(text, 0, _START_CHARACTERS)):
        return None
    kind = sign[1].upper() if sign[1] else _KIND_BY_KEYWORD[sign[2].upper()]
    return messages.entries(_segments(text, kind))


def _segments(text: str, kind: str) -> Iterator[Segment]:
    segment, in_covariance = Segment(kind), False
    for line in text.split("\n"):
        key, equals, value = line.partition("=")
        key = key.strip().upper().lstrip("\ufeff")  # joined files keep their byte-order marks
        if version := _VERSION.fullmatch(key):
            yield segment
            segment, in_covariance = Segment(version[1]), False
        elif key == "META_START" and segment.kind == "OEM":
            yield segment
            segment, in_covariance = Segment("OEM"), False
        elif key in ("COVARIANCE_START", "COVARIANCE_STOP"):
            in_covariance = key == "COVARIANCE_START"
        elif in_covariance or segment.kind not in _KIND_BY_KEYWORD.values():
            continue
        elif equals:
            segment.add(key, value.strip())
        elif key[:1].isdigit() and segment.kind == "OEM":
            segment.rows.append(key)
    yield segment
