"""The commands and their options."""

import argparse
import re
from collections.abc import Callable
from typing import Any, NoReturn

from orbitopt_core.cli import commands
from orbitopt_core.cli.outputs import OUTPUT_OPTIONS
from orbitopt_core.errors import InvalidInputError
from orbitopt_core.problem import disturbances

_LAST_PORT = 65535
_MOST_JOBS = 1024
_DISTURBANCE_HELP = {
    "samples": "how many, up to {key.high:,}; default: {key.blank}",
    "seed": "the same seed gives the same samples; default: {key.blank}",
    "outages": "how many times the engine stops in a flight, on average",
    "outage_h": "how long each outage lasts",
    "replan_every_h": "also fly each sample with a replan at this interval",
}


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        # As from Python 3.14. Before it, -1.5e3 is taken for an option.
        self._negative_number_matcher = re.compile(r"-\.?\d")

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

    _with_disturbances(_with_problem(add(commands.disperse)))

    _with_outputs(_with_start(_with_json(_with_file(add(commands.replan)))))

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


def _with_file(command: argparse.ArgumentParser) -> argparse.ArgumentParser:
    command.add_argument(
        "file", metavar="FILE", help="a problem file or saved solution, or - for standard input"
    )
    return command


def _with_problem(command: argparse.ArgumentParser) -> argparse.ArgumentParser:
    group = _with_file(command).add_argument_group(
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


def _with_disturbances(command: argparse.ArgumentParser) -> None:
    command.add_argument("--csv", metavar="OUT", help="write every flight as CSV")
    group = command.add_argument_group(
        "what is drawn",
        "Each error is a standard deviation, on every axis, and lasts the whole flight. With none "
        "given, they are 1 % of thrust and 0.5° of pointing.",
    )
    for name, key in disturbances.KEYS.items():
        words = _DISTURBANCE_HELP.get(name) or f"the error of {key.label.lower()}, in {key.unit}"
        group.add_argument(
            f"--{name.replace('_', '-')}",
            metavar="H" if key.unit == "h" else "X" if key.unit else "N",
            help=words.format(key=key).replace("%", "%%"),
        )


def _with_start(command: argparse.ArgumentParser) -> argparse.ArgumentParser:
    group = command.add_argument_group("from a state")
    group.add_argument("--time-h", metavar="H", help="the time since the departure")
    group.add_argument(
        "--position-km", nargs=3, metavar=("X", "Y", "Z"), help="along the problem's axes"
    )
    group.add_argument("--velocity-km-s", nargs=3, metavar=("VX", "VY", "VZ"))
    group.add_argument("--mass-kg", metavar="M", help="default: the plan's at that time")
    group = command.add_argument_group(
        "from another tool's file",
        "Any that --departure takes but a saved solution. Its date sets the time; if it or the "
        "problem has none, add --time-h. --mass-kg applies too.",
    )
    group.add_argument("--state", metavar="FILE", help="where the spacecraft is")
    group.add_argument("--object", metavar="NAME_OR_NUMBER", help="pick from a catalogue")
    group = command.add_argument_group("after an outage")
    group.add_argument("--outage-start-h", metavar="H", help="when the engine stops, such as 40d")
    group.add_argument("--outage-h", metavar="H", help="for how long, such as 7d")
    return command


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
