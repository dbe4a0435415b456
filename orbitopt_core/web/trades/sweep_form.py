"""The form that says what to sweep."""

from contextlib import suppress
from typing import Any
from urllib.parse import urlencode

from dash import dcc, html

from orbitopt_core.errors import InvalidInputError
from orbitopt_core.jobs.kinds.sweep_job import sweep_from_json
from orbitopt_core.problem.model import Problem
from orbitopt_core.problem.spelling.mistakes import reason
from orbitopt_core.studies.sweeps.defaults import (
    offered_quantities,
    opening_quantity,
    suggested_axis,
)
from orbitopt_core.studies.sweeps.grid import Axis, Sweep, axis_text, parse_axis
from orbitopt_core.studies.sweeps.porkchop import has_launch_windows, porkchop
from orbitopt_core.studies.sweeps.quantities import title_of
from orbitopt_core.web.components import text_field
from orbitopt_core.web.links import link_to
from orbitopt_core.web.messages import in_words
from orbitopt_core.web.state import Data

NOTHING = "nothing"
VIEW_KEYS = ("vary", "vary2")
QUANTITIES = ("sweep-1-quantity", "sweep-2-quantity")
PARTS = {"first": "From", "last": "To", "count": "Values"}
BOXES = tuple(f"sweep-{number}-{part}" for number in (1, 2) for part in PARTS)
MESSAGES = (*(f"{box}-message" for box in BOXES), "sweep-message")
SECOND_RANGE = "sweep-2-range"


def fields() -> list[Any]:
    message = html.Div(id=MESSAGES[-1], className="message", role="status")
    return [_axis_fields(1, "Vary"), _axis_fields(2, "And also"), message]


def _axis_fields(number: int, title: str) -> html.Fieldset:
    boxes = [text_field(f"sweep-{number}-{part}", label) for part, label in PARTS.items()]
    quantity = dcc.Dropdown(
        id=QUANTITIES[number - 1], clearable=False, searchable=False, maxHeight=340
    )
    span = html.Div(boxes, id=f"sweep-{number}-range", className="range", hidden=number > 1)
    return html.Fieldset(
        [html.Legend(html.Label(title, htmlFor=QUANTITIES[number - 1])), quantity, span]
    )


def options(problem: Problem, chosen: list[str]) -> list[list[dict[str, str]]]:
    """For each of QUANTITIES. A link may have chosen one that is not offered otherwise."""
    names = dict.fromkeys([*offered_quantities(problem), *chosen])
    listed = [{"value": name, "label": title_of(name)} for name in names if name != NOTHING]
    return [listed, [{"value": NOTHING, "label": "Nothing else"}, *listed]]


def texts_of(axis: Axis | None) -> list[str]:
    """What an axis's three boxes show."""
    return axis.texts() if axis else [""] * len(PARTS)


def suggested_texts(problem: Problem, name: str, *, coarse: bool) -> list[str]:
    """The boxes for a quantity just chosen; empty if no range suggests itself."""
    with suppress(InvalidInputError):
        if name in offered_quantities(problem):
            return suggested_axis(problem, name, coarse=coarse).texts()
    return texts_of(None)


def opening_sweep(problem: Problem, view: Data | None, last: Data | None) -> tuple[Sweep, str]:
    """The address's sweep, or the last if the problem is one of its points, or a small new one.

    With it comes the reason, if the address's could not be used.
    """
    mistake = ""
    try:
        if texts := [view[key] for key in VIEW_KEYS if view and view.get(key)]:
            return Sweep(problem, tuple(map(parse_axis, texts))), ""
    except InvalidInputError as error:
        mistake = f"The link's sweep was not used. {_mistake(error)}"
    with suppress(InvalidInputError, LookupError, TypeError):
        if (earlier := sweep_from_json(last or {})).includes(problem):
            return earlier, mistake
    with suppress(InvalidInputError):  # a longer transfer may be past a limit
        return Sweep(problem, (suggested_axis(problem, opening_quantity(problem)),)), mistake
    return Sweep(problem, (suggested_axis(problem, "thrust_n"),)), mistake


def porkchop_link(problem: Problem) -> str | None:
    """To the Trades page, for a problem that has launch windows."""
    with suppress(InvalidInputError):  # its dates would run past a limit
        if has_launch_windows(problem):
            return f"/trades{link_to(problem)}&{urlencode(view_of(porkchop(problem)))}"
    return None


def _mistake(error: InvalidInputError) -> str:
    """For a message that stands under no one box, and so must name the quantity."""
    if error.field == "name":
        return "This problem has no such quantity. Choose one from the list."
    return in_words(str(error) if "." in error.field else reason(error))


def view_of(plan: Sweep) -> dict[str, str]:
    """The keys that put the sweep in the address."""
    return dict(zip(VIEW_KEYS, [*map(axis_text, plan.axes), ""], strict=False))


def read(
    problem: Problem, quantities: list[str], texts: list[str]
) -> tuple[Sweep | None, list[str]]:
    """The sweep if the form is right, and the text for each of MESSAGES."""
    axes, messages = [], dict.fromkeys(MESSAGES, "")
    for number, name in enumerate(quantities, start=1):
        if name == NOTHING:
            continue
        try:
            axes.append(Axis.from_text(name, *texts[(number - 1) * len(PARTS) :][: len(PARTS)]))
        except InvalidInputError as error:
            place = f"sweep-{number}-{error.field}-message"
            messages[place if place in messages else MESSAGES[-1]] = reason(error)
    plan = None
    if not any(messages.values()):
        try:
            plan = Sweep(problem, tuple(axes))
        except InvalidInputError as error:
            messages[MESSAGES[-1]] = _mistake(error)
    return plan, list(messages.values())
