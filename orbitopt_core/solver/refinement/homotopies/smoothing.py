"""From no guess to a smoothed extremal of the real spacecraft, and from there to a sharp one."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.kernels.arcs import rates_round
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.dynamics.propagation import Propagation, propagate
from orbitopt_core.dynamics.terms.penalty import Penalty
from orbitopt_core.problem.geometry.coasting import secular_rates
from orbitopt_core.solver.budget import Budget
from orbitopt_core.solver.refinement.homotopies.saddles import off_saddles
from orbitopt_core.solver.refinement.homotopies.shading import deepen
from orbitopt_core.solver.refinement.shooting.continuation import between, follow, stops
from orbitopt_core.solver.refinement.shooting.free_ends import relax_target
from orbitopt_core.solver.refinement.shooting.segments import pieces
from orbitopt_core.solver.refinement.shooting.shots import (
    DV_COSTATE,
    ELEMENT_COSTATES,
    LAST_ANGLE,
    ROUGH_RESIDUAL,
    ROUGH_TOLERANCE,
    UNKNOWNS,
    Shot,
    System,
)
from orbitopt_core.solver.scaled.task import Task

# The smoothing, on an orbit of the transfer's middle size, and primers of typical size with it.
_IDLE_WIDTH, _WIDEST = 0.4, 0.7
_IDLE_PRIMER, _WORKING_PRIMER = 0.25, 0.6
# Root-mean-square throttles: the most to aim at directly, and where to stop first otherwise.
_HARD_THROTTLE, _BUSY_THROTTLE = 0.7, 0.55
_SMALLEST_EPSILON = 1e-9
# The share of the impulse given at part throttle, below which the throttle looks bang-bang.
_SHARP = 0.25
_MUCH_IDLING, _FINEST = 0.1, 3e-3
_ROUND = 64  # samples of an averaged revolution
_RMS_OVER_MEAN = 1.1


def _gain(thrust: float, width: float) -> float:
    """Acceleration per unit of primer, while the primer is small."""
    return float(thrust * width**2 / (1 + width**2) ** 1.5)


def history(shot: Shot, steps: int = 0) -> Propagation:
    """The shot with every step recorded, and at least so many of them."""
    physics, starts = shot.task.physics, [shot.path.points[0]]
    starts += [] if shot.segments is None else list(shot.segments.starts)
    steps = (steps or (10 if physics.samples else 24)) // len(starts) + 1
    paths = (
        propagate(start, physics, arcs, ROUGH_TOLERANCE, steps_per_arc=steps)
        for start, arcs in zip(starts, pieces(shot.arcs, len(starts)), strict=True)
    )
    return Propagation.joined(list(paths))


def _throttles(shot: Shot) -> tuple[Array, Array]:
    """Samples of the throttle, and the time that each stands for."""
    path, physics = history(shot), shot.task.physics
    if not physics.samples:
        return path.throttle, path.sunlight * np.gradient(path.points[:, at.TIME])
    parameters = replace(physics, samples=0).packed(varies_thrust=False)
    given, possible = (
        np.array([rates_round(point, parameters, engine, _ROUND) for point in path.points])
        for engine in (at.SMOOTH, at.BURN)
    )
    throttle = given[..., at.DV] / (possible[..., at.DV] + 1e-300)
    return throttle, (possible[..., at.DV] > 0) * given[..., at.TIME] * np.gradient(path.angles)[
        :, None
    ]


def is_sharp(shot: Shot) -> bool:
    """Whether the throttle looks bang-bang."""
    throttle, time = _throttles(shot)
    return bool(np.sum(throttle * (1 - throttle) * time) < _SHARP * np.sum(throttle * time))


def hides_coasts(shot: Shot) -> bool:
    """Whether the engine idles so little that this smoothing only eases it, all the way."""
    idle = max(_idle_share(shot), _FINEST * _MUCH_IDLING)
    return idle < _MUCH_IDLING and shot.task.physics.epsilon > idle / 20


def _idle_share(shot: Shot) -> float:
    """Of the time in sunlight."""
    physics, delta_v = shot.task.physics, shot.end[at.DV]
    if physics.shaded:
        throttle, time = _throttles(shot)
        return float(1 - np.sum(throttle * time) / np.sum(time))
    return float(1 - physics.impulse(delta_v) / (physics.thrust * shot.end[at.TIME]))


def rms_acceleration(shot: Shot) -> float:
    """At constant mass: over time in each revolution, with every revolution counting alike."""
    path = history(shot)
    p, ex, ey = path.points[:, : at.HX].T
    weights = path.rates[:, at.TIME] * np.abs((1 - ex**2 - ey**2) / p) ** 1.5
    if shot.task.physics.samples:
        pushes = _RMS_OVER_MEAN * path.rates[:, at.DV] / path.rates[:, at.TIME]
    else:
        primer = np.linalg.norm(path.nodes[:, at.PRIMER : at.RATES], axis=1)
        pushes = path.throttle * primer / (path.nodes[:, at.SWITCHING] + 1)
        pushes *= shot.task.physics.thrust
    return math.sqrt(np.trapezoid(pushes**2 * weights, path.angles) / path.angles[-1])


def moved_out(system: System, budget: Budget, halts: int = 0) -> Shot:
    """The transfer at constant mass, with thrust to spare and nothing else in the way.

    The target moves out from the departure orbit, where the costate is zero. At so many halts on
    the way, a saddle is left.
    """
    task = system.task
    goal, origin = task.target.point(), task.start[at.ORBIT].copy()
    origin[at.L] = goal[at.L]
    unknowns = np.zeros(UNKNOWNS)
    unknowns[[DV_COSTATE, LAST_ANGLE]] = -1.0, goal[at.L]

    # A transfer of size `reach` at a steady pace has a primer of about _IDLE_PRIMER at this thrust.
    axis = task.middle_axis
    pace = task.physics.reach / (goal[at.L] * axis**1.5) * (1 + 1 / goal[at.L])
    free = replace(task, duration=task.duration if system.open_ended else None).with_physics(
        thrust=pace / (_IDLE_PRIMER * _gain(1.0, _IDLE_WIDTH)),
        beta=0.0,
        epsilon=_IDLE_WIDTH * (axis if task.physics.narrows else 1.0),
        perturbation=0.0,
        shadow=task.physics.shadow._replace(depth=0.0),
        floor=Penalty(),
        ceiling=Penalty(),
    )
    if system.open_ended and task.duration is not None:
        unknowns[LAST_ANGLE] = (
            task.duration * ((1 - origin[1] ** 2 - origin[2] ** 2) / origin[0]) ** 1.5
        )

    def system_at(first: float, last: float, share: float) -> System:
        place = last if share == 1 else first + share * (last - first)
        aim = origin + place * (goal - origin)
        aim[at.P] = between(origin[at.P], goal[at.P], place)
        return replace(system, task=free, aim=aim)

    *stages, rest = pairwise(np.arange(halts + 2) / (halts + 1))
    for stage in stages:
        shot = follow(partial(system_at, *stage), unknowns, budget, step=0.5)
        unknowns = off_saddles(shot, budget).unknowns
    step = min(1.0, 0.35 / task.physics.reach)
    shot = follow(partial(system_at, *rest), unknowns, budget, step=step)
    return relax_target(replace(shot, system=shot.system_for()), budget)


def minimum_energy(task: Task, budget: Budget) -> Shot:
    """The exact transfer at constant mass with thrust to spare."""
    shot = moved_out(System(replace(task, minimum_time=False)), budget)
    if task.physics.perturbed:
        shot = _add_forces(shot, task.physics.oblateness, budget)
    if task.duration is not None:
        shot = set_duration(shot, task.duration, budget)
    if task.physics.shaded:
        shot = deepen(shot, budget)
    return replace(shot, task=replace(shot.task, minimum_time=task.minimum_time))


def _add_forces(shot: Shot, oblateness: float, budget: Budget) -> Shot:
    # Free elements drift with the orbit, so they are relaxed on the way.
    smallest_p = min(shot.task.start[at.P], shot.end[at.P])
    drift = secular_rates(oblateness / smallest_p**2, 0.0).perigee * shot.task.target.sweep
    stages = math.ceil(abs(drift) / 0.5) if shot.task.target.free else 1
    for stage in range(stages):

        def system_at(place: float, task: Task = shot.task, stage: int = stage) -> System:
            return System(task.with_physics(perturbation=(stage + place) / stages))

        shot = relax_target(follow(system_at, shot.unknowns, budget), budget)
    return shot


def set_duration(shot: Shot, duration: float, budget: Budget) -> Shot:
    """From a minimum-energy transfer with free time to one that takes this long."""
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
        return shot.system_for(replace(task, duration=between(natural, duration, place)))

    return relax_target(follow(system_at, unknowns, budget), budget)


def real_engine(task: Task, easy: Shot, budget: Budget) -> Shot:
    """Turn the minimum-energy transfer into a smoothed one with the task's mass flow.

    The thrust is the task's too, unless that would come near saturating the throttle.
    """
    needed, physics, idle = rms_acceleration(easy), task.physics, easy.task.physics
    enough = needed < _HARD_THROTTLE * physics.thrust and not task.minimum_time
    thrust = physics.thrust if enough else needed / _BUSY_THROTTLE
    # A strong engine starts out sharper, so that the primer is of order one.
    width = min(_WIDEST, math.sqrt(needed / (2 * _WORKING_PRIMER * thrust)))

    def system_at(place: float) -> System:
        return easy.system_for(
            easy.task.with_physics(
                thrust=between(idle.thrust, thrust, place),
                epsilon=idle.epsilon * between(1.0, width / _IDLE_WIDTH, place),
                beta=physics.beta * place,
            )
        )

    def gain_at(place: float) -> float:
        gain = _gain(between(idle.thrust, thrust, place), between(_IDLE_WIDTH, width, place))
        # The throttle grows faster than the primer, which stays near 1 when the engine works.
        return float((gain**2 + needed**2) ** -0.5)

    return follow(system_at, easy.unknowns, budget, scale_at=gain_at)


def sharpen(shot: Shot, budget: Budget) -> Iterator[Shot]:
    """Shots with less and less smoothing, for as long as the path can be followed."""
    task, first = shot.task, shot.task.physics.epsilon
    span = math.log(first / _SMALLEST_EPSILON)
    # Near the minimum time, a rough propagation's miss would outweigh all the coasts.
    precision = float(np.clip(_idle_share(shot) / _MUCH_IDLING, _FINEST, 1.0))

    def system_at(place: float) -> System:
        epsilon = between(first, _SMALLEST_EPSILON, place)
        tolerance = ROUGH_TOLERANCE * min(precision, max(1e-4, 10 * epsilon))
        return shot.system_for(task.with_physics(epsilon=epsilon), tolerance=tolerance)

    for _, stop in stops(
        system_at,
        shot.unknowns,
        budget,
        step=1.1 / span,
        shortest=0.05 / span,
        longest=1.6 / span,
        linear_in=lambda place: math.exp(-span * place),
        residual=ROUGH_RESIDUAL * precision,
    ):
        yield stop
