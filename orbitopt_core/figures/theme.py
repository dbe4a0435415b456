"""The palette and the one Plotly template."""

import base64
import html
from collections.abc import Iterable
from typing import Any

import numpy as np

# Plain dicts in Plotly's schema: building `go.Figure` objects takes longer than a solve.
Figure = dict[str, Any]
Trace = dict[str, Any]

# Hues after Okabe and Ito's colour-blind-safe set, at a lightness that suits both themes.
BURN = "#e0620d"
COAST = "#3b8fd4"
DEPARTURE = "#7f8a9c"
TARGET = "#0a9e78"
CONJUGATE = "#cb52a3"
NEIGHBOUR = "#b38a00"
CURVE = "#7476dc"  # a quantity that belongs to none of the above
SHADOW = "#6b6480"
SUN = "#e3ac00"
MOON = "#8f86a8"
LAUNCHER = "#cb52a3"
LIMIT = "#d1495b"
GUIDE = "rgba(127,138,156,0.55)"
BODY = "#7da7cc"

WAY_COLOURS = {"clock": LIMIT, "feedback": CURVE, "replanning": NEIGHBOUR}

MATHEMATICS_ONLY = "After impact: mathematics only"

VERDICT_COLOURS = {
    "optimal": TARGET,
    "only_locally": NEIGHBOUR,
    "not_optimal": CONJUGATE,
    "undecided": NEIGHBOUR,
}
VERDICT_WORDS = {
    "optimal": "Locally optimal",
    "only_locally": "Only locally optimal",
    "not_optimal": "Not locally optimal",
    "undecided": "Undecided",
}

_INK = "#39424f"
_GRID = "rgba(127,138,156,0.16)"
_CLEAR = "rgba(0,0,0,0)"
_FONT = "Inter, system-ui, -apple-system, 'Segoe UI', Roboto, sans-serif"

_AXIS = {
    "gridcolor": _GRID,
    "zerolinecolor": GUIDE,
    "zerolinewidth": 1,
    "automargin": True,
    "exponentformat": "power",
    "minexponent": 5,
    "ticklabelstandoff": 3,
    "tickfont": {"size": 11},
    "title": {"font": {"size": 12}, "standoff": 8},
}
# A style sheet cannot reach text drawn by WebGL, so these take a grey that reads in both themes.
_SCENE_AXIS = {
    "showbackground": False,
    "showspikes": False,
    "zeroline": False,
    "gridcolor": "rgba(32,35,39,0.25)",  # the same grey: WebGL wants it multiplied by its opacity
    "nticks": 6,
    "tickangle": 0,
    "tickfont": {"size": 12, "color": DEPARTURE},
    "title": {"font": {"size": 13, "color": DEPARTURE}},
}

# Dark ink on white, as a saved image needs. The dashboard's style sheet recolours it on screen.
TEMPLATE: dict[str, Any] = {
    "layout": {
        "font": {"family": _FONT, "size": 12, "color": _INK},
        "paper_bgcolor": "#ffffff",
        "plot_bgcolor": _CLEAR,
        "separators": ".\u202f",  # a comma between thousands could pass for a decimal one
        "colorway": [CURVE, BURN, COAST, TARGET, NEIGHBOUR, CONJUGATE],
        "margin": {"l": 56, "r": 12, "t": 32, "b": 44},
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "bgcolor": _CLEAR},
        "hoverlabel": {
            "bgcolor": "#222a36",
            "bordercolor": "#566074",
            "font": {"family": _FONT, "size": 12, "color": "#ffffff"},
        },
        "modebar": {"bgcolor": _CLEAR, "color": GUIDE, "activecolor": COAST},
        "xaxis": _AXIS,
        "yaxis": _AXIS,
        "scene": {"xaxis": _SCENE_AXIS, "yaxis": _SCENE_AXIS, "zaxis": _SCENE_AXIS},
    }
}


def figure(traces: Iterable[Trace], **layout: Any) -> Figure:
    """A figure on the shared template, ready for JSON."""
    return {"data": [packed(trace) for trace in traces], "layout": {"template": TEMPLATE} | layout}


def blank_figure(remark: str = "") -> Figure:
    """What stands where there is nothing to draw."""
    hidden = {"visible": False}
    note = {"text": plain(remark), "showarrow": False, "xref": "paper", "yref": "paper"}
    return figure([], xaxis=hidden, yaxis=hidden, annotations=[note] if remark else [])


def faded(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour.removeprefix("#"))
    return f"rgba({red},{green},{blue},{opacity})"


def plain(text: str) -> str:
    """Text that Plotly shows as it is, neither as tags nor as a hover template's field."""
    return html.escape(text, quote=False).replace("%{", "%&#123;")


def packed(value: Any) -> Any:
    """`value` with its float arrays as Plotly's binary ones, a third the size of decimal text."""
    if isinstance(value, dict):
        return {key: packed(item) for key, item in value.items()}
    if not isinstance(value, np.ndarray):
        return value
    if value.dtype.kind != "f" or value.size == 0:
        return value.tolist()
    dtype = "f4" if value.dtype == np.float32 else "f8"
    data = base64.b64encode(np.ascontiguousarray(value, dtype=f"<{dtype}").tobytes()).decode()
    shape = {"shape": ",".join(map(str, value.shape))} if value.ndim > 1 else {}
    return {"dtype": dtype, "bdata": data} | shape


def shown_verdict(verdict: str, caveat: str) -> str:
    """A key of VERDICT_WORDS. A minimum is not shown in green if a cheaper one was given up."""
    return "only_locally" if caveat and verdict == "optimal" else verdict
