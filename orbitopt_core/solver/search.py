"""From a problem to its extremal: first in full light, and first without its altitude limits."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.propagation import TURN
from orbitopt_core.problem.estimate import estimate
from orbitopt_core.problem.model import Problem
from orbitopt_core.solver import policy
from orbitopt_core.solver.attempts import (
    FLAT,
    WORTH_PURSUING,
    Candidate,
    Comparison,
    any_failure,
    rank,
)
from orbitopt_core.solver.budget import Budget
from orbitopt_core.solver.failures import BreachError, ExhaustedError, StalledError
from orbitopt_core.solver.limited_burns import resume_within_limits, within_burn_limits
from orbitopt_core.solver.longitude.burn_limit import CLEAR_SWITCHING, sign_margin
from orbitopt_core.solver.open_longitude import at_open_longitude, likely_revolutions
from orbitopt_core.solver.refinement.finishing import release
from orbitopt_core.solver.refinement.holding import held, kept_clear, with_penalties
from orbitopt_core.solver.refinement.homotopies.shading import keeping_time
from orbitopt_core.solver.refinement.penalties.strength import with_soft_penalties
from orbitopt_core.solver.refinement.switches.descent import descend
from orbitopt_core.solver.scaled import structure
from orbitopt_core.solver.scaled.burn_limits import BurnLimits, firings
from orbitopt_core.solver.scaled.clearance import (
    GRAZING,
    excess,
    radius_range,
    require_clearance,
)
from orbitopt_core.solver.scaled.extremal import Extremal
from orbitopt_core.solver.scaled.task import Task
from orbitopt_core.solver.set_longitude import at_set_longitude
from orbitopt_core.solver.starts.guess import converge_from
from orbitopt_core.solver.starts.warm import continue_to, into_shadow, resume

_WORK_WITHOUT_PENALTY = 15_000  # and so much for each revolution:
_PROPAGATIONS_WITHOUT_PENALTY = 100
_WORK_TO_ARRIVE_LATER = 30_000
_NEAR_THE_PLAN = 1.05  # times its Δv
_WORK_TO_RESUME, _PROPAGATIONS_TO_RESUME, _LIMITS_TAKE = 3000, 100, 5


@dataclass(frozen=True, eq=False)
class Found:
    """An extremal, and the transfers that were met on the way with less to obey."""

    extremal: Extremal
    sunlit: Extremal | None = None  # without the shadow
    unlimited: BreachError | None = None  # without the altitude limits
    free_burns: Extremal | None = None  # without the limits on burns
    is_continued: bool = False  # from a plan, so that none of those was looked for


def _from_no_guess(problem: Problem, task: Task, budget: Budget) -> Extremal:
    """Free elements that would pass e = 0 or i = 0 are held there."""
    open_ended = task.is_open_ended
    while True:
        if not open_ended and task.target_spacecraft is None:
            extremal = at_set_longitude(task, budget)
        else:
            extremal = at_open_longitude(problem, task, budget)
        if (bounded := extremal.task.target.within_limits()) is extremal.task.target:
            return extremal
        task = replace(task, target=bounded.with_sweep(task.target.sweep, free=open_ended))


def _runs_away(task: Task) -> bool:
    """Whether it may have no minimum without its altitude limits."""
    return task.is_large_plane_change or not (task.duration or task.minimum_time)


def _promising_below(task: Task, cost: float) -> float:
    return WORTH_PURSUING * structure.objective_value(task, cost)


def _within_limits(problem: Problem, task: Task, budget: Budget) -> Found:
    """First without penalties, so that a limit which doesn't bind changes nothing."""
    limited = problem.transfer.min_altitude_km is not None or task.limits.ceiling < math.inf
    work = _WORK_WITHOUT_PENALTY + _PROPAGATIONS_WITHOUT_PENALTY * likely_revolutions(problem, task)
    try:
        with budget.at_most(work if limited and _runs_away(task) else math.inf):
            return Found(_from_no_guess(problem, task, budget))
    except BreachError as breach:
        return held_to_limits(problem, task, breach, budget)
    except StalledError:
        if not (limited or task.is_large_plane_change):
            raise
        return held_to_limits(problem, task, None, budget)


def _penalised(
    problem: Problem, task: Task, breach: BreachError | None, budget: Budget
) -> Extremal:
    """With penalties at the limits that a transfer breaks; at both, if none was found."""
    solve = partial(_from_no_guess, problem, budget=budget)
    revolutions = likely_revolutions(problem, task)
    floor, ceiling = True, task.limits.ceiling < math.inf
    if breach is not None:
        floor, ceiling = (share > GRAZING for share in excess(task, breach.lowest, breach.highest))
        if breach.delta_v > 2 * task.distance:
            task = task.with_physics(reach=min(1.0, breach.delta_v))
    loose = breach.extremal if breach else None
    for penalties in ((floor, ceiling), (True, task.limits.ceiling < math.inf)):
        if penalties[0] and problem.transfer.min_altitude_km is None:
            task = task.held_at_the_lower_perigee()
        penalised = with_soft_penalties(task, *penalties, TURN * max(1.0, revolutions))
        extremal = with_penalties(penalised, loose, solve, budget)
        below, above = excess(task, *radius_range(extremal.path))
        if max(below - task.limits.tolerance, above) <= GRAZING:
            return extremal
        loose = extremal
    raise StalledError("Held to one limit, the path passes the other.")


def _arriving_later(problem: Problem, task: Task, revolutions: float, budget: Budget) -> Extremal:
    """The transfer within the limits that is nearest to one of so many revolutions."""
    with budget.solving("half a revolution later"):
        later = _within_limits(problem, task.with_revolutions(revolutions), budget).extremal
    freed = release(later, budget)
    return kept_clear(held(freed, budget) if freed.task.physics.penalised else freed, budget)


def held_to_limits(
    problem: Problem, task: Task, breach: BreachError | None, budget: Budget
) -> Found:
    """The cheaper of the transfer that is held to the limits and one that keeps to them anyway."""
    promising = _promising_below(task, breach.cost) if breach else math.inf
    budget.relabel("without the altitude limits", 0.0 if _runs_away(task) else promising)
    problem = without_a_count(problem)
    others = [breach.alternative] if breach and breach.alternative else []
    comparison = Comparison(task, budget, any_failure, lambda one: one.own_cost, others)
    with comparison.noting("held to the limits", None, breach.cost if breach else None):
        comparison.found.append(_penalised(problem, task, breach, budget))
    if not comparison.found:  # a penalty costs thrust, so a lack of that proves nothing
        raise breach or StalledError(str(comparison.failures[0]))
    revolutions = min(comparison.found, key=comparison.rank).task.revolutions + 0.5
    if breach is not None and policy.may_arrive_later(task, revolutions):
        later = partial(_arriving_later, problem, task, revolutions, budget)
        enough, work = breach.cost / WORTH_PURSUING, _WORK_TO_ARRIVE_LATER
        comparison.try_all([Candidate("a later arrival", later, revolutions, None, enough, work)])
    return Found(min(comparison.found, key=comparison.rank), unlimited=breach)


def _burns_in_shadow(extremal: Extremal) -> bool:
    nodes = extremal.path.nodes
    return bool(nodes[nodes[:, at.ENGINE] == at.BURN, at.CLEARANCE].min() < 1.01)


def _with_shadow(problem: Problem, task: Task, budget: Budget) -> Found:
    """In full light first: that may never meet the shadow, and otherwise shows what it costs."""
    if not task.physics.shaded or likely_revolutions(problem, task) > policy.MOST_IN_FULL_LIGHT:
        return _within_limits(problem, task, budget)
    light = None
    with suppress(StalledError, BreachError), budget.solving("without the shadow"):
        bright = task.with_physics(shadow=task.physics.shadow._replace(depth=0.0))
        light = _within_limits(problem, bright, budget)
        if not _burns_in_shadow(same := keeping_time(light.extremal, 1.0)):
            budget.adopt()
            return replace(light, extremal=same)
    sunlit = light.extremal if light else None
    short = likely_revolutions(problem, task) < policy.LONG_FOR_MINIMUM_TIME
    if (
        sunlit is not None
        and task.minimum_time
        and (short or (not structure.target_moves(task) and not task.is_open_ended))
    ):
        with Comparison(task, budget, any_failure).noting("continuation into the shadow"):
            return Found(require_clearance(into_shadow(sunlit, budget)), sunlit)
    return replace(_within_limits(problem, task, budget), sunlit=sunlit)


def held_to_burn_limits(problem: Problem, task: Task, found: Found, budget: Budget) -> Found:
    """A limit that the transfer keeps to anyway changes nothing."""
    limits, free = BurnLimits.of(problem, task.units), found.extremal
    if free.task.burn_limits is not None:
        return found
    if not problem.has_burn_limits or (
        limits.allow(firings(free.path)) and not _calls_for_a_burn(free)
    ):
        return found
    budget.relabel("without the limits on burns", _promising_below(free.task, free.own_cost))

    def weaker(share: float) -> Extremal:
        thrust_n, unlimited = share * problem.spacecraft.thrust_n, without_a_count(problem)
        other = replace(unlimited, spacecraft=replace(problem.spacecraft, thrust_n=thrust_n))
        return _with_shadow(other, Task.of(other), budget).extremal

    posed = replace(task, burn_limits=limits)
    return replace(
        found,
        extremal=within_burn_limits(free, posed, weaker, budget),
        sunlit=None,
        free_burns=free,
    )


def _calls_for_a_burn(extremal: Extremal) -> bool:
    """Whether its number of burns was held, so that it is no extremal without limits."""
    return extremal.task.most_burns is not None and sign_margin(extremal) < -CLEAR_SWITCHING


def without_a_count(problem: Problem) -> Problem:
    """Beside a duration, a number of burns is only a limit. Alone, it also ends the transfer."""
    if problem.transfer.burns is None or problem.transfer.duration_h is None:
        return problem
    return replace(problem, transfer=replace(problem.transfer, burns=None))


def resumed(guess: Extremal, budget: Budget) -> Extremal | None:
    """The extremal near what is left of a plan, if one is reached with little work."""
    task = guess.task
    ways = [resume_within_limits] if task.burn_limits else [resume, descend]
    work = _WORK_TO_RESUME + _PROPAGATIONS_TO_RESUME * task.revolutions
    budget.enter("Continuing from the present plan", 0.02)
    found = Comparison(task, budget, any_failure).try_all(
        Candidate(
            "present plan",
            lambda way=way: require_clearance(way(guess, budget)),  # type: ignore[misc]
            bound=math.inf,
            work=work * (_LIMITS_TAKE if task.burn_limits else 1),
        )
        for way in ways
    )
    return found[0] if found else None


def find_rest(problem: Problem, task: Task, guess: Extremal, budget: Budget) -> Found:
    """Continued from a plan. If that costs much more than the plan, a fresh start is compared."""
    if (near := resumed(guess, budget)) is None:
        return find(problem, task, None, budget)
    found = [Found(near, is_continued=True)]
    if near.delta_v > _NEAR_THE_PLAN * guess.delta_v or near.residual > FLAT:
        with Comparison(task, budget, any_failure).noting("fresh start"), suppress(ExhaustedError):
            found.append(
                held_to_burn_limits(problem, task, find(problem, task, None, budget), budget)
            )
    return min(
        found, key=lambda one: structure.objective_value(one.extremal.task, rank(one.extremal))
    )


def find(problem: Problem, task: Task, known: Extremal | None, budget: Budget) -> Found:
    """The extremal without limits on burns; `known` is that of a nearby problem."""
    problem = without_a_count(problem)
    if problem.guess is not None:
        budget.enter("Converging from the guess", 0.1)
        longest_sweep = TURN * estimate(problem).revolutions
        return Found(require_clearance(converge_from(task, problem.guess, longest_sweep, budget)))
    is_counted = task.is_open_ended and problem.transfer.burns is not None
    simple = not (task.target_spacecraft or task.physics.shaded or is_counted)
    if (
        known is not None
        and simple
        and not known.task.physics.penalised
        and not known.task.burn_limits
    ):
        budget.enter("Continuing from a nearby transfer", 0.02)
        warm = Candidate(
            "nearby answer", lambda: require_clearance(continue_to(task, known, budget))
        )
        if found := Comparison(task, budget, any_failure).try_all([warm]):
            return Found(found[0])
    return _with_shadow(problem, task, budget)
