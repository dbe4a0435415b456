"""What must hold before a solve, and of its answer."""

import math

from orbitopt_core.dynamics import layout as at
from orbitopt_core.problem.model import Problem
from orbitopt_core.problem.spelling.mistakes import invalid
from orbitopt_core.solution.contents.replay import extremal_of
from orbitopt_core.solution.integrity import gives_its_figures
from orbitopt_core.solution.result import Solution
from orbitopt_core.solver.failures import StalledError
from orbitopt_core.solver.scaled.task import Task
from orbitopt_core.studies.failures import OF_THE_SOLVER

_REVERSED = 1e5  # the tangent of half the angle between two planes
_CONFIRMED = 1e-4  # the largest miss, as a share of the orbit's size


def task_of(problem: Problem) -> Task:
    """The scaled problem, unless the solver's elements cannot describe one of its orbits."""
    try:
        task = Task.of(problem)
        ends = {"departure": task.start, "target": task.target.point()}
    except OF_THE_SOLVER:
        raise invalid(
            "target", "This spacecraft's orbit cannot be propagated. Check its elements, and J2."
        ) from None
    if not math.hypot(*ends["target"][at.HX : at.L]) < _REVERSED:
        raise invalid(
            "target",
            "This orbit is the departure's plane flown in reverse, so no axis to turn about is "
            "better than another. Tilt one of the two orbits by a degree or more.",
        )
    for section, elements in ends.items():
        if not (elements[at.P] > 0 and math.hypot(*elements[at.EX : at.HX]) < 1):
            raise invalid(
                section,
                "With J2's short-period terms this orbit is no ellipse. "
                "Give osculating elements, or a smaller eccentricity or J2.",
            )
    return task


def require_arrival(solution: Solution, task: Task) -> None:
    """No answer is given that the propagation in Cartesian coordinates does not confirm."""
    end = task.target.conic()
    most_km = _CONFIRMED * abs(end.a_km)
    # A last burn that points wrongly shows in the speed alone.
    radius_km = math.hypot(*end.positions_km(end.anomaly_rad))
    most_m_s = 1000 * most_km * math.sqrt(solution.problem.model.mu_km3_s2 / radius_km**3)
    if not (solution.miss_distance_km <= most_km and solution.miss_speed_m_s <= most_m_s):
        raise StalledError("Propagated again independently, it does not arrive.")
    duration_h = solution.problem.transfer.duration_h
    if duration_h and solution.burns and abs(solution.final_time_h / duration_h - 1) > _CONFIRMED:
        raise StalledError("It does not have the duration that was asked for.")
    # With no margins, the rounding of the saved costate can be enough to stall the integrator.
    if solution.certificate.verdict == "undecided" and not gives_its_figures(
        solution, extremal_of(solution.problem, solution.replay)
    ):
        raise StalledError("Propagated again from its saved costate, it does not arrive.")
