"""Drag, against the velocity relative to air that turns with the Earth."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from orbitopt_core.dynamics.terms.atmosphere import flux_variable, height_variable
from orbitopt_core.dynamics.terms.density_fit import LOG_DENSITY
from orbitopt_core.dynamics.terms.tables import Array, Table, interpolating, nodes
from orbitopt_core.dynamics.terms.term import Expression, Symbols, Traits, Vector
from orbitopt_core.dynamics.units import Frame
from orbitopt_core.problem.geometry.epochs import EARTH_RATE_RAD_S
from orbitopt_core.problem.model import Problem

STILL_AIR = 1e-6  # rounds the speed's kink at rest over the equator, in orbital speeds
_PIECES, _TERMS = 256, 8  # short series that are quicker than the fit, and equal it to round-off


@lru_cache(maxsize=32)
def _log_density(flux_sfu: float) -> Table:
    series = chebyshev.chebval(flux_variable(flux_sfu), np.transpose(LOG_DENSITY))

    def part(piece: int) -> Array:
        variables = 2 * (piece + nodes(_TERMS)) / _PIECES - 1
        return interpolating(chebyshev.chebval(variables, series)[:, None])

    return Table(-1.0, 2 / _PIECES, _PIECES, _TERMS, part)


class Drag(NamedTuple):
    strength: float = 0.0  # C_D·A/(2m) at departure, for a density in kg/m³
    log_density: float = 0.0  # a table
    length_km: float = 1.0
    radius_km: float = 0.0
    spin: Vector = (0.0, 0.0, 0.0)  # the angular velocity of the air

    @classmethod
    def of(cls, problem: Problem, frame: Frame) -> "Drag":
        craft, model, units = problem.spacecraft, problem.model, frame.units
        if not (model.drag and craft.drag_area_m2):
            return cls()
        area_per_mass = craft.drag_coefficient * craft.drag_area_m2 / craft.mass_kg
        return cls(
            area_per_mass / 2 * 1000 * units.length_km,
            _log_density(float(model.solar_flux_sfu)),
            units.length_km,
            model.radius_km,
            frame.direction(np.array([0.0, 0.0, EARTH_RATE_RAD_S * units.time_s])),
        )

    @property
    def traits(self) -> Traits:
        return Traits(
            autonomous=True, isotropic=False, homogeneous=True, massless=False, broad=False
        )

    def expression(self, at: Symbols) -> Expression:
        step, sqrt = at.step, at.functions.sqrt
        _, spin_t, spin_n = at.local("spin", self.spin)
        wind = (
            at.radial_speed,
            step("wind_t", at.transverse_speed - at.radius * spin_n),
            step("wind_n", at.radius * spin_t),
        )
        speed = step("airspeed", sqrt(sum(part**2 for part in wind) + STILL_AIR**2))
        height_km = step("height_km", at.radius * self.length_km - self.radius_km)
        variable = step("thinness", height_variable(height_km, sqrt))
        (log_density,) = at.tabulated("log_density", self.log_density, variable, 1)
        density = step("density", at.functions.exp(log_density))
        along = step("along_wind", sum(a * b for a, b in zip(at.primer, wind, strict=True)))
        return (
            -self.strength * at.time_rate * step("braking", density * speed * at.mass_ratio) * along
        )
