"""The rest of a transfer, solved again from a state on the way."""

import numpy as np
from numpy.typing import ArrayLike

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.dynamics.propagation import TURN, Propagation, Timetable, propagate
from orbitopt_core.flight.reference import PhysicalState, checked_state, physical
from orbitopt_core.flight.remainder import remainder_of
from orbitopt_core.problem.limits import MAX_REVOLUTIONS
from orbitopt_core.problem.spelling.mistakes import invalid
from orbitopt_core.problem.spelling.numbers import parse_number
from orbitopt_core.problem.spelling.wording import duration
from orbitopt_core.solution.contents.replay import extremal_of
from orbitopt_core.solution.result import Solution
from orbitopt_core.solver.budget import Progress
from orbitopt_core.solver.scaled.clearance import radius_range
from orbitopt_core.solver.scaled.extremal import Extremal
from orbitopt_core.studies.solve import solve_from


def _replanned(
    solution: Solution,
    plan: Extremal,
    state: PhysicalState,
    planned: PhysicalState | None,
    progress: Progress | None,
) -> Solution:
    with np.errstate(all="ignore"):
        rest = remainder_of(solution.problem, plan, state, planned)
    return solve_from(rest.guess, rest.problem, progress=progress)


def replan(
    solution: Solution,
    time_h: float,
    position_km: ArrayLike,
    velocity_km_s: ArrayLike,
    mass_kg: float,
    *,
    progress: Progress | None = None,
) -> Solution:
    """The solution for the rest of a transfer, from this state at this time since its departure.

    Its own times count from that state. It raises what `solve` does.
    """
    state = checked_state(time_h, position_km, velocity_km_s, mass_kg)
    return _replanned(
        solution, extremal_of(solution.problem, solution.replay), state, None, progress
    )


def _until(
    plan: Extremal, point: Array, time: float, revolutions: float, burning: bool
) -> Propagation:
    """One arc from this point, which ends exactly at that time."""
    arc = Timetable(np.array([0.0, time]), burning, revolutions=revolutions)
    return propagate(point, plan.task.physics, arc, plan.tolerance, steps_per_arc=1)


def _planned_at(plan: Extremal, time: float) -> Array:
    path = plan.propagate(latest_time=time, steps_per_arc=1)
    node = int(np.searchsorted(path.points[:, at.TIME], time, "right")) - 1
    if path.points[node, at.TIME] == time:
        return np.asarray(path.points[node])
    is_burning = bool(path.nodes[node, at.ENGINE] == at.BURN)
    return np.asarray(_until(plan, path.points[node], time, 1.0, is_burning).points[-1])


def replan_after_outage(
    solution: Solution,
    start_h: float | str,
    outage_h: float | str,
    *,
    progress: Progress | None = None,
) -> Solution:
    """The solution for the rest, if the engine is off for so long from that time on."""
    start_h, outage_h = parse_number(start_h, "start_h"), parse_number(outage_h, "outage_h")
    if not 0 <= start_h < solution.final_time_h:
        raise invalid(
            "start_h", f"Give a time within the transfer's {duration(solution.final_time_h)}."
        )
    if (end_h := solution.problem.transfer.duration_h) and start_h + outage_h >= end_h:
        raise invalid(
            "outage_h", f"The transfer is to end after {duration(end_h)}. Give a shorter outage."
        )
    plan = extremal_of(solution.problem, solution.replay)
    task, hours = plan.task, plan.task.units.time_h
    point = _planned_at(plan, start_h / hours)
    size = point[at.P] / (1 - point[at.EX] ** 2 - point[at.EY] ** 2)
    revolutions = outage_h / hours / (TURN * abs(size) ** 1.5)
    if not 0 < revolutions < MAX_REVOLUTIONS:
        raise invalid(
            "outage_h", f"Give an outage above 0 and under {MAX_REVOLUTIONS:,} revolutions."
        )
    coast = _until(plan, point, (start_h + outage_h) / hours, revolutions, burning=False)
    if not coast.arrived or radius_range(coast)[0] < task.surface:
        raise invalid(
            "outage_h", "The spacecraft comes down during this outage. Give a shorter one."
        )
    after, before = (physical(task, one[: at.STATES]) for one in (coast.points[-1], point))
    return _replanned(solution, plan, after, before, progress)
