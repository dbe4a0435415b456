"""Between a Problem and the nested dictionary of a problem file, a form or a link."""

import math
from collections.abc import Collection, Iterable
from typing import Any

from orbitopt_core.errors import InvalidInputError
from orbitopt_core.problem import checks
from orbitopt_core.problem.ephemerides import placing
from orbitopt_core.problem.geometry.epochs import REFERENCE_PARSERS
from orbitopt_core.problem.model import KEYS, Model, Orbit, Problem
from orbitopt_core.problem.reading import sections
from orbitopt_core.problem.reading.keys import (
    ELEMENTS_AT,
    EPHEMERIS_KEYS,
    EXCESS_KEY,
    KIND_KEY,
    MATCHING_KEYS,
    ORBIT_KEYS,
    SECTION_KEYS,
    SLOT_KEY,
    STATE_KEYS,
    known_entries,
)
from orbitopt_core.problem.reading.sections import FREE, Section
from orbitopt_core.problem.setting import frame_mistakes
from orbitopt_core.problem.spelling.mistakes import Mistake, invalid, quoted, raise_first, reason
from orbitopt_core.problem.spelling.numbers import is_blank

FORMAT_VERSION = 1


def problem_from_dict(data: object) -> Problem:
    """The checked problem. Values may be numbers or text."""
    problem, mistakes = _read(data)
    raise_first(mistakes)
    return problem


def field_errors(data: object) -> dict[str, str]:
    """Every mistake at once, by dotted field. The sentences do not repeat the field."""
    errors: dict[str, str] = {}
    for field, sentence in _read(data)[1]:
        errors.setdefault(field, sentence)
    return errors


def orbit_from_dict(data: object, section: str, model: Model) -> Orbit:
    """One checked orbit, from its own table; `section` is "departure" or "target".

    A target with an ephemeris is yet to be placed, which takes the rest of the problem.
    """
    table = Section(section, data)
    read = sections.read_target if section == "target" else sections.read_departure
    orbit = read(table, model)
    raise_first(table.mistakes or _orbit_mistakes(orbit, section, model.radius_km))
    if section == "departure":
        typed, orbit = orbit, placing.placed_departure(orbit, model)
        _check_written_elements(table, typed, orbit, orbit, model)
    return orbit


def lone_departure(data: object, model: Model) -> Orbit | None:
    """The orbit, if `data` is a [departure] table and nothing else, with or without its heading."""
    mistakes: list[Mistake] = []
    top = known_entries(data, "", mistakes)
    if list(top) == ["departure"] and not mistakes:
        return orbit_from_dict(top["departure"], "departure", model)
    if not top and known_entries(data, "departure", []):
        return orbit_from_dict(data, "departure", model)
    return None


def tables_and_model(data: object, replaced: Collection[str]) -> tuple[dict[str, object], Model]:
    """A problem's tables and its checked model, before orbit files replace some sections."""
    mistakes: list[Mistake] = []
    top = known_entries(data, "", mistakes)
    tables = {name: Section(name, top.get(name)) for name in SECTION_KEYS if name not in replaced}
    model = sections.read_model(tables["model"])
    # As in `_read`: a misplaced or misspelt body would make any orbit look wrong.
    raise_first(mistakes + [mistake for table in tables.values() for mistake in table.mistakes])
    return top, model


def problem_to_dict(problem: Problem) -> dict[str, Any]:
    """The problem as a file holds it, with every number's default spelt out. Safe for JSON."""
    data = defining_tables(problem)
    for section in ("departure", "target"):
        orbit: Orbit = getattr(problem, section)
        # Where a satellite is at departure, for the reader and for other programs.
        if orbit.ephemeris and orbit.ephemeris.states and not orbit.ephemeris.match_arrival:
            date = {ELEMENTS_AT: str(placing.date_of(problem.departure))}
            data[section] = elements_to_dict(orbit) | date | data[section]
    return data


def defining_tables(problem: Problem) -> dict[str, Any]:
    """The same, without the elements that follow from an ephemeris."""
    data = {
        "format_version": FORMAT_VERSION,
        "name": problem.name,
        "objective": problem.objective,
        "spacecraft": _table(problem, problem.spacecraft),
        "departure": orbit_to_dict(problem.departure),
        "target": orbit_to_dict(problem.target),
        "transfer": _table(problem, problem.transfer),
        "model": _table(problem, problem.model),
    }
    return data if problem.guess is None else data | {"guess": _table(problem, problem.guess)}


def orbit_to_dict(orbit: Orbit) -> dict[str, Any]:
    if orbit.ephemeris is None:
        table = elements_to_dict(orbit)
    else:
        table = {key: value for key, value in vars(orbit.ephemeris).items() if value}
        table |= {"states": list(table["states"])} if "states" in table else {}
        table |= {SLOT_KEY: orbit.ephemeris.geo_longitude_deg} if orbit.ephemeris.is_slot else {}
    if orbit.excess_speed_km_s is not None:
        table[EXCESS_KEY] = float(orbit.excess_speed_km_s)
    return table | {key: getattr(orbit, key) for key in REFERENCE_PARSERS if getattr(orbit, key)}


def elements_to_dict(orbit: Orbit) -> dict[str, Any]:
    elements = orbit.elements.items()
    table = {key: FREE if value is None else float(value) for key, value in elements}
    return table | ({KIND_KEY: "mean"} if orbit.mean else {})


def with_value(problem: Problem, dotted_field: str, value: object) -> Problem:
    """The checked problem with one field changed, or left out if `value` is None.

    Setting one of revolutions, final_longitude_rad and burns drops the other two. Setting the
    body replaces μ, the radius and, if there is one, J2. A planet or a satellite follows the
    dates, until one of its elements is set.
    """
    data = defining_tables(problem)
    section, _, key = dotted_field.rpartition(".")
    if section and section not in SECTION_KEYS:
        raise invalid(dotted_field, f"Unknown section. Use one of {', '.join(SECTION_KEYS)}.")
    table = data.setdefault(section, {}) if section else data
    if section in ("departure", "target"):
        _make_way_for(key, value, table, getattr(problem, section))
    table.pop(key, None)
    if key == "duration_days":
        table.pop("duration_h", None)
    if dotted_field == "model.body":
        del table["mu_km3_s2"], table["radius_km"]
        table["j2"] = bool(table["j2"])
    if value is not None:
        if key in checks.ENDINGS:
            for ending in checks.ENDINGS:
                table.pop(ending, None)
        table[key] = value
    return problem_from_dict(data)


def _make_way_for(key: str, value: object, table: dict[str, Any], orbit: Orbit) -> None:
    """An orbit is given by its elements or by an ephemeris, not by both."""
    followed = (*EPHEMERIS_KEYS, SLOT_KEY)
    if key in ("planet", SLOT_KEY) and value is not None:
        for other in (*ORBIT_KEYS, *followed):
            table.pop(other, None)
    elif orbit.ephemeris and key in (followed if value is None else ORBIT_KEYS):
        for other in (*followed, *MATCHING_KEYS):
            table.pop(other, None)
        table |= elements_to_dict(orbit)


def _orbit_mistakes(orbit: Orbit, section: str, radius_km: float) -> Iterable[Mistake]:
    is_unplaced = orbit.ephemeris and not orbit.elements
    return () if is_unplaced else checks.orbit_mistakes(orbit, section, radius_km)


def _check_written_elements(
    table: Section, typed: Orbit, placed: Orbit, departure: Orbit, model: Model
) -> None:
    """Elements beside a satellite give way if the date has changed, but an edit is not ignored."""
    if not typed.ephemeris or not typed.elements:
        return
    written_at = table.entries.get(ELEMENTS_AT)
    if not is_blank(written_at) and written_at != str(placing.date_of(departure)):
        return
    if not placing.agree(placed, typed, model):
        raise invalid(
            table.name,
            f"These elements are not where {typed.ephemeris.name} is. Delete them to follow it, "
            f"or delete satellite, states and {ELEMENTS_AT} to keep them.",
        )


def _table(problem: Problem, part: object) -> dict[str, Any]:
    def is_spelt_out(key: str, value: object) -> bool:
        section, _, other = KEYS[key].goes_with.partition(".")
        if other and not getattr(getattr(problem, section), other):
            return bool(value != getattr(type(part), key))
        return value is not None and value is not False

    given = vars(part).items()
    return {key: _plain(key, value) for key, value in given if is_spelt_out(key, value)}


def _plain(key: str, value: Any) -> object:
    if key in ("p_r", "p_v"):
        return [float(component) for component in value]
    if isinstance(value, bool):
        return value
    if key == "burns":
        return int(value)
    return "inf" if value == math.inf else float(value)


def _read(data: object) -> tuple[Problem, list[Mistake]]:
    """The problem, which means nothing unless the list of mistakes is empty."""
    mistakes: list[Mistake] = []
    top: dict[str, Any] = known_entries(data, "", mistakes)
    if (version := top.get("format_version", FORMAT_VERSION)) not in (1, "1"):
        newer = f"This OrbitOpt reads version {FORMAT_VERSION}, not {quoted(version)}. Upgrade it."
        mistakes.insert(0, ("format_version", newer))
    tables = {name: Section(name, top.get(name)) for name in SECTION_KEYS}
    # A key that was not understood may be the cause of any other mistake, so it comes first.
    mistakes += (mistake for table in tables.values() for mistake in table.mistakes)
    model = sections.read_model(tables["model"])
    mistakes += tables["model"].mistakes
    known_model = None if tables["model"].mistakes else model
    objective: Any = top.get("objective", "fuel")
    if isinstance(objective, str):
        objective = objective.strip().lower()
    problem = Problem(
        spacecraft=sections.read_spacecraft(tables["spacecraft"]),
        departure=sections.read_departure(tables["departure"], known_model),
        target=sections.read_target(tables["target"], known_model),
        transfer=sections.read_transfer(tables["transfer"]),
        objective=objective,
        model=model,
        guess=sections.read_guess(tables["guess"]),
        name="" if top.get("name") is None else top["name"],
    )
    radius_km = 0.0 if tables["model"].mistakes else model.radius_km
    # These are lazy, and run only on a section whose every value could be read.
    deeper: dict[str, Iterable[Mistake]] = {
        "spacecraft": checks.spacecraft_mistakes(problem.spacecraft),
        "departure": _orbit_mistakes(problem.departure, "departure", radius_km),
        "target": _orbit_mistakes(problem.target, "target", radius_km),
        "transfer": checks.transfer_mistakes(problem),
        "guess": checks.guess_mistakes(problem.guess) if problem.guess else (),
    }
    mistakes += checks.heading_mistakes(problem.name, objective)
    for name, table in tables.items():
        if known_model or not table.entries.keys() & {*STATE_KEYS}:
            mistakes += table.mistakes or deeper.get(name, ())
    if not mistakes:
        try:
            raise_first(frame_mistakes(problem.departure.frame, model))
            typed, problem = problem, placing.placed(problem)
            for name in ("departure", "target"):
                ends = getattr(typed, name), getattr(problem, name)
                _check_written_elements(tables[name], *ends, problem.departure, model)
            checks.check_problem(problem)
        except InvalidInputError as error:
            mistakes.append((error.field, reason(error)))
    return problem, mistakes
