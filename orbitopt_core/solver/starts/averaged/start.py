"""A long transfer: the average finds it, and a few exact propagations make it an extremal."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice, product

from orbitopt_core.dynamics.propagation import TURN
from orbitopt_core.solver import policy
from orbitopt_core.solver.attempts import Candidate, Comparison
from orbitopt_core.solver.budget import Budget
from orbitopt_core.solver.failures import CandidateError, StalledError
from orbitopt_core.solver.refinement.finishing import exact_from, finish, soonest_from
from orbitopt_core.solver.refinement.homotopies.smoothing import is_sharp
from orbitopt_core.solver.refinement.homotopies.thrust_margin import (
    has_thrust_margin,
    without_thrust_margin,
)
from orbitopt_core.solver.refinement.shooting.continuation import settle
from orbitopt_core.solver.refinement.shooting.rotation import rotates_with_its_node, turned
from orbitopt_core.solver.refinement.shooting.shots import LAST_ANGLE, Shot
from orbitopt_core.solver.scaled import structure
from orbitopt_core.solver.scaled.clearance import excess, radius_range
from orbitopt_core.solver.scaled.extremal import Extremal
from orbitopt_core.solver.scaled.task import Task
from orbitopt_core.solver.starts.averaged.handover import Guess, guesses, through_blends
from orbitopt_core.solver.starts.averaged.transfer import averaged_transfer, failure_of

_MANY = 60  # from so many, the places of departure and arrival matter little
# Radians by which to arrive later than the average; in rounds, where every turn of it is tried.
_LATER, _ROUNDS = (0.0, 2.0, 4.0, -2.0, 6.0, 8.0), ((-3.0, 0.0), (-6.0, 2.0), (-9.0,))
_TURNS = tuple(TURN * sixth / 6 for sixth in (2, 5, 1, 3, 4, 0))
_WORK_IN_SEGMENTS, _PROPAGATIONS_IN_SEGMENTS = 15_000, 600
_FAR = 0.05
_MOST_MINIMA, _PROPAGATIONS_FOR_MINIMUM_TIME = 6, 60
# Two predicted costs can be in the wrong order by this share, over the revolutions².
_PREDICTION_ERROR, _NEGLIGIBLE = 1.0, 1e-5


def _exact(guess: Guess, sharp: bool, free: bool, to_beat: float, budget: Budget) -> Extremal:
    system, unknowns = guess
    ending = replace(system, task=system.task.with_revolutions(system.task.revolutions, free=free))
    if has_thrust_margin(ending, unknowns):
        with suppress(StalledError):
            taut = without_thrust_margin(ending, unknowns, budget)
            if extremal := exact_from(taut.system_for(), taut.unknowns + taut.step, budget):
                return extremal
    if sharp and (extremal := exact_from(ending, unknowns, budget, to_beat)):
        return extremal
    if structure.prices(ending.task).time and ending.segments == 1:
        with suppress(StalledError):
            return soonest_from(ending, unknowns, budget)
    return finish(settle(system, unknowns, budget), budget, opens=free)


def _unturned(task: Task) -> Task:
    """The task with the angle held that an axisymmetric average doesn't depend on.

    Left free, it follows the short-period terms, and a penalty makes the way back hard.
    """
    if not (task.physics.penalised and structure.is_axisymmetric(task)):
        return task
    free = tuple(key for key in task.target.free if key != "raan_deg")
    return replace(task, target=replace(task.target, free=free))


def _in_segments(task: Task, averaged: Shot, budget: Budget) -> list[Extremal]:
    """By multiple shooting, for a transfer whose orbit changes much in one revolution."""
    comparison, first_work = Comparison(task, budget), budget.work
    revolutions, free = averaged.unknowns[LAST_ANGLE] / TURN, task.is_open_ended
    starts = [(0.0, later) for later in (_LATER if free else (0.0,))]
    # The average is the same for every node, but the place of departure makes some far cheaper.
    if turns := rotates_with_its_node(task):
        rounds = _ROUNDS if free else ((0.0,),)
        starts = [start for laters in rounds for start in product(_TURNS, laters)]

    def refined(turn: float, later: float) -> Extremal:
        start = turned(averaged, turn, budget) if turns else averaged
        return finish(through_blends(task, start, later, budget), budget, opens=free)

    def is_enough() -> bool:
        spent = not turns or budget.work > first_work + _WORK_IN_SEGMENTS
        return len(comparison.found) >= (1 if revolutions > _MANY else 2 if spent else math.inf)

    work = _WORK_IN_SEGMENTS + _PROPAGATIONS_IN_SEGMENTS * revolutions
    name = "averaged, by multiple shooting"
    return comparison.try_all(
        Candidate(name, partial(refined, turn, later), revolutions + later / TURN, None, 0.0, work)
        for turn, later in starts
        if not is_enough()
    )


def _large_plane_change(task: Task, most: int, budget: Budget) -> Extremal | None:
    """By multiple shooting; None if the transfer is too long for that."""
    for start in dict.fromkeys([task, _unturned(task)]):
        try:
            averaged = averaged_transfer(start, budget, soft=True)
        except StalledError as error:
            failure: CandidateError = error
            continue
        if averaged.unknowns[LAST_ANGLE] > most * TURN:
            return None
        if found := _in_segments(task, averaged, budget):
            return min(found, key=lambda extremal: extremal.cost)
        if averaged.unknowns[LAST_ANGLE] > policy.FEW_FOR_A_PLANE_CHANGE * TURN:
            return None
        failure = failure_of(averaged, StalledError("No blend led to the exact flow."))
    raise failure


def by_averaging(task: Task, revolutions: float, budget: Budget) -> Extremal:
    """`revolutions` is an estimate, and a high one for a large plane change, which goes far out."""
    circle = structure.is_axisymmetric(task)
    most = policy.FEW_FROM_A_CIRCLE if circle else policy.FEW_FOR_A_PLANE_CHANGE
    most = policy.FEW_WITH_A_PENALTY if task.physics.penalised else most
    few = task.is_large_plane_change and revolutions < 3 * most
    if few and (found := _large_plane_change(task, most, budget)):
        return found
    return from_average(task, averaged_transfer(_unturned(task), budget), budget)


def _is_far_out_of_bounds(extremal: Extremal) -> bool:
    """Whether it passes a limit by so much that its neighbours do too."""
    passed = max(excess(extremal.task, *radius_range(extremal.path)))
    return not extremal.task.physics.penalised and passed > _FAR


def from_average(task: Task, averaged: Shot, budget: Budget) -> Extremal:
    """The cheapest exact extremal among the places of arrival that the average ranks best."""
    sharp, comparison = task.minimum_time or is_sharp(averaged), Comparison(task, budget)

    def candidates() -> Iterator[Candidate]:
        worth_trying = math.inf
        for cost, guess in islice(guesses(task, averaged, budget), _MOST_MINIMA):
            if cost > worth_trying:
                return
            budget.enter("Propagating every revolution", 0.4)
            revolutions, before = guess[0].task.revolutions, len(comparison.found)
            work = _WORK_IN_SEGMENTS + _PROPAGATIONS_FOR_MINIMUM_TIME * revolutions
            to_beat = min(map(comparison.rank, comparison.found), default=math.inf)
            refine = partial(_exact, guess, sharp, task.is_open_ended, to_beat, budget)
            work = work if task.minimum_time else math.inf
            yield Candidate(
                "averaged, at one arrival", refine, revolutions, cost or None, 0.0, work
            )
            if len(comparison.found) > before:
                doubt = _PREDICTION_ERROR / revolutions**2
                if doubt < _NEGLIGIBLE or _is_far_out_of_bounds(comparison.found[-1]):
                    return
                worth_trying = min(worth_trying, cost * (1 + doubt))

    try:
        return comparison.best_of(candidates())
    except StalledError as error:
        raise failure_of(averaged, error) from None
