"""Proof by example: a cheaper trajectory next to an extremal that is not optimal.

Past a conjugate point, the cost as a function of the orbit at some split has a direction of
negative curvature. A jump of the costate at the split moves the orbit that way, and each half
stays an extremal.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.solver.budget import Budget
from orbitopt_core.solver.refinement.shooting.free_ends import arrival_model
from orbitopt_core.solver.refinement.shooting.newton import newton, polish
from orbitopt_core.solver.refinement.shooting.shots import UNKNOWNS, Shot, System, unknowns_of
from orbitopt_core.solver.refinement.switches.switch_model import (
    COSTATE,
    symplectic_inverse,
    transition,
)
from orbitopt_core.solver.scaled.clearance import GRAZING, excess, radius_range
from orbitopt_core.solver.scaled.extremal import Extremal, Kick

_SHIFTS = 0.01 * 0.5 ** np.arange(9)  # of the orbit at the split, in scaled elements
_SPLITS_TRIED = 4

Candidate = tuple[System, Array]


def _splits(extremal: Extremal, shot: Shot) -> Iterator[Candidate]:
    path, matrices = transition(extremal, jumps=True, steps_per_arc=2)
    inside = np.flatnonzero((np.diff(path.angles)[:-1] > 0) & (np.diff(path.angles)[1:] > 0)) + 1
    nodes = inside[:: len(inside) // 200 + 1]
    # One jump for each element's costate, with the jump of p_L that keeps K at zero.
    rates, kicks = path.rates[nodes], np.zeros((len(nodes), at.PHASE, at.L))
    kicks[:, at.STATES : at.P_L] = np.eye(at.L)
    kicks[:, at.P_L] = -rates[:, : at.L] / rates[:, at.L, None]
    at_end = matrices[-1] @ symplectic_inverse(matrices[nodes]) @ kicks
    responses = shot.correction(shot.residual_change(np.hstack(at_end)))
    responses = np.swapaxes(responses.reshape(UNKNOWNS, len(nodes), at.L), 0, 1)
    launches = shot.path.fields[0] @ responses[:, : at.COLUMNS]
    compliance = np.swapaxes(kicks[:, COSTATE], 1, 2) @ matrices[nodes, : at.STATES] @ launches
    # The cost changes by −½ jump·shift, so a shift along the jump is a saving.
    gains, directions = np.linalg.eigh((compliance + np.swapaxes(compliance, 1, 2)) / 2)
    for split in np.argsort(-gains[:, -1])[:_SPLITS_TRIED]:
        for shift in np.outer(_SHIFTS, [1, -1]).ravel() if gains[split, -1] > 0 else ():
            jump = directions[split, :, -1] * shift / gains[split, -1]
            kick = Kick(float(path.angles[nodes[split]]), kicks[split] @ jump)
            yield replace(shot.system, kick=kick), shot.unknowns + responses[split] @ jump


def _other_arrivals(shot: Shot) -> Iterator[Candidate]:
    model = arrival_model(shot)
    direction = np.linalg.eigh(model.hessian)[1][:, 0]
    for shift in np.outer(10 * _SHIFTS, [1, -1]).ravel():
        task = replace(shot.task, target=shot.task.target.moved(shift * direction))
        yield replace(shot.system, task=task), shot.unknowns + model.response @ direction * shift


def _beats(neighbour: Extremal, extremal: Extremal) -> bool:
    """By the user's own cost, and within the limits."""
    if not neighbour.own_cost < extremal.own_cost * (1 - 1e-10):
        return False
    if not extremal.task.physics.penalised:
        return True
    radii = radius_range(neighbour.path)
    return max(excess(extremal.task, *radii)) <= GRAZING


def cheaper_neighbour(
    extremal: Extremal, past_conjugate_point: bool, budget: Budget
) -> Extremal | None:
    """A neighbour through a split if there is a conjugate point, else to another arrival."""
    system = System(extremal.task, 1e-10, always_burning=extremal.task.minimum_time)
    shot = system.shoot(unknowns_of(extremal), budget)
    if shot is None:
        return None
    for nearby, unknowns in (
        _splits(extremal, shot) if past_conjugate_point else _other_arrivals(shot)
    ):
        rough = newton(nearby, unknowns, budget, residual=1e-7, most_propagations=10)
        exact = None if rough is None else polish(rough, budget)
        if exact is not None and _beats(exact.extremal(), extremal):
            return exact.extremal()
    return None
