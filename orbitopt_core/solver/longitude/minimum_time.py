"""The exact homotopy for minimum time with a free arrival point."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from orbitopt_core.solver.budget import Budget
from orbitopt_core.solver.failures import StalledError, TooWeakError
from orbitopt_core.solver.longitude.trials import MOST_REVOLUTIONS
from orbitopt_core.solver.refinement.finishing import release
from orbitopt_core.solver.refinement.homotopies.saturation import thrust_for_longitude, thrust_of
from orbitopt_core.solver.refinement.homotopies.smoothing import minimum_energy, real_engine
from orbitopt_core.solver.refinement.shooting.free_ends import arrival_model, move_target
from orbitopt_core.solver.refinement.shooting.shots import LOG_THRUST, Shot
from orbitopt_core.solver.scaled.clearance import require_clearance
from orbitopt_core.solver.scaled.extremal import Extremal
from orbitopt_core.solver.scaled.task import Task
from orbitopt_core.solver.starts.warm import carry_over

_EASY_REVOLUTIONS = 0.7  # shorter transfers are reached by continuation from here


def _suited_thrust(task: Task, near: Shot | None, budget: Budget) -> Shot:
    """The minimum-time shot for whose thrust the task's final longitude is the best."""
    if near is not None:
        with suppress(StalledError):
            return carry_over(near, task.with_physics(thrust=near.task.physics.thrust), budget)
    return thrust_for_longitude(real_engine(task, minimum_energy(task, budget), budget), budget)


def _with_thrust(shot: Shot, thrust: float, budget: Budget) -> Shot | None:
    """Newton's method on the final longitude, until the thrust that suits it is this one."""
    task = shot.task.with_revolutions(shot.task.revolutions, free=True)
    nearer: Shot | None = replace(shot, task=task, system=shot.system_for(task, tolerance=1e-11))
    for _ in range(8):
        if nearer is None or (
            nearer.miss < 1e-8 and math.isclose(thrust_of(nearer), thrust, rel_tol=1e-9)
        ):
            return nearer
        model, move = arrival_model(nearer), np.zeros(len(task.target.free))
        move[-1] = np.clip(
            math.log(thrust / thrust_of(nearer)) / model.response[LOG_THRUST, -1], -0.5, 0.5
        )
        nearer = move_target(nearer, model, move, budget, residual=1e-8)
    return None


def for_minimum_time(task: Task, fewest_revolutions: float, budget: Budget) -> Extremal:
    """Adjust the revolutions until they suit the thrust; `fewest_revolutions` is an estimate.

    It never asks for more revolutions than the transfer needs, which between near circles would
    leave thrust to be wasted and the steering undetermined.
    """
    revolutions = max(0.9 * fewest_revolutions, _EASY_REVOLUTIONS)
    shot = _suited_thrust(task.with_revolutions(revolutions), None, budget)
    low, high = 0.0, math.inf
    with suppress(StalledError):
        for _ in range(30):
            factor = thrust_of(shot) / task.physics.thrust
            low, high = (revolutions, high) if factor > 1 else (low, revolutions)
            if min(abs(factor - 1) * revolutions, high - low) < 0.03 * min(1.0, revolutions):
                break
            revolutions *= factor if revolutions > 2 else max(0.85, math.sqrt(factor))
            if not low < revolutions < high:
                revolutions = (low + high) / 2
            if revolutions > MOST_REVOLUTIONS:
                raise TooWeakError(revolutions / MOST_REVOLUTIONS)
            near = shot if revolutions < 2 else None
            shot = _suited_thrust(task.with_revolutions(revolutions), near, budget)
    plan = (_with_thrust(shot, task.physics.thrust, budget) or shot).extremal()
    plan = replace(plan, task=plan.task.with_physics(thrust=task.physics.thrust))
    return require_clearance(release(plan, budget))
