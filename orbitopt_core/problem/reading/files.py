"""Problem files, in TOML and JSON, with orbits from other tools' files."""

import logging
import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, BinaryIO, TypeGuard

import tomli_w

from orbitopt_core.problem.ephemerides.staying import Arrival
from orbitopt_core.problem.limits import check_stay
from orbitopt_core.problem.model import Model, Orbit, Problem
from orbitopt_core.problem.reading.keys import MATCHING_KEYS, known_entries
from orbitopt_core.problem.reading.legs import SavedArrival
from orbitopt_core.problem.reading.orbit_files.catalogue import Catalogue
from orbitopt_core.problem.reading.orbit_files.detection import read_contents
from orbitopt_core.problem.reading.orbit_files.ends import End, Meeting, OrbitFile
from orbitopt_core.problem.reading.schema import (
    lone_departure,
    orbit_from_dict,
    orbit_to_dict,
    problem_from_dict,
    problem_to_dict,
    tables_and_model,
)
from orbitopt_core.problem.reading.sections import Section, read_matching, read_transfer
from orbitopt_core.problem.spelling.mistakes import blaming, invalid, quoted, raise_first

_LOGGER = logging.getLogger("orbitopt_core")


def problem_from_bytes(
    data: bytes,
    departure: bytes | BinaryIO | None = None,
    target: bytes | BinaryIO | None = None,
    *,
    object_name: str | None = None,
    target_object: str | None = None,
    stay_h: object = None,
    open_saved: Callable[[dict[str, Any]], Arrival] | None = None,
    tell: Callable[[str], None] = _LOGGER.info,
    warn: Callable[[str], None] = _LOGGER.warning,
) -> Problem:
    """`tell` is given what was taken from each orbit file, and `warn` what that changed.

    With `open_saved`, which needs the solver, the departure may be a saved solution.
    """
    document = _problem_document(data)
    start = _start_in(departure, stay_h, open_saved)
    if departure is None and target is None:
        _check_unpicked(object_name, "departure")
        _check_unpicked(target_object, "target")
        return problem_from_dict(document)
    files = {"departure": departure, "target": target}
    tables, model = tables_and_model(document, [name for name in files if files[name] is not None])

    has_changed = False

    def take(section: str, end: End) -> None:
        nonlocal has_changed
        has_changed |= bool(end.remarks)
        tables[section] = orbit_to_dict(end.orbit)
        tell(f"Read the {section} from {end.source}.")
        for remark in end.remarks:
            warn(remark)

    if isinstance(start, SavedArrival):
        has_changed, craft = True, Section("spacecraft", tables.get("spacecraft"))
        tables["spacecraft"] = craft.entries | {"mass_kg": start.mass_kg}
    # If only the target's file is a catalogue, the one name is meant for it.
    may_name_target = target is not None and target_object is None
    may_name_target &= not start or len(start.labels) == 1
    if start:
        typed = known_entries(tables.get("departure") or {}, "departure", [])
        take(
            "departure", start.as_departure(model, None if may_name_target else object_name, typed)
        )
    elif not may_name_target:
        _check_unpicked(object_name, "departure")
    if target is None:
        _check_unpicked(target_object, "target")
    else:
        meeting = meeting_in(tables, model)
        goal = OrbitFile.read(target, "target", meeting.dates)
        if may_name_target and (not start or len(goal.labels) > 1):
            take("target", goal.as_target(meeting, model, object_name))
        else:
            if start and may_name_target and object_name is not None:
                start.as_departure(model, object_name)  # to refuse a name that is not its own
            take("target", goal.as_target(meeting, model, target_object, "--target-object"))
    problem = problem_from_dict(tables)
    if has_changed and target is None and problem.is_rendezvous and not problem.target.ephemeris:
        warn("The target's elements are taken to be of the departure's date and in its frame.")
    # Only in a rendezvous does it matter whose orbit the departure is.
    is_followed = problem.is_rendezvous or not start
    return problem if is_followed else replace(problem, departure=_as_elements(problem.departure))


def _start_in(
    file: bytes | BinaryIO | None,
    stay_h: object,
    open_saved: Callable[[dict[str, Any]], Arrival] | None,
) -> OrbitFile | SavedArrival | None:
    hours = check_stay(stay_h)
    start = None if file is None else OrbitFile.read(file, "departure")
    with blaming("departure"):
        if open_saved and start and is_saved_solution(start.document):
            return SavedArrival(open_saved(start.document), hours)
    if hours:
        raise invalid(
            "stay_h",
            "A stay follows a transfer. Give a saved solution as the departure (--departure), "
            "or leave the stay out.",
        )
    return start


def meeting_in(tables: Mapping[str, object], model: Model) -> Meeting:
    """A wrong duration counts as none, and is left for the check of the whole problem."""
    transfer, target = (Section(name, tables.get(name)) for name in ("transfer", "target"))
    duration_h, matching = read_transfer(transfer).duration_h, read_matching(target)
    raise_first(mistake for mistake in target.mistakes if mistake[0].endswith(MATCHING_KEYS))
    departure = orbit_from_dict(tables.get("departure"), "departure", model)
    return Meeting(departure, None if transfer.mistakes else duration_h, matching)


def _check_unpicked(name: str | None, section: str) -> None:
    if name is not None:
        sentence = f"There is no file to pick {quoted(name)} from. Add --{section} FILE."
        raise invalid(section, sentence)


def _as_elements(orbit: Orbit) -> Orbit:
    return orbit if orbit.ephemeris and orbit.ephemeris.planet else replace(orbit, ephemeris=None)


def read_departure(data: bytes, model: Model, object_name: str | None = None) -> Orbit:
    """The orbit in another tool's file, or in a lone [departure] table."""
    return _as_elements(OrbitFile.read(data, "departure").as_departure(model, object_name).orbit)


def read_document(data: bytes, model: Model) -> Any:
    """An Orbit if the file holds a departure alone; otherwise its TOML or JSON, unchecked."""
    contents = read_contents(data)
    if isinstance(contents, Catalogue):
        return _as_elements(OrbitFile(contents).as_departure(model).orbit)
    return lone_departure(contents, model) or contents


def _problem_document(data: bytes) -> Any:
    contents = read_contents(data)
    if OrbitFile(contents).holds_orbit:
        raise invalid(
            "",
            "This is an orbit, not a whole problem. "
            "Give it as the departure (--departure) or the target (--target) of a problem file.",
        )
    return contents.get("problem") if is_saved_solution(contents) else contents


def is_saved_solution(document: object) -> TypeGuard[dict[str, Any]]:
    if not isinstance(document, dict) or "status" not in document:
        return False
    if document["status"] != "solved":
        raise invalid("", "This file records a failed solve. Open its problem file instead.")
    return True


def problem_to_toml(problem: Problem) -> str:
    """The text of a problem file that reads back as the same problem."""
    data = problem_to_dict(problem)
    if problem.spacecraft.isp_s == math.inf:
        data["spacecraft"]["isp_s"] = math.inf
    return tomli_w.dumps({key: value for key, value in data.items() if value != {}})
