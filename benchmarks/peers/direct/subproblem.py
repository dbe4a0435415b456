"""The convex problem of one step, solved in its dual.

    minimise  g·δ + Σ ‖δ_k‖²/(2·reach_k) + ‖c + A·δ‖²/(2·softness),  with ‖u_k‖ ≤ paid_k ≤ 1

For given multipliers each cell is a projection, so the dual is a concave function of a few numbers.
"""

import math

import numpy as np
from numba import njit

from benchmarks.peers.direct.equations import CONTROLS, PAID

_NEWTON_STEPS, _HALVINGS = 40, 30


@njit(cache=True, error_model="numpy")
def _respond(
    prices: np.ndarray, slopes: np.ndarray, unknowns: np.ndarray, reaches: np.ndarray
) -> tuple[np.ndarray, float, np.ndarray, np.ndarray]:
    """The best unknowns at these prices of the rows; their value, gradient and curvature."""
    rows = len(prices)
    best, value = unknowns.copy(), 0.0
    changes, curvature = np.zeros(rows), np.zeros((rows, rows))
    radial, z = np.empty(rows), np.empty(CONTROLS)
    for cell in range(len(unknowns)):
        reach = reaches[cell]
        if reach == 0:
            continue
        for part in range(CONTROLS):
            z[part] = unknowns[cell, part]
            for row in range(rows):
                z[part] -= reach * prices[row] * slopes[cell, row, part]
        length = math.sqrt(z[0] ** 2 + z[1] ** 2 + z[2] ** 2) + 1e-300
        paid = min(1.0, max(0.0, z[PAID], (length + z[PAID]) / 2))
        kept = min(1.0, paid / length)
        for part in range(CONTROLS):
            best[cell, part] = paid if part == PAID else kept * z[part]
            step = best[cell, part] - unknowns[cell, part]
            value += step * step / (2 * reach)
            for row in range(rows):
                changes[row] += slopes[cell, row, part] * step
        if paid == 0:
            continue
        # The projection's derivative: `kept` across the vector, and along the face that holds it.
        for row in range(rows):
            at = slopes[cell, row]
            radial[row] = (at[0] * z[0] + at[1] * z[1] + at[2] * z[2]) / length
        for row in range(rows):
            for column in range(rows):
                one, other = slopes[cell, row], slopes[cell, column]
                term = kept * (one[0] * other[0] + one[1] * other[1] + one[2] * other[2])
                if kept < 1:
                    term -= kept * radial[row] * radial[column]
                if paid < 1 and kept < 1:
                    term += (radial[row] + one[PAID]) * (radial[column] + other[PAID]) / 2
                elif paid < 1:
                    term += one[PAID] * other[PAID]
                curvature[row, column] += reach * term
    return best, value, changes, curvature


def solve_step(
    slopes: np.ndarray,
    misses: np.ndarray,
    unknowns: np.ndarray,
    reaches: np.ndarray,
    softness: float,
    prices: np.ndarray,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The new unknowns, the changes of the rows, and their prices. Row 0 is the cost."""

    def dual(prices: np.ndarray) -> tuple[float, np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        best, value, changes, curvature = _respond(prices, slopes, unknowns, reaches)
        own = prices[1:]
        value += prices @ changes + own @ (misses - softness * own / 2)
        return value, misses + changes[1:] - softness * own, curvature[1:, 1:], best, changes

    value, gradient, curvature, best, changes = dual(prices)
    for _ in range(_NEWTON_STEPS):
        if np.linalg.norm(gradient) < 1e-3 * softness:
            break
        # Where no cell burns the dual is flat, so the step is damped to the size of the prices.
        damping = softness + np.linalg.norm(gradient) / (1 + np.linalg.norm(prices))
        step = np.r_[0, np.linalg.solve(curvature + damping * np.eye(len(misses)), gradient)]
        for _ in range(_HALVINGS):
            if (trial := dual(prices + step))[0] > value:
                break
            step /= 3
        else:
            break
        prices, (value, gradient, curvature, best, changes) = prices + step, trial
    return best, changes, prices
