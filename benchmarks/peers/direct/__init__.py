"""The peer that judges cost: a direct method by sequential convex steps, from its own start.

It takes nothing from the solver. Its answer counts only once the independent propagation, in
Cartesian coordinates and under the true shadow, has brought it to the target within the limits.
A throttle between 0 and 1 is allowed, since switching quickly comes as near to it as one likes.
"""

from benchmarks.peers.direct.search import MOST_REVOLUTIONS, is_in_reach, solve_directly

__all__ = ["MOST_REVOLUTIONS", "is_in_reach", "solve_directly"]
