"""The form that says what to sweep."""

from dataclasses import asdict
from typing import Any

from dash import html

from orbitopt_core.errors import InvalidInputError
from orbitopt_core.problem.mistakes import reason
from orbitopt_core.problem.model import Problem
from orbitopt_core.studies.sweep_grid import Axis, Sweep
from orbitopt_core.web.components import choice, text_field
from orbitopt_core.web.links import exact_text

NOTHING = "nothing"
QUANTITIES = ("sweep-1-quantity", "sweep-2-quantity")
PARTS = {"first": "From", "last": "To", "count": "Values"}
BOXES = tuple(f"sweep-{number}-{part}" for number in (1, 2) for part in PARTS)
MESSAGES = (*(f"{box}-message" for box in BOXES), "sweep-message")
SECOND_RANGE = "sweep-2-range"

_NAMES = {"revolutions": "Revolutions", "thrust_n": "Thrust, N", "isp_s": "Isp, s"}


def fields() -> list[Any]:
    return [
        _axis_fields(1, "Vary", _NAMES, "revolutions"),
        _axis_fields(2, "And also", {NOTHING: "No"} | _NAMES, NOTHING),
        html.Div(id=MESSAGES[-1], className="message", role="status"),
    ]


def _axis_fields(number: int, title: str, options: dict[str, str], value: str) -> html.Fieldset:
    boxes = [text_field(f"sweep-{number}-{part}", label) for part, label in PARTS.items()]
    return html.Fieldset(
        [
            html.Legend(title),
            choice(QUANTITIES[number - 1], "Quantity", options, value),
            html.Div(boxes, id=f"sweep-{number}-range", className="range", hidden=value == NOTHING),
        ]
    )


def texts_of(axis: Axis | None) -> list[str]:
    """What an axis's three boxes show."""
    return [exact_text(asdict(axis)[part]) if axis else "" for part in PARTS]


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
            messages[MESSAGES[-1]] = str(error)
    return plan, list(messages.values())
