"""Where a spacecraft is some time after a transfer, for the next leg of its mission."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from orbitopt_core.errors import InvalidInputError
from orbitopt_core.problem.bodies import body_name
from orbitopt_core.problem.ephemerides import placing
from orbitopt_core.problem.ephemerides.carrying import coasted, sky_of
from orbitopt_core.problem.ephemerides.remarks import by_coasting, difference, is_off
from orbitopt_core.problem.ephemerides.state import State
from orbitopt_core.problem.geometry.epochs import Date
from orbitopt_core.problem.model import Ephemeris, Model, Orbit, Problem
from orbitopt_core.problem.setting import frame_for_j2
from orbitopt_core.problem.spelling.mistakes import blaming, invalid, reason
from orbitopt_core.problem.spelling.wording import time_unit


class Arrival(NamedTuple):
    """The end of a solved transfer."""

    problem: Problem
    state: State  # the position and velocity alone, along the problem's axes
    time_h: float
    mass_kg: float
    revolutions: float


class Stay(NamedTuple):
    departure: Orbit  # with no date or frame, unless the transfer had one
    way: str  # in words: "then 12 h with Mars"; "" for no stay
    remarks: tuple[str, ...] = ()  # sentences on what it leaves out


def stay_after(arrival: Arrival, stay_h: float, model: Model, leaving: Date | None = None) -> Stay:
    """`model` is the next leg's. `leaving` places the Sun and Moon if the transfer had no date."""
    seconds, followed = 3600 * stay_h, arrival.problem.target.ephemeris
    with blaming("departure"):
        state = _along_next_axes(arrival, stay_h, model)
        reached = state.orbit(model)
    if not seconds:
        return Stay(_following(followed, reached, model), "")
    span = time_unit(stay_h).text(stay_h, 7)
    try:
        if followed:
            there = _labelled(placing.state_after(followed, 0.0, reached, model), state)
            remarks = _staying_with(followed, state, reached, seconds, model)
            departure = _following(followed, there.orbit(model), model)
            return Stay(departure, f"then {span} with {followed.name}", remarks)
        dated = reached if state.date or not leaving else replace(reached, **vars(leaving))
        there = _labelled(coasted(state, seconds, model, sky_of(dated, -seconds)), state)
        departure = there.orbit(model)
    except InvalidInputError as error:
        raise invalid("stay_h", f"This stay is too long. {reason(error)}") from None
    remarks = ("The stay leaves out drag, and any propellant that would make up for it.",)
    return Stay(departure, f"then {span} of {by_coasting(model)}", remarks if model.drag else ())


def _labelled(state: State, like: State) -> State:
    return replace(state, date=like.date, frame=like.frame)


def _along_next_axes(arrival: Arrival, stay_h: float, model: Model) -> State:
    """The state on arrival, but dated at the stay's end, where a frame of date is next frozen."""
    problem, centre = arrival.problem, body_name(arrival.problem.model)
    frame, start = problem.departure.frame, placing.date_of(problem.departure)
    if not frame and problem.depends_on_the_sky and centre == "EARTH":
        frame = placing.UNNAMED_FRAME
    end = start and start.later(3600 * (arrival.time_h + stay_h))
    state = replace(arrival.state, date=start, frame=frame, centre=centre)
    state.check_centre(model)
    return replace(state.in_frame(frame and (frame_for_j2(model) or frame), end), date=end)


def _following(followed: Ephemeris | None, orbit: Orbit, model: Model) -> Orbit:
    """As the planet's or the satellite's own, if it is there, so that it follows a new date."""
    if followed is None or followed.is_slot:
        return orbit
    own = replace(orbit, ephemeris=replace(followed, match_arrival=False, expected_duration_h=None))
    with suppress(InvalidInputError):  # its ephemeris does not reach so far
        if placing.agree(placed := placing.placed_departure(own, model), orbit, model):
            return placed
    return orbit


def _staying_with(
    followed: Ephemeris, arrived: State, departure: Orbit, seconds: float, model: Model
) -> tuple[str, ...]:
    remarks = []
    if not followed.planet:
        remarks.append(f"No propellant is counted for staying with {followed.name}.")
    with suppress(InvalidInputError):
        met = placing.state_after(followed, -seconds, departure, model)
        if is_off(followed, met, arrived):
            remarks.append(
                f"Warning: the last leg arrived {difference(met, arrived)} from the ephemeris of "
                f"{followed.name}, on which this one starts."
            )
    return tuple(remarks)
