"""The main page: a problem on the left, its transfer on the right."""

from typing import Any

import dash
from dash import Input, Output, State, callback, dcc, html
from dash.exceptions import PreventUpdate

from orbitopt_core.problem.reading.schema import problem_from_dict
from orbitopt_core.web import horizon, state
from orbitopt_core.web.components import (
    attributes,
    choice,
    in_browser,
    plot_card,
    plotly_loader,
)
from orbitopt_core.web.form import callbacks as form_callbacks
from orbitopt_core.web.form.layout import form
from orbitopt_core.web.mission import card as mission
from orbitopt_core.web.results import alternatives, downloads, drawing, plan
from orbitopt_core.web.results.failure import UNPOSED, failure

dash.register_page(__name__, path="/", name="Transfer", title="OrbitOpt", order=0)

NOTATIONS = {"apsides": "Apsides", "equinoctial": "The paper's elements"}


def layout(**_query: str) -> html.Div:
    stores = [dcc.Store(id=name) for name in ("drawing", "drawn-key")]
    title = html.H1("Optimal orbit transfer", className="unseen")
    parts = [_headline(), _space(), _control(), mission.layout(), _further_down()]
    results = html.Div(parts, className="stack")
    return html.Div([*stores, plotly_loader(), title, *form(), results], className="workbench")


def _headline() -> html.Section:
    stale = html.P("The inputs have changed. Press Solve to update the answer.", id="stale")
    answer = html.Div(html.P("Solving…", className="waiting"), id="summary", role="status")
    return html.Section(
        [
            answer,
            html.Div(id="forces"),
            html.Div(id="offer", role="status"),
            downloads.layout(),
            stale,
        ],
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
    trajectory = plot_card(
        "trajectory", "Trajectory", None, controls=[html.Div(player, id="player")], three_d=True
    )
    to_sliders = html.Button("What if… drag the inputs", **attributes(data_side="what-if"))
    back = html.Button("Back to the projections", **attributes(data_side="flat"))
    sliders = html.Fieldset(id="knobs", **attributes(aria_label="Inputs to drag"))
    sides = [
        html.Div(
            plot_card("projections", "Projections", None, controls=[to_sliders]), className="flat"
        ),
        html.Div(
            plot_card("pulse", "What if", None, controls=[back], above=sliders), className="what-if"
        ),
    ]
    return html.Div([trajectory, *sides], id="space")


def _control() -> html.Div:
    control = plot_card(
        "control",
        "Control and optimality",
        [
            html.Span(id="engine-caption"),
            html.Span(
                " While δ keeps its sign there is no conjugate point, which the proof of local "
                "optimality requires. Extend the horizon to follow it past the arrival.",
                className="of-delta",
            ),
            " A long transfer is drawn in outline: drag along it to zoom in on single burns.",
        ],
        height=500,
        controls=[*horizon.controls(), html.P(id="horizon-note", className="explanation")],
    )
    return html.Div(control, className="stack result")


def _further_down() -> html.Div:
    burn_map = plot_card(
        "burn-map",
        "Burn map",
        [
            "Each column is one revolution, read upwards from a fixed place on the departure "
            "orbit. ",
            html.Span(id="map-caption"),
            " In the orbit's plane, 0° is forwards, 90° outwards and ±180° braking; out of it, "
            "positive is along the orbit's normal.",
        ],
        height=420,
    )
    elements = plot_card(
        "elements",
        "Orbit and mass",
        "The osculating orbit; burns and eclipses are shaded. In the paper's elements P is the "
        "semi-latus rectum, (ex, ey) the eccentricity vector and (hx, hy) the inclination vector. "
        "Drag along any history to zoom; double-click to go back.",
        height=560,
        above=choice("notation", "Elements shown", NOTATIONS, "apsides"),
    )
    beside = html.Div([html.Div(id="on-the-way"), alternatives.layout()], className="stack")
    columns = html.Div([elements, beside], className="columns")
    findings = [html.Div(id="arrival"), html.Div(id="improvements")]
    parts = [burn_map, plan.layout(), *findings, columns, html.Div(id="paper")]
    return html.Div(parts, id="further-down", className="stack result")


@callback(
    Output("drawing", "data"),
    Output("drawn-key", "data"),
    Input(state.ANSWER, "data"),
    State(state.PROBLEM, "data"),
    State(state.ADDRESS, "data"),
    State(state.COMPARED, "data"),
)
def draw(
    answer: state.Data | None, problem: state.Data, address: state.Data, compared: list[str] | None
) -> tuple[Any, ...]:
    if answer is None:
        raise PreventUpdate
    key = answer["key"]
    if key and (shown := drawing.first_screen(key, address["link"], compared or [])):
        return shown, key
    is_posed = problem and answer["status"] not in UNPOSED
    return {
        "key": None,
        "status": answer["status"],
        "link": address and address["link"],
        "summary": failure(answer, problem, address),
        "knobs": drawing.knobs(problem_from_dict(problem)) if is_posed else [],
    }, None


in_browser(
    "results.chooseView",
    Input("drawing", "data"),
    Input("form-review", "data"),
    Input("form-edited", "data"),
    State(state.ANSWER, "data"),
)
for option in (horizon.ROOT, "notation"):  # apart, since another page has the first alone
    in_browser("results.followOptions", Input(option, "value"))
in_browser("results.followAddress", Input(state.ADDRESS, "data"))
in_browser(
    "results.followProblem",
    Input(state.PROBLEM, "data"),
    State(state.SEARCH.request, "data"),
)
form_callbacks.register()
alternatives.register()
