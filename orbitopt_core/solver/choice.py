"""Which method a problem gets."""

import math
import os
from contextlib import suppress
from dataclasses import replace

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.flight import TURN, Schedule
from orbitopt_core.problem.estimate import estimate
from orbitopt_core.problem.limits import MAX_REVOLUTIONS
from orbitopt_core.problem.model import Costate, Problem
from orbitopt_core.solver.budget import Budget, StalledError
from orbitopt_core.solver.clearance import BreachError, require_clearance
from orbitopt_core.solver.costates import departure_point
from orbitopt_core.solver.longitude.burn_limit import for_burns
from orbitopt_core.solver.longitude.least_time import for_least_time
from orbitopt_core.solver.longitude.trials import MOST_REVOLUTIONS, for_duration
from orbitopt_core.solver.methods.averaging import by_averaging
from orbitopt_core.solver.methods.guesses import converge_from
from orbitopt_core.solver.methods.nearby import continue_to
from orbitopt_core.solver.methods.strategies import at_fixed_longitude
from orbitopt_core.solver.shooting.saturation import TooWeakError
from orbitopt_core.solver.shooting.smoothing import middle_axis
from orbitopt_core.solver.target import SWEEP
from orbitopt_core.solver.task import Extremal, Task

_SAME_ORBIT = 1e-12


def coast_only(task: Task) -> Extremal | None:
    """The flight without a burn, if the spacecraft is on the target orbit and on time."""
    goal, open_ended = task.target.point(), SWEEP in task.target.free
    if np.abs(goal[: at.L] - task.start[: at.L]).max() > _SAME_ORBIT or task.physics.oblateness:
        return None
    point = departure_point(task, Costate((0, 0, 0), (0, 0, 0), 0), 1.0, burning=False)
    point[at.P_TIME] = point[at.P_L] = 0.0
    last = TURN * MAX_REVOLUTIONS if open_ended and task.duration else max(0.0, goal[at.L])
    coast = Extremal(task, point, Schedule(np.array([0.0, last]), False), 0.0)
    flight = coast.fly(latest_time=task.duration if open_ended and task.duration else math.inf)
    if task.duration and not math.isclose(flight.points[-1, at.TIME], task.duration, rel_tol=1e-9):
        return None
    task = task.with_revolutions(flight.angles[-1] / TURN) if open_ended else task
    return replace(coast, task=task, schedule=flight.schedule())


def _from_no_guess(problem: Problem, task: Task, budget: Budget) -> Extremal:
    if SWEEP not in task.target.free:
        return at_fixed_longitude(task, budget)
    fewest = estimate(problem).fewest_revolutions
    if fewest > MOST_REVOLUTIONS:
        raise TooWeakError(fewest / MAX_REVOLUTIONS)
    if problem.transfer.burns is not None:
        return for_burns(task, problem.transfer.burns, fewest, budget)
    natural = fewest if task.duration is None else task.duration / (TURN * middle_axis(task) ** 1.5)
    if natural > (3 if task.minimum_time else float(os.environ.get("AVG", 12))):
        return by_averaging(task, budget)
    if task.duration is not None:
        return for_duration(task, task.duration, budget)
    return for_least_time(task, fewest, budget)


def find(problem: Problem, task: Task, known: Extremal | None, budget: Budget) -> Extremal:
    """The problem's extremal; `known` is that of a nearby problem."""
    if problem.guess is not None:
        budget.enter("Converging from the guess", 0.1)
        longest_sweep = TURN * estimate(problem).revolutions
        return require_clearance(converge_from(task, problem.guess, longest_sweep, budget))
    if known is not None and SWEEP not in task.target.free:
        budget.enter("Continuing from a nearby transfer", 0.02)
        with suppress(StalledError, BreachError):
            return require_clearance(continue_to(task, known, budget))
    extremal = _from_no_guess(problem, task, budget)
    while (held := extremal.task.target.within_limits()) is not extremal.task.target:
        task = replace(
            task, target=held.with_sweep(task.target.sweep, free=SWEEP in task.target.free)
        )
        extremal = _from_no_guess(problem, task, budget)
    return extremal
