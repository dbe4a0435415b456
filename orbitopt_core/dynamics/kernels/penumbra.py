"""Ending steps at the edges of the penumbra, so that none straddles an edge or a short eclipse."""

from orbitopt_core.dynamics.kernels.compiling import inner
from orbitopt_core.dynamics.kernels.flow import clearance_at
from orbitopt_core.dynamics.layout import STATES, Array

_PAST_EDGE = 2e-9  # radians: an edge this near counts as passed
_SCAN = 0.1  # radians between probes; the clearance is a parabola over two of these
# The elements are taken to change linearly, so a longer step stops short and looks again.
_PRECISE_STEP, _SHORT_BY = 0.003, 0.002


@inner
def _probe(z: Array, rates: Array, parameters: Array, offset: float, spare: Array) -> float:
    for slot in range(STATES):
        spare[slot] = z[slot] + offset * rates[slot]
    return clearance_at(spare, parameters)


@inner
def _zone(clearance: float) -> int:
    return (clearance > 1) - (clearance < -1)


@inner
def _bracket(
    z: Array, rates: Array, parameters: Array, step: float, spare: Array
) -> tuple[float, float]:
    """Two offsets into the step, in the first zone and in another; both `step` if it has one."""
    pieces = int(step / _SCAN) + 1
    low, at_low = _PAST_EDGE, _probe(z, rates, parameters, _PAST_EDGE, spare)
    zone = _zone(at_low)
    for piece in range(pieces):
        high = step * (piece + 1) / pieces
        middle, at_high = (low + high) / 2, _probe(z, rates, parameters, high, spare)
        at_middle = _probe(z, rates, parameters, middle, spare)
        if _zone(at_middle) != zone:
            return low, middle
        bend = at_low - 2 * at_middle + at_high
        deepest = middle + (high - low) * (at_low - at_high) / (4 * bend)
        if low < deepest < high and _zone(_probe(z, rates, parameters, deepest, spare)) != zone:
            return low, deepest
        if _zone(at_high) != zone:
            return middle, high
        low, at_low = high, at_high
    return step, step


@inner
def step_to_edge(z: Array, rates: Array, parameters: Array, step: float, spare: Array) -> float:
    """`step`, or as much of it as lies before the next edge."""
    if step <= 2 * _PAST_EDGE:
        return step
    low, high = _bracket(z, rates, parameters, step, spare)
    if low == high:
        return step
    zone = _zone(_probe(z, rates, parameters, low, spare))
    while high - low > max(_PAST_EDGE, (high - _PRECISE_STEP) * _SHORT_BY):
        middle = (low + high) / 2
        if _zone(_probe(z, rates, parameters, middle, spare)) == zone:
            low = middle
        else:
            high = middle
    return high if high < _PRECISE_STEP else low * (1 - _SHORT_BY)
