"""The certificate where the cost is no state: with penalties, or with a free time in the flow."""

from dataclasses import replace

import numpy as np
import pytest
from transfers import solved, transfer

from orbitopt_core import solve, with_value
from orbitopt_core.dynamics.terms.penalty import Penalty
from orbitopt_core.dynamics.terms.shadow import Shadow
from orbitopt_core.optimality.verdict import examine
from orbitopt_core.solution.contents.replay import extremal_of
from orbitopt_core.solver.budget import Budget
from orbitopt_core.solver.refinement.finishing import exact_from
from orbitopt_core.solver.refinement.homotopies.shading import deepen, narrow
from orbitopt_core.solver.refinement.penalties.continuation import in_segments
from orbitopt_core.solver.refinement.shooting.continuation import settle
from orbitopt_core.solver.refinement.shooting.newton import newton
from orbitopt_core.solver.refinement.shooting.shots import System, unknowns_of
from orbitopt_core.solver.scaled.task import Task
from orbitopt_core.solver.search import Found
from orbitopt_core.studies.solve import certified

GTO = {"a_km": 24400, "e": 0.7, "i_deg": 20, "epoch": "2029-03-15T00:00:00"}
GEO = {"a_km": 42164, "e": 0, "i_deg": 0}
FAINT = {
    "shadow": {"shadow": Shadow(depth=1e-12, body_radius=0.1)},
    "penalty": {"ceiling": Penalty(1e-14, 10.0, 3.0)},
}


@pytest.mark.parametrize("term", FAINT)
@pytest.mark.parametrize("number", [1, 2, 4, 5])
def test_a_faint_term_leaves_minima_proved_and_saddles_unproved(number, term):
    """The saddles have cheaper neighbours, which the plain certificate builds."""
    solution = solved(f"plane-change-extremal-{number}")
    plain = extremal_of(solution.problem, solution.replay)
    findings = examine(replace(plain, task=plain.task.with_physics(**FAINT[term])))
    saddle = solution.cheaper_neighbour is not None
    assert findings.sufficient_only
    assert findings.suspect == saddle
    assert findings.verdict == ("undecided" if saddle else "optimal")
    times_h = [point.time * plain.task.units.time_h for point in findings.conjugate_points]
    known = [point.time_h for point in solution.certificate.conjugate_points]
    assert times_h == pytest.approx([time for time in known if time < solution.final_time_h], 1e-4)


@pytest.mark.parametrize(
    "changes",
    [
        {"model.eclipses": True},
        {"transfer.max_altitude_km": 37_500},
        {"objective": "fuel", "transfer.duration_h": 190, "model.eclipses": True},
        {"objective": "fuel", "transfer.duration_h": 190, "transfer.max_altitude_km": 37_500},
    ],
    ids=["time, shadow", "time, ceiling", "fuel, shadow", "fuel, ceiling"],
)
def test_condition_3_is_the_second_difference_of_the_cost(changes):
    objective = changes.get("objective", "time")
    ending = {"duration_h": 190} if objective == "fuel" else {}
    problem = transfer(GTO, GEO, ending, objective=objective, thrust_n=4)
    for field, value in changes.items():
        problem = with_value(problem, field, value)
    solution = solve(problem)
    extremal = extremal_of(problem, solution.replay)
    assert solution.certificate.verdict == "optimal"
    assert extremal.task.physics.penalised or solution.eclipses_h

    def cost(later):
        task = extremal.task.with_revolutions(extremal.task.revolutions + later / (2 * np.pi))
        unknowns = unknowns_of(extremal)
        here = System(
            extremal.task.with_revolutions(extremal.task.revolutions),
            1e-11,
            always_burning=task.minimum_time,
        )
        shot = in_segments(here.shoot(unknowns, Budget()), Budget())
        if not task.physics.penalised:
            return exact_from(shot.system_for(task), shot.unknowns, Budget()).cost
        # In one piece, the penalty magnifies round-off to 2 % of the second difference.
        near = settle(shot.system_for(task), shot.unknowns, Budget())
        return newton(near.system, near, Budget(), residual=1e-9).cost

    step = 3e-4 if solution.eclipses_h else 4e-3  # the shadow's edge bends the cost sharply
    bend = (cost(step) - 2 * cost(0.0) + cost(-step)) / step**2
    assert solution.certificate.checks[-1].margin == pytest.approx(bend / extremal.delta_v, 5e-3)


def test_in_the_shadow_a_saddle_of_set_duration_has_a_cheaper_neighbour():
    sunlit = solved("plane-change-extremal-5")
    problem = with_value(sunlit.problem, "transfer.duration_h", sunlit.final_time_h)
    problem = with_value(problem, "departure.epoch", "2029-06-21T00:00:00")
    problem, budget = with_value(problem, "model.eclipses", True), Budget()
    known, task = extremal_of(sunlit.problem, sunlit.replay), Task.of(problem)
    bright = task.with_physics(shadow=task.physics.shadow._replace(depth=0.0))
    shot = settle(System(bright, 1e-9), unknowns_of(known), budget)
    shot = narrow(deepen(shot, budget), budget)
    saddle = exact_from(shot.system_for(), shot.unknowns, budget)
    solution = certified(problem, Found(saddle), examine(saddle), budget)
    assert solution.eclipses_h
    assert solution.certificate.verdict == "not_optimal"
    assert solution.cheaper_neighbour.saving_kg > 0
    assert solution.cheaper_neighbour.miss_distance_km < 1e-3
