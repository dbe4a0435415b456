"""Picking the final longitude: for least time, for a given duration, or for a number of burns.

The cost has a local minimum about once a revolution, so whole transfers are compared.
"""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.solver.budget import Budget, StalledError
from orbitopt_core.solver.clearance import UndergroundError, require_clearance
from orbitopt_core.solver.continuation import arrival_model, move_target
from orbitopt_core.solver.descent import descend
from orbitopt_core.solver.saturation import TooWeakError, thrust_for_longitude, thrust_of
from orbitopt_core.solver.schedules import with_fewer_burns
from orbitopt_core.solver.shooting import LOG_THRUST, Shot
from orbitopt_core.solver.smoothing import least_energy, middle_axis, real_engine
from orbitopt_core.solver.strategies import at_fixed_longitude
from orbitopt_core.solver.task import Extremal, Task
from orbitopt_core.solver.twin import carry_over, twin_of

MOST_REVOLUTIONS = 2500.0
_FEWEST_REVOLUTIONS = 0.01
_EASY_REVOLUTIONS = 0.7  # shorter transfers are reached by continuation from here
# Once there is an answer, a better one is looked for only in this share of the time limit.
_SHARE_FOR_COMPARING = 0.15
# A transfer on which the limit of burns binds has no certificate, so it must save this much.
_WORTH_A_LIMIT = 1.05

Outcome = Extremal | TooWeakError | UndergroundError | StalledError


class TooFewBurnsError(Exception):
    """No extremal was found with fewer burns than this."""

    def __init__(self, burns: int) -> None:
        super().__init__(burns)
        self.burns = burns


class _Trials:
    """Transfers solved for several numbers of revolutions."""

    def __init__(self, task: Task, budget: Budget) -> None:
        self.task, self.budget = task, budget
        self.outcomes: dict[float, Outcome] = {}

    def at(self, revolutions: float) -> Outcome:
        revolutions = round(min(max(revolutions, _FEWEST_REVOLUTIONS), MOST_REVOLUTIONS), 9)
        if revolutions not in self.outcomes:
            try:
                task = self.task.with_revolutions(revolutions)
                self.outcomes[revolutions] = at_fixed_longitude(task, self.budget)
            except (TooWeakError, UndergroundError, StalledError) as error:
                self.outcomes[revolutions] = error
        return self.outcomes[revolutions]

    def rank(self, revolutions: float) -> tuple[int, float]:
        """Lower is better: the cheapest transfer, then the nearest to being feasible."""
        outcome = self.at(revolutions)
        if isinstance(outcome, Extremal):
            return 0, outcome.delta_v
        return (1, outcome.factor) if isinstance(outcome, TooWeakError) else (2, 0.0)

    def found(self) -> list[Extremal]:
        extremals = (one for one in self.outcomes.values() if isinstance(one, Extremal))
        return sorted(extremals, key=lambda extremal: extremal.delta_v)

    @property
    def hurried(self) -> bool:
        return self.budget.spent > _SHARE_FOR_COMPARING and bool(self.found())

    def failure(self) -> Exception:
        best = self.outcomes[min(self.outcomes, key=self.rank)]
        return best if isinstance(best, Exception) else StalledError()


def _with_free_longitude(extremal: Extremal, free: bool) -> Extremal:
    return replace(extremal, task=extremal.task.with_revolutions(extremal.task.revolutions, free=free))


def _release(extremal: Extremal, budget: Budget) -> Extremal | None:
    """The nearest local minimum over the final longitude too."""
    with suppress(StalledError, UndergroundError):
        return require_clearance(descend(_with_free_longitude(extremal, True), budget))
    return None


def _best_near(trials: _Trials, revolutions: float, known: list[Extremal]) -> Extremal:
    """A pattern search by whole revolutions, then by parts of one, then a descent from the best."""
    stride = 2 ** math.floor(math.log2(max(1.0, revolutions / 15)))
    strides = [size for size in (stride, stride / 2, stride / 4) if size >= 1 and revolutions > 2.5]
    for size in [*strides, min(1 / 3, revolutions / 5)]:
        for direction in (1, -1):
            start = revolutions
            while not trials.hurried and trials.rank(revolutions + direction * size) < trials.rank(revolutions):
                revolutions += direction * size
            if revolutions != start:
                break
    released: list[Extremal] = []
    for extremal in trials.found():
        if len(released) >= (1 if trials.hurried or revolutions > 60 else 4):
            break
        released += filter(None, [_release(extremal, trials.budget)])
    if not released + known:
        raise trials.failure()
    return min(released + known, key=lambda extremal: extremal.delta_v)


def _first_feasible(trials: _Trials, revolutions: float) -> float:
    """The least thrust falls about as the revolutions grow, which leads to a feasible number."""
    for _ in range(12):
        outcome = trials.at(revolutions)
        if isinstance(outcome, Extremal):
            return revolutions
        if isinstance(outcome, TooWeakError):
            if revolutions >= MOST_REVOLUTIONS:
                raise outcome
            revolutions *= 1.04 * outcome.factor ** (1.0 if revolutions > 2 else 0.5)
        else:
            revolutions *= 0.97
    raise StalledError


def _suited_thrust(task: Task, near: Shot | None, budget: Budget) -> Shot:
    """The minimum-time shot for whose thrust the task's final longitude is the best."""
    if near is not None:
        with suppress(StalledError):
            return carry_over(near, task.with_physics(thrust=near.task.physics.thrust), budget)
    short = twin_of(task, 12) if task.revolutions > 30 and not task.physics.oblateness else task
    shot = thrust_for_longitude(real_engine(short, least_energy(short, budget), budget), budget)
    thrust = shot.task.physics.thrust * short.revolutions / task.revolutions
    return carry_over(shot, task.with_physics(thrust=thrust), budget)


def _with_thrust(shot: Shot, thrust: float, budget: Budget) -> Shot | None:
    """Newton's method on the final longitude, until the thrust that suits it is this one."""
    task = shot.task.with_revolutions(shot.task.revolutions, free=True)
    nearer: Shot | None = replace(shot, system=replace(shot.system, task=task, tolerance=1e-11))
    for _ in range(8):
        if nearer is None or (nearer.miss < 1e-8 and math.isclose(thrust_of(nearer), thrust, rel_tol=1e-9)):
            return nearer
        model, move = arrival_model(nearer), np.zeros(len(task.target.free))
        move[-1] = np.clip(math.log(thrust / thrust_of(nearer)) / model.response[LOG_THRUST, -1], -0.5, 0.5)
        nearer = move_target(nearer, model, move, budget, residual=1e-8)
    return None


def _quickest(task: Task, revolutions: float, budget: Budget) -> Extremal | None:
    """A minimum-time extremal, by adjusting the revolutions until they suit the thrust.

    It never asks for more revolutions than the transfer needs, which between near circles would
    leave thrust to be wasted and the steering undetermined.
    """
    shot, low, high = None, 0.0, math.inf
    with suppress(StalledError):
        for _ in range(30):
            shot = _suited_thrust(task.with_revolutions(revolutions), shot if revolutions < 2 else None, budget)
            factor = thrust_of(shot) / task.physics.thrust
            low, high = (revolutions, high) if factor > 1 else (low, revolutions)
            if min(abs(factor - 1) * revolutions, high - low) < 0.03 * min(1.0, revolutions):
                break
            revolutions *= factor if revolutions > 2 else max(0.85, math.sqrt(factor))
            if not low < revolutions < high:
                revolutions = (low + high) / 2
            if revolutions > MOST_REVOLUTIONS:
                raise TooWeakError(revolutions / MOST_REVOLUTIONS)
    if shot is None:
        return None
    near = (_with_thrust(shot, task.physics.thrust, budget) or shot).extremal()
    return _release(replace(near, task=near.task.with_physics(thrust=task.physics.thrust)), budget)


def for_least_time(task: Task, fewest_revolutions: float, budget: Budget) -> Extremal:
    """`fewest_revolutions` is an estimate."""
    trials = _Trials(task, budget)
    start = max(0.9 * fewest_revolutions, _EASY_REVOLUTIONS)
    if (first := _quickest(task, start, budget)) is None:
        return _best_near(trials, _first_feasible(trials, start), [])
    revolutions = round(first.task.revolutions, 9)
    trials.outcomes[revolutions] = first
    return first if revolutions < _EASY_REVOLUTIONS else _best_near(trials, revolutions, [first])


def for_duration(task: Task, duration: float, budget: Budget) -> Extremal:
    """Start from the revolutions that the least-energy transfer would make in this time."""
    revolutions = duration / (math.tau * middle_axis(task) ** 1.5)
    for _ in range(2):
        free = replace(task, duration=None).with_revolutions(revolutions).with_physics(oblateness=0.0)
        short = twin_of(free, 8) if revolutions > 9 else free
        with suppress(StalledError):
            pace = least_energy(short, budget).end[at.TIME] / short.revolutions
            revolutions = duration / pace if revolutions > 2 else math.sqrt(revolutions * duration / pace)
    return _best_near(_Trials(task, budget), revolutions, [])


def _burns(extremal: Extremal) -> int:
    return int(extremal.schedule.burning.sum())


def _limited(extremal: Extremal, burns: int, budget: Budget) -> Extremal | None:
    """The best nearby transfer with so few burns, although S may call for more."""
    schedule = with_fewer_burns(extremal.schedule, extremal.fly(), burns)
    task = replace(extremal.task, most_burns=burns)
    return _release(replace(extremal, task=task, schedule=schedule), budget)


def for_burns(task: Task, burns: int, fewest_revolutions: float, budget: Budget) -> Extremal:
    """The cheapest extremal found with at most this many burns. Its final longitude counts as fixed."""
    trials = _Trials(task, budget)
    low, high, revolutions = 0.0, math.inf, max(0.7 * burns, 1.1 * fewest_revolutions)
    for _ in range(14):
        outcome = trials.at(revolutions)
        count = _burns(outcome) if isinstance(outcome, Extremal) else 0
        low, high = (low, revolutions) if count > burns else (revolutions, high)
        allowed = [extremal for extremal in trials.found() if _burns(extremal) <= burns]
        if allowed and (high - low < max(0.1, 0.002 * low) or trials.hurried or low > burns + 2):
            break
        scaled = revolutions * (burns + 0.5) / count if count else 1.3 * revolutions
        revolutions = scaled if low + 0.1 < scaled < high - 0.1 or high == math.inf else (low + high) / 2
    # The count of burns is not monotonic: a short one comes and goes with the arrival point.
    for quarter in (1, 2, 3, -1, -2):
        if not trials.hurried and low + quarter / 4 > 0:
            trials.at(low + quarter / 4)
    found = trials.found()
    allowed = [extremal for extremal in found if _burns(extremal) <= burns]
    if not found:
        raise trials.failure()
    over = [extremal for extremal in found if _burns(extremal) > burns]
    candidates = [] if trials.hurried else [_release(extremal, budget) for extremal in allowed[:1]]
    if over and (not allowed or allowed[0].delta_v > _WORTH_A_LIMIT * over[0].delta_v):
        candidates += [_limited(extremal, burns, budget) for extremal in sorted(over, key=_burns)[:4]]
    allowed += [one for one in candidates if one is not None and _burns(one) <= burns]
    if not allowed:
        raise TooFewBurnsError(min(map(_burns, found)))
    return _with_free_longitude(min(allowed, key=lambda extremal: extremal.delta_v), False)
