"""Rotations between the inertial frames, by the IAU 2006/2000A models of ERFA."""

import erfa
import numpy as np
from numpy.typing import NDArray

from orbitopt_core.problem.geometry.epochs import Date
from orbitopt_core.problem.geometry.poles import EQUATOR_FRAMES, pole_rad

ECLIPTIC = "ECLIPJ2000"  # read, and turned into ICRF; a problem is never in it
_OBLIQUITY_RAD = 84381.448 * erfa.DAS2R  # IAU 1976, by which Horizons and SPICE define it


def from_icrf(frame: str, date: Date | None) -> NDArray[np.float64]:
    """The matrix that takes a vector from ICRF axes into the frame; one of date needs the date."""
    day = date.julian_tt() if date else (erfa.DJ00, 0.0)
    match frame:
        case "ICRF" | "GCRF":
            matrix = np.eye(3)
        case "EME2000":
            matrix = erfa.bp06(*day)[0]
        case "MOD":
            matrix = erfa.pmat06(*day)
        case "TOD":
            matrix = erfa.pnm06a(*day)
        case "TEME":  # the true equator, with the equation of the equinoxes taken off
            matrix = erfa.rz(erfa.ee06a(*day), erfa.pnm06a(*day))
        case _ if frame in EQUATOR_FRAMES:
            ascension, declination = pole_rad(EQUATOR_FRAMES[frame], day[0] - erfa.DJ00 + day[1])
            matrix = erfa.rx(np.pi / 2 - declination, erfa.rz(np.pi / 2 + ascension, np.eye(3)))
        case _:
            assert frame == ECLIPTIC
            matrix = erfa.rx(_OBLIQUITY_RAD, np.eye(3))
    return np.asarray(matrix)


def icrf_to_earth_fixed(date: Date) -> NDArray[np.float64]:
    """Into the axes that turn with the Earth, with UT1 taken as UTC and no polar motion."""
    return np.asarray(erfa.c2t06a(*date.julian_tt(), *date.julian_utc(), 0.0, 0.0))
