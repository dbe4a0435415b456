"""Whether a saved solution still belongs to its problem, or one of the two was edited.

A file's digest shows any edit. The first releases wrote none, so their transfer is held to each
condition of its problem instead. That shows every edit that would make the verdict untrue.
"""

import math
from typing import Any

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.dynamics.propagation import Propagation
from orbitopt_core.solution.contents.replay import extremal_of
from orbitopt_core.solution.contents.serialisation import digest_of
from orbitopt_core.solution.result import Solution
from orbitopt_core.solver.failures import StalledError
from orbitopt_core.solver.scaled import structure
from orbitopt_core.solver.scaled.clearance import excess, radius_range
from orbitopt_core.solver.scaled.extremal import Extremal
from orbitopt_core.solver.scaled.target import SWEEP
from orbitopt_core.solver.scaled.task import Task

_SAME_FIGURE = 1e-5
_SAME_END = 1e-7
_MISS, _MISS_A_REVOLUTION = 1e-6, 1e-8  # in scaled elements
_STATIONARY = 1e-6
_LIMIT_PASSED = 1e-5  # of the radius: the lowest point is found by interpolation
_SOONER = "arrives sooner"  # how those releases end a verdict on minimum time


def discrepancy(solution: Solution, saved: dict[str, Any]) -> str:
    """In words, the first thing that does not fit, or ""."""
    if "digest" in saved and saved["digest"] != digest_of(saved):
        return "its problem is not the one that was solved"
    try:
        with np.errstate(all="ignore"):
            extremal = extremal_of(solution.problem, solution.replay)
            if not gives_its_figures(solution, extremal):
                return "propagated again, it does not give its own figures"
            return "" if "digest" in saved else _unmet_condition(solution, extremal)
    except (ArithmeticError, LookupError, ValueError, StalledError):
        return "it cannot be propagated again"


def gives_its_figures(solution: Solution, extremal: Extremal) -> bool:
    """By a bare propagation, which keeps two points an arc."""
    path, task = extremal.propagate(), extremal.task
    time_h = path.points[-1, at.TIME] * task.units.time_h
    mass_kg = math.exp(-task.physics.beta * path.points[-1, at.DV]) * task.units.mass_kg
    return bool(
        np.isfinite(path.points).all()
        and math.isclose(time_h, solution.final_time_h, rel_tol=_SAME_FIGURE)
        and math.isclose(mass_kg, solution.final_mass_kg, rel_tol=_SAME_FIGURE)
    )


def _unmet_condition(solution: Solution, extremal: Extremal) -> str:
    path, posed = extremal.path, Task.of(solution.problem)
    end = path.points[-1]
    if not _arrives(extremal.task, end):
        return "the transfer does not reach the target"
    if not _ends_as_posed(solution, posed):
        return "the transfer does not have the duration, the revolutions or the burns asked for"
    if not _keeps_its_limits(solution, extremal.task, path):
        return "the transfer was found for other limits, or round another body"
    if not _has_its_objective(solution):
        return "the transfer was found for another objective"
    if not (_has_its_free_elements(solution, posed) and _is_transversal(extremal, end)):
        return "the transfer was found with other things free at arrival"
    return ""


def _arrives(task: Task, end: Array) -> bool:
    spacecraft = task.target_spacecraft
    goal = spacecraft.at(end[at.TIME])[0] if spacecraft else task.target.point()
    miss = end[at.ORBIT] - goal
    miss[at.L] = math.remainder(miss[at.L], math.tau)
    return bool(np.abs(miss).max() <= _MISS + _MISS_A_REVOLUTION * abs(task.revolutions))


def _ends_as_posed(solution: Solution, posed: Task) -> bool:
    transfer, sweep = solution.problem.transfer, solution.replay.free_coordinates[SWEEP]
    duration_h = transfer.duration_h or solution.final_time_h
    is_sweep_posed = not (posed.is_open_ended or solution.problem.is_rendezvous)
    return (
        math.isclose(duration_h, solution.final_time_h, rel_tol=_SAME_END)
        and len(solution.burns) <= (transfer.burns or math.inf)
        and not (is_sweep_posed and abs(posed.target.sweep - sweep) > _SAME_END)
    )


def _keeps_its_limits(solution: Solution, task: Task, path: Propagation) -> bool:
    """A penalty stands at the limit that it was made for."""
    problem, radii = solution.problem, radius_range(path)
    lowest_km = solution.lowest_altitude_km + problem.model.radius_km
    if problem.transfer.min_altitude_km is None and task.physics.floor.height:
        posed = task.held_at_the_lower_perigee().limits
    else:
        posed = task.limits
    held = (task.physics.floor, posed.floor), (task.physics.ceiling, posed.ceiling)
    return (
        solution.final_mass_kg >= (problem.spacecraft.dry_mass_kg or 0.0)
        and math.isclose(radii[0] * task.units.length_km, lowest_km, rel_tol=_LIMIT_PASSED)
        and max(excess(task, *radii)) <= _LIMIT_PASSED
        and all(
            abs(penalty.radius / radius - 1) <= _SAME_FIGURE
            for penalty, radius in held
            if penalty.height
        )
    )


def _has_its_objective(solution: Solution) -> bool:
    """One extremal can serve both objectives, and then only its verdict tells which was meant."""
    certificate, is_for_time = solution.certificate, solution.problem.objective == "time"
    if not solution.burns:
        return True
    if is_for_time and solution.switch_times_h:
        return False
    return certificate.verdict == "undecided" or is_for_time == (_SOONER in certificate.sentence)


def _has_its_free_elements(solution: Solution, posed: Task) -> bool:
    chosen = solution.replay.free_coordinates.keys()
    return solution.problem.is_rendezvous or chosen == {*posed.target.free, SWEEP}


def _is_transversal(extremal: Extremal, end: Array) -> bool:
    """The cost must be stationary in the final longitude and time, where they are free."""
    task, costate, slopes = extremal.task, end[at.ORBIT_COSTATE], [0.0]
    if not extremal.delta_v:
        return True
    if task.is_open_ended:
        tangent = task.target.derivatives(costate)[0][:, task.target.free.index(SWEEP)]
        slopes.append(float(costate @ tangent / np.linalg.norm(costate)))
    if structure.has_free_clock(task):
        spacecraft = task.target_spacecraft
        motion = costate @ spacecraft.at(end[at.TIME])[1] if spacecraft else 0.0
        slope = end[at.P_TIME] + motion + structure.prices(task).time
        slopes.append(slope / task.physics.thrust)
    return bool(np.abs(slopes).max() <= _STATIONARY)
