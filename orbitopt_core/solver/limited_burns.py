"""From the transfer without limits on burns to the best that is found within them."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from orbitopt_core.dynamics.layout import Array
from orbitopt_core.solver.attempts import WORTH_PURSUING, Candidate, Comparison, any_failure
from orbitopt_core.solver.budget import Budget
from orbitopt_core.solver.failures import CandidateError, StalledError, TooLittleBurningError
from orbitopt_core.solver.refinement.holding import kept_clear
from orbitopt_core.solver.refinement.penalties.strength import scaled_penalties
from orbitopt_core.solver.refinement.timetables import exchanges, plans
from orbitopt_core.solver.refinement.timetables.descent import finish, settle_roughly
from orbitopt_core.solver.refinement.timetables.rounding import burns_near, share_of_the_light
from orbitopt_core.solver.scaled import structure
from orbitopt_core.solver.scaled.burn_limits import BurnLimits, firings
from orbitopt_core.solver.scaled.extremal import Extremal
from orbitopt_core.solver.scaled.task import Task

_NEAR_ENOUGH = 1.002  # times the cost without limits, at which no other candidate is tried
_WEAKER = (1.0, 0.9, 0.75, 0.5)  # times the thrust that the limits leave on average
_FAR_TOO_LONG, _WORK_FOR_RIVALS = 3.0, 25_000
_SMALL_CHANGE, _FEW = 0.3, 12  # of the time of burning, and burns: the same burns may then do
_WORK, _PROPAGATIONS = 150_000, 1000  # for one candidate, and for each of its revolutions


def _priced(reference: Extremal) -> Extremal:
    """With the costate that it has when its switches are set in time."""
    task = reference.task
    if not task.minimum_time or structure.prices(task).time:
        return reference
    physics = scaled_penalties(task.physics, reference.final_mass)
    return replace(reference, point=reference.priced_by_time(), task=replace(task, physics=physics))


def _refined(
    reference: Extremal, posed: Task, burns: Array, budget: Budget, *, drops: bool = False
) -> Extremal:
    """The minimum near these burns on the reference's path; `posed` has the limits and thrust.

    With `drops`, burns that are too short are done without where they can be.
    """
    known = _priced(reference)
    task = replace(known.task, burn_limits=posed.burn_limits, most_burns=None)
    task = task.with_physics(thrust=posed.physics.thrust)
    task = replace(task, target=task.target.freed()) if posed.is_open_ended else task
    if drops:
        limits = plans.limits_of(task)
        loose = replace(task, burn_limits=replace(limits, shortest=0.0))
        known = settle_roughly(plans.rearranged(known, loose, burns), budget)
        known = exchanges.with_few_enough(known, budget, limits.shortest)
        task, burns = replace(known.task, burn_limits=limits), plans.burn_times(known.propagate())
    plan = settle_roughly(plans.rearranged(known, task, burns), budget)
    plan = exchanges.with_better_burns(exchanges.with_few_enough(plan, budget), budget)
    finished = kept_clear(finish(plan, budget), budget)
    if (promise := exchanges.cost_of(plan)) < WORTH_PURSUING * finished.cost:
        Comparison(task, budget).note_stray("burns at set angles", promise, finished)
    return finished


def resume_within_limits(guess: Extremal, budget: Budget) -> Extremal:
    """The minimum near a plan that nearly arrives, and nearly keeps to its limits."""
    return _refined(guess, guess.task, plans.burn_times(plans.arriving_path(guess)), budget)


def _require_enough_burning(free: Extremal, limits: BurnLimits) -> None:
    """No transfer takes less than the best one without limits."""
    task, available = free.task, limits.most * limits.longest
    if task.duration is not None and limits.longest < math.inf:
        cycles, rest = divmod(task.duration, limits.longest + limits.coast)
        available = min(available, cycles * limits.longest + min(rest, limits.longest))
    needed = task.physics.impulse(free.delta_v) / task.physics.thrust
    if not task.minimum_time and available < needed:
        raise TooLittleBurningError(available, needed, free.delta_v)


def within_burn_limits(
    free: Extremal, posed: Task, solve: Callable[[float], Extremal], budget: Budget
) -> Extremal:
    """`solve` gives the transfer without limits for a share of the thrust."""
    limits, thrust = plans.limits_of(posed), posed.physics.thrust
    _require_enough_burning(free, limits)
    own = firings(free.path)
    is_spaced = replace(limits, shortest=0.0).allow_the_lengths(own)
    share = 1.0 if is_spaced else share_of_the_light(free, limits)
    work = _WORK + _PROPAGATIONS * free.task.revolutions / (share if posed.minimum_time else 1)

    def rounded(reference: Extremal) -> Extremal:
        budget.enter("Holding the burns to their limits", 0.7)
        return _refined(reference, posed, burns_near(reference, limits, thrust), budget)

    def from_a_weaker_engine(factor: float) -> Extremal:
        try:
            with budget.solving("with a weaker engine"):
                reference = solve(factor)
        except CandidateError as error:
            raise StalledError(f"The weaker engine's transfer was not found. {error}") from None
        # If this stalls, a dearer answer from a still weaker engine must say what was given up.
        promise = structure.objective_value(reference.task, reference.cost)
        with Comparison(posed, budget, lambda _: False).noting(
            "rounding of the weaker engine's transfer",
            reference.task.revolutions,
            promise / structure.objective_value(posed, 1.0),
        ):
            return rounded(reference)

    # Each with whether it is a rival of those before it, or only a fallback.
    ways: list[tuple[str, Callable[[], Extremal], bool]] = []
    changes = np.abs(np.clip(np.diff(own), limits.shortest, limits.longest) - np.diff(own))
    if is_spaced and not limits.allow_the_lengths(own):
        ways.append(
            ("short burns dropped", partial(_refined, free, posed, own, budget, drops=True), True)
        )
    if changes.sum() < _SMALL_CHANGE * np.diff(own).sum() and (is_spaced or len(own) <= _FEW):
        ways.append(("burns cut to the limits", partial(_refined, free, posed, own, budget), True))
    place = len(ways)
    for weaker in _WEAKER if share < 1 else ():
        way = partial(from_a_weaker_engine, weaker * share)
        ways.append(("burns of a weaker engine, shortened", way, weaker == 1))
    if not (posed.minimum_time and share < 1):
        # Burns that are far too long cannot be followed, so there the weaker engine comes first.
        place += share < 1 and np.diff(own).max() > _FAR_TOO_LONG * limits.longest
        ways.insert(place, ("burns rounded to the limits", partial(rounded, free), True))
    most_work = budget.work + _WORK_FOR_RIVALS
    budget.enter("Holding the burns to their limits", 0.7)
    return Comparison(posed, budget, any_failure).best_of(
        Candidate(
            name,
            way,
            bound=_NEAR_ENOUGH * free.cost if rival and budget.work < most_work else None,
            work=work,
        )
        for name, way, rival in ways
    )
