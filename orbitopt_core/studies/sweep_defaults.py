"""A sensible range to sweep round a problem, for someone who has not chosen one."""

import math

from orbitopt_core.problem.estimate import estimate
from orbitopt_core.problem.limits import MAX_REVOLUTIONS, RANGES
from orbitopt_core.problem.model import Problem
from orbitopt_core.problem.orbits import departure_conic
from orbitopt_core.studies.sweep_grid import Axis

QUICK_SOLVE_S = 0.5
ISP_RANGE_S = (1000.0, 3000.0)  # for a problem at constant mass


def opening_quantity(problem: Problem) -> str:
    """Revolutions trade against propellant only when the time is free to follow."""
    time_is_free = problem.objective == "fuel" and problem.transfer.duration_h is None
    return "revolutions" if time_is_free else "thrust_n"


def suggested_axis(problem: Problem, name: str, *, coarse: bool = False) -> Axis:
    """A few values round the problem's own; fewer if each takes long, or if `coarse`."""
    guess = estimate(problem)
    reach = 2 if coarse or guess.run_time_s > QUICK_SOLVE_S else 8  # steps on each side
    if name == "revolutions":
        here = revolutions_of(problem) or guess.revolutions
        # Whole and half turns keep the arrival point on the line where the user put it.
        step = max(round(here / reach) / 2, 0.5)
        below = math.floor(min(here / 2, max(here - guess.fewest_revolutions, 0)) / step)
        above = min(reach, math.floor((MAX_REVOLUTIONS - here) / step))
        below = max(min(below, reach), 1 - above)
        ends = (round(here + steps * step, 3) for steps in (-below, above))
        return Axis(name, next(ends), next(ends), below + above + 1)
    here = getattr(problem.spacecraft, name)
    if math.isinf(here):
        return Axis(name, *ISP_RANGE_S, reach + 1)
    lowest, highest = RANGES[name]
    first, last = max(0.8 * here, lowest), min(1.6 * here, highest)
    return Axis(name, float(f"{first:.6g}"), float(f"{last:.6g}"), 2 * reach + 1)


def revolutions_of(problem: Problem) -> float | None:
    """The turns that the problem asks for, however it words them."""
    if problem.transfer.final_longitude_rad is None:
        return problem.transfer.revolutions
    start_rad = departure_conic(problem.departure, problem.model.radius_km).longitude_rad
    return (problem.transfer.final_longitude_rad - start_rad) / math.tau
