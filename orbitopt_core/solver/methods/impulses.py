"""A strong engine: start from the best impulses, and descend to the real burns."""

import math
from contextlib import suppress
from dataclasses import replace

from orbitopt_core.solver.budget import Budget, StalledError
from orbitopt_core.solver.clearance import BreachError
from orbitopt_core.solver.impulsive.plans import burn_angles, plan_of
from orbitopt_core.solver.impulsive.search import Impulses, best_impulses
from orbitopt_core.solver.switches.descent import descend
from orbitopt_core.solver.task import Extremal, Task

_LONGEST_BURN = 1.5  # radians
_LAST_COAST = 0.05
_WORTH_FLYING = 1.01  # times the Δv of the best impulses


def _candidates(task: Task, most: int, budget: Budget) -> list[Impulses]:
    if task.duration is not None or task.minimum_time or task.physics.shaded:
        return []
    budget.enter("Finding the best impulses", 0.05)
    found = best_impulses(replace(task, target=task.target.with_sweep(0.0)), most)
    budget.enter("Lengthening them to burns", 0.3)
    if found and found[0].ceiling_pull > 0 and not task.physics.ceiling.height:
        raise BreachError(found[0].lowest, math.inf, math.nan, math.nan)
    short = [one for one in found if burn_angles(task, one).max() < _LONGEST_BURN]
    return [one for one in short if one.delta_v < _WORTH_FLYING * found[0].delta_v][:3]


def from_impulses(task: Task, burns: int, budget: Budget) -> list[tuple[Extremal, Impulses]]:
    """Transfers of at most so many burns that end soon after the last, and where each began."""
    task, found = replace(task, most_burns=burns), []
    for impulses in _candidates(task, burns, budget):
        early = impulses.chain[0, 0] < burn_angles(task, impulses)[0] / 2
        # A burn that is due at once either comes late or waits for the next revolution.
        for waits in (False, True) if early else (False,):
            with suppress(StalledError):
                plan = plan_of(task, impulses, _LAST_COAST, waits=waits)
                found.append((descend(plan, budget), impulses))
    return found


def by_impulses(task: Task, budget: Budget) -> Extremal:
    """For a set final longitude: the best impulses that fit before it, and a coast to it."""
    for impulses in _candidates(task, 2, budget):
        with suppress(StalledError):
            spare = task.target.sweep - plan_of(task, impulses, 0.0, waits=False).task.target.sweep
            if spare > 0:
                plan = plan_of(task, impulses, spare, waits=False)
                fixed = plan.task.with_revolutions(task.revolutions)
                return descend(replace(plan, task=fixed), budget)
    raise StalledError
