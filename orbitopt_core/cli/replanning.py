"""From where `orbitopt replan` plans: a typed state, an orbit file, or the end of an outage."""

from argparse import Namespace
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from orbitopt_core.cli.inputs import open_input
from orbitopt_core.cli.progress import tell
from orbitopt_core.errors import InvalidInputError
from orbitopt_core.problem.ephemerides.carrying import state_of
from orbitopt_core.problem.ephemerides.placing import along_axes, date_of
from orbitopt_core.problem.ephemerides.state import State
from orbitopt_core.problem.geometry.epochs import FRAMES_OF_DATE, Date
from orbitopt_core.problem.model import Problem
from orbitopt_core.problem.reading.orbit_files.ends import OrbitFile
from orbitopt_core.problem.spelling.mistakes import invalid, reason
from orbitopt_core.problem.spelling.numbers import parse_number
from orbitopt_core.problem.spelling.wording import duration

if TYPE_CHECKING:
    from orbitopt_core.solution.result import Solution
    from orbitopt_core.solver.budget import Progress

_OPTIONS = {
    "state": ("time_h", "position_km", "velocity_km_s", "mass_kg"),
    "file": ("state", "object", "time_h", "mass_kg"),
    "outage": ("outage_start_h", "outage_h"),
}


class Outage(NamedTuple):
    start_h: float
    outage_h: float

    @property
    def time_h(self) -> float:
        return self.start_h + self.outage_h

    def replan(self, plan: "Solution", progress: "Progress") -> "Solution":
        from orbitopt_core.flight.replanning import replan_after_outage

        try:
            return replan_after_outage(plan, self.start_h, self.outage_h, progress=progress)
        except InvalidInputError as error:
            field = "outage_start_h" if error.field == "start_h" else error.field
            raise invalid(field, reason(error)) from None


class Measured(NamedTuple):
    time_h: float
    state: State  # along the problem's axes
    mass_kg: float | None

    def replan(self, plan: "Solution", progress: "Progress") -> "Solution":
        from orbitopt_core.flight.replanning import replan

        if (mass_kg := self.mass_kg) is None:
            mass_kg = float(np.interp(self.time_h, plan.trajectory.time_h, plan.trajectory.mass_kg))
            tell(f"The mass is taken to be the plan's, {mass_kg:.7g} kg. --mass-kg gives another.")
        position_km, velocity_km_s = self.state.position_km, self.state.velocity_km_s
        return replan(plan, self.time_h, position_km, velocity_km_s, mass_kg, progress=progress)


def read_start(arguments: Namespace, problem: Problem) -> Outage | Measured:
    names = {name for names in _OPTIONS.values() for name in names}
    given = {name for name in names if getattr(arguments, name) is not None}
    if not given or not any(given <= {*names} for names in _OPTIONS.values()):
        raise invalid(
            "",
            "Say from where to replan, in one way: --time-h with --position-km and "
            "--velocity-km-s, or --state FILE, or --outage-start-h with --outage-h.",
        )
    if given <= {*_OPTIONS["outage"]}:
        return Outage(*(_number(arguments, name) for name in _OPTIONS["outage"]))
    mass_kg = _number(arguments, "mass_kg") if "mass_kg" in given else None
    if given & {"state", "object"}:
        return Measured(*_in_file(arguments, problem), mass_kg)
    components = [
        parse_number(text, name)
        for name in ("position_km", "velocity_km_s")
        for text in _needed(arguments, name)
    ]
    return Measured(_number(arguments, "time_h"), State.of(components), mass_kg)


def _needed(arguments: Namespace, name: str) -> Any:
    if (value := getattr(arguments, name)) is None:
        raise invalid(name, f"This is missing. Add --{name.replace('_', '-')}.")
    return value


def _number(arguments: Namespace, name: str) -> float:
    return parse_number(_needed(arguments, name), name)


def _in_file(arguments: Namespace, problem: Problem) -> tuple[float, State]:
    departure, model = problem.departure, problem.model
    with open_input(_needed(arguments, "state")) as file:
        try:
            end = OrbitFile.read(file, "departure").as_departure(model, arguments.object)
        except InvalidInputError as error:
            raise invalid(error.field.replace("departure", "state"), reason(error)) from None
    tell(f"Read the state from {end.source}.")
    if end.orbit.mean and model.j2:
        raise invalid("state", "A replan starts from a true state. Give osculating elements.")
    start, date = date_of(departure), date_of(end.orbit)
    time_h = _time_h(arguments, start, date)
    date = date or (start.later(3600 * time_h) if start else None)
    frame = end.orbit.frame
    is_turned = frame not in ("", departure.frame)
    if is_turned and date is None and {frame, departure.frame} & {*FRAMES_OF_DATE}:
        raise invalid("state.epoch", "A frame of date needs the date. Give the state an epoch.")
    return time_h, along_axes(
        replace(state_of(end.orbit, model), date=date, frame=frame), departure
    )


def _time_h(arguments: Namespace, start: Date | None, date: Date | None) -> float:
    if start is None or date is None:
        if arguments.time_h is None:
            undated = "The problem" if start is None else "The state's file"
            raise invalid(
                "time_h", f"{undated} has no date. Add --time-h, the time since the departure."
            )
        return _number(arguments, "time_h")
    if arguments.time_h is not None:
        raise invalid("time_h", f"The state's own date, {date}, sets the time. Leave this out.")
    if (time_h := date.seconds_since(start) / 3600) < 0:
        raise invalid(
            "state",
            f"This state is of {date}, {duration(-time_h)} before the departure. Give a later one, "
            "or start from it with `orbitopt solve --departure`.",
        )
    return time_h
