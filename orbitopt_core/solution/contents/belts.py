"""The time that a transfer spends at the altitudes of the Earth's radiation belts."""

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.coordinates import radius_and_climb
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.dynamics.propagation import Propagation
from orbitopt_core.solution.contents.stretches import stretches
from orbitopt_core.solver.scaled.extremal import EXACT_TOLERANCE, Extremal

BELT_ALTITUDES_KM = 1000, 12_000
_MARGIN_KM = np.array([-1e-6, 1e-6])  # a circular orbit on an edge is inside, whatever the rounding
_PARTS = 16  # of a step, along each of which the radius is taken to be linear
_SHARES = np.linspace(0, 1, _PARTS + 1)
# Hermite's cubics, for the values at a step's two ends and then for the slopes there.
_CUBICS = np.array(
    [
        (1 + 2 * _SHARES) * (1 - _SHARES) ** 2,
        (3 - 2 * _SHARES) * _SHARES**2,
        _SHARES * (1 - _SHARES) ** 2,
        (_SHARES - 1) * _SHARES**2,
    ]
)


def time_in_belts_h(extremal: Extremal) -> float:
    task = extremal.task
    radii = task.surface + (BELT_ALTITUDES_KM + _MARGIN_KM) / task.units.length_km
    paths = stretches(extremal, extremal.point, EXACT_TOLERANCE, steps_per_arc=1)
    return sum(_time_between(path, radii) for path in paths) * task.units.time_h


def _time_between(path: Propagation, radii: Array) -> float:
    radius, climb = radius_and_climb(path.points[:, at.ORBIT])
    spans = np.diff(path.points[:, at.TIME])
    ends = np.column_stack([radius[:-1], radius[1:], spans * climb[:-1], spans * climb[1:]])
    along = np.einsum("se,ep->sp", ends, _CUBICS)
    held = np.clip(along, *radii)
    rises, is_inside = np.diff(along), (held == along)[:, 1:]
    shares = np.divide(np.diff(held), rises, out=is_inside.astype(float), where=rises != 0)
    return float(np.sum(spans * shares.mean(axis=1)))
