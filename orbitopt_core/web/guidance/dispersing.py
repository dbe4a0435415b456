"""The form of a dispersion, and its result."""

from collections.abc import Mapping
from typing import Any

from dash import dcc, html

from orbitopt_core.figures.guidance import margins
from orbitopt_core.figures.guidance.samples import MOST_POINTS
from orbitopt_core.flight.statistics import Dispersion
from orbitopt_core.problem.disturbances import KEYS
from orbitopt_core.web import components as ui

FIELDS = {name: f"draw-{name}" for name in KEYS}
INVITATION = html.P("Press Fly for the margin to carry.", className="muted")
_MOST_REVOLUTIONS_UNASKED = 60
# Enough samples to bound the 99th percentile.
_OPENING = {"samples": "400", "thrust_error_percent": "1", "pointing_error_deg": "0.5"}
_LABELS = {"outages": "Outages a flight"}
_GROUPS = {
    "Errors, as standard deviations": [name for name in KEYS if "_error_" in name],
    "Outages and replanning": ["outages", "outage_h", "replan_every_h"],
    "Monte Carlo": ["samples", "seed"],
}


def layout() -> list[Any]:
    groups = [
        html.Fieldset([html.Legend(title), *map(_field, names)]) for title, names in _GROUPS.items()
    ]
    form = ui.card(
        "Many flights, with random errors",
        html.Div([*groups, ui.button("Fly", "disperse", primary=True)], className="settings"),
        ui.job_progress("dispersion-job"),
        html.Div(id="dispersion-sentence", role="status"),
    )
    cloud = ui.figure_card(
        "cloud",
        "Where the flights end",
        f"A point for each flight, up to {MOST_POINTS} of each kind. Further left is nearer the "
        "target. A flight that fails has no miss, and is counted in the legend.",
    )
    histogram = ui.figure_card(
        "histogram",
        "The margin to carry",
        "Of 100 flights, 99 need no more than the dashed line. More samples narrow its sampling "
        "error.",
    )
    table = ui.card(
        "The 99th percentiles",
        html.Div(id="margins", className="stack"),
        actions=[ui.button("Download CSV", "dispersion-csv")],
    )
    result = [html.Div([cloud, histogram], className="columns"), table]
    return [
        form,
        html.Div(result, id="dispersion", className="stack", hidden=True),
        dcc.Download(id="dispersion-download"),
    ]


def _field(name: str) -> html.Div:
    key = KEYS[name]
    label, value = _LABELS.get(name, key.label), _OPENING.get(name, "")
    return ui.text_field(FIELDS[name], label, unit=key.unit, value=value, placeholder=key.blank)


def is_brief(revolutions: float, given: Mapping[str, object]) -> bool:
    """Whether to start without being asked, when the page or another transfer is opened."""
    is_usual = given["samples"] == _OPENING["samples"] and not given["replan_every_h"]
    return is_usual and revolutions <= _MOST_REVOLUTIONS_UNASKED


def finding(dispersion: Dispersion) -> list[html.P]:
    margin = html.P(margins.margins_to_carry(dispersion), className="muted")
    return [html.P(dispersion.sentence, className="finding"), margin]


def margin_table(dispersion: Dispersion) -> list[Any]:
    headings, *rows = margins.margin_rows(dispersion)
    # On a phone a cell breaks before its brackets, and not inside them.
    rows = [[cell.replace(" to ", "\u00a0to\u00a0") for cell in row] for row in rows]
    return [
        ui.table(headings, rows, label="The 99th percentiles"),
        html.P(f"{margins.what_was_drawn(dispersion)} {margins.NOTE}", className="explanation"),
    ]
