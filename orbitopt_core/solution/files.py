"""Saved solutions, and opening whatever file a user brings."""

import json
import os
from typing import Any

from orbitopt_core.problem.files import is_saved_solution, read_document
from orbitopt_core.problem.mistakes import invalid, quoted
from orbitopt_core.problem.model import Model, Orbit, Problem
from orbitopt_core.problem.schema import problem_from_dict
from orbitopt_core.problem.text import read_bytes
from orbitopt_core.solution.result import Solution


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
    try:
        return Solution.from_dict(saved)
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
        cause = (
            f"{quoted(error.args[0])} is missing" if isinstance(error, KeyError) else "bad value"
        )
        raise invalid("", f"The saved solution is damaged ({cause}). Solve it again.") from None
