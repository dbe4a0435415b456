"""The certificate of the current solution, for inspection."""

from typing import Any

import dash
from dash import Input, Output, State, callback, dcc, html, no_update

from orbitopt_core.figures.neighbour import neighbour_figure
from orbitopt_core.figures.scenes.space import prolonged_figure
from orbitopt_core.figures.series import within
from orbitopt_core.figures.theme import blank_figure
from orbitopt_core.figures.timelines.determinant import determinant_figure, zooming_hint
from orbitopt_core.figures.timelines.lengths import lengths_figure
from orbitopt_core.problem.presets import PRESETS
from orbitopt_core.web import horizon, state
from orbitopt_core.web.components import card, figure_card, in_browser, page
from orbitopt_core.web.links import link_to
from orbitopt_core.web.results import certificate, paper, summary
from orbitopt_core.web.results.failure import failure

dash.register_page(
    __name__, path="/optimality", name="Optimality", title="Optimality · OrbitOpt", order=1
)

EXAMPLES = {  # the preset and its horizon in hours
    "A conjugate point at a switch": ("plane-change-extremal-1", 45),
    "A conjugate point on a burn": ("plane-change-extremal-2", 45),
    "An extremal that is beaten": ("plane-change-extremal-4", 45),
    "Case B to 1000 h": ("case-b", 1000),
}


def layout(**_query: str) -> html.Div:
    examples = [
        html.A(label, href=link_to(PRESETS[slug], horizon_h), className="button")
        for label, (slug, horizon_h) in EXAMPLES.items()
    ]
    return page(
        "Is this transfer a true minimum?",
        "Pontryagin's principle only finds candidates, called extremals. Five checks decide "
        "whether this one beats every trajectory near it.",
        dcc.Store(id="judged"),
        dcc.Store(id="zoom"),
        html.Div([html.Span("Examples", className="muted"), *examples], className="row examples"),
        html.Section(html.Div(id="judgement", role="status"), className="card"),
        html.Div(
            [
                html.Div(_determinant(), className="of-delta"),
                _checks_and_path(),
                _neighbour(),
                html.Div(id="printed"),
            ],
            className="stack result",
        ),
    )


def _determinant() -> html.Section:
    return figure_card(
        "determinant",
        "The determinant δ",
        [
            "δ measures how the extremals next to this one spread out. Where it changes sign, on a "
            "burn or by a jump at a switch, they fold over: that is a conjugate point, and a "
            "transfer that runs past one is not locally optimal. A root keeps δ's many orders of "
            "magnitude in view. The smallest singular value shows how close δ's matrix comes to "
            "being singular. Until the first burn nothing can spread, so δ is zero. ",
            html.Span(id="zooming-hint"),
        ],
        height=440,
        controls=[*horizon.controls(), html.Div(id="marks", className="stack")],
    )


def _checks_and_path() -> html.Div:
    path = figure_card(
        "prolonged",
        "The extremal, prolonged",
        "Past the arrival the engine goes on obeying H₁, wherever that leads. Once the path has "
        "gone under the surface it is mathematics only.",
        height=480,
        three_d=True,
    )
    limits = figure_card(
        "limits",
        "Burns and coasts against their limits",
        "A burn or a coast that rests on a dashed line is held there by its limit. Each is "
        "marked at the time when it starts.",
        height=480,
    )
    beside = html.Div(path, className="of-delta"), html.Div(limits, className="of-limits")
    return html.Div([card("The five checks", html.Div(id="checks")), *beside], className="columns")


def _neighbour() -> html.Div:
    figure = figure_card(
        "neighbour",
        "A cheaper neighbour",
        "ΔP and Δi are the neighbour's semi-latus rectum and inclination less the extremal's, at "
        "equal times.",
        height=380,
        controls=[html.P(id="saving")],
    )
    return html.Div(figure, id="neighbour-card", hidden=True)


@callback(
    Output("judgement", "children"),
    Output("judged", "data"),
    Output("checks", "children"),
    Output("marks", "children"),
    Output("prolonged", "figure"),
    Output("limits", "figure"),
    Output("printed", "children"),
    Input(state.ANSWER, "data"),
    State(state.PROBLEM, "data"),
    State(state.ADDRESS, "data"),
)
def judge(answer: state.Data | None, problem: state.Data, address: state.Data) -> tuple[Any, ...]:
    if answer is None:
        return html.P("Solving…", className="waiting"), *[no_update] * 6
    solution = state.solution_of(answer)
    if solution is None:
        blank = blank_figure()
        return failure(answer, problem, address), {"key": None}, None, None, blank, blank, None
    is_held = solution.replay.limits_bind
    return (
        [summary.subject(solution), summary.verdict(solution)],
        {"key": answer["key"]},
        [
            certificate.on_limits() if is_held else None,
            certificate.checks(solution),
            html.P(summary.independent_check(solution), className="explanation"),
        ],
        certificate.marks(solution),
        blank_figure() if is_held else prolonged_figure(solution),
        lengths_figure(solution) if is_held else blank_figure(),
        paper.comparison(solution),
    )


@callback(
    Output("determinant", "figure"),
    Output("zooming-hint", "children"),
    Input(state.ANSWER, "data"),
    Input(horizon.ROOT, "value"),
    Input("zoom", "data"),
)
def draw_determinant(answer: state.Data | None, root: str, zoom: state.Data | None) -> Any:
    solution = state.solution_of(answer)
    if answer is None or solution is None or solution.replay.limits_bind:
        return blank_figure() if answer else no_update, ""
    window_h = None
    if zoom and zoom["key"] == answer["key"]:
        window_h = zoom.get("window_h") or certificate.window_round(solution, zoom["time_h"])
    path = solution.prolonged_trajectory
    figure = determinant_figure(solution, horizon.root_of(root), path, window_h)
    return figure, zooming_hint(within(path, window_h))


@callback(
    Output("neighbour-card", "hidden"),
    Output("neighbour", "figure"),
    Output("saving", "children"),
    Input(state.ANSWER, "data"),
)
def draw_neighbour(answer: state.Data | None) -> tuple[bool, Any, str]:
    solution = state.solution_of(answer)
    if solution is None or solution.cheaper_neighbour is None:
        return True, blank_figure(), ""
    sentence = certificate.neighbour_sentence(solution, solution.cheaper_neighbour)
    return False, neighbour_figure(solution), sentence


in_browser("zoom.follow", Input("judged", "data"))
in_browser("zoom.onMarker", Input("determinant", "clickData"))
in_browser("zoom.onDrag", Input("determinant", "relayoutData"))
