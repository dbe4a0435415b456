"""From the throttles of cells to burns at full thrust."""

import math
from collections.abc import Iterator

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.dynamics.propagation import Propagation, Schedule
from orbitopt_core.solver.failures import StalledError
from orbitopt_core.solver.refinement.switches.schedules import tidy
from orbitopt_core.solver.starts.convex.transcription import CELLS_A_REVOLUTION, THROTTLE, Iterate

_LONGEST_PART = round(0.55 * CELLS_A_REVOLUTION)
_FULL, _NEGLIGIBLE = 0.98, 1e-5
_BRIEF = 0.02  # of the Δv that the engine could give
_CLEAR_OF_THE_SHADOW = 0.02  # radians; its edges move a little with the burns


def _edges(iterate: Iterate) -> Array:
    return np.append(iterate.problem.width * np.arange(len(iterate.controls)), iterate.last_angle)


def _parts(iterate: Iterate, halved: bool) -> tuple[list[np.ndarray], float]:
    """The cells of each burn, and the Δv below which one is left out.

    A long run at part throttle pushes all round the orbit, so it is cut into several burns.
    """
    thrusts = iterate.controls[:, THROTTLE] > 0
    runs = np.flatnonzero(np.diff(thrusts, prepend=False, append=False)).reshape(-1, 2)
    parts = [
        part
        for first, last in runs
        for part in np.array_split(
            np.arange(first, last), math.ceil((last - first) / _LONGEST_PART)
        )
    ]
    if halved:
        parts = [half for part in parts for half in np.array_split(part, min(2, len(part)))]
    return parts, _NEGLIGIBLE * iterate.states[-1, at.DV] / max(1, len(runs))


def _schedule(switches: Array, iterate: Iterate) -> Schedule:
    bounds = np.concatenate([[0.0], switches, [iterate.last_angle]])
    return tidy(Schedule(np.maximum.accumulate(bounds), starts_burning=False))


def rounded(iterate: Iterate, halved: bool) -> Schedule:
    """One burn for each run of thrusting cells, or for each half of it, with its Δv and centre."""
    throttle, capacities = iterate.controls[:, THROTTLE], iterate.capacities
    # Dark cells have no capacity to speak of, so a burn is placed by a measure that has.
    possible, switches = np.append(0.0, np.cumsum(capacities)), []
    parts, negligible = _parts(iterate, halved)
    for part in parts:
        low, high = possible[[part[0], part[-1] + 1]]
        given = capacities[part] * throttle[part]
        if (size := given.sum()) > _FULL * (high - low):
            switches += [low, high]
        elif size > negligible:
            centre = given @ (possible[part] + capacities[part] / 2) / size
            start = min(max(centre - size / 2, low), high - size)
            switches += [start, start + size]
    return _schedule(np.interp(switches, possible, _edges(iterate)), iterate)


def has_brief_burns(iterate: Iterate) -> bool:
    return bool(iterate.states[-1, at.DV] < _BRIEF * iterate.capacities.sum())


def _sunlit_stretches(path: Propagation) -> Array:
    """The first and the last angle of each."""
    runs = np.flatnonzero(np.diff(path.sunlight > 0.5, prepend=False, append=False)).reshape(-1, 2)
    if not (path.arrived and len(runs)):
        raise StalledError("The rounded plan broke down, or has no sunlight.")
    stretches = np.column_stack([path.angles[runs[:, 0]], path.angles[runs[:, 1] - 1]])
    is_an_edge = (stretches > 0) & (stretches < path.angles[-1])
    return np.asarray(stretches + is_an_edge * [_CLEAR_OF_THE_SHADOW, -_CLEAR_OF_THE_SHADOW])


def rounded_in_sunlight(iterate: Iterate, path: Propagation, halved: bool) -> Schedule:
    """The same for brief burns, each moved to the nearest place where `path` is in sunlight.

    The cells' shadow is smoothed, and its faint light is enough for a strong engine.
    """
    edges, stretches = _edges(iterate), _sunlit_stretches(path)
    centres, given = (
        (edges[1:] + edges[:-1]) / 2,
        iterate.capacities * iterate.controls[:, THROTTLE],
    )
    nearest = np.searchsorted((stretches[:-1, 1] + stretches[1:, 0]) / 2, centres)
    parts, negligible = _parts(iterate, halved)

    def switches() -> Iterator[float]:
        for part in parts:
            for stretch in np.unique(nearest[part]):
                cells, (low, high) = part[nearest[part] == stretch], stretches[stretch]
                if (size := given[cells].sum()) > negligible:
                    centre = given[cells] @ centres[cells] / size
                    length = size / np.interp(centre, path.angles, path.nodes[:, at.ABILITY])
                    start = max(min(centre - length / 2, high - length), low)
                    yield from (start, start + length)

    return _schedule(np.minimum([*switches()], iterate.last_angle), iterate)
