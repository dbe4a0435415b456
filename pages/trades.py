"""Page /trades: sweep the current problem, and compare the transfers that come of it."""

from secrets import token_hex
from typing import Any

import dash
from dash import ALL, Input, Output, State, callback, ctx, dcc, html, no_update
from dash.exceptions import PreventUpdate

from orbitopt_core.figures.porkchop import porkchop_figure
from orbitopt_core.figures.trades import map_figure, trade_figure
from orbitopt_core.jobs.kinds.sweep_job import (
    SweepState,
    load_sweep,
    sweep_from_json,
    sweep_to_json,
)
from orbitopt_core.jobs.page_requests import sweep_request
from orbitopt_core.problem.reading.schema import problem_from_dict
from orbitopt_core.solution.presentation.tables import csv_text
from orbitopt_core.studies.sweep import table
from orbitopt_core.studies.sweeps.porkchop import is_porkchop, porkchop
from orbitopt_core.web import components as ui
from orbitopt_core.web import state
from orbitopt_core.web.background import JobChannel
from orbitopt_core.web.messages import in_words
from orbitopt_core.web.state import Data
from orbitopt_core.web.trades import sweep_form as form
from orbitopt_core.web.trades import sweep_views as views

PATH = "/trades"
dash.register_page(__name__, path=PATH, name="Trades", title="Trades · OrbitOpt", order=2)

SWEEP = JobChannel("sweep")
REDRAW_MS = 500


def layout(**_: str) -> html.Div:
    lead = [
        "What more time, another engine or another orbit does to the cost of ",
        html.Strong("the current problem", id="sweep-subject"),
        ". Every point is a transfer solved and judged in full.",
    ]
    return ui.page(
        "Trades",
        lead,
        html.Div(id="sweep-trouble", role="status"),
        html.Div([_controls(), _figures(), _selection()], className="trades"),
        ui.card("Pinned transfers", html.Div(id="sweep-comparison", className="comparison")),
        _table(),
        *SWEEP.stores(),
        dcc.Store(id="sweep-plan"),
        dcc.Store(id="sweep-view"),
        dcc.Store(id="sweep-last", storage_type="session"),
        dcc.Store(id="sweep-pins", storage_type="session"),
        dcc.Store(id="sweep-selected"),
        dcc.Store(id="sweep-shown"),
        dcc.Interval(id="sweep-redraw", interval=REDRAW_MS, disabled=True, max_intervals=1),
        dcc.Download(id="sweep-download"),
    )


def _controls() -> html.Div:
    card = ui.card(
        "Sweep",
        html.Div(id="sweep-link-message", className="message", role="status"),
        *form.fields(),
        ui.button("Run sweep", "sweep-run", primary=True),
        html.Button("Porkchop plot", id="sweep-windows", hidden=True),
        ui.job_progress("sweep-job"),
        html.Div(id="sweep-status", className="stack", role="status"),
    )
    return html.Div(card, className="sweep-controls")


def _figures() -> html.Div:
    trade = ui.figure_card(
        "sweep-trade",
        "Propellant against time",
        "Click a point to see its transfer. A point is on the front unless another is as fast and "
        "cheaper, or as cheap and faster. The dashed line, where known, is the cost with "
        "instantaneous burns.",
        height=380,
    )
    grid = ui.figure_card("sweep-map", "The cost over the sweep", None, height=300)
    windows = ui.figure_card(
        "sweep-porkchop",
        "Porkchop plot",
        "Click a point to open its transfer, or a cross to read why there is none. The contours "
        "are drawn between the points, up to twice the cheapest. More values make them finer.",
        height=480,
    )
    cards = [
        html.Div(windows, id="sweep-porkchop-card", hidden=True),
        trade,
        html.Div(grid, id="sweep-map-card"),
    ]
    return html.Div(cards, className="stack sweep-figures")


def _selection() -> html.Div:
    steps = [
        html.Button(
            sign, id=f"sweep-{name}", className="quiet", **ui.attributes(aria_label=f"{name} point")
        )
        for name, sign in (("previous", "←"), ("next", "→"))
    ]
    actions = [
        html.A("Open in the main page", id="sweep-open", className="button primary"),
        ui.button("Pin", "sweep-pin"),
    ]
    card = ui.card(
        "Selected transfer",
        html.Div(id="sweep-details", className="stack"),
        html.Div(actions, id="sweep-actions", className="row", hidden=True),
        actions=steps,
    )
    return html.Div(card, className="sweep-selection")


def _table() -> html.Section:
    rows = html.Div(
        dcc.Markdown(id="sweep-table"),
        className="table",
        role="region",
        tabIndex=0,
        **ui.attributes(aria_label="The sweep's points"),
    )
    return ui.card("Table", rows, actions=[ui.button("Download CSV", "sweep-csv")])


SWEEP.register(cancel="sweep-job-cancel")
ui.follow_progress("sweep-job", SWEEP.progress)
ui.clear_on_edit(form.MESSAGES, *(Input(name, "value") for name in (*form.QUANTITIES, *form.BOXES)))
ui.clear_on_edit(["sweep-link-message"], Input("sweep-last", "data"))
ui.in_browser("trades.noteSweep", Input("sweep-view", "data"))
ui.in_browser("trades.openClicked", Input("sweep-shown", "data"))
ui.in_browser(
    "trades.whileRunning",
    Output("sweep-redraw", "disabled"),
    Input(SWEEP.progress, "data"),
    State("sweep-redraw", "disabled"),
)
ui.in_browser(
    "trades.select",
    Output("sweep-selected", "data"),
    Input("sweep-plan", "data"),
    Input("sweep-trade", "clickData"),
    Input("sweep-map", "clickData"),
    Input("sweep-porkchop", "clickData"),
    Input("sweep-previous", "n_clicks"),
    Input("sweep-next", "n_clicks"),
    State("sweep-selected", "data"),
    State("sweep-shown", "data"),
)


@callback(
    Output("sweep-trouble", "children"), Input(state.ANSWER, "data"), State(state.PROBLEM, "data")
)
def report_wrong_input(answer: Data | None, problem: Data | None) -> Any:
    if not answer or answer["status"] != "invalid":
        return None
    instead = " The sweep below is of the problem before it." if problem else ""
    return ui.notice(in_words(answer["message"]) + instead, tone="failure")


@callback(
    output={
        "options": [Output(name, "options") for name in form.QUANTITIES],
        "quantities": [Output(name, "value") for name in form.QUANTITIES],
        "texts": [Output(box, "value") for box in form.BOXES],
        "one_axis": Output(form.SECOND_RANGE, "hidden"),
        "plan": Output("sweep-plan", "data"),
        "mistake": Output("sweep-link-message", "children"),
        "no_windows": Output("sweep-windows", "hidden"),
    },
    inputs={
        "data": Input(state.PROBLEM, "data"),
        "view": Input(state.VIEW, "data"),
        "quantities": [Input(name, "value") for name in form.QUANTITIES],
        "texts": [State(box, "value") for box in form.BOXES],
        "last": State("sweep-last", "data"),
        "_clicks": Input("sweep-windows", "n_clicks"),
    },
)
def fill_form(
    data: Data | None,
    view: Data | None,
    quantities: list[str],
    texts: list[str],
    last: Data | None,
    _clicks: int | None,
) -> Data:
    """Open on a sweep of the current problem, and suggest a range for a quantity just chosen."""
    if data is None or (view and view["path"] != PATH):
        raise PreventUpdate
    problem, mistake = problem_from_dict(data), ""
    plan: Any = no_update
    if ctx.triggered_id in form.QUANTITIES:
        place = form.QUANTITIES.index(ctx.triggered_id)
        suggested = form.suggested_texts(problem, quantities[place], coarse=place > 0)
        texts[3 * place : 3 * place + 3] = suggested
    else:
        is_asked = ctx.triggered_id == "sweep-windows"
        opening, mistake = (
            (porkchop(problem), "") if is_asked else form.opening_sweep(problem, view, last)
        )
        axes = [*opening.axes, None][:2]
        quantities = [axis.name if axis else form.NOTHING for axis in axes]
        texts = [text for axis in axes for text in form.texts_of(axis)]
        plan = sweep_to_json(opening) | ({"token": token_hex(4)} if is_asked else {})
    return {
        "options": form.options(problem, quantities),
        "quantities": quantities,
        "texts": texts,
        "one_axis": quantities[1] == form.NOTHING,
        "plan": plan,
        "mistake": mistake,
        "no_windows": form.porkchop_link(problem) is None,
    }


@callback(
    Output("sweep-plan", "data", allow_duplicate=True),
    Output("sweep-last", "data"),
    [Output(message, "children") for message in form.MESSAGES],
    Input("sweep-run", "n_clicks"),
    [Input(box, "n_submit") for box in form.BOXES],
    State(state.PROBLEM, "data"),
    [State(name, "value") for name in (*form.QUANTITIES, *form.BOXES)],
    prevent_initial_call=True,
)
def read_form(*values: Any) -> list[Any]:
    data, first, second, *texts = values[1 + len(form.BOXES) :]
    if data is None:
        raise PreventUpdate
    plan, messages = form.read(problem_from_dict(data), [first, second], texts)
    # The token makes the same sweep news again, so that it resumes.
    asked = sweep_to_json(plan) | {"token": token_hex(4)} if plan else no_update
    return [asked, asked, *messages]


@callback(
    Output(SWEEP.request, "data"),
    Output("sweep-subject", "children"),
    Output("sweep-view", "data"),
    Output("sweep-map-card", "hidden"),
    Output("sweep-porkchop-card", "hidden"),
    Input("sweep-plan", "data"),
)
def run(data: Data | None) -> tuple[Data, str, Data, bool, bool]:
    if data is None:
        raise PreventUpdate
    plan = sweep_from_json(data)
    subject = plan.problem.name or "the current problem"
    return (
        sweep_request(plan),
        subject,
        form.view_of(plan),
        is_porkchop(plan),
        not is_porkchop(plan),
    )


@callback(
    Output("sweep-trade", "figure"),
    Output("sweep-map", "figure"),
    Output("sweep-porkchop", "figure"),
    Output("sweep-status", "children"),
    Output("sweep-table", "children"),
    Output("sweep-shown", "data"),
    Output("sweep-redraw", "max_intervals"),
    Output("sweep-details", "children"),
    Output("sweep-open", "href"),
    Output("sweep-pin", "disabled"),
    Output("sweep-actions", "hidden"),
    Input(SWEEP.outcome, "data"),
    Input("sweep-selected", "data"),
    Input("sweep-redraw", "n_intervals"),
    State("sweep-plan", "data"),
    State("sweep-shown", "data"),
)
def draw(
    outcome: Data | None, index: int | None, ticks: int, data: Data | None, shown: Data | None
) -> list[Any]:
    sweep = _sweep_of(data)
    point = views.chosen_point(sweep, index)
    index = point.index if point else index
    pin = views.pin_of(sweep, point) if point else {}
    has_contours = is_porkchop(sweep.plan)
    drawn = [
        trade_figure(sweep.plan, sweep.points, sweep.fastest, index),
        no_update if has_contours else map_figure(sweep.plan, sweep.points, index),
        porkchop_figure(sweep.plan, sweep.points, index) if has_contours else no_update,
        views.status(sweep, outcome),
        views.points_table(sweep) if outcome else "",
        {"index": index, "size": sweep.plan.size, "pin": pin},
        (ticks or 0) + 1,  # the next redraw waits for this one, or Dash would drop this one
    ]
    if shown and shown["pin"] == pin:  # or its picture would flicker while the sweep runs
        return drawn + [no_update] * 4
    return [*drawn, views.details(point, pin), pin.get("href"), not pin.get("key"), not pin]


@callback(
    Output("sweep-pins", "data"),
    Output("sweep-comparison", "children"),
    Input("sweep-pin", "n_clicks"),
    Input({"unpin": ALL}, "n_clicks"),
    State("sweep-shown", "data"),
    State("sweep-pins", "data"),
)
def compare(_: int, unpins: list[int], shown: Data, pins: list[Data] | None) -> tuple[Any, Any]:
    pins = pins or []
    if ctx.triggered_id == "sweep-pin":
        pins = [pin for pin in pins if pin["key"] != shown["pin"]["key"]] + [shown["pin"]]
    elif any(unpins):
        pins = [pin for pin, clicks in zip(pins, unpins, strict=False) if not clicks]
    elif unpins:  # the buttons have only just been drawn
        raise PreventUpdate
    pins = pins[-views.MOST_PINS :]
    return pins, views.comparison(pins)


@callback(
    Output("sweep-download", "data"),
    Input("sweep-csv", "n_clicks"),
    State("sweep-plan", "data"),
    prevent_initial_call=True,
)
def download(_: int, data: Data | None) -> Data:
    sweep = _sweep_of(data)
    text = csv_text(table(sweep.plan, sweep.points))
    return {"content": text, "filename": "sweep.csv", "type": "text/csv"}


def _sweep_of(data: Data | None) -> SweepState:
    if data is None:
        raise PreventUpdate
    return load_sweep(sweep_from_json(data))
