"""From the averaged transfer to guesses for the exact one."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.dynamics.propagation import TURN
from orbitopt_core.dynamics.short_period import short_period_terms
from orbitopt_core.solver.budget import Budget
from orbitopt_core.solver.refinement.penalties.continuation import in_segments
from orbitopt_core.solver.refinement.shooting.continuation import follow, settle
from orbitopt_core.solver.refinement.shooting.free_ends import at_best_end
from orbitopt_core.solver.refinement.shooting.newton import newton
from orbitopt_core.solver.refinement.shooting.shots import LAST_ANGLE, UNKNOWNS, Shot, System
from orbitopt_core.solver.scaled import structure
from orbitopt_core.solver.scaled.task import Task
from orbitopt_core.solver.starts.averaged.phases import arrivals, likeliest_phase

_AVERAGED_TOLERANCE = 1e-5  # the samples see a throttle's edge or a shadow no better
_BIAS_TOLERANCE = 1e-7
_RESIDUAL = 1e-3
_FIRST_BLEND_STEP = 0.3
_BEARS_ROUNDING = 10.0  # revolutions, which the full rounding delays by a tenth of a radian

Guess = tuple[System, Array]


def _exact_system(
    task: Task, shot: Shot, unknowns: Array, longitude: float | None, *, short_period: bool = True
) -> Guess:
    """The exact flow with the shot's smoothing, for the averaged system's `unknowns`."""
    averaged = shot.task.target
    averaged = averaged.moved(unknowns[UNKNOWNS : shot.system.core] - averaged.coordinates)
    free = {key: averaged.values[key] for key in averaged.free}
    target = replace(task.target, values=task.target.values | free)
    if longitude is not None:
        target = target.with_longitude(longitude)
    physics = shot.task.physics
    exact = replace(task, target=target).with_physics(
        epsilon=0.0 if task.minimum_time else physics.epsilon,
        narrows=physics.narrows,
        reach=physics.reach,
        shadow=physics.shadow,
        floor=physics.floor,
        ceiling=physics.ceiling,
    )
    system = System(
        exact, always_burning=task.minimum_time, frees=True, segments=shot.system.segments
    )
    if shot.segments is None:
        return system, unknowns[:UNKNOWNS]
    later = np.zeros(UNKNOWNS)
    later[LAST_ANGLE] = unknowns[LAST_ANGLE] - shot.unknowns[LAST_ANGLE]
    joints = shot.segments.starts + shot.segments.response(later).reshape(-1, at.PHASE)
    if short_period:
        joints += [short_period_terms(joint, physics, system.engine) for joint in joints]
    return system, np.append(unknowns[:UNKNOWNS], joints)


def _less_rounded(shot: Shot, budget: Budget) -> Shot:
    """A rounded primer wastes thrust, by which a long transfer would arrive revolutions late."""
    epsilon = math.sqrt(_BEARS_ROUNDING * TURN / shot.unknowns[LAST_ANGLE])
    if not shot.system.always_burning or epsilon > shot.task.physics.epsilon / 2:
        return shot
    system = shot.system_for(shot.task.with_physics(epsilon=epsilon))
    return newton(system, shot.unknowns + shot.step, budget, residual=_RESIDUAL) or shot


def _with_bias(task: Task, shot: Shot, budget: Budget) -> Shot:
    """The shot with its short-period terms, corrected by one exact propagation."""
    open_ended = shot.system.open_ended
    phase = shot.system.phase_of(shot.end if open_ended else shot.task.target.point())
    unmoved = replace(shot.task, target=replace(shot.task.target, offset=0.0))
    system = shot.system_for(unmoved, phase=phase, tolerance=_AVERAGED_TOLERANCE)
    first = replace(system, frees=True).shoot(shot.unknowns, budget)
    if open_ended and first is not None:
        first = first.at_phase(likeliest_phase(first))
        system = replace(system, phase=first.system.phase)
    found = first and at_best_end(system, first, budget, _RESIDUAL)
    shot = found or settle(system, shot.unknowns, budget)
    if shot.segments is not None:  # in one piece, the exact propagation would stray
        return shot
    system, unknowns = _exact_system(
        task, shot, shot.unknowns, shot.end[at.L] if open_ended else None
    )
    real = system.task.with_physics(shadow=task.physics.shadow)
    exact = replace(system, task=real, tolerance=_BIAS_TOLERANCE).shoot(
        unknowns, budget, fields=False
    )
    if exact is None:
        return shot
    there = shot.at_phase(shot.system.phase_of(exact.end)).end
    bias = exact.end - there
    if task.physics.oblateness:  # a free angle that drifts a little farther is no error
        farther, nearer = (shot.task.target.following(end).point() for end in (exact.end, there))
        bias[: at.L] -= (farther - nearer)[: at.L]
    bias[at.STATES : at.P_TIME] = 0.0
    if task.target.mean:
        target = exact.task.target.with_longitude(exact.end[at.L])
        bias[: at.L] -= (target.point() - replace(target, oblateness_km2=0.0).point())[: at.L]
    return at_best_end(shot.system_for(bias=bias), shot.unknowns, budget, _RESIDUAL) or shot


def guesses(task: Task, averaged: Shot, budget: Budget) -> Iterator[tuple[float, Guess]]:
    """Exact systems at a set final longitude, each with its predicted cost, the cheapest first."""
    budget.enter("Placing the arrival", 0.3)
    if structure.target_moves(task):  # mean elements meet where the spacecraft do
        yield 0.0, _exact_system(task, averaged, averaged.unknowns + averaged.step, None)
        return
    shot = _with_bias(task, _less_rounded(averaged, budget), budget)
    if not task.is_open_ended:
        yield 0.0, _exact_system(task, shot, shot.unknowns + shot.step, None)
        return
    for arrival in arrivals(shot, budget):
        yield arrival.cost, _exact_system(task, shot, arrival.unknowns, arrival.longitude)


def through_blends(task: Task, averaged: Shot, later: float, budget: Budget) -> Shot:
    """The exact shot, in segments, that arrives so many radians later than the average.

    It is followed through blends of the two flows, for short-period terms too large to be added.
    """
    shot = in_segments(averaged, budget)
    unknowns = shot.unknowns.copy()
    unknowns[LAST_ANGLE] += later
    longitude = shot.end[at.L] + later if task.is_open_ended else None
    system, unknowns = _exact_system(task, shot, unknowns, longitude, short_period=False)

    def system_at(place: float) -> System:
        return replace(system, task=system.task.with_physics(blend=1 - place), frees=False)

    blended = settle(system_at(0.0), unknowns, budget)
    return follow(system_at, blended.unknowns, budget, step=_FIRST_BLEND_STEP)
