"""One Runge-Kutta step of the phase point and its Jacobi fields."""

import math
from typing import NamedTuple

from orbitopt_core.dynamics import generated
from orbitopt_core.dynamics.compiling import inner
from orbitopt_core.dynamics.control import control_law
from orbitopt_core.dynamics.generated import ERROR_WEIGHTS, STAGE_WEIGHTS
from orbitopt_core.dynamics.layout import (
    COAST,
    EPSILON,
    LANES,
    OBLATENESS,
    PHASE,
    SLOPE,
    STATES,
    SWITCHING,
    THROTTLE,
    TIME,
    Array,
    L,
)

STAGES = len(STAGE_WEIGHTS)


class Workspace(NamedTuple):
    """A flight's parameters and scratch arrays."""

    parameters: Array
    stages: Array  # the rates at each stage: the first row at the step's start, the last at its end
    ahead: Array  # the end of the latest step
    errors: Array
    gradient: Array  # of S, where it was last observed
    node: Array  # the latest observation


@inner
def evaluate(z: Array, parameters: Array, engine: int, size: int, rates: Array) -> None:
    """Put d/dτ of the first `size` entries of `z` into `rates`."""
    for slot in range(size):
        rates[slot] = 0.0
    cos_l, sin_l, fields = math.cos(z[L]), math.sin(z[L]), size > PHASE
    generated.add_drift(z, parameters, cos_l, sin_l, engine, fields, rates)
    if engine != COAST:
        generated.add_thrust(z, parameters, cos_l, sin_l, engine, fields, rates)
    if parameters[OBLATENESS] != 0:
        generated.add_oblateness(z, parameters, cos_l, sin_l, engine, fields, rates)


@inner
def _add_stages(total: Array, weights: Array, step: float, stages: Array, size: int) -> None:
    for stage in range(len(weights)):
        if weights[stage] != 0:
            factor, rates = step * weights[stage], stages[stage]
            for slot in range(size):
                total[slot] += factor * rates[slot]


@inner
def take_step(z: Array, step: float, engine: int, size: int, work: Workspace) -> None:
    """Step from `z` to `work.ahead`. The first stage must hold the rates at `z`."""
    ahead = work.ahead
    for stage in range(1, STAGES):
        for slot in range(size):
            ahead[slot] = 0.0
        _add_stages(ahead, STAGE_WEIGHTS[stage], step, work.stages, size)
        for slot in range(size):
            ahead[slot] += z[slot]
        evaluate(ahead, work.parameters, engine, size, work.stages[stage])


@inner
def _largest(values: Array, start: int, stop: int, stride: int) -> float:
    largest = 0.0
    for slot in range(start, stop, stride):
        largest = max(largest, abs(values[slot]))
    return largest


@inner
def _relative_error(errors: Array, size: int, reach: float, work: Workspace) -> float:
    """The largest error, measured against what the whole transfer changes."""
    errors[TIME] *= reach / (1 + work.stages[0, TIME])
    costate = _largest(work.ahead, STATES, STATES + L, 1)
    worst = max(_largest(errors, 0, STATES, 1), _largest(errors, STATES, PHASE, 1) / costate)
    for first in range(PHASE, min(size, PHASE + LANES)):
        field = _largest(work.ahead, first, size, LANES)
        if field > 0:
            worst = max(worst, _largest(errors, first, size, LANES) / field)
    return worst / reach


@inner
def step_error(step: float, size: int, reach: float, work: Workspace) -> float:
    """The latest step's error in its first `size` entries, blended as Hairer's DOP853 does."""
    fifth = third = 0.0
    for order in range(len(ERROR_WEIGHTS)):
        for slot in range(size):
            work.errors[slot] = 0.0
        _add_stages(work.errors, ERROR_WEIGHTS[order], step, work.stages, size)
        fifth, third = third, _relative_error(work.errors, size, reach, work)
    for slot in range(PHASE):
        if not math.isfinite(work.ahead[slot]):
            return math.inf
    return fifth * fifth / math.sqrt(fifth * fifth + 0.01 * third * third + 1e-300)


@inner
def observe(z: Array, rates: Array, engine: int, work: Workspace) -> tuple[float, float]:
    """S and dS/dτ at `z`, which `work.node` and `work.gradient` then describe."""
    switching = generated.switching_function(
        z, work.parameters, math.cos(z[L]), math.sin(z[L]), work.gradient, work.node
    )
    slope = 0.0
    for slot in range(PHASE):
        slope += work.gradient[slot] * rates[slot]
    work.node[SWITCHING], work.node[SLOPE] = switching, slope
    work.node[THROTTLE] = control_law(switching, engine, work.parameters[EPSILON])[1]
    return switching, slope
