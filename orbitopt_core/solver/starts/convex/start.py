"""Candidates from the direct method: one for each number of revolutions that could win."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.dynamics.propagation import TURN
from orbitopt_core.dynamics.short_period import short_period_terms
from orbitopt_core.solver import policy
from orbitopt_core.solver.attempts import Candidate, Comparison, any_failure
from orbitopt_core.solver.budget import Budget
from orbitopt_core.solver.failures import StalledError
from orbitopt_core.solver.policy import Start
from orbitopt_core.solver.scaled import structure
from orbitopt_core.solver.scaled.clearance import require_clearance
from orbitopt_core.solver.scaled.decay import drag_over_thrust
from orbitopt_core.solver.scaled.extremal import Extremal
from orbitopt_core.solver.scaled.task import Task
from orbitopt_core.solver.starts.convex.handover import controls_of, exact_near
from orbitopt_core.solver.starts.convex.iteration import DirectSolution, descend_directly
from orbitopt_core.solver.starts.convex.transcription import WIDTH, Transcription
from orbitopt_core.solver.starts.timing import rough_meeting_time

_DOUBT = 0.01  # by which share a direct solution may cost more than its extremal
# A descent that costs so many times the best before it has arrived is given up. Between unlike
# orbits its cost overshoots on the way.
_FAR_DEARER, _OVERSHOOT = 1.3, 3.0
_FEWEST_CELLS, _FINEST = 12, 1 / 256
_OTHER_LENGTHS = (-1 / 3, -2 / 3, -1.0, 1 / 3, 2 / 3, 1.0)  # revolutions more than the first's
_FEWEST_REVOLUTIONS = 0.1
_OVER_DRAG = 2.0  # the shadow can take nearly half of the thrust
_MOST_REFINED, _SOLVED_AFRESH, _PLACES = 4, 2, 36
_SURE_REVOLUTIONS = 0.3  # below this distance times revolutions, a coast gives their number
_MOST_STEPS_ASIDE = 12
_WORK, _PROPAGATIONS = 8000, 250  # for one refinement, and for each of its revolutions


def _first_controls(task: Task, cells: int) -> Array:
    """No thrust, or as much as keeps drag from bringing the spacecraft down."""
    forward = min(1.0, _OVER_DRAG * drag_over_thrust(task, task.start))
    rows = np.tile([0.0, forward, 0.0, forward], (cells if forward else 1, 1))
    return rows if task.physics.launcher is None else np.vstack([[0.0, 0.0, 0.0, 1.0], rows])


def solve_directly(
    task: Task, angle: float, budget: Budget, near: Array | None = None, most_cost: float = math.inf
) -> DirectSolution:
    """From no thrust, or from the controls of a transfer like it; `angle` is about its last."""
    if task.is_open_ended and task.duration is not None and near is None:
        p, ex, ey = task.start[: at.HX]
        angle = task.duration * ((1 - ex**2 - ey**2) / p) ** 1.5
    # A brief burn that is the whole transfer needs finer cells, to steer within it.
    is_one_burn = near is None and task.minimum_time and task.is_open_ended
    width = min(WIDTH, max(angle / _FEWEST_CELLS, _FINEST * WIDTH)) if is_one_burn else WIDTH

    def descended(task: Task, controls: Array, angle: float) -> DirectSolution:
        first = Transcription(task, budget, width).propagated(controls, angle, None)
        if first is None:
            raise StalledError("The propagation of the first thrust history broke down.")
        return descend_directly(first, most_cost)

    if near is None and policy.starts_without_drag(task):
        airless = replace(task, physics=task.physics.only(lambda name: name != "drag"))
        rough = descended(airless, _first_controls(airless, 1), angle).iterate
        near, angle = rough.all_controls, rough.last_angle
    controls = _first_controls(task, math.ceil(angle / width)) if near is None else near
    return descended(task, controls, angle)


def _walk(
    task_at: Callable[[int], Task | None],
    near: DirectSolution | None,
    patience: int,
    comparison: Comparison,
    found: list[DirectSolution],
) -> None:
    """Solve the tasks at 0, 1, 2, … and at −1, −2, …, for as long as they get cheaper."""
    for first, way in ((0, 1), (-1, -1)):
        previous, misses = near, 0
        for number in range(first, way * _MOST_STEPS_ASIDE, way):
            if (task := task_at(number)) is None or misses >= patience + (not found):
                break
            best, misses = min((one.cost for one in found), default=math.inf), misses + 1
            with comparison.noting(Start.CONVEX, task.revolutions):
                controls = previous.iterate.controls_for_another_end if previous else None
                overshoots = policy.has_many_minima(task, task.revolutions)
                budget, most = comparison.budget, best * (_OVERSHOOT if overshoots else _FAR_DEARER)
                found.append(solve_directly(task, task.target.sweep, budget, controls, most))
                previous = found[-1] if near else None
                misses *= found[-1].cost >= best


def _meetings(task: Task, revolutions: float, comparison: Comparison) -> list[DirectSolution]:
    """The target's place fixes the final longitude, but for whole revolutions."""
    time = task.duration or rough_meeting_time(task)
    longitude, loose = task.coasted(time), None
    if task.distance * revolutions > _SURE_REVOLUTIONS:
        with comparison.noting(Start.CONVEX):
            loose = solve_directly(task.anywhere_at(time), TURN * revolutions, comparison.budget)
            longitude, time = loose.iterate.states[-1, [at.L, at.TIME]]
    nearest, second = task.extra_revolutions_near(time, longitude, 2)

    def meeting(number: int) -> Task | None:
        met = task.meeting(time, nearest + number * (second - nearest))
        return met if met.target.sweep > 0 else None

    found: list[DirectSolution] = []
    _walk(meeting, loose, 1, comparison, found)
    if loose is not None and policy.has_many_minima(task, revolutions):
        # Those all have one shape. From no thrust, the burns can fall on other revolutions.
        for known in sorted(found, key=lambda one: one.cost)[:_SOLVED_AFRESH]:
            met, most = known.iterate.problem.task, _OVERSHOOT * known.cost
            with comparison.noting(Start.CONVEX, met.revolutions):
                new = solve_directly(met, met.target.sweep, comparison.budget, None, most)
                if new.cost < (1 - _DOUBT / 4) * known.cost:
                    found.append(new)
    return found


def _quickest(task: Task, revolutions: float, comparison: Comparison) -> list[DirectSolution]:
    """The distinct minima of the time. Each descent starts afresh, so as not to repeat a shape."""
    found: list[DirectSolution] = []

    def start_with(turns: float) -> None:
        most = _OVERSHOOT * min((one.cost for one in found), default=math.inf)
        with comparison.noting(Start.CONVEX, turns):
            new = solve_directly(task, TURN * turns, comparison.budget, None, most)
            if not any(_is_the_same(new, one) for one in found):
                found.append(new)

    start_with(revolutions)
    reached = found[0].iterate.last_angle / TURN if found else revolutions
    if policy.has_many_minima(task, reached):
        for more in _OTHER_LENGTHS:
            if reached + more > _FEWEST_REVOLUTIONS:
                start_with(reached + more)
    return sorted(found, key=lambda one: one.cost)


def _is_the_same(one: DirectSolution, other: DirectSolution) -> bool:
    same_end = abs(one.iterate.last_angle - other.iterate.last_angle) < one.iterate.problem.width
    return same_end and math.isclose(one.cost, other.cost, rel_tol=_DOUBT / 4)


def _cheapest(task: Task, revolutions: float, comparison: Comparison) -> list[DirectSolution]:
    """With an open longitude, a short transfer has a local minimum every half revolution or so."""
    first = solve_directly(task, TURN * revolutions, comparison.budget)
    found, reached = [first], first.iterate.states[-1, at.L] / TURN

    def ending(number: int) -> Task | None:
        turns = reached + (number + (number >= 0)) / 2
        return task.with_revolutions(turns) if turns > 0.2 else None

    if task.is_open_ended and policy.has_many_minima(task, reached):
        _walk(ending, first, 2, comparison, found)
    return found


def _transfers(task: Task, revolutions: float, comparison: Comparison) -> list[DirectSolution]:
    search = _quickest if task.minimum_time and task.is_open_ended else _cheapest
    if not (found := search(task, revolutions, comparison)):
        return []
    if not (task.is_open_ended and task.physics.oblateness and not task.target.mean):
        return found
    # With its longitude open, the transcription aims at mean elements. Its cost is no estimate.
    first, placed = found[0], []
    if first.iterate.problem.width < WIDTH:  # too brief to choose its place
        return found
    for longitude in _cheapest_places(first):
        with comparison.noting(Start.CONVEX, longitude / TURN):
            there = replace(
                task, target=first.iterate.placed(task.target).with_longitude(longitude)
            )
            placed.append(
                solve_directly(there, longitude, comparison.budget, first.iterate.all_controls)
            )
    # Where the place of arrival matters more than those terms do, its own place stays a candidate.
    reached = first.iterate.last_angle / TURN
    is_too_far = all(one.cost > first.cost for one in placed)
    if is_too_far or reached < 1 or policy.has_many_minima(task, reached):
        return placed + found
    return placed


def _cheapest_places(direct: DirectSolution) -> list[float]:
    """The longitudes, before its end and after it, at which J2's short-period terms help most."""
    end, physics = direct.iterate.states[-1], direct.iterate.problem.task.physics
    points = np.tile(np.append(end, direct.final_costate), (_PLACES, 1))
    points[:, at.L] += TURN * (np.arange(_PLACES) / _PLACES - 0.5)
    bulge = physics.only(lambda name: name == "oblateness")
    gains = np.array([short_period_terms(point, bulge, at.COAST)[: at.L] for point in points])
    gains = gains @ direct.final_costate[: at.L]
    peaks = (gains > np.roll(gains, 1)) & (gains >= np.roll(gains, -1))
    return [longitude for longitude in points[peaks, at.L].tolist() if longitude > 0.2 * TURN]


def candidate_from(direct: DirectSolution, opens: bool, budget: Budget) -> Candidate:
    task, revolutions = direct.iterate.problem.task, direct.iterate.last_angle / TURN
    cost = direct.cost
    if task.minimum_time and not structure.prices(task).time and task.physics.beta:
        cost = -math.log1p(-min(task.physics.beta * cost, 1 - 1e-9)) / task.physics.beta

    def refine() -> Extremal:
        return require_clearance(exact_near(direct, opens, budget))

    work = _WORK + _PROPAGATIONS * revolutions
    return Candidate(Start.CONVEX, refine, revolutions, cost, cost * (1 - _DOUBT), work)


def by_convex_steps(task: Task, revolutions: float, budget: Budget) -> Extremal:
    """`revolutions` is an estimate, unless the longitude is set."""
    budget.enter("Descending by convex steps", 0.1)
    comparison = Comparison(task, budget, any_failure)
    found = (_transfers if task.target_spacecraft is None else _meetings)(
        task, revolutions, comparison
    )
    budget.enter("Moving the switches", 0.5)
    candidates = [
        candidate_from(one, task.is_open_ended, budget)
        for one in sorted(found, key=lambda one: one.cost)
    ]
    # The error of the cells is much the same in all, so the first refinement measures it.
    for number, candidate in enumerate(candidates):
        cheapest = candidates[0].estimate or 0.0
        if comparison.found and (
            number >= _MOST_REFINED or (candidate.estimate or 0.0) > cheapest * (1 + _DOUBT / 4)
        ):
            candidate = replace(candidate, bound=candidate.estimate)
        comparison.try_all([candidate])
    return comparison.best_of()


def descend_from(extremal: Extremal, budget: Budget) -> Extremal:
    """The minimum that the convex steps reach from an extremal's steering."""
    task, angle = extremal.task, float(extremal.schedule.bounds[-1])
    direct = solve_directly(task, angle, budget, controls_of(extremal))
    return exact_near(direct, task.is_open_ended, budget)
