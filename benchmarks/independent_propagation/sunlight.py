"""The Sun of ERFA, and the share of its disc that a spherical Earth leaves in view."""

import math

import erfa
import numpy as np
from numba import njit

from benchmarks.independent_propagation.ephemerides import AU_KM, axes_of, julian_tt
from orbitopt_core.problem.model import Orbit

SUN_RADIUS_KM = 695_700.0
TABLE_STEP_S = 10_800.0  # chords this short are right to 1e-9 rad


def sun_table_km(departure: Orbit, duration_s: float) -> np.ndarray:
    """The apparent Sun from the Earth, every TABLE_STEP_S from the epoch, in the orbit's frame."""
    times_s = TABLE_STEP_S * np.arange(duration_s // TABLE_STEP_S + 3)
    heliocentric, barycentric, _ = erfa.ufunc.epv00(*julian_tt(departure, times_s))
    distance_au, direction = erfa.pn(-heliocentric["p"])
    speed = barycentric["v"] / erfa.DC
    seen = erfa.ab(direction, speed, distance_au, np.sqrt(1 - np.sum(speed**2, axis=1)))
    return seen @ axes_of(departure).T * distance_au[:, None] * AU_KM


@njit(cache=True)
def sunlight(
    position_km: np.ndarray,
    time_s: float,
    sun_km: np.ndarray,
    radius_km: float,
    sun_radius_km: float = SUN_RADIUS_KM,
    limb_shift_rad: float = 0.0,
) -> float:
    """One less the overlap of the two discs, as a share of the Sun's."""
    row = max(0, min(int(time_s / TABLE_STEP_S), len(sun_km) - 2))
    onwards = time_s / TABLE_STEP_S - row
    to_sun_squared = to_earth_squared = product = 0.0
    for axis in range(3):
        to_earth = -position_km[axis]
        to_sun = (1 - onwards) * sun_km[row, axis] + onwards * sun_km[row + 1, axis] + to_earth
        to_sun_squared += to_sun**2
        to_earth_squared += to_earth**2
        product += to_sun * to_earth
    sun = math.asin(sun_radius_km / math.sqrt(to_sun_squared))
    earth = math.asin(min(1.0, radius_km / math.sqrt(to_earth_squared))) + limb_shift_rad
    apart = _arccos(product / math.sqrt(to_sun_squared * to_earth_squared))
    if apart >= sun + earth:
        return 1.0
    if apart <= abs(earth - sun):
        return max(0.0, 1 - (earth / sun) ** 2)
    to_chord = (sun**2 + (apart - earth) * (apart + earth)) / (2 * apart)
    half_chord = math.sqrt(max(0.0, sun**2 - to_chord**2))
    sectors = sun**2 * math.atan2(half_chord, to_chord)
    sectors += earth**2 * math.atan2(half_chord, apart - to_chord)
    return 1 - (sectors - apart * half_chord) / (math.pi * sun**2)


@njit(cache=True)
def _arccos(cosine: float) -> float:
    return math.acos(max(-1.0, min(1.0, cosine)))
