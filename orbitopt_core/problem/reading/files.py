"""Problem files, in TOML and JSON, and departure orbits from other tools' files."""

import math
import os
from typing import Any

import tomli_w

from orbitopt_core.problem.mistakes import invalid
from orbitopt_core.problem.model import Model, Orbit, Problem
from orbitopt_core.problem.reading.departures.formats import find_state
from orbitopt_core.problem.reading.schema import (
    lone_departure,
    problem_from_dict,
    problem_to_dict,
    problem_with_departure,
)
from orbitopt_core.problem.reading.syntax import parse_document
from orbitopt_core.problem.reading.text import decode, read_bytes

Location = str | os.PathLike[str]


def load_problem(path: Location, departure: Location | None = None) -> Problem:
    """Read and check a TOML or JSON problem file, or the problem of a saved solution.

    `departure` names a TLE, OMM, OPM or state vector that takes the place of [departure].
    The contents of a file decide its format, not its suffix.
    """
    return problem_from_bytes(
        read_bytes(path), None if departure is None else read_bytes(departure)
    )


def problem_from_bytes(data: bytes, departure: bytes | None = None) -> Problem:
    document = read_document(data, Model())
    if isinstance(document, Orbit):
        raise invalid(
            "",
            "This is a departure orbit, not a whole problem. "
            "Give it as the departure (--departure) of a problem file.",
        )
    if is_saved_solution(document):
        document = document.get("problem")
    if departure is None:
        return problem_from_dict(document)
    return problem_with_departure(document, lambda model: read_departure(departure, model))


def read_departure(data: bytes, model: Model) -> Orbit:
    """The orbit in a TLE, OMM, OPM, list of six numbers, or lone [departure] table."""
    document = read_document(data, model)
    if not isinstance(document, Orbit):
        raise invalid(
            "departure", "This is no departure orbit. Give a TLE, an OMM, an OPM or six numbers."
        )
    return document


def read_document(data: bytes, model: Model) -> Any:
    """An Orbit if the file holds a departure alone; otherwise its TOML or JSON, unchecked."""
    text = decode(data)
    if state := find_state(text):
        return state.orbit(model)
    document = parse_document(text)
    return lone_departure(document, model) or document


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
