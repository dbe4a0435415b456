"""The certificate when the direction of a launcher's excess speed is free."""

from dataclasses import replace

import numpy as np
import pytest
from transfers import solved

from benchmarks.independent_propagation import propagate_again
from orbitopt_core import problem_from_dict, solve
from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.launcher import Launcher
from orbitopt_core.optimality.neighbour import cheaper_neighbour
from orbitopt_core.optimality.verdict import examine
from orbitopt_core.solution.contents.replay import extremal_of
from orbitopt_core.solver.budget import Budget
from orbitopt_core.solver.scaled.costates import departure_point
from orbitopt_core.solver.starts.warm import resume

POSITION_KM, VELOCITY_KM_S, EXCESS_KM_S = [1.496e8, 0, 0], np.array([0, 29.78, 0]), 1.5


def outward(velocity_km_s=VELOCITY_KM_S, transfer=None, **launcher):
    departure = {"position_km": POSITION_KM, "velocity_km_s": velocity_km_s.tolist()}
    return problem_from_dict(
        {
            "spacecraft": {"mass_kg": 1000, "thrust_n": 0.3, "isp_s": 3000},
            "departure": departure | launcher,
            "target": {"a_km": 2.28e8, "e": 0.09, "i_deg": 2, "raan_deg": 50, "argp_deg": 200},
            "transfer": {"duration_days": 420} | (transfer or {}),
            "model": {"body": "sun"},
        }
    )


@pytest.fixture(scope="module")
def launched():
    return solve(outward(excess_speed_km_s=EXCESS_KM_S))


def test_every_other_direction_costs_more_and_to_second_order(launched):
    assert launched.certificate.verdict == "optimal"
    assert propagate_again(launched).faults == []
    excess = launched.trajectory.velocity_km_s[0] - VELOCITY_KM_S
    assert np.linalg.norm(excess) == pytest.approx(EXCESS_KM_S)

    def more_m_s(aside, angle):
        turned = np.cos(angle) * excess + np.sin(angle) * EXCESS_KM_S * aside
        return solve(outward(VELOCITY_KM_S + turned)).delta_v_m_s - launched.delta_v_m_s

    for aside in np.linalg.svd(excess[None])[2][1:]:
        ahead, behind, far = (more_m_s(aside, angle) for angle in (0.01, -0.01, 0.02))
        assert ahead > 0
        assert behind == pytest.approx(ahead, rel=0.05)
        assert far == pytest.approx(4 * ahead, rel=0.05)


def test_condition_3_is_the_second_difference_of_the_cost(launched):
    sweep = extremal_of(launched.problem, launched.replay).task.target.sweep

    def cost(later):
        ending = {"revolutions": (sweep + later) / (2 * np.pi)}
        return solve(outward(transfer=ending, excess_speed_km_s=EXCESS_KM_S)).delta_v_m_s

    bend = (cost(2e-3) - 2 * cost(0.0) + cost(-2e-3)) / 2e-3**2
    assert launched.certificate.checks[-1].margin == pytest.approx(
        bend / launched.delta_v_m_s, 5e-3
    )


def with_a_launcher(name, speed):
    solution = solved(name)
    plain = extremal_of(solution.problem, solution.replay)
    launcher = Launcher(speed, tuple(plain.task.start[at.ORBIT].tolist()))
    task = plain.task.with_physics(launcher=launcher)
    point = departure_point(
        task, solution.initial_costate, plain.final_mass, plain.schedule.starts_burning
    )
    return plain, resume(replace(plain, task=task, point=point), Budget())


@pytest.mark.parametrize("number", [4, 5])
def test_a_saddle_stays_one_and_has_a_cheaper_neighbour(number):
    plain, saddle = with_a_launcher(f"plane-change-extremal-{number}", 1e-4)
    findings = examine(saddle)
    assert findings.verdict == "not_optimal"
    assert findings.conjugate_points[0].time == pytest.approx(
        examine(plain).conjugate_points[0].time, rel=0.01
    )
    assert cheaper_neighbour(saddle, True, Budget()).delta_v < saddle.delta_v < plain.delta_v


def test_a_minimum_stays_one():
    assert examine(with_a_launcher("plane-change-extremal-1", 1e-4)[1]).verdict == "optimal"
