"""How far equinoctial elements are from a target orbit, of which some elements may be free."""

import math
from collections.abc import Sequence
from types import ModuleType
from typing import Any

from orbitopt_core.problem.model import Problem

Number = Any  # a float, or a symbol

_APSIDES, _ANGLES = ("perigee_altitude_km", "apogee_altitude_km"), ("i_deg", "raan_deg", "argp_deg")


def orbit_misses(
    problem: Problem, x: Sequence[Number], functions: ModuleType = math
) -> list[Number]:
    """One for each element that is set, in a form that is smooth at the target."""
    due, radius_km = problem.target.elements, problem.model.radius_km
    log_p, ex, ey, hx, hy = x
    if problem.target.notation == "equinoctial":
        reached = {"p_km": log_p, "ex": ex, "ey": ey, "hx": hx, "hy": hy}
        return [
            reached[key] - (math.log(value) if key == "p_km" else value)
            for key, value in due.items()
            if value is not None
        ]
    low, high, a_km, due_e = (due.get(key) for key in (*_APSIDES, "a_km", "e"))
    if low is not None and high is not None:
        a_km = radius_km + (low + high) / 2
        due_e, low, high = (high - low) / (2 * a_km), None, None
    e = functions.hypot(ex, ey) if due_e is None else due_e
    misses = [
        (radius_km + altitude_km) * (1 + side * e) / functions.exp(log_p) - 1
        for side, altitude_km in ((1, low), (-1, high))
        if altitude_km is not None
    ]
    if a_km is not None:
        misses.append(log_p - functions.log(a_km * (1 - e**2)))
    tilt, due_node, argp = (None if due[key] is None else math.radians(due[key]) for key in _ANGLES)
    node = (due_node or 0.0) if tilt == 0 else functions.atan2(hy, hx)
    misses += _polar_misses(hx, hy, tilt and math.tan(tilt / 2), due_node, functions)
    return misses + _polar_misses(ex, ey, due_e, None if argp is None else node + argp, functions)


def _polar_misses(
    x: Number, y: Number, length: float | None, angle: Number | None, functions: ModuleType
) -> list[Number]:
    """Of a vector whose length and angle may each be free."""
    if length == 0:
        return [x, y]
    if angle is None:
        return [] if length is None else [functions.hypot(x, y) - length]
    cos, sin = functions.cos(angle), functions.sin(angle)
    return [y * cos - x * sin] if length is None else [x - length * cos, y - length * sin]
