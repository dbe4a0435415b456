"""A rendezvous: the target's place fixes the final longitude, but for whole revolutions."""

import math
from dataclasses import replace
from functools import partial

from orbitopt_core.dynamics import layout as at
from orbitopt_core.solver.attempts import Candidate, Comparison, any_failure
from orbitopt_core.solver.budget import Budget
from orbitopt_core.solver.policy import LONG_RENDEZVOUS, Start
from orbitopt_core.solver.refinement.finishing import finish
from orbitopt_core.solver.refinement.homotopies.minimum_time import fastest
from orbitopt_core.solver.refinement.homotopies.smoothing import minimum_energy
from orbitopt_core.solver.refinement.penalties.continuation import introduce_penalties
from orbitopt_core.solver.refinement.shooting.continuation import settle
from orbitopt_core.solver.refinement.shooting.shots import Shot
from orbitopt_core.solver.scaled.clearance import require_clearance
from orbitopt_core.solver.scaled.extremal import Extremal
from orbitopt_core.solver.scaled.task import Task
from orbitopt_core.solver.starts.averaged.drift import rough_minimum_time
from orbitopt_core.solver.starts.averaged.start import from_average
from orbitopt_core.solver.starts.averaged.transfer import averaged_transfer
from orbitopt_core.solver.starts.timing import phasing_time, rough_meeting_time

_LONGER = (1.0, 1.6, 2.5)  # first tries at the time of a short rendezvous
_WORK_FOR_A_MEETING = 2000


def _from_averages(averages: list[tuple[Shot, Task]], comparison: Comparison) -> Extremal:
    def refined(averaged: Shot, meeting: Task) -> Extremal:
        return require_clearance(from_average(meeting, averaged, comparison.budget))

    return comparison.best_of(
        Candidate(
            Start.AVERAGED,
            partial(refined, shot, meeting),
            meeting.revolutions,
            shot.cost,
            shot.cost,
        )
        for shot, meeting in sorted(averages, key=lambda pair: pair[0].cost)
    )


def _averaged_on_time(task: Task, duration: float, budget: Budget) -> Extremal:
    longitude, averages, comparison = (
        task.coasted(duration),
        [],
        Comparison(task, budget, any_failure),
    )
    with comparison.noting(Start.AVERAGED):
        longitude = averaged_transfer(task.anywhere_at(duration), budget, soft=True).end[at.L]
    for extra in task.extra_revolutions_near(duration, longitude, 2):
        meeting = task.meeting(duration, extra)
        with comparison.noting(Start.AVERAGED, meeting.revolutions):
            averages.append((averaged_transfer(meeting, budget), meeting))
    return _from_averages(averages, comparison)


def _promise(meeting: Task, loose: Shot) -> float | None:
    """About the cost of a long meeting. For a short one that is too rough, and rivals are tried."""
    if meeting.revolutions < LONG_RENDEZVOUS:
        return None
    lack = abs(meeting.target.point()[at.L] - loose.end[at.L])
    return meeting.physics.thrust * math.hypot(loose.end[at.TIME], phasing_time(meeting, lack))


def _averaged_soonest(task: Task, budget: Budget) -> Extremal:
    """From the minimum-time transfer to any place on the orbit."""
    loose = averaged_transfer(task.anywhere_at(rough_minimum_time(task)), budget)
    time, averages = float(loose.end[at.TIME]), []
    comparison = Comparison(task, budget, any_failure)
    for extra in task.extra_revolutions_near(time, loose.end[at.L], 2):
        meeting = task.meeting(time, extra)
        with comparison.noting(Start.AVERAGED, meeting.revolutions, _promise(meeting, loose)):
            rendezvous = replace(meeting, physics=loose.task.physics).averaged()
            system = loose.system_for(rendezvous, open_ended=False)
            with budget.at_most(_WORK_FOR_A_MEETING):
                shot = settle(system, loose.unknowns, budget)
            averages.append((shot, task.meeting(float(shot.end[at.TIME]), extra)))
    return _from_averages(averages, comparison)


def meet_on_average(task: Task, budget: Budget) -> Extremal:
    if task.duration is not None:
        return _averaged_on_time(task, task.duration, budget)
    return _averaged_soonest(task, budget)


def meet_soonest(task: Task, budget: Budget) -> Extremal:
    """By the exact homotopy, from minimum energy in a time that is likely to be enough."""
    longer = rough_meeting_time(task)

    def refined(time: float, extra: int) -> Extremal:
        timed = replace(task.meeting(time, extra), duration=time, minimum_time=False)
        timed = timed.with_physics(shadow=task.physics.shadow._replace(depth=0.0))
        shot = fastest(task, minimum_energy(timed, budget), budget)
        shot = introduce_penalties(shot, task.physics, budget, steepens=False)
        return require_clearance(finish(shot, budget))

    comparison = Comparison(task, budget, any_failure)
    return comparison.best_of(
        Candidate(Start.HOMOTOPY, partial(refined, time, extra), bound=0.0)
        for time in (factor * longer for factor in _LONGER)
        if not comparison.found
        for extra in task.extra_revolutions_near(time, task.coasted(time), 2)
    )
