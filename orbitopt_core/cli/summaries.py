"""Answers as plain text for a terminal."""

import json
import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING

from orbitopt_core.figures.theme import VERDICT_WORDS, shown_verdict
from orbitopt_core.problem.geometry.orbits import departure_conic, elements_of
from orbitopt_core.problem.model import Orbit, Problem
from orbitopt_core.problem.reading.text import one_line
from orbitopt_core.problem.spelling.wording import duration
from orbitopt_core.solution.presentation.facts import burn_headings, burn_rows, key_figures, remarks
from orbitopt_core.solution.presentation.problem_facts import (
    burn_limits,
    forces,
    launcher,
    thrust_laws,
)
from orbitopt_core.solution.presentation.ranked_sensitivities import cost_of, effect, improvements
from orbitopt_core.solver.budget import Attempt

if TYPE_CHECKING:
    import pandas as pd

    from orbitopt_core.flight.statistics import Dispersion
    from orbitopt_core.solution.result import Solution

_WIDTH = 100
_MOST_BURNS_LISTED = 30
_MOST_IMPROVEMENTS_LISTED = 5
_ANGLES = {
    "i_deg": "inclination",
    "raan_deg": "node",
    "argp_deg": "perigee argument",
    "anomaly_deg": "true anomaly",
}


def of_solution(solution: "Solution") -> str:
    certificate = solution.certificate
    checks = [f"{check.name}, {check.outcome}: {check.sentence}" for check in certificate.checks]
    parts = [
        one_line(solution.problem.name),
        _wrapped(_ends(solution.problem), indent="    "),
        _wrapped([certificate.sentence]),
        columns(key_figures(solution)),
        _improvements(solution),
        _burns(burn_headings(solution), burn_rows(solution)),
        _wrapped(checks, indent="    "),
        _wrapped(remarks(solution)),
        _wrapped(_forces(solution), indent="    "),
    ]
    return "\n\n".join(part for part in parts if part)


def _forces(solution: "Solution") -> list[str]:
    """What each force costs, and those that are left out if they matter."""

    def advice(changes: dict[str, object]) -> str:
        settings = (f"{key} = {json.dumps(value)}" for key, value in changes.items())
        return f" To include it, set {' and '.join(settings)}." if changes else ""

    shown = (force for force in solution.forces if force.included or force.matters)
    return [force.sentence + advice(force.changes) for force in shown]


def of_search(solutions: Sequence["Solution"]) -> str:
    rows = [
        (
            str(rank),
            f"{solution.final_mass_kg:.4f}",
            f"{solution.delta_v_m_s:.2f}",
            f"{solution.final_time_h:.4f}",
            str(len(solution.burns)),
            VERDICT_WORDS[shown_verdict(solution.certificate.verdict, solution.certificate.caveat)],
        )
        for rank, solution in enumerate(solutions, 1)
    ]
    return columns([("", "Final mass (kg)", "Δv (m/s)", "Time (h)", "Burns", "Verdict"), *rows])


def of_attempts(problem: Problem, attempts: Sequence[Attempt]) -> str:
    """In the order in which they ended, so that a start follows its own candidates."""
    if not attempts:
        return "The solver had no candidates to compare."

    def figure(value: float | None, digits: int) -> str:
        return "-" if value is None else f"{value:.{digits}g}"

    unit = "h" if problem.objective == "time" else "m/s"
    rows = [
        (
            f"{one.start} ({one.variant})" if one.variant else one.start,
            figure(one.revolutions, 5),
            figure(one.estimated_cost, 6),
            figure(one.cost, 6),
            f"{one.outcome.replace('_', ' ').capitalize()}. {one.reason}",
        )
        for one in attempts
    ]
    heading = "Start", "Revolutions", f"Estimate ({unit})", f"Cost ({unit})", "Outcome"
    return f"What the solver tried:\n{columns([heading, *rows])}"


def of_sweep(table: "pd.DataFrame") -> str:
    shown = table.drop(columns="message").to_string(index=False, na_rep="-")
    return f"{shown}\n\n{(table['status'] == 'solved').sum()} of {len(table)} points solved."


def of_dispersion(dispersion: "Dispersion") -> str:
    from orbitopt_core.figures.guidance import margins

    return "\n\n".join(
        [
            _wrapped([dispersion.sentence]),
            columns(margins.margin_rows(dispersion)),
            _wrapped([margins.what_was_drawn(dispersion), margins.NOTE]),
        ]
    )


def of_replan(plan: "Solution", rest: "Solution", from_h: float) -> str:
    from orbitopt_core.figures.guidance.replanned import what_replanning_costs

    clock = f"The times below count from {duration(from_h)} after the first departure."
    return f"{_wrapped([what_replanning_costs(plan, rest, from_h), clock])}\n\n{of_solution(rest)}"


def columns(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def _ends(problem: Problem) -> list[str]:
    """The spacecraft as they were understood, for a check by eye against their files."""
    departure, radius_km = problem.departure, problem.model.radius_km
    when = f", at {departure.epoch} {departure.time_scale}" if departure.epoch else ""
    where = f", in {departure.frame}" if departure.frame else ""
    sentences = [f"Departure: {_orbit(departure, radius_km)}{when}{where}."]
    if problem.is_rendezvous:
        followed = problem.target.ephemeris
        whose = f" ({followed.name})" if followed and not followed.has_a_file else ""
        sentences.append(f"Target{whose}, at that moment: {_orbit(problem.target, radius_km)}.")
    craft = problem.spacecraft
    if parts := launcher(departure) + forces(problem) + thrust_laws(craft) + burn_limits(craft):
        sentences.append(f"With {', '.join(parts)}.")
    return sentences


def _orbit(orbit: Orbit, radius_km: float) -> str:
    elements = elements_of(departure_conic(orbit, radius_km), radius_km)
    altitudes = "{perigee_altitude_km:.1f} × {apogee_altitude_km:.1f} km".format_map(elements)
    angles = (f"{name} {round(elements[key], 3) % 360:.3f}°" for key, name in _ANGLES.items())
    return ", ".join([f"{'mean ' if orbit.mean else ''}altitude {altitudes}", *angles])


def _improvements(solution: "Solution") -> str:
    helpful = [improvement for improvement in improvements(solution) if improvement.saving > 0][
        :_MOST_IMPROVEMENTS_LISTED
    ]
    rows = [
        (f"  {improvement.words}", effect(improvement, cost_of(solution)))
        for improvement in helpful
    ]
    return f"What would help most:\n{columns(rows)}" if rows else ""


def _burns(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    text = columns([headings, *rows[:_MOST_BURNS_LISTED]]) if rows else ""
    unlisted = len(rows) - _MOST_BURNS_LISTED
    return f"{text}\nand {unlisted} more; --burns-csv writes them all." if unlisted > 0 else text


def _wrapped(sentences: Sequence[str], indent: str = "") -> str:
    lines = (textwrap.fill(one_line(text), _WIDTH, subsequent_indent=indent) for text in sentences)
    return "\n".join(lines)
