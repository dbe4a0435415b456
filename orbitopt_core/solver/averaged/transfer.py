"""From no guess to the averaged transfer of the real spacecraft."""

import math
from dataclasses import replace

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.solver.averaged.drift import (
    drift_cost,
    rough_least_time,
    target_without_drift,
    with_drift,
)
from orbitopt_core.solver.averaged.saddles import off_saddles
from orbitopt_core.solver.budget import Budget
from orbitopt_core.solver.shooting.continuation import between, follow, settle
from orbitopt_core.solver.shooting.newton import newton
from orbitopt_core.solver.shooting.saturation import at_full_throttle, fit_engine, thrust_of
from orbitopt_core.solver.shooting.shots import (
    DV_COSTATE,
    ELEMENT_COSTATES,
    LOG_THRUST,
    TIME_COSTATE,
    Shot,
    System,
)
from orbitopt_core.solver.shooting.smoothing import (
    is_sharp,
    middle_axis,
    moved_out,
    real_engine,
    set_duration,
    sharpen,
)
from orbitopt_core.solver.target import SWEEP
from orbitopt_core.solver.task import ROUNDED_PRIMER, Task

SAMPLES = 32
# An average stands for the exact flow only while the smoothing hides single revolutions.
_SMALL_EPSILON, _LEAST_EPSILON = 0.06, 0.012


def _least_energy(task: Task, budget: Budget) -> Shot:
    """With thrust to spare and a constant mass; for least time, in about that time."""
    open_ended = SWEEP in task.target.free
    target = replace(task.target.with_sweep(task.target.sweep), oblateness_km2=0.0)
    task = replace(task, target=target).with_physics(samples=SAMPLES, narrows=not open_ended)
    period = math.tau * middle_axis(task) ** 1.5
    if open_ended:
        duration = task.duration or rough_least_time(task)
    else:
        duration = task.duration or task.revolutions * period
    still = replace(task, target=target_without_drift(task, duration), minimum_time=False)
    if open_ended:
        still = replace(still, duration=duration).with_revolutions(duration / period)
    still = still.with_physics(reach=max(still.distance, drift_cost(task, duration)))
    shot = moved_out(System(still, open_ended=open_ended), budget, mend=off_saddles)
    shot = off_saddles(shot, budget)
    shot = settle(shot.system_for(frees=True), shot.unknowns, budget)
    if task.physics.oblateness:
        shot = with_drift(shot, task, duration, budget)
    if task.duration is not None and not open_ended:
        shot = set_duration(shot, task.duration, budget)
    reach = max(shot.task.physics.reach, min(1.0, shot.end[at.DV]))
    eased = replace(shot.task, minimum_time=task.minimum_time).with_physics(reach=reach)
    return replace(shot, task=eased)


def _untimed(task: Task, timed: Shot, thrust: float) -> tuple[System, Array]:
    """The system of least time at this thrust, and its unknowns if it steers as `timed` does."""
    flat_out = replace(timed.task, duration=None).with_physics(
        thrust=thrust, beta=task.physics.beta, epsilon=ROUNDED_PRIMER
    )
    system = timed.system_for(flat_out, always_burning=True, costate_size=None)
    unknowns, (time_price, dv_price) = timed.unknowns.copy(), flat_out.prices
    unknowns[[TIME_COSTATE, DV_COSTATE, LOG_THRUST]] = -time_price, -dv_price, 0.0
    # K is of degree one in the costate: scale it so that p_L vanishes.
    point = timed.flight.points[0].copy()
    point[at.P_L] = point[at.P_TIME] = point[at.P_DV] = 0.0
    unknowns[ELEMENT_COSTATES] /= system.worth(point)
    return system, unknowns


def _quickest(task: Task, easy: Shot, budget: Budget) -> Shot:
    """Burn all the way in the same time, then bring the thrust that this takes to the real one."""
    physics, delta_v = task.physics, easy.end[at.DV]
    burn = -math.expm1(-physics.beta * delta_v) / physics.beta if physics.beta else delta_v
    shot = newton(*_untimed(task, easy, burn / easy.end[at.TIME]), budget)
    if shot is None:
        timed = at_full_throttle(real_engine(task, easy, budget), budget)
        shot = settle(*_untimed(task, timed, thrust_of(timed)), budget)
    even = shot

    def system_at(place: float) -> System:
        thrust = between(even.task.physics.thrust, physics.thrust, place)
        return even.system_for(even.task.with_physics(thrust=thrust))

    return off_saddles(follow(system_at, even.unknowns, budget, mend=off_saddles), budget)


def averaged_transfer(task: Task, budget: Budget) -> Shot:
    """The averaged extremal; for least fuel, with as little smoothing as it needs or bears."""
    budget.enter("Finding the averaged transfer", 0.05)
    easy = _least_energy(task, budget)
    budget.enter("Fitting the real engine", 0.2)
    if task.minimum_time and easy.system.open_ended:
        return _quickest(task, easy, budget)
    shot = fit_engine(task, easy, budget)
    if task.minimum_time:
        return shot
    for sharper in sharpen(shot, budget):
        shot = sharper
        epsilon = shot.task.physics.epsilon
        if epsilon < _LEAST_EPSILON or (epsilon < _SMALL_EPSILON and is_sharp(shot)):
            break
    return off_saddles(shot, budget)
