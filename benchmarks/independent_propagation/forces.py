"""What acts on a spacecraft besides the central body, and how far the solver's models may err."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numba import njit

from benchmarks.independent_propagation import atmosphere, ephemerides
from benchmarks.independent_propagation.atmosphere import HEIGHT_SCALE_KM, HEIGHT_STEP
from benchmarks.independent_propagation.ephemerides import (
    AU_KM,
    BODY_STEP_S,
    EARTH_RATE_RAD_S,
    MOON_MU_KM3_S2,
    SUN_MU_KM3_S2,
)
from benchmarks.independent_propagation.sunlight import SUN_RADIUS_KM, sun_table_km
from benchmarks.independent_propagation.timed import engine
from orbitopt_core.problem.bodies import body_of
from orbitopt_core.problem.engine import sun_distance_au
from orbitopt_core.problem.model import Model, Problem

# The errors that the solver states for its models.
DENSITY_ERROR = 3e-3
THIRD_BODY_ERROR = 1e-6  # its places are good to 1e-9, but sources differ by this in the masses
POWER_ERROR = 5e-4  # of the full thrust, where it rounds the corners of the law
SHADOW_EDGE_RAD = math.radians(0.006)  # of the direction of its Sun
# Its light rises across the penumbra as steeply as that of a disc so much smaller than the Sun.
PENUMBRA_SHARE = 0.6

NO_ROWS = np.empty((0, 3))

Vector = tuple[float, float, float]


class Forces(NamedTuple):
    """A table without rows switches its force off."""

    mu_km3_s2: float
    radius_km: float
    j2: float
    thrust_kn: float = 0.0
    flow_kg_s: float = 0.0
    sun_km: np.ndarray = NO_ROWS  # the apparent Sun, for the shadow
    sun_radius_km: float = SUN_RADIUS_KM
    limb_shift_rad: float = 0.0
    log_density: np.ndarray = NO_ROWS
    drag_area_m2: float = 0.0  # times the coefficient
    bodies_km: np.ndarray = NO_ROWS
    bodies_share: float = 1.0
    array_share: float = 0.0  # of what the engine draws; 0 unless it changes along the path
    bus_share: float = 0.0
    power_loss: float = 0.0

    @classmethod
    def of_gravity(cls, model: Model) -> "Forces":
        return cls(float(model.mu_km3_s2), float(model.radius_km), float(model.j2))

    @classmethod
    def of(cls, problem: Problem, duration_s: float) -> "Forces":
        craft, model = problem.spacecraft, problem.model
        forces, share = cls.of_gravity(model), craft.duty_cycle or 1.0
        if craft.array_power_kw:
            array, bus = (
                power_kw / craft.engine_power_kw
                for power_kw in (craft.array_power_kw, craft.bus_power_kw)
            )
            if body_of(model.mu_km3_s2) == "sun":
                forces = forces._replace(array_share=array, bus_share=bus)
            else:
                share *= min(1.0, array / sun_distance_au(problem) ** 2 - bus)
        thrust_kn, flow_kg_s = (share * engine(problem)).tolist()
        forces = forces._replace(thrust_kn=thrust_kn, flow_kg_s=flow_kg_s)
        if model.eclipses:
            forces = forces._replace(sun_km=sun_table_km(problem.departure, duration_s))
        if model.drag:
            forces = forces._replace(
                log_density=atmosphere.log_density_table(model.solar_flux_sfu),
                drag_area_m2=float(craft.drag_coefficient * craft.drag_area_m2),
            )
        if model.third_bodies:
            table = ephemerides.sun_and_moon_table_km(problem.departure, duration_s)
            forces = forces._replace(bodies_km=table)
        return forces

    def on_the_target(self) -> "Forces":
        """The other spacecraft of a rendezvous feels the Sun and the Moon, but no drag."""
        return self._replace(log_density=NO_ROWS)

    def with_each_error(self) -> Iterator["Forces"]:
        """These forces, with one of them wrong at a time by as much as the solver's may be."""
        if len(self.sun_km):
            yield self._replace(limb_shift_rad=SHADOW_EDGE_RAD)
            yield self._replace(sun_radius_km=PENUMBRA_SHARE * SUN_RADIUS_KM)
        if len(self.log_density):
            error = DENSITY_ERROR + atmosphere.TABLE_ERROR
            yield self._replace(drag_area_m2=(1 + error) * self.drag_area_m2)
        if len(self.bodies_km):
            yield self._replace(bodies_share=1 + THIRD_BODY_ERROR)
        if self.array_share:
            yield self._replace(power_loss=POWER_ERROR)


@njit(cache=True)
def interpolated(table: np.ndarray, place: float, column: int) -> float:
    """Lagrange's cubic through the four rows round a place, which is counted in rows."""
    row = max(1, min(int(place), len(table) - 3))
    x = place - row
    outer = (x + 1) * table[row + 2, column] - (x - 2) * table[row - 1, column]
    inner = (x - 1) * table[row, column] - x * table[row + 1, column]
    return x * (x - 1) * outer / 6 + (x + 1) * (x - 2) * inner / 2


@njit(cache=True)
def tabled_density_kg_m3(log_density: np.ndarray, height_km: float) -> float:
    place = math.log1p(max(0.0, height_km) / HEIGHT_SCALE_KM) / HEIGHT_STEP
    return math.exp(interpolated(log_density, place, 0)) if place < len(log_density) else 0.0


@njit(cache=True)
def drag_kn(r: Vector, v: Vector, log_density: np.ndarray, radius_km: float, area: float) -> Vector:
    """The air turns about the z axis, which is also the axis of J2."""
    x, y, z = v[0] + EARTH_RATE_RAD_S * r[1], v[1] - EARTH_RATE_RAD_S * r[0], v[2]
    height_km = math.sqrt(r[0] ** 2 + r[1] ** 2 + r[2] ** 2) - radius_km
    density = tabled_density_kg_m3(log_density, height_km)
    factor = -0.5 * density * area * math.sqrt(x * x + y * y + z * z) * 1000
    return factor * x, factor * y, factor * z


@njit(cache=True)
def third_bodies_km_s2(r: Vector, time_s: float, bodies_km: np.ndarray) -> Vector:
    """Their pull on the spacecraft, less their pull on the Earth."""
    along_x = along_y = along_z = 0.0
    for column, mu in ((0, SUN_MU_KM3_S2), (3, MOON_MU_KM3_S2)):
        x = interpolated(bodies_km, time_s / BODY_STEP_S, column)
        y = interpolated(bodies_km, time_s / BODY_STEP_S, column + 1)
        z = interpolated(bodies_km, time_s / BODY_STEP_S, column + 2)
        direct = mu / math.sqrt((x - r[0]) ** 2 + (y - r[1]) ** 2 + (z - r[2]) ** 2) ** 3
        indirect = mu / math.sqrt(x * x + y * y + z * z) ** 3
        along_x += direct * (x - r[0]) - indirect * x
        along_y += direct * (y - r[1]) - indirect * y
        along_z += direct * (z - r[2]) - indirect * z
    return along_x, along_y, along_z


@njit(cache=True)
def power_share(distance_km: float, array_share: float, bus_share: float, loss: float) -> float:
    return max(0.0, min(1.0, array_share * (AU_KM / distance_km) ** 2 - bus_share) - loss)
