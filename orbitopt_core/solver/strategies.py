"""The ways to an extremal for a fixed final longitude, in the order in which they are tried."""

from dataclasses import replace

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.solver.budget import Budget, StalledError
from orbitopt_core.solver.continuation import relax_target
from orbitopt_core.solver.descent import descend
from orbitopt_core.solver.schedules import round_throttle
from orbitopt_core.solver.shooting import Shot, System, newton, polish
from orbitopt_core.solver.smoothing import history, least_energy, real_engine, sharpen
from orbitopt_core.solver.task import Extremal, Task
TRACE=False

def _blur(shot):
    flight = history(shot)
    throttle, time = flight.nodes[:, at.THROTTLE], flight.points[:, at.TIME]
    return np.trapezoid(throttle * (1 - throttle), time) / np.trapezoid(throttle, time)


def _rounded(shot: Shot) -> Extremal:
    task = shot.task.with_physics(epsilon=0.0)
    return Extremal(task, shot.flight.points[0], round_throttle(history(shot), task.physics), shot.end[at.DV])


def least_fuel(task: Task, budget: Budget) -> Extremal:
    easy = least_energy(task, budget)
    if TRACE: print("energy", budget.flights)
    shot = relax_target(real_engine(task, easy, budget), budget)
    if TRACE: print("engine", budget.flights, shot.task.physics.epsilon)
    tried = 0
    for shot in sharpen(shot, budget):
        blur = _blur(shot)
        if TRACE: print("eps", shot.task.physics.epsilon, blur, budget.flights, shot.end[at.DV])
        if blur < 0.25:
            exact = newton(System(shot.task.with_physics(epsilon=0.0), 1e-8), shot.unknowns, budget, residual=1e-5, most_flights=9)
            if exact and (exact := polish(exact, budget)):
                if TRACE: print("newton", budget.flights)
                return descend(exact.extremal(), budget) if task.target.free else exact.extremal()
            tried += 1
            if tried > 1: break
    return descend(_rounded(shot), budget)
