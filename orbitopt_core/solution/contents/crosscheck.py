"""Propagating an answer again in Cartesian coordinates, from the costate that the user is given."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.alarm import ALARM
from orbitopt_core.dynamics.coordinates import from_cartesian
from orbitopt_core.dynamics.independent import cartesian
from orbitopt_core.dynamics.independent.perturbations import Perturbations
from orbitopt_core.dynamics.independent.sky import World
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.dynamics.propagation import TURN, Schedule, propagate
from orbitopt_core.dynamics.terms.catalogue import ON_DEMAND, TERMS
from orbitopt_core.dynamics.terms.penalty import Penalty
from orbitopt_core.problem.model import Costate
from orbitopt_core.solution.contents.replay import Replay
from orbitopt_core.solver.scaled import structure
from orbitopt_core.solver.scaled.costates import cost_per_speed, paper_costate
from orbitopt_core.solver.scaled.extremal import EXACT_TOLERANCE, Extremal
from orbitopt_core.solver.scaled.task import Task

_NO_DRIFT = 1e-8
_RENEWAL = 2 * TURN
# A path that grazes the shadow or a steep penalty magnifies errors within a revolution, and drifts
# by more than this.
_FAR_DRIFT, _QUICK_RENEWAL = 1e-5, TURN / 4


@dataclass(frozen=True)
class Crosscheck:
    miss_distance_km: float
    miss_speed_m_s: float
    final_p_m: float


def _world(extremal: Extremal) -> World:
    """The model in the user's frame, with the penalties priced as the paper's cost is."""
    task, physics = extremal.task, extremal.task.physics
    sun = np.array([physics.shadow.perihelion, physics.shadow.past_perihelion]) @ task.target.axes
    first, second = (tuple(row) for row in sun.tolist())
    price = cost_per_speed(task, extremal.final_mass) / task.units.time_s
    floor, ceiling = (
        Penalty(*map(float, penalty._replace(height=penalty.height * price)))
        for penalty in (physics.floor, physics.ceiling)
    )
    shadow = physics.shadow._replace(perihelion=first, past_perihelion=second)
    return World(
        physics.beta, physics.oblateness, structure.prices(task).delta_v, shadow, floor, ceiling
    )


def _perturbations(task: Task) -> Perturbations | None:
    terms = task.physics.terms
    if not terms.keys() & {*ON_DEMAND}:
        return None
    # As plain floats, which numba can type. The task keeps the tables alive.
    drag, bodies, power = (
        type(term)(*(part if isinstance(part, tuple) else float(part) for part in term))
        for term in (terms.get(name, TERMS[name]) for name in ("drag", "third_bodies", "power"))
    )
    x, y, z = map(tuple, task.target.axes.tolist())
    return Perturbations(drag, bodies, power, (x, y, z))  # type: ignore[arg-type]


def _segments(
    extremal: Extremal, replay: Replay, y: Array, renewal: float
) -> Iterator[tuple[Costate, Schedule]]:
    """The stretches that are propagated from one costate each, while the state in `y` runs on.

    Penalties and the edges of the shadow magnify the costate's errors, so there it is renewed.
    So is that of a plan within limits on burns that is no extremal.
    """
    task, schedule, last = extremal.task, extremal.schedule, extremal.schedule.bounds[-1]
    is_rough = replay.time_costate is not None
    if task.physics.penalised or task.physics.shaded or is_rough:
        point, kick = extremal.point, extremal.kick
        cuts = np.linspace(0.0, last, math.ceil(last / renewal) + 1)
        cuts = np.union1d(cuts, [kick.angle] if kick else [])
        # A switch that is set in time changes p_t, which a cut there would leave out.
        at_switches = (task.physics.penalised or is_rough) and not schedule.in_time
        for ends in pairwise(np.union1d(cuts, schedule.bounds if at_switches else ())):
            arcs = schedule.between(*ends)
            if kick and ends[0] == kick.angle:
                point = kick.applied(point, task.physics, arcs)
            here = point.copy()
            here[at.ORBIT] = from_cartesian(*y[: cartesian.P_R].reshape(2, 3) @ task.target.axes.T)
            yield paper_costate(task, here, extremal.final_mass), arcs
            point = propagate(point, task.physics, arcs, EXACT_TOLERANCE).points[-1]
    elif replay.split_rad is not None and replay.costate_after_split is not None:
        yield replay.costate, schedule.between(0.0, replay.split_rad)
        yield replay.costate_after_split, schedule.between(replay.split_rad, last)
    else:
        yield replay.costate, schedule


def _propagate(
    extremal: Extremal, replay: Replay, settles: bool, renewal: float = _RENEWAL
) -> Crosscheck:
    task = extremal.task
    units, physics, departure = task.units, task.physics, task.target.departure
    mu_km3_s2 = units.length_km * units.speed_km_s**2
    sizes = np.repeat([units.length_km, units.speed_km_s], 3)
    y = np.zeros(cartesian.SIZE)
    state, costate = y[: cartesian.P_R], y[cartesian.P_R : cartesian.MASS]
    state[:] = (
        np.append(departure.positions_km(departure.anomaly_rad), departure.velocity_km_s(mu_km3_s2))
        / sizes
    )
    state[cartesian.V :] += np.divide(replay.excess_velocity_km_s or 0.0, units.speed_km_s)
    y[[cartesian.MASS, cartesian.P_MASS]] = 1.0, replay.costate.p_m * units.mass_kg / units.time_s

    world, more, bell = _world(extremal), _perturbations(task), ALARM.get().bell(task.revolutions)
    for steering, arcs in _segments(extremal, replay, y, renewal):
        costate[:] = np.append(steering.p_r, steering.p_v) * sizes / units.time_s
        thrusts = arcs.burning * physics.thrust
        cartesian.propagate_cartesian(y, np.array(arcs.bounds), thrusts, world, more, settles, bell)
    ALARM.get().check()

    goal = task.target.osculating()
    position, velocity = np.split(state * sizes, 2)
    return Crosscheck(
        miss_distance_km=float(np.linalg.norm(position - goal.positions_km(goal.anomaly_rad))),
        miss_speed_m_s=float(np.linalg.norm(velocity - goal.velocity_km_s(mu_km3_s2)) * 1000),
        final_p_m=float(y[cartesian.P_MASS] * units.time_s / units.mass_kg),
    )


def crosscheck(extremal: Extremal, replay: Replay) -> Crosscheck:
    """Propagate with switches at the answer's angles, and if that drifts, where H₁ = 0.

    Set switches are unstable over hundreds of revolutions, and H₁ = 0 is where H₁ is flat.
    """
    timed = _propagate(extremal, replay, settles=False)
    length_km, physics = extremal.task.units.length_km, extremal.task.physics
    if (physics.shaded or physics.penalised) and timed.miss_distance_km > _FAR_DRIFT * length_km:
        timed = _propagate(extremal, replay, settles=False, renewal=_QUICK_RENEWAL)
    smooth = timed.miss_distance_km < _NO_DRIFT * length_km
    if smooth or len(extremal.schedule.bounds) == 2 or replay.limits_bind:
        return timed
    switched = _propagate(extremal, replay, settles=True)
    return switched if switched.miss_distance_km < timed.miss_distance_km else timed
