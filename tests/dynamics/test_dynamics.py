"""The compiled flow against finite differences, invariants and dense linear algebra."""

from dataclasses import replace

import numba
import numpy as np
import pytest
from transfers import solved

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.alarm import TimeIsUpError, alarm_after
from orbitopt_core.dynamics.kernels.circle import cos_and_sin
from orbitopt_core.dynamics.kernels.planes import measure_planes
from orbitopt_core.dynamics.kernels.semiseparable import solve_semiseparable
from orbitopt_core.dynamics.physics import Physics
from orbitopt_core.dynamics.propagation import Schedule, propagate, with_fields
from orbitopt_core.dynamics.short_period import short_period_terms
from orbitopt_core.dynamics.symbolic import generate
from orbitopt_core.dynamics.terms.oblateness import Oblateness
from orbitopt_core.dynamics.terms.penalty import Penalty
from orbitopt_core.dynamics.terms.shadow import Shadow
from orbitopt_core.solution.contents.replay import extremal_of
from orbitopt_core.solver.refinement.switches.switch_model import symplectic_inverse

START = np.array([1, 0.5, 0.1, 0.05, 0.02, 0, 0, 0, 0.15, -0.3, 0.01, 0.1, 0.1, 1e-4, 1e-5, -0.7])
ARCS = (0.0, 15.0)
LAWS = {
    "bang-bang": Physics(0.003, 0.3, 0.3),
    "smoothed": Physics(0.003, 0.3, 0.3, epsilon=0.1),
    "oblate": Physics(0.003, 0.3, 0.3, forces={"oblateness": Oblateness(1e-3, (0.36, 0.48, 0.8))}),
    "shaded": Physics(0.003, 0.3, 0.3, shadow=Shadow(1.0, 0.1, 0.3, 0.4, 0.01, 0.02)),
    "penalised": Physics(
        0.003, 0.3, 0.3, floor=Penalty(1e-4, 0.6, 9), ceiling=Penalty(1e-4, 2.2, 9, 1.0)
    ),
}


def transition(physics):
    halves = np.hsplit(np.eye(at.PHASE), 2)
    paths = [propagate(with_fields(START, half), physics, ARCS, 1e-12) for half in halves]
    return paths[0], np.hstack([path.fields[-1] for path in paths])


def test_the_generated_code_is_current():
    for path, text in generate.sources().items():
        assert path.read_text(encoding="utf-8") == text


@pytest.mark.parametrize("law", LAWS)
def test_sensitivities_match_central_differences_across_switches(law):
    path, matrix = transition(LAWS[law])
    assert law == "smoothed" or len(path.switches) >= 4
    ends = [
        [
            propagate(START + sign * nudge, LAWS[law], ARCS, 1e-13).points[-1]
            for nudge in 1e-6 * np.eye(at.PHASE)
        ]
        for sign in (1, -1)
    ]
    differences = (np.array(ends[0]) - ends[1]).T / 2e-6
    assert np.allclose(matrix, differences, atol=1e-6, rtol=1e-5)


@pytest.mark.parametrize("law", LAWS)
def test_sensitivities_preserve_the_symplectic_form(law):
    matrix = transition(LAWS[law])[1]
    assert np.allclose(symplectic_inverse(matrix) @ matrix, np.eye(at.PHASE), atol=1e-7)


def test_a_blended_flow_lies_between_the_average_and_the_exact_one():
    def rates(**changes):
        return propagate(START, replace(LAWS["smoothed"], **changes), (0.0, 0.0), 1.0).rates[0]

    assert not np.allclose(rates(samples=40), rates())
    assert np.allclose(rates(blend=0.3), 0.3 * rates(samples=40) + 0.7 * rates(), atol=1e-15)


@pytest.mark.parametrize("law", ["smoothed", "oblate"])
def test_the_average_with_its_short_period_terms_is_the_exact_flow_to_second_order(law):
    def errors(weakness):
        physics = replace(LAWS[law], thrust=0.003 / weakness, epsilon=0.3)
        physics = replace(physics, perturbation=1 / weakness)
        start = START * np.where(np.isin(range(at.PHASE), [at.P_L, at.P_TIME]), 1 / weakness, 1)
        mean = start - short_period_terms(start, physics, at.SMOOTH)
        mean = propagate(mean, replace(physics, samples=64), ARCS, 1e-12).points[-1]
        exact = propagate(start, physics, ARCS, 1e-12).points[-1]
        return np.abs(mean + short_period_terms(mean, physics, at.SMOOTH) - exact)[: at.L].max()

    assert errors(10) / errors(100) == pytest.approx(100, rel=0.1)


def test_an_alarm_stops_a_propagation_under_way():
    coast = Schedule(np.array([0.0, 1e9]), starts_burning=False)
    with pytest.raises(TimeIsUpError), alarm_after(0.05):
        propagate(START, LAWS["bang-bang"], coast, 1e-9)


def test_the_integrator_has_order_eight():
    physics, burn = LAWS["bang-bang"], Schedule(np.array(ARCS), starts_burning=True)
    ends = [
        propagate(START, physics, burn, 1e9, longest_step=step).points[-1]
        for step in (0.5, 0.25, 0.02)
    ]
    coarse, fine = (np.abs(end - ends[-1]).max() for end in ends[:2])
    assert np.log2(coarse / fine) > 7


def test_a_burn_shorter_than_a_step_is_not_missed():
    physics, coast = LAWS["bang-bang"], Schedule(np.array([0.0, 7.0]), starts_burning=False)
    point = START.copy()
    point[[at.P_L, at.P_TIME]] = 0
    point[at.P_DV] -= (
        propagate(point, physics, coast, 1e-12, finds_turns=True).turns[:, at.SWITCHING].max()
        - 1e-8
    )
    schedule = propagate(point, physics, (0.0, 6.2), 1e-9).schedule()
    assert list(schedule.burning) == [False, True, False]
    assert np.diff(schedule.bounds)[1] < 1e-3


def test_the_hamiltonian_stays_zero_along_an_answer():
    solution = solved("mfmax-fixed-time")
    path = extremal_of(solution.problem, solution.replay).propagate(steps_per_arc=4)
    # K is homogeneous of degree one in the costate.
    assert np.abs(np.sum(path.points[:, at.STATES :] * path.rates[:, : at.STATES], 1)).max() < 1e-10


def test_the_semiseparable_solver_matches_a_dense_one():
    random = np.random.default_rng(1)
    early, late, sides = random.normal(size=(3, 30, 8))
    diagonal, upper = random.normal(size=30), np.triu(early @ late.T, 1)
    matrix, solution = upper + upper.T + np.diag(diagonal), sides.copy()
    assert solve_semiseparable(diagonal, early, late, solution) == np.sum(
        np.linalg.eigvalsh(matrix) < 0
    )
    assert np.allclose(matrix @ solution, sides)


def test_plane_measures_match_lapack():
    planes = np.random.default_rng(2).normal(size=(20, 12, 6))
    signs, logs, phases, margins, _ = measure_planes(planes)
    states, costates = planes[:, :6], planes[:, 6:]
    assert np.allclose((signs, logs), np.linalg.slogdet(states))
    assert np.allclose(phases, np.angle(np.linalg.det(costates + 1j * states)))
    smallest = np.linalg.svd(np.linalg.qr(planes)[0][:, :6], compute_uv=False)[:, -1]
    assert np.allclose(margins, smallest, rtol=0.25)


@pytest.mark.parametrize("largest", [4.0, 100.0, 1e6])
def test_cosine_and_sine_match_the_c_library(largest):
    both = numba.njit(lambda angles: [cos_and_sin(angle) for angle in angles])
    angles = np.random.default_rng(3).uniform(-largest, largest, 20_000)
    angles[:9] = np.arange(-4, 5) * np.pi / 2
    expected = np.column_stack([np.cos(angles), np.sin(angles)])
    assert np.abs(np.array(both(angles)) - expected).max() < 5e-16
    assert np.isnan(both(np.array([np.nan, np.inf]))).all()
