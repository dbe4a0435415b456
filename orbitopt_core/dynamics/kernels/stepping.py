"""One Runge-Kutta step of the phase point and its Jacobi fields."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from orbitopt_core.dynamics.kernels.compiling import inlined, inner
from orbitopt_core.dynamics.kernels.flow import evaluate, has_penalties, penalty_at, shared_at
from orbitopt_core.dynamics.kernels.generated import built_in
from orbitopt_core.dynamics.kernels.generated.built_in import (
    ERROR_WEIGHTS,
    SECOND_STAGES,
    STAGE_WEIGHTS,
)
from orbitopt_core.dynamics.kernels.vectors import (
    BLOCK,
    larger,
    load,
    load_block,
    load_point,
    store,
)
from orbitopt_core.dynamics.layout import (
    BLEND,
    LANES,
    PHASE,
    SLOPE,
    STATES,
    SWITCHING,
    TIME,
    Array,
    L,
)

STAGES = len(STAGE_WEIGHTS)


class Workspace(NamedTuple):
    """A propagation's parameters and scratch arrays."""

    parameters: Array
    stages: Array  # the rates at each stage: the first row at the step's start, the last at its end
    ahead: Array  # the end of the latest step
    errors: Array
    gradient: Array  # of S, where it was last observed
    node: Array  # the latest observation
    penalty_cost: Array  # one number: what the penalties charged for the latest step


def _summer(load_rates: Any) -> Callable[..., Any]:
    """A function that gives a weighted sum of the stages, as wide as `load_rates` loads."""

    @inlined
    def weighted_sum(weights: Array, stage: int, stages: Array, row: int) -> Any:
        total = weights[0] * load_rates(stages, row)
        for earlier in range(SECOND_STAGES[stage], stage):
            total = total + weights[earlier] * load_rates(stages, earlier * stages.shape[1] + row)
        return total

    return weighted_sum


_sum_of_points, _sum_of_blocks = _summer(load_point), _summer(load_block)


@inner
def take_step(z: Array, step: float, engine: int, size: int, work: Workspace) -> None:
    """Step from `z` to `work.ahead`. The first stage must hold the rates at `z`."""
    ahead, stages, penalised = work.ahead, work.stages, has_penalties(work.parameters)
    work.penalty_cost[0] = (
        step * STAGE_WEIGHTS[-1, 0] * penalty_at(z, work.parameters) if penalised else 0.0
    )
    for stage in range(1, STAGES):
        weights = STAGE_WEIGHTS[stage]
        store(ahead, 0, load_point(z, 0) + step * _sum_of_points(weights, stage, stages, 0))
        for row in range(PHASE, size, BLOCK):
            change = step * _sum_of_blocks(weights, stage, stages, row)
            store(ahead, row, load_block(z, row) + change)
        evaluate(ahead, work.parameters, engine, size, stages[stage])
        if penalised and stage < STAGES - 1:
            work.penalty_cost[0] += (
                step * STAGE_WEIGHTS[-1, stage] * penalty_at(ahead, work.parameters)
            )


@inlined
def _largest(values: Array, start: int, stop: int) -> float:
    largest = 0.0
    for slot in range(start, stop):
        largest = max(largest, abs(values[slot]))
    return largest


@inlined
def _error_of_fields(errors: Array, fields: Array) -> float:
    """The largest error of a field, against that field. It overwrites the errors."""
    sizes = worst = 0.0 * load(fields, 0)
    for row in range(PHASE, len(fields), LANES):
        sizes, worst = larger(sizes, load(fields, row)), larger(worst, load(errors, row))
    store(errors, 0, worst)
    store(errors, LANES, sizes)
    largest = 0.0
    for lane in range(LANES):
        if errors[LANES + lane] > 0:
            largest = max(largest, errors[lane] / errors[LANES + lane])
    return largest


@inlined
def _relative_error(weights: Array, step: float, size: int, reach: float, work: Workspace) -> float:
    """The largest error, measured against what the whole transfer changes."""
    errors = work.errors
    store(errors, 0, step * _sum_of_points(weights, STAGES - 1, work.stages, 0))
    errors[L] *= reach
    elapsed = work.ahead[TIME] if work.parameters[BLEND] == 1 else 0.0  # it has no phase
    errors[TIME] *= reach / (1 + work.stages[0, TIME] + abs(elapsed))
    costate = _largest(work.ahead, STATES, STATES + L)
    worst = max(_largest(errors, 0, STATES), _largest(errors, STATES, PHASE) / costate)
    if size > PHASE:
        for row in range(PHASE, size, BLOCK):
            store(errors, row, step * _sum_of_blocks(weights, STAGES - 1, work.stages, row))
        worst = max(worst, _error_of_fields(errors, work.ahead))
    return worst / reach


@inner
def step_error(step: float, size: int, reach: float, work: Workspace) -> float:
    """The latest step's error in its first `size` entries, blended as Hairer's DOP853 does."""
    fifth = third = 0.0
    for order in range(len(ERROR_WEIGHTS)):
        fifth, third = third, _relative_error(ERROR_WEIGHTS[order], step, size, reach, work)
    for slot in range(PHASE):
        if not (math.isfinite(work.ahead[slot]) and math.isfinite(work.stages[-1, slot])):
            return math.inf
    return fifth * fifth / math.sqrt(fifth * fifth + 0.01 * third * third + 1e-300)


@inner
def observe(z: Array, rates: Array, work: Workspace) -> tuple[float, float]:
    """S and dS/dτ at `z`, which `work.node` and `work.gradient` then describe."""
    shared = shared_at(z, work.parameters, False)
    switching = built_in.switching_function(z, work.parameters, shared, work.gradient, work.node)
    slope = 0.0
    for slot in range(PHASE):
        slope += work.gradient[slot] * rates[slot]
    work.node[SWITCHING], work.node[SLOPE] = switching, slope
    return switching, slope
