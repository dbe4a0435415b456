"""The extremal for a final longitude that is the solver's to pick, or a rendezvous."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from orbitopt_core.dynamics.propagation import TURN
from orbitopt_core.problem.estimate import estimate
from orbitopt_core.problem.model import Problem
from orbitopt_core.solver import policy
from orbitopt_core.solver.attempts import Candidate, Comparison, any_failure, stalls
from orbitopt_core.solver.budget import Budget
from orbitopt_core.solver.failures import (
    BreachError,
    StalledError,
    TooFewBurnsError,
    TooLongError,
    TooSoonError,
    TooWeakError,
)
from orbitopt_core.solver.longitude.burn_limit import for_burns, from_the_fastest
from orbitopt_core.solver.longitude.minimum_time import for_minimum_time
from orbitopt_core.solver.longitude.rendezvous import meet_on_average, meet_soonest
from orbitopt_core.solver.longitude.trials import MOST_REVOLUTIONS
from orbitopt_core.solver.policy import Case, Start
from orbitopt_core.solver.scaled.clearance import require_clearance
from orbitopt_core.solver.scaled.extremal import Extremal
from orbitopt_core.solver.scaled.task import Task
from orbitopt_core.solver.starts.averaged.drift import rough_minimum_time
from orbitopt_core.solver.starts.averaged.start import by_averaging
from orbitopt_core.solver.starts.convex.start import by_convex_steps
from orbitopt_core.solver.starts.impulsive.timed import by_impulses_in_time
from orbitopt_core.solver.starts.timing import rough_meeting_time
from orbitopt_core.solver.starts.warm import with_more_time

# With less coasting than this, in revolutions, the average ranks the places of arrival badly.
_FEW_COASTS = 1.5
_BRIEFEST = 0.01  # time, in scaled units
_WORK_FOR_A_RIVAL, _PROPAGATIONS_FOR_A_RIVAL = 15_000, 200


def likely_revolutions(problem: Problem, task: Task) -> float:
    if task.target_spacecraft is None and not task.is_open_ended:
        return task.revolutions
    period = float(TURN * task.middle_axis**1.5)
    if task.duration is not None:
        return task.duration / period
    if task.target_spacecraft is not None:
        return rough_meeting_time(task) / period
    if task.minimum_time and task.physics.oblateness:
        return rough_minimum_time(task, _BRIEFEST) / period
    return max(estimate(problem).fewest_revolutions, 0.7 * (problem.transfer.burns or 0))


def _by_its_starts(problem: Problem, task: Task, budget: Budget) -> Extremal:
    revolutions, fewest = likely_revolutions(problem, task), estimate(problem).fewest_revolutions
    if revolutions > 1.5 * MOST_REVOLUTIONS:
        raise TooLongError(revolutions)
    meets = task.target_spacecraft is not None
    methods: dict[Start, Callable[[], Extremal]] = {
        Start.AVERAGED: partial(meet_on_average, task, budget)
        if meets
        else lambda: require_clearance(by_averaging(task, revolutions, budget)),
        Start.CONVEX: partial(by_convex_steps, task, revolutions, budget),
        Start.IMPULSIVE: partial(by_impulses_in_time, task, budget),
        Start.HOMOTOPY: partial(meet_soonest, task, budget)
        if meets
        else partial(for_minimum_time, task, fewest, budget),
        Start.BURNS: partial(for_burns, task, problem.transfer.burns or 0, fewest, budget),
    }
    case = Case(task, revolutions, problem.transfer.burns)
    rivals = policy.rivals_for(case)
    return Comparison(task, budget, any_failure if rivals else stalls).best_of(
        Candidate(start, methods[start], bound=0.0 if start in rivals else None)
        for start in policy.starts_for(case)
    )


def _from_minimum_time(problem: Problem, task: Task, duration: float, budget: Budget) -> Extremal:
    try:
        with budget.solving("in minimum time"):
            fastest = _by_its_starts(
                problem, replace(task, duration=None, minimum_time=True), budget
            )
    except (TooWeakError, TooLongError) as error:
        raise StalledError(str(error)) from None
    except BreachError as breach:
        # Its transfers have another duration, so they must not be held to the limits as answers.
        fastest, breach.alternative = breach.extremal, None
        if fastest is None:
            raise
    if fastest.final_time > duration:
        raise TooSoonError(fastest)
    return require_clearance(with_more_time(fastest, duration, budget))


def _with_few_burns(problem: Problem, task: Task, burns: int, budget: Budget) -> Extremal:
    """The minimum-time transfer is a single burn, so it keeps to any number."""
    try:
        return _by_its_starts(problem, task, budget)
    except TooFewBurnsError as failure:
        unlimited = replace(problem, transfer=replace(problem.transfer, burns=None))

        def from_one_burn() -> Extremal:
            with budget.solving("in minimum time"):
                fastest = _by_its_starts(unlimited, replace(task, minimum_time=True), budget)
            return from_the_fastest(fastest, burns, budget)

        comparison = Comparison(task, budget, any_failure)
        if not comparison.try_all([Candidate("minimum-time transfer", from_one_burn)]):
            raise failure from None
        return comparison.best_of()


def at_open_longitude(problem: Problem, task: Task, budget: Budget) -> Extremal:
    """Minimum time shows whether a duration is enough, and leads to one with little to spare."""
    if task.duration is None and problem.transfer.burns is not None:
        return _with_few_burns(problem, task, problem.transfer.burns, budget)
    if task.duration is None or problem.transfer.burns is not None or task.physics.penalised:
        return _by_its_starts(problem, task, budget)
    hurried = partial(_from_minimum_time, problem, task, task.duration, budget)
    fallback = Candidate("minimum-time transfer", hurried)
    try:
        found = _by_its_starts(problem, task, budget)
    except (StalledError, TooWeakError):
        return Comparison(task, budget).best_of([fallback])
    coasting = np.diff(found.schedule.bounds)[~found.schedule.burning].sum()
    if task.target_spacecraft or coasting >= TURN * min(_FEW_COASTS, 0.1 * found.task.revolutions):
        return found
    work = _WORK_FOR_A_RIVAL + _PROPAGATIONS_FOR_A_RIVAL * found.task.revolutions
    rival = replace(fallback, bound=0.0, work=work)
    return Comparison(task, budget, any_failure, found=[found]).best_of([rival])
