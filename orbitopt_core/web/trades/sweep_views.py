"""A sweep in words and tables: its status, one of its points, and the pinned transfers."""

from collections import Counter
from dataclasses import replace
from typing import Any

from dash import dcc, html

from orbitopt_core.figures.scenes.thumbnail import thumbnail_figures
from orbitopt_core.figures.trades import OUTCOME_WORDS, describe, outcome_of, time_unit_of
from orbitopt_core.jobs.kinds.sweep_job import FASTEST, SweepState
from orbitopt_core.jobs.storage import results
from orbitopt_core.problem.spelling.wording import TimeUnit, number, rounded, time_unit
from orbitopt_core.studies.sweep import Point, fastest_problem, non_dominated
from orbitopt_core.studies.sweeps.quantities import SHORT_NAMES, title_of
from orbitopt_core.web.components import attributes, notice, table, verdict_badge
from orbitopt_core.web.examples import example_named
from orbitopt_core.web.links import exact_text, link_to
from orbitopt_core.web.messages import in_words

Data = dict[str, Any]

MOST_PINS = 4
MOST_ROWS = 400  # on the page; the download holds them all

_SETTINGS = {"revolutions": "Revolutions", "thrust_n": "Thrust", "isp_s": "Isp"}
_FIGURES = {
    "final_time_h": "Transfer time",
    "propellant_kg": "Propellant",
    "delta_v_m_s": "Δv",
    "burns": "Burns",
}


def status(sweep: SweepState, outcome: Data | None) -> Any:
    """How far the sweep has got, and why it stopped if it did."""
    counts = Counter(point.status for point in sweep.points)
    words = [f"{counts.pop('solved', 0)} of {sweep.plan.size} points solved"]
    words += [f"{count} {OUTCOME_WORDS[name].lower()}" for name, count in counts.items()]
    missing = sweep.fastest and sweep.fastest.status != "solved"
    remark = " The minimum-time transfer was not found." if missing else ""
    tally = html.P(f"{', '.join(words)}.{remark}", className="muted")
    if outcome is None or outcome["status"] == "solved":
        return tally
    kept = " Its points are kept: run it again to resume." if sweep.points else ""
    if outcome["status"] == "cancelled":
        return [tally, notice(f"The sweep was cancelled.{kept}")]
    return [tally, notice(in_words(outcome["message"]) + kept, tone="failure")]


def chosen_point(sweep: SweepState, index: int | None) -> Point | None:
    """The point with this index; without one, the point nearest to the problem itself."""
    if index == FASTEST:
        return sweep.fastest
    if index is None:
        index = sweep.plan.nearest(sweep.plan.problem)
    return next((point for point in sweep.points if point.index == index), None)


def pin_of(sweep: SweepState, point: Point) -> Data:
    """All that is shown of a point, so that a pin outlives its sweep."""
    plan = sweep.plan
    if point.index == FASTEST:
        problem, title = fastest_problem(plan.problem), "Minimum time"
    else:
        problem, title = plan.problem_at(point.index), describe(plan.values_at(point.index))
    if example_named(problem.name):  # it is the example no longer
        problem = replace(problem, name=title)
    key = sweep.solution_key(point.index, problem.name) if point.status == "solved" else None
    unit = time_unit_of(sweep.points) if sweep.points else time_unit(point.final_time_h or 0)
    units = _units(unit)
    return {
        "title": title,
        "name": plan.problem.name,
        "key": key,
        "href": "/" + link_to(problem, key=key),
        "verdict": point.verdict,
        "caveat": point.caveat,
        "texts": {
            name: text if getattr(point, name) is None else f"{text} {units[name]}".strip()
            for name, text in _cells(point, unit).items()
        },
    }


def details(point: Point | None, pin: Data) -> list[Any]:
    """The selected point: its verdict, its path and its figures, or why it failed."""
    if point is None:
        return [html.P("This point has not been solved yet.", className="muted")]
    if point.verdict is None:
        word = html.Strong(OUTCOME_WORDS[point.status])
        return [html.H3(pin["title"]), notice(word, in_words(point.message), tone="warning")]
    figures = [
        html.Div([html.Dt(label), html.Dd(pin["texts"][name])]) for name, label in _FIGURES.items()
    ]
    heading = html.Div(
        [html.H3(pin["title"]), verdict_badge(point.verdict, point.caveat)], className="row"
    )
    solution = results.load_solution(pin["key"])
    sentence = html.P(solution.certificate.sentence, className="explanation") if solution else None
    key = html.P("Burns in orange, coasts in blue.", className="explanation")
    return [
        heading,
        sentence,
        *_thumbnails([pin]),
        key,
        html.Dl(figures, className="point-figures"),
    ]


def comparison(pins: list[Data]) -> Any:
    """The pinned transfers side by side, drawn to one scale."""
    if not pins:
        hint = f"Choose a point and press Pin. Up to {MOST_PINS} stay here, from any sweep."
        return html.P(hint, className="muted")
    rows: list[list[Any]] = [
        ["Path", *_thumbnails(pins)],
        ["Problem", *(pin["name"] or "Unnamed" for pin in pins)],
        ["Verdict", *(verdict_badge(pin["verdict"], pin.get("caveat", "")) for pin in pins)],
        *(
            [label, *(pin["texts"][name] for pin in pins)]
            for name, label in (_SETTINGS | _FIGURES).items()
        ),
        ["", *(_pin_actions(place, pin) for place, pin in enumerate(pins))],
    ]
    return table(["Transfer", *(pin["title"] for pin in pins)], rows, label="Pinned transfers")


def points_table(sweep: SweepState) -> str:
    """The table as Markdown, which a browser draws much faster than thousands of components."""
    timing = time_unit_of(sweep.points)
    labels = _SETTINGS | _FIGURES
    front = {point.index for point in non_dominated(sweep.points)}
    others = [axis.name for axis in sweep.plan.axes if axis.name not in SHORT_NAMES]
    headers = [title_of(name) for name in others]
    headers += [
        f"{labels[name]} ({unit})" if unit else labels[name]
        for name, unit in _units(timing).items()
    ]
    lines = [[*headers, "Outcome", "On the front"], ["---"] * (len(headers) + 2)]
    for point in sweep.points[:MOST_ROWS]:
        cells = [exact_text(sweep.plan.values_at(point.index)[name]) for name in others]
        cells += _cells(point, timing).values()
        on_front = "yes" if point.index in front else ""
        lines.append([*cells, OUTCOME_WORDS[outcome_of(point)], on_front])
    more = len(sweep.points) - MOST_ROWS
    rest = f"\n\nThe download holds {more} more." if more > 0 else ""
    return "\n".join(f"|{'|'.join(line)}|" for line in lines) + rest


def _units(timing: TimeUnit) -> dict[str, str]:
    units = ("", "N", "s", timing.name, "kg", "m/s", "")
    return dict(zip(_SETTINGS | _FIGURES, units, strict=True))


def _cells(point: Point, timing: TimeUnit) -> dict[str, str]:
    """A point's settings and figures, without their units."""

    def text(name: str, value: float | None) -> str:
        if value is None:
            return "–"
        if name in _SETTINGS or name == "burns":
            return rounded(value, 6)
        return number(value / timing.hours) if name == "final_time_h" else number(value, 6)

    return {name: text(name, getattr(point, name)) for name in _SETTINGS | _FIGURES}


def _thumbnails(pins: list[Data]) -> list[Any]:
    figures = thumbnail_figures([results.load_solution(pin["key"]) for pin in pins])
    return [
        html.Div(
            dcc.Graph(figure=figure, config={"staticPlot": True}, responsive=True),
            className="figure thumbnail",
            role="img",
            **attributes(aria_label=f"The path of the transfer with {pin['title']}"),
        )
        for pin, figure in zip(pins, figures, strict=True)
    ]


def _pin_actions(place: int, pin: Data) -> html.Div:
    unpin = html.Button(
        "Unpin", id={"unpin": place}, **attributes(aria_label=f"Unpin {pin['title']}")
    )
    return html.Div([html.A("Open", href=pin["href"], className="button"), unpin], className="row")
