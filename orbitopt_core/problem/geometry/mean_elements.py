"""From mean elements to osculating ones, to first order in J2.

Mean elements are time averages over the coasting revolution that is centred on the moment.
"""

import math

import numpy as np

from orbitopt_core.problem.geometry.orbits import Conic, conic_with, departure_conic
from orbitopt_core.problem.model import Model, Orbit

_SAMPLES = 96
_ANGLES = np.arange(_SAMPLES) * math.tau / _SAMPLES
_COS, _SIN = np.cos(_ANGLES), np.sin(_ANGLES)
# Samples of a periodic function, times this, are those of its integral.
_INTEGRAL = np.fft.irfft(
    np.fft.rfft(np.eye(_SAMPLES)) * np.r_[0, 1 / (1j * np.arange(1, _SAMPLES // 2)), 0]
)


def osculating(mean: Conic, oblateness_km2: float) -> Conic:
    """The osculating orbit at the same place; `oblateness_km2` is J2 times the radius squared."""
    if not oblateness_km2:
        return mean
    axes = mean.local_axes()
    ex, ey = mean.e * math.cos(mean.anomaly_rad), -mean.e * math.sin(mean.anomaly_rad)
    x, y, pole_n = axes[:, 2]
    pole_r, pole_t, w = x * _COS + y * _SIN, y * _COS - x * _SIN, 1 + ex * _COS + ey * _SIN
    # Gauss's equations per radian, for log p, ex, ey, hx and hy in the orbit's own frame.
    pull = -3 * oblateness_km2 / mean.p_km**2 * w
    radial = pull * w * (1 - 3 * pole_r**2) / 2
    transverse, normal = pull * pole_r * pole_t, pull * pole_r * pole_n
    rates = np.array(
        [
            2 * transverse,
            _SIN * radial + ((w + 1) * _COS + ex) * transverse,
            -_COS * radial + ((w + 1) * _SIN + ey) * transverse,
            _COS * normal / 2,
            _SIN * normal / 2,
        ]
    )
    dwell = w**-2 / np.sum(w**-2)
    swings = (rates - np.outer(rates.sum(axis=1), dwell)) @ _INTEGRAL
    growth, more_ex, more_ey, hx, hy = swings[:, 0] - swings @ dwell
    pole = np.array([2 * hy, -2 * hx, 1 - hx**2 - hy**2]) / (1 + hx**2 + hy**2)
    ex, ey = ex + more_ex, ey + more_ey
    shape = np.array([ex, ey, 2 * (hx * ey - hy * ex)])
    return conic_with(mean.p_km * (1 + growth), pole @ axes, shape @ axes, mean)


def oblateness_of(orbit: Orbit, model: Model) -> float:
    """The `oblateness_km2` that turns this orbit's elements into osculating ones."""
    return model.j2 * model.radius_km**2 if orbit.mean else 0.0


def spacecraft_conic(orbit: Orbit, model: Model) -> Conic:
    """The osculating orbit of a spacecraft, with its place on it."""
    return osculating(departure_conic(orbit, model.radius_km), oblateness_of(orbit, model))
