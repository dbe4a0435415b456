"""Reads the files named on the command line."""

import sys
from argparse import Namespace
from contextlib import AbstractContextManager, ExitStack, nullcontext
from typing import TYPE_CHECKING, Any, BinaryIO, NamedTuple

from orbitopt_core.cli.progress import compile_solver, progress_bar, tell
from orbitopt_core.problem.ephemerides.remarks import cautions
from orbitopt_core.problem.ephemerides.staying import Arrival
from orbitopt_core.problem.limits import MAX_UPLOAD_BYTES
from orbitopt_core.problem.model import Problem
from orbitopt_core.problem.reading.files import is_saved_solution, problem_from_bytes, read_document
from orbitopt_core.problem.reading.text import opened
from orbitopt_core.problem.spelling.mistakes import invalid
from orbitopt_core.solution.problem_files import saved_arrival

if TYPE_CHECKING:
    from orbitopt_core.solution.result import Solution

STANDARD_INPUT = "-"


class Plan(NamedTuple):
    """A problem, and its saved solution if it came as one."""

    problem: Problem
    saved: bytes | None

    def solution(self) -> "Solution":
        compile_solver()
        from orbitopt_core.solution.files import solution_from_bytes

        if self.saved is not None:
            return solution_from_bytes(self.saved)
        from orbitopt_core.studies.solve import solve

        with progress_bar() as progress:
            return solve(self.problem, progress=progress)


def read_problem(arguments: Namespace) -> Problem:
    return _problem_in(_read_file(arguments), arguments)


def read_plan(arguments: Namespace) -> Plan:
    """A saved solution stands as it is, unless an orbit file changes its problem."""
    data = _read_file(arguments)
    problem = _problem_in(data, arguments) if "departure" in arguments else problem_from_bytes(data)
    is_changed = any(getattr(arguments, name, None) for name in ("departure", "target"))
    is_saved = not is_changed and is_saved_solution(read_document(data, problem.model))
    return Plan(problem, data if is_saved else None)


def paths_read(arguments: Namespace) -> list[str]:
    paths = (getattr(arguments, name, None) for name in ("file", "departure", "target", "state"))
    return [path for path in paths if path]


def _read_file(arguments: Namespace) -> bytes:
    if paths_read(arguments).count(STANDARD_INPUT) > 1:
        raise invalid("", "Only one file can come from standard input. Save the other.")
    return _read(arguments.file)


def _problem_in(data: bytes, arguments: Namespace) -> Problem:
    orbit_paths = (arguments.departure, arguments.target)
    with ExitStack() as stack:
        files = [
            None if path is None else stack.enter_context(open_input(path)) for path in orbit_paths
        ]
        problem = problem_from_bytes(
            data,
            *files,
            object_name=arguments.object,
            target_object=arguments.target_object,
            stay_h=arguments.stay_h,
            open_saved=_saved_arrival,
            tell=tell,
            warn=tell,
        )
    for sentence in cautions(problem, keys=True):
        tell(sentence)
    return problem


def read_solution(path: str) -> "Solution":
    data = _read(path)
    # Reading the problem refuses what can be refused before waiting for the solver.
    return Plan(problem_from_bytes(data), data).solution()


def _saved_arrival(saved: dict[str, Any]) -> Arrival:
    compile_solver()
    return saved_arrival(saved)


def _read(path: str) -> bytes:
    with open_input(path) as file:
        return file.read(MAX_UPLOAD_BYTES + 1)


def open_input(path: str) -> AbstractContextManager[BinaryIO]:
    return nullcontext(sys.stdin.buffer) if path == STANDARD_INPUT else opened(path)
