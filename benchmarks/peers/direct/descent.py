"""Sequential convex steps on one mesh. Each lowers the cost plus a multiple of the miss."""

import math
from dataclasses import dataclass

import numpy as np

from benchmarks.peers.direct.equations import (
    CONTROLS,
    DELTA_V,
    EX,
    EY,
    PAID,
    STATES,
    TIME,
    propagate_cells,
    sweep_back,
)
from benchmarks.peers.direct.mesh import CELLS, LAUNCH, STRETCH, Mesh
from benchmarks.peers.direct.posed import Goal, Posed
from benchmarks.peers.direct.subproblem import solve_step

_MOST_STEPS, _CORRECTIONS = 100, 3
_FIRST_WEIGHT, _GREATEST_WEIGHT = 3.0, 200.0
_ARRIVED = 1e-3  # the Δv that would close the miss, as a share of the cost
_MOST_STEPS_A_CELL = 8
_PATIENCE = 6  # steps over which progress is judged
_LEAST_COST_KM_S = 1e-4


@dataclass(frozen=True, eq=False)
class Iterate:
    mesh: Mesh
    goal: Goal
    states: np.ndarray
    rows: np.ndarray  # the cost, then the misses
    arrives: bool = False

    @property
    def cost(self) -> float:
        return float(self.rows[0]) if self.arrives else math.inf


@dataclass(frozen=True, eq=False)
class Linearised:
    """With the misses whitened, so that their norm is about the Δv that would close them."""

    slopes: np.ndarray  # by unknown, row and component
    whitening: np.ndarray
    reaches: np.ndarray  # of each unknown, in a step of unit size

    def misses(self, rows: np.ndarray) -> np.ndarray:
        return self.whitening @ rows[1:]


def evaluate(posed: Posed, mesh: Mesh, goal: Goal, steps: int) -> Iterate | None:
    """None if the orbit opens on the way."""
    first = posed.launched(mesh.unknowns[LAUNCH, :PAID])
    states = propagate_cells(first, mesh.controls, mesh.widths, steps, posed.forces, posed.mass_kg)
    if not np.hypot(states[:, EX], states[:, EY]).max() < 0.99:
        return None
    if posed.problem.is_rendezvous and posed.is_quickest and states[-1, TIME] > posed.horizon_s:
        return None
    return Iterate(mesh, goal, states, posed.cost_and_misses(states[-1], goal))


def steps_for(states: np.ndarray) -> int:
    """In each cell. Time passes unevenly on an eccentric orbit, and few cells cost little."""
    return math.ceil(
        (2.0 if len(states) < 120 else 0.8)
        / math.sqrt(1 - np.hypot(states[:, EX], states[:, EY]).max())
    )


def linearise(posed: Posed, now: Iterate, steps: int) -> Linearised | None:
    """None if a path beside this one breaks down."""
    mesh, end = now.mesh, now.states[-1]
    nudges = 1e-7 * np.where(np.arange(STATES) == TIME, posed.period_s, 1.0)
    nudged = np.array([posed.cost_and_misses(end + step, now.goal) for step in np.diag(nudges)])
    by_end = np.ascontiguousarray((nudged - now.rows).T / nudges)
    by_first, by_cell = sweep_back(
        by_end, now.states, mesh.controls, mesh.widths, steps, posed.forces, posed.mass_kg
    )
    slopes = np.zeros((len(mesh.unknowns), len(now.rows), CONTROLS))
    slopes[CELLS] = by_cell[:, :, :CONTROLS]
    slopes[STRETCH, :, 0] = mesh.stretching @ by_cell[:, :, CONTROLS]
    if posed.excess_km_s:
        launches = [
            posed.launched(mesh.unknowns[LAUNCH, :PAID] + step) for step in 1e-6 * np.eye(3)
        ]
        slopes[LAUNCH, :, :PAID] = by_first @ (launches - now.states[0]).T / 1e-6

    # A cell is weighed by the Δv that it could give, and the other two so as to compare with that.
    capacities = np.diff(now.states[:, TIME]) * posed.forces.thrust_kn / posed.mass_kg
    total = capacities.sum()
    spent = max(end[DELTA_V], posed.estimate.delta_v_m_s / 2000, _LEAST_COST_KM_S)
    last_share = min(1.0, math.tau / mesh.sweep)
    reaches = np.r_[
        mesh.may_burn / capacities,
        total / posed.excess_km_s**2 if posed.excess_km_s else 0.0,
        total / (10 * last_share * spent**2),
    ]
    gramian = np.einsum("k,kij,klj->il", reaches, slopes[:, 1:], slopes[:, 1:], optimize=True)
    if not np.isfinite(gramian).all():
        return None
    scales = np.sqrt(np.diag(gramian)) + 1e-300
    values, vectors = np.linalg.eigh(gramian / np.outer(scales, scales))
    whitening = (
        math.sqrt(total) * (vectors / np.sqrt(np.maximum(values, 1e-12))) @ vectors.T / scales
    )
    slopes[:, 1:] = whitening @ slopes[:, 1:]
    return Linearised(slopes, whitening, reaches)


def descend(
    posed: Posed, mesh: Mesh, goal: Goal, tolerance: float, to_beat: float = math.inf
) -> Iterate | None:
    """Until a few steps gain less than this share of the cost, or plainly cannot win."""
    if (now := evaluate(posed, mesh, goal, _MOST_STEPS_A_CELL)) is None:
        return None
    size, weight, gains, prices = 0.0, _FIRST_WEIGHT, [], np.eye(len(now.rows))[0]
    for _ in range(_MOST_STEPS):
        steps = steps_for(now.states)
        now = evaluate(posed, now.mesh, goal, steps) or now
        if (linear := linearise(posed, now, steps)) is None:
            return None
        miss = float(np.linalg.norm(linear.misses(now.rows)))
        scale = max(now.rows[0], _LEAST_COST_KM_S)
        if (
            len(gains) >= _PATIENCE
            and now.rows[0] + miss - 3 * sum(gains[-_PATIENCE:]) > 1.1 * to_beat
        ):
            break
        if len(gains) >= _PATIENCE and sum(gains[-_PATIENCE:]) < tolerance * scale + 0.1 * miss:
            if miss < _ARRIVED * scale or weight >= _GREATEST_WEIGHT:
                break
            weight, gains = 3 * weight, []
        size = size or 0.3 * (scale + miss) * np.median(linear.reaches) / len(linear.reaches)
        for _ in range(8):
            after, gain, quality, prices = _step(posed, now, linear, steps, size, weight, prices)
            if quality > 0.1:
                now, size = after, size * (2.5 if quality > 0.7 else 1.0 if quality > 0.3 else 0.6)
                gains.append(gain)
                if (price := np.linalg.norm(prices[1:])) > weight:  # the miss would grow
                    weight = min(2 * price, _GREATEST_WEIGHT)
                break
            size /= 4
        else:
            gains += [0.0] * _PATIENCE
    arrives = np.linalg.norm(linear.misses(now.rows)) < _ARRIVED * scale
    return Iterate(now.mesh, goal, now.states, now.rows, bool(arrives))


def _step(
    posed: Posed,
    now: Iterate,
    linear: Linearised,
    steps: int,
    size: float,
    weight: float,
    prices: np.ndarray,
) -> tuple[Iterate, float, float, np.ndarray]:
    """The next iterate, what it gains, the share of the predicted gain that is, and the prices."""
    misses, unknowns = linear.misses(now.rows), now.mesh.unknowns
    miss = np.linalg.norm(misses)
    # This quadratic penalty lies above the exact one, and touches it at the present miss.
    softness = max(miss, 1e-6 * max(now.rows[0], _LEAST_COST_KM_S)) / weight
    asked, predicted, best, best_gain = misses, 0.0, now, -math.inf
    for _ in range(1 + _CORRECTIONS):
        moved, changes, prices = solve_step(
            linear.slopes, asked, unknowns, size * linear.reaches, softness, prices
        )
        predicted = predicted or weight * (miss - np.linalg.norm(misses + changes[1:])) - changes[0]
        trial = evaluate(posed, now.mesh.with_unknowns(moved), now.goal, steps)
        if trial is None or predicted <= 0:
            break
        reached = linear.misses(trial.rows)
        gain = now.rows[0] - trial.rows[0] + weight * (miss - np.linalg.norm(reached))
        if not gain > best_gain:
            break
        best, best_gain = trial, gain
        if gain > 0.7 * predicted:
            break
        asked = reached - changes[1:]  # a correction for the curvature that this step met
    return best, best_gain, best_gain / predicted if predicted > 0 else -1.0, prices
