"""Extremals from one that is known: for a nearby task, or other ones for the same task."""

from dataclasses import replace
from functools import partial

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.propagation import TURN
from orbitopt_core.solver.attempts import Candidate, Comparison
from orbitopt_core.solver.budget import Budget
from orbitopt_core.solver.failures import StalledError
from orbitopt_core.solver.refinement.finishing import exact_from, finish
from orbitopt_core.solver.refinement.homotopies.shading import into_smoothed_shadow
from orbitopt_core.solver.refinement.shooting.continuation import settle
from orbitopt_core.solver.refinement.shooting.newton import newton
from orbitopt_core.solver.refinement.shooting.shots import (
    DV_COSTATE,
    ELEMENT_COSTATES,
    LAST_ANGLE,
    TIME_COSTATE,
    Shot,
    System,
    unknowns_of,
)
from orbitopt_core.solver.scaled.extremal import Extremal
from orbitopt_core.solver.scaled.target import SWEEP, TURNABLE
from orbitopt_core.solver.scaled.task import Task

_OPENING_EPSILONS = (0.1, 0.4)


def continue_to(task: Task, known: Extremal, budget: Budget) -> Extremal:
    """Newton's method for a task, from the extremal of one like it."""
    unknowns, target = unknowns_of(known), known.task.target
    if target.free != task.target.free or (task.duration is None) != (known.task.duration is None):
        raise StalledError("The nearby answer has other free elements, or another ending.")
    free = {key: target.values[key] for key in target.free}
    task = replace(task, target=replace(task.target, values=task.target.values | free))
    unknowns[LAST_ANGLE] += task.target.sweep - target.sweep
    system = System(task, always_burning=task.minimum_time, frees=task.is_open_ended)
    shot = newton(system, unknowns, budget, residual=1e-2)
    if shot is None or (extremal := exact_from(shot.system, shot.unknowns, budget)) is None:
        raise StalledError("Newton's method did not converge from the nearby answer.")
    return extremal


def resume(guess: Extremal, budget: Budget) -> Extremal:
    """Newton's method from a costate that nearly arrives."""
    system = System(guess.task, always_burning=guess.task.minimum_time)
    if (extremal := exact_from(system, unknowns_of(guess), budget)) is None:
        raise StalledError("Newton's method did not converge from the present plan.")
    return extremal


def carry_over(shot: Shot, task: Task, budget: Budget) -> Shot:
    """Solve `task` from the shot of a task like it, with the shot's smoothing and free elements."""
    other, unknowns = shot.task, shot.unknowns.copy()
    unknowns[LAST_ANGLE] += TURN * (task.revolutions - other.revolutions)
    unknowns[TIME_COSTATE] *= task.physics.thrust / other.physics.thrust
    free = {key: other.target.values[key] for key in task.target.free if key != SWEEP}
    task = replace(task, target=replace(task.target, values=task.target.values | free))
    task = task.with_physics(epsilon=other.physics.epsilon, reach=other.physics.reach)
    return settle(shot.system_for(task), unknowns, budget)


def restart(known: Extremal, seed: int, budget: Budget) -> Extremal:
    """Shake the costate, and where they are free the arrival elements, and solve again."""
    random = np.random.default_rng(seed)
    task, unknowns = known.task, unknowns_of(known)
    costate = unknowns[ELEMENT_COSTATES]
    costate += random.normal(size=at.L) * np.linalg.norm(costate) * 10 ** random.uniform(-1.5, -0.3)
    angles = np.isin(task.target.free, [*TURNABLE, SWEEP])
    target = task.target.moved(angles * random.normal(size=len(angles)) * random.uniform(0, 3))
    unknowns[LAST_ANGLE] += target.sweep - task.target.sweep
    epsilon = 0.0 if task.minimum_time else 10 ** random.uniform(-2, -0.7)
    task = replace(task, target=target).with_physics(epsilon=epsilon)
    shot = settle(System(task, always_burning=task.minimum_time), unknowns, budget)
    return finish(shot, budget, sharp=True)


def into_shadow(sunlit: Extremal, budget: Budget) -> Extremal:
    """The minimum-time transfer with eclipses, from the one without."""
    shot = settle(System(sunlit.task, always_burning=True, frees=True), unknowns_of(sunlit), budget)
    return finish(into_smoothed_shadow(shot, budget), budget)


def with_more_time(fastest: Extremal, duration: float, budget: Budget) -> Extremal:
    """The cheapest transfer of a duration just above the least.

    The fastest one obeys the maximum principle for minimum fuel too, at any price of time that is
    high enough. Coasts open as that price falls.
    """
    task, point = fastest.task, fastest.priced_by_time()
    if task.target_spacecraft is not None:
        task = task.meeting(duration, task.extra_revolutions)
    switching = replace(fastest, point=point).path.nodes[:, at.SWITCHING]
    timed = replace(task, duration=duration, minimum_time=False)

    def refined(epsilon: float) -> Extremal:
        price = (1 + epsilon) / np.quantile(switching, 0.05)
        priced = np.append(point[: at.STATES], price * point[at.STATES :])
        unknowns = unknowns_of(replace(fastest, point=priced))
        unknowns[DV_COSTATE] -= 1.0
        system = System(timed.with_physics(epsilon=epsilon, narrows=False), 1e-7, frees=True)
        return finish(settle(system, unknowns, budget), budget)

    return Comparison(timed, budget).best_of(
        Candidate("coasts opened", partial(refined, epsilon)) for epsilon in _OPENING_EPSILONS
    )
