"""What an uploaded or pasted file does to the form."""

import base64
from typing import Any

from orbitopt_core.errors import InvalidInputError, OrbitOptError
from orbitopt_core.jobs.runners.reader_process import read_in_subprocess
from orbitopt_core.jobs.storage import results
from orbitopt_core.problem.limits import check_file_size
from orbitopt_core.problem.model import Problem
from orbitopt_core.problem.reading.orbit_files.ends import End
from orbitopt_core.problem.reading.orbit_files.formats.ccsds.excerpt import extended
from orbitopt_core.problem.reading.orbit_files.long_files import check_long_file
from orbitopt_core.problem.reading.schema import elements_to_dict, orbit_to_dict
from orbitopt_core.problem.spelling.mistakes import reason
from orbitopt_core.web.form.opening import open_file
from orbitopt_core.web.form.typed import sound_model, typed_meeting
from orbitopt_core.web.form.values import LAUNCHER, REFERENCE_KEYS, Values, control, orbit_values
from orbitopt_core.web.links import exact_text, flattened, link_to


def upload_patch(
    size: int,
    content_base64: str,
    values: Values,
    section: str = "departure",
    wanted: str | None = None,
) -> dict[str, Any]:
    """An orbit's `values`, a catalogue's `objects`, a problem's `link`, or a `refusal`.

    The server keeps no catalogue: the browser sends it again, with the object that is `wanted`.
    """
    # The date and the frame that came with another satellite were not typed.
    typed = {} if values["departure-states"] else _reference(values)
    try:
        check_file_size(size)
        data = base64.b64decode(content_base64)
        found = read_in_subprocess(
            open_file, data, section, wanted, typed, typed_meeting(values), sound_model(values)
        )
        if isinstance(found, list):
            return {"objects": found}
        if isinstance(found, End):
            return _orbit_patch(section, found)
        if isinstance(found, Problem):
            return {"link": link_to(found)}
        return {"link": link_to(found.problem, key=results.keep_solution(found))}
    except OrbitOptError as error:
        return {"refusal": str(error)}


def longer_excerpt(size: int, excerpt: str, piece: str, values: Values) -> dict[str, str]:
    """A long OEM comes in pieces, and the browser holds the `excerpt` of those before."""
    meeting = typed_meeting(values)
    try:
        check_long_file(excerpt or piece, size)
        return {"excerpt": extended(excerpt, piece, meeting.dates if meeting else ())}
    except InvalidInputError as error:
        return {"refusal": reason(error)}


def _reference(values: Values) -> dict[str, str]:
    return {key: values[f"departure-{key}"].strip() for key in REFERENCE_KEYS}


def _orbit_patch(section: str, end: End) -> dict[str, Any]:
    orbit, read = end.orbit, f"Read from {end.source}"
    table = elements_to_dict(orbit) | orbit_to_dict(orbit)
    values = orbit_values(section, flattened(table, f"{section}."))
    if section == "departure":
        values |= {f"departure-{key}": getattr(orbit, key) for key in REFERENCE_KEYS}
        if orbit.excess_speed_km_s is not None:
            values[control(LAUNCHER)] = exact_text(orbit.excess_speed_km_s)
        read += f", at {orbit.epoch} {orbit.time_scale}" if orbit.epoch else ""
        read += f", in {orbit.frame}" if orbit.frame else ""
    return {"values": values, "remarks": {section: " ".join([f"{read}.", *end.remarks])}}
