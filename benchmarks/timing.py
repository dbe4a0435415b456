"""Solves timed in processor seconds."""

import argparse
import os
import time
from collections.abc import Callable, Iterable
from typing import NamedTuple

from orbitopt_core import OrbitOptError, Problem, Solution, solve, with_value

# The work of a solve can jump with the last digit of its input, so one input is no measure.
Part = Callable[[], None]

NEARBY = (0.999, 1.001)


class Attempt(NamedTuple):
    outcome: Solution | OrbitOptError
    seconds: float


def attempt(problem: Problem, time_limit_s: float | None = None) -> Attempt:
    started = time.process_time()
    outcome: Solution | OrbitOptError
    try:
        outcome = solve(problem, time_limit_s=time_limit_s)
    except OrbitOptError as error:
        outcome = error
    return Attempt(outcome, time.process_time() - started)


def with_thrusts(problem: Problem, factors: Iterable[float]) -> list[Problem]:
    thrust_n = problem.spacecraft.thrust_n
    return [with_value(problem, "spacecraft.thrust_n", thrust_n * factor) for factor in factors]


def parts_asked_for(parts: dict[str, Part], description: str | None) -> list[Part]:
    """Those that the command line names, or all."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(parts)}")
    chosen = parser.parse_args().parts or list(parts)
    if unknown := set(chosen) - set(parts):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    return [parts[name] for name in chosen]


def keep_to_one_core() -> None:
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
