"""The files that a command is asked to write."""

import sys
from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from orbitopt_core.cli.inputs import paths_read
from orbitopt_core.exports.atomic import check_destination
from orbitopt_core.exports.formats import EXPORTS, export
from orbitopt_core.problem.spelling.mistakes import invalid

if TYPE_CHECKING:
    from orbitopt_core.solution.result import Solution

# By the kind of export: its option and its help.
OUTPUT_OPTIONS = {kind: (each.option, each.description) for kind, each in EXPORTS.items()}


def requested_paths(arguments: Namespace) -> dict[str, str]:
    paths = {kind: getattr(arguments, kind) for kind in OUTPUT_OPTIONS}
    requested = {kind: path for kind, path in paths.items() if path is not None}
    check_paths(list(requested.values()), arguments)
    return requested


def check_paths(paths: list[str], arguments: Namespace) -> None:
    """Refuse a bad destination before the solve, and one that would replace another file in use."""
    taken = {Path(source).resolve() for source in paths_read(arguments)}
    for path in paths:
        destination = check_destination(path)
        if destination in taken:
            raise invalid("", f"{path} is named twice, and would be overwritten. Use another name.")
        taken.add(destination)


def write_all(solution: "Solution", paths: dict[str, str]) -> None:
    for kind, path in paths.items():
        export(solution, kind, path)
        print(f"Wrote {path}", file=sys.stderr)
