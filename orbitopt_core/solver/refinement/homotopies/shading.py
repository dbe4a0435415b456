"""Bringing in the shadow: a smoothed one deepens, and then narrows to the real penumbra."""

from dataclasses import replace

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.terms.shadow import SUN_ANGLE
from orbitopt_core.solver.budget import Budget
from orbitopt_core.solver.failures import StalledError
from orbitopt_core.solver.refinement.penalties.strength import scaled_penalties
from orbitopt_core.solver.refinement.shooting.continuation import between, follow
from orbitopt_core.solver.refinement.shooting.shots import COSTATES, Shot, System
from orbitopt_core.solver.scaled import structure
from orbitopt_core.solver.scaled.extremal import Extremal

SMOOTHED_WIDTH = 0.14  # half its width, in radians
_SHAPE, _CIRCULAR = slice(at.EX, at.HX), 0.02


def _shaded(shot: Shot, **changes: float) -> System:
    shadow = shot.task.physics.shadow._replace(**changes)  # type: ignore[arg-type]
    return shot.system_for(shot.task.with_physics(shadow=shadow))


def _has_a_mirror_solution(shot: Shot) -> bool:
    """Between circles an average may as well put its perigee opposite. A shadow can end either."""
    ends = shot.task.start[_SHAPE], shot.end[_SHAPE]
    return shot.task.physics.samples > 0 and bool(np.abs(ends).max() < _CIRCULAR)


def deepen(shot: Shot, budget: Budget) -> Shot:
    """From a shot in full light to one in a wide shadow."""

    def system_at(place: float) -> System:
        return _shaded(shot, depth=max(place, 1e-9), width=SMOOTHED_WIDTH)

    try:
        return follow(system_at, shot.unknowns, budget, step=0.5)
    except StalledError:
        if not _has_a_mirror_solution(shot):
            raise
    mirrored = shot.unknowns.copy()
    mirrored[_SHAPE] *= -1
    return follow(system_at, mirrored, budget, step=0.5)


def into_smoothed_shadow(shot: Shot, budget: Budget) -> Shot:
    """The same for a minimum-time transfer, whose cost from then on is the time itself."""
    unknowns = shot.unknowns.copy()
    launched = replace(shot.extremal(), point=np.zeros(at.PHASE))
    launched.point[at.SHOT_COSTATES] = unknowns[COSTATES]
    unknowns[COSTATES] = launched.priced_by_time()[at.SHOT_COSTATES]
    return deepen(replace(shot, unknowns=unknowns), budget)


def narrow(shot: Shot, budget: Budget) -> Shot:
    """The shot with the real penumbra."""
    width = shot.task.physics.shadow.width
    if not shot.task.physics.shaded or width == SUN_ANGLE:
        return shot

    def system_at(place: float) -> System:
        return _shaded(shot, width=SUN_ANGLE if place == 1 else between(width, SUN_ANGLE, place))

    return follow(system_at, shot.unknowns, budget, step=0.3)


def keeping_time(extremal: Extremal, depth: float) -> Extremal:
    """An extremal of full light under a shadow, with the costate for its new prices."""
    shadow = extremal.task.physics.shadow._replace(depth=depth)
    task = extremal.task.with_physics(shadow=shadow)
    if structure.prices(task) == structure.prices(extremal.task):
        return replace(extremal, task=task)
    scale = extremal.final_mass
    return replace(
        extremal,
        task=replace(task, physics=scaled_penalties(task.physics, scale)),
        point=extremal.priced_by_time(),
        penalty_cost=scale * extremal.penalty_cost,
    )
