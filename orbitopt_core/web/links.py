"""The link format: a problem file's dotted keys, as the fragment of an address.

A fragment never reaches a server's logs, and changing it does not reload the page.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any
from urllib.parse import parse_qsl, urlencode

from orbitopt_core.errors import InvalidInputError
from orbitopt_core.problem.model import Model, Problem
from orbitopt_core.problem.reading.schema import defining_tables, problem_from_dict, with_value
from orbitopt_core.web.examples import truly_named

VERSION = "1"
LONGEST_LINK = 16_000  # characters; every field takes about 1,500, and each ephemeris up to 4,000
VIEW_KEYS = ("vary", "vary2", "point", "root", "step", "legs")  # assets/address.js keeps these
UNSOLVED = "unsolved"

Fields = dict[str, str]  # by dotted key


@dataclass(frozen=True)
class Link:
    """What a link holds, still as text."""

    fields: Fields
    horizon_h: str = ""
    key: str = ""  # of one stored solution, for a problem that has several
    is_unsolved: bool = (
        False  # it only fills the form: a next leg that has no target of its own yet
    )


def link_to(problem: Problem, horizon_h: float | None = None, key: str | None = None) -> str:
    """The fragment, "#" included, that opens this problem on any page."""
    extras = {"horizon_h": horizon_h and exact_text(horizon_h), "solution": key}
    return link_with({name: text for name, text in (fields_of(problem) | extras).items() if text})


def link_changing(problem: Problem, changes: Mapping[str, object]) -> str:
    """With these dotted keys set. Raises InvalidInputError if that makes no problem."""
    changed = problem
    try:
        for field, value in changes.items():
            changed = with_value(changed, field, value)
    except InvalidInputError:  # some keys are right only together, as an array and its engine
        changed = problem_from_dict(nested(fields_of(problem) | flattened(changes)))
    return link_to(truly_named(changed))


def link_with(fields: Fields) -> str:
    """The fragment that holds these fields, right or wrong."""
    return "#" + urlencode({"v": VERSION} | fields)


def read_link(fragment: str) -> Link:
    """Split a fragment into its fields, which `problem_from_dict` has yet to judge."""
    # A mission's legs have a limit of their own.
    if sum(len(pair) + 1 for pair in fragment.split("&") if pair[:5] != "legs=") > LONGEST_LINK:
        raise InvalidInputError(
            f"This link is longer than the limit of {LONGEST_LINK} characters. Copy it again."
        )
    pairs = parse_qsl(fragment.removeprefix("#"), keep_blank_values=True)
    fields = dict(pairs)
    if len(fields) < len(pairs):
        raise InvalidInputError("This link gives a field twice. Copy it again.")
    if fields.pop("v", None) != VERSION:
        raise InvalidInputError(
            f"This link is not in version {VERSION} of OrbitOpt's link format. "
            "Copy it again, or update OrbitOpt if a newer one made it."
        )
    fields = {name: text for name, text in fields.items() if name not in VIEW_KEYS}
    horizon_h, key = fields.pop("horizon_h", ""), fields.pop("solution", "")
    is_unsolved = bool(fields.pop(UNSOLVED, ""))
    return Link(fields, horizon_h, key, is_unsolved)


def fields_of(problem: Problem) -> Fields:
    """The problem as text, without the model's defaults."""
    tables = defining_tables(problem)
    del tables["format_version"]  # the link has a version of its own
    usual = vars(Model())
    tables["model"] = {key: value for key, value in tables["model"].items() if value != usual[key]}
    return flattened(tables)


def exact_text(value: object) -> str:
    """The shortest text that reads back as the same value."""
    if isinstance(value, list):
        return ", ".join(map(exact_text, value))
    if isinstance(value, bool):
        return str(value).lower()
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)


def flattened(tables: Mapping[str, Any], prefix: str = "") -> Fields:
    fields: Fields = {}
    for name, value in tables.items():
        if isinstance(value, Mapping):
            fields |= flattened(value, f"{prefix}{name}.")
        else:
            fields[prefix + name] = exact_text(value)
    return fields


def nested(fields: Mapping[str, str]) -> dict[str, Any]:
    """The tables of a problem file that hold these fields."""
    tables: dict[str, Any] = {}
    for dotted, text in fields.items():
        section, dot, name = dotted.partition(".")
        if dot and section not in fields:
            tables.setdefault(section, {})[name] = text
        else:
            tables[dotted] = text  # if that is no key of a problem, the schema will say so
    return tables
