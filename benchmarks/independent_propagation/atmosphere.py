"""The density of NRLMSISE-00, averaged over the globe and the year, against height."""

from functools import cache

import numpy as np

AP = 15
# Row k is for the height HEIGHT_SCALE_KM·(exp(k·HEIGHT_STEP) − 1), so rows are close where the
# scale height is small. Above the last, at 10,000 km, drag moves no orbit by 1e-8 in a year.
HEIGHT_SCALE_KM, HEIGHT_STEP, _ROWS = 100.0, 0.025, 186
TABLE_ERROR = 2e-4  # from 150 to 2,000 km, against an average over fifty times the points

_DAYS, _LATITUDES = 365, 6
# A lattice: from one day to the next, the hour and the longitude move on by so many 365ths.
_HOUR_STRIDE, _LONGITUDE_STRIDE = 27, 98


@cache
def log_density_table(flux_sfu: float) -> np.ndarray:
    """A column of logarithms of kg/m³."""
    heights_km = HEIGHT_SCALE_KM * np.expm1(HEIGHT_STEP * np.arange(_ROWS))
    return np.log(mean_density_kg_m3(heights_km, flux_sfu))[:, None]


def mean_density_kg_m3(heights_km: np.ndarray, flux_sfu: float) -> np.ndarray:
    """By Gauss's rule in the sine of the latitude, and a lattice rule in all that is periodic."""
    sines, weights = np.polynomial.legendre.leggauss(_LATITUDES)
    day, sine, height_km = np.meshgrid(np.arange(_DAYS), sines, heights_km, indexing="ij")
    seconds = 86_400 * day + 86_400 * (day * _HOUR_STRIDE % _DAYS) // _DAYS
    longitude_deg = 360 * (day * _LONGITUDE_STRIDE % _DAYS) / _DAYS
    dates = np.datetime64("2030-01-01", "s") + seconds
    densities = density_kg_m3(
        dates, longitude_deg, np.degrees(np.arcsin(sine)), height_km, flux_sfu
    )
    return weights @ densities.mean(axis=0) / 2


def density_kg_m3(
    dates: np.ndarray,
    longitude_deg: np.ndarray,
    latitude_deg: np.ndarray,
    height_km: np.ndarray,
    flux_sfu: float,
) -> np.ndarray:
    """The whole model, at points that are given by four arrays of one shape."""
    import pymsis  # only a problem with drag needs it installed

    places = (part.ravel() for part in (dates, longitude_deg, latitude_deg, height_km))
    flux, ap = np.full(dates.size, flux_sfu), np.full((dates.size, 7), AP)
    found = pymsis.calculate(*places, flux, flux, ap, version=0)
    return found[:, pymsis.Variable.MASS_DENSITY].astype(float).reshape(dates.shape)
