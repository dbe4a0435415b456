"""Brings a plan to its target under the independent propagation, which then gives its cost."""

import numpy as np

from benchmarks.independent_propagation import propagator
from benchmarks.independent_propagation.ends import size, target_misses
from benchmarks.peers.direct.coordinates import cartesian, equinoctial
from benchmarks.peers.direct.descent import Iterate, Linearised, evaluate, linearise, steps_for
from benchmarks.peers.direct.equations import DELTA_V, LONGITUDE, PAID, TIME
from benchmarks.peers.direct.mesh import CELLS, LAUNCH, Mesh
from benchmarks.peers.direct.posed import Posed
from benchmarks.peers.direct.subproblem import solve_step

TOLERANCE = 1e-6  # relative, of the orbit and of the time
_CLOSED = 1e-4  # the Δv that would close the miss, as a share of the cost
_MOST_CORRECTIONS = 12


def landed_cost(posed: Posed, found: Iterate) -> float | None:
    """In hours or m/s. None unless the plan arrives, and keeps to the altitude limits."""
    mesh, steps = found.mesh, steps_for(found.states)
    for _ in range(_MOST_CORRECTIONS):
        unknowns = mesh.unknowns.copy()
        unknowns[CELLS, PAID] = np.linalg.norm(unknowns[CELLS, :PAID], axis=1)
        mesh = mesh.with_unknowns(unknowns)
        states, *radii_km = _propagate(posed, mesh)
        if not (now := evaluate(posed, mesh, found.goal, steps)) or np.isnan(states[-1]).any():
            return None
        end = equinoctial(states[-1], posed.mu, now.states[-1, LONGITUDE])
        end[[TIME, DELTA_V]] = states[-1, [propagator.TIME, propagator.DELTA_V]]
        if (linear := linearise(posed, now, steps)) is None:
            return None
        rows = posed.cost_and_misses(end, found.goal)
        misses = linear.misses(rows)
        if np.linalg.norm(misses) < _CLOSED * rows[0] and _arrives(posed, mesh, states):
            cost = end[TIME] / 3600 if posed.is_quickest else 1000 * end[DELTA_V]
            return float(cost) if _keeps_the_limits(posed, mesh, *radii_km) else None
        mesh = mesh.with_unknowns(_corrected(unknowns, linear, misses))
    return None


def _corrected(unknowns: np.ndarray, linear: Linearised, misses: np.ndarray) -> np.ndarray:
    """The least change that closes the miss, in the cells that already burn."""
    burning, miss = unknowns[:, PAID] > 0, np.linalg.norm(misses)
    reaches = linear.reaches * burning * miss * np.median(linear.reaches) / len(unknowns)
    # What is paid for now follows the throttle vector, which is left only its bound of 1.
    slopes, free = linear.slopes.copy(), unknowns.copy()
    directions = unknowns[:, :PAID] / np.where(burning, unknowns[:, PAID], 1.0)[:, None]
    slopes[:, :, :PAID] += slopes[:, :, PAID:] * directions[:, None]
    slopes[:, :, PAID], free[:, PAID] = 0.0, 1.0
    return solve_step(slopes, misses, free, reaches, 1e-6 * miss, np.zeros(len(misses) + 1))[0]


def _propagate(posed: Posed, mesh: Mesh) -> tuple[np.ndarray, float, float]:
    cells = np.arange(len(mesh.controls))
    plan = propagator.Plan(
        np.r_[0.0, np.cumsum(mesh.widths)],
        mesh.controls[:, PAID].copy(),
        mesh.controls[:, :PAID].copy(),
        np.column_stack([cells, cells + 1]),
    )
    first = cartesian(posed.launched(mesh.unknowns[LAUNCH, :PAID]), posed.mu)
    return propagator.propagate(propagator.state(first, posed.mass_kg), posed.forces, plan)


def _arrives(posed: Posed, mesh: Mesh, states: np.ndarray) -> bool:
    """By the check that the solver's own answers must pass."""
    misses = target_misses(posed.problem, states, posed.forces, TOLERANCE, mesh.sweep / (2 * np.pi))
    late = posed.duration_s and states[-1, propagator.TIME] / posed.duration_s - 1
    return abs(late) <= TOLERANCE and all(size(miss.errors) <= miss.allowed for miss in misses)


def _keeps_the_limits(posed: Posed, mesh: Mesh, least_km: float, greatest_km: float) -> bool:
    """The descent knows no altitude limit, so a plan that breaks one is merely dropped."""
    transfer, radius_km = posed.problem.transfer, posed.model.radius_km
    return (
        least_km >= radius_km + (transfer.min_altitude_km or 0.0)
        and greatest_km <= radius_km + (transfer.max_altitude_km or np.inf)
        and len(mesh.burns()) <= (transfer.burns or np.inf)
    )
