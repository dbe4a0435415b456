"""Reads the files named on the command line."""

import sys
from argparse import Namespace
from typing import TYPE_CHECKING

from orbitopt_core.cli.progress import compile_solver
from orbitopt_core.problem.limits import MAX_UPLOAD_BYTES
from orbitopt_core.problem.model import Problem
from orbitopt_core.problem.reading.files import problem_from_bytes
from orbitopt_core.problem.reading.text import read_bytes
from orbitopt_core.problem.spelling.mistakes import invalid

if TYPE_CHECKING:
    from orbitopt_core.solution.result import Solution

STANDARD_INPUT = "-"


def read_problem(arguments: Namespace) -> Problem:
    orbit_paths = (arguments.departure, arguments.target)
    if (arguments.file, *orbit_paths).count(STANDARD_INPUT) > 1:
        raise invalid("", "Only one file can come from standard input. Save the other.")
    return problem_from_bytes(
        _read(arguments.file),
        *(None if path is None else _read(path) for path in orbit_paths),
        object_name=arguments.object,
        target_object=arguments.target_object,
        tell=lambda sentence: print(sentence, file=sys.stderr),
    )


def read_solution(path: str) -> "Solution":
    data = _read(path)
    problem_from_bytes(data)  # refuse what can be refused before waiting for the solver
    compile_solver()
    from orbitopt_core.solution.files import solution_from_bytes

    return solution_from_bytes(data)


def _read(path: str) -> bytes:
    if path == STANDARD_INPUT:
        return sys.stdin.buffer.read(MAX_UPLOAD_BYTES + 1)
    return read_bytes(path)
