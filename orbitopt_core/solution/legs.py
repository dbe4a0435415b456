"""Where a solution ends, as the start of the next leg."""

import numpy as np

from orbitopt_core.problem.ephemerides.state import State
from orbitopt_core.problem.ephemerides.staying import Arrival
from orbitopt_core.problem.reading.legs import NextLeg, leg_after
from orbitopt_core.solution.contents.replay import extremal_of
from orbitopt_core.solution.result import Solution


def next_leg(solution: Solution, stay_h: object = 0) -> NextLeg:
    """The solution's problem, starting from its arrival after a stay, with its date and mass.

    `stay_h` is a number, or text such as "3 d". A mistake in it is raised at the field "stay_h".
    """
    return leg_after(arrival_of(solution), stay_h)


def arrival_of(solution: Solution) -> Arrival:
    """On the target itself: a propagation's own error would give a circle a perigee and a node."""
    problem = solution.problem
    conic = extremal_of(problem, solution.replay).task.target.osculating()
    position_km = conic.positions_km(conic.anomaly_rad)
    state = State.of(np.append(position_km, conic.velocity_km_s(problem.model.mu_km3_s2)).tolist())
    figures = solution.final_time_h, solution.final_mass_kg, solution.revolutions
    return Arrival(problem, state, *figures)
