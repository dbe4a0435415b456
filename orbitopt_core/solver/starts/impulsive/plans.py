"""From impulses to a rough plan of real burns."""

import math
from dataclasses import replace

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.dynamics.propagation import TURN, Schedule, launch, propagate
from orbitopt_core.dynamics.terms.penalty import Penalty
from orbitopt_core.solver.failures import StalledError
from orbitopt_core.solver.refinement.penalties.strength import steepest
from orbitopt_core.solver.refinement.switches.delays import is_nearly_circular
from orbitopt_core.solver.scaled import structure
from orbitopt_core.solver.scaled.extremal import Extremal
from orbitopt_core.solver.scaled.task import Task
from orbitopt_core.solver.starts.impulsive.burns import (
    TOLERANCE,
    Part,
    energy,
    fitted_burn,
    schedule_of,
    with_unit_primer,
)
from orbitopt_core.solver.starts.impulsive.search import Impulses

_GENTLER = 4.0  # than the steepest penalty, since a plan is rough
_CENTRINGS = 2  # of the first burn, which turns the costate if it comes late
_SMALLEST_SHARE = 1e-6  # of the Δv, below which an impulse is none


def burn_angles(task: Task, impulses: Impulses) -> Array:
    """About the angle that each burn sweeps."""
    physics, sizes = task.physics, impulses.sizes
    spent = np.append(0.0, np.cumsum(sizes))
    times = -np.diff(np.exp(-physics.beta * spent)) / physics.beta if physics.beta else sizes
    p, e_radial, _ = impulses.conics.T
    momenta = np.sqrt(p) + np.sqrt(np.append(task.start[at.P], p[:-1]))
    return np.asarray(times / physics.thrust * momenta / 2 * ((1 + e_radial) / p) ** 2)


def with_losses(task: Task, impulses: Impulses, shares: np.ndarray) -> float:
    """About the Δv of the real burns: each loses by the square of its angle."""
    angles = burn_angles(task, impulses) / np.maximum(shares, 1)
    return float(impulses.sizes @ (1 + angles**2 / 24))


def _delayed_costate(task: Task, costate: Array, delay: float) -> Array:
    """From a circle, a transfer that starts later is the same one with its apsides turned."""
    if not is_nearly_circular(task.start):
        return costate
    cos, sin, turned = math.cos(delay), math.sin(delay), costate.copy()
    for first in (at.EX, at.HX) if structure.is_axisymmetric(task) else (at.EX,):
        turned[first : first + 2] = [[cos, -sin], [sin, cos]] @ costate[first : first + 2]
    return turned


def waits_for_light(task: Task) -> list[float]:
    """The impulses know no shadow. From a circle, a wait can move them out of it at no cost."""
    circular = is_nearly_circular(task.start)
    return [TURN / 4, TURN / 2, 3 * TURN / 4] if task.physics.shaded and circular else []


def shares_of(
    task: Task,
    impulses: Impulses,
    spare: int,
    *,
    whole_turn: bool = False,
    least: float = _SMALLEST_SHARE,
) -> np.ndarray:
    """Into how many burns, a revolution apart, each impulse is split by so many spare revolutions.

    A burn loses about its Δv times the square of its angle. `whole_turn` spares the middle one.
    """
    losses = impulses.sizes * burn_angles(task, impulses) ** 2
    losses[1:-1] *= not whole_turn
    shares = (impulses.sizes > least * impulses.delta_v).astype(int)
    for _ in range(spare):
        shares[
            np.argmax(
                losses * (shares > 0) * (np.maximum(shares, 1) ** -2.0 - (shares + 1) ** -2.0)
            )
        ] += 1
    return shares


def shares_without_trims(task: Task, impulses: Impulses, burns: int, least: float) -> np.ndarray:
    """So many burns, with none for an impulse under this share of the Δv."""
    spare = burns - shares_of(task, impulses, 0, least=least).sum()
    return shares_of(task, impulses, spare, least=least)


def _with_ceiling(task: Task, impulses: Impulses, shares: np.ndarray) -> Task:
    """The task with a penalty that pushes as hard as the ceiling does on the impulses."""
    ceiling = Penalty()
    if impulses.ceiling_pull > 0 and task.physics.ceiling.height:
        p, e_radial, e_transverse = impulses.conics[:-1].T
        e, limit, steepness = (
            np.hypot(e_radial, e_transverse),
            task.limits.ceiling,
            steepest(task) / _GENTLER,
        )
        # The angle for which each pass is within the penalty, on the way up and on the way down.
        passing = np.sqrt(math.tau * p / (steepness * limit * np.maximum(e, 0.1)))
        exposure = passing.mean() * max(1, shares[1:-1].sum())
        ceiling = Penalty(impulses.ceiling_pull / steepness / exposure, limit, steepness, local=1.0)
    return task.with_physics(floor=Penalty(), ceiling=ceiling)


def _parts(task: Task, impulses: Impulses, shares: np.ndarray) -> list[Part]:
    """Each impulse in so many equal parts, a revolution apart."""
    p, e_radial, e_transverse = impulses.conics.T
    energies = np.append(energy(task.start), (e_radial**2 + e_transverse**2 - 1) / (2 * p))
    angles, parts, centre = burn_angles(task, impulses), [], 0.0
    for number, (count, size) in enumerate(zip(shares, impulses.sizes, strict=True)):
        centre += impulses.chain[number, 0]
        before, after = energies[number : number + 2]
        for done in range(1, count + 1):
            share = done / count
            reached = before + share * (after - before) - share * (1 - share) * size**2 / 2
            centre += TURN * (done > 1)
            parts.append(Part(centre, angles[number] / count, size / count, reached))
    return parts


def plan_of(
    task: Task, impulses: Impulses, shares: np.ndarray, wait: float, last_coast: float
) -> Extremal:
    """After a wait, burns centred on the impulses, and then a coast."""
    parts = _parts(task, impulses, shares)
    task = _with_ceiling(task, impulses, shares).with_physics(reach=impulses.delta_v)

    def departure(delay: float) -> Array:
        point, costate = task.start.copy(), _delayed_costate(task, impulses.costate, delay)
        point[at.STATES : at.P_L], point[at.P_DV] = costate, -1
        return launch(point, task.physics, Schedule(np.zeros(2), False), fields=False)

    first, lead = parts[0], parts[0].angle / 2
    for _ in range(_CENTRINGS):
        delay = max(wait, lead - first.centre)
        start = max(0.0, first.centre + delay - lead)
        lead = fitted_burn(departure(delay), task.physics, 0.0, start, first).lead
    delay = max(wait, lead - first.centre)
    point = with_unit_primer(departure(delay), task.physics, parts, delay, lead)
    schedule = schedule_of(point, task.physics, parts, delay, lead, last_coast)
    path = propagate(point, task.physics, schedule, TOLERANCE)
    if not path.arrived:
        raise StalledError("The propagation of the burns broke down.")
    target = impulses.target.following(path.points[-1]) if delay else impulses.target
    target = target.with_longitude(path.points[-1, at.L])
    penalty_cost = float(path.nodes[-1, at.PENALTY_COST])
    return Extremal(
        replace(task, target=target), point, schedule, impulses.delta_v, penalty_cost=penalty_cost
    )
