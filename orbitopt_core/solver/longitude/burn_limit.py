"""Picking the final longitude for a limited number of burns."""

import math
from dataclasses import replace

from orbitopt_core.dynamics.flight import TURN
from orbitopt_core.solver.budget import Budget
from orbitopt_core.solver.longitude.trials import Trials, release, with_free_longitude
from orbitopt_core.solver.switches.schedules import with_fewer_burns
from orbitopt_core.solver.task import Extremal, Task

# A transfer on which the limit of burns binds has no certificate, so it must save this much.
_WORTH_A_LIMIT = 1.05
_LAST_COAST = 0.05  # radians, so that the last switch is not the arrival


class TooFewBurnsError(Exception):
    """No extremal was found with fewer burns than this."""

    def __init__(self, burns: int) -> None:
        super().__init__(burns)
        self.burns = burns


def _burns(extremal: Extremal) -> int:
    return int(extremal.schedule.burning.sum())


def _limited(extremal: Extremal, burns: int, budget: Budget) -> Extremal | None:
    """The best nearby transfer with so few burns, although S may call for more."""
    schedule = with_fewer_burns(extremal.schedule, extremal.fly(), burns)
    task = replace(extremal.task, most_burns=burns)
    return release(replace(extremal, task=task, schedule=schedule), budget)


def _ended(extremal: Extremal) -> Extremal:
    """The extremal with its longitude fixed, just after its last burn if the rest is idle."""
    task, schedule = extremal.task, extremal.schedule
    idle = schedule.bounds[-1] - schedule.bounds[-2] - _LAST_COAST
    if idle < 0 or schedule.burning[-1] or task.duration or task.physics.oblateness:
        return with_free_longitude(extremal, False)
    return replace(
        extremal,
        task=task.with_revolutions(task.revolutions - idle / TURN),
        schedule=schedule.between(0.0, schedule.bounds[-1] - idle),
    )


def for_burns(task: Task, burns: int, fewest_revolutions: float, budget: Budget) -> Extremal:
    """The cheapest transfer found with so few burns; its final longitude then counts as fixed."""
    trials = Trials(task, budget)
    low, high, revolutions = 0.0, math.inf, max(0.7 * burns, 1.1 * fewest_revolutions)
    for _ in range(14):
        outcome = trials.at(revolutions)
        count = _burns(outcome) if isinstance(outcome, Extremal) else 0
        low, high = (low, revolutions) if count > burns else (revolutions, high)
        allowed = [extremal for extremal in trials.found() if _burns(extremal) <= burns]
        if allowed and (high - low < max(0.1, 0.002 * low) or trials.hurried or low > burns + 2):
            break
        scaled = revolutions * (burns + 0.5) / count if count else 1.3 * revolutions
        revolutions = (
            scaled if low + 0.1 < scaled < high - 0.1 or high == math.inf else (low + high) / 2
        )
    # The count of burns is not monotonic: a short one comes and goes with the arrival point.
    for quarter in (1, 2, 3, -1, -2):
        if not trials.hurried and low + quarter / 4 > 0:
            trials.at(low + quarter / 4)
    found = trials.found()
    allowed = [extremal for extremal in found if _burns(extremal) <= burns]
    if not found:
        raise trials.failure()
    over = [extremal for extremal in found if _burns(extremal) > burns]
    candidates = [] if trials.hurried else [release(extremal, budget) for extremal in allowed[:1]]
    if over and (not allowed or allowed[0].delta_v > _WORTH_A_LIMIT * over[0].delta_v):
        candidates += [
            _limited(extremal, burns, budget) for extremal in sorted(over, key=_burns)[:4]
        ]
    allowed += [one for one in candidates if one is not None and _burns(one) <= burns]
    if not allowed:
        raise TooFewBurnsError(min(map(_burns, found)))
    return _ended(min(allowed, key=lambda extremal: extremal.delta_v))
