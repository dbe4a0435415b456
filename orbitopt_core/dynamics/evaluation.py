"""A term's own expression on arrays of phase points, for what needs no derivative or compiling."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.coordinates import local_axes, radius_and_climb
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.dynamics.terms.term import Symbols, Term


def value_of(term: Term, points: Array, beta: float = 0.0) -> Array:
    """For each point; of a force, its acceleration: radial, transverse and normal rows."""
    radius, climb = radius_and_climb(points)
    p, axes = points[:, at.P], local_axes(points)

    def local(_: str, vector: Sequence[Any]) -> Any:
        return tuple(
            sum(axes[:, row, axis] * vector[axis] for axis in range(3)) for row in range(3)
        )

    radial, transverse, normal = np.eye(3)[..., None]
    numbers = Symbols(
        functions=np,
        step=lambda _, value: value,
        clip=np.clip,
        local=local,
        tabulated=lambda _, table, argument, count: table.values(argument)[:count],
        p=p,
        ex=points[:, at.EX],
        ey=points[:, at.EY],
        w=p / radius,
        over_r=1 / radius,
        radius=radius,
        radial_speed=climb,
        transverse_speed=np.sqrt(p) / radius,
        mass_ratio=np.exp(beta * points[:, at.DV]),
        time=points[:, at.TIME],
        time_rate=1.0,
        primer=(radial, transverse, normal),
    )
    return np.asarray(term.expression(numbers))


def element_rates(points: Array, acceleration: Array) -> Array:
    """Gauss's equations: the rates in time of the first five elements, as rows."""
    (p, ex, ey, hx, hy, longitude), (up, ahead, across) = points[:, at.ORBIT].T, acceleration
    cos, sin = np.cos(longitude), np.sin(longitude)
    w = 1 + ex * cos + ey * sin
    spin, tilt = (hx * sin - hy * cos) * across, (1 + hx**2 + hy**2) / 2 * across
    rates = [
        2 * p * ahead,
        w * sin * up + ((w + 1) * cos + ex) * ahead - ey * spin,
        -w * cos * up + ((w + 1) * sin + ey) * ahead + ex * spin,
        tilt * cos,
        tilt * sin,
    ]
    return np.asarray(np.sqrt(p) / w * rates)


def primer_of(points: Array) -> Array:
    """The primer vector at each phase point: radial, transverse and normal columns."""
    (p, ex, ey, hx, hy, longitude), costates = points[:, at.ORBIT].T, points[:, at.STATES : at.P_L]
    cos, sin = np.cos(longitude), np.sin(longitude)
    parts = [np.sum(element_rates(points, axis) * costates.T, axis=0) for axis in np.eye(3)]
    parts[2] += np.sqrt(p) / (1 + ex * cos + ey * sin) * (hx * sin - hy * cos) * points[:, at.P_L]
    return np.transpose(parts)
