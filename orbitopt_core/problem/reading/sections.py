"""Reads one section of a problem file, noting every mistake instead of stopping at the first."""

import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import MISSING, replace
from typing import Any, TypeVar

from orbitopt_core.errors import InvalidInputError
from orbitopt_core.problem.bodies import BODIES, body_of
from orbitopt_core.problem.checks import NOT_FREE, range_mistake
from orbitopt_core.problem.description import keys_of
from orbitopt_core.problem.ephemerides.planets import PLANETS
from orbitopt_core.problem.geometry.epochs import REFERENCE_PARSERS, parse_date
from orbitopt_core.problem.geometry.states import orbit_through
from orbitopt_core.problem.limits import MAX_NAME_CHARACTERS
from orbitopt_core.problem.model import (
    ELEMENT_KEYS,
    POSITION_KEYS,
    Costate,
    Ephemeris,
    Model,
    Notation,
    Orbit,
    Spacecraft,
    Transfer,
    Vector,
)
from orbitopt_core.problem.reading.keys import (
    ELEMENTS_AT,
    EPHEMERIS_KEYS,
    EXCESS_KEY,
    KIND_KEY,
    MATCHING_KEYS,
    ORBIT_KEYS,
    SLOT_KEY,
    STATE_KEYS,
    known_entries,
)
from orbitopt_core.problem.reading.text import one_line
from orbitopt_core.problem.spelling.mistakes import Mistake, invalid, quoted, reason
from orbitopt_core.problem.spelling.numbers import is_blank, parse_number

Part = TypeVar("Part")

FREE = "free"
_SWITCH = ("true", "false")
_FOLLOWING_KEYS = (*EPHEMERIS_KEYS, *MATCHING_KEYS, ELEMENTS_AT, SLOT_KEY)
_NOT_ELEMENTS = (*REFERENCE_PARSERS, KIND_KEY, EXCESS_KEY, *_FOLLOWING_KEYS)
_SIZES = ("p_km", "a_km", "perigee_altitude_km", "apogee_altitude_km")


class Section:
    """A table being read. What it returns means nothing once it has `mistakes`."""

    def __init__(self, name: str, table: object) -> None:
        self.name = name
        self.mistakes: list[Mistake] = []
        self.entries = known_entries({} if table is None else table, name, self.mistakes)

    def note(self, key: str, sentence: str) -> None:
        self.mistakes.append((f"{self.name}.{key}", sentence))

    @contextmanager
    def noting_errors(self) -> Iterator[None]:
        try:
            yield
        except InvalidInputError as error:
            self.mistakes.append((error.field, reason(error)))

    def number(self, key: str, default: float | None = None) -> float:
        """A key left out takes its default; one left blank never does."""
        if key not in self.entries:
            if default is None:
                self.note(key, "This is missing. Give it a value.")
            return default or 0.0
        number = 0.0
        with self.noting_errors():
            field = f"{self.name}.{key}"
            number = parse_number(self.entries[key], field, allow_infinite=key == "isp_s")
            if sentence := range_mistake(key, number):
                self.note(key, sentence)
        return number

    def optional_number(self, key: str) -> float | None:
        return None if is_blank(self.entries.get(key)) else self.number(key)

    def word(self, key: str, allowed: Collection[str], default: str) -> str:
        """One of a few words, in any case."""
        if is_blank(value := self.entries.get(key)):
            return default
        if (word := str(value).strip().lower()) in allowed:
            return word
        self.note(key, f"{quoted(value)} is not known. Use one of {', '.join(allowed)}.")
        return default

    def part(self, kind: type[Part], **special: Any) -> Part:
        """The section as its dataclass, each key read as it is described unless it is given."""
        for name, key in keys_of(kind).items():
            default = getattr(kind, name, MISSING)
            if name in special:
                continue
            if key.is_switch:
                special[name] = self.word(name, _SWITCH, "false") == "true"
            elif default is None:
                special[name] = self.optional_number(name)
            elif key.blank and is_blank(self.entries.get(name)):
                special[name] = default
            else:
                special[name] = self.number(name, None if default is MISSING else default)
        return kind(**special)

    def vector(self, key: str) -> Vector:
        with self.noting_errors():
            return parse_vector(self.entries.get(key), f"{self.name}.{key}")
        return (0.0, 0.0, 0.0)


def parse_vector(value: object, field: str) -> Vector:
    """Three numbers, as a list or as text."""
    parts = split_numbers(value) if isinstance(value, str) else value
    if not isinstance(parts, list | tuple) or len(parts) != 3:
        raise invalid(field, "Give three numbers, such as [1.5, 0, -2].")
    x, y, z = (parse_number(part, field) for part in parts)
    return x, y, z


def split_numbers(text: str) -> list[str]:
    """A comma separates numbers, unless something else does: then it is a decimal comma."""
    words = [word.strip(",") for word in re.split(r"[\s;\[\]()]", text)]
    if len(parts := [word for word in words if word]) >= 3:
        return parts
    return [piece for part in parts for piece in part.split(",")]


def read_spacecraft(section: Section) -> Spacecraft:
    return section.part(Spacecraft)


def read_model(section: Section) -> Model:
    body = BODIES[section.word("body", BODIES, "earth")]
    mu_km3_s2 = section.number("mu_km3_s2", body.mu_km3_s2)
    return section.part(
        Model,
        mu_km3_s2=mu_km3_s2,
        radius_km=section.number("radius_km", body.radius_km),
        j2=_read_j2(section, mu_km3_s2),
    )


def _read_j2(section: Section, mu_km3_s2: float) -> float:
    word = str(section.entries.get("j2")).strip().lower()
    if word not in _SWITCH:
        return section.number("j2", 0.0)
    if word == "false":
        return 0.0
    if (name := body_of(mu_km3_s2)) is None:
        section.note("j2", "No known body has this μ. Give its J2 as a number.")
        return 0.0
    return BODIES[name].j2


def read_transfer(section: Section) -> Transfer:
    burns = section.optional_number("burns")
    hours, days = section.optional_number("duration_h"), section.optional_number("duration_days")
    if hours is not None and days is not None:
        section.note("duration_days", "Give duration_h or duration_days, not both.")
    return section.part(
        Transfer,
        burns=None if burns is None else round(burns),
        duration_h=hours if days is None else 24 * days,
    )


def read_guess(section: Section) -> Costate | None:
    if all(map(_is_blank_throughout, section.entries.values())):
        return None
    return Costate(section.vector("p_r"), section.vector("p_v"), section.number("p_m"))


def _is_mean(section: Section) -> bool:
    return section.word(KIND_KEY, ("osculating", "mean"), "osculating") == "mean"


def _read_spacecraft_orbit(section: Section, model: Model | None) -> Orbit:
    """An orbit with a place on it."""
    if any(key in section.entries for key in STATE_KEYS):
        return _read_state(section, model)
    notation = _notation(section)
    keys = (*ELEMENT_KEYS[notation], POSITION_KEYS[notation])
    return Orbit(notation, {key: _element(section, key) for key in keys}, mean=_is_mean(section))


def _read_followed(section: Section, model: Model | None) -> Orbit | None:
    """A planet, a satellite or a slot, yet to be placed; None if the section names none.

    It has no elements, unless some are written beside a satellite.
    """
    given = [key for key, value in section.entries.items() if not is_blank(value)]
    if SLOT_KEY in given:
        for key in given:
            if key in (*ORBIT_KEYS, *EPHEMERIS_KEYS, ELEMENTS_AT):
                section.note(key, "The slot and the date already fix this. Leave it out.")
        slot = replace(read_matching(section), geo_longitude_deg=section.number(SLOT_KEY))
        return Orbit("classical", {}, ephemeris=replace(slot, match_arrival=False))
    if "planet" not in given and "states" not in given:
        for key in given:
            if key in ("satellite", ELEMENTS_AT, *MATCHING_KEYS):
                section.note(key, "This needs a planet, or a satellite's file. Leave it out.")
        return None
    ephemeris = read_matching(section)
    if "planet" in given:
        for key in given:
            if key in (*ORBIT_KEYS, "satellite", "states", ELEMENTS_AT):
                section.note(key, "The planet and the date already fix this. Leave it out.")
        planet = section.word("planet", PLANETS, "earth")
        ephemeris = replace(ephemeris, planet=planet, match_arrival=False)  # it always is
        return Orbit("classical", {}, ephemeris=ephemeris)
    states, name = section.entries["states"], section.entries.get("satellite") or ""
    lines = states.split(",") if isinstance(states, str) else states
    if not isinstance(lines, list | tuple) or not all(isinstance(line, str) for line in lines):
        section.note("states", "Give a list of lines of text, as `orbitopt check` prints them.")
        lines = []
    ephemeris = replace(
        ephemeris,
        satellite=one_line(str(name)[:MAX_NAME_CHARACTERS]),
        states=tuple(line.strip() for line in lines),
    )
    has_elements = any(key in ORBIT_KEYS for key in given)
    orbit = _read_spacecraft_orbit(section, model) if has_elements else Orbit("classical", {})
    return replace(orbit, ephemeris=ephemeris)


def read_matching(section: Section) -> Ephemeris:
    """When a target is matched to its ephemeris, whichever that is."""
    return Ephemeris(
        match_arrival=section.word("match_arrival", _SWITCH, "false") == "true",
        expected_duration_h=section.optional_number("expected_duration_h"),
    )


def read_departure(section: Section, model: Model | None) -> Orbit:
    orbit = _read_followed(section, model) or _read_spacecraft_orbit(section, model)
    reference: dict[str, Any] = {EXCESS_KEY: section.optional_number(EXCESS_KEY)}
    for key, parse in REFERENCE_PARSERS.items():
        with section.noting_errors():
            if not is_blank(section.entries.get(key)):
                reference[key] = parse(section.entries[key], f"departure.{key}")
    if "epoch" in reference:
        with section.noting_errors():
            scale = reference.get("time_scale", "")
            reference |= vars(parse_date(section.entries["epoch"], "departure.epoch", scale))
    return replace(orbit, **reference)


def read_target(section: Section, model: Model | None) -> Orbit:
    if followed := _read_followed(section, model):
        return followed
    entries = section.entries
    for key in (*POSITION_KEYS.values(), *STATE_KEYS):
        if _is_blank_throughout(entries.get(key)) or _is_free(entries.get(key)):
            entries.pop(key, None)
    if entries.keys() & {*POSITION_KEYS.values(), *STATE_KEYS}:
        for key in ("raan_deg", "argp_deg"):
            if is_blank(entries.get(key)):
                entries.pop(key, None)
        return _read_spacecraft_orbit(section, model)
    notation = _notation(section)
    left_out = {key for key in ("raan_deg", "argp_deg") if is_blank(entries.get(key))}
    elements = {
        key: None if key in left_out or _is_free(entries.get(key)) else _element(section, key)
        for key in ELEMENT_KEYS[notation]
    }
    # An equatorial orbit has no node: a perigee argument on it is counted from the x axis.
    equatorial = elements.get("i_deg") in (0, 180)
    if equatorial and "raan_deg" in left_out and elements["argp_deg"] is not None:
        elements["raan_deg"] = 0.0
    return Orbit(notation, elements, mean=_is_mean(section))


def _element(section: Section, key: str) -> float:
    if _is_free(section.entries.get(key)):
        section.note(key, NOT_FREE)
        return 0.0
    return section.number(key, None if key in _SIZES else 0.0)


def _notation(section: Section) -> Notation:
    """The notation that has the most of the keys given; a key outside it is a mistake."""
    given = [key for key in section.entries if key not in _NOT_ELEMENTS]
    notations: tuple[Notation, ...] = ("classical", "altitudes", "equinoctial")
    keys = {name: (*ELEMENT_KEYS[name], POSITION_KEYS[name]) for name in notations}
    notation = max(notations, key=lambda name: sum(key in keys[name] for key in given))
    for key in given:
        if key not in keys[notation]:
            section.note(
                key, f"This mixes two notations. Keep to one: {', '.join(ELEMENT_KEYS[notation])}."
            )
    return notation


def _read_state(section: Section, model: Model | None) -> Orbit:
    for key in section.entries:
        if key not in (*STATE_KEYS, *_NOT_ELEMENTS):
            section.note(key, "The position and velocity already fix this. Leave it out.")
    if _is_mean(section):
        section.note(KIND_KEY, "A position and a velocity are osculating. Leave this out.")
    position_km, velocity_km_s = map(section.vector, STATE_KEYS)
    orbit = Orbit("classical", {})
    if model and not section.mistakes:  # round the wrong body, any state looks wrong
        try:
            orbit = orbit_through(position_km, velocity_km_s, model)
        except InvalidInputError as error:
            section.note(error.field.rpartition(".")[2], reason(error))
    return orbit


def _is_free(value: object) -> bool:
    return isinstance(value, str) and value.strip().lower() == FREE


def _is_blank_throughout(value: object) -> bool:
    return all(map(is_blank, value)) if isinstance(value, list | tuple) else is_blank(value)
