"""The set of allowed arrival points, as a smooth map from the free elements."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from orbitopt_core.dynamics.coordinates import equinoctial_parts, local_axes
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.problem.geometry.mean_elements import oblateness_of, osculating
from orbitopt_core.problem.geometry.orbits import (
    Conic,
    conic_of,
    conic_with,
    elements_of,
    nearest_target,
    node_sign,
)
from orbitopt_core.problem.model import Model, Notation, Orbit

SWEEP = "sweep"  # the true longitude gained since departure, in the user's frame

TURNABLE = ("raan_deg", "argp_deg", "periapsis")

_DIFFERENCE_STEP, _QUICK_STEP = 1e-3, 1e-8
_AT_LIMIT = 1e-10
_SWEEP_ROUNDS = 8
_WIDE_CIRCLE = 0.02


@dataclass(frozen=True, eq=False)
class Target:
    """Arrival elements in the solver's frame, for any values θ of the free coordinates."""

    notation: Notation
    values: dict[str, float]  # the typed elements, and where the free ones stand now
    free: tuple[str, ...]
    departure: Conic
    axes: Array  # the solver's frame, as rows
    length_km: float
    radius_km: float
    node_sign: float  # of Ω in the true longitude
    at_limit: tuple[str, ...] = ()  # free coordinates held where e or i would change sign
    offset: Array | float = 0.0  # of the arrival elements, on the way to the real target

    mean: bool = False  # the elements are mean ones
    oblateness_km2: float = 0.0  # by which `point` turns them into osculating ones

    @classmethod
    def of(
        cls, orbit: Orbit, departure: Conic, axes: Array, length_km: float, model: Model
    ) -> Self:
        """The target with its free elements nearest to the departure orbit, and no sweep yet."""
        radius_km = model.radius_km
        values = nearest_target(orbit, departure, radius_km)
        conic = conic_of(orbit.notation, values, radius_km)
        notation, free = _free_coordinates(orbit, conic)
        values = elements_of(conic, radius_km) | values | _plane_coordinates(conic, departure)
        return cls(
            notation,
            values | {SWEEP: 0.0},
            free,
            departure,
            axes,
            length_km,
            radius_km,
            node_sign(conic, departure),
            mean=orbit.mean,
            oblateness_km2=oblateness_of(orbit, model),
        )

    def on(self, conic: Conic) -> Self:
        """The same kind of target, with this orbit's elements."""
        values = elements_of(conic, self.radius_km) | _plane_coordinates(conic, self.departure)
        return replace(self, values=values | {SWEEP: self.sweep})

    def conic_at(self, elements: Array) -> Conic:
        """The orbit with these elements in the solver's frame; of its angles, those nearest."""
        f, g, normal = local_axes(np.append(elements[:5], 0.0)) @ self.axes
        shape = elements[1] * f + elements[2] * g
        return conic_with(elements[0] * self.length_km, normal, shape, self.conic())

    def through(self, elements: Array) -> Self:
        """The target that is just the point with these six elements, in the solver's frame."""
        fixed = replace(self, notation="classical", free=(), offset=0.0, oblateness_km2=0.0)
        return fixed.on(self.conic_at(elements)).with_longitude(elements[5])

    def with_longitude(self, longitude: float) -> Self:
        """The same orbit, reached at this longitude of the solver's frame."""
        target = self.with_sweep(float(longitude))
        for _ in range(_SWEEP_ROUNDS):
            if abs(lack := float(longitude - target.point()[5])) < 1e-15 * abs(longitude):
                break
            target = target.with_sweep(target.sweep + lack)
        return target

    @cached_property
    def drifting(self) -> tuple[str, ...]:
        """The free coordinates that J2 can carry far, along a wide circle."""
        conic = self.conic()
        wide = {"tilt_x", "tilt_y", "shape_x", "shape_y"}
        wide |= {"raan_deg"} if abs(math.sin(conic.i_rad)) > _WIDE_CIRCLE else set()
        wide |= {"periapsis"} if conic.e > _WIDE_CIRCLE else set()
        return tuple(key for key in self.free if key in wide)

    def following(self, elements: Array) -> Self:
        """The target with its drifting coordinates taken from an orbit that ends near it."""
        if not self.drifting:
            return self
        reached = self.on(self.conic_at(elements[:6] - self.offset)).values
        return replace(self, values=self.values | {key: reached[key] for key in self.drifting})

    @property
    def coordinates(self) -> Array:
        """θ, in scaled units."""
        return np.array([self.values[key] / self._unit(key) for key in self.free])

    @property
    def sweep(self) -> float:
        return self.values[SWEEP]

    def with_sweep(self, sweep: float, *, free: bool = False) -> Self:
        """The same orbit, reached after this much longitude."""
        others = tuple(key for key in self.free if key != SWEEP)
        return replace(
            self, values=self.values | {SWEEP: sweep}, free=(*others, SWEEP) if free else others
        )

    def freed(self) -> Self:
        return self.with_sweep(self.sweep, free=True)

    def moved(self, change: Array) -> Self:
        """The target with its free coordinates changed by this much, in scaled units."""
        if not self.free:
            return self
        moved = {
            key: self.values[key] + float(amount) * self._unit(key)
            for key, amount in zip(self.free, change, strict=True)
        }
        return replace(self, values=self.values | moved)

    def within_limits(self) -> Self:
        """The target itself, or if its e or i has passed zero, the target held there."""
        conic, values, held = self.conic(), dict(self.values), set()
        if conic.e < -_AT_LIMIT:
            low, high = "perigee_altitude_km", "apogee_altitude_km"
            values["e"] = 0.0
            values[low] = values[high] = values[high if low in self.free else low]
            held |= {"e", low, high, "periapsis", "argp_deg"}
        if not -_AT_LIMIT < conic.i_rad < math.pi + _AT_LIMIT:
            values["i_deg"] = 0.0 if conic.i_rad < 0 else 180.0
            held |= {"i_deg"}
        return replace(self, values=values).holding(tuple(held & set(self.free))) if held else self

    def holding(self, keys: tuple[str, ...]) -> Self:
        free = tuple(key for key in self.free if key not in keys)
        return replace(self, free=free, at_limit=tuple(sorted({*self.at_limit, *keys})))

    def _unit(self, key: str) -> float:
        if key.endswith("_km"):
            return self.length_km
        return math.degrees(1) if key.endswith("_deg") else 1.0

    def conic(self) -> Conic:
        """The arrival orbit in the user's frame, with the arrival point on it."""
        values, sense = self.values, _sense(self.departure)
        conic = conic_of(self.notation, values, self.radius_km)
        e, i, raan, argp = conic.e, conic.i_rad, conic.raan_rad, conic.argp_rad
        if "tilt_x" in self.free:
            tilt = 2 * math.atan(math.hypot(values["tilt_x"], values["tilt_y"]))
            i = tilt if sense > 0 else math.pi - tilt
            raan = math.atan2(values["tilt_y"], values["tilt_x"])
        if "periapsis" in self.free:
            argp = values["periapsis"] - sense * raan
        p_km = conic.p_km
        if "shape_x" in self.free:
            e = math.hypot(values["shape_x"], values["shape_y"])
            argp = math.atan2(values["shape_y"], values["shape_x"]) - sense * raan
            p_km = values["a_km"] * (1 - e**2)
        start = self.departure
        longitude = (
            self.node_sign * start.raan_rad + start.argp_rad + start.anomaly_rad + self.sweep
        )
        return Conic(p_km, e, i, raan, argp, longitude - self.node_sign * raan - argp)

    def osculating(self) -> Conic:
        """The same, as the osculating orbit at that point."""
        return osculating(self.conic(), self.oblateness_km2)

    def point(self) -> Array:
        """The six arrival elements."""
        return self._point.copy()

    @cached_property
    def _point(self) -> Array:
        return elements_in(self.osculating(), self.axes, self.length_km, self.sweep) + self.offset

    def tangents(self) -> Array:
        """∂point/∂θ to some eight digits, which is quicker than `derivatives`."""
        moves = _QUICK_STEP * np.eye(len(self.free))
        slopes = [(self.moved(move).point() - self.point()) / _QUICK_STEP for move in moves]
        return np.reshape(slopes, (-1, 6)).T

    def derivatives(self, costate: Array) -> tuple[Array, Array]:
        """∂point/∂θ, and the curvature term costate·∂²point/∂θ², by fourth-order differences.

        The curvature term is the paper's −Σνᵢ∇²φᵢ on the target's tangent space.
        """
        tangents, bends = self._derivatives
        return tangents, bends @ costate

    @cached_property
    def _derivatives(self) -> tuple[Array, Array]:
        count, centre = len(self.free), self.point()

        def along(direction: Array) -> tuple[Array, Array]:
            far_back, back, on, far_on = (
                self.moved(multiple * _DIFFERENCE_STEP * direction).point() - centre
                for multiple in (-2, -1, 1, 2)
            )
            slope = (8 * (on - back) - (far_on - far_back)) / (12 * _DIFFERENCE_STEP)
            bend = (16 * (on + back) - (far_on + far_back)) / (12 * _DIFFERENCE_STEP**2)
            return slope, bend

        tangents, curvature, unit = np.zeros((6, count)), np.zeros((count, count, 6)), np.eye(count)
        for row in range(count):
            tangents[:, row], curvature[row, row] = along(unit[row])
            for column in range(row):
                both = along(unit[row] + unit[column])[1]
                mixed = (both - curvature[row, row] - curvature[column, column]) / 2
                curvature[row, column] = curvature[column, row] = mixed
        return tangents, curvature


def elements_in(conic: Conic, axes: Array, length_km: float, near: float) -> Array:
    """A conic's six elements in the solver's frame, with the longitude nearest to `near`."""
    periapsis, _, normal = conic.axes() @ axes.T
    hx, hy, along, across = equinoctial_parts(normal, periapsis)
    longitude = math.atan2(across, along) + conic.anomaly_rad
    longitude = near + math.remainder(longitude - near, math.tau)
    return np.array([conic.p_km / length_km, conic.e * along, conic.e * across, hx, hy, longitude])


def _sense(departure: Conic) -> float:
    return 1.0 if departure.i_rad <= math.pi / 2 else -1.0


def _plane_coordinates(conic: Conic, departure: Conic) -> dict[str, float]:
    """Coordinates that stay regular on circular and equatorial orbits."""
    sense = _sense(departure)
    tilt = math.tan((conic.i_rad if sense > 0 else math.pi - conic.i_rad) / 2)
    periapsis = conic.argp_rad + sense * conic.raan_rad
    return {
        "tilt_x": tilt * math.cos(conic.raan_rad),
        "tilt_y": tilt * math.sin(conic.raan_rad),
        "shape_x": conic.e * math.cos(periapsis),
        "shape_y": conic.e * math.sin(periapsis),
        "periapsis": periapsis,
    }


def _free_coordinates(orbit: Orbit, conic: Conic) -> tuple[Notation, tuple[str, ...]]:
    """One coordinate for each way in which the target orbit really can move."""
    notation = orbit.notation
    free = {key for key, value in orbit.elements.items() if value is None}
    if notation == "equinoctial":
        return notation, tuple(sorted(free))
    altitudes = {"perigee_altitude_km", "apogee_altitude_km"}
    if altitudes <= free:
        notation, free = "classical", free - altitudes | {"a_km", "e"}
    circular = conic.e == 0 and not free & {"e", *altitudes}
    equatorial = abs(math.sin(conic.i_rad)) < 1e-12 and "i_deg" not in free
    if circular or "argp_deg" in free:
        if equatorial:
            free -= {"raan_deg"}
        if {"i_deg", "raan_deg"} <= free:
            free = free - {"i_deg", "raan_deg"} | {"tilt_x", "tilt_y"}
        if not circular:
            free = free - {"e"} | ({"shape_x", "shape_y"} if "e" in free else {"periapsis"})
        free -= {"argp_deg"}
    return notation, tuple(sorted(free))
