"""From a smoothed transfer to the exact bang-bang extremal."""

import math
from dataclasses import replace

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.dynamics.propagation import TURN, Schedule
from orbitopt_core.dynamics.terms.shadow import SUN_ANGLE
from orbitopt_core.solver.budget import Budget
from orbitopt_core.solver.failures import OutdoneError, StalledError
from orbitopt_core.solver.refinement.homotopies.shading import narrow
from orbitopt_core.solver.refinement.homotopies.smoothing import (
    hides_coasts,
    history,
    is_sharp,
    sharpen,
)
from orbitopt_core.solver.refinement.shooting.free_ends import at_best_end
from orbitopt_core.solver.refinement.shooting.newton import polish
from orbitopt_core.solver.refinement.shooting.shots import UNKNOWNS, Shot, System, unknowns_of
from orbitopt_core.solver.refinement.switches.descent import descend
from orbitopt_core.solver.refinement.switches.schedules import round_throttle
from orbitopt_core.solver.refinement.timetables.descent import soonest_near
from orbitopt_core.solver.scaled import structure
from orbitopt_core.solver.scaled.extremal import Extremal
from orbitopt_core.solver.scaled.task import Task

_EXACT_TRIES, _TRIES_WITH_PENALTY = 2, 6  # the descent seldom gets a rounded plan past a penalty
_NEAR_TOLERANCE, _NEAR_RESIDUAL, _NEAR_ERROR = 1e-7, 1e-4, 3e-6


def exact_from(
    system: System, unknowns: Array, budget: Budget, to_beat: float = math.inf
) -> Extremal | None:
    """Newton's method on the flow that switches where S = 0, over the free coordinates too."""
    shadow = system.task.physics.shadow._replace(width=SUN_ANGLE)
    task = system.task.with_physics(epsilon=0.0, shadow=shadow)
    system = replace(system, task=task, tolerance=_NEAR_TOLERANCE)
    rough = at_best_end(system, unknowns, budget, _NEAR_RESIDUAL)
    if rough is None:
        return None
    if to_beat < math.inf and rough.cost > to_beat * (1 + _NEAR_ERROR):
        raise OutdoneError("It converged on a dearer transfer.")
    exact = polish(rough, budget)
    return None if exact is None else exact.extremal()


def _ending_in_the_light(guess: Extremal) -> Extremal:
    """The same steering, for as long as it takes to make up its miss, and so ending in sunlight."""
    last, target = guess.schedule.bounds[-1], guess.task.target
    end = guess.propagate().points[-1]
    lack = end[at.STATES : at.P_L] @ (target.following(end).point() - end[at.ORBIT])[: at.L]
    longer = replace(guess, schedule=Schedule(np.array([0.0, 1.05 * last + TURN]), True))
    path = longer.path
    primers, spent = (
        np.linalg.norm(path.nodes[:, at.PRIMER : at.RATES], axis=1),
        path.points[:, at.DV],
    )
    gained = np.append(0.0, np.cumsum(primers[1:] * np.diff(spent)))
    enough = np.flatnonzero(
        (gained >= np.interp(last, path.angles, gained) + lack) & (path.sunlight == 1)
    )
    node = enough[0] if len(enough) else -1
    target = target.following(path.points[node]).with_longitude(path.points[node, at.L]).freed()
    schedule = Schedule(np.array([0.0, path.angles[node]]), True)
    return replace(guess, task=replace(guess.task, target=target), schedule=schedule)


def soonest_from(system: System, unknowns: Array, budget: Budget) -> Extremal:
    """The minimum-time extremal, for where Newton's method fails from these unknowns.

    That happens when its steps take the arrival into the shadow, where more time gains nothing.
    """
    shadow = system.task.physics.shadow._replace(width=SUN_ANGLE)
    task = system.task.with_physics(epsilon=0.0, shadow=shadow)
    system = System(task, always_burning=True)
    if (shot := system.shoot(unknowns[:UNKNOWNS], budget, fields=False)) is None:
        raise StalledError("The propagation of the first guess broke down.")

    def exact(near: Extremal) -> Extremal | None:
        return exact_from(replace(system, task=near.task), unknowns_of(near), budget)

    near = replace(shot.extremal(), task=task)
    if (
        task.physics.shaded
        and task.is_open_ended
        and (found := exact(near := _ending_in_the_light(near)))
    ):
        return found
    if (found := exact(soonest_near(near, budget))) is None:
        raise StalledError("Newton's method did not converge on the exact flow.")
    return found


def release(extremal: Extremal, budget: Budget) -> Extremal:
    """The nearest local minimum over the final longitude too."""
    task = extremal.task.with_revolutions(extremal.task.revolutions, free=True)
    system = System(task, always_burning=task.minimum_time)
    if task.most_burns is None and (near := exact_from(system, unknowns_of(extremal), budget)):
        return near
    if structure.prices(task).time:
        return soonest_from(system, unknowns_of(extremal), budget)
    return descend(replace(extremal, task=task), budget)


def rounded(shot: Shot) -> Extremal:
    """A rough bang-bang plan that spends its Δv where the smoothed throttle does."""
    task = shot.task.with_physics(epsilon=0.0)
    schedule = round_throttle(history(shot))
    return Extremal(task, shot.path.points[0], schedule, float(shot.end[at.DV]))


def finish(shot: Shot, budget: Budget, *, sharp: bool = False, opens: bool = False) -> Extremal:
    """Sharpen the throttle until Newton's method takes over; failing that, descend.

    With `opens`, the final longitude is free in the last step.
    """

    def ending(task: Task) -> Task:
        return task.with_revolutions(task.revolutions, free=True) if opens else task

    def exact(near: Shot) -> Extremal | None:
        return exact_from(near.system_for(ending(near.task)), near.held().unknowns, budget)

    shot = narrow(shot, budget)
    if (sharp or shot.task.minimum_time) and (extremal := exact(shot)) is not None:
        return extremal
    tries = _TRIES_WITH_PENALTY if shot.task.physics.penalised else _EXACT_TRIES
    budget.enter("Sharpening the throttle", 0.45)
    for sharper in () if shot.task.minimum_time else sharpen(shot, budget):
        shot = sharper
        if is_sharp(shot):
            if (extremal := exact(shot)) is not None:
                return extremal
            if not hides_coasts(shot) and not (tries := tries - 1):
                break
    budget.enter("Moving the switches", 0.6)
    if structure.prices(shot.task).time and shot.segments is None:
        return soonest_from(shot.system_for(ending(shot.task)), shot.unknowns, budget)
    if shot.task.minimum_time and shot.segments is not None:
        raise StalledError("Newton's method did not converge on the exact flow.")
    plan = shot.extremal() if shot.task.minimum_time else rounded(shot)
    return descend(replace(plan, task=ending(plan.task)), budget)
