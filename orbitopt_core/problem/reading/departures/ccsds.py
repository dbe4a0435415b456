"""CCSDS orbit parameter and mean-elements messages, as key = value text or XML."""

import re
from typing import Any

import ccsds_ndm

from orbitopt_core.problem.epochs import FRAMES_OF_DATE, parse_epoch, parse_frame, parse_time_scale
from orbitopt_core.problem.mistakes import invalid
from orbitopt_core.problem.numbers import parse_number
from orbitopt_core.problem.reading.departures.kvn import PLACEHOLDERS, STATE_VECTOR, tidy_kvn
from orbitopt_core.problem.reading.departures.omm import CONVENTIONS, ELEMENTS, read_omm_fields
from orbitopt_core.problem.reading.departures.state import State, require_one
from orbitopt_core.problem.reading.text import one_line

_KIND = re.compile(r"^[ \t]*CCSDS_([A-Z]{3})_VERS|<(o[pmec]m|[acrt][dpe]m)[\s>]", re.I | re.M)
_MOST_XML_TAGS = 2000


def is_ccsds(text: str) -> bool:
    return _kind(text) != ""


def read_ccsds(text: str) -> State:
    if (kind := _kind(text)) not in ("OPM", "OMM"):
        raise invalid("departure", f"A CCSDS {kind} is not supported. Give an OPM or an OMM.")
    tidy = _tidy_xml(text) if _is_xml(text) else tidy_kvn(text)
    try:
        message: Any = ccsds_ndm.from_str(tidy)
    except Exception as error:  # the library's exceptions share no public base
        cause = one_line(re.sub(r" at line \d+, column \d+", "", str(error)))[:200]
        raise invalid("departure", f"The {kind} is not valid ({cause}). Correct it.") from None
    if isinstance(message, ccsds_ndm.Ndm):
        require_one(len(message.messages), "messages")
        message = message.messages[0]
    if isinstance(message, ccsds_ndm.Opm):
        return _opm_state(message.segment)
    if isinstance(message, ccsds_ndm.Omm):
        return _omm_state(message.segment)
    raise invalid("departure", "This CCSDS message is not supported. Give an OPM or an OMM.")


def _is_xml(text: str) -> bool:
    return text.lstrip().startswith("<")


def _kind(text: str) -> str:
    found = _KIND.search(text)
    return (found[1] or (found[2] if _is_xml(text) else "")).upper() if found else ""


def _tidy_xml(text: str) -> str:
    if text.count("<") > _MOST_XML_TAGS:
        raise invalid("departure", "The file is too long for one orbit. Keep one message.")
    for key, value in PLACEHOLDERS.items():
        text = re.sub(rf"<{key}\s*/>|<{key}>\s*</{key}>", f"<{key}>{value}</{key}>", text)
    return text.strip()


def _opm_state(segment: Any) -> State:
    metadata, vector = segment.metadata, segment.data.state_vector
    frame = parse_frame(metadata.ref_frame, "departure.frame")
    time_scale = parse_time_scale(metadata.time_system, "departure.time_scale")
    epoch = parse_epoch(vector.epoch, "departure.epoch")
    frame_epoch = parse_epoch(metadata.ref_frame_epoch or epoch, "departure.frame")
    if frame in FRAMES_OF_DATE and frame_epoch != epoch:
        raise invalid(
            "departure.frame",
            f"{frame} of another date than the state's (REF_FRAME_EPOCH) is not supported. "
            "Give the state in EME2000 or GCRF.",
        )
    x, y, z, x_dot, y_dot, z_dot = (
        parse_number(getattr(vector, key.lower()), f"departure.{key}") for key in STATE_VECTOR
    )
    return State((x, y, z), (x_dot, y_dot, z_dot), epoch, time_scale, frame, metadata.center_name)


def _omm_state(segment: Any) -> State:
    data = segment.data
    fields = {key: getattr(segment.metadata, key.lower()) for key in CONVENTIONS}
    fields |= {key: getattr(data.mean_elements, key.lower()) for key in ("EPOCH", *ELEMENTS)}
    fields["EPHEMERIS_TYPE"] = data.tle_parameters and data.tle_parameters.ephemeris_type
    return read_omm_fields(fields)
