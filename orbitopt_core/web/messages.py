"""A failure's message for a visitor, who has seen labels but no keys of a problem file."""

import re

from orbitopt_core.problem.reading.keys import SECTION_KEYS
from orbitopt_core.studies.sweeps.quantities import label_of

_NAMES = {
    f"{section}.{key}": f"Guess {key}" if section == "guess" else label_of(f"{section}.{key}")
    for section, keys in SECTION_KEYS.items()
    for key in keys
}
_FIELDS = _NAMES | {"horizon_h": "Horizon", "objective": "Objective", "name": "Name"}
_FIELDS |= {section: section.capitalize() for section in SECTION_KEYS}
_SYMBOLS = ("Isp", "J2")  # which keep their capital inside a sentence
_QUOTED_OR_KEY = re.compile(r"(?<!\w)'[^']*'|\b[a-z]+\.[a-z0-9_]+")
_UNKNOWN_KEY = re.compile(r"Unknown key (?P<typed>.*?)\. (?P<hint>Did you mean \w+\?$)?")


def in_words(message: str) -> str:
    """The message with each key replaced by its name. What the visitor typed stays as it is."""
    if unknown := _UNKNOWN_KEY.search(message):  # only a link can have one
        remedy = unknown["hint"] or "Take it out, or copy the link again."
        return f"The link has an unknown key, {unknown['typed']}. {remedy}"
    field, colon, sentence = message.partition(": ")
    if colon and field in _FIELDS:
        message = f"{_FIELDS[field]}: {sentence}"
    return _QUOTED_OR_KEY.sub(_named, message)


def _named(found: re.Match[str]) -> str:
    if (name := _NAMES.get(found[0])) is None:
        return found[0]
    before = found.string[: found.start()].rstrip()
    article = "The" if not before or before.endswith(".") else "the"
    return f"{article} {name if name in _SYMBOLS else name[0].lower() + name[1:]}"
