"""A mistake in the dashboard's words: it has controls where a file has keys and sections."""

import re

from orbitopt_core.errors import InvalidInputError
from orbitopt_core.problem.model import KEYS
from orbitopt_core.problem.spelling.mistakes import reason

_LABELS = {name: key.label.replace("_", "") for name, key in KEYS.items()} | {
    "body": "Central body",
    "objective": "Objective",
    "horizon_h": "Horizon",
    "position_km": "Position",
    "velocity_km_s": "Velocity",
}
_ADVICE = {
    r'Set body = "(\w+)" in \[model\]\.': r"Set “Central body” to \1.",
    r'set body = "(\w+)" in \[model\]\.': r"set “Central body” to \1.",
    r"Leave it out, or": "Clear it, or",
    r"belongs in \[(\w+)\]\.": r"begins with “\1.” in a link.",
    r"Give them in \[departure\]\.": "Give them for the departure.",
    r"Give the departure an epoch\.": "Give a departure date.",
    r"move the departure epoch\.": "change the departure date.",
    r"Give an epoch\.": "Give a departure date.",
}


def spoken(field: str) -> str:
    """A dotted field as a sentence would name it: "Departure, Eccentricity"."""
    section, _, key = field.rpartition(".")
    label = _LABELS.get(key, key)
    return f"{section.capitalize()}, {label}" if section else label[:1].upper() + label[1:]


def for_the_form(sentence: str) -> str:
    """The same advice, to someone who has no problem file."""
    for for_a_file, advice in _ADVICE.items():
        sentence = re.sub(for_a_file, advice, sentence)
    return sentence


def reworded(error: InvalidInputError) -> InvalidInputError:
    sentence = for_the_form(reason(error))
    return InvalidInputError(
        f"{spoken(error.field)}: {sentence}" if error.field else sentence, error.field
    )
