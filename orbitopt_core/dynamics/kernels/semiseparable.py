"""Symmetric systems whose off-diagonal part has low rank, solved in linear time."""

import numpy as np

from orbitopt_core.dynamics.kernels.compiling import entry
from orbitopt_core.dynamics.layout import Array


@entry
def solve_semiseparable(diagonal: Array, early: Array, late: Array, sides: Array) -> int:
    """Overwrite `sides` with M⁻¹·sides, and return how many eigenvalues of M are negative.

    M[j, k] = early[j]·late[k] for j < k. This is LDLᵀ with L[k, j] = late[k]·multipliers[j]/D[j].
    """
    count, rank = early.shape
    width = sides.shape[1]
    multipliers, pivots = np.empty((count, rank)), np.empty(count)
    eliminated, carried = np.zeros((rank, rank)), np.zeros((rank, width))
    negative = 0
    for row in range(count):
        pivot = diagonal[row]
        for i in range(rank):
            share = 0.0
            for j in range(rank):
                share += eliminated[i, j] * late[row, j]
            pivot -= late[row, i] * share
            multipliers[row, i] = early[row, i] - share
            for side in range(width):
                sides[row, side] -= late[row, i] * carried[i, side]
        pivots[row] = pivot
        negative += pivot < 0
        for i in range(rank):
            for j in range(rank):
                eliminated[i, j] += multipliers[row, i] * multipliers[row, j] / pivot
            for side in range(width):
                carried[i, side] += multipliers[row, i] * sides[row, side] / pivot
    carried = np.zeros((rank, width))
    for row in range(count - 1, -1, -1):
        for side in range(width):
            for i in range(rank):
                sides[row, side] -= multipliers[row, i] * carried[i, side]
            sides[row, side] /= pivots[row]
            for i in range(rank):
                carried[i, side] += late[row, i] * sides[row, side]
    return negative
