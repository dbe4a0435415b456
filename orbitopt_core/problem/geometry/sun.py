"""The Sun as the Earth sees it: a Keplerian ellipse, fitted to ERFA for a year from an epoch."""

from functools import lru_cache
from typing import NamedTuple

import erfa
import numpy as np
from numpy.typing import NDArray

from orbitopt_core.problem.geometry.epochs import Date
from orbitopt_core.problem.geometry.frames import from_icrf

_SIDEREAL_YEAR_DAYS = 365.256363
_FITTED_DAYS = np.arange(37) * _SIDEREAL_YEAR_DAYS / 37  # out of step with the Moon's month
_ECCENTRICITY, _FALL_A_CENTURY = 0.0167086, 4.2e-5


class SunPath(NamedTuple):
    anomaly_rad: float  # the mean one, at the epoch
    rate_rad_s: float
    e: float
    axes: NDArray[np.float64]  # rows: towards the Sun at perihelion, and a quarter of a turn later


@lru_cache(maxsize=32)
def sun_path(date: Date, frame: str) -> SunPath:
    """The apparent Sun, whose light casts the shadow, in the axes of the frame."""
    base, day = date.julian_tt()
    centuries = (base - erfa.DJ00 + day) / erfa.DJC
    anomaly, e = float(erfa.falp03(centuries)), _ECCENTRICITY - _FALL_A_CENTURY * centuries
    earth = erfa.ufunc.epv00(base, day + _FITTED_DAYS)[0]
    seen = -earth["p"] / np.linalg.norm(earth["p"], axis=1, keepdims=True) + earth["v"] / erfa.DC
    mean = anomaly + _FITTED_DAYS * (rate := erfa.D2PI / _SIDEREAL_YEAR_DAYS)
    true = mean + e * np.sin(mean) * (2 + 2.5 * e * np.cos(mean))
    # The pair of orthonormal axes that fits best (Procrustes).
    left, _, right = np.linalg.svd(np.array([np.cos(true), np.sin(true)]) @ seen, False)
    return SunPath(anomaly, rate / erfa.DAYSEC, e, left @ right @ from_icrf(frame, date).T)
