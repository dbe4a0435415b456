"""Page /guidance: the current transfer, flown with errors."""

from collections.abc import Mapping
from typing import Any

import dash
from dash import Input, Output, State, callback, ctx, dcc, html, no_update

from orbitopt_core.errors import InvalidInputError
from orbitopt_core.figures.guidance.replanned import outage_figure
from orbitopt_core.figures.guidance.samples import cloud_figure, histogram_figure
from orbitopt_core.figures.theme import blank_figure
from orbitopt_core.flight.statistics import Dispersion
from orbitopt_core.jobs import page_requests
from orbitopt_core.jobs.kinds.guidance.dispersion_job import load_dispersion
from orbitopt_core.jobs.storage.results import load_record, load_solution
from orbitopt_core.problem.disturbances import Disturbances
from orbitopt_core.problem.spelling.numbers import parse_number
from orbitopt_core.solution.presentation.tables import csv_text
from orbitopt_core.studies.lessons import EXAMPLES as PROBLEMS
from orbitopt_core.web import components as ui
from orbitopt_core.web import state
from orbitopt_core.web.background import JobChannel
from orbitopt_core.web.guidance import dispersing, law, nudging, outage
from orbitopt_core.web.guidance.troubles import field_messages, trouble
from orbitopt_core.web.links import link_to
from orbitopt_core.web.results import summary
from orbitopt_core.web.results.failure import failure
from orbitopt_core.web.state import Data

dash.register_page(
    __name__, path="/guidance", name="Guidance", title="Guidance · OrbitOpt", order=3
)

GAINS, FLIGHT, DISPERSION, OUTAGE = CHANNELS = [
    JobChannel(name) for name in ("gains", "flight", "dispersion", "outage")
]
GUIDED = "guided"  # the key of the solution that the page is about; None if there is none
NUDGED = "nudged"  # that key and the values of the sliders, once they rest
EXAMPLES = {
    "Case A": "case-a",
    "Electric raising to GEO": "gto-geo-electric",
    "A rendezvous": "leo-rendezvous",
    "A conjugate point ends feedback": "unguidable",
}


def layout(**_query: str) -> html.Div:
    examples = [
        html.A(label, href=link_to(PROBLEMS[slug]), className="button")
        for label, slug in EXAMPLES.items()
    ]
    subject = [
        html.Div(id="guided-subject"),
        html.Div(id="law", role="status"),
        ui.job_progress("gains-job"),
    ]
    parts = [nudging.layout(), law.layout(), *dispersing.layout(), *outage.layout()]
    page = ui.page(
        "Will the spacecraft arrive?",
        "No engine and no launch is exact, so a plan flown by the clock misses. Feedback "
        "measures the error on the way, and steers onto the optimal transfer from there.",
        dcc.Store(id=GUIDED),
        dcc.Store(id=NUDGED),
        *(store for channel in CHANNELS for store in channel.stores()),
        html.Div([html.Span("Examples", className="muted"), *examples], className="row examples"),
        html.Section(subject, className="card"),
        html.Div(parts, id="guidance", className="stack result"),
    )
    return html.Div(page, className="guidance")


def _each(ids: Mapping[str, str], kind: Any, prop: str, suffix: str = "") -> list[Any]:
    return [kind(name + suffix, prop) for name in ids.values()]


for each in CHANNELS:
    each.register(cancel=f"{each.name}-job-cancel")
    ui.follow_progress(f"{each.name}-job", each.progress)
for field in (*dispersing.FIELDS.values(), *outage.FIELDS.values()):
    ui.clear_on_edit([f"{field}-message"], Input(field, "value"))
ui.in_browser("guidance.follow", Input(GUIDED, "data"))
ui.in_browser(
    "guidance.nudge",
    _each(nudging.SLIDERS, Output, "children", "-shown"),
    Input(GUIDED, "data"),
    *_each(nudging.SLIDERS, Input, "value"),
)


@callback(
    Output(GUIDED, "data"),
    Output("guided-subject", "children"),
    [
        Output(nudging.SLIDERS[name], prop)
        for name in nudging.RANGED
        for prop in ("min", "max", "step", "value")
    ],
    _each(outage.FIELDS, Output, "value"),
    Input(state.ANSWER, "data"),
    State(state.PROBLEM, "data"),
    State(state.ADDRESS, "data"),
)
def open_transfer(answer: Data | None, problem: Data, address: Data) -> tuple[Any, ...]:
    unchanged = [no_update] * (4 * len(nudging.RANGED) + len(outage.FIELDS))
    if answer is None:
        return None, html.P("Solving…", className="waiting"), *unchanged
    if (solution := state.solution_of(answer)) is None:
        return {"key": None}, failure(answer, problem, address), *unchanged
    guided = {"key": answer["key"], "revolutions": solution.revolutions}
    subject = summary.subject(solution)
    return guided, subject, *nudging.ranges(solution), *outage.suggestion(solution)


def _key(guided: Data | None) -> str | None:
    return guided["key"] if guided else None


def _record(outcome: Data | None) -> Any:
    return load_record(outcome["key"]) if outcome and outcome["key"] else None


@callback(Output(GAINS.request, "data"), Input(GUIDED, "data"))
def ask_for_gains(guided: Data | None) -> Data | None:
    return page_requests.gains_request(key) if (key := _key(guided)) else None


@callback(
    Output("law", "children"),
    Output("gains", "figure"),
    Output("guidance", "hidden"),
    Input(GAINS.outcome, "data"),
    Input(GAINS.request, "data"),
    State(state.ADDRESS, "data"),
)
def show_gains(outcome: Data, request: Data, address: Data) -> tuple[Any, Any, bool]:
    if not GAINS.has_ended(request, outcome):
        return None, blank_figure(), False
    if (record := _record(outcome)) is None:
        return trouble(outcome), blank_figure(), outcome["status"] == "invalid"
    return law.sentence(record, address["link"]), record["figure"], False


@callback(Output(FLIGHT.request, "data"), Input(NUDGED, "data"), prevent_initial_call=True)
def ask_for_flight(nudged: Data | None) -> Data | None:
    if nudged is None:
        return None
    nudge = dict(zip(nudging.SLIDERS, nudged["values"], strict=True))
    return page_requests.nudge_request(nudged["key"], nudge)


@callback(
    Output("flight-ends", "children"),
    Output("approach", "figure"),
    Output("arrival", "figure"),
    Input(FLIGHT.outcome, "data"),
    prevent_initial_call=True,
)
def show_flight(outcome: Data | None) -> tuple[Any, Any, Any]:
    if outcome is None:
        return None, no_update, no_update
    if (record := _record(outcome)) is None:
        return trouble(outcome), blank_figure(), blank_figure()
    return nudging.ends(record["ends"]), record["approach"], record["arrival"]


@callback(
    Output(DISPERSION.request, "data"),
    _each(dispersing.FIELDS, Output, "children", "-message"),
    Input(GUIDED, "data"),
    Input("disperse", "n_clicks"),
    _each(dispersing.FIELDS, Input, "n_submit"),
    _each(dispersing.FIELDS, State, "value"),
)
def ask_for_dispersion(guided: Data | None, *more: Any) -> tuple[Any, ...]:
    given = dict(zip(dispersing.FIELDS, more[-len(dispersing.FIELDS) :], strict=True))
    request, is_asked = None, ctx.triggered_id not in (GUIDED, None)
    if guided and guided["key"] and (is_asked or dispersing.is_brief(guided["revolutions"], given)):
        request = page_requests.dispersion_request(guided["key"], given)
    return request, *field_messages(request and request.get("outcome"), dispersing.FIELDS)


def _dispersion_of(request: Data) -> Dispersion | None:
    try:
        return load_dispersion(request["solution"], Disturbances.of(request["settings"]))
    except InvalidInputError:
        return None


@callback(
    Output("dispersion-sentence", "children"),
    Output("dispersion", "hidden"),
    Output("cloud", "figure"),
    Output("histogram", "figure"),
    Output("margins", "children"),
    Input(DISPERSION.outcome, "data"),
    Input(DISPERSION.request, "data"),
)
def show_dispersion(outcome: Data, request: Data) -> tuple[Any, ...]:
    nothing = True, no_update, no_update, None
    if not DISPERSION.has_ended(request, outcome):
        return None if request else dispersing.INVITATION, *nothing
    if not outcome["key"] or (dispersion := _dispersion_of(request)) is None:
        return trouble(outcome, dispersing.FIELDS), *nothing
    figures = cloud_figure(dispersion), histogram_figure(dispersion)
    return dispersing.finding(dispersion), False, *figures, dispersing.margin_table(dispersion)


@callback(
    Output("dispersion-download", "data"),
    Input("dispersion-csv", "n_clicks"),
    State(DISPERSION.request, "data"),
    prevent_initial_call=True,
)
def download(_: int, request: Data | None) -> Any:
    if not request or (dispersion := _dispersion_of(request)) is None:
        return no_update
    return {"content": csv_text(dispersion.table()), "filename": "flights.csv", "type": "text/csv"}


@callback(
    Output(OUTAGE.request, "data"),
    Input(GUIDED, "data"),
    Input("replan", "n_clicks"),
    _each(outage.FIELDS, Input, "n_submit"),
    _each(outage.FIELDS, State, "value"),
    prevent_initial_call=True,
)
def ask_for_replan(guided: Data | None, *more: Any) -> Data | None:
    given = dict(zip(outage.FIELDS, more[-len(outage.FIELDS) :], strict=True))
    key = None if ctx.triggered_id == GUIDED else _key(guided)
    return page_requests.outage_request(key, **given) if key else None


@callback(
    Output("outage-sentence", "children"),
    Output("outage", "hidden"),
    Output("replanned", "figure"),
    _each(outage.FIELDS, Output, "children", "-message"),
    Input(OUTAGE.outcome, "data"),
    Input(OUTAGE.request, "data"),
)
def show_replan(outcome: Data, request: Data) -> tuple[Any, ...]:
    if not OUTAGE.has_ended(request, outcome):
        return None, True, no_update, *field_messages(None, outage.FIELDS)
    plan, rest = load_solution(request["solution"]), state.solution_of(outcome)
    messages = field_messages(outcome, outage.FIELDS)
    if plan is None or rest is None:
        return trouble(outcome, outage.FIELDS), True, no_update, *messages
    start_h, outage_h = (parse_number(request[name], name) for name in ("start_h", "outage_h"))
    answer = outage.answer(plan, rest, outcome["key"], start_h + outage_h)
    return answer, False, outage_figure(plan, rest, start_h, outage_h), *messages
