"""What an uploaded or pasted file does to the form."""

import base64
from typing import Any

from orbitopt_core.errors import OrbitOptError
from orbitopt_core.jobs.runners.aside import read_aside
from orbitopt_core.jobs.storage import results
from orbitopt_core.problem.limits import check_file_size
from orbitopt_core.problem.model import Orbit, Problem
from orbitopt_core.problem.reading.schema import orbit_to_dict
from orbitopt_core.solution.files import open_upload
from orbitopt_core.web.form.review import typed_model
from orbitopt_core.web.form.values import REFERENCE_KEYS, Values, orbit_values
from orbitopt_core.web.links import flattened, link_to


def upload_patch(size: int, content_base64: str, values: Values) -> dict[str, Any]:
    """A departure orbit's `values`, a problem's `link`, or the `refusal` of the file."""
    try:
        check_file_size(size)
        found = read_aside(open_upload, base64.b64decode(content_base64), typed_model(values))
        if isinstance(found, Orbit):
            return _departure_patch(found)
        if isinstance(found, Problem):
            return {"link": link_to(found)}
        return {"link": link_to(found.problem, key=results.keep_solution(found))}
    except OrbitOptError as error:
        return {"refusal": str(error)}


def _departure_patch(orbit: Orbit) -> dict[str, Any]:
    values = orbit_values("departure", flattened(orbit_to_dict(orbit), "departure."))
    values |= {f"departure-{key}": getattr(orbit, key) for key in REFERENCE_KEYS}
    when = f", at {orbit.epoch} {orbit.time_scale}" if orbit.epoch else ""
    where = f", in {orbit.frame}" if orbit.frame else ""
    return {"values": values, "remarks": {"departure": f"Read from your file{when}{where}."}}
