"""The feedback law: from a state to the change of the costate and of the next switch.

The reference is tabulated against the true longitude L. Each node has the gains of several levels
of damping, and the law takes the least damping whose correction is small enough to be linear.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.kernels.compiling import entry, inner
from orbitopt_core.dynamics.layout import PHASE, STATES, Array

# The rows of a gain: the eight costates, then the longitude and the time at which the arc ends.
END_LONGITUDE, END_TIME = STATES, STATES + 1
ROWS = STATES + 2
_BISECTIONS = 16
_LEAST_MARGIN, _MARGIN_A_RADIAN, _MOST_MARGIN = 1e-5, 0.2, 0.05


class Reference(NamedTuple):
    """The planned transfer at its nodes. Each switch stands twice."""

    longitudes: Array
    points: Array
    slopes: Array  # of the points, by the longitude
    arcs: NDArray[np.int64]  # the first node of each, and then the number of nodes
    starts_burning: bool
    progress_weight: float  # the time that a unit of the cost stands for; 0 if the clock is set


class Gains(NamedTuple):
    matrices: NDArray[np.float32]  # node, level, row, state
    largest_change: float  # of the costate, as a share of it
    longest_shifts: Array  # of each arc's end, in radians
    shares: Array  # of those two, that each level may ask for


@inner
def last_by(values: Array | NDArray[np.int64], value: float) -> int:
    """The index of the last one that is not above `value`; 0 if none is."""
    low, high = 0, len(values)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if values[middle] <= value else (low, middle)
    return low


@inner
def interpolate(plan: Reference, node: int, longitude: float, point: Array, slope: Array) -> None:
    """Hermite's cubic from a node to the next. Past either end of the plan it is a line."""
    offset, after = longitude - plan.longitudes[node], min(node + 1, len(plan.longitudes) - 1)
    width = plan.longitudes[after] - plan.longitudes[node]
    over = 1 / width if width > 0 and offset > 0 else 0.0
    for slot in range(PHASE):
        first, last = plan.slopes[node, slot], plan.slopes[after, slot]
        mean = (plan.points[after, slot] - plan.points[node, slot]) * over
        square, cube = (3 * mean - 2 * first - last) * over, (first + last - 2 * mean) * over**2
        point[slot] = plan.points[node, slot] + offset * (first + offset * (square + offset * cube))
        slope[slot] = first + offset * (2 * square + 3 * offset * cube)


@inner
def mismatch(plan: Reference, state: Array, longitude: float, point: Array, slope: Array) -> float:
    """How far a state is from the plan at this longitude, as a time.

    The costate prices the difference of the orbits, and the clock tells coasts apart.
    """
    interpolate(plan, last_by(plan.longitudes, longitude), longitude, point, slope)
    time, lead = point[at.TIME], 0.0
    if longitude > plan.longitudes[-1]:  # the engine is off from there on
        p, ex, ey = plan.points[-1, at.P], plan.points[-1, at.EX], plan.points[-1, at.EY]
        pace = abs(p / (1 - ex**2 - ey**2)) ** 1.5
        time = plan.points[-1, at.TIME] + pace * (longitude - plan.longitudes[-1])
        interpolate(plan, len(plan.longitudes) - 1, plan.longitudes[-1], point, slope)
    for slot in range(at.L):
        lead += point[STATES + slot] * (state[slot] - point[slot])
    return float(plan.progress_weight * abs(lead) + abs(state[at.TIME] - time) / 4)


@entry
def nearest_longitude(plan: Reference, state: Array) -> float:
    """The state's longitude, on the revolution of the plan that it is nearest to."""
    point, slope = np.empty(PHASE), np.empty(PHASE)
    longitude = best = state[at.L] - math.tau * math.floor(state[at.L] / math.tau + 0.5)
    least = math.inf
    while longitude < plan.longitudes[-1] + math.tau:
        distance = mismatch(plan, state, longitude, point, slope)
        if distance < least:
            best, least = longitude, distance
        longitude += math.tau
    return float(best)


@inner
def _on_arc(plan: Reference, own: int, arc: int, longitude: float, point: Array) -> None:
    """Turn the plan's point into that of an earlier or later arc, prolonged to this longitude."""
    for later in range(min(own, arc) + 1, max(own, arc) + 1):
        node = plan.arcs[later]
        past = (longitude - plan.longitudes[node]) * (1.0 if arc > own else -1.0)
        for slot in range(PHASE):
            point[slot] += past * (plan.slopes[node, slot] - plan.slopes[node - 1, slot])


@inner
def _size(costate: Array, p: float) -> float:
    """About the length of the primer vector that it gives."""
    size = (2 * p * costate[at.P]) ** 2 + 2.5 * (costate[at.EX] ** 2 + costate[at.EY] ** 2)
    return math.sqrt(size + (costate[at.HX] ** 2 + costate[at.HY] ** 2) / 8)


@inner
def _is_linear(change: Array, p: float, size: float, longest: float, share: float) -> bool:
    return bool(_size(change, p) <= share * size and abs(change[END_LONGITUDE]) <= share * longest)


@inner
def _correct(
    matrices: NDArray[np.float32], gains: Gains, arc: int, point: Array, work: Array
) -> None:
    """From the deviation in `work[0]` to the change in `work[1]`. It is continuous in the state."""
    deviation, change, before, trial = work[0], work[1], work[2], work[3]
    p, size = point[at.P], gains.largest_change * _size(point[STATES:], point[at.P])
    levels, longest = len(matrices), gains.longest_shifts[arc]
    level = 0
    for level in range(levels + 1):
        for row in range(ROWS):
            before[row], total = change[row], 0.0
            for slot in range(STATES * (level < levels)):  # the last resort is no change
                total += matrices[level, row, slot] * deviation[slot]
            change[row] = total
        if _is_linear(change, p, size, longest, gains.shares[min(level, levels - 1)]):
            break
    if not level:
        return
    # Towards the level before, for as far as that is linear.
    looser, stricter = gains.shares[min(level, levels - 1)], gains.shares[level - 1]
    share, step = 0.0, 0.5
    for _ in range(_BISECTIONS):
        for row in range(ROWS):
            trial[row] = change[row] + (share + step) * (before[row] - change[row])
        if _is_linear(trial, p, size, longest, looser + (share + step) * (stricter - looser)):
            share += step
        step /= 2
    for row in range(ROWS):
        change[row] += share * (before[row] - change[row]) if share else 0.0


@inner
def correct_on_arc(
    plan: Reference,
    gains: Gains,
    matrices: NDArray[np.float32],
    node: int,
    arc: int,
    state: Array,
    point: Array,
    work: Array,
) -> float:
    """The longitude at which this arc should end. The costate to steer by goes into `work[4]`.

    `point` is the plan's at the state's longitude, after this node, and `matrices` are the gains
    there. For another arc than the node's, the gains at its nearer end stand in.
    """
    own, steering = last_by(plan.arcs, node), work[4]
    for slot in range(PHASE):
        steering[slot] = point[slot]
    _on_arc(plan, own, arc, state[at.L], steering)
    for slot in range(STATES):
        work[0, slot] = state[slot] - steering[slot]
    last = plan.arcs[arc + 1] - 1
    if arc != own:
        matrices = gains.matrices[min(max(node, plan.arcs[arc]), last)]
    _correct(matrices, gains, arc, point, work)
    for slot in range(STATES):
        steering[STATES + slot] += work[1, slot]
    return float(plan.longitudes[last] + work[1, END_LONGITUDE])


@entry
def present_arc(
    plan: Reference,
    gains: Gains,
    matrices: NDArray[np.float32],
    node: int,
    state: Array,
    point: Array,
) -> tuple[int, Array]:
    """The first arc whose end is still ahead, or their number if none is, and the costate."""
    work, count, longitude = np.zeros((5, PHASE)), len(plan.arcs) - 1, state[at.L]
    arc = last_by(plan.arcs, node)
    while arc and longitude - plan.longitudes[plan.arcs[arc]] < gains.longest_shifts[arc - 1]:
        arc -= 1
    while arc < count:
        left = correct_on_arc(plan, gains, matrices, node, arc, state, point, work) - longitude
        # After the last switches, what is left of their arcs stays at zero. Without a margin that
        # grows from the planned switch on, the engine would chatter. It is of second order.
        late = longitude - plan.longitudes[plan.arcs[arc + 1] - 1]
        if left > late * min(_LEAST_MARGIN + _MARGIN_A_RADIAN * abs(late), _MOST_MARGIN):
            break
        arc += 1
    return arc, work[4, STATES:]


@inner
def thrust_direction(state: Array, costate: Array) -> tuple[float, float, float]:
    """The unit primer vector: radial, transverse and normal."""
    p, ex, ey, hx, hy = state[at.P], state[at.EX], state[at.EY], state[at.HX], state[at.HY]
    cos, sin = math.cos(state[at.L]), math.sin(state[at.L])
    w, p_ex, p_ey = 1 + ex * cos + ey * sin, costate[at.EX], costate[at.EY]
    radial = w * (p_ex * sin - p_ey * cos)
    ahead = 2 * p * costate[at.P] + (w + 1) * (p_ex * cos + p_ey * sin) + ex * p_ex + ey * p_ey
    normal = (hx * sin - hy * cos) * (costate[at.L] - ey * p_ex + ex * p_ey)
    normal += (1 + hx**2 + hy**2) / 2 * (costate[at.HX] * cos + costate[at.HY] * sin)
    length = math.sqrt(radial**2 + ahead**2 + normal**2)
    return (radial / length, ahead / length, normal / length) if length else (0.0, 1.0, 0.0)
