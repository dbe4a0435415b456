"""From a transfer that ignores the limits on burns to burns that obey them.

Each burn gives the Δv that the reference has spent by then. Where it starts is chosen by dynamic
programming, so that the elements stay near the reference's: one path is kept for each last start.
"""

import math

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.evaluation import element_rates
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.dynamics.propagation import TURN
from orbitopt_core.solver.scaled.burn_limits import BurnLimits, firing_nodes
from orbitopt_core.solver.scaled.extremal import Extremal

_STEP, _STEPS_AN_ARC = TURN / 24, 6
_PATHS = 96
_FINAL_REVOLUTIONS = 3.0  # the error at arrival counts as if it lasted so long
_NEGLIGIBLE = 1e-4  # of a reference's mean burn


class _Reference:
    """What the real engine could give along a reference's path, and what that gives, so far."""

    def __init__(self, reference: Extremal, thrust: float) -> None:
        path = reference.propagate(steps_per_arc=_STEPS_AN_ARC, longest_step=_STEP)
        self.times, points, primer = (
            path.points[:, at.TIME],
            path.points,
            path.nodes[:, at.PRIMER : at.RATES],
        )
        share, spans = reference.task.physics.thrust / thrust, np.diff(self.times)
        self.paces = path.rates[:, at.TIME]
        acceleration = path.nodes[:, at.ABILITY] * path.sunlight / self.paces / share
        # The elements are in units of the Δv that changes them.
        scales = np.array(
            [0.5 / points[:, at.P], *np.outer([0.5, 0.5, 2, 2], np.ones(len(points)))]
        )
        directions = primer.T / np.linalg.norm(primer, axis=1)
        rates = element_rates(points, directions) * scales / np.sqrt(points[:, at.P])
        rates = (np.vstack([rates, np.ones(len(points))]) * acceleration).T
        gains = (rates[1:] + rates[:-1]) / 2 * spans[:, None]
        burning = path.nodes[:-1, [at.ENGINE]] == at.BURN
        self.possible, self.given = (
            np.vstack([np.zeros(at.TIME), np.cumsum(one, axis=0)])
            for one in (gains, gains * burning * share)
        )
        self.burns = self.times[firing_nodes(path)]
        dark = np.flatnonzero(path.sunlight < 1)
        following = np.searchsorted(dark, np.arange(len(points)))
        self.sunsets = np.append(self.times[dark], self.times[-1])[following]
        self.period = TURN * reference.task.middle_axis**1.5

    def by(self, table: Array, times: Array) -> Array:
        places = np.interp(times, self.times, np.arange(len(self.times)))
        rows = np.minimum(places.astype(int), len(table) - 2)
        return np.asarray(table[rows] + (places - rows)[:, None] * (table[rows + 1] - table[rows]))

    def horizon(self, time: float, limits: BurnLimits) -> float:
        """Up to when a burn that starts now stands for the reference's."""
        start, end = self.burns[
            min(np.searchsorted(self.burns[:, 1], time, "right"), len(self.burns) - 1)
        ]
        end = max(time, end) if start < time + self.period / 8 else time
        return float(min(end, time + limits.longest) + limits.coast / 2)


def burns_near(reference: Extremal, limits: BurnLimits, thrust: float) -> Array:
    """Rows of a start and an end, for an engine of this thrust. Their number is not limited."""
    known = _Reference(reference, thrust)
    times, least = known.times, _NEGLIGIBLE * known.given[-1, -1] / len(known.burns)
    # For each path: its error so far, its last burn, what it gave before that and with it.
    errors, lasts = np.full(_PATHS, math.inf), np.full((_PATHS, 2), -math.inf)
    offsets, totals, links = (
        np.zeros((_PATHS, at.TIME)),
        np.zeros((_PATHS, at.TIME)),
        np.full(_PATHS, -1),
    )
    errors[0], slot = 0.0, 0
    burns: list[tuple[int, float, float]] = []  # the one before it, its start and its end
    for node in np.flatnonzero(np.diff(times) > 0):
        now, later = times[node], times[node + 1]
        starts, horizon = np.maximum(now, lasts[:, 1] + limits.coast), known.horizon(now, limits)
        due = known.by(known.given, np.array([horizon]))[0]
        owed, firsts = due[-1] - totals[:, -1], known.by(known.possible, starts)
        lengths = np.interp(firsts[:, -1] + owed, known.possible[:, -1], times) - starts
        room = np.minimum(limits.longest, known.sunsets[node] - starts)
        ready = (starts < later) & (owed > least) & (lengths > limits.shortest / 2)
        ready &= (room > 0) & (room >= limits.shortest) & np.isfinite(errors)
        if ready.any():
            ends = starts + np.minimum(np.maximum(lengths, limits.shortest), room)
            after = totals + known.by(known.possible, ends) - firsts
            foreseen = errors + np.sum((after - due) ** 2, axis=1) * max(horizon - now, later - now)
            parent = int(np.argmin(np.where(ready, foreseen, math.inf)))
            # The oldest path gives way, unless it is the best.
            slot = (slot + 1) % _PATHS
            slot = (slot + (slot == np.argmin(errors))) % _PATHS
            burns.append((links[parent], starts[parent], ends[parent]))
            errors[slot], lasts[slot] = errors[parent], burns[-1][1:]
            offsets[slot], totals[slot] = totals[parent] - firsts[parent], after[parent]
            links[slot] = len(burns) - 1
        reached = np.where(lasts[:, [1]] > later, offsets + known.possible[node + 1], totals)
        errors += np.sum((reached - known.given[node + 1]) ** 2, axis=1) * (later - now)
    errors += np.sum((totals - known.given[-1]) ** 2, axis=1) * _FINAL_REVOLUTIONS * known.period
    best = int(np.argmin(errors))
    link, chosen, owed = links[best], [], known.given[-1, -1] - totals[best, -1]
    while link >= 0:
        link, *burn = burns[link]
        chosen.append(burn)
    chosen.reverse()
    if reference.task.minimum_time and chosen and limits.longest < math.inf:
        # What is still owed comes later, and one more burn gives the descent room.
        left = owed / known.given[-1, -1] * float(np.diff(chosen).sum())
        for _ in range(math.ceil(max(0.0, left) / limits.longest + 0.5)):
            start, length = (
                chosen[-1][1] + limits.coast,
                min(max(left, limits.shortest), limits.longest),
            )
            chosen.append([start, start + length])
            left -= length
    return np.array(chosen).reshape(-1, 2)


def share_of_the_light(reference: Extremal, limits: BurnLimits) -> float:
    """For which the engine may fire, if it starts whenever it may."""
    path = reference.path
    times, lit = path.points[:, at.TIME], path.sunlight == 1
    edges = np.flatnonzero(np.diff(lit[1:] & lit[:-1], prepend=False, append=False))
    windows, fired, ready = times[edges].reshape(-1, 2), 0.0, 0.0
    if len(windows) < 2:
        return limits.duty
    for rise, end in windows.tolist():
        while (start := max(rise, ready)) + limits.shortest < end:
            length = min(limits.longest, end - start)
            fired, ready = fired + length, start + length + limits.coast
    return fired / float(np.diff(windows).sum())
