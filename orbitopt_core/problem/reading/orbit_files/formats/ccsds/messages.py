"""What a CCSDS orbit message means (502.0-B), once its key = value text or XML is taken apart.

Only the keywords that fix the state are looked at: no other can have a file refused.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from orbitopt_core.problem.geometry.epochs import Date, is_of_date, parse_date, parse_time_scale
from orbitopt_core.problem.limits import check_count
from orbitopt_core.problem.reading.orbit_files.catalogue import Entry
from orbitopt_core.problem.reading.orbit_files.formats import omm
from orbitopt_core.problem.reading.orbit_files.formats.fields import MOST_FIELDS, label_of, require
from orbitopt_core.problem.reading.orbit_files.state import State
from orbitopt_core.problem.reading.orbit_files.units import COMPONENTS, in_km_and_km_s, split_unit
from orbitopt_core.problem.spelling.mistakes import invalid, quoted

STATE_VECTOR = ("EPOCH", *COMPONENTS)
_REFERENCE = ("CENTER_NAME", "REF_FRAME", "TIME_SYSTEM")
_ONCE_ONLY = {*STATE_VECTOR, *_REFERENCE, *omm.ELEMENTS, "REF_FRAME_EPOCH", "MEAN_ELEMENT_THEORY"}
_UNUSED = ("COV_", "CX_", "CY_", "CZ_", "MAN_", "USER_DEFINED", "COMMENT")


@dataclass
class Segment:
    """An OPM, an OMM, or one segment of an OEM."""

    kind: str
    fields: dict[str, str] = field(default_factory=dict)
    rows: list[str] = field(default_factory=list)  # an OEM's: the date and the state, as text
    repeated: str = ""

    def add(self, key: str, value: str) -> None:
        if key.startswith(_UNUSED):
            return
        if self.fields.setdefault(key, value) != value and self._is_used(key):
            self.repeated = key
        check_count(len(self.fields), MOST_FIELDS, "keywords in a message")

    def entry(self) -> Entry:
        rows = self.rows if self.kind == "OEM" else ("",)
        return Entry(f"an {self.kind}", label_of(self.fields), rows, self._date, self._state)

    def _is_used(self, key: str) -> bool:
        return key in _ONCE_ONLY and (self.kind == "OMM" or key not in omm.ELEMENTS)

    def _date(self, row: str) -> Date:
        if self.kind == "OMM":
            return omm.date_of(self.fields)
        return self._parse_date(self._values(row)[0])

    def _state(self, row: str) -> State:
        if self.repeated:
            raise invalid("", f"The {self.kind} gives {self.repeated} a second time. Keep one.")
        if self.kind == "OMM":
            return omm.state_of(self.fields)
        epoch, *values = self._values(row)
        numbers, units = zip(*map(split_unit, values), strict=True)
        frame = self.fields["REF_FRAME"]
        frame_epoch = self.fields.get("REF_FRAME_EPOCH") if is_of_date(frame) else None
        return State.of(
            in_km_and_km_s(numbers, units),
            self._parse_date(epoch),
            frame,
            self.fields["CENTER_NAME"],
            self._parse_date(frame_epoch) if frame_epoch else None,
        )

    def _values(self, row: str) -> Sequence[str]:
        require(self.fields, _REFERENCE, self.kind, ("OBJECT_NAME", "REF_FRAME_EPOCH"))
        if self.kind == "OPM":
            require(self.fields, STATE_VECTOR, "OPM", ("REF_FRAME_EPOCH",))
            return [self.fields[key] for key in STATE_VECTOR]
        values = row.split(maxsplit=20)
        if len(values) > 1 and ":" in values[1]:  # a space in place of the T
            values[:2] = [" ".join(values[:2])]
        if len(values) not in (len(STATE_VECTOR), len(STATE_VECTOR) + 3):  # with accelerations
            raise invalid(
                "", f"The OEM's line {quoted(row)} is not a date and six numbers. Correct it."
            )
        return values[: len(STATE_VECTOR)]

    def _parse_date(self, text: str) -> Date:
        return parse_date(text, "epoch", parse_time_scale(self.fields["TIME_SYSTEM"], "time_scale"))


def entries(segments: Iterable[Segment]) -> Iterator[Entry]:
    """Other kinds of message are passed over, unless there is nothing else."""
    other, found = "", False
    for segment in segments:
        if segment.kind not in ("OPM", "OMM", "OEM"):
            other = segment.kind
        elif segment.rows or segment.fields.keys() & _ONCE_ONLY:
            found = True
            yield segment.entry()
    if other and not found:
        raise invalid("", f"A CCSDS {other} is not supported. Give an OPM, an OMM or an OEM.")
