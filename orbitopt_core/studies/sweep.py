"""Solves a sweep, each point continued from its neighbour, and tabulates it."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, fields, replace
from typing import TYPE_CHECKING

import numpy as np

from orbitopt_core.errors import OrbitOptError
from orbitopt_core.problem.checks import ENDINGS
from orbitopt_core.problem.estimate import estimate
from orbitopt_core.problem.model import Problem
from orbitopt_core.solution.presentation.ranked_sensitivities import cost_of
from orbitopt_core.solution.result import Solution
from orbitopt_core.studies.solve import solve
from orbitopt_core.studies.sweeps.dates import following
from orbitopt_core.studies.sweeps.grid import Axis, Sweep, parse_axis
from orbitopt_core.studies.sweeps.quantities import SHORT_NAMES

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["Axis", "Sweep", "parse_axis", "sweep"]

CHAIN_LENGTH = 10
COLD_TOO_BELOW_S = 0.5
COLD_TOO_LIMIT_S = 10.0
SAME = 1e-6  # times or costs that differ by a smaller share differ by the solver's error


@dataclass(frozen=True)
class Point:
    """One row of a sweep. A point that failed has a message, and no figures."""

    index: int
    revolutions: float | None
    thrust_n: float
    isp_s: float
    status: str
    verdict: str | None = None
    final_time_h: float | None = None
    propellant_kg: float | None = None
    final_mass_kg: float | None = None
    delta_v_m_s: float | None = None
    burns: int | None = None
    message: str = ""
    caveat: str = ""  # the certificate's; `message` begins with it


def sweep(plan: Sweep, progress: Callable[[str, float], None] | None = None) -> "pd.DataFrame":
    """Solve every point in this process, with no cache, and return one row a point."""
    points: list[Point] = []
    for chain in chains(plan):
        for point, _ in follow(plan, chain):
            points.append(point)
            if progress:
                progress(f"{len(points)} of {plan.size} points", len(points) / plan.size)
    return table(plan, points)


def chains(plan: Sweep) -> list[range]:
    """Runs of neighbouring points that can be solved side by side.

    They hang on the sweep alone, so the answers are the same on any number of workers.
    """
    length = plan.axes[0].count
    pieces = math.ceil(length / CHAIN_LENGTH)
    return [
        range(start + length * piece // pieces, start + length * (piece + 1) // pieces)
        for start in range(0, plan.size, length)
        for piece in range(pieces)
    ]


def follow(
    plan: Sweep, indices: Iterable[int], neighbour: Solution | None = None
) -> Iterator[tuple[Point, Solution | None]]:
    """Solve these points in turn. To resume a chain, give its last solution as `neighbour`."""
    for index in indices:
        point, solution = attempt(plan.problem_at(index), index, neighbour)
        neighbour = solution or neighbour
        yield point, solution


def attempt(
    problem: Problem, index: int, neighbour: Solution | None = None
) -> tuple[Point, Solution | None]:
    """One point's row, and its solution if it has one."""
    craft = problem.spacecraft
    asked = Point(index, problem.transfer.revolutions, craft.thrust_n, craft.isp_s, "solved")
    try:
        solution = _best_solution(problem, neighbour)
    except OrbitOptError as error:
        return replace(asked, status=error.status, message=str(error)), None
    point = replace(
        asked,
        revolutions=asked.revolutions or solution.revolutions,
        verdict=solution.certificate.verdict,
        final_time_h=solution.final_time_h,
        propellant_kg=solution.propellant_kg,
        final_mass_kg=solution.final_mass_kg,
        delta_v_m_s=solution.delta_v_m_s,
        burns=len(solution.burns),
        message=f"{solution.certificate.caveat} {solution.message}".strip(),
        caveat=solution.certificate.caveat,
    )
    return point, solution


def fastest_problem(problem: Problem) -> Problem:
    """The same orbits, engine and limits, in the minimum time."""
    transfer = replace(problem.transfer, **dict.fromkeys((*ENDINGS, "duration_h")))
    return following(replace(problem, objective="time", transfer=transfer, guess=None))


def non_dominated(points: Iterable[Point]) -> list[Point]:
    """Fastest first, those for which no other is as fast and cheaper, or as cheap and faster."""
    solved = [point for point in points if point.status == "solved"]
    solved.sort(key=lambda point: (point.final_time_h, point.index))
    # At constant mass no propellant is used, and Δv is the cost.
    spent = "delta_v_m_s" if any(math.isinf(point.isp_s) for point in solved) else "propellant_kg"
    times = np.array([point.final_time_h for point in solved], float)
    costs = np.array([getattr(point, spent) for point in solved], float)
    cheapest_before = np.minimum.accumulate(np.r_[math.inf, costs])
    of_the_faster = cheapest_before[np.searchsorted(times, times / (1 + SAME))]
    of_the_as_fast = cheapest_before[np.searchsorted(times, times * (1 + SAME), side="right")]
    beaten = (of_the_faster <= costs * (1 + SAME)) | (of_the_as_fast < costs / (1 + SAME))
    return [point for point, is_beaten in zip(solved, beaten, strict=True) if not is_beaten]


def table(plan: Sweep, points: Sequence[Point]) -> "pd.DataFrame":
    """One row a point, in the sweep's order. A dotted key that is swept gets a column, first."""
    import pandas as pd  # slow to import, and workers never need it

    columns = [field.name for field in fields(Point) if field.name != "caveat"]
    rows = pd.DataFrame(map(asdict, points), columns=columns)
    for axis in reversed(plan.axes):
        if axis.name not in SHORT_NAMES:
            rows.insert(0, axis.name, [plan.values_at(point.index)[axis.name] for point in points])
    front = [point.index for point in non_dominated(points)]
    rows.insert(len(rows.columns) - 1, "non_dominated", rows["index"].isin(front))
    figures = ("revolutions", "final_time_h", "propellant_kg", "final_mass_kg", "delta_v_m_s")
    rows = rows.astype(dict.fromkeys(figures, "float64") | {"burns": "Int64"})
    return rows.sort_values("index").drop(columns="index").reset_index(drop=True)


def _best_solution(problem: Problem, neighbour: Solution | None) -> Solution:
    """Continuation keeps to its neighbour's branch, so a quick point is also solved afresh."""
    continued = solve(problem, start=neighbour)
    if neighbour is None or estimate(problem).run_time_s > COLD_TOO_BELOW_S:
        return continued
    try:
        fresh = solve(problem, time_limit_s=COLD_TOO_LIMIT_S)
    except OrbitOptError:
        return continued
    return min(fresh, continued, key=lambda solution: cost_of(solution).amount)
