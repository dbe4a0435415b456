"""The objects in an orbit file, and the choice of one object and of one of its states."""

import math
import re
from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from sgp4.alpha5 import from_alpha5

from orbitopt_core.problem.geometry.epochs import Date
from orbitopt_core.problem.limits import MAX_FILE_RECORDS, MAX_NAME_CHARACTERS, check_count
from orbitopt_core.problem.reading.orbit_files.state import State
from orbitopt_core.problem.reading.text import one_line
from orbitopt_core.problem.spelling.mistakes import did_you_mean, invalid, quoted
from orbitopt_core.problem.spelling.numbers import is_blank

_MOST_LISTED = 5
_MOST_COMPARED = 2000  # names, when looking for a misspelling
_SAME_OBJECT_KM = 100  # revisions of one element set lie closer than this
_NUMBER = re.compile(r"[0-9]{1,9}|[A-HJ-NP-Z][0-9]{4}")
_SHORT_DESIGNATOR = re.compile(r"([0-9]{2})([0-9]{3}[A-Z]{1,3})")


def full_year(two_digits: str) -> int:
    """The catalogue's convention, which starts with the first launch."""
    return 1957 + (int(two_digits) - 57) % 100


class Label(NamedTuple):
    name: str = ""
    number: str = ""  # in the satellite catalogue
    designator: str = ""  # international, as 1998-067A

    @classmethod
    def of(cls, name: object = "", number: object = "", designator: object = "") -> "Label":
        name, number, designator = map(_text, (name, number, designator))
        if _NUMBER.fullmatch(number.upper()):
            number = str(from_alpha5(number.upper()))
        if short := _SHORT_DESIGNATOR.fullmatch(designator.upper().replace(" ", "0")):
            designator = f"{full_year(short[1])}-{short[2]}"
        return cls(name, number, "" if designator.upper() == "UNKNOWN" else designator)

    def __str__(self) -> str:
        codes = ", ".join(filter(None, (self.number, self.designator)))
        return f"{self.name} ({codes})" if self.name and codes else self.name or codes


@dataclass(frozen=True, slots=True)
class Entry:
    """One element set or state, or one run of an ephemeris.

    Its rows are read only if it is picked, so a damaged neighbour does no harm.
    """

    kind: str  # with its article: "an OEM"
    label: Label
    rows: Sequence[Any]  # in order of time, either way
    date_of: Callable[[Any], Date | None]
    state_of: Callable[[Any], State]


class Picked(NamedTuple):
    state: State
    kind: str
    notes: tuple[str, ...]  # which object, which of its states, and what was done to it


class Catalogue:
    """A file's entries, by object."""

    def __init__(self, entries: Iterable[Entry]) -> None:
        self._entries: dict[Label, list[Entry]] = {}
        for count, entry in enumerate(entries, 1):
            check_count(count, MAX_FILE_RECORDS, "records")
            if entry.rows:
                self._entries.setdefault(entry.label, []).append(entry)
        if not self._entries:
            raise invalid("", "The file has no state in it. Check that it is complete.")

    @property
    def labels(self) -> list[Label]:
        return list(self._entries)

    def pick(self, wanted: str | None, option: str, near: Date | None = None) -> Picked:
        """The object's last state, or the one nearest a date; `option` is how to name it."""
        label = self._only(option) if wanted is None else self._find(wanted, option)
        entries = self._entries[label]
        if len(entries) > 1 and not any(label) and all(len(entry.rows) == 1 for entry in entries):
            raise invalid("", f"The file has {len(entries)} orbits and no names. Keep one.")
        entry, row = _best([(entry, _best_row(entry, near)) for entry in entries], near)
        state = entry.state_of(row)
        count = sum(len(entry.rows) for entry in entries)
        which = f"the {'nearest' if near and state.date else 'last'} of {count:,} states"
        return Picked(state, entry.kind, (str(label), which if count > 1 else "", state.remark))

    def _only(self, option: str) -> Label:
        if len(labels := self.labels) > 1:
            raise invalid(
                "",
                f"The file has {len(labels):,} objects: {_listed(labels)}. "
                f"Pick one with {option} NAME_OR_NUMBER.",
            )
        return labels[0]

    def _find(self, wanted: str, option: str) -> Label:
        matches = _matches(self.labels, wanted)
        if len(matches) > 1:
            raise invalid(
                "",
                f"{quoted(wanted)} fits {len(matches):,} objects: {_listed(matches)}. "
                f"Give {option} the number, or all that is listed for one of them.",
            )
        if not matches:
            raise invalid("", f"The file has no object {quoted(wanted)}. {self._advice(wanted)}")
        return matches[0]

    def _advice(self, wanted: str) -> str:
        labels, typed = self.labels, _text(wanted).upper()
        if not any(map(any, labels)):
            return "It names none, so leave the name out."
        if holding := [label for label in labels if typed in label.name.upper()]:
            return f"Did you mean {_listed(holding)}?"
        names = [label.name.upper() for label in labels if label.name[:1].upper() == typed[:1]]
        close = did_you_mean(typed, names[:_MOST_COMPARED])
        return f"Did you mean {close}?" if close else f"It has {_listed(labels)}."


def _matches(labels: list[Label], wanted: str) -> list[Label]:
    """The surest kind of match that there is. A part of a name must be whole words of it."""
    typed = " ".join(wanted.split())
    text, codes = typed.casefold(), Label.of("", typed, typed)
    words = re.compile(rf"(?<![\w-]){re.escape(text)}(?![\w-])")
    tests: tuple[Callable[[Label], object], ...] = (
        lambda label: str(label) == typed,
        lambda label: label.number == codes.number,
        lambda label: text in (label.name.casefold(), str(label).casefold()),
        lambda label: label.designator.upper() == (codes.designator or typed).upper(),
        lambda label: not text.isdigit() and words.search(label.name.casefold()),
    )
    for test in tests if typed else ():
        if found := list(filter(test, labels)):
            return found
    return [label for label in labels if not typed and not any(label)]


def _best_row(entry: Entry, near: Date | None) -> Any:
    rows = entry.rows
    if near is None or len(rows) == 1:
        return rows[-1]

    def ahead_s(row: Any) -> float:
        date = entry.date_of(row)
        return date.seconds_since(near) if date else 0.0

    direction = math.copysign(1, ahead_s(rows[-1]) - ahead_s(rows[0]))
    after = bisect_left(rows, 0.0, key=lambda row: direction * ahead_s(row))
    neighbours = [*rows[max(after - 1, 0) : after + 1], rows[-1]]
    return min(reversed(neighbours), key=lambda row: abs(ahead_s(row)))


def _best(candidates: list[tuple[Entry, Any]], near: Date | None) -> tuple[Entry, Any]:
    """The latest, or the nearest; of equals, the one further down the file."""
    if len(candidates) == 1:
        return candidates[0]
    dates = [entry.date_of(row) for entry, row in candidates]
    if not all(dates):
        raise invalid("", f"The file has {len(dates)} states and no dates. Keep one.")
    origin = near or dates[0]
    ahead_s = [date.seconds_since(origin) for date in dates if date and origin]
    merits = [-abs(seconds) for seconds in ahead_s] if near else ahead_s
    best = max(reversed(range(len(merits))), key=merits.__getitem__)
    first_at_that_date = ahead_s.index(ahead_s[best])
    one, other = (
        entry.state_of(row).position_km
        for entry, row in (candidates[first_at_that_date], candidates[best])
    )
    if math.dist(one, other) > _SAME_OBJECT_KM:
        raise invalid("", f"The file has different orbits of one name at {dates[best]}. Keep one.")
    return candidates[best]


def _listed(labels: list[Label]) -> str:
    names = "; ".join(str(label) or "one with no name" for label in labels[:_MOST_LISTED])
    unlisted = len(labels) - _MOST_LISTED
    return f"{names}; and {unlisted:,} more" if unlisted > 0 else names


def _text(value: object) -> str:
    if is_blank(value) or not isinstance(value, str | int):
        return ""
    text = str(value)[:MAX_NAME_CHARACTERS]
    return " ".join(text.split()) if text.isprintable() else one_line(text)
