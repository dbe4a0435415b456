"""Between the cells of the direct method and the costate and burns of an extremal."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.dynamics.propagation import Schedule, launch
from orbitopt_core.solver.budget import Budget
from orbitopt_core.solver.failures import StalledError
from orbitopt_core.solver.refinement.finishing import exact_from, finish, soonest_from
from orbitopt_core.solver.refinement.shooting.continuation import settle
from orbitopt_core.solver.refinement.shooting.shots import System, unknowns_of
from orbitopt_core.solver.refinement.switches.descent import descend
from orbitopt_core.solver.scaled import structure
from orbitopt_core.solver.scaled.extremal import Extremal
from orbitopt_core.solver.starts.convex.iteration import DirectSolution
from orbitopt_core.solver.starts.convex.rounding import (
    has_brief_burns,
    rounded,
    rounded_in_sunlight,
)
from orbitopt_core.solver.starts.convex.transcription import (
    WIDTH,
)


def plan_from(direct: DirectSolution, opens: bool, halved: bool = False) -> Extremal:
    """The rough bang-bang plan that its costate steers."""
    iterate, task = direct.iterate, direct.iterate.problem.task
    end, point = iterate.states[-1], np.append(iterate.states[0], direct.costate)
    target = iterate.placed(task.target)
    if opens:
        target = target.with_longitude(end[at.L]).freed()
    task = replace(task, target=target).with_physics(
        reach=max(task.physics.reach, min(1.0, end[at.DV]))
    )
    if structure.target_moves(task):
        task = task.meeting(float(end[at.TIME]), task.extra_revolutions)
    if task.minimum_time:
        schedule = Schedule(np.array([0.0, iterate.last_angle]), True)
        if not structure.prices(task).time:  # at full throttle, Δv measures time
            point[at.P_DV] -= 1.0
            point[at.STATES :] *= math.exp(task.physics.beta * end[at.DV])
    else:
        schedule = rounded(iterate, halved)
    if structure.ignores_time(task):
        point[at.P_TIME] = 0.0
    point = launch(point, task.physics, schedule, fields=False)
    plan = Extremal(task, point, schedule, float(end[at.DV]))
    if task.physics.shaded and has_brief_burns(iterate):
        schedule = rounded_in_sunlight(iterate, plan.path, halved)
        point = launch(point, task.physics, schedule, fields=False)
        return replace(plan, point=point, schedule=schedule)
    return plan


def exact_near(direct: DirectSolution, opens: bool, budget: Budget) -> Extremal:
    plan = plan_from(direct, opens)
    if not plan.task.minimum_time:
        try:
            return descend(plan, budget)
        except StalledError:
            if not has_brief_burns(direct.iterate):
                raise
        # Brief burns that are whole revolutions apart cannot steer every element.
        return descend(plan_from(direct, opens, halved=True), budget)
    system, unknowns = System(plan.task, always_burning=True), unknowns_of(plan)
    if not plan.task.physics.shaded and (exact := exact_from(system, unknowns, budget)):
        return exact
    if structure.prices(plan.task).time:
        with suppress(StalledError):
            return soonest_from(system, unknowns, budget)
    shadow = plan.task.physics.shadow._replace(width=direct.iterate.problem.physics.shadow.width)
    system = replace(system, task=plan.task.with_physics(shadow=shadow), frees=True)
    return finish(settle(system, unknowns, budget), budget)


def controls_of(extremal: Extremal) -> Array:
    """The controls that are nearest to its steering."""
    path = extremal.propagate(steps_per_arc=1, longest_step=WIDTH)
    edges = np.append(np.arange(0.0, path.angles[-1], WIDTH), path.angles[-1])
    burnt = np.append(
        0.0, np.cumsum(np.diff(path.angles) * (path.nodes[:-1, at.ENGINE] == at.BURN))
    )
    throttle = np.diff(np.interp(edges, path.angles, burnt)) / np.maximum(np.diff(edges), 1e-12)
    centres, primer = (edges[1:] + edges[:-1]) / 2, path.nodes[:, at.PRIMER : at.RATES]
    steering = np.column_stack([np.interp(centres, path.angles, part) for part in primer.T])
    steering /= np.linalg.norm(steering, axis=1, keepdims=True)
    cells = np.column_stack([steering * throttle[:, None], throttle])
    if (launcher := extremal.task.physics.launcher) is None:
        return cells
    return np.vstack([[*launcher.excess_of(extremal.point) / launcher.speed, 1.0], cells])
