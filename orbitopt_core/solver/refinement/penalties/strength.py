"""How high and steep the penalties are: weak at first, then steep and close to the limits."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeVar

from orbitopt_core.dynamics.physics import Physics
from orbitopt_core.dynamics.terms.penalty import Penalty
from orbitopt_core.solver.failures import StalledError
from orbitopt_core.solver.scaled.clearance import GRAZING
from orbitopt_core.solver.scaled.task import Task

Transfer = TypeVar("Transfer")

# Steepness, times the size of the transfer.
_SOFT, _STEEP = 3.0, 120.0
# A steeper penalty magnifies errors more. Past this magnification it gets no steeper.
_MOST_MAGNIFICATION = 3e3
_MOST_BY_THE_RADIUS = 1e5  # such a penalty acts only where the path is at the limit
_HEIGHT = 0.3  # of a new penalty, times its steepness, over the Δv of one radian
_STEEPENING = 1.7
# In e-folds of a penalty: how far short of the limit a path aims, may stay, and is moved at most.
_AIM, _NEAR, _LONGEST_MOVE = 0.1, 0.35, 2.0
_DEEPEST = 8.0  # that a path may stand in a penalty that is new, or is made steeper
_INERT = 100.0  # so far from the path, a penalty does nothing however steep it is
_SHORTEST_STRIDE = 0.25  # of a move that is needed, and has failed
_FAINT = 0.02
_MOST_ROUNDS, _MOST_EASINGS, _MOST_BREACHES = 50, 4, 8


@dataclass(frozen=True)
class Extent:
    """What the penalties need to know of a transfer."""

    task: Task
    lowest: float
    highest: float
    magnification: float


def _size(task: Task) -> float:
    """About the transfer's Δv. The distance alone is none for a phasing on one orbit."""
    return max(task.distance, task.physics.reach / 2)


def with_soft_penalties(task: Task, floor: bool, ceiling: bool, angle: float) -> Task:
    """The task with penalties at these limits, for a transfer that sweeps about this angle."""
    steepness = softest(task)
    height = _HEIGHT * _size(task) / angle / steepness
    return task.with_physics(
        floor=Penalty(height, task.limits.floor, steepness) if floor else Penalty(),
        ceiling=Penalty(height, task.limits.ceiling, steepness) if ceiling else Penalty(),
    )


def with_steep_penalties(task: Task) -> Task:
    """The task with its penalties thin, and as strong at the limits as new ones."""
    steepness = math.sqrt(softest(task) * steepest(task))
    height = _HEIGHT * _size(task) / task.target.sweep / steepness
    floor, ceiling = (
        one._replace(height=height, steepness=steepness) if one.height else one
        for one in (task.physics.floor, task.physics.ceiling)
    )
    return task.with_physics(floor=floor, ceiling=ceiling)


def softest(task: Task) -> float:
    return _SOFT / min(0.5, _size(task))


def has_soft_penalties(task: Task) -> bool:
    soft = _STEEPENING * softest(task)
    return all(penalty.steepness < soft for penalty in (task.physics.floor, task.physics.ceiling))


def steepest(task: Task) -> float:
    return _STEEP / min(0.5, _size(task))


def penalties_between(first: Physics, last: Physics, place: float) -> Physics:
    """`first`, with its penalties so far on the way to those of `last`."""

    def between(old: Penalty, new: Penalty) -> Penalty:
        if not old.height or place == 1:
            return new._replace(height=place * new.height)
        height = old.height * (new.height / old.height) ** place
        steepness = old.steepness + place * (new.steepness - old.steepness)
        return old._replace(height=height, steepness=steepness)

    floor, ceiling = between(first.floor, last.floor), between(first.ceiling, last.ceiling)
    return replace(first, floor=floor, ceiling=ceiling)


def scaled_penalties(physics: Physics, scale: float) -> Physics:
    """The penalties are in units of the cost, so they are scaled as the costate is."""
    floor, ceiling = (
        one._replace(height=scale * one.height) for one in (physics.floor, physics.ceiling)
    )
    return replace(physics, floor=floor, ceiling=ceiling)


def _depths(extent: Extent) -> tuple[float, float]:
    """How far a path goes into the floor and the ceiling, as the penalties measure it."""
    limits = extent.task.limits
    return limits.floor / extent.lowest - 1, max(-1.0, 1 - limits.ceiling / extent.highest)


def weak_penalties(extent: Extent, wanted: Physics) -> Physics:
    """The path's physics with those penalties of `wanted` that it lacks, too faint to notice."""

    def faint(present: Penalty, penalty: Penalty, depth: float) -> Penalty:
        if present.height:
            return present
        steepness = min(penalty.steepness, _DEEPEST / max(depth, 1e-9))
        height = penalty.height * (_FAINT * math.exp(-steepness * depth) if depth > 0 else 1.0)
        return Penalty(height, penalty.radius, steepness)

    physics = extent.task.physics
    present, penalties = (physics.floor, physics.ceiling), (wanted.floor, wanted.ceiling)
    floor, ceiling = map(faint, present, penalties, _depths(extent))
    return replace(physics, floor=floor, ceiling=ceiling)


def _moved(penalty: Penalty, beyond: float, steepest: float, eases: bool, aim: float) -> Penalty:
    """The penalty that is as strong just short of the limit as this one is on the path."""
    depth, steepness = penalty.steepness * beyond, penalty.steepness
    if -_INERT < depth < _DEEPEST / _STEEPENING:
        steepness = max(steepness, min(_STEEPENING * steepness, steepest))
    placed = beyond <= GRAZING and (depth > -_NEAR or not eases)
    if not penalty.height or (placed and steepness == penalty.steepness):
        return penalty
    # First the same push where the path is, then more or less of it.
    same = math.log(penalty.steepness / steepness) + (penalty.steepness - steepness) * beyond
    if beyond <= GRAZING:  # a path that has cleared its limit is not pushed further
        aim = min(aim, max(_AIM, -steepness * beyond))
    move = max(-_LONGEST_MOVE, min(_LONGEST_MOVE, 1.3 * steepness * beyond + aim))
    same += penalty.local * math.log(steepness / penalty.steepness) / 2  # it is passed more briefly
    return penalty._replace(height=penalty.height * math.exp(same + move), steepness=steepness)


def tighten(
    transfer: Transfer,
    measure: Callable[[Transfer], Extent],
    continue_penalties: Callable[[Transfer, Physics], Transfer],
    *,
    steepness: float,
    eases: bool = True,
) -> Transfer:
    """Move the penalties until the transfer keeps to its limits, and comes near them.

    On the way they grow as steep as `steepness`, if the flow bears that.
    """
    easings, breaches, stride, kept, near = 0, 0, 1.0, None, None
    for _ in range(_MOST_ROUNDS):
        extent = measure(transfer)
        task, depths = extent.task, _depths(extent)
        old = task.physics.floor, task.physics.ceiling
        if all(
            depth <= GRAZING for penalty, depth in zip(old, depths, strict=True) if penalty.height
        ):
            kept = transfer
        if depths[0] <= task.limits.tolerance and depths[1] <= GRAZING:
            near = transfer
        is_local = task.physics.ceiling.local and not task.physics.floor.height
        steepness *= extent.magnification < (
            _MOST_BY_THE_RADIUS if is_local else _MOST_MAGNIFICATION
        )
        floor, ceiling = (
            _moved(
                penalty,
                depth,
                steepness,
                eases and easings < _MOST_EASINGS,
                _AIM * 2**breaches,
            )
            for penalty, depth in zip(old, depths, strict=True)
        )
        if (floor, ceiling) == old:
            return transfer
        steeper = (floor.steepness, ceiling.steepness) != (old[0].steepness, old[1].steepness)
        easings += kept is transfer and not steeper
        if breaches == _MOST_BREACHES and not steeper:
            break
        wanted = replace(task.physics, floor=floor, ceiling=ceiling)
        try:
            moved = continue_penalties(transfer, penalties_between(task.physics, wanted, stride))
        except StalledError:
            if steeper:
                steepness = 0.0
            elif kept or near or (stride := stride / 2) < _SHORTEST_STRIDE:
                break
            continue
        # Next to an end that lies on the limit, the path yields little to the penalty.
        breaches = 0 if kept is transfer or steeper else breaches + (stride == 1)
        transfer, stride = moved, 1.0
    if (best := kept or near) is None:
        raise StalledError("No penalty was found that keeps the path to its limits.")
    return best
