"""From a problem to its certified solution."""

import logging
import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

import numpy as np

from orbitopt_core.dynamics.alarm import TimeIsUpError, alarm_after
from orbitopt_core.dynamics.warming import warm_up as warm_up
from orbitopt_core.dynamics.warming import warm_up_for
from orbitopt_core.errors import NotConvergedError
from orbitopt_core.optimality.findings import Findings
from orbitopt_core.optimality.neighbour import cheaper_neighbour
from orbitopt_core.optimality.verdict import examine
from orbitopt_core.problem.checks import check_problem
from orbitopt_core.problem.limits import MAX_REVOLUTIONS, check_horizon
from orbitopt_core.problem.model import Problem
from orbitopt_core.solution.assembly import neighbour_of, solution_of
from orbitopt_core.solution.contents.certificate import NO_BURN, certificate_of
from orbitopt_core.solution.contents.replay import extremal_of
from orbitopt_core.solution.result import Solution
from orbitopt_core.solver.budget import Budget, Progress
from orbitopt_core.solver.failures import BreachError, StalledError
from orbitopt_core.solver.open_longitude import likely_revolutions
from orbitopt_core.solver.scaled.burn_limits import BurnLimits
from orbitopt_core.solver.scaled.extremal import Extremal
from orbitopt_core.solver.scaled.task import Task
from orbitopt_core.solver.search import Found, find, find_rest, held_to_burn_limits, held_to_limits
from orbitopt_core.solver.starts.coast import coast_only
from orbitopt_core.studies import failures
from orbitopt_core.studies.caveats import with_caveats
from orbitopt_core.studies.decay import refuse_if_drag_wins
from orbitopt_core.studies.guards import require_arrival, task_of
from orbitopt_core.studies.remarks import remarks
from orbitopt_core.studies.saddles import leave_saddles

logger = logging.getLogger("orbitopt_core")

TIME_LIMIT_S = 120.0
# The work that a solve may do, in revolutions propagated: this much, and so many times its own.
_WORK, _PROPAGATIONS = 250_000, 400
_SOLVES_WITH_LIMITS = 3


def work_allowed(problem: Problem, task: Task) -> float:
    revolutions = likely_revolutions(problem, task)
    if problem.has_burn_limits:  # it is solved several times, and in minimum time it takes longer
        duty = BurnLimits.of(problem, task.units).duty if task.minimum_time else 1.0
        revolutions *= _SOLVES_WITH_LIMITS / duty
    return _WORK + _PROPAGATIONS * min(MAX_REVOLUTIONS, revolutions)


@contextmanager
def limited_to(time_limit_s: float | None, budget: Budget) -> Iterator[None]:
    """Stop the block when its time is up. That never gives an answer, so never another one."""
    seconds = time_limit_s or TIME_LIMIT_S
    try:
        with (
            alarm_after(seconds),
            np.errstate(all="ignore"),
        ):  # a diverging trial tells by its result
            yield
    except TimeIsUpError:
        failure = NotConvergedError(
            f"The time limit of {seconds:g} s ran out at the stage “{budget.stage}”. "
            "Try a shorter transfer, with more thrust.",
            budget.stage,
        )
        failure.attempts = tuple(budget.attempts)
        raise failure from None


def certified(problem: Problem, found: Found, findings: Findings, budget: Budget) -> Solution:
    """The solution for an examined extremal, with the cheaper neighbour if it is not optimal."""
    extremal = found.extremal
    cheaper = None
    if findings.speaks_against and extremal.task.burn_limits is None:
        budget.enter("Building a cheaper neighbour", 0.95)
        with suppress(StalledError, np.linalg.LinAlgError):
            cheaper = cheaper_neighbour(extremal, bool(findings.conjugate_points), budget)
    if cheaper is not None:  # which is proof enough, where the conditions are only sufficient
        findings = replace(findings, sufficient_only=False)
    certificate = certificate_of(extremal.task, findings, 0.0)
    solution = solution_of(problem, extremal, findings.path, certificate)
    require_arrival(solution, extremal.task)
    solution = replace(
        solution,
        cheaper_neighbour=None if cheaper is None else neighbour_of(solution, cheaper),
        message=remarks(solution, found, findings.path),
        flights=budget.propagations,
        attempts=tuple(budget.attempts),
    )
    return replace(solution, certificate=with_caveats(solution))


def _solved(
    problem: Problem, task: Task, start: Solution | Extremal | None, budget: Budget
) -> Solution:
    if (coast := coast_only(task)) is not None:
        remark = "Already there: the departure orbit meets the target, so no burn is needed."
        solution = solution_of(problem, coast, coast.path, NO_BURN, remark)
        require_arrival(solution, coast.task)
        return solution
    failures.refuse_the_hopeless(problem, task)
    refuse_if_drag_wins(problem, task)
    budget.most_work = work_allowed(problem, task)
    if isinstance(start, Extremal):
        found = find_rest(problem, task, start, budget)
    else:
        known = extremal_of(start.problem, start.replay) if start and start.burns else None
        found = find(problem, task, known, budget)
    budget.enter("Checking optimality", 0.8)
    findings = examine(found.extremal)
    if problem.guess is None:
        try:
            extremal, findings = leave_saddles(found.extremal, findings, budget)
            found = replace(found, extremal=extremal)
        except BreachError as breach:
            found = replace(held_to_limits(problem, task, breach, budget), sunlit=found.sunlit)
            findings = examine(found.extremal)
    if (held := held_to_burn_limits(problem, task, found, budget)) is not found:
        budget.enter("Checking optimality", 0.9)
        found, findings = held, examine(held.extremal)
    budget.most_work = math.inf
    return certified(problem, found, findings, budget)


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
    return solve_from(start, problem, horizon_h, progress, time_limit_s)


def solve_from(
    start: Solution | Extremal | None,
    problem: Problem,
    horizon_h: float | None = None,
    progress: Progress | None = None,
    time_limit_s: float | None = None,
) -> Solution:
    """As `solve`. An extremal is a plan for this very problem, which nearly arrives."""
    check_problem(problem)
    horizon_h = check_horizon(horizon_h)
    warm_up(logger.warning)
    warm_up_for(problem)
    budget = Budget(progress)
    with limited_to(time_limit_s, budget):
        task = task_of(problem)
        try:
            solution = _solved(problem, task, start, budget)
        except failures.OF_THE_SOLVER as error:
            logger.debug("The solve ended in a failure.", exc_info=True)
            raise failures.explain(problem, task, error, budget) from None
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
