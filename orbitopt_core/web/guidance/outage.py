"""The form of an outage, and the transfer that is planned after it."""

from typing import Any

from dash import html

from orbitopt_core.figures.guidance.replanned import what_replanning_costs
from orbitopt_core.problem.spelling.wording import DAYS, rounded, time_unit
from orbitopt_core.solution.result import Solution
from orbitopt_core.web import components as ui
from orbitopt_core.web.guidance.nudging import round_figure
from orbitopt_core.web.links import link_to

FIELDS = {"outage_h": "outage-length", "start_h": "outage-start"}
_SUGGESTED_START, _SUGGESTED_LENGTH = 0.4, 0.1  # of the transfer time


def layout() -> list[Any]:
    fields = [
        ui.text_field(FIELDS["outage_h"], "The engine is off for", placeholder="such as 1 week"),
        ui.text_field(FIELDS["start_h"], "Starting after", placeholder="such as 40 d"),
        ui.button("Replan", "replan", primary=True),
    ]
    form = ui.card(
        "Replanning after an outage",
        html.P(
            "Feedback corrects small errors. After a long outage the rest of the transfer is "
            "solved again, from wherever the spacecraft has coasted to.",
            className="explanation",
        ),
        html.Div(fields, className="settings"),
        ui.job_progress("outage-job"),
        html.Div(id="outage-sentence", role="status"),
    )
    figure = ui.figure_card(
        "replanned",
        "The plan and the new plan",
        "The burns, and the size and shape of the osculating orbit, from the first departure.",
        height=420,
    )
    return [form, html.Div(figure, id="outage", hidden=True)]


def suggestion(solution: Solution) -> list[str]:
    """An outage that cuts into a burn in the middle of the transfer, as the text of `FIELDS`."""
    unit, total_h = time_unit(solution.final_time_h), solution.final_time_h or 1.0
    wanted_h = _SUGGESTED_START * total_h
    late_in_burns_h = [(start + 3 * end) / 4 for start, end in solution.burns_h]
    start_h = min(late_in_burns_h, key=lambda time_h: abs(time_h - wanted_h), default=wanted_h)
    if any(start < wanted_h < end for start, end in solution.burns_h):
        start_h = wanted_h
    length = round_figure(_SUGGESTED_LENGTH * total_h / unit.hours)
    symbol = "d" if unit == DAYS else "h"
    return [f"{rounded(amount)} {symbol}" for amount in (length, start_h / unit.hours)]


def answer(plan: Solution, rest: Solution, key: str, from_h: float) -> html.Div:
    certificate = rest.certificate
    link = html.A("Open the new plan", href="/" + link_to(rest.problem, key=key))
    sentence = html.P([what_replanning_costs(plan, rest, from_h), " ", link], className="finding")
    badge = ui.verdict_badge(certificate.verdict, certificate.caveat)
    return html.Div([badge, sentence], className="verdict")
