"""The feedback law itself: what it is good for, and its gains."""

from dash import html

from orbitopt_core.exports.formats import EXPORTS
from orbitopt_core.web import components as ui
from orbitopt_core.web.state import Data


def layout() -> html.Section:
    saving = ui.attributes(data_export="gains", title=EXPORTS["gains"].label)
    return ui.figure_card(
        "gains",
        "The gains",
        "How far feedback turns the thrust, and moves the engine's next switch, for an error of "
        "1 m/s in the direction that matters most. The gains rise near the arrival, when little "
        "time is left; in flight they are damped there. Above 60 revolutions the line joins their "
        "peaks.",
        height=420,
        controls=[html.Button("Download the gains", className="saves-answer", **saving)],
    )


def sentence(record: Data, link: str) -> html.P | html.Div:
    """`record` is what the job of the gains stored, and `link` that of the current problem."""
    words = html.P(record["sentence"])
    if record["is_possible"]:
        return words
    lesson = html.A("Why a conjugate point ends feedback", href=f"/learn{link}&step=feedback")
    return ui.notice(html.H2("Feedback is impossible"), words, html.P(lesson), tone="warning")
