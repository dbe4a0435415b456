"""What to propagate, from what an answer makes public."""

from collections.abc import Sequence

import numpy as np

from benchmarks.independent_propagation.burn_limits import hours_outside
from benchmarks.independent_propagation.propagator import WINDOW, Plan
from orbitopt_core.solution.result import Burn, Solution, Trajectory

_SAME_PLACE_RAD = 1e-8  # a polynomial through samples nearer than this would magnify their noise


def costate_plan(solution: Solution) -> Plan:
    """Switch at the answer's swept angles, and let the costate steer."""
    marks = np.array(solution.replay.arc_bounds_rad)
    return Plan(marks, (np.arange(len(marks) - 1) + solution.replay.starts_burning) % 2.0)


def sampled_plan(path: Trajectory, burns: Sequence[Burn]) -> Plan:
    """Steer by the sampled primer vector, which is smooth even where its direction flips.

    The engine is off outside `burns`, although the throttle may stay open through an eclipse.
    """
    radial = _unit(path.position_km)
    normal = _unit(np.cross(path.position_km, path.velocity_km_s))
    axes = np.stack([radial, np.cross(normal, radial), normal], axis=1)
    primer = np.einsum("nij,nj->ni", axes, path.thrust_direction * path.primer_norm[:, None])
    # While the plane turns, the track on the unit sphere is longer than the great circle.
    gaps = _angles_between(radial) * (1 + _angles_between(normal) ** 2 / 24)
    marks = np.r_[0.0, np.cumsum(gaps, dtype=np.longdouble)].astype(float)

    switched = np.diff(path.throttle) != 0
    kept = np.r_[True, switched | (gaps > _SAME_PLACE_RAD)]
    marks, primer, throttle = marks[kept], primer[kept], path.throttle[kept]
    arc_starts = np.r_[0, np.flatnonzero(np.diff(throttle)) + 1, len(marks)]
    segments = np.arange(len(marks) - 1)
    arc = np.searchsorted(arc_starts, segments, side="right") - 1
    first = np.maximum(
        arc_starts[arc], np.minimum(segments + 1 + WINDOW // 2, arc_starts[arc + 1]) - WINDOW
    )
    windows = np.column_stack([first, np.minimum(first + WINDOW, arc_starts[arc + 1])])
    times_h = path.time_h[kept]
    listed = hours_outside(burns, (times_h[:-1] + times_h[1:]) / 2) == 0
    return Plan(marks, throttle[:-1] * listed, primer, windows)


def _unit(vectors: np.ndarray) -> np.ndarray:
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


def _angles_between(directions: np.ndarray) -> np.ndarray:
    return 2 * np.arcsin(np.linalg.norm(np.diff(directions, axis=0), axis=1) / 2)
