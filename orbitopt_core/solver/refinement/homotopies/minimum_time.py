"""From a transfer of minimum energy in a set time to one of minimum time."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.solver.budget import Budget
from orbitopt_core.solver.failures import StalledError
from orbitopt_core.solver.refinement.homotopies.saddles import off_saddles
from orbitopt_core.solver.refinement.homotopies.saturation import at_full_throttle, thrust_of
from orbitopt_core.solver.refinement.homotopies.shading import into_smoothed_shadow
from orbitopt_core.solver.refinement.homotopies.smoothing import real_engine
from orbitopt_core.solver.refinement.shooting.continuation import between, follow, settle
from orbitopt_core.solver.refinement.shooting.shots import (
    COSTATES,
    DV_COSTATE,
    ELEMENT_COSTATES,
    LOG_THRUST,
    TIME_COSTATE,
    Shot,
    System,
)
from orbitopt_core.solver.scaled import structure
from orbitopt_core.solver.scaled.task import ROUNDED_PRIMER, Task


def _untimed(task: Task, timed: Shot, thrust: float) -> tuple[System, Array]:
    """The system of minimum time at this thrust, and its unknowns if it steers as `timed` does."""
    full_throttle = replace(timed.task, duration=None, minimum_time=True).with_physics(
        thrust=thrust,
        beta=task.physics.beta,
        epsilon=ROUNDED_PRIMER if timed.task.physics.samples else 0.0,
    )
    system = timed.system_for(full_throttle, always_burning=True, costate_size=None)
    unknowns, (time_price, dv_price) = timed.unknowns.copy(), structure.prices(full_throttle)
    unknowns[[TIME_COSTATE, DV_COSTATE, LOG_THRUST]] = -time_price, -dv_price, 0.0
    # K is of degree one in the costate: scale it so that p_L vanishes.
    point = timed.path.points[0].copy()
    point[at.P_L] = point[at.P_TIME] = point[at.P_DV] = 0.0
    unknowns[ELEMENT_COSTATES] /= system.worth(point)
    return system, unknowns


def _for_rendezvous(timed: Shot, unknowns: Array) -> Array:
    """The unknowns of a full-throttle rendezvous on time, with the costate of minimum time."""
    assert timed.task.target_spacecraft is not None
    end, thrust = timed.end, thrust_of(timed)
    lighter = math.exp(timed.task.physics.beta * end[at.DV])
    # At full throttle Δv is a clock, so its price can be put on time.
    unknowns = np.append(timed.unknowns[COSTATES], unknowns[LOG_THRUST:])
    unknowns[[TIME_COSTATE, DV_COSTATE]] += -thrust * lighter, lighter
    motion = timed.task.target_spacecraft.at(float(end[at.TIME]))[1]
    unknowns[COSTATES] *= thrust / abs(unknowns[TIME_COSTATE] + end[at.ORBIT_COSTATE] @ motion)
    return unknowns


def fastest(task: Task, easy: Shot, budget: Budget) -> Shot:
    """Burn all the way in the same time, then bring the thrust that this takes to the real one.

    `easy` is in full light: the shadow comes last.
    """
    physics, burn = task.physics, task.physics.impulse(easy.end[at.DV])
    shot = None
    if easy.task.physics.samples:
        with suppress(StalledError):
            shot = settle(*_untimed(task, easy, burn / easy.end[at.TIME]), budget)
    if shot is None:
        timed = at_full_throttle(real_engine(task, easy, budget), budget)
        system, unknowns = _untimed(task, timed, thrust_of(timed))
        shot = settle(
            system,
            _for_rendezvous(timed, unknowns) if structure.target_moves(task) else unknowns,
            budget,
        )
    even = shot

    def system_at(place: float) -> System:
        thrust = between(even.task.physics.thrust, physics.thrust, place)
        return even.system_for(even.task.with_physics(thrust=thrust))

    shot = off_saddles(follow(system_at, even.unknowns, budget), budget)
    return into_smoothed_shadow(shot, budget) if physics.shaded else shot
