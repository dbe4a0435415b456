"""Tells the departure formats apart by their contents."""

from orbitopt_core.problem.limits import MAX_TEXT_FILE_BYTES, check_file_size
from orbitopt_core.problem.reading.departures import ccsds, omm, tle, vector
from orbitopt_core.problem.reading.departures.state import State
from orbitopt_core.problem.reading.syntax import is_json, parse_document

_TEXT_FORMATS = (
    (ccsds.is_ccsds, ccsds.read_ccsds),
    (tle.is_tle, tle.read_tle),
    (omm.is_omm_csv, omm.read_omm_csv),
    (vector.is_vector, vector.read_vector),
)


def find_state(text: str) -> State | None:
    """The state in a TLE, OMM, OPM or list of six numbers; None if the text is none of them."""
    if is_json(text):
        document = parse_document(text)
        return omm.read_omm_json(document) if omm.is_omm_json(document) else None
    check_file_size(len(text), MAX_TEXT_FILE_BYTES)
    return next((read(text) for recognises, read in _TEXT_FORMATS if recognises(text)), None)
