"""A one-file HTML report, which opens offline."""

from collections.abc import Iterable, Iterator, Sequence
from html import escape
from importlib.resources import files
from string import Template

from plotly.io.json import to_json_plotly
from plotly.offline import get_plotlyjs

from orbitopt_core.figures import captions, neighbour, plan, theme
from orbitopt_core.figures.scenes import space
from orbitopt_core.figures.timelines import burn_map, determinant, histories
from orbitopt_core.problem.reading.files import problem_to_toml
from orbitopt_core.problem.reading.text import one_line
from orbitopt_core.solution.presentation.facts import (
    arrival_figures,
    arrival_title,
    burn_headings,
    burn_rows,
    key_figures,
    neighbour_gain,
    problem_figures,
    remarks,
)
from orbitopt_core.solution.presentation.ranked_sensitivities import (
    cost_of,
    effect,
    explanation,
    improvements,
)
from orbitopt_core.solution.result import Solution

MOST_ROWS_UNFOLDED = 12


def solution_to_html(solution: Solution) -> str:
    certificate = solution.certificate
    checks = [(check.name, check.outcome, check.sentence) for check in certificate.checks]
    plan_headings, *firings = plan.plan_rows(solution)
    page = files(__package__).joinpath("report.html").read_text(encoding="utf-8")
    return Template(page).substitute(
        name=escape(one_line(solution.problem.name) or "Orbit transfer"),
        verdict_colour=theme.VERDICT_COLOURS[
            theme.shown_verdict(certificate.verdict, certificate.caveat)
        ],
        verdict=escape(certificate.sentence),
        remarks=escape(" ".join(remarks(solution))),
        forces=escape(
            " ".join(force.sentence for force in solution.forces if force.included or force.matters)
        ),
        asked=_definitions(problem_figures(solution.problem)),
        key_figures=_definitions([*key_figures(solution), *captions.launch_figures(solution)]),
        arrival_title=arrival_title(solution.problem),
        arrival=_definitions(arrival_figures(solution).values()),
        improvements=_improvements(solution),
        burn_count=len(solution.burns),
        burns_open="open" if len(solution.burns) <= MOST_ROWS_UNFOLDED else "",
        checks=_table(("Check", "Outcome", "Finding"), checks),
        figures="\n".join(_figure(*entry) for entry in _figures(solution)),
        burns=_table(burn_headings(solution), burn_rows(solution)),
        plan_caption=escape(plan.CAPTION),
        plan=_table(plan_headings, firings),
        problem=escape(problem_to_toml(solution.problem)),
        plotly=get_plotlyjs(),
    )


def _figures(solution: Solution) -> Iterator[tuple[str, str, theme.Figure]]:
    yield (
        "Trajectory",
        "Burns and coasts in the inertial frame. Drag to turn it.",
        space.transfer_figure(solution),
    )
    yield (
        "Why the engine is on or off",
        captions.on_the_engine(solution.problem, limits_bind=solution.replay.limits_bind),
        histories.control_figure(solution),
    )
    if not solution.replay.limits_bind:
        yield (
            "Conjugate points",
            "The transfer stays locally optimal only while δ keeps its sign.",
            determinant.determinant_figure(solution),
        )
    if solution.cheaper_neighbour is not None:
        yield (
            "A cheaper neighbour",
            f"A real trajectory with the same ends that {neighbour_gain(solution)}.",
            neighbour.neighbour_figure(solution),
        )
    yield "Projections", "The same path, seen along z and x.", space.projections_figure(solution)
    yield (
        "Burn map",
        f"Each column is one revolution. {captions.on_the_burn_map(solution.problem)}",
        burn_map.burn_map_figure(solution),
    )
    yield (
        "Orbit and mass",
        "The osculating orbit's highest and lowest points and its inclination.",
        histories.orbit_figure(solution),
    )
    yield (
        "Equinoctial elements",
        "The modified equinoctial elements change on burns.",
        histories.elements_figure(solution),
    )


def _figure(title: str, explanation: str, figure: theme.Figure) -> str:
    # Plotly's encoder escapes "<", so no text in a figure can close the script.
    data = f'<script type="application/json">{to_json_plotly(figure)}</script>'
    return f'<section><h2>{title}</h2><p>{explanation}</p><div class="plot"></div>{data}</section>'


def _improvements(solution: Solution) -> str:
    rows = [
        (improvement.words, effect(improvement, cost_of(solution)))
        for improvement in improvements(solution)
    ]
    table = _table(("Step", "Effect"), rows) if rows else ""
    return f"<p>{escape(explanation(solution))}</p>{table}"


def _definitions(entries: Iterable[tuple[str, str]]) -> str:
    return "".join(
        f"<div><dt>{escape(label)}</dt><dd>{escape(text)}</dd></div>" for label, text in entries
    )


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def row(tag: str, cells: Sequence[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    body = "\n".join(row("td", cells) for cells in rows)
    return f"<table><thead>{row('th', headings)}</thead><tbody>{body}</tbody></table>"
