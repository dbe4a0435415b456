"""Problem files, in TOML and JSON, with orbits from other tools' files."""

import math
import os
from collections.abc import Callable
from typing import Any

import tomli_w

from orbitopt_core.problem.model import Model, Orbit, Problem
from orbitopt_core.problem.reading.orbit_files.catalogue import Catalogue
from orbitopt_core.problem.reading.orbit_files.detection import read_contents
from orbitopt_core.problem.reading.orbit_files.ends import End, OrbitFile
from orbitopt_core.problem.reading.schema import (
    lone_departure,
    problem_from_dict,
    problem_to_dict,
    problem_with_orbits,
)
from orbitopt_core.problem.reading.text import read_bytes
from orbitopt_core.problem.spelling.mistakes import invalid, quoted

Location = str | os.PathLike[str]


def load_problem(
    path: Location,
    departure: Location | None = None,
    target: Location | None = None,
    *,
    object_name: str | int | None = None,
    target_object: str | int | None = None,
) -> Problem:
    """Read and check a TOML or JSON problem file, or the problem of a saved solution.

    `departure` and `target` name orbit files (a TLE, an OMM, an OPM, an ephemeris, a state) that
    take the place of those sections; the target is then a spacecraft to meet. `object_name` picks
    from a catalogue, by name or number. If both files are catalogues it picks the departure, and
    `target_object` the target. The contents of a file decide its format, not its suffix.
    """
    return problem_from_bytes(
        read_bytes(path),
        *(None if file is None else read_bytes(file) for file in (departure, target)),
        object_name=None if object_name is None else str(object_name),
        target_object=None if target_object is None else str(target_object),
    )


def problem_from_bytes(
    data: bytes,
    departure: bytes | None = None,
    target: bytes | None = None,
    *,
    object_name: str | None = None,
    target_object: str | None = None,
    tell: Callable[[str], None] = lambda _sentence: None,
) -> Problem:
    """`tell` is given a sentence on what was taken from each orbit file."""
    document = _problem_document(data)
    start = None if departure is None else OrbitFile.read(departure, "departure")
    goal = None if target is None else OrbitFile.read(target, "target")
    option = "--target-object"
    if goal and (not start or len(start.labels) == 1 < len(goal.labels)) and target_object is None:
        object_name, target_object, option = None, object_name, "--object"
    for name, file, flag in ((object_name, start, "departure"), (target_object, goal, "target")):
        if name is not None and not file:
            raise invalid(flag, f"There is no file to pick {quoted(name)} from. Add --{flag} FILE.")
    if not start and not goal:
        return problem_from_dict(document)

    def told(section: str, end: End) -> Orbit:
        tell(f"Read the {section} from {end.source}.")
        return end.orbit

    def departure_round(model: Model) -> Orbit:
        assert start
        return told("departure", start.as_departure(model, object_name))

    def target_from(orbit: Orbit, model: Model) -> Orbit:
        assert goal
        return told("target", goal.as_target(orbit, model, target_object, option))

    return problem_with_orbits(
        document, departure_round if start else None, target_from if goal else None
    )


def read_departure(data: bytes, model: Model, object_name: str | None = None) -> Orbit:
    """The orbit in another tool's file, or in a lone [departure] table."""
    return OrbitFile.read(data, "departure").as_departure(model, object_name).orbit


def read_document(data: bytes, model: Model) -> Any:
    """An Orbit if the file holds a departure alone; otherwise its TOML or JSON, unchecked."""
    contents = read_contents(data)
    if isinstance(contents, Catalogue):
        return OrbitFile(contents).as_departure(model).orbit
    return lone_departure(contents, model) or contents


def _problem_document(data: bytes) -> Any:
    contents = read_contents(data)
    if OrbitFile(contents).holds_orbit:
        raise invalid(
            "",
            "This is an orbit, not a whole problem. "
            "Give it as the departure (--departure) or the target (--target) of a problem file.",
        )
    return contents.get("problem") if is_saved_solution(contents) else contents


def is_saved_solution(document: object) -> bool:
    if not isinstance(document, dict) or "status" not in document:
        return False
    if document["status"] != "solved":
        raise invalid("", "This file records a failed solve. Open its problem file instead.")
    return True


def problem_to_toml(problem: Problem) -> str:
    """The text of a problem file that reads back as the same problem."""
    data = problem_to_dict(problem)
    if problem.spacecraft.isp_s == math.inf:
        data["spacecraft"]["isp_s"] = math.inf
    return tomli_w.dumps({key: value for key, value in data.items() if value != {}})
