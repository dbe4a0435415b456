"""From no guess to a smoothed extremal of the real spacecraft, and from there to a sharp one."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.flight import Flight, fly
from orbitopt_core.solver.budget import Budget
from orbitopt_core.solver.shooting.continuation import between, follow, relax_target, stops
from orbitopt_core.solver.shooting.shots import (
    DV_COSTATE,
    ELEMENT_COSTATES,
    LAST_ANGLE,
    ROUGH_TOLERANCE,
    UNKNOWNS,
    Shot,
    System,
)
from orbitopt_core.solver.task import Task

# The smoothing, on an orbit of the transfer's middle size, and primers of typical size with it.
_IDLE_WIDTH, _WIDEST = 0.4, 0.7
_IDLE_PRIMER, _WORKING_PRIMER = 0.25, 0.6
# Root-mean-square throttles: the most to aim at directly, and where to stop first otherwise.
_HARD_THROTTLE, _BUSY_THROTTLE = 0.7, 0.55
_SMALLEST_EPSILON = 1e-9


def middle_axis(task: Task) -> float:
    """The geometric mean of the two semi-major axes."""
    ends = task.start[: at.HX], task.target.point()[: at.HX]
    return math.prod(math.sqrt(p / (1 - ex**2 - ey**2)) for p, ex, ey in ends)


def _gain(thrust: float, width: float) -> float:
    """Acceleration per unit of primer, while the primer is small."""
    return float(thrust * width**2 / (1 + width**2) ** 1.5)


def history(shot: Shot) -> Flight:
    """The shot with every step recorded."""
    arcs = (0.0, shot.flight.angles[-1])
    return fly(shot.flight.points[0], shot.task.physics, arcs, ROUGH_TOLERANCE, steps_per_arc=24)


def rms_acceleration(shot: Shot) -> float:
    """At constant mass: over time in each revolution, with every revolution counting alike."""
    flight = history(shot)
    primer = np.linalg.norm(flight.nodes[:, at.PRIMER : at.RATES], axis=1)
    throttle = flight.throttle * primer / (flight.nodes[:, at.SWITCHING] + 1)
    p, ex, ey = flight.points[:, : at.HX].T
    squares = throttle**2 * flight.rates[:, at.TIME] * np.abs((1 - ex**2 - ey**2) / p) ** 1.5
    return shot.task.physics.thrust * math.sqrt(
        np.trapezoid(squares, flight.angles) / flight.angles[-1]
    )


def least_energy(task: Task, budget: Budget) -> Shot:
    """The transfer at constant mass with thrust to spare: move the target out from departure."""
    goal = task.target.point()
    origin = task.start[at.ORBIT].copy()
    origin[at.L] = goal[at.L]
    unknowns = np.zeros(UNKNOWNS)
    unknowns[[DV_COSTATE, LAST_ANGLE]] = -1.0, goal[at.L]

    # A transfer of size `reach` at a steady pace has a primer of about _IDLE_PRIMER at this thrust.
    axis = middle_axis(task)
    pace = task.physics.reach / (goal[at.L] * axis**1.5) * (1 + 1 / goal[at.L])
    free = replace(task, duration=None).with_physics(
        thrust=pace / (_IDLE_PRIMER * _gain(1.0, _IDLE_WIDTH)),
        beta=0.0,
        epsilon=_IDLE_WIDTH * axis,
        oblateness=0.0,
    )

    def system_at(place: float) -> System:
        aim = origin + place * (goal - origin)
        aim[at.P] = between(origin[at.P], goal[at.P], place)
        return System(free, aim=aim)

    shot = follow(system_at, unknowns, budget, step=min(1.0, 0.35 / task.physics.reach))
    shot = relax_target(replace(shot, system=System(free)), budget)
    if task.physics.oblateness:
        shot = _add_oblateness(shot, task.physics.oblateness, budget)
    if task.duration is not None:
        shot = _set_duration(shot, task.duration, budget)
    return shot


def _add_oblateness(shot: Shot, oblateness: float, budget: Budget) -> Shot:
    # Free elements drift with the orbit, so they are relaxed on the way.
    drift = (
        3 * oblateness * shot.task.target.sweep / min(shot.task.start[at.P], shot.end[at.P]) ** 2
    )
    stages = math.ceil(abs(drift) / 0.5) if shot.task.target.free else 1
    for stage in range(stages):

        def system_at(place: float, task: Task = shot.task, stage: int = stage) -> System:
            return System(task.with_physics(oblateness=oblateness * (stage + place) / stages))

        shot = relax_target(follow(system_at, shot.unknowns, budget), budget)
    return shot


def _set_duration(shot: Shot, duration: float, budget: Budget) -> Shot:
    natural, task = shot.end[at.TIME], shot.task
    task = task.with_physics(reach=max(task.physics.reach, abs(math.log(duration / natural)) / 3))
    needed = (
        abs(math.log(duration / natural))
        / min(natural, duration)
        / (_IDLE_PRIMER * _gain(1.0, _IDLE_WIDTH))
    )
    unknowns = shot.unknowns.copy()
    if needed > task.physics.thrust:
        unknowns[ELEMENT_COSTATES] *= task.physics.thrust / needed
        task = task.with_physics(thrust=needed)

    def system_at(place: float) -> System:
        return System(replace(task, duration=between(natural, duration, place)))

    return relax_target(follow(system_at, unknowns, budget), budget)


def real_engine(task: Task, easy: Shot, budget: Budget) -> Shot:
    """Turn the least-energy transfer into a smoothed one with the task's mass flow.

    The thrust is the task's too, unless that would come near saturating the throttle.
    """
    needed, physics, idle = rms_acceleration(easy), task.physics, easy.task.physics
    enough = needed < _HARD_THROTTLE * physics.thrust and not task.minimum_time
    thrust = physics.thrust if enough else needed / _BUSY_THROTTLE
    # A strong engine starts out sharper, so that the primer is of order one.
    width = min(_WIDEST, math.sqrt(needed / (2 * _WORKING_PRIMER * thrust)))
    task = replace(task, target=easy.task.target).with_physics(reach=idle.reach)

    def system_at(place: float) -> System:
        return System(
            task.with_physics(
                thrust=between(idle.thrust, thrust, place),
                epsilon=idle.epsilon * between(1.0, width / _IDLE_WIDTH, place),
                beta=physics.beta * place,
            )
        )

    def scale_at(place: float) -> float:
        gain = _gain(between(idle.thrust, thrust, place), between(_IDLE_WIDTH, width, place))
        # The throttle grows faster than the primer, which stays near 1 when the engine works.
        return float((gain**2 + needed**2) ** -0.5)

    return follow(system_at, easy.unknowns, budget, scale_at=scale_at)


def sharpen(shot: Shot, budget: Budget) -> Iterator[Shot]:
    """Shots with less and less smoothing, for as long as the path can be followed."""
    task, first = shot.task, shot.task.physics.epsilon
    span = math.log(first / _SMALLEST_EPSILON)

    def system_at(place: float) -> System:
        epsilon = between(first, _SMALLEST_EPSILON, place)
        return System(
            task.with_physics(epsilon=epsilon), ROUGH_TOLERANCE * min(1.0, max(1e-4, 10 * epsilon))
        )

    for _, stop in stops(
        system_at, shot.unknowns, budget, step=1.1 / span, shortest=0.3 / span, longest=1.6 / span
    ):
        yield stop
