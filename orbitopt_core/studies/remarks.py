"""What an answer says besides its verdict: what was chosen, and what its conditions cost."""

import math

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.propagation import Propagation
from orbitopt_core.dynamics.units import Units
from orbitopt_core.problem.ephemerides.remarks import cautions
from orbitopt_core.problem.spelling.wording import duration, percent, rounded
from orbitopt_core.solution.result import Solution
from orbitopt_core.solver.search import Found

_NEGLIGIBLE = 1e-6  # of the cost


def _price(solution: Solution, units: Units, delta_v: float, time: float, hedge: str = "") -> str:
    """How much more the solution costs than a transfer with this Δv and time."""
    if solution.problem.objective == "time":
        cost, other = solution.final_time_h, time * units.time_h
        extra = duration(cost - other)
    else:
        cost, other = solution.delta_v_m_s, delta_v * units.speed_km_s * 1000
        extra = f"{rounded(cost - other)} m/s"
    if cost - other <= _NEGLIGIBLE * cost:
        return "nothing"
    return f"{hedge}{extra} ({percent(cost / other - 1)})"


def _share_of_the_shadow(found: Found, path: Propagation) -> float:
    """To first order: the Δv that the burns lose in it, times what each unit would gain."""
    lost = (path.nodes[:, at.ENGINE] == at.BURN) * path.nodes[:, at.ABILITY] * (1 - path.sunlight)
    return (
        float(np.trapezoid(lost * path.nodes[:, at.SWITCHING], path.angles))
        / found.extremal.own_cost
    )


def _on_the_shadow(solution: Solution, found: Found, path: Propagation) -> str:
    if not solution.problem.model.eclipses:
        return ""
    if not solution.eclipses_h:
        return "The transfer meets no eclipse."
    dark_h = math.fsum(end - start for start, end in solution.eclipses_h)
    count = len(solution.eclipses_h)
    said = f"{count} eclipse{' takes' if count == 1 else 's take'} {duration(dark_h)}"
    if (sunlit := found.sunlit) is None:
        share = _share_of_the_shadow(found, path)
        price = f"about {percent(share)}" if share > _NEGLIGIBLE else "nothing"
        return f"{said}; the shadow costs {price}."
    time = sunlit.final_time
    price = _price(solution, sunlit.task.units, sunlit.delta_v, time)
    return f"{said}; the shadow costs {price} over the best transfer found without it."


def _on_the_limits(solution: Solution, found: Found) -> str:
    task, breach = found.extremal.task, found.unlimited
    if not task.physics.penalised:
        return ""
    said = ""
    if task.physics.floor.height and solution.problem.transfer.min_altitude_km is None:
        floor_km = task.limits.floor * task.units.length_km - solution.problem.model.radius_km
        said = (
            "No floor was given, and the path would dive: it is held at the lower of the two "
            f"perigees, {floor_km:.0f} km. "
        )
        if solution.lowest_altitude_km < floor_km - 1:
            said = (
                f"{said[:-2]}, which it passes by {floor_km - solution.lowest_altitude_km:.0f} km. "
            )
    if found.is_continued:
        return said.strip()
    if breach is None or not math.isfinite(breach.delta_v):
        return f"{said}Without the altitude limits no minimum was found."
    price = _price(solution, task.units, breach.delta_v, breach.time, "about ")
    return f"{said}Keeping to the altitude limits costs {price}."


def _on_the_burns(solution: Solution, found: Found) -> str:
    if (free := found.free_burns) is None or (free.task.most_burns and _only_counted(solution)):
        return ""
    time = free.final_time
    price = _price(solution, free.task.units, free.delta_v, time)
    return f"The limits on burns cost {price} over the best transfer found without them."


def _only_counted(solution: Solution) -> bool:
    craft = solution.problem.spacecraft
    return not (craft.max_burn_h or craft.min_burn_h or craft.min_coast_h)


def remarks(solution: Solution, found: Found, path: Propagation) -> str:
    problem, sentences = solution.problem, []
    if problem.transfer.burns and not (found.extremal.task.is_open_ended or problem.is_rendezvous):
        sentences.append(
            f"The solver picked {solution.revolutions:.3f} revolutions; "
            "the verdict is for that final longitude."
        )
    if problem.model.j2 and not (problem.target.mean or problem.is_rendezvous):
        sentences.append("With J2, the target is the osculating orbit at arrival.")
    sentences += [
        _on_the_shadow(solution, found, path),
        _on_the_limits(solution, found),
        _on_the_burns(solution, found),
    ]
    sentences += cautions(problem, solution.final_time_h)
    return " ".join(filter(None, sentences))
