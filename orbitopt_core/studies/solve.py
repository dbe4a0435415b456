"""From a problem to its certified solution."""

import logging
from contextlib import suppress
from dataclasses import replace

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.alarm import TimeIsUpError, alarm_after
from orbitopt_core.dynamics.warming import warm_up as warm_up
from orbitopt_core.errors import NotConvergedError
from orbitopt_core.optimality.neighbour import cheaper_neighbour
from orbitopt_core.optimality.verdict import Findings, examine
from orbitopt_core.problem.checks import check_problem
from orbitopt_core.problem.estimate import estimate
from orbitopt_core.problem.limits import check_horizon
from orbitopt_core.problem.model import Problem
from orbitopt_core.solution.assembly import neighbour_of, solution_of
from orbitopt_core.solution.certificate import NO_BURN, certificate_of
from orbitopt_core.solution.replay import extremal_of
from orbitopt_core.solution.result import Solution
from orbitopt_core.solver.budget import Budget, ExhaustedError, Progress, StalledError
from orbitopt_core.solver.choice import coast_only, find
from orbitopt_core.solver.clearance import BreachError, require_clearance
from orbitopt_core.solver.longitude.burn_limit import TooFewBurnsError
from orbitopt_core.solver.longitude.least_time import for_least_time
from orbitopt_core.solver.methods.nearby import restart
from orbitopt_core.solver.shooting.saturation import TooWeakError
from orbitopt_core.solver.switches.descent import descend
from orbitopt_core.solver.switches.landing import cost_noise
from orbitopt_core.solver.target import SWEEP
from orbitopt_core.solver.task import Extremal, Task
from orbitopt_core.studies import failures

TIME_LIMIT_S = 120.0
_SADDLE_ESCAPES = 12
_FLAT_SWITCHING = 1e-5


def _least_time_h(problem: Problem, task: Task, budget: Budget) -> float | None:
    """For a problem that gives a duration alone, the least that would do."""
    if task.duration is None or SWEEP not in task.target.free:
        return None
    quickest = replace(task, duration=None, minimum_time=True)
    with (
        suppress(StalledError, TooWeakError, BreachError, NotConvergedError),
        np.errstate(all="ignore"),
    ):
        extremal = for_least_time(quickest, estimate(problem).fewest_revolutions, budget)
        return float(extremal.fly().points[-1, at.TIME] * task.units.time_h)
    return None


def leave_saddles(
    extremal: Extremal, findings: Findings, budget: Budget
) -> tuple[Extremal, Findings]:
    """Descend, and where that fails start afresh nearby, until the verdict is not against."""
    for attempt in range(_SADDLE_ESCAPES):
        if findings.verdict != "not_optimal":
            return extremal, findings
        budget.enter("Descending from a saddle", 0.85)
        with suppress(StalledError, BreachError):
            other = restart(extremal, attempt, budget) if attempt else descend(extremal, budget)
            if other is not None and other.delta_v < extremal.delta_v - cost_noise(extremal):
                extremal = require_clearance(other)
                findings = examine(extremal)
            elif np.abs(findings.flight.nodes[:, at.SWITCHING]).max() < _FLAT_SWITCHING:
                findings = replace(findings, too_flat=True)
    if findings.verdict == "not_optimal":
        raise StalledError
    return extremal, findings


def certified(problem: Problem, extremal: Extremal, findings: Findings, budget: Budget) -> Solution:
    """The solution for an examined extremal, with the cheaper neighbour if it is not optimal."""
    remarks = []
    if problem.transfer.burns is not None:
        remarks.append(
            f"The solver picked {extremal.task.revolutions:.3f} revolutions; "
            "the verdict is for that final longitude."
        )
    if problem.model.j2:
        remarks.append("With J2, the target is the osculating orbit at arrival.")
    certificate = certificate_of(extremal.task, findings, 0.0)
    solution = solution_of(problem, extremal, findings.flight, certificate, " ".join(remarks))
    if certificate.verdict == "not_optimal":
        budget.enter("Building a cheaper neighbour", 0.95)
        if (cheaper := cheaper_neighbour(extremal, bool(findings.folds), budget)) is not None:
            solution = replace(solution, cheaper_neighbour=neighbour_of(solution, cheaper))
    return replace(solution, flights=budget.flights)


def solve(
    problem: Problem,
    horizon_h: float | None = None,
    *,
    progress: Progress | None = None,
    time_limit_s: float | None = None,
    start: Solution | None = None,
) -> Solution:
    """Solve a problem and certify the answer; look for conjugate points up to `horizon_h`.

    `progress` is called with a stage's name and the fraction done. `start` is the solution of a
    nearby problem to continue from. Raises InvalidInputError, InfeasibleError or NotConvergedError.
    """
    check_problem(problem)
    horizon_h = check_horizon(horizon_h)
    warm_up(logging.getLogger("orbitopt_core").warning)
    task, budget = Task.of(problem), Budget(progress)
    if (coast := coast_only(task)) is not None:
        remark = "Already there: the departure orbit meets the target, so no burn is needed."
        return solution_of(problem, coast, coast.fly(steps_per_arc=1), NO_BURN, remark)
    try:
        with alarm_after(time_limit_s or TIME_LIMIT_S), np.errstate(all="ignore"):
            known = extremal_of(start.problem, start.replay) if start and start.burns else None
            extremal = find(problem, task, known, budget)
            budget.enter("Checking optimality", 0.8)
            findings = examine(extremal)
            if problem.guess is None:
                extremal, findings = leave_saddles(extremal, findings, budget)
            solution = certified(problem, extremal, findings, budget)
    except TimeIsUpError:
        raise NotConvergedError(f"time {budget.stage}", budget.stage) from None
    except (
        ExhaustedError,
        StalledError,
        TooWeakError,
        BreachError,
        TooFewBurnsError,
    ) as error:
        stage, hurried = budget.stage, isinstance(error, TooWeakError)
        shortest_h = None
        raise failures.explain(problem, task, error, stage, shortest_h) from None
    if (lack := failures.too_little_propellant(problem, solution.delta_v_m_s)) is not None:
        raise lack
    if horizon_h is not None:
        budget.enter("Looking for conjugate points", 0.97)
        solution = extend(solution, horizon_h)
    return solution


def extend(solution: Solution, horizon_h: float) -> Solution:
    """The same solution and verdict, with conjugate points looked for up to this horizon."""
    horizon_h = check_horizon(horizon_h) or 0.0
    if not solution.burns:
        return solution
    extremal = extremal_of(solution.problem, solution.replay)
    with np.errstate(all="ignore"):
        findings = examine(extremal, horizon_h / extremal.task.units.time_h)
    longer = certificate_of(extremal.task, findings, horizon_h)
    certificate = replace(
        solution.certificate,
        conjugate_points=longer.conjugate_points,
        horizon_h=longer.horizon_h,
        horizon_note=longer.horizon_note,
    )
    return replace(solution, certificate=certificate)
