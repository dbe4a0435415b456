"""Every file that a solution can be saved as.

An entry in `EXPORTS` is all that a kind needs to be offered by the page, the command line and
Python. Writers import what they need when they run, so that `orbitopt --help` stays quick.
"""

import os
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from orbitopt_core.exports.atomic import write_atomically
from orbitopt_core.problem.spelling.mistakes import invalid, quoted

if TYPE_CHECKING:
    from orbitopt_core.solution.result import Solution

Progress = Callable[[float], None]  # is told the fraction done

_LONGEST_STEM = 60
_ROWS_A_PART = 2000


@dataclass(frozen=True)
class Export:
    """`write` gives the text in parts, and a long file in many, so that it is never held whole."""

    write: Callable[["Solution", Progress], Iterator[str]]
    label: str  # in the page's menu
    option: str  # of the command line, with its help
    description: str
    ending: str  # of a download's name
    media_type: str
    propagates: bool = True  # and so takes long for a long transfer

    def render(self, solution: "Solution") -> str:
        """The whole text at once."""
        return "".join(self.write(solution, _unheard))


def _problem(solution: "Solution", _progress: Progress) -> Iterator[str]:
    from orbitopt_core.problem.reading.files import problem_to_toml

    yield problem_to_toml(solution.problem)


def _solution(solution: "Solution", _progress: Progress) -> Iterator[str]:
    from orbitopt_core.solution.files import solution_to_json

    yield solution_to_json(solution)


def _trajectory(solution: "Solution", progress: Progress) -> Iterator[str]:
    from orbitopt_core.solution.presentation.tables import trajectory_csv

    return trajectory_csv(solution, progress)


def _burns(solution: "Solution", _progress: Progress) -> Iterator[str]:
    from orbitopt_core.solution.presentation.tables import burn_table, csv_text

    yield csv_text(burn_table(solution))


def _plan(solution: "Solution", progress: Progress) -> Iterator[str]:
    from orbitopt_core.solution.presentation.plan import plan_csv

    return plan_csv(solution, progress)


def _gains(solution: "Solution", _progress: Progress) -> Iterator[str]:
    from orbitopt_core.flight.feedback import guidance
    from orbitopt_core.solution.presentation.tables import csv_text, with_reference

    law = guidance(solution)
    table = law.gains()
    table["has_feedback"] = law.unbounded_at_h is None or table["time_h"] > law.unbounded_at_h
    table = with_reference(table, solution, {"epoch": "time_h"})
    for first in range(0, len(table), _ROWS_A_PART):
        yield csv_text(table[first : first + _ROWS_A_PART], header=first == 0)


def _ocm(solution: "Solution", progress: Progress) -> Iterator[str]:
    from orbitopt_core.solution.presentation.ccsds.ocm import ocm_text

    return ocm_text(solution, progress)


def _oem(solution: "Solution", progress: Progress) -> Iterator[str]:
    from orbitopt_core.solution.presentation.ccsds.oem import oem_text

    return oem_text(solution, progress)


def _report(solution: "Solution", _progress: Progress) -> Iterator[str]:
    from orbitopt_core.figures.report import solution_to_html

    yield solution_to_html(solution)


EXPORTS = {
    "problem": Export(
        _problem,
        label="Problem file (TOML)",
        option="--save-problem",
        description="the problem file, as TOML",
        ending="problem.toml",
        media_type="application/toml",
        propagates=False,
    ),
    "solution": Export(
        _solution,
        label="Solution (JSON)",
        option="--save",
        description="the solution as JSON, which opens again without solving",
        ending="solution.json",
        media_type="application/json",
        propagates=False,
    ),
    "trajectory": Export(
        _trajectory,
        label="Trajectory (CSV)",
        option="--trajectory-csv",
        description="the trajectory as CSV",
        ending="trajectory.csv",
        media_type="text/csv",
    ),
    "burns": Export(
        _burns,
        label="Burns (CSV)",
        option="--burns-csv",
        description="the burns as CSV",
        ending="burns.csv",
        media_type="text/csv",
        propagates=False,
    ),
    "plan": Export(
        _plan,
        label="Thrust plan (CSV)",
        option="--plan-csv",
        description="the stretches in which the engine really fires, as CSV",
        ending="plan.csv",
        media_type="text/csv",
    ),
    "gains": Export(
        _gains,
        label="Feedback gains (CSV)",
        option="--gains-csv",
        description="the plan and the gains of its feedback law, as CSV",
        ending="gains.csv",
        media_type="text/csv",
    ),
    "ocm": Export(
        _ocm,
        label="Manoeuvres (CCSDS OCM)",
        option="--ocm",
        description="the thrust plan as a CCSDS orbit comprehensive message",
        ending="manoeuvres.ocm",
        media_type="text/plain",
    ),
    "oem": Export(
        _oem,
        label="Ephemeris (CCSDS OEM)",
        option="--oem",
        description="a CCSDS orbit ephemeris message",
        ending="ephemeris.oem",
        media_type="text/plain",
    ),
    "report": Export(
        _report,
        label="Report (HTML)",
        option="--report",
        description="a one-file HTML report",
        ending="report.html",
        media_type="text/html",
    ),
}


def export(solution: "Solution", kind: str, path: str | os.PathLike[str]) -> None:
    """Write one file, atomically.

    The kinds are "problem", "solution", "trajectory", "burns", "plan", "gains", "ocm", "oem"
    and "report".
    """
    if kind not in EXPORTS:
        raise invalid("kind", f"There is no export {quoted(kind)}. Use {', '.join(EXPORTS)}.")
    write_atomically(path, EXPORTS[kind].write(solution, _unheard))


def file_name(solution: "Solution", kind: str) -> str:
    """A name for a download that is safe on every system."""
    stem = re.sub(r"[\W_]+", "-", solution.problem.name.lower())[:_LONGEST_STEM].strip("-")
    return f"{stem or 'transfer'}-{EXPORTS[kind].ending}"


def _unheard(_fraction: float) -> None:
    pass
