"""From a circle, a transfer that starts later is the same one with its costate rotated."""

import cmath
import math

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.solver.scaled.extremal import Extremal

_NEARLY_CIRCULAR = 0.05


def is_nearly_circular(point: Array) -> bool:
    return math.hypot(*point[at.EX : at.HX]) <= _NEARLY_CIRCULAR


def with_exact_rotation(plan: Extremal, change: Array, delay: float) -> Array:
    """A change of the costate, the same to first order, in which a delay rotates it exactly.

    A delay costs next to nothing, so the descent has far to go that way. Along the tangent of
    the rotation, the steering of a far burn would be lost within a thousandth of a radian.
    """
    if plan.task.physics.launcher is not None or not is_nearly_circular(plan.point):
        return change
    change, rotation = change.copy(), cmath.exp(1j * delay)
    for vector in (slice(at.EX, at.HX), slice(at.HX, at.L)):
        old = complex(*plan.point[at.STATES :][vector])
        moved = (old * (1 - 1j * delay) + complex(*change[vector])) * rotation - old
        change[vector] = moved.real, moved.imag
    return change
