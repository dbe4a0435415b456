"""What is said of a planet or a satellite: how it was placed, and how far that can be trusted."""

import math
from collections.abc import Iterator
from contextlib import suppress

import erfa

from orbitopt_core.errors import InvalidInputError
from orbitopt_core.problem.bodies import body_of
from orbitopt_core.problem.ephemerides import placing
from orbitopt_core.problem.ephemerides.carrying import coasted, sky_of, state_of
from orbitopt_core.problem.ephemerides.records import around, parse_records, record_for
from orbitopt_core.problem.ephemerides.state import State
from orbitopt_core.problem.geometry.epochs import Date
from orbitopt_core.problem.model import Ephemeris, Model, Orbit, Problem

# What goes unremarked, as a share of the distance and of the speed.
_PLANET_MISS, _SATELLITE_MISS = 1e-4, 1e-5
_SLOT_MISS = math.radians(0.02)
_BETWEEN_STATES = 5e-4  # more than J2 does in the few minutes between the rows of an ephemeris


def how_placed(ephemeris: Ephemeris, departure: Orbit, seconds: float, model: Model) -> str:
    """How a satellite got from its file's state to so long after the departure, if it moved."""
    date = _date_after(departure, seconds)
    record = record_for(parse_records(ephemeris.states), date)
    gap_s, frame = date.seconds_since(record.date), departure.frame or placing.UNNAMED_FRAME
    by = "SGP4" if record.element_set else by_coasting(model)
    steps = (
        f"carried {_span(gap_s)} {'on' if gap_s > 0 else 'back'} by {by}" if gap_s else "",
        "matched on arrival" if seconds else "",
        f"turned from {own} into {frame}" if (own := record.state.frame) not in ("", frame) else "",
    )
    return ", ".join(filter(None, steps))


def by_coasting(model: Model) -> str:
    forces = ["J2"] * bool(model.j2) + ["the Sun and Moon"] * model.third_bodies
    return f"two-body motion with {' and '.join(forces)}" if forces else "two-body motion"


def is_off(ephemeris: Ephemeris, true: State, other: State) -> bool:
    """Whether a state is far enough from the ephemeris' own to remark on."""
    allowed = _PLANET_MISS if ephemeris.planet else _SATELLITE_MISS
    return true.differs_by(other) > (_SLOT_MISS if ephemeris.is_slot else allowed)


def cautions(problem: Problem, duration_h: float | None = None, *, keys: bool = False) -> list[str]:
    """Sentences on where the problem may differ from its ephemerides.

    `duration_h` is that of an answer, for a problem that leaves it free. With `keys`, a remedy
    names the key of the problem file.
    """
    departure, model = problem.departure, problem.model
    found: list[str] = []
    if departure.frame and model.j2 and body_of(model.mu_km3_s2) is None:
        found.append(
            f"This body's pole is not known: J2 acts about the z axis of {departure.frame}."
        )
    if departure.ephemeris:
        found += _between_states(departure.ephemeris, departure, 0.0, model)
    if ephemeris := problem.target.ephemeris:
        seconds = placing.matched_after_s(ephemeris, departure, problem.transfer.duration_h, model)
        found += _between_states(ephemeris, departure, seconds, model)
        if hours := problem.transfer.duration_h or duration_h:
            found += _on_arrival(problem, ephemeris, hours, keys)
    return found


def _between_states(
    ephemeris: Ephemeris, departure: Orbit, seconds: float, model: Model
) -> Iterator[str]:
    """The states on either side of a date disagree if a burn that is not marked lies between."""
    if not ephemeris.has_a_file:
        return
    date = _date_after(departure, seconds)
    pair = around(parse_records(ephemeris.states), date)
    if len(pair) < 2 or pair[1].since or not date.seconds_since(pair[0].date):
        return
    apart = "too far apart to compare"
    with suppress(InvalidInputError):
        earlier, later = (placing.carried(record, date, departure, model) for record in pair)
        if earlier.differs_by(later) < _BETWEEN_STATES:
            return
        apart = f"{difference(earlier, later)} apart when carried to it"
    yield (
        f"The states of {ephemeris.name} on either side of the "
        f"{'arrival' if seconds else 'departure'}, of {pair[0].date} and {pair[1].date}, are "
        f"{apart}. The nearer was taken. If the dates have changed, read its file again."
    )


def _on_arrival(problem: Problem, ephemeris: Ephemeris, hours: float, keys: bool) -> Iterator[str]:
    departure, model, seconds = problem.departure, problem.model, 3600 * hours
    if ephemeris.has_a_file:
        *earlier, last = parse_records(ephemeris.states)
        if not earlier and not last.element_set:
            return  # one state says nothing of the arrival
        if earlier and (beyond_s := _date_after(departure, seconds).seconds_since(last.date)) > 1:
            yield (
                f"The ephemeris of {ephemeris.name} ends {_span(beyond_s)} before the arrival, "
                "so nothing that it does after that is known."
            )
    try:
        true = placing.state_after(ephemeris, seconds, departure, model)
        if ephemeris.is_slot:
            matched = placing.matched_after_s(
                ephemeris, departure, problem.transfer.duration_h, model
            )
            coast = placing.matched_coast(ephemeris, matched, seconds - matched, departure, model)
        else:
            coast = coasted(state_of(problem.target, model), seconds, model, sky_of(departure))
    except InvalidInputError:
        yield f"The arrival is too far off to compare the target's coast with {ephemeris.name}."
        return
    if is_off(ephemeris, true, coast):
        yield (
            f"Warning: the target's coast leaves the ephemeris of {ephemeris.name}, and is "
            f"{difference(true, coast)} from it on arrival."
            + _remedy(problem, ephemeris, hours, keys)
        )


def _remedy(problem: Problem, ephemeris: Ephemeris, hours: float, keys: bool) -> str:
    steps = []
    if ephemeris.has_a_file and not ephemeris.match_arrival:
        key = " (match_arrival = true in [target])" if keys else ""
        steps.append(f"match its ephemeris on arrival{key}")
    if not problem.transfer.duration_h:
        steps.append(f"say that the arrival is expected after {hours:.7g} h")
    return f" To meet it there, {' and '.join(steps)}." if steps else ""


def _date_after(departure: Orbit, seconds: float) -> Date:
    date = placing.date_of(departure)
    assert date
    return date.later(seconds)


def difference(one: State, other: State) -> str:
    km = math.dist(one.position_km, other.position_km)
    m_s = 1000 * math.dist(one.velocity_km_s, other.velocity_km_s)
    return f"{_figure(km)} km and {_figure(m_s)} m/s"


def _span(seconds: float) -> str:
    days = abs(seconds) / erfa.DAYSEC
    return f"{days:.4g} d" if days > 1 else f"{24 * days:.3g} h"


def _figure(number: float) -> str:
    return f"{number:,.0f}" if number >= 100 else f"{round(number, 3):.3g}"
