"""The next leg of a mission: a problem that starts where a solved transfer ends."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from orbitopt_core.problem.ephemerides.staying import Arrival, stay_after
from orbitopt_core.problem.limits import check_stay
from orbitopt_core.problem.model import Model
from orbitopt_core.problem.reading.orbit_files.ends import End, in_place_of, typed_date
from orbitopt_core.problem.reading.orbit_files.entry import Label
from orbitopt_core.problem.reading.schema import defining_tables, elements_to_dict, orbit_to_dict
from orbitopt_core.problem.spelling.mistakes import invalid


class NextLeg(NamedTuple):
    tables: dict[str, Any]  # as `problem_from_dict` takes them, and safe for JSON
    source: str  # in words: "the arrival, then 12 h with Mars, and a mass of 1381.469 kg"
    remarks: tuple[str, ...]  # sentences on what the stay leaves out


class SavedArrival:
    """A saved solution in the place of an `OrbitFile`."""

    def __init__(self, arrival: Arrival, stay_h: float) -> None:
        self.labels, self.mass_kg = [Label()], arrival.mass_kg
        self._arrival, self._stay_h = arrival, stay_h

    def as_departure(
        self, model: Model, wanted: str | None = None, typed: Mapping[str, object] | None = None
    ) -> End:
        if wanted is not None:
            raise invalid("departure", "A saved solution has one spacecraft. Leave the name out.")
        stay = stay_after(self._arrival, self._stay_h, model, typed_date(typed or {}))
        orbit, remarks = in_place_of(typed or {}, stay.departure)
        if orbit.excess_speed_km_s:
            remarks += ("This leg has a launcher too, as its problem gives an excess speed.",)
        source = f"a saved solution: {_source(self._arrival, stay.way)}"
        return End(orbit, source, stay.remarks + remarks)


def leg_after(arrival: Arrival, stay_h: object) -> NextLeg:
    """The same problem from its own arrival, for the user to give a new target."""
    problem = arrival.problem
    stay = stay_after(arrival, check_stay(stay_h), problem.model)
    tables = defining_tables(replace(problem, guess=None))
    tables["spacecraft"]["mass_kg"] = arrival.mass_kg
    tables["departure"] = orbit_to_dict(stay.departure)
    if problem.is_rendezvous and not problem.target.ephemeris:  # it has moved on too
        tables["target"] = elements_to_dict(stay.departure)
    if tables["transfer"].pop("final_longitude_rad", None) is not None:  # of the old departure
        tables["transfer"]["revolutions"] = arrival.revolutions
    return NextLeg(tables, _source(arrival, stay.way), stay.remarks)


def _source(arrival: Arrival, way: str) -> str:
    return ", ".join(filter(None, ["the arrival", way, f"and a mass of {arrival.mass_kg:.7g} kg"]))
