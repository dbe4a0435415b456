"""The certificate in full: its checks, its conjugate points and its cheaper neighbour."""

from typing import Any

from dash import html

from orbitopt_core.figures.series import Window
from orbitopt_core.problem.spelling.wording import (
    distance,
    number,
    time_unit,
)
from orbitopt_core.solution.presentation.facts import PLACES, conjugate_point_count, neighbour_gain
from orbitopt_core.solution.result import Check, Neighbour, Solution
from orbitopt_core.web.components import attributes, notice
from orbitopt_core.web.results import paper

MOST_BUTTONS = 12  # the rest can still be clicked in the figure
_ROTATION_NOTE = (
    "This transfer can be turned about the centre at no cost. If δ drops to zero at the last "
    "switch, that is the rotation, which the checks leave out, and no conjugate point."
)


def checks(solution: Solution) -> html.Ul:
    return html.Ul([_check(check) for check in solution.certificate.checks], className="checks")


def on_limits() -> html.P:
    """Its class has the style sheet put the limits' figure in the place of δ."""
    return html.P(
        "The limits on burns bind, so the switches do not all lie where H₁ is zero, and δ and "
        "conjugate points do not apply. These checks keep the sequence of burns, and vary the "
        "steering and every switching time within the limits.",
        className="explanation within-limits",
    )


def marks(solution: Solution) -> list[Any]:
    """A sentence on the conjugate points, and a button to zoom on each."""
    certificate = solution.certificate
    points, unit = certificate.conjugate_points, time_unit(solution.final_time_h)
    sentence = conjugate_point_count(solution)
    buttons = [
        _zoom_button("Whole horizon", ""),
        _zoom_button(
            f"Arrival, {unit.text(solution.final_time_h)}", solution.final_time_h, "arrival"
        ),
        *(
            _zoom_button(
                f"{unit.text(point.time_h)}, {PLACES[point.on]}", point.time_h, "conjugate"
            )
            for point in points[:MOST_BUTTONS]
        ),
    ]
    return [
        html.Div(
            [html.Strong(sentence), html.Span("Zoom to", className="muted"), *buttons],
            className="row",
        ),
        notice(certificate.horizon_note, tone="warning") if certificate.horizon_note else None,
        notice(remark) if (remark := paper.horizon_remark(solution)) else None,
        html.P(_ROTATION_NOTE) if "up to a rotation" in certificate.sentence else None,
    ]


def window_round(solution: Solution, time_h: float) -> Window:
    """About half a revolution round a time."""
    reach_h = 0.25 * solution.final_time_h / max(solution.revolutions, 1)
    return max(time_h - reach_h, 0), time_h + reach_h


def neighbour_sentence(solution: Solution, neighbour: Neighbour) -> str:
    return (
        f"This nearby trajectory has the same ends and {neighbour_gain(solution)}, so the extremal "
        "is no minimum. "
        f"Propagated again independently, it misses by {distance(neighbour.miss_distance_km)} and "
        f"ends with {number(neighbour.final_mass_kg, 7)} kg."
    )


def _check(check: Check) -> html.Li:
    heading = [html.H3(check.name), html.Span(check.outcome.capitalize(), className="badge")]
    return html.Li([html.Div(heading), html.P(check.sentence)], className=check.outcome)


def _zoom_button(label: str, time_h: float | str, kind: str = "") -> html.Button:
    return html.Button(label, className=f"zoom {kind}", **attributes(data_zoom=str(time_h)))
