"""Whether an answer's burns keep to their limits, and are all that its engine does."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from orbitopt_core.solution.result import Burn, Solution, Trajectory

SECOND = 1.0  # what each limit is kept to


def limit_checks(solution: Solution) -> Iterator[tuple[str, tuple[float, float]]]:
    """By name: how far a limit is broken, and the most that is allowed."""
    craft, most, burns = (
        solution.problem.spacecraft,
        solution.problem.transfer.burns,
        solution.burns,
    )
    lengths_h = [burn.end_h - burn.start_h for burn in burns]
    coasts_h = [later.start_h - earlier.end_h for earlier, later in pairwise(burns)]
    if most:
        yield "burns too many", (len(burns) - most, 0)
    if craft.max_burn_h and burns:
        yield "s over the longest burn", (3600 * (max(lengths_h) - craft.max_burn_h), SECOND)
    if craft.min_burn_h and burns:
        yield "s under the shortest burn", (3600 * (craft.min_burn_h - min(lengths_h)), SECOND)
    if craft.shortest_coast_h and coasts_h:
        short_h = craft.shortest_coast_h - min(coasts_h)
        yield "s under the shortest coast", (3600 * short_h, SECOND)


def firing_outside_s(burns: Sequence[Burn], path: Trajectory) -> float:
    """How far from every burn the samples still claim some thrust."""
    times_h = path.time_h[path.throttle * path.sunlight > 0]
    return 3600 * float(hours_outside(burns, times_h).max(initial=0.0))


def hours_outside(burns: Sequence[Burn], times_h: np.ndarray) -> np.ndarray:
    """From each time to the nearest burn: 0 inside one."""
    starts = np.array([*(burn.start_h for burn in burns), np.inf])
    ends = np.array([-np.inf, *(burn.end_h for burn in burns)])
    begun = np.searchsorted(starts, times_h, side="right")
    return np.clip(np.minimum(times_h - ends[begun], starts[begun] - times_h), 0.0, None)
