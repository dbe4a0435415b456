"""Runs a command, and turns its failure into a message and an exit status."""

import atexit
import gc
import io
import json
import os
import sys
from collections.abc import Sequence

from orbitopt_core.cli.arguments import build_parser
from orbitopt_core.errors import InvalidInputError, OrbitOptError

EXIT_INVALID = 2
EXIT_UNSOLVED = 3
EXIT_INTERRUPTED = 130
EXIT_PIPE_CLOSED = 141


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    _accept_any_character()
    atexit.register(gc.freeze)  # collecting numba's objects at exit takes longer than a solve
    try:
        status = _run(words)
        sys.stdout.flush()
    except KeyboardInterrupt:
        print("Stopped.", file=sys.stderr)
        return EXIT_INTERRUPTED
    except BrokenPipeError:
        # Python would fail again on flushing at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return EXIT_PIPE_CLOSED
    return status


def _run(words: list[str]) -> int:
    try:
        arguments = build_parser().parse_args(words)
        arguments.run(arguments)
    except OrbitOptError as error:
        if "--json" in words:
            print(json.dumps(error.to_dict(), indent=2))
        else:
            print(f"orbitopt: {error}", file=sys.stderr)
        return EXIT_INVALID if isinstance(error, InvalidInputError) else EXIT_UNSOLVED
    return 0


def _accept_any_character() -> None:
    """Windows gives pipes a code page that has no Δ."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
