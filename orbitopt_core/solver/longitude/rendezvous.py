"""Meeting another spacecraft: its place fixes the final longitude, but for whole revolutions."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.flight import TURN
from orbitopt_core.solver.averaged.drift import rough_least_time
from orbitopt_core.solver.averaged.transfer import averaged_least_energy, averaged_transfer
from orbitopt_core.solver.budget import Budget, StalledError
from orbitopt_core.solver.clearance import BreachError, require_clearance
from orbitopt_core.solver.homotopies.quickest import quickest
from orbitopt_core.solver.homotopies.rewalling import erect
from orbitopt_core.solver.homotopies.saturation import TooWeakError
from orbitopt_core.solver.homotopies.smoothing import least_energy, middle_axis
from orbitopt_core.solver.longitude.trials import FAILURES
from orbitopt_core.solver.methods.averaging import from_average
from orbitopt_core.solver.methods.finishing import finish
from orbitopt_core.solver.methods.strategies import at_fixed_longitude
from orbitopt_core.solver.shooting.continuation import settle
from orbitopt_core.solver.shooting.shots import Shot
from orbitopt_core.solver.task import Extremal, Task

_ENOUGH_TO_AVERAGE = 4.0  # revolutions, for least time
_LONG = 25.0  # revolutions, with a duration
_LONGER = (1.0, 1.6, 2.5)  # first tries at the time of a short chase


def _anywhere(task: Task, time: float) -> Task:
    """The transfer to any place on the orbit that the quarry has at this time."""
    return replace(task.meeting(time, 0), quarry=None).with_revolutions(0.0, free=True)


def _laps_near(task: Task, time: float, longitude: float, count: int) -> list[int]:
    """The laps that put the meeting at this time nearest to a longitude, after departure."""
    first = task.meeting(time, 0).target.point()[at.L]
    ahead = (longitude - first) / TURN
    laps = range(math.floor(ahead) - count, math.floor(ahead) + count + 1)
    possible = (lap for lap in laps if first + lap * TURN > 0.05)
    return sorted(possible, key=lambda lap: abs(lap - ahead))[:count]


def _coasted(task: Task, time: float) -> float:
    """About the longitude that a transfer of this duration gains."""
    return float(time / middle_axis(task) ** 1.5)


def _cheapest(found: list[Extremal], failures: Sequence[Exception]) -> Extremal:
    if found:
        return min(found, key=lambda extremal: extremal.cost)
    breaches = [error for error in failures if isinstance(error, BreachError)]
    if failures and all(isinstance(error, TooWeakError) for error in failures):
        raise min(failures, key=lambda error: getattr(error, "factor", 0.0))
    raise breaches[0] if breaches else StalledError


def _on_time(task: Task, duration: float, budget: Budget) -> Extremal:
    longitude, found, failures = _coasted(task, duration), [], []
    long = longitude > _LONG * TURN
    if long:
        with suppress(StalledError, TooWeakError):
            longitude = averaged_transfer(_anywhere(task, duration), budget, soft=True).end[at.L]
    meetings = [
        task.meeting(duration, lap) for lap in _laps_near(task, duration, longitude, 3 - long)
    ]
    averages = []
    for meeting in meetings if long else ():
        with suppress(StalledError, TooWeakError):
            averages.append((averaged_transfer(meeting, budget), meeting))
    for averaged, meeting in sorted(averages, key=lambda pair: pair[0].cost):
        with suppress(StalledError):
            return require_clearance(from_average(meeting, averaged, budget))
    for meeting in meetings:
        try:
            found.append(at_fixed_longitude(meeting, budget))
        except FAILURES as error:
            failures.append(error)
    return _cheapest(found, failures)


def _phasing_time(task: Task, time: float, laps: int) -> float:
    """About how long it takes to gain what a coast would lack of the meeting's longitude."""
    lack = abs(task.meeting(time, laps).target.point()[at.L] - _coasted(task, time))
    return math.sqrt(4 * lack * middle_axis(task) / (3 * task.physics.thrust))


def _from_least_energy(task: Task, time: float, laps: int, averaged: bool, budget: Budget) -> Shot:
    timed = replace(task.meeting(time, laps), duration=time, minimum_time=False)
    timed = timed.with_physics(shadow=task.physics.shadow._replace(depth=0.0))
    easy = (averaged_least_energy if averaged else least_energy)(timed, budget)
    return erect(quickest(task, easy, budget), task.physics, budget, steepens=averaged)


def _averaged_chases(task: Task, time: float, budget: Budget) -> Iterator[Shot]:
    """From the quickest transfer to any place on the orbit, or else from least energy."""
    loose = None
    with suppress(StalledError):
        loose = averaged_transfer(_anywhere(task, time), budget)
        time = float(loose.end[at.TIME])
    longitude = _coasted(task, time) if loose is None else loose.end[at.L]
    for laps in _laps_near(task, time, longitude, 2):
        with suppress(StalledError), budget.at_most(2000):
            if loose is None:
                raise StalledError
            chase = replace(task.meeting(time, laps), physics=loose.task.physics).averaged()
            yield settle(loose.system_for(chase, open_ended=False), loose.unknowns, budget)
            continue
        with suppress(StalledError):
            longer = math.hypot(time, _phasing_time(task, time, laps))
            yield _from_least_energy(task, longer, laps, True, budget)


def _soonest(task: Task, budget: Budget) -> Extremal:
    time, found, failures = rough_least_time(task), [], []
    laps = _laps_near(task, time, _coasted(task, time), 1)[0]
    longer = math.hypot(time, _phasing_time(task, time, laps))
    if _coasted(task, longer) > _ENOUGH_TO_AVERAGE * TURN:
        for averaged in sorted(_averaged_chases(task, time, budget), key=lambda shot: shot.cost):
            meeting = task.meeting(float(averaged.end[at.TIME]), averaged.task.laps)
            with suppress(StalledError):
                return require_clearance(from_average(meeting, averaged, budget))
    for factor in _LONGER:
        for laps in _laps_near(task, factor * longer, _coasted(task, factor * longer), 2):
            try:
                shot = _from_least_energy(task, factor * longer, laps, False, budget)
                found.append(require_clearance(finish(shot, budget)))
            except FAILURES as error:
                failures.append(error)
        if found:
            break
    return _cheapest(found, [error for error in failures if isinstance(error, BreachError)])


def for_rendezvous(task: Task, budget: Budget) -> Extremal:
    if task.duration is None:
        return _soonest(task, budget)
    return _on_time(task, task.duration, budget)
