"""Reads the files named on the command line."""

import sys
from argparse import Namespace
from contextlib import AbstractContextManager, ExitStack, nullcontext
from typing import TYPE_CHECKING, Any, BinaryIO

from orbitopt_core.cli.progress import compile_solver
from orbitopt_core.problem.ephemerides.remarks import cautions
from orbitopt_core.problem.ephemerides.staying import Arrival
from orbitopt_core.problem.limits import MAX_UPLOAD_BYTES
from orbitopt_core.problem.model import Problem
from orbitopt_core.problem.reading.files import problem_from_bytes
from orbitopt_core.problem.reading.text import opened
from orbitopt_core.problem.spelling.mistakes import invalid
from orbitopt_core.solution.problem_files import saved_arrival

if TYPE_CHECKING:
    from orbitopt_core.solution.result import Solution

STANDARD_INPUT = "-"


def read_problem(arguments: Namespace) -> Problem:
    orbit_paths = (arguments.departure, arguments.target)
    if (arguments.file, *orbit_paths).count(STANDARD_INPUT) > 1:
        raise invalid("", "Only one file can come from standard input. Save the other.")
    data = _read(arguments.file)
    with ExitStack() as stack:
        files = [None if path is None else stack.enter_context(_open(path)) for path in orbit_paths]
        problem = problem_from_bytes(
            data,
            *files,
            object_name=arguments.object,
            target_object=arguments.target_object,
            stay_h=arguments.stay_h,
            open_saved=_saved_arrival,
            tell=_tell,
            warn=_tell,
        )
    for sentence in cautions(problem, keys=True):
        _tell(sentence)
    return problem


def read_solution(path: str) -> "Solution":
    data = _read(path)
    problem_from_bytes(data)  # refuse what can be refused before waiting for the solver
    compile_solver()
    from orbitopt_core.solution.files import solution_from_bytes

    return solution_from_bytes(data)


def _saved_arrival(saved: dict[str, Any]) -> Arrival:
    compile_solver()
    return saved_arrival(saved)


def _read(path: str) -> bytes:
    with _open(path) as file:
        return file.read(MAX_UPLOAD_BYTES + 1)


def _open(path: str) -> AbstractContextManager[BinaryIO]:
    return nullcontext(sys.stdin.buffer) if path == STANDARD_INPUT else opened(path)


def _tell(sentence: str) -> None:
    print(sentence, file=sys.stderr)
