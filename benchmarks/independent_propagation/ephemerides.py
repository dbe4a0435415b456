"""The Sun, the Moon, the planets and a geostationary slot, straight from ERFA.

Times are seconds from the departure, and vectors lie along the departure's axes.
"""

import math

import erfa
import numpy as np

from orbitopt_core.problem.geometry.epochs import Date
from orbitopt_core.problem.geometry.frames import from_icrf
from orbitopt_core.problem.model import Orbit

SUN_MU_KM3_S2, MOON_MU_KM3_S2 = 1.32712440041e11, 4902.8001
AU_KM = erfa.DAU / 1000
EARTH_RATE_RAD_S = 7.292115e-5
BODY_STEP_S = 3600.0  # a cubic through such rows has the Moon to 1e-9

_PLANETS = ("mercury", "venus", "earth", "mars", "jupiter", "saturn", "uranus", "neptune")


def sun_and_moon_table_km(departure: Orbit, duration_s: float) -> np.ndarray:
    """The geometric Sun, then the Moon, from the Earth: a row every BODY_STEP_S."""
    day = julian_tt(departure, BODY_STEP_S * np.arange(duration_s // BODY_STEP_S + 4))
    bodies = -erfa.ufunc.epv00(*day)[0]["p"], erfa.ufunc.moon98(*day)["p"]
    return AU_KM * np.hstack([body @ axes_of(departure).T for body in bodies])


def planet_state(name: str, departure: Orbit, time_s: float) -> np.ndarray:
    found = erfa.plan94(*julian_tt(departure, time_s), _PLANETS.index(name) + 1)
    axes = axes_of(departure) @ from_icrf("EME2000", None).T
    return AU_KM * np.r_[axes @ found["p"], axes @ found["v"] / erfa.DAYSEC]


def slot_state(longitude_deg: float, departure: Orbit, time_s: float, mu: float) -> np.ndarray:
    """At the Keplerian radius: J2 would add 1.2e-5 to it, which is a thirtieth of 0.02°."""
    cos, sin = math.cos(math.radians(longitude_deg)), math.sin(math.radians(longitude_deg))
    radius_km = math.cbrt(mu / EARTH_RATE_RAD_S**2)
    axes = earth_axes(departure, time_s).T
    return radius_km * np.r_[axes @ [cos, sin, 0], EARTH_RATE_RAD_S * axes @ [-sin, cos, 0]]


def earth_axes(departure: Orbit, time_s: float | np.ndarray) -> np.ndarray:
    """The rotation into Earth-fixed axes, with UT1 = UTC and no polar motion."""
    day = julian_tt(departure, time_s)
    # The bare ufuncs do not warn of years whose leap seconds cannot be known yet.
    utc = erfa.ufunc.taiutc(*erfa.tttai(*day))[:2]
    ut1 = erfa.ufunc.utcut1(*utc, 0.0)[:2]
    return erfa.c2t06a(*day, *ut1, 0.0, 0.0) @ axes_of(departure).T


def julian_tt(departure: Orbit, time_s: float | np.ndarray) -> tuple[float, float | np.ndarray]:
    base, day = _epoch(departure).julian_tt()
    return base, day + time_s / erfa.DAYSEC


def axes_of(departure: Orbit) -> np.ndarray:
    """The rotation from ICRF into the departure's frame."""
    return from_icrf(departure.frame or "EME2000", _epoch(departure))


def _epoch(departure: Orbit) -> Date:
    return Date(departure.epoch, departure.time_scale or "UTC")
