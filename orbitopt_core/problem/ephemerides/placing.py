"""Gives a planet, a satellite or a slot the elements that it has for a problem's dates."""

import math
from collections.abc import Iterator
from dataclasses import replace

import erfa

from orbitopt_core.problem.bodies import body_name
from orbitopt_core.problem.ephemerides import planets
from orbitopt_core.problem.ephemerides.carrying import coasted, period_s, sky_of, state_of
from orbitopt_core.problem.ephemerides.records import Record, parse_records, record_for
from orbitopt_core.problem.ephemerides.slots import slot_state
from orbitopt_core.problem.ephemerides.state import State
from orbitopt_core.problem.geometry.epochs import FRAMES_OF_DATE, Date
from orbitopt_core.problem.geometry.orbits import departure_conic
from orbitopt_core.problem.limits import MAX_CARRIED_REVOLUTIONS, MAX_SGP4_DAYS
from orbitopt_core.problem.model import Ephemeris, Model, Orbit, Problem
from orbitopt_core.problem.spelling.mistakes import Mistake, blaming, invalid

UNNAMED_FRAME = "EME2000"  # what a problem's axes are, round the Earth, if it names none
_SAME_STATE = 1e-6  # of the distance and of the speed


def placed(problem: Problem) -> Problem:
    """The problem with each planet and satellite where its dates, frame and model put it."""
    departure = placed_departure(problem.departure, problem.model)
    target = placed_target(problem.target, departure, problem.transfer.duration_h, problem.model)
    return replace(problem, departure=departure, target=target)


def placed_departure(orbit: Orbit, model: Model) -> Orbit:
    """A satellite's own date and frame stand in for any that are left out."""
    if (ephemeris := orbit.ephemeris) is None:
        return orbit
    with blaming("departure"):
        if ephemeris.planet:
            orbit = replace(orbit, frame=orbit.frame or planets.FRAME)
        else:
            records = parse_records(ephemeris.states)
            orbit = orbit if orbit.epoch else replace(orbit, **vars(records[-1].date))
            own_frame = record_for(records, _needed_date(orbit, ephemeris)).state.frame
            orbit = replace(orbit, frame=orbit.frame or own_frame)
    _check_setting("departure", ephemeris, orbit, model)
    with blaming("departure"):
        there = state_after(ephemeris, 0.0, orbit, model).orbit(model)
    return replace(orbit, notation=there.notation, elements=there.elements, mean=False)


def placed_target(orbit: Orbit, departure: Orbit, duration_h: float | None, model: Model) -> Orbit:
    """The elements at the departure epoch from which a coast passes through the matched state."""
    if (ephemeris := orbit.ephemeris) is None:
        return orbit
    _check_setting("target", ephemeris, departure, model)
    with blaming("target"):
        seconds = matched_after_s(ephemeris, departure, duration_h, model)
        start = matched_coast(ephemeris, seconds, -seconds, departure, model)
        return replace(start.orbit(model), ephemeris=ephemeris)


def matched_coast(
    ephemeris: Ephemeris, matched_s: float, onwards_s: float, departure: Orbit, model: Model
) -> State:
    """The state so long after the moment at which the solver's target is on its ephemeris."""
    if ephemeris.geo_longitude_deg is not None:
        date = _needed_date(departure, ephemeris).later(matched_s)
        return along_axes(
            slot_state(ephemeris.geo_longitude_deg, date, model, onwards_s), departure
        )
    matched = state_after(ephemeris, matched_s, departure, model)
    return coasted(matched, onwards_s, model, sky_of(departure, matched_s))


def matched_after_s(
    ephemeris: Ephemeris, departure: Orbit, duration_h: float | None, model: Model
) -> float:
    """How long after the departure a target's coast agrees with its ephemeris."""
    if ephemeris.has_a_file and not ephemeris.match_arrival:
        return 0.0
    if hours := duration_h or ephemeris.expected_duration_h:
        return 3600 * hours
    if not ephemeris.planet:
        return 0.0
    # Hohmann's time, since a saved problem must not depend on an estimate that may be improved.
    target = state_after(ephemeris, 0.0, departure, model).orbit(model)
    a_km = sum(departure_conic(end, model.radius_km).a_km for end in (departure, target)) / 2
    return min(math.pi * math.sqrt(a_km**3 / model.mu_km3_s2), 100 * erfa.DJY * erfa.DAYSEC)


def state_after(ephemeris: Ephemeris, seconds: float, departure: Orbit, model: Model) -> State:
    """Where the ephemeris is so long after the departure, along the departure's axes."""
    date = _needed_date(departure, ephemeris).later(seconds)
    if ephemeris.planet:
        return along_axes(planets.planet_state(ephemeris.planet, date), departure)
    if ephemeris.geo_longitude_deg is not None:
        return along_axes(slot_state(ephemeris.geo_longitude_deg, date, model), departure)
    record = record_for(parse_records(ephemeris.states), date)
    _check_gap(record, date, "arrival" if seconds else "departure", model)
    return carried(record, date, departure, model)


def carried(record: Record, date: Date, departure: Orbit, model: Model) -> State:
    """The model's pole is the z axis of the departure's frame, so the axes are turned first."""
    if record.element_set:
        return along_axes(record.element_set.state_at(date), departure)
    start = date_of(departure)
    sky = sky_of(departure, record.date.seconds_since(start)) if start else None
    return coasted(along_axes(record.state, departure), date.seconds_since(record.date), model, sky)


def along_axes(state: State, departure: Orbit) -> State:
    """The position and velocity alone. A state with no frame is taken to be in the departure's."""
    if state.frame:
        state = state.in_frame(departure.frame or UNNAMED_FRAME, date_of(departure))
    return State(state.position_km, state.velocity_km_s)


def date_of(orbit: Orbit) -> Date | None:
    return Date(orbit.epoch, orbit.time_scale or "UTC") if orbit.epoch else None


def check_axes(frame: str, departure: Orbit, model: Model) -> None:
    """Refuse a departure that does not say enough for a target to be turned from this frame."""
    if frame and not departure.frame and body_name(model) != "EARTH":
        raise invalid(
            "departure.frame",
            f"The target's state is in {frame}, and the departure's axes could be any. "
            "Name their frame.",
        )
    frames = {frame, departure.frame}
    if frame and len(frames) > 1 and frames & {*FRAMES_OF_DATE} and not departure.epoch:
        raise invalid("departure.epoch", "A frame of date needs the date. Give an epoch.")


def agree(one: Orbit, other: Orbit, model: Model) -> bool:
    """Whether two spacecraft are in the same place, with the same velocity."""
    return state_of(one, model).differs_by(state_of(other, model)) < _SAME_STATE


def stale_mistakes(problem: Problem) -> Iterator[Mistake]:
    """A problem that was changed by hand may still have the elements of its old dates."""
    fresh = placed(problem)
    for section in ("departure", "target"):
        orbit = getattr(problem, section)
        if orbit.ephemeris and not agree(orbit, getattr(fresh, section), problem.model):
            yield (
                section,
                f"These elements are not those of {orbit.ephemeris.name} for this problem's "
                "dates. Change a problem with `with_value`, which moves it.",
            )


def _needed_date(departure: Orbit, ephemeris: Ephemeris) -> Date:
    if date := date_of(departure):
        return date
    raise invalid(
        "departure.epoch",
        f"Where {ephemeris.name} is depends on the date. Give the departure an epoch.",
    )


def _check_setting(section: str, ephemeris: Ephemeris, departure: Orbit, model: Model) -> None:
    if ephemeris.is_slot and (section != "target" or body_name(model) != "EARTH"):
        raise invalid(
            f"{section}.geo_longitude_deg",
            "A slot is a target over the Earth. Give an orbit, or make the Earth the central body.",
        )
    date = _needed_date(departure, ephemeris)
    if ephemeris.is_slot:
        return
    if not ephemeris.planet:
        with blaming(section):
            state = record_for(parse_records(ephemeris.states), date).state
            state.check_centre(model)
        check_axes(state.frame, departure, model)
    elif ephemeris.planet not in planets.PLANETS:
        raise invalid(f"{section}.planet", f"Use one of {', '.join(planets.PLANETS)}.")
    elif body_name(model) != "SUN":
        raise invalid(
            f"{section}.planet",
            f'{ephemeris.name} goes round the Sun. Set body = "sun" in [model].',
        )
    else:
        check_axes(planets.FRAME, departure, model)


def _check_gap(record: Record, date: Date, moment: str, model: Model) -> None:
    longest_days = MAX_CARRIED_REVOLUTIONS * period_s(record.state, model) / erfa.DAYSEC
    if record.element_set:
        longest_days = min(longest_days, MAX_SGP4_DAYS)
    if abs(days := date.seconds_since(record.date) / erfa.DAYSEC) > longest_days:
        raise invalid(
            "epoch",
            f"The file's state is of {record.date}, {abs(days):,.1f} days "
            f"{'before' if days > 0 else 'after'} the {moment}. This orbit is carried for at "
            f"most {longest_days:,.1f} days. Give a nearer state, or move the departure epoch.",
        )
