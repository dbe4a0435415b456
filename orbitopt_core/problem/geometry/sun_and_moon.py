"""Where the Sun and the Moon are from the Earth, by ERFA's epv00 and moon98."""

from functools import lru_cache

import erfa
import numpy as np
from numpy.typing import NDArray

from orbitopt_core.problem.geometry.epochs import Date
from orbitopt_core.problem.geometry.frames import from_icrf

_from_icrf = lru_cache(maxsize=32)(from_icrf)


def sun_and_moon_km(date: Date, frame: str, seconds: NDArray[np.float64]) -> NDArray[np.float64]:
    """Their geometric positions so many seconds after a date: time, body, axis of the frame."""
    base, day = date.julian_tt()
    days = day + seconds / erfa.DAYSEC
    sun, moon = -erfa.ufunc.epv00(base, days)[0]["p"], erfa.ufunc.moon98(base, days)["p"]
    positions_km = np.stack([sun, moon], axis=1) * erfa.DAU / 1000
    return np.asarray(positions_km @ _from_icrf(frame or "EME2000", date).T)
