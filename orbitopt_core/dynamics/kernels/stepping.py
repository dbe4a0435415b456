"""One Runge-Kutta step of the phase point and its Jacobi fields."""

import math
from typing import NamedTuple

from orbitopt_core.dynamics.kernels import generated
from orbitopt_core.dynamics.kernels.compiling import inner
from orbitopt_core.dynamics.kernels.flow import evaluate, has_walls, wall_at
from orbitopt_core.dynamics.kernels.generated import ERROR_WEIGHTS, STAGE_WEIGHTS
from orbitopt_core.dynamics.kernels.vectors import load, store
from orbitopt_core.dynamics.layout import (
    LANES,
    PHASE,
    SAMPLES,
    SLOPE,
    STATES,
    SWITCHING,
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
    toll: Array  # one number: what the walls charged for the latest step


@inner
def _combine_stages(
    weights: Array, count: int, step: float, size: int, stages: Array, total: Array
) -> None:
    """Put the weighted sum of the first `count` stages into `total`, two rows at a time."""
    width = stages.shape[1]
    for row in range(0, size, 2 * LANES):
        upper, lower = weights[0] * load(stages, row), weights[0] * load(stages, row + LANES)
        for stage in range(1, count):
            upper = upper + weights[stage] * load(stages, stage * width + row)
            lower = lower + weights[stage] * load(stages, stage * width + row + LANES)
        store(total, row, step * upper)
        store(total, row + LANES, step * lower)


@inner
def take_step(z: Array, step: float, engine: int, size: int, work: Workspace) -> None:
    """Step from `z` to `work.ahead`. The first stage must hold the rates at `z`."""
    ahead, walled = work.ahead, has_walls(work.parameters)
    work.toll[0] = step * STAGE_WEIGHTS[-1, 0] * wall_at(z, work.parameters) if walled else 0.0
    for stage in range(1, STAGES):
        _combine_stages(STAGE_WEIGHTS[stage], stage, step, size, work.stages, ahead)
        for row in range(0, size, LANES):
            store(ahead, row, load(z, row) + load(ahead, row))
        evaluate(ahead, work.parameters, engine, size, work.stages[stage])
        if walled and stage < STAGES - 1:
            work.toll[0] += step * STAGE_WEIGHTS[-1, stage] * wall_at(ahead, work.parameters)


@inner
def _largest(values: Array, start: int, stop: int, stride: int) -> float:
    largest = 0.0
    for slot in range(start, stop, stride):
        largest = max(largest, abs(values[slot]))
    return largest


@inner
def _relative_error(errors: Array, size: int, reach: float, work: Workspace) -> float:
    """The largest error, measured against what the whole transfer changes."""
    errors[L] *= reach
    elapsed = work.ahead[TIME] if work.parameters[SAMPLES] else 0.0  # an average has no phase
    errors[TIME] *= reach / (1 + work.stages[0, TIME] + abs(elapsed))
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
        _combine_stages(ERROR_WEIGHTS[order], STAGES, step, size, work.stages, work.errors)
        fifth, third = third, _relative_error(work.errors, size, reach, work)
    for slot in range(PHASE):
        if not (math.isfinite(work.ahead[slot]) and math.isfinite(work.stages[-1, slot])):
            return math.inf
    return fifth * fifth / math.sqrt(fifth * fifth + 0.01 * third * third + 1e-300)


@inner
def observe(z: Array, rates: Array, work: Workspace) -> tuple[float, float]:
    """S and dS/dτ at `z`, which `work.node` and `work.gradient` then describe."""
    angles = math.cos(z[L]), math.sin(z[L]), 1.0, 0.0
    switching = generated.switching_function(z, work.parameters, angles, work.gradient, work.node)
    slope = 0.0
    for slot in range(PHASE):
        slope += work.gradient[slot] * rates[slot]
    work.node[SWITCHING], work.node[SLOPE] = switching, slope
    return switching, slope
