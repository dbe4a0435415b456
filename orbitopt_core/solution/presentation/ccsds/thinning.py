"""Picks, from many states, the few that give back the rest by Lagrange interpolation."""

import math
from itertools import count

import numpy as np
from numpy.typing import NDArray

from orbitopt_core.solution.result import Array

Rows = NDArray[np.intp]

DEGREE = 7
_ERROR_AIMED_AT = 0.5  # of the tolerance, so that few attempts are needed
_LEAST_FACTOR, _LARGEST_FACTOR = 0.7, 2.0  # by which one attempt changes a share
_ATTEMPTS_THAT_MAY_THIN = 2  # later ones only add states, and so come to an end


def rows_needed(seconds: Array, states: Array, tolerances: Array, share: float) -> Rows:
    """The first, the last and enough between, from a guess at the share of the states to keep.

    The two tolerances are of the position and of the velocity.
    """
    steps = len(seconds) - 1
    if steps <= DEGREE:
        return np.arange(steps + 1)
    least_share = DEGREE / steps
    shares = np.full(steps, max(share, least_share))
    for attempt in count():
        rows = _spread(shares)
        errors = _errors(seconds, states, rows, tolerances)
        may_thin = attempt < _ATTEMPTS_THAT_MAY_THIN and len(rows) > DEGREE + 1
        if not (errors.max() > 1 or may_thin):
            break
        # An interval's error depends on the length of its neighbours too.
        padded = np.r_[0.0, errors, 0.0]
        errors = np.maximum(errors, np.maximum(padded[:-2], padded[2:]))
        factors = (errors / _ERROR_AIMED_AT) ** (1 / (DEGREE + 1))
        factors = np.repeat(
            factors.clip(_LEAST_FACTOR if may_thin else 1.0, _LARGEST_FACTOR), np.diff(rows)
        )
        shares = (shares * factors).clip(least_share, 1.0)
    return rows


def _spread(shares: Array) -> Rows:
    totals = np.r_[0.0, shares.cumsum()]
    levels = np.linspace(0.0, totals[-1], math.ceil(totals[-1] - 1e-9) + 1)
    return np.unique(np.interp(levels, totals, np.arange(len(totals))).round().astype(np.intp))


def _errors(seconds: Array, states: Array, rows: Rows, tolerances: Array) -> Array:
    """The worst in each interval between two rows, over the tolerance, as a reader would get it."""
    size = min(DEGREE + 1, len(rows))
    firsts = (np.arange(len(rows) - 1) + 1 - size // 2).clip(0, len(rows) - size)
    windows = rows[firsts[:, None] + np.arange(size)]
    knots = seconds[windows]
    weights = 1 / (knots[:, :, None] - knots[:, None, :] + np.eye(size)).prod(axis=2)

    left_out = np.delete(np.arange(len(seconds)), rows)
    intervals = np.searchsorted(rows, left_out) - 1
    terms = weights[intervals] / (seconds[left_out, None] - knots[intervals])
    terms /= terms.sum(axis=1, keepdims=True)  # the barycentric form
    misses = (terms[:, None] @ states[windows[intervals]])[:, 0] - states[left_out]
    sizes = (np.linalg.norm(misses.reshape(-1, 2, 3), axis=2) / tolerances).max(axis=1)
    errors = np.zeros(len(rows) - 1)
    np.maximum.at(errors, intervals, sizes)
    return errors
