"""The card that starts the next leg and lists the legs. Its script is assets/mission.js."""

import math
from collections.abc import Iterator
from dataclasses import astuple, replace
from itertools import pairwise
from typing import Any

from dash import html

from orbitopt_core.errors import InvalidInputError
from orbitopt_core.jobs.storage.results import load_solution
from orbitopt_core.problem.spelling.mistakes import reason
from orbitopt_core.problem.spelling.wording import DAYS, HOURS, mass, number
from orbitopt_core.web.components import attributes, button, notice, table, text_field
from orbitopt_core.web.mission.chaining import SAME, continued, with_shown
from orbitopt_core.web.mission.legs import KEY, Leg, Mission, link_of, read_mission

_DAYS_FROM_H = 47
_HEADERS = (
    "Leg",
    "To",
    "Departs",
    "Stay before",
    "Time",
    "Δv (m/s)",
    "Propellant (kg)",
    "Arrives (kg)",
)


def layout() -> html.Section:
    controls = [
        html.P("Go on from where this transfer ends, with its mass and date.", className="muted"),
        text_field("stay", "Stay first", unit="h", placeholder="or 3 d"),
        button("Next leg", "next-leg"),
    ]
    head = [html.H2("Mission"), html.Div(controls, id="onwards", className="horizon")]
    return html.Section(
        [html.Div(head, className="head"), html.Div(id="legs", className="stack")],
        id="mission",
        className="card",
    )


def next_link(legs: str, link: str, key: str, stay: str) -> dict[str, str]:
    """The `link` to the leg after the solution with this key, or a `refusal`."""
    if (solution := load_solution(key)) is None:
        return {"refusal": "This solution has left the cache. Solve it again first."}
    try:
        mission = with_shown(read_mission(legs) if legs else None, link, solution)
        return {"link": link_of(continued(mission, solution, stay))}
    except InvalidInputError as error:
        return {"refusal": reason(error)}


def listing(legs: str, link: str, key: str | None) -> list[Any]:
    """The table, with the page's problem as the leg shown."""
    alone = html.A("Keep this leg alone", href=f"{link}&{KEY}=")
    try:
        mission = with_shown(read_mission(legs), link, load_solution(key) if key else None)
    except InvalidInputError as error:
        return [notice(str(error), alone, tone="warning")]
    shorter = replace(mission, legs=mission.legs[: mission.shown + 1])
    ending = html.A("Drop the later legs", href=link_of(shorter)) if shorter != mission else None
    handover = mission.legs[mission.shown].handover
    rows = [_row(mission, index) for index in range(len(mission.legs))]
    sentences = [*_mass_changes(mission), handover.remark if handover else ""]
    sentences.append("Legs are solved in turn, and not optimised together.")
    return [
        table(_HEADERS, [*rows, _totals(mission.legs)], label="The legs of the mission"),
        notice(gaps, tone="warning") if (gaps := " ".join(_gaps(mission))) else None,
        html.Div([html.P(" ".join(sentences)), ending, alone], className="row explanation"),
    ]


def _row(mission: Mission, index: int) -> list[Any]:
    leg, name = mission.legs[index], f"Leg {index + 1}"
    opener = (
        html.Strong(name, **attributes(aria_current="true"))
        if index == mission.shown
        else html.A(name, href=link_of(replace(mission, shown=index)))
    )
    date = (leg.date or (leg.handover.date if leg.handover else ""))[:16].replace("T", " ")
    start = [date or "–", _span(leg.handover.stay_h if leg.handover else 0)]
    if leg.figures is None:
        return [opener, "Not solved yet", *start, *"––––"]
    return [opener, leg.goal, *start, *_cells(*astuple(leg.figures))]


def _totals(legs: tuple[Leg, ...]) -> list[Any]:
    """Of the legs that are solved, each with the stay before it."""
    solved = [leg.figures for leg in legs if leg.figures]
    if not solved:
        return ["Total", *"–––––––"]
    stay_h = sum(leg.handover.stay_h for leg in legs if leg.figures and leg.handover)
    time_h, delta_v_m_s, propellant_kg, _ = map(sum, zip(*map(astuple, solved), strict=True))
    figures = _cells(time_h, delta_v_m_s, propellant_kg, solved[-1].final_mass_kg)
    return ["Total", f"{_span(stay_h + time_h)} in all", "", _span(stay_h), *figures]


def _cells(time_h: float, delta_v_m_s: float, propellant_kg: float, mass_kg: float) -> list[str]:
    return [_span(time_h), number(delta_v_m_s), number(propellant_kg), number(mass_kg, 6)]


def _span(time_h: float) -> str:
    return (DAYS if time_h >= _DAYS_FROM_H else HOURS).text(time_h, 4) if time_h else "–"


def _gaps(mission: Mission) -> Iterator[str]:
    for count, (first, second) in enumerate(pairwise(mission.legs), start=1):
        now, then = first.figures, second.handover and second.handover.before
        is_unchanged = (
            now
            and then
            and all(
                math.isclose(*pair, rel_tol=100 * SAME)
                for pair in zip(astuple(now), astuple(then), strict=True)
            )
        )
        if second.is_moved or not is_unchanged:
            yield (
                f"Leg {count + 1} no longer starts where leg {count} ends. "
                f"To join them, press Next leg on leg {count}: the target is kept."
            )


def _mass_changes(mission: Mission) -> Iterator[str]:
    """A payload may have been dropped, or propellant taken on."""
    for count, leg in enumerate(mission.legs, start=1):
        if leg.figures and leg.handover:
            handed_kg = leg.handover.before.final_mass_kg
            gained_kg = leg.figures.final_mass_kg + leg.figures.propellant_kg - handed_kg
            if abs(gained_kg) > SAME * handed_kg:
                change = f"{mass(abs(gained_kg))} {'more' if gained_kg > 0 else 'less'}"
                yield f"Leg {count} starts with {change} than it was handed."
