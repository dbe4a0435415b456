"""The loop over candidates, with stand-ins for the extremals."""

import logging
from types import SimpleNamespace

import numpy as np
import pytest
from transfers import case

from orbitopt_core.solver.attempts import Candidate, Comparison, any_failure, least_unreached
from orbitopt_core.solver.budget import Budget
from orbitopt_core.solver.failures import (
    BreachError,
    ExhaustedError,
    OutdoneError,
    StalledError,
    TooWeakError,
)
from orbitopt_core.solver.scaled.task import Task

TASK = Task.of(case("case-a"))
M_S = 1000 * TASK.units.speed_km_s


def transfer(cost, residual=0.0):
    return SimpleNamespace(task=TASK, cost=cost, own_cost=cost, residual=residual)


def giving(cost, residual=0.0, **more):
    return Candidate("gives", lambda: transfer(cost, residual), **more)


def raising(failure, **more):
    def refine():
        raise failure

    return Candidate("raises", refine, **more)


def working(budget, **more):
    def refine():
        while True:
            budget.count_propagation(6)

    return Candidate("works", refine, **more)


def breach(cost):
    failure = BreachError(0.1, 1.0, cost, 1.0)
    failure.extremal = transfer(cost)
    return failure


def compared(*candidates, **options):
    budget = Budget()
    best = Comparison(TASK, budget, **options).best_of(candidates)
    return best.cost, [attempt.outcome for attempt in budget.attempts]


def test_a_fallback_runs_only_after_a_stall():
    assert compared(giving(2), giving(1)) == (2, ["reached"])
    assert compared(raising(StalledError("Why.")), giving(1)) == (1, ["stalled", "reached"])


@pytest.mark.parametrize("error", [np.linalg.LinAlgError(), ZeroDivisionError()])
def test_a_numerical_breakdown_ends_only_its_own_candidate(error):
    assert compared(raising(error), giving(2.0)) == (2.0, ["stalled", "reached"])


def test_candidates_are_refined_until_none_could_win():
    candidates = (
        giving(cost, estimate=estimate, bound=estimate)
        for estimate, cost in [(1.0, 1.015), (1.01, 1.012), (1.02, 1.0)]
    )
    assert compared(*candidates) == (1.012, ["reached", "reached", "not_needed"])


def test_a_candidate_that_proves_dearer_on_the_way_is_no_broken_promise():
    dearer = raising(OutdoneError("It is dearer."), estimate=1.0, bound=0.0)
    assert compared(giving(2.0), dearer, giving(1.5)) == (2.0, ["reached", "not_needed"])


def test_a_cheaper_plan_beats_a_dearer_extremal_but_not_an_equal_one():
    assert compared(giving(1.01), giving(1, 0.1, bound=0)) == (1, ["reached", "feasible"])
    assert compared(giving(1.00001), giving(1, 0.1, bound=0))[0] == 1.00001


def test_a_promise_that_was_not_kept_calls_for_the_fallback():
    assert compared(giving(2, estimate=1), giving(1.5)) == (1.5, ["strayed", "reached"])


def test_a_stall_is_recorded_and_logged_with_its_estimate_and_its_reason(caplog):
    budget, stall = Budget(), raising(StalledError("No step helped."), revolutions=3, estimate=1)
    with caplog.at_level(logging.INFO, "orbitopt_core.solver"):
        Comparison(TASK, budget).best_of([stall, giving(2)])
    assert (budget.attempts[0].revolutions, budget.attempts[0].reason) == (3, "No step helped.")
    assert least_unreached(budget.attempts) == pytest.approx(M_S)
    assert "No step helped." in caplog.text


@pytest.mark.parametrize(("broken_cost", "promise"), [(2.0, 1.0), (0.5, np.inf)])
def test_a_stall_without_the_limits_counts_if_it_promised_less_than_what_broke_them(
    broken_cost, promise
):
    budget, stall = Budget(), raising(StalledError("No step helped."), estimate=1)
    Comparison(TASK, budget).best_of([stall, giving(broken_cost)])
    budget.relabel("without the altitude limits", broken_cost * M_S)
    assert least_unreached(budget.attempts) == pytest.approx(promise * M_S)
    assert budget.attempts[-1].variant == "without the altitude limits"


def test_a_cheaper_transfer_that_breaks_a_limit_is_raised_to_be_held_to_it():
    with pytest.raises(BreachError) as raised:
        compared(raising(breach(1)), giving(8), tolerates=any_failure)
    assert (raised.value.cost, raised.value.alternative.cost) == (1, 8)
    assert compared(raising(breach(9)), giving(8), tolerates=any_failure)[0] == 8


def test_too_little_thrust_is_claimed_only_if_every_candidate_says_so():
    weak = raising(TooWeakError(3)), raising(TooWeakError(2))
    with pytest.raises(TooWeakError, match="2 times"):
        compared(*weak, tolerates=any_failure)
    with pytest.raises(StalledError):
        compared(*weak, raising(StalledError("Why.")), tolerates=any_failure)


def test_a_candidate_that_uses_up_its_share_leaves_the_rest_to_the_others():
    budget = Budget(most_work=1000)
    assert Comparison(TASK, budget).best_of([working(budget, work=100), giving(1)]).cost == 1
    assert (budget.work, budget.most_work) == (110, 1000)


def test_when_all_the_work_is_done_the_best_so_far_is_kept():
    budget = Budget(most_work=100)
    assert Comparison(TASK, budget).best_of([giving(1), working(budget, bound=0)]).cost == 1
    assert budget.attempts[-1].reason == "The work that was allowed ran out."
    with pytest.raises(ExhaustedError):
        Comparison(TASK, budget).best_of([working(budget)])
