"""The main page: a problem on the left, its transfer on the right."""

from typing import Any

import dash
from dash import Input, Output, State, callback, ctx, dcc, html, no_update

from orbitopt_core.figures.histories import control_figure, elements_figure
from orbitopt_core.figures.playback import flight_data, with_playhead
from orbitopt_core.figures.space import projections_figure, transfer_figure
from orbitopt_core.figures.theme import blank_figure
from orbitopt_core.jobs.storage.results import load_solution
from orbitopt_core.web import horizon, state
from orbitopt_core.web.components import attributes, card, figure_card, in_browser, table
from orbitopt_core.web.form import callbacks as form_callbacks
from orbitopt_core.web.form.layout import form
from orbitopt_core.web.results import alternatives, downloads, summary
from orbitopt_core.web.results.failure import failure

dash.register_page(__name__, path="/", name="Transfer", title="OrbitOpt", order=0)


def layout(**_query: str) -> html.Div:
    stores = [dcc.Store(id=name) for name in ("drawing", "drawn-key")]
    title = html.H1("Optimal orbit transfer", className="unseen")
    results = html.Div([_headline(), _space(), _histories()], className="stack")
    return html.Div([*stores, title, *form(), results], className="workbench")


def _headline() -> html.Section:
    stale = html.P("The inputs have changed. Press Solve to update the answer.", id="stale")
    return html.Section(
        [html.Div(id="summary", role="status"), downloads.layout(), stale],
        id="headline",
        className="card",
        **attributes(aria_label="Answer"),
    )


def _space() -> html.Div:
    player = [
        html.Button("Play", id="play"),
        html.Div(id="scrubber"),
        html.Span(id="clock", className="muted"),
    ]
    trajectory = figure_card(
        "trajectory",
        "Trajectory",
        None,
        controls=[html.Div(player, id="player")],
        three_d=True,
    )
    return html.Div([trajectory, figure_card("projections", "Projections", None)], id="space")


def _histories() -> html.Div:
    control = figure_card(
        "control",
        "Control and optimality",
        "The engine is on (ρ = 1) exactly where the switching function H₁ is positive, and points "
        "along the primer vector. While δ keeps its sign there is no conjugate point, which "
        "the proof of local optimality requires. Extend the horizon to follow it past the arrival.",
        height=500,
        controls=[*horizon.controls(), html.P(id="horizon-note", className="explanation")],
    )
    elements = figure_card(
        "elements",
        "Orbit and mass",
        "P is the semi-latus rectum, (ex, ey) the eccentricity vector and (hx, hy) the inclination "
        "vector. Burns are shaded. Drag along any history to zoom; double-click to go back.",
        height=600,
    )
    burns = card("Burns", html.Div(table(summary.BURN_HEADERS, [], label="Burns"), id="burn-table"))
    beside = html.Div([burns, alternatives.layout()], className="stack")
    return html.Div(
        [control, html.Div([elements, beside], className="columns")], className="stack result"
    )


@callback(
    Output("summary", "children"),
    Output("drawing", "data"),
    Input(state.ANSWER, "data"),
    State(state.PROBLEM, "data"),
    State(state.ADDRESS, "data"),
)
def draw(answer: state.Data | None, problem: state.Data, address: state.Data) -> tuple[Any, ...]:
    if answer is None:
        return html.P("Solving…", className="waiting"), no_update
    solution = state.solution_of(answer)
    if solution is None:
        return failure(answer, problem, address), {"key": None}
    why = html.A("See why", href=f"/optimality{address['link']}")
    drawing = {
        "key": answer["key"],
        "scene": with_playhead(transfer_figure(solution)),
        "projections": projections_figure(solution),
        "flight": flight_data(solution),
        "burns": summary.burn_rows(solution),
        "recent": {
            "link": address["link"],
            "name": solution.problem.name or "Untitled",
            "detail": summary.one_line(solution),
        },
    }
    headline = [summary.verdict(solution, why), summary.key_figures(solution)]
    return headline, drawing


# These lie below the fold, so they wait until what is in view has been drawn.
@callback(
    Output("control", "figure"),
    Output("elements", "figure"),
    Output("horizon-note", "children"),
    Input("drawn-key", "data"),
    Input(horizon.ROOT, "value"),
    prevent_initial_call=True,
)
def draw_histories(key: str | None, root: str) -> tuple[Any, Any, str]:
    solution = load_solution(key) if key else None
    if key is None or solution is None:
        return blank_figure(), blank_figure(), ""
    control = control_figure(solution, horizon.root_of(root), horizon.prolonged(key, solution))
    is_new = "drawn-key.data" in ctx.triggered_prop_ids
    elements = elements_figure(solution) if is_new else no_update
    return control, elements, solution.certificate.horizon_note


in_browser(
    "results.chooseView",
    Output("trajectory", "figure"),
    Output("projections", "figure"),
    Input("drawing", "data"),
    Input("form-review", "data"),
    Input("form-edited", "data"),
    State(state.ANSWER, "data"),
)
in_browser(
    "results.showDrawing",
    Output("drawn-key", "data"),
    Input("drawing", "data"),
)
in_browser(
    "playback.moveCursors", Input("control", "relayoutData"), Input("elements", "relayoutData")
)
form_callbacks.register()
alternatives.register()
downloads.register()
