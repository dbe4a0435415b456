"""Limits on burns: what they may cost, and when they cannot be met."""

import numpy as np
import pytest
from transfers import transfer

from benchmarks.independent_propagation import propagate_again
from orbitopt_core import InfeasibleError, export, load_solution, solve, with_value
from orbitopt_core.problem.presets import PRESETS

GEO = {"a_km": 42164, "e": 0, "i_deg": 0}


def drawn(seed):
    """An apogee engine from GTO, or a small thruster in low orbit."""
    random = np.random.default_rng(seed)
    if seed % 2:
        gto = {"perigee_altitude_km": 250, "apogee_altitude_km": 35786, "argp_deg": 180}
        gto["i_deg"] = int(random.integers(3, 28))
        engine = {"mass_kg": 2500, "thrust_n": 10 * int(random.integers(35, 60)), "isp_s": 320}
        return transfer(gto, GEO, {"duration_h": int(random.integers(50, 70))}, **engine)
    low = {"a_km": 6878, "e": 0, "i_deg": 53}
    high = low | {"a_km": 6878 + int(random.integers(15, 30))}
    engine = {"mass_kg": 200, "thrust_n": 0.5, "isp_s": 1500}
    return transfer(low, high, {"duration_h": int(random.integers(7, 10))}, **engine)


@pytest.mark.parametrize("seed", range(4))
def test_a_limit_that_does_not_bind_changes_nothing(seed):
    free = solve(drawn(seed))
    spans_h = np.diff(np.ravel(free.burns_h))
    problem = with_value(free.problem, "spacecraft.min_coast_h", 0.9 * spans_h[1::2].min())
    problem = with_value(problem, "spacecraft.max_burn_h", 1.1 * spans_h[::2].max())
    assert np.ravel(solve(problem).burns_h) == pytest.approx(np.ravel(free.burns_h), abs=1e-6)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("key", ["max_burn_h", "min_burn_h"])
def test_a_limit_that_binds_is_kept_and_is_never_cheaper(key, seed):
    free = solve(drawn(seed))
    lengths_h = np.diff(free.burns_h)
    hours = 0.9 * lengths_h.max() if key == "max_burn_h" else 1.1 * lengths_h.min()
    limited = solve(with_value(free.problem, f"spacecraft.{key}", hours))
    assert propagate_again(limited).faults == []
    assert limited.delta_v_m_s >= free.delta_v_m_s * (1 - 1e-7)


@pytest.mark.slow
def test_too_little_burning_is_infeasible_and_each_remedy_works():
    problem = with_value(PRESETS["gto-geo-four-burns"], "spacecraft.max_burn_h", 0.5)
    with pytest.raises(InfeasibleError, match="m/s") as failure:
        solve(problem)
    assert failure.value.remedies
    for remedy in failure.value.remedies:
        assert propagate_again(solve(with_value(problem, remedy.field, remedy.value))).faults == []


def test_a_limited_solution_opens_as_it_was_saved(tmp_path):
    solution = solve(PRESETS["gto-geo-four-burns"])
    assert solution.replay.limits_bind
    export(solution, "solution", tmp_path / "saved.json")
    opened = load_solution(tmp_path / "saved.json")
    assert opened.to_dict() == solution.to_dict()
    assert np.array_equal(opened.trajectory.position_km, solution.trajectory.position_km)
