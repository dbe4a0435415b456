"""Saved solutions, and opening whatever file a user brings."""

import json
import math
import os
from typing import Any

from orbitopt_core.dynamics.propagation import TURN
from orbitopt_core.problem.limits import MAX_REVOLUTIONS
from orbitopt_core.problem.model import Model, Orbit, Problem
from orbitopt_core.problem.reading.files import is_saved_solution, read_document
from orbitopt_core.problem.reading.schema import problem_from_dict
from orbitopt_core.problem.reading.text import read_bytes
from orbitopt_core.problem.spelling.mistakes import invalid
from orbitopt_core.solution.contents.serialisation import damaged
from orbitopt_core.solution.integrity import discrepancy
from orbitopt_core.solution.result import Neighbour, Solution

# Drawing costs time and memory by the arc. A real transfer has up to about four a revolution.
_MOST_ARCS = 5 * MAX_REVOLUTIONS
_MOST_ARCS_A_REVOLUTION = 16
_SPARE_ARCS = 100
_MOST_CHECKS = 20


def open_upload(data: bytes, model: Model | None = None) -> Problem | Solution | Orbit:
    """A problem, a saved solution, or a departure orbit round the model's body."""
    document = read_document(data, model or Model())
    if isinstance(document, Orbit):
        return document
    return restore(document) if is_saved_solution(document) else problem_from_dict(document)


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


def restore(saved: dict[str, Any]) -> Solution:
    """A file edited by hand must not pass off an old verdict as that of a new problem."""
    solution = Solution.from_dict(saved)
    _check_size(solution, solution.revolutions, "")
    if solution.cheaper_neighbour is not None:
        _check_size(solution.cheaper_neighbour, solution.revolutions, "cheaper_neighbour.")
    if len(solution.certificate.checks) > _MOST_CHECKS:
        raise damaged("certificate.checks")
    if fault := discrepancy(solution, saved):
        raise invalid(
            "",
            f"This saved solution was edited or damaged: {fault}. "
            "Solve it again, with `orbitopt solve`.",
        )
    return solution


def _check_size(transfer: Solution | Neighbour, revolutions: float, prefix: str) -> None:
    bounds = transfer.replay.arc_bounds_rad
    arcs, turns = len(bounds) - 1, bounds[-1] / TURN
    most = int(min(_MOST_ARCS, _SPARE_ARCS + _MOST_ARCS_A_REVOLUTION * turns))
    if arcs > most:
        raise invalid(
            f"{prefix}replay.arc_bounds_rad",
            f"{arcs:,} arcs are over the limit of {most:,} for {turns:,.0f} revolutions. "
            "Solve its problem again, with `orbitopt solve`.",
        )
    if len(transfer.burns) > arcs + 2 * turns:  # eclipses may part a burn
        raise damaged(f"{prefix}burns")
    if not math.isclose(turns, revolutions, rel_tol=0.5, abs_tol=2):  # it sets how finely to draw
        raise damaged("revolutions")
