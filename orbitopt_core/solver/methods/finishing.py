"""From a smoothed transfer to the exact bang-bang extremal."""

from dataclasses import replace

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.solver.budget import Budget, StalledError
from orbitopt_core.solver.shooting.continuation import relax_target
from orbitopt_core.solver.shooting.shots import Shot, newton, polish
from orbitopt_core.solver.shooting.smoothing import history, sharpen
from orbitopt_core.solver.switches.descent import descend
from orbitopt_core.solver.switches.schedules import round_throttle
from orbitopt_core.solver.task import Extremal

# The share of the impulse given at part throttle, below which the throttle looks bang-bang.
_SHARP = 0.25
_EXACT_TRIES = 2


def is_sharp(shot: Shot) -> bool:
    flight = history(shot)
    throttle, time = flight.throttle, flight.points[:, at.TIME]
    return bool(
        np.trapezoid(throttle * (1 - throttle), time) < _SHARP * np.trapezoid(throttle, time)
    )


def exact_from(shot: Shot, budget: Budget) -> Extremal | None:
    """Newton's method on the flow that switches where S = 0."""
    system = replace(
        shot.system, task=shot.task.with_physics(epsilon=0.0), tolerance=1e-7, aim=None
    )
    rough = newton(system, shot.unknowns, budget, residual=1e-4, most_flights=9)
    exact = None if rough is None else polish(rough, budget)
    if exact is None:
        return None
    return descend(exact.extremal(), budget) if shot.task.target.free else exact.extremal()


def rounded(shot: Shot) -> Extremal:
    """A rough bang-bang plan that spends its Δv where the smoothed throttle does."""
    task = shot.task.with_physics(epsilon=0.0)
    schedule = round_throttle(history(shot))
    return Extremal(task, shot.flight.points[0], schedule, float(shot.end[at.DV]))


def finish(shot: Shot, budget: Budget, *, sharp: bool = False) -> Extremal:
    """Sharpen the throttle until Newton's method takes over; failing that, descend."""
    if shot.task.minimum_time:
        if (extremal := exact_from(shot, budget)) is None:
            raise StalledError
        return extremal
    if sharp and (extremal := exact_from(shot, budget)) is not None:
        return extremal
    budget.enter("Sharpening the throttle", 0.45)
    path, tries = [shot], 0
    for sharper in sharpen(shot, budget):
        path.append(sharper)
        if is_sharp(sharper):
            path[-1] = relax_target(sharper, budget, rounds=5)
            if (extremal := exact_from(path[-1], budget)) is not None:
                return extremal
            if (tries := tries + 1) == _EXACT_TRIES:
                break
    budget.enter("Moving the switches", 0.6)
    return descend(rounded(path[-1]), budget)
