"""One flight of a plan with errors: by the clock, or with feedback.

The independent variable is a longitude: the plan's by the clock, and the spacecraft's own with
feedback. So every step ends on a node of the plan or on a switch, and no event has to be located.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.integrate import RK45

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.kernels.cells import SIZE, steered_rates
from orbitopt_core.dynamics.kernels.compiling import allocating, entry, inner, plain_int
from orbitopt_core.dynamics.kernels.feedback import (
    Gains,
    Reference,
    correct_on_arc,
    interpolate,
    last_by,
    mismatch,
    thrust_direction,
)
from orbitopt_core.dynamics.kernels.penumbra import step_to_edge
from orbitopt_core.dynamics.kernels.vectors import aligned_zeros
from orbitopt_core.dynamics.layout import PHASE, STATES, Array
from orbitopt_core.dynamics.terms.term import Vector

ARRIVED, PAUSED, FELL, ESCAPED, BURNT_OUT, LOST = range(6)
_UNDER_WAY = -1

# Dormand and Prince's pair of order 5. The last stage is at the end of the step.
_WEIGHTS = np.vstack([np.pad(RK45.A, ((0, 0), (0, 1))), RK45.B])
_OFFSETS, _ERRORS = np.append(RK45.C, 1.0), np.array(RK45.E)
_STAGES = len(_OFFSETS)
_TOLERANCE, _SMALLEST_STEP, _ON_TIME = 1e-9, 1e-11, 1e-7
_LAST_CYCLE, _CYCLE_PAST_THE_END = 0.05, 0.05  # of the plan's own, and in radians
_BETTER_REVOLUTION = 0.9
_MOST_CYCLES = 8  # for each node of the plan
_LARGEST_LOG_MASS_RATIO = 12.0


class Errors(NamedTuple):
    """What the plan does not know of. The thrust's error is among the parameters."""

    pointing: Array  # a small rotation of the thrust: radial, transverse, normal
    navigation: Array  # added to the state that the feedback is given
    outages: Array  # the times at which the engine goes off and on, in turn


class Flight(NamedTuple):
    plan: Reference
    errors: Errors
    parameters: Array
    by_the_clock: bool
    surface: float
    state: Array
    change: Array  # of the costate, by the feedback
    stages: Array
    scratch: Array


@inner
def _turned(point: Array, vector: Vector, back: bool) -> Vector:
    """From a point's radial, transverse and normal axes to the solver's, or back."""
    (x, y, z), hx, hy = vector, point[at.HX], point[at.HY]
    cos, sin, over = math.cos(point[at.L]), math.sin(point[at.L]), 2 / (1 + hx**2 + hy**2)
    if back:
        normal = (x * hy - y * hx + z) * over - z
        f, g = x - hy * (normal + z), y + hx * (normal + z)
        return f * cos + g * sin, g * cos - f * sin, normal
    f, g = x * cos - y * sin, x * sin + y * cos
    height = (g * hx - f * hy + z) * over - z
    return f + hy * (height + z), g - hx * (height + z), height


@inner
def _rates(flight: Flight, node: int, longitude: float, throttle: float, rates: Array) -> None:
    """Of the state in `scratch[0]`, by the independent variable."""
    state, point, slope, full = (
        flight.scratch[0],
        flight.scratch[1],
        flight.scratch[2],
        flight.scratch[3],
    )
    x = y = z = 0.0
    if throttle or flight.by_the_clock:
        interpolate(flight.plan, node, longitude, point, slope)
    if throttle and flight.by_the_clock:
        planned = _turned(point, thrust_direction(point, point[STATES:]), False)
        x, y, z = _turned(state, planned, True)
    elif throttle:
        for slot in range(STATES):
            point[STATES + slot] += flight.change[slot]
        x, y, z = thrust_direction(state, point[STATES:])
    turn, control = flight.errors.pointing, flight.parameters[at.CONTROL :]
    x, y, z = (
        x + turn[1] * z - turn[2] * y,
        y + turn[2] * x - turn[0] * z,
        z + turn[0] * y - turn[1] * x,
    )
    scale = throttle / math.sqrt(x * x + y * y + z * z + 1e-300)
    control[0], control[1], control[2], control[3] = scale * x, scale * y, scale * z, throttle
    steered_rates(state, flight.parameters, plain_int(STATES), full)
    pace = slope[at.TIME] / full[at.TIME] if flight.by_the_clock else 1 / full[at.L]
    for slot in range(STATES):
        rates[slot] = pace * full[slot]


@inner
def _step(flight: Flight, node: int, longitude: float, step: float, throttle: float) -> float:
    """To `scratch[0]`, from the rates in the first stage. Returns its error over the tolerance."""
    ahead, stages, error = flight.scratch[0], flight.stages, 0.0
    for stage in range(1, _STAGES):
        for slot in range(STATES):
            change = 0.0
            for earlier in range(stage):
                change += _WEIGHTS[stage, earlier] * stages[earlier, slot]
            ahead[slot] = flight.state[slot] + step * change
        _rates(flight, node, longitude + _OFFSETS[stage] * step, throttle, stages[stage])
    for slot in range(STATES):
        change = 0.0
        for stage in range(_STAGES):
            change += _ERRORS[stage] * stages[stage, slot]
        error += (step * change / (1 + abs(stages[0, slot]))) ** 2
    return math.sqrt(error) / _TOLERANCE


@inner
def _condition(flight: Flight) -> int:
    state = flight.state
    w = 1 + state[at.EX] * math.cos(state[at.L]) + state[at.EY] * math.sin(state[at.L])
    if state[at.EX] ** 2 + state[at.EY] ** 2 >= 1:
        return ESCAPED
    if state[at.P] < flight.surface * w:
        return FELL
    if flight.parameters[at.BETA] * state[at.DV] > _LARGEST_LOG_MASS_RATIO:
        return BURNT_OUT
    return _UNDER_WAY


@inner
def _advance(flight: Flight, node: int, longitude: float, end: float, burning: bool) -> int:
    """Fly from one value of the independent variable to another, with one command."""
    state, rates, outages = flight.state, flight.stages[0], flight.errors.outages
    proposal, throttle = end - longitude, -1.0
    while longitude < end:
        passed = last_by(outages, state[at.TIME] + _ON_TIME)
        wanted = 1.0 if burning and not passed % 2 else 0.0
        if throttle != wanted:
            throttle = wanted
            for slot in range(STATES):
                flight.scratch[0, slot] = state[slot]
            _rates(flight, node, longitude, throttle, rates)
        step = min(proposal, end - longitude)
        if burning:
            step = min(step, (outages[passed + 1] - state[at.TIME]) / rates[at.TIME])
        if throttle and flight.parameters[at.SHADOW_DEPTH]:
            step = step_to_edge(state, rates, flight.parameters, step, flight.scratch[1])
        error = _step(flight, node, longitude, step, throttle)
        if not error <= 1:
            proposal = step * (max(0.2, 0.85 * error**-0.2) if error < math.inf else 0.2)
            if not proposal > _SMALLEST_STEP:
                return LOST
            continue
        proposal = max(proposal, step * min(5.0, 0.85 * (error + 1e-30) ** -0.2))
        longitude = end if step == end - longitude else longitude + step
        for slot in range(STATES):
            state[slot], rates[slot] = flight.scratch[0, slot], flight.stages[-1, slot]
        outcome = _condition(flight)
        if outcome != _UNDER_WAY:
            return outcome
    return _UNDER_WAY


@inner
def _record(flight: Flight, burning: bool, path: Array, count: int) -> int:
    """A row of the state, and whether the engine was told to fire on the way to it."""
    if count >= len(path):
        return count
    for slot in range(STATES):
        path[count, slot] = flight.state[slot]
    path[count, STATES] = burning
    return count + 1


@allocating
def _flight(
    plan: Reference, errors: Errors, parameters: Array, start: Array, clocked: bool, surface: float
) -> Flight:
    scratch = aligned_zeros(4 * SIZE).reshape((4, SIZE))
    stages, change = np.zeros((_STAGES, STATES)), np.zeros(STATES)
    return Flight(
        plan, errors, parameters.copy(), clocked, surface, start.copy(), change, stages, scratch
    )


@inner
def _by_the_clock(flight: Flight, pause: float, path: Array) -> tuple[int, int]:
    plan, count = flight.plan, _record(flight, False, path, plain_int(0))
    first = plain_int(0)  # a flight that was paused goes on from its node
    while first + 1 < len(plan.points) and plan.points[first, at.TIME] < flight.state[at.TIME]:
        first += 1
    for arc in range(len(plan.arcs) - 1):
        burning = arc % 2 != plan.starts_burning
        for node in range(max(first, plan.arcs[arc]), plan.arcs[arc + 1] - 1):
            if plan.points[node, at.TIME] >= pause:
                return PAUSED, count
            ends = plan.longitudes[node], plan.longitudes[node + 1]
            outcome = _advance(flight, node, ends[0], ends[1], burning)
            count = _record(flight, burning, path, count)
            if outcome != _UNDER_WAY:
                return outcome, count
            flight.state[at.TIME] = plan.points[node + 1, at.TIME]
    return ARRIVED, count


@inner
def _better_revolution(flight: Flight, measured: Array) -> float:
    """The whole turn, forwards or back, that brings the state nearer to the plan; else 0."""
    plan, point, slope = flight.plan, flight.scratch[1], flight.scratch[2]
    longitude, best = measured[at.L], 0.0
    least = _BETTER_REVOLUTION * mismatch(plan, measured, longitude, point, slope)
    for turn in (-math.tau, math.tau):
        if plan.longitudes[0] <= longitude + turn < plan.longitudes[-1] + math.tau:
            distance = mismatch(plan, measured, longitude + turn, point, slope)
            if distance < least:
                best, least = turn, distance
    return best


@inner
def _with_feedback(flight: Flight, gains: Gains, work: Array, path: Array) -> tuple[int, int]:
    """The command is renewed at every node and every switch. A switch is never taken back."""
    plan, state, point, measured = flight.plan, flight.state, flight.scratch[1], work[5]
    arc, last, turns = plain_int(0), len(plan.longitudes) - 1, 0.0
    count = _record(flight, False, path, arc)
    for _ in range(_MOST_CYCLES * (last + 200)):
        for slot in range(STATES):
            measured[slot] = state[slot] + flight.errors.navigation[slot]
        turn = _better_revolution(flight, measured) if plan.progress_weight else 0.0
        state[at.L], measured[at.L], turns = state[at.L] + turn, measured[at.L] + turn, turns + turn
        node = last_by(plan.longitudes, measured[at.L] + _SMALLEST_STEP)
        arc = last_by(plan.arcs, node) if turn else arc
        interpolate(plan, node, measured[at.L], point, flight.scratch[2])
        after = min(node + 1, last)
        end = correct_on_arc(plan, gains, gains.matrices[node], node, arc, measured, point, work)
        for slot in range(STATES):
            flight.change[slot] = work[4, STATES + slot] - point[STATES + slot]
        left, burning = end - measured[at.L], arc % 2 != plan.starts_burning
        cycle = plan.longitudes[after] - measured[at.L] if node < last else _CYCLE_PAST_THE_END
        first, following = plan.arcs[arc], plan.arcs[arc + 1]
        own = (plan.longitudes[following - 1] - plan.longitudes[first]) / (following - first)
        if burning and not first <= node < following - 1:
            cycle = min(cycle, max(own, left / 4))
        if burning and _LAST_CYCLE * own < left <= cycle:  # the cut-off is timed from nearer
            cycle = 0.8 * left
        if left > 0:
            start, ends = state[at.L], state[at.L] + min(left, cycle)
            outcome = _advance(flight, node, start, ends, burning)
            state[at.L] -= turns
            count = _record(flight, burning, path, count)
            state[at.L] += turns
            if outcome != _UNDER_WAY:
                return outcome, count
        arc += left <= cycle
        if arc == len(plan.arcs) - 1:
            return ARRIVED, count
    return LOST, count


@entry
def fly(
    plan: Reference,
    gains: Gains,
    errors: Errors,
    parameters: Array,
    start: Array,
    surface: float,
    pause: float,
    path: Array,
) -> tuple[int, Array, int]:
    """Returns the outcome, the last state, and how many rows of `path` it has filled.

    Without gains it flies by the clock, and pauses at the first node from that time on.
    """
    flight = _flight(plan, errors, parameters, start, not len(gains.matrices), surface)
    if flight.by_the_clock:
        outcome, count = _by_the_clock(flight, pause, path)
    else:
        outcome, count = _with_feedback(flight, gains, np.zeros((6, PHASE)), path)
    return outcome, flight.state, count
