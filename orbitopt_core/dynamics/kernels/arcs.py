"""The compiled propagation: adaptive steps along arcs, with located switches."""

import math
from typing import NamedTuple

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.kernels.circle import cos_and_sin
from orbitopt_core.dynamics.kernels.compiling import allocating, entry, inner, plain_int
from orbitopt_core.dynamics.kernels.events import (
    Course,
    isolate_jump,
    jump_fields,
    locate_switch,
    locate_turn,
    orthonormalise_fields,
)
from orbitopt_core.dynamics.kernels.flow import clearance_at, evaluate
from orbitopt_core.dynamics.kernels.penumbra import step_to_edge
from orbitopt_core.dynamics.kernels.stepping import (
    STAGES,
    Workspace,
    observe,
    step_error,
    take_step,
)
from orbitopt_core.dynamics.kernels.vectors import aligned_zeros
from orbitopt_core.dynamics.layout import Array

# Past these, in units of the departure orbit, the elements stop describing an orbit.
_SMALLEST_P = 2e-3
_LARGEST_RADIUS = 1e5
_LARGEST_TILT = 1e3
_LARGEST_LOG_MASS_RATIO = 12.0
_SMALLEST_STEP = 1e-12
_STEEPER = 4.0  # how much steeper S may be inside a step than at its ends
_STEEPEST_TREND = 0.6  # from one step to the next
_UNDER_WAY = -1
_ON_TIME = 1e-8  # radians, whose square is round-off
_SAME_TIME = 1e-14


class Controls(NamedTuple):
    """How to propagate. Plain floats and flags, so that one compilation serves all propagations."""

    tolerance: float
    reach: float  # the size of the transfer, against which errors are measured
    longest_step: float
    most_steps: float
    latest_time: float
    switches_itself: bool  # switch where S = 0, not at the arcs' ends
    jumps: bool  # let the Jacobi fields move the switches
    orthonormalises: bool  # after each jump; then only the fields' span means anything
    controls_fields: bool  # put the Jacobi fields under error control
    finds_turns: bool
    keeps_hamiltonian: bool  # p_t jumps at a switch, as it does if that is set in time
    clocked: bool  # the bounds are times, at which the Jacobi fields switch too
    steps_per_arc: (
        float  # record every step, at least so many an arc; 0: arcs' ends; −1: the two ends
    )


@inner
def _condition(z: Array, parameters: Array) -> int:
    cos_l, sin_l = cos_and_sin(z[at.L])
    w = 1 + z[at.EX] * cos_l + z[at.EY] * sin_l
    if z[at.P] < _SMALLEST_P:
        return at.COLLAPSED
    if z[at.P] > _LARGEST_RADIUS * w:
        return at.ESCAPED
    if abs(z[at.HX]) + abs(z[at.HY]) > _LARGEST_TILT:
        return at.FLIPPED
    if parameters[at.BETA] * z[at.DV] > _LARGEST_LOG_MASS_RATIO:
        return at.BURNT_OUT
    return _UNDER_WAY


@inner
def _copy(source: Array, target: Array, start: int, count: int) -> None:
    part = target[start:]  # an index that might be negative would keep the loop from vectorising
    for slot in range(count):
        part[slot] = source[slot]


@allocating
def _append(table: Array, count: int, row: Array) -> Array:
    if count == len(table):
        larger = np.empty((2 * count, table.shape[1]))
        _copy(table.ravel(), larger.ravel(), 0, table.size)
        table = larger
    _copy(row, table[count], 0, table.shape[1])
    return table


@inner
def _describe(z: Array, angle: float, engine: int, work: Workspace) -> None:
    """Make `work.node` the node at `z`, whose rates are the first stage."""
    observe(z, work.stages[0], work)
    work.node[at.ANGLE], work.node[at.ENGINE] = angle, engine
    work.node[at.CLEARANCE] = clearance_at(z, work.parameters)
    _copy(work.stages[0], work.node, at.RATES, at.PHASE)
    _copy(z, work.node, at.POINT, len(z))


@inner
def _accepted_step(
    z: Array, step: float, engine: int, controls: Controls, work: Workspace
) -> tuple[float, float]:
    """Take the longest accurate step up to `step`; return it (0 if none is) and the next one."""
    checked = len(z) if controls.controls_fields else at.PHASE
    while True:
        take_step(z, step, engine, len(z), work)
        error = step_error(step, checked, controls.reach, work) / controls.tolerance
        just_right = 1 / math.sqrt(math.sqrt(math.sqrt(error + 1e-30)))  # the order is 8
        if error <= 1:
            return step, step * min(4.0, 0.85 * just_right)
        step *= max(0.2, 0.8 * just_right) if error < math.inf else 0.2
        if step < _SMALLEST_STEP:
            return 0.0, 0.0


@inner
def _watch(
    z: Array, step: float, engine: int, controls: Controls, work: Workspace, spare: Workspace
) -> tuple[float, float, float]:
    """Offsets into the step just taken of a switch and of a turn (-1: none), and S at the turn."""
    first, first_slope = work.node[at.SWITCHING], work.node[at.SLOPE]
    last, last_slope = observe(work.ahead, work.stages[-1], work)
    course = Course(step, first, first_slope, last, last_slope)
    _copy(work.stages[0], spare.stages[0], 0, at.PHASE)
    side = 1.0 if engine == at.BURN else -1.0
    turn, at_turn = -1.0, 0.0
    # A whole short arc can hide inside a step, but not without a turn of S that is within reach.
    approaching = side * first_slope < 0
    near = min(side * first, side * last) < _STEEPER * step * abs(first_slope - last_slope)
    if first_slope * last_slope < 0 and (
        controls.finds_turns or (approaching and near) or side * last < 0
    ):
        turn, at_turn = locate_turn(z, course, engine, spare)
    if not controls.switches_itself:
        return -1.0, turn, at_turn
    if turn >= 0 and approaching and side * at_turn < 0:
        between = 0.0, turn
    elif side * last < 0:
        between = 0.0 if approaching else max(turn, 0.0), step
    else:
        return -1.0, turn, at_turn
    switch = locate_switch(z, course, between, controls.tolerance, engine, spare)
    return switch, turn if turn < switch else -1.0, at_turn


@allocating
def _workspace(parameters: Array, size: int) -> Workspace:
    return Workspace(
        parameters,
        aligned_zeros(STAGES * size).reshape((STAGES, size)),
        aligned_zeros(size),
        aligned_zeros(size),
        np.zeros(at.PHASE),
        np.zeros(at.POINT + size),
        np.zeros(1),
    )


@inner
def _angle_until(time: float, z: Array, work: Workspace) -> float:
    """At the present pace; none if it is round-off."""
    left = time - z[at.TIME]
    return float(left / work.stages[0, at.TIME]) if left > _SAME_TIME * (1 + time) else 0.0


@inner
def _step_to_time(z: Array, step: float, time: float, engine: int, work: Workspace) -> float:
    """Take the latest step again until it ends at this time, by Newton's method."""
    for _ in range(6):
        late = (work.ahead[at.TIME] - time) / work.stages[-1, at.TIME]
        if abs(late) < _ON_TIME:
            for slot in range(len(z)):
                work.ahead[slot] -= late * work.stages[-1, slot]
            work.ahead[at.TIME] = time
            return float(step - late)
        step -= late
        take_step(z, step, engine, len(z), work)
    return step


@inner
def _switch_fields_in_time(z: Array, before: Array, after: Array) -> None:
    """Slide each Jacobi field to the time of the switch, and let its p_t keep K at zero."""
    for lane in range(at.LANES):
        field = z[at.PHASE + lane :]
        late, change = field[at.TIME * at.LANES] / before[at.TIME], 0.0
        for slot in range(at.PHASE):
            field[slot * at.LANES] -= late * before[slot]
        for slot in range(at.STATES):
            change += after[slot] * field[(at.STATES + slot) * at.LANES]
            change -= after[at.STATES + slot] * field[slot * at.LANES]
        field[at.P_TIME * at.LANES] -= change / after[at.TIME]


@inner
def _switch(z: Array, engine: int, controls: Controls, work: Workspace) -> None:
    """Change to `engine` at the node just described."""
    if controls.keeps_hamiltonian:
        before, size = at.BURN - engine, len(work.gradient)
        jump = evaluate(z, work.parameters, before, size, work.stages[1])
        jump -= evaluate(z, work.parameters, engine, size, work.stages[1])
        z[at.P_TIME] += jump / work.stages[1, at.TIME]
    if controls.jumps and len(z) > at.PHASE:
        evaluate(z, work.parameters, engine, len(work.gradient), work.stages[1])
        if controls.clocked:
            _switch_fields_in_time(z, work.stages[0], work.stages[1])
        else:
            if controls.orthonormalises:
                isolate_jump(z, work)
            lanes = 1 if controls.orthonormalises else at.LANES
            jump_fields(z, lanes, work.stages[0], work.stages[1], work)
        if controls.orthonormalises:
            work.node[at.LOG_VOLUME] += orthonormalise_fields(z)
    evaluate(z, work.parameters, engine, len(z), work.stages[0])


@entry
def propagate_arcs(
    start: Array, parameters: Array, bounds: Array, engine: int, controls: Controls, alarm: Array
) -> tuple[int, Array, Array]:
    """Propagate along the arcs between `bounds`; return the outcome, nodes and turns.

    Another thread stops the propagation by setting `alarm`.
    """
    z = aligned_zeros(len(start))
    _copy(start, z, 0, len(z))
    work, spare = _workspace(parameters, len(z)), _workspace(parameters, at.PHASE)
    nodes, turns = np.empty((32, len(work.node))), np.empty((32, at.TURN_SIZE))
    node_count = turn_count = steps = arc = plain_int(0)
    angle, proposal, outcome = bounds[0], controls.longest_step / 2, _UNDER_WAY
    before = 0.0  # the step that was last suggested
    if engine == at.BY_SIGN:
        engine = at.BURN if observe(z, work.stages[0], work)[0] > 0 else at.COAST
    evaluate(z, parameters, engine, len(z), work.stages[0])
    while outcome == _UNDER_WAY:
        _describe(z, angle, engine, work)
        if controls.steps_per_arc >= 0 or not node_count:
            nodes, node_count = _append(nodes, node_count, work.node), node_count + 1
        end, switched, due = bounds[arc + 1], False, bounds[arc + 1]
        if controls.clocked:
            end = angle + _angle_until(due, z, work)
        longest = controls.longest_step
        if controls.steps_per_arc > 0:
            longest = min(longest, 1.001 * (end - angle) / controls.steps_per_arc)
        while True:
            if controls.clocked:  # a little too far, since only a step that passes it ends the arc
                end = angle + 1.001 * _angle_until(due, z, work)
            time_left = (controls.latest_time - z[at.TIME]) / work.stages[0, at.TIME]
            wanted = min(proposal, longest, end - angle, time_left + _SMALLEST_STEP)
            needs_edges = engine != at.COAST or controls.steps_per_arc > 0
            if parameters[at.SHADOW_DEPTH] and parameters[at.BLEND] < 1 and needs_edges:
                wanted = step_to_edge(z, work.stages[0], parameters, wanted, spare.ahead)
            step, suggested = _accepted_step(z, wanted, engine, controls, work)
            if step < wanted or wanted == proposal:  # a step cut short says nothing of the next
                # Gustafsson's prediction: where steps are shrinking, they will shrink again.
                trend = min(1.0, max(_STEEPEST_TREND, suggested / before))
                proposal, before = suggested * trend, suggested
            steps += 1
            if (step == 0 and wanted > 0) or steps > controls.most_steps or alarm[0]:
                outcome = at.STOPPED if alarm[0] else at.STALLED
                break
            if controls.clocked:
                on_time = work.ahead[at.TIME] >= due or not wanted
                step = _step_to_time(z, step, due, engine, work) if on_time and wanted else step
                end = angle + step if on_time else math.inf
            if controls.switches_itself or controls.finds_turns:
                switch, turn, at_turn = _watch(z, step, engine, controls, work, spare)
                if turn >= 0:
                    spare.node[at.ANGLE], spare.node[at.ENGINE] = angle + turn, engine
                    spare.node[at.SWITCHING] = at_turn
                    turns, turn_count = _append(turns, turn_count, spare.node), turn_count + 1
                if switch >= 0:
                    step, switched = switch, True
                    take_step(z, step, engine, len(z), work)
            angle = end if step == end - angle else angle + step
            work.node[at.PENALTY_COST] += work.penalty_cost[0]
            _copy(work.ahead, z, 0, len(z))
            _copy(work.stages[-1], work.stages[0], 0, len(z))
            outcome = _condition(z, parameters)
            if z[at.TIME] >= controls.latest_time or (angle >= end and arc + 2 == len(bounds)):
                outcome = at.ARRIVED if outcome == _UNDER_WAY else outcome
            if switched or angle >= end or outcome != _UNDER_WAY:
                break
            if controls.steps_per_arc > 0:
                _describe(z, angle, engine, work)
                nodes, node_count = _append(nodes, node_count, work.node), node_count + 1
        _describe(z, angle, engine, work)
        if controls.steps_per_arc >= 0 or outcome != _UNDER_WAY:
            nodes, node_count = _append(nodes, node_count, work.node), node_count + 1
        if outcome == _UNDER_WAY:
            arc += 0 if switched else 1
            engine, before = at.COAST if engine == at.BURN else at.BURN, 0.0
            _switch(z, engine, controls, work)
    return outcome, nodes[:node_count], turns[:turn_count]


@entry
def launch_point(z: Array, parameters: Array, engine: int) -> None:
    """Set p_L so that K = 0, in `z` and in its fields.

    The departure lies in the reference plane, so there K is p_L plus terms without it.
    """
    work = _workspace(parameters, len(z))
    rates, size = work.stages[0], len(work.gradient)
    z[at.P_L] = 0.0
    coasting = evaluate(z, parameters, plain_int(at.COAST), size, rates)
    if engine == at.BY_SIGN:
        engine = at.BURN if observe(z, rates, work)[0] > 0 else at.COAST
    hamiltonian = evaluate(z, parameters, engine, size, rates)
    z[at.P_L], thrust_term = -hamiltonian, hamiltonian - coasting
    for lane in range(at.LANES if len(z) > at.PHASE else 0):
        change = thrust_term * parameters[at.THRUST_SEED + lane] / parameters[at.THRUST]
        for slot in range(at.STATES):
            change += rates[slot] * z[at.PHASE + (at.STATES + slot) * at.LANES + lane]
            change -= rates[at.STATES + slot] * z[at.PHASE + slot * at.LANES + lane]
        z[at.PHASE + at.P_L * at.LANES + lane] -= change


@entry
def rates_round(z: Array, parameters: Array, engine: int, count: int) -> Array:
    """The rates at `count` evenly spaced longitudes from that of `z`, all else frozen."""
    rates, point = np.empty((count, at.PHASE)), z.copy()
    for sample in range(count):
        point[at.L] = z[at.L] + math.tau * sample / count
        evaluate(point, parameters, engine, len(z), rates[sample])
    return rates
