"""The commands and their options."""

import argparse
from collections.abc import Callable
from typing import NoReturn

from orbitopt_core.cli import commands
from orbitopt_core.cli.outputs import OUTPUT_OPTIONS
from orbitopt_core.errors import InvalidInputError

_LAST_PORT = 65535
_MOST_JOBS = 1024


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        """A usage error is invalid input like any other, and so is JSON under --json."""
        raise InvalidInputError(f"{message[:1].upper()}{message[1:]}. See `{self.prog} --help`.")


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="orbitopt",
        description="Fuel-optimal orbit transfers, with a certificate of local optimality.",
        epilog="Exit status: 0 solved, 2 invalid input, 3 infeasible or not converged.",
    )
    subparsers = parser.add_subparsers(metavar="COMMAND", required=True)

    def add(run: Callable[[argparse.Namespace], None]) -> argparse.ArgumentParser:
        command = subparsers.add_parser(
            run.__name__, help=run.__doc__, description=run.__doc__, allow_abbrev=False
        )
        command.set_defaults(run=run)
        return command

    serve = add(commands.serve)
    serve.add_argument("--host", default="127.0.0.1", help="default: 127.0.0.1, this machine only")
    serve.add_argument(
        "--port", type=_whole_number(0, _LAST_PORT), default=8050, help="default: 8050"
    )

    solve = _with_problem(add(commands.solve))
    solve.add_argument("--horizon-h", metavar="H", help="look for conjugate points up to H hours")
    solve.add_argument("--explain", action="store_true", help="list what the solver tried")
    _with_outputs(_with_time_limit(solve))

    _with_time_limit(_with_problem(add(commands.search)))

    sweep = _with_problem(add(commands.sweep))
    sweep.add_argument(
        "--vary",
        action="append",
        required=True,
        metavar="NAME=FIRST:LAST:COUNT",
        help="revolutions, thrust_n, isp_s, departure.epoch or a dotted numeric key; once or twice",
    )
    sweep.add_argument("--csv", metavar="OUT", help="write the table as CSV")

    export = add(commands.export)
    export.add_argument("file", metavar="FILE", help="a saved solution, or - for standard input")
    _with_outputs(_with_json(export))

    _with_problem(add(commands.check))

    preset = add(commands.preset)
    preset.add_argument("name", metavar="NAME", nargs="?", help="leave it out to list them")

    worker = add(commands.worker)
    worker.add_argument(
        "--jobs", type=_whole_number(1, _MOST_JOBS), metavar="N", help="how many to run at once"
    )
    return parser


def _with_problem(command: argparse.ArgumentParser) -> argparse.ArgumentParser:
    command.add_argument(
        "file", metavar="FILE", help="a problem file or saved solution, or - for standard input"
    )
    group = command.add_argument_group(
        "orbits from other tools' files",
        "A TLE; a CCSDS OMM, OPM or OEM; states from Horizons, GMAT or STK; or six numbers.",
    )
    group.add_argument(
        "--departure",
        metavar="FILE",
        help="start from this orbit, or where a saved solution ends, with its date and mass",
    )
    group.add_argument("--stay-h", metavar="H", help="first stay H hours where that solution ends")
    group.add_argument("--target", metavar="FILE", help="meet this spacecraft")
    group.add_argument("--object", metavar="NAME_OR_NUMBER", help="pick from a catalogue")
    group.add_argument(
        "--target-object",
        metavar="NAME_OR_NUMBER",
        help="pick the target, where --object picks the departure",
    )
    return _with_json(command)


def _with_json(command: argparse.ArgumentParser) -> argparse.ArgumentParser:
    command.add_argument("--json", action="store_true", help="print JSON alone, also on failure")
    return command


def _with_time_limit(command: argparse.ArgumentParser) -> argparse.ArgumentParser:
    command.add_argument("--time-limit-s", metavar="S", help="give up after S seconds")
    return command


def _with_outputs(command: argparse.ArgumentParser) -> None:
    group = command.add_argument_group("files to write")
    for kind, (option, description) in OUTPUT_OPTIONS.items():
        group.add_argument(option, dest=kind, metavar="OUT", help=description)


def _whole_number(low: int, high: int) -> Callable[[str], int]:
    def number(text: str) -> int:
        if not (text.isdecimal() and low <= int(text) <= high):
            raise argparse.ArgumentTypeError(f"use a whole number from {low} to {high}")
        return int(text)

    return number
