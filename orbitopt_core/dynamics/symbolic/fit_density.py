"""Writes `density_fit.py` from pymsis: python -m orbitopt_core.dynamics.symbolic.fit_density"""

from pathlib import Path

import numpy as np
import pymsis
from numpy.polynomial import chebyshev, legendre

from orbitopt_core.dynamics.layout import Array
from orbitopt_core.dynamics.terms import atmosphere

TARGET = Path(__file__).parents[1] / "terms" / "density_fit.py"
_HEADER = '''"""Made by dynamics.symbolic.fit_density from NRLMSISE-00. Do not edit."""
# fmt: off

# The logarithm of the density in kg/m³. A row for each term in height, a column for each in flux.
LOG_DENSITY = (
'''
_HEIGHT_TERMS, _FLUX_TERMS = 32, 6
_LATITUDES, _LONGITUDES, _DAYS, _AP = 10, 8, 24, 15
_NRLMSISE_00 = 0  # the later versions may not be used commercially


def mean_density(heights_km: Array, flux_sfu: float) -> Array:
    """In kg/m³, over the globe and the year."""
    sines, weights = legendre.leggauss(_LATITUDES)
    # Evenly through the year, and each at another hour.
    days = (np.arange(_DAYS) + 0.5) * 365 // _DAYS + np.arange(_DAYS) * 5 % _DAYS / _DAYS
    dates = np.datetime64("2030-01-01T00:00") + (days * 1440).astype("timedelta64[m]")
    longitudes, fluxes = np.arange(_LONGITUDES) * 360 / _LONGITUDES, [flux_sfu] * _DAYS
    places = longitudes, np.degrees(np.arcsin(sines)), heights_km
    air = pymsis.calculate(
        dates, *places, fluxes, fluxes, [[_AP] * 7] * _DAYS, version=_NRLMSISE_00
    )
    densities = air[..., pymsis.Variable.MASS_DENSITY].astype(float)
    return np.asarray(weights / 2 @ densities.mean(axis=(0, 1)))


def coefficients() -> Array:
    """By least squares. Below 95 km the samples count for little, and only keep the fit level."""
    above_km = np.concatenate([np.arange(-85, 10, 2.5), np.geomspace(10, 2e6, 400)])
    heights_km = atmosphere.LOWEST_KM + above_km
    fluxes = np.geomspace(atmosphere.LOWEST_FLUX, atmosphere.HIGHEST_FLUX, 16)
    sampled_km = np.maximum(heights_km, atmosphere.LOWEST_KM)
    logs = np.log([mean_density(sampled_km, flux) for flux in fluxes])
    by_flux = chebyshev.chebfit([*map(atmosphere.flux_variable, fluxes)], logs, _FLUX_TERMS - 1)
    variables = atmosphere.height_variable(heights_km, np.sqrt)
    weights = np.where(above_km < 10, 1e-3, 1.0)
    return np.asarray(chebyshev.chebfit(variables, by_flux.T, _HEIGHT_TERMS - 1, w=weights))


if __name__ == "__main__":
    rows = "".join(f"    {tuple(row)},\n" for row in coefficients().round(6).tolist())
    TARGET.write_text(f"{_HEADER}{rows})\n", encoding="utf-8", newline="\n")
