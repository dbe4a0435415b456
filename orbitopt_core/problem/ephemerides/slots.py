"""A geostationary slot: at rest over a longitude, on the true equator of the day. UT1 is UTC."""

import math

import erfa
import numpy as np

from orbitopt_core.problem.ephemerides.state import State
from orbitopt_core.problem.geometry.epochs import EARTH_RATE_RAD_S, Date
from orbitopt_core.problem.geometry.frames import icrf_to_earth_fixed
from orbitopt_core.problem.model import Model


def _radius_km(model: Model) -> float:
    """Where gravity, with the model's J2, just holds a circle that turns with the Earth."""
    radius_km = keplerian_km = math.cbrt(model.mu_km3_s2 / EARTH_RATE_RAD_S**2)
    for _ in range(4):
        radius_km = keplerian_km * math.cbrt(
            1 + 1.5 * model.j2 * (model.radius_km / radius_km) ** 2
        )
    return radius_km


def slot_state(longitude_deg: float, date: Date, model: Model, seconds: float = 0.0) -> State:
    """Its state on a date, or so many seconds later if the Earth kept the axis of that date."""
    angle = math.radians(longitude_deg) + EARTH_RATE_RAD_S * seconds
    outwards, eastwards, _ = erfa.rz(angle, icrf_to_earth_fixed(date))
    state = _radius_km(model) * np.append(outwards, EARTH_RATE_RAD_S * eastwards)
    return State.of(state.tolist(), date, "GCRF", "EARTH")
