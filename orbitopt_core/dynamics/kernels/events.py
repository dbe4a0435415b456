"""Switches and turning points of the switching function S, inside one step."""

import math

from orbitopt_core.dynamics.kernels.compiling import inner, plain_int
from orbitopt_core.dynamics.kernels.stepping import Workspace, observe, take_step
from orbitopt_core.dynamics.layout import LANES, PHASE, SLOPE, Array

_MOST_PROBES = 60
_TURN_PRECISION = 1e-6  # radians; S is stationary there, so its value is good to the square
_SWITCH_PRECISION = 1e-9  # radians before the last Newton step, which squares it


@inner
def _probe(z: Array, step: float, engine: int, work: Workspace) -> tuple[float, float]:
    take_step(z, step, engine, len(work.gradient), work)
    return observe(work.ahead, work.stages[-1], work)


@inner
def locate_turn(
    z: Array, step: float, first_slope: float, last_slope: float, engine: int, work: Workspace
) -> tuple[float, float]:
    """How far into the step S turns, and its value there (the Anderson-Björck method)."""
    kept, kept_slope, latest, latest_slope = 0.0, first_slope, step, last_slope
    switching = 0.0
    for _ in range(_MOST_PROBES):
        move = latest_slope * (kept - latest) / (latest_slope - kept_slope)
        switching, slope = _probe(z, latest + move, engine, work)
        if slope * latest_slope < 0:
            kept, kept_slope = latest, latest_slope
        else:
            shrink = 1 - slope / latest_slope
            kept_slope *= shrink if shrink > 0 else 0.5
        remaining = abs(slope * move / (slope - latest_slope))
        latest, latest_slope = latest + move, slope
        if not remaining > _TURN_PRECISION:
            break
    return latest, switching


@inner
def locate_switch(
    z: Array, before: float, after: float, side: float, engine: int, work: Workspace
) -> float:
    """The zero of S between two offsets into the step; S has the sign `side` before it."""
    offset = (before + after) / 2
    for _ in range(_MOST_PROBES):
        switching, slope = _probe(z, offset, engine, work)
        if side * switching > 0:
            before = offset
        else:
            after = offset
        move = -switching / slope
        if not before <= offset + move <= after:
            move = (before + after) / 2 - offset
        offset += move
        if abs(move) < _SWITCH_PRECISION:
            break
    return offset


@inner
def _switching_change(z: Array, lane: int, work: Workspace) -> float:
    change = 0.0
    for slot in range(PHASE):
        change += work.gradient[slot] * z[PHASE + slot * LANES + lane]
    return change


@inner
def jump_fields(
    z: Array, lanes: int, rates_before: Array, rates_after: Array, work: Workspace
) -> None:
    """The paper's jump formulas for the first lanes, at a switch that was just observed."""
    for lane in range(lanes):
        delay = -_switching_change(z, lane, work) / work.node[SLOPE]
        for slot in range(PHASE):
            z[PHASE + slot * LANES + lane] += (rates_before[slot] - rates_after[slot]) * delay


@inner
def isolate_jump(z: Array, work: Workspace) -> None:
    """Rotate the fields among themselves so that only the first one moves the switch.

    At a flat switch the jump dwarfs the fields, and added to all it would make them parallel.
    """
    gathered = _switching_change(z, plain_int(0), work)
    for lane in range(1, LANES):
        change = _switching_change(z, lane, work)
        if change != 0:
            length = math.sqrt(gathered**2 + change**2)
            cos, sin, gathered = gathered / length, change / length, length
            for row in range(PHASE, len(z), LANES):
                first, other = z[row], z[row + lane]
                z[row], z[row + lane] = cos * first + sin * other, cos * other - sin * first


@inner
def orthonormalise_fields(z: Array) -> float:
    """Gram-Schmidt on the lanes in use, which keeps their span and its orientation.

    Returns the logarithm of the volume divided out.
    """
    log_volume = 0.0
    for lane in range(LANES):
        for earlier in range(lane + 1):
            overlap = 0.0
            for row in range(PHASE, len(z), LANES):
                overlap += z[row + lane] * z[row + earlier]
            if earlier < lane:
                for row in range(PHASE, len(z), LANES):
                    z[row + lane] -= overlap * z[row + earlier]
            elif overlap > 0:
                log_volume += math.log(overlap) / 2
                for row in range(PHASE, len(z), LANES):
                    z[row + lane] /= math.sqrt(overlap)
    return log_volume
