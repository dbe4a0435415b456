"""Saved solutions, and opening whatever file a user brings."""

import json
import math
import os
from typing import Any

import numpy as np

from orbitopt_core.problem.mistakes import invalid
from orbitopt_core.problem.model import Model, Orbit, Problem
from orbitopt_core.problem.reading.files import is_saved_solution, read_document
from orbitopt_core.problem.reading.schema import problem_from_dict
from orbitopt_core.problem.reading.text import read_bytes
from orbitopt_core.solution.result import Solution

_REPLAY_TOLERANCE = 1e-5


def open_upload(data: bytes, model: Model | None = None) -> Problem | Solution | Orbit:
    """A problem, a saved solution, or a departure orbit round the model's body."""
    document = read_document(data, model or Model())
    if isinstance(document, Orbit):
        return document
    return _restore(document) if is_saved_solution(document) else problem_from_dict(document)


def load_solution(path: str | os.PathLike[str]) -> Solution:
    """Open a saved solution, without solving."""
    return solution_from_bytes(read_bytes(path))


def solution_from_bytes(data: bytes) -> Solution:
    opened = open_upload(data)
    if not isinstance(opened, Solution):
        raise invalid("", "This is not a saved solution. Write one with `orbitopt solve --save`.")
    return opened


def solution_to_json(solution: Solution) -> str:
    return json.dumps(solution.to_dict(), indent=2, allow_nan=False) + "\n"


def _restore(saved: dict[str, Any]) -> Solution:
    """A file edited by hand must not pass off an old verdict as that of a new problem."""
    solution = Solution.from_dict(saved)
    try:
        with np.errstate(all="ignore"):
            intact = _flies_as_stated(solution)
    except (ArithmeticError, LookupError, ValueError):
        intact = False
    if not intact:
        raise invalid(
            "",
            "This saved solution was edited or damaged: flown again, it does not give its own "
            "figures. Solve it again, with `orbitopt solve`.",
        )
    return solution


def _flies_as_stated(solution: Solution) -> bool:
    path = solution.trajectory
    return bool(
        np.isfinite(path.position_km).all()
        and math.isclose(path.time_h[-1], solution.final_time_h, rel_tol=_REPLAY_TOLERANCE)
        and math.isclose(path.mass_kg[-1], solution.final_mass_kg, rel_tol=_REPLAY_TOLERANCE)
    )
