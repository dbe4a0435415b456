"""Why one of the page's jobs has no result: under the field at fault, or else in a notice."""

from collections.abc import Collection

from dash import html

from orbitopt_core.web.components import notice
from orbitopt_core.web.messages import in_words
from orbitopt_core.web.state import Data

_MESSAGES = {
    "cancelled": "Cancelled. Your inputs are unchanged.",
    "solved": "The result has left the cache. Ask for it again, or reload the page.",
}


def field_messages(outcome: Data | None, fields: Collection[str]) -> list[str]:
    """One for each field, and all but that of a mistake empty."""
    mistake = outcome or {}
    return [
        mistake["message"].removeprefix(f"{field}: ") if mistake.get("field") == field else ""
        for field in fields
    ]


def trouble(outcome: Data, fields: Collection[str] = ()) -> html.Div | None:
    if outcome.get("field") in fields:
        return None
    status = outcome["status"]
    message = _MESSAGES.get(status) or in_words(outcome["message"])
    return notice(message, tone="info" if status in _MESSAGES else "failure")
