"""Making and mending schedules: from a smoothed throttle, and by the sign of S."""

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.dynamics.propagation import TURN, Propagation, Schedule

_SHORTEST_ARC = 1e-11


def tidy(schedule: Schedule) -> Schedule:
    """The schedule without its empty arcs."""
    kept = np.diff(schedule.bounds) > _SHORTEST_ARC
    if kept.all() or not kept.any():
        return schedule
    starts, burning = schedule.bounds[:-1][kept], schedule.burning[kept]
    changes = starts[1:][burning[1:] != burning[:-1]]
    return Schedule(np.concatenate([[0.0], changes, schedule.bounds[-1:]]), bool(burning[0]))


def wrong_signs(path: Propagation) -> tuple[Array, Array]:
    """Angles of the ends and turns of S, and how far S is on the wrong side there (< 0: right)."""
    places = np.concatenate([path.nodes[[0, -1], : at.TURN_SIZE], path.turns])
    sides = np.where(places[:, at.ENGINE] == at.BURN, -1.0, 1.0)
    return places[:, at.ANGLE], sides * places[:, at.SWITCHING]


def with_empty_arcs(schedule: Schedule, angles: Array) -> Schedule:
    """The same propagation, with an arc of no length opened at each of these angles."""
    bounds = schedule.bounds
    inside = angles[(angles > bounds[0]) & (angles < bounds[-1])]
    opened = np.sort(np.concatenate([bounds, angles, inside]))
    return Schedule(opened, schedule.starts_burning != bool((angles <= bounds[0]).any()))


def round_throttle(smoothed: Propagation) -> Schedule:
    """One burn for each hump of a smoothed throttle, with the hump's Δv and centre."""
    angles, throttle = smoothed.angles, smoothed.throttle
    # The Δv that the engine could have given by each node.
    ability = smoothed.nodes[:, at.ABILITY]
    possible = np.append(0.0, np.cumsum(np.diff(angles) * (ability[1:] + ability[:-1]) / 2))
    given = np.diff(possible) * (throttle[1:] + throttle[:-1]) / 2
    moment = np.append(0.0, np.cumsum(given * (possible[1:] + possible[:-1]) / 2))
    given = np.append(0.0, np.cumsum(given))

    minima = np.flatnonzero((throttle[1:-1] < throttle[:-2]) & (throttle[1:-1] <= throttle[2:])) + 1
    cuts = [0.0]
    for first, last in zip([0, *minima], [*minima, len(angles) - 1], strict=True):
        hump = throttle[first : last + 1]
        # A throttle that hardly varies pushes all round the orbit, which one burn cannot mimic.
        even = hump.min() > hump.max() / 3 and hump.min() < 0.9
        parts = int((angles[last] - angles[first]) / (0.55 * TURN)) + 1 if even else 1
        cuts += list(np.linspace(angles[first], angles[last], parts + 1)[1:])
    edges = np.interp(cuts, angles, possible)
    sizes = np.diff(np.interp(cuts, angles, given))
    centres = np.diff(np.interp(cuts, angles, moment)) / np.maximum(sizes, 1e-300)
    duty = sizes / np.diff(edges)
    sizes = np.where(duty > 0.98, np.diff(edges), np.where(duty < 0.02 * duty.max(), 0.0, sizes))
    starts = np.clip(centres - sizes / 2, edges[:-1], edges[1:] - sizes)
    switches = np.interp(np.column_stack([starts, starts + sizes]).ravel(), possible, angles)
    bounds = np.maximum.accumulate(np.concatenate([[0.0], switches, angles[-1:]]))
    return tidy(Schedule(bounds, starts_burning=False))


def with_fewer_burns(schedule: Schedule, path: Propagation, burns: int) -> Schedule:
    """The schedule with its smallest burns dropped, and the largest lengthened to make up."""
    bounds = schedule.bounds.copy()
    gains = np.diff(path.points[np.concatenate([[0], path.switches, [-1]]), at.DV])
    order = np.argsort(-gains)
    for arc in order[burns : schedule.burning.sum()]:
        bounds[arc : arc + 2] = bounds[-1] if arc + 2 == len(bounds) else bounds[arc]
    kept = order[:burns]
    growth = np.diff(bounds)[kept] * (gains.sum() / gains[kept].sum() - 1) / 2
    bounds[kept], bounds[kept + 1] = bounds[kept] - growth, bounds[kept + 1] + growth
    bounds = np.maximum.accumulate(np.clip(bounds, 0.0, schedule.bounds[-1]))
    return tidy(Schedule(bounds, schedule.starts_burning))
