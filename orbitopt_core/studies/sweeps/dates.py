"""The same problem, leaving on another date."""

import math
from contextlib import suppress
from dataclasses import replace
from datetime import datetime, timedelta

from orbitopt_core.errors import InvalidInputError
from orbitopt_core.problem.ephemerides.placing import placed
from orbitopt_core.problem.geometry.coasting import secular_rates
from orbitopt_core.problem.geometry.orbits import departure_conic, elements_of
from orbitopt_core.problem.model import Model, Orbit, Problem
from orbitopt_core.problem.named_orbits import ahead
from orbitopt_core.problem.spelling.mistakes import invalid

_ORIGIN = datetime(2000, 1, 1)
_DAY = timedelta(days=1)


def day_number(epoch: str) -> float:
    return (datetime.fromisoformat(epoch) - _ORIGIN) / _DAY


def date_text(days: float) -> str:
    """To the second; a midnight is its date alone."""
    moment = _ORIGIN + timedelta(seconds=round(days * _DAY.total_seconds()))
    return moment.isoformat().removesuffix("T00:00:00")


def meets_a_spacecraft(problem: Problem) -> bool:
    """Or a planet. The date of a transfer to a slot is that of a launch into the typed orbit."""
    ephemeris = problem.target.ephemeris
    return problem.is_rendezvous and not (ephemeris and ephemeris.is_slot)


def departing_on(problem: Problem, date: str) -> Problem:
    """The orbits stay as typed, except that the two ends of a rendezvous move until then.

    A planet, a satellite or a slot is left for `following` to move.
    """
    departure, target = problem.departure, problem.target
    if meets_a_spacecraft(problem):
        if not departure.epoch:
            raise invalid("departure.epoch", "Give the date on which the two stand as typed.")
        seconds = (day_number(date) - day_number(departure.epoch)) * _DAY.total_seconds()
        departure, target = (
            end if end.ephemeris else _coasted(end, seconds, problem.model)
            for end in (departure, target)
        )
    elif departure.ephemeris and departure.ephemeris.has_a_file and not problem.is_rendezvous:
        departure = replace(departure, ephemeris=None)
    epoch, time_scale = datetime.fromisoformat(date).isoformat(), departure.time_scale or "UTC"
    departure = replace(departure, epoch=epoch, time_scale=time_scale)
    return replace(problem, departure=departure, target=target)


def following(problem: Problem) -> Problem:
    """With whatever follows its dates moved to them. If that cannot be, its check says why."""
    with suppress(InvalidInputError):
        return placed(problem)
    return problem


def _coasted(orbit: Orbit, seconds: float, model: Model) -> Orbit:
    """By Kepler's equation, and the secular rates of first order in J2."""
    if model.j2 and not orbit.mean:
        raise invalid(
            "departure.epoch",
            "With J2, the date of a rendezvous can be swept only if each end is mean elements or "
            "comes from a file.",
        )
    conic = departure_conic(orbit, model.radius_km)
    mean_rad = seconds * math.sqrt(model.mu_km3_s2 / conic.a_km**3)
    rates = secular_rates(model.j2 * (model.radius_km / conic.p_km) ** 2, conic.i_rad, conic.e)
    if model.j2:
        turned = replace(
            conic,
            raan_rad=(conic.raan_rad + rates.node * mean_rad) % math.tau,
            argp_rad=(conic.argp_rad + rates.perigee * mean_rad) % math.tau,
        )
        elements = elements_of(turned, model.radius_km)
        orbit = replace(orbit, elements={key: elements[key] for key in orbit.elements})
    return ahead(orbit, mean_rad * (1 + rates.mean_anomaly), model.radius_km)
