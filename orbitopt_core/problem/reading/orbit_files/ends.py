"""An orbit file as one end of a transfer: the departure, or a spacecraft to meet."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from io import BytesIO
from typing import BinaryIO, NamedTuple

from orbitopt_core.errors import InvalidInputError
from orbitopt_core.problem.bodies import body_name
from orbitopt_core.problem.checks import orbit_mistakes
from orbitopt_core.problem.ephemerides import placing
from orbitopt_core.problem.ephemerides.carrying import state_of
from orbitopt_core.problem.ephemerides.records import Record
from orbitopt_core.problem.ephemerides.remarks import how_placed
from orbitopt_core.problem.ephemerides.state import State
from orbitopt_core.problem.geometry.epochs import Date, parse_date, parse_frame, parse_time_scale
from orbitopt_core.problem.model import POSITION_KEYS, Ephemeris, Model, Orbit
from orbitopt_core.problem.reading.keys import EPHEMERIS_KEYS, EXCESS_KEY, STATE_KEYS, known_entries
from orbitopt_core.problem.reading.orbit_files import foreign
from orbitopt_core.problem.reading.orbit_files.catalogue import Catalogue, Picked
from orbitopt_core.problem.reading.orbit_files.detection import read_contents
from orbitopt_core.problem.reading.orbit_files.entry import Label
from orbitopt_core.problem.reading.orbit_files.long_files import needed_bytes
from orbitopt_core.problem.reading.schema import lone_departure
from orbitopt_core.problem.reading.sections import Section
from orbitopt_core.problem.setting import frame_for_j2
from orbitopt_core.problem.spelling.mistakes import Mistake, blaming, invalid, raise_first

_TABLE = "a table of a problem file"
_PLACES = {*POSITION_KEYS.values(), *STATE_KEYS, *EPHEMERIS_KEYS}


class Meeting(NamedTuple):
    """What the rest of a problem says of when its target is needed."""

    departure: Orbit
    duration_h: float | None = None
    matching: Ephemeris = Ephemeris()  # of no one yet

    @property
    def dates(self) -> list[Date]:
        """The departure and the arrival, as far as they are known."""
        if (date := placing.date_of(self.departure)) is None:
            return []
        hours = self.duration_h or self.matching.expected_duration_h
        return [date, date.later(3600 * hours)] if hours else [date]


class End(NamedTuple):
    orbit: Orbit
    source: str  # in words: "an OEM: PEBBLE-7, the last of 9 states"
    remarks: tuple[str, ...] = ()  # sentences on what it changes in the problem


class OrbitFile:
    """Another tool's file, or a problem file's table on its own."""

    def __init__(self, contents: object) -> None:
        self._contents = contents

    @classmethod
    def read(cls, file: bytes | BinaryIO, section: str, dates: Sequence[Date] = ()) -> "OrbitFile":
        """Of a long OEM, only the ends and the states around these dates are read."""
        with blaming(section):
            stream = BytesIO(file) if isinstance(file, bytes) else file
            return cls(read_contents(needed_bytes(stream, dates)))

    @property
    def document(self) -> object:
        """What the file holds, unchecked: a Catalogue, or its TOML or JSON."""
        return self._contents

    @property
    def holds_orbit(self) -> bool:
        """Rather than a whole problem, or something else."""
        if isinstance(self._contents, Catalogue):
            return True
        unknown: list[Mistake] = []
        sections = list(known_entries(self._contents, "", unknown))
        if sections:
            return not unknown and sections in (["departure"], ["target"])
        return bool(known_entries(self._contents, "departure", []))

    @property
    def labels(self) -> list[Label]:
        return self._contents.labels if isinstance(self._contents, Catalogue) else [Label()]

    def as_departure(
        self, model: Model, wanted: str | None = None, typed: Mapping[str, object] | None = None
    ) -> End:
        """`typed` is the [departure] table that gives way, but for what the file does not say."""
        with blaming("departure"):
            if isinstance(self._contents, Catalogue):
                picked = self._contents.pick(wanted, "--object")
                orbit = replace(_checked(picked.state, model), ephemeris=_kept(picked, model))
                kind, notes = picked.kind, (picked.name, *picked.notes)
            else:
                orbit, kind, notes = self._table("departure", model, wanted), _TABLE, ()
            if orbit.frame and (frame := frame_for_j2(model)) not in ("", orbit.frame):
                notes += (f"turned from {orbit.frame} into {frame}, as J2 needs",)
                state = _dated_state(orbit, model).in_frame(frame, placing.date_of(orbit))
                orbit = replace(state.orbit(model), ephemeris=orbit.ephemeris)
        orbit, remarks = in_place_of(typed or {}, orbit)
        return End(orbit, _described(kind, *notes), remarks)

    def as_target(
        self, meeting: Meeting, model: Model, wanted: str | None = None, option: str = "--object"
    ) -> End:
        """The spacecraft as it stands at the departure's epoch, in the departure's frame."""
        departure = meeting.departure
        with blaming("target"):
            if isinstance(self._contents, Catalogue):
                picked = self._contents.pick(wanted, option, meeting.dates)
            else:
                typed = self._table("target", model, wanted)
                if not typed.epoch and not typed.frame:
                    return End(typed, _TABLE)
                state = _dated_state(typed, model)
                records = [Record(state.date, state)] if state.date else []
                picked = Picked(state, _TABLE, "", (), records)
        if picked.state.date and not departure.epoch:
            raise invalid(
                "departure.epoch",
                f"The target's state is of {picked.state.date}, and must be carried to the "
                "departure. Give the departure an epoch.",
            )
        placing.check_axes(picked.state.frame, departure, model)
        with blaming("target"):
            orbit = _checked(picked.state, model)
        if ephemeris := _kept(picked, model, meeting.matching):
            orbit = replace(orbit, ephemeris=ephemeris)
            orbit = placing.placed_target(orbit, departure, meeting.duration_h, model)
            seconds = placing.matched_after_s(ephemeris, departure, meeting.duration_h, model)
            way = how_placed(ephemeris, departure, seconds, model)
        else:
            state = replace(picked.state, date=placing.date_of(departure))
            orbit = placing.along_axes(state, departure).orbit(model)
            way = "taken to be at the departure epoch"
        return End(orbit, _described(picked.kind, picked.name, *picked.notes, way))

    def _table(self, section: str, model: Model, wanted: str | None) -> Orbit:
        document = self._contents
        top = known_entries(document, "", []) if section == "target" else {}
        if list(top) == ["target"]:
            document = top["target"]
            if not known_entries(document, "departure", []).keys() & _PLACES:
                raise invalid("", "This is an orbit with no spacecraft on it. Add anomaly_deg.")
        if (orbit := lone_departure(document, model)) is None:
            raise invalid("", f"This is no {section} orbit. Give {foreign.FORMATS}.")
        if wanted is not None:
            raise invalid("", "The file names no object, so leave the name out.")
        return orbit


def _described(kind: str, *notes: str) -> str:
    return f"{kind}: {', '.join(filter(None, notes))}".removesuffix(": ")


def _checked(state: State, model: Model) -> Orbit:
    orbit = state.orbit(model)
    raise_first(orbit_mistakes(orbit, "departure", model.radius_km))
    return orbit


def _kept(picked: Picked, model: Model, matching: Ephemeris | None = None) -> Ephemeris | None:
    lines = tuple(
        str(record._replace(state=replace(record.state, centre=body_name(model))))
        for record in picked.records
        if record.state.is_round(model)
    )
    return replace(matching or Ephemeris(), satellite=picked.name, states=lines) if lines else None


def _dated_state(orbit: Orbit, model: Model) -> State:
    if orbit.mean and model.j2:
        raise invalid(
            "elements",
            "Mean elements are not carried to another date or frame. Give osculating ones, or "
            "leave out the epoch and the frame.",
        )
    return replace(state_of(orbit, model), date=placing.date_of(orbit), frame=orbit.frame)


def typed_date(typed: Mapping[str, object]) -> Date | None:
    """That of a [departure] table, if it has one that can be read."""
    with suppress(InvalidInputError):
        scale = typed.get("time_scale") and parse_time_scale(typed["time_scale"], "")
        return parse_date(typed.get("epoch"), "", str(scale or ""))
    return None


def in_place_of(typed: Mapping[str, object], orbit: Orbit) -> tuple[Orbit, tuple[str, ...]]:
    """The file's date and frame win, and a typed one stays where the file has none.

    So does the launcher's excess speed, of which other tools' files say nothing.
    """
    remarks = []
    if orbit.excess_speed_km_s is None:
        section = Section("departure", {EXCESS_KEY: typed.get(EXCESS_KEY)})
        orbit = replace(orbit, excess_speed_km_s=section.optional_number(EXCESS_KEY))
        raise_first(section.mistakes)
    if date := typed_date(typed):
        if (own := placing.date_of(orbit)) is None:
            orbit = replace(orbit, epoch=date.epoch, time_scale=date.time_scale)
            remarks.append(f"The file has no date, so its state is taken to be of {date}.")
        elif own.seconds_since(date):
            remarks.append(f"The file's date, {own}, replaces the departure date {date}.")
    with suppress(InvalidInputError):
        frame = parse_frame(typed.get("frame"), "")
        if not orbit.frame:
            orbit = replace(orbit, frame=frame)
            remarks.append(f"The file names no frame, so its state is taken to be in {frame}.")
        elif orbit.frame != frame:
            remarks.append(f"The file's frame, {orbit.frame}, replaces {frame}.")
    return orbit, tuple(remarks)
