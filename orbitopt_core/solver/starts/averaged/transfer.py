"""From no guess to the averaged transfer of the real spacecraft."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.short_period import short_period_terms
from orbitopt_core.solver.budget import Budget
from orbitopt_core.solver.failures import BreachError, CandidateError, StalledError
from orbitopt_core.solver.refinement.homotopies.minimum_time import fastest
from orbitopt_core.solver.refinement.homotopies.saddles import off_saddles
from orbitopt_core.solver.refinement.homotopies.saturation import fit_engine
from orbitopt_core.solver.refinement.homotopies.shading import deepen
from orbitopt_core.solver.refinement.homotopies.smoothing import (
    is_sharp,
    moved_out,
    set_duration,
    sharpen,
)
from orbitopt_core.solver.refinement.penalties.continuation import (
    continue_penalties,
    extent_of,
    introduce_penalties,
)
from orbitopt_core.solver.refinement.penalties.strength import steepest, tighten
from orbitopt_core.solver.refinement.shooting.continuation import between, follow, settle
from orbitopt_core.solver.refinement.shooting.shots import (
    Shot,
    System,
)
from orbitopt_core.solver.scaled.clearance import GRAZING, excess
from orbitopt_core.solver.scaled.task import Task
from orbitopt_core.solver.starts.averaged.drift import (
    drift_cost,
    rough_minimum_time,
    target_without_drift,
    with_drift,
)

_HALTS = 4
_STALLED_EPSILON, _DETOURS = 0.1, (1.1, 0.92)
# An average stands for the exact flow only while the smoothing hides single revolutions.
_SMALL_EPSILON, _LEAST_EPSILON = 0.06, 0.012


def averaged_minimum_energy(task: Task, budget: Budget) -> Shot:
    """With thrust to spare and a constant mass; for minimum time, in about that time."""
    open_ended = task.is_open_ended
    task = task.averaged().with_physics(narrows=not open_ended)
    if task.target_spacecraft is not None:  # at one place, the short-period terms are known
        place = np.append(task.target.point(), np.zeros(at.PHASE - at.TIME))
        offset = -short_period_terms(place, task.physics, at.COAST)[at.ORBIT]
        task = replace(task, target=replace(task.target, offset=offset))
    period = math.tau * task.middle_axis**1.5
    if open_ended:
        duration = task.duration or rough_minimum_time(task)
    else:
        duration = task.duration or task.revolutions * period
    still = replace(task, target=target_without_drift(task, duration), minimum_time=False)
    if open_ended:
        still = replace(still, duration=duration).with_revolutions(duration / period)
    still = still.with_physics(reach=max(still.distance, drift_cost(task, duration)))
    # A saddle is easiest to leave soon after it has become one.
    halts = _HALTS if still.is_large_plane_change else 0
    shot = off_saddles(moved_out(System(still, open_ended=open_ended), budget, halts), budget)
    shot = settle(shot.system_for(frees=True), shot.unknowns, budget)
    if task.physics.perturbed:
        shot = with_drift(shot, task, duration, budget)
    if task.duration is not None and not open_ended:
        shot = set_duration(shot, task.duration, budget)
    if task.physics.shaded and not (task.minimum_time and open_ended):
        shot = deepen(shot, budget)
    reach = max(shot.task.physics.reach, min(1.0, shot.end[at.DV]))
    eased = replace(shot.task, minimum_time=task.minimum_time).with_physics(reach=reach)
    return replace(shot, task=eased)


def failure_of(shot: Shot, stall: StalledError) -> CandidateError:
    """Why an averaged transfer may have led to no exact one."""
    extent = extent_of(shot)
    if (
        shot.task.physics.penalised
        or max(excess(shot.task, extent.lowest, extent.highest)) <= GRAZING
    ):
        return stall
    return BreachError(extent.lowest, extent.highest, shot.end[at.DV], shot.end[at.TIME])


def _sharpened(shot: Shot, budget: Budget) -> Shot:
    for sharper in sharpen(shot, budget):
        shot, epsilon = sharper, sharper.task.physics.epsilon
        if epsilon < _LEAST_EPSILON or (epsilon < _SMALL_EPSILON and is_sharp(shot)):
            break
    return shot


def _lasting(shot: Shot, duration: float, budget: Budget) -> Shot:
    def system_at(place: float) -> System:
        first = shot.task.duration or duration
        return shot.system_for(replace(shot.task, duration=between(first, duration, place)))

    return follow(system_at, shot.unknowns, budget)


def _sharp_enough(soft: Shot, budget: Budget) -> Shot:
    """With as little smoothing as it needs or bears; round a turning point, by other durations."""
    shot, duration = _sharpened(soft, budget), soft.task.duration
    if (
        duration is None
        or soft.segments is not None
        or shot.task.physics.epsilon < _STALLED_EPSILON
    ):
        return shot
    for factor in _DETOURS:
        with suppress(StalledError):
            aside = _sharpened(_lasting(soft, factor * duration, budget), budget)
            if aside.task.physics.epsilon < _STALLED_EPSILON:
                return _lasting(aside, duration, budget)
    return shot


def averaged_transfer(task: Task, budget: Budget, *, soft: bool = False) -> Shot:
    """The averaged extremal; for minimum fuel, with as little smoothing as it needs or bears.

    With `soft`, the throttle stays smooth and the penalties gentle.
    """
    budget.enter("Finding the averaged transfer", 0.05)
    easy = averaged_minimum_energy(task, budget)
    budget.enter("Fitting the real engine", 0.2)
    if task.minimum_time and easy.system.open_ended:
        return introduce_penalties(
            fastest(task, easy, budget), task.physics, budget, steepens=not soft
        )
    shot = fit_engine(task, easy, budget)
    if task.physics.penalised:
        shot = introduce_penalties(off_saddles(shot, budget), task.physics, budget, steepens=False)
    if soft:
        return off_saddles(shot, budget)
    if not task.minimum_time:
        shot = _sharp_enough(shot, budget)
    if task.physics.penalised:
        return tighten(
            shot, extent_of, partial(continue_penalties, budget=budget), steepness=steepest(task)
        )
    return off_saddles(shot, budget)
