"""Reads a problem whose departure may be a saved solution. Only that loads the solver."""

import os
from contextlib import ExitStack
from typing import Any

from orbitopt_core.problem.ephemerides.staying import Arrival
from orbitopt_core.problem.model import Problem
from orbitopt_core.problem.reading.files import problem_from_bytes
from orbitopt_core.problem.reading.text import opened, read_bytes

Location = str | os.PathLike[str]


def load_problem(
    path: Location,
    departure: Location | None = None,
    target: Location | None = None,
    *,
    object_name: str | int | None = None,
    target_object: str | int | None = None,
    stay_h: float | str | None = None,
) -> Problem:
    """Read and check a TOML or JSON problem file, or the problem of a saved solution.

    `departure` and `target` name orbit files (a TLE, an OMM, an OPM, an ephemeris, a state) that
    take the place of those sections; the target is then a spacecraft to meet. `object_name` picks
    from a catalogue, by name or number. If both files are catalogues it picks the departure, and
    `target_object` the target. The contents of a file decide its format, not its suffix.

    `departure` may be a saved solution. The problem then starts `stay_h` after its arrival, with
    its mass.
    """
    data = read_bytes(path)
    with ExitStack() as stack:
        files = [
            None if at is None else stack.enter_context(opened(at)) for at in (departure, target)
        ]
        return problem_from_bytes(
            data,
            *files,
            object_name=None if object_name is None else str(object_name),
            target_object=None if target_object is None else str(target_object),
            stay_h=stay_h,
            open_saved=saved_arrival,
        )


def saved_arrival(saved: dict[str, Any]) -> Arrival:
    """Checked as any saved solution is, since its end is worked out from its problem."""
    from orbitopt_core.solution.files import restore
    from orbitopt_core.solution.legs import arrival_of

    return arrival_of(restore(saved))
