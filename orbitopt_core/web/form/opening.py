"""Opens whatever file is brought. It may run in another process, so it needs no page."""

from orbitopt_core.problem.model import Model, Orbit, Problem
from orbitopt_core.problem.reading.orbit_files.detection import read_contents
from orbitopt_core.problem.reading.orbit_files.ends import End, OrbitFile
from orbitopt_core.problem.spelling.mistakes import invalid
from orbitopt_core.solution.files import open_upload
from orbitopt_core.solution.result import Solution


def open_file(
    data: bytes, section: str, wanted: str | None, departure: Orbit | None, model: Model
) -> End | list[str] | Problem | Solution:
    """An orbit for `section`; or the objects to pick it from; or a whole problem or solution."""
    file = OrbitFile(read_contents(data))
    if not file.holds_orbit:
        whole = open_upload(data, model)
        assert not isinstance(whole, Orbit)
        return whole
    if wanted is None and len(file.labels) > 1:
        return list(map(str, file.labels))
    if section == "departure":
        return file.as_departure(model, wanted)
    if departure is None:
        raise invalid("", "The target is carried to the departure. Mend that orbit first.")
    return file.as_target(departure, model, wanted)
