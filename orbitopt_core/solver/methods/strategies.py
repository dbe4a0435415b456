"""The ways to an extremal for a fixed final longitude, in the order in which they are tried."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from orbitopt_core.solver.budget import Budget, StalledError
from orbitopt_core.solver.clearance import UndergroundError, require_clearance
from orbitopt_core.solver.methods.finishing import finish, is_sharp
from orbitopt_core.solver.shooting.continuation import relax_target
from orbitopt_core.solver.shooting.saturation import TooWeakError, flat_out, lower_thrust, thrust_of
from orbitopt_core.solver.shooting.shots import Shot
from orbitopt_core.solver.shooting.smoothing import (
    least_energy,
    real_engine,
    rms_acceleration,
    sharpen,
)
from orbitopt_core.solver.shooting.twin import carry_over, twin_of
from orbitopt_core.solver.switches.descent import descend
from orbitopt_core.solver.switches.schedules import with_shorter_burns
from orbitopt_core.solver.task import Extremal, Task

Strategy = Callable[[Task, Budget], Extremal]

_TWIN_REVOLUTIONS = 12
# A twin's answer is the long spiral's only while the smoothing hides single revolutions.
_TWIN_EPSILON = 0.03
_TWIN_THRUST_ERROR = 1.15
_WEAK_THROTTLE = 0.5  # root mean square


def smoothed(task: Task, budget: Budget) -> Shot:
    """From no guess to the real engine: with a smooth throttle, or flat out for minimum time."""
    budget.enter("Finding the transfer of least energy", 0.05)
    easy = least_energy(task, budget)
    budget.enter("Fitting the real engine", 0.25)
    shot = real_engine(task, easy, budget)
    if task.minimum_time:
        shot = flat_out(shot, task.physics.thrust, budget)
    elif thrust_of(shot) > task.physics.thrust * (1 + 1e-9):
        shot = lower_thrust(shot, task.physics.thrust, budget)
    return relax_target(shot, budget)


def by_homotopy(task: Task, budget: Budget) -> Extremal:
    return finish(smoothed(task, budget), budget)


def by_twin(task: Task, budget: Budget) -> Extremal:
    """Follow the homotopy on a short twin of a long spiral."""
    if task.revolutions < 2.5 * _TWIN_REVOLUTIONS or task.physics.oblateness:
        raise StalledError
    try:
        shot = smoothed(twin_of(task, _TWIN_REVOLUTIONS), budget)
    except TooWeakError as error:
        if error.factor > _TWIN_THRUST_ERROR:
            raise
        raise StalledError from error
    sharp = False
    for sharper in () if task.minimum_time else sharpen(shot, budget):
        shot, sharp = sharper, is_sharp(sharper)
        if sharp or shot.task.physics.epsilon < _TWIN_EPSILON:
            break
    return finish(relax_target(carry_over(shot, task, budget), budget), budget, sharp=sharp)


def by_weaker_engine(task: Task, budget: Budget) -> Extremal:
    """Solve for an engine with long burns, then raise the thrust, descending at each step."""
    thrust = task.physics.thrust
    weak = rms_acceleration(least_energy(task, budget)) / _WEAK_THROTTLE
    if task.minimum_time or weak > thrust / 1.5:
        raise StalledError
    try:
        extremal = by_homotopy(task.with_physics(thrust=weak), budget)
    except TooWeakError as error:
        raise StalledError from error
    while (present := extremal.task.physics.thrust) < thrust:
        stronger = extremal.task.with_physics(thrust=min(thrust, 2 * present))
        schedule = with_shorter_burns(extremal.schedule, stronger.physics.thrust / present)
        extremal = descend(replace(extremal, task=stronger, schedule=schedule), budget)
    return extremal


def by_detour(task: Task, budget: Budget, extra_revolutions: float) -> Extremal:
    """Follow the homotopy to another final longitude, which meets other folds, and come back."""
    detour = task.with_revolutions(task.revolutions + extra_revolutions)
    try:
        shot = smoothed(detour, budget)
    except TooWeakError as error:
        raise StalledError from error
    return finish(carry_over(shot, task, budget), budget)


STRATEGIES: tuple[Strategy, ...] = (
    by_twin,
    by_homotopy,
    by_weaker_engine,
    partial(by_detour, extra_revolutions=0.3),
    partial(by_detour, extra_revolutions=1.0),
)


def at_fixed_longitude(task: Task, budget: Budget) -> Extremal:
    """The first extremal that a strategy finds above the surface."""
    failure: Exception = StalledError()
    for strategy in STRATEGIES:
        try:
            return require_clearance(strategy(task, budget))
        except UndergroundError as error:
            failure = error
        except StalledError:
            continue
    raise failure
