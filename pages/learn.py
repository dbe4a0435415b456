"""Page /learn: a guided lesson, on figures that the solver makes when the page is first opened."""

from typing import Any

import dash
from dash import Input, Output, State, callback, dcc, html, no_update

from orbitopt_core.figures.lessons import MAGNIFICATION
from orbitopt_core.figures.theme import blank_figure
from orbitopt_core.jobs.kinds.lesson_job import View, load_step
from orbitopt_core.jobs.page_requests import lesson_request
from orbitopt_core.studies.lessons import EXAMPLES, FAN_MEMBERS
from orbitopt_core.web import components as ui
from orbitopt_core.web.background import JobChannel
from orbitopt_core.web.learn.derivations import DERIVATIONS
from orbitopt_core.web.learn.lesson_text import CAPTIONS, FAN_ORBITS, STEPS, Caption, Step
from orbitopt_core.web.links import link_to
from orbitopt_core.web.state import VIEW, Data

dash.register_page(__name__, path="/learn", name="Learn", title="Learn · OrbitOpt", order=4)

LESSON = JobChannel("lesson")
FAN = "folds"  # the step whose figures assets/learn.js draws


def layout(**_: str) -> html.Div:
    page = ui.page(
        "How a transfer is proved locally optimal",
        "Six short steps, from why an engine fires to what can go wrong. Every figure is computed "
        "by the solver, and every example opens for you to change.",
        ui.job_progress("lesson-job"),
        html.Div(id="lesson-trouble", role="status"),
        html.Div(ui.button("Try again", "lesson-retry"), id="lesson-retry-row", hidden=True),
        *(_step(number, name, STEPS[name]) for number, name in enumerate(STEPS, start=1)),
        *LESSON.stores(),
        dcc.Store(id="lesson-place"),
    )
    return html.Div(page, className="lesson")


def _step(number: int, name: str, step: Step) -> html.Section:
    words = [
        html.H2([html.Span(number, className="number"), step.title]),
        dcc.Markdown(step.prose, mathjax=True, className="prose"),
        html.A(
            f"Open this transfer in {step.page}", id=f"{name}-open", className="button examples"
        ),
    ]
    caption = [html.Span(id=f"{name}-caption", role="status")]
    views = ui.choice(f"{name}-view", f"What “{step.figure_title}” shows", {}, "")
    card = ui.plot_card if name == FAN else ui.figure_card
    figures = [card(f"{name}-figure", step.figure_title, caption, height=380, controls=[views])]
    derivations = [
        html.Details(
            [
                html.Summary(f"Derivation: {title}"),
                dcc.Markdown(text, mathjax=True, className="prose"),
            ],
            className="derivation",
        )
        for title, text in DERIVATIONS.get(name, {}).items()
    ]
    parts = [
        html.Div(words, className="words"),
        html.Div([*figures, *([_fan_orbits()] if name == FAN else [])], className="stack"),
    ]
    return html.Section([*parts, *derivations], id=name, className="step")


def _fan_orbits() -> html.Div:
    member = dcc.Input(id="fan-member", type="range", min=0, max=FAN_MEMBERS - 1, step=1, value=1)
    time = dcc.Input(id="fan-time", type="range", min=0, max=1, step=1 / 500, value=0.4)
    sliders = [
        html.Label(
            ["Nudge to the first primer: ", html.Strong(id="fan-nudge")], htmlFor="fan-member"
        ),
        member,
        html.Label(["Time: ", html.Strong(id="fan-clock")], htmlFor="fan-time"),
        html.Div([time, html.Span(id="fan-mark")], className="fan-track"),
        html.Button(id="fan-conjugate", className="zoom conjugate"),
        html.P(FAN_ORBITS.format(magnification=MAGNIFICATION), className="explanation"),
    ]
    above = html.Div(sliders, className="fan-sliders")
    card = ui.plot_card(f"{FAN}-orbits", "The same fan, as orbits", None, height=300, above=above)
    return html.Div([dcc.Store(id="fan"), card], className="fan")


ui.in_browser(
    "learn.showFan",
    Output("fan-nudge", "children"),
    Output("fan-clock", "children"),
    Output("fan-conjugate", "children"),
    Output("fan-mark", "style"),
    Input("fan", "data"),
    Input("fan-member", "value"),
    Input("fan-time", "value"),
)
ui.in_browser(
    "learn.goToConjugateTime",
    Output("fan-time", "value"),
    Input("fan-conjugate", "n_clicks"),
    State("fan", "data"),
    prevent_initial_call=True,
)
ui.in_browser("learn.goToStep", Output("lesson-place", "data"), Input(VIEW, "data"))
LESSON.register(cancel="lesson-job-cancel")
ui.follow_progress("lesson-job", LESSON.progress)


@callback(Output(LESSON.request, "data"), Input("lesson-retry", "n_clicks"))
def prepare(_: int | None) -> Data:
    return lesson_request()


@callback(
    Output("lesson-trouble", "children"),
    Output("lesson-retry-row", "hidden"),
    Input(LESSON.outcome, "data"),
)
def report(outcome: Data | None) -> tuple[Any, bool]:
    if outcome is None or outcome["status"] == "solved":
        return None, True
    return ui.notice(outcome["message"], tone="failure"), False


def _caption(view: View) -> Caption:
    templates = CAPTIONS[view.name.partition("-")[0]]
    return Caption(*(template.format(**view.facts) for template in templates))


def _follow(name: str) -> None:
    @callback(
        Output("fan", "data") if name == FAN else Output(f"{name}-figure", "figure"),
        Output(f"{name}-caption", "children"),
        Output(f"{name}-open", "href"),
        Output(f"{name}-view", "options"),
        Output(f"{name}-view", "value"),
        Input(LESSON.outcome, "data"),
        Input(f"{name}-view", "value"),
    )
    def show(outcome: Data | None, chosen: str) -> list[Any]:
        views = load_step(name)
        if not views:
            return [blank_figure("Not computed." if outcome else "Solving…"), *[no_update] * 4]
        view = next((view for view in views if view.name == chosen), views[0])
        options = [{"value": each.name, "label": _caption(each).label} for each in views]
        href = STEPS[name].path + link_to(EXAMPLES[view.preset], view.horizon_h)
        return [view.figure, _caption(view).text, href, options if views[1:] else [], view.name]


for step_name in STEPS:
    _follow(step_name)
