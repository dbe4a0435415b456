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


def earth_longitudes_deg(
    positions: NDArray[np.float64], frame: str, date: Date, seconds: NDArray[np.float64]
) -> NDArray[np.float64]:
    """East, from −180° to 180°, of positions in a frame of that date, so many seconds after it."""
    days = seconds / erfa.DAYSEC
    (base, tt), (_, utc) = date.julian_tt(), date.julian_utc()
    # The pole moves by under 0.2″ a day, and is slow to compute.
    whole_days, which = np.unique(np.rint(days), return_inverse=True)
    to_equator = erfa.c2i06a(base, tt + whole_days) @ from_icrf(frame, date).T
    x, y = np.einsum("nij,nj->in", to_equator[which, :2], positions)
    return np.asarray(np.degrees(erfa.anpm(np.arctan2(y, x) - erfa.era00(base, utc + days))))
