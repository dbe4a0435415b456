"""However odd a valid problem is, it ends in an answer that holds, or in a clear message."""

import json
from dataclasses import replace

import pytest
from odd_problems import odd_problem
from transfers import case, transfer

from orbitopt_core import (
    InfeasibleError,
    InvalidInputError,
    NotConvergedError,
    OrbitOptError,
    load_solution,
    solve,
    with_value,
)
from orbitopt_core.solution import assembly

# A propagation breaks down late in these, or their answer would not open again.
FOUND_LATE = (315, 374, 572, 584, 781, 836)


@pytest.mark.parametrize("seed", [*range(40), 163, 246, *FOUND_LATE])
def test_an_odd_problem_ends_well(seed, capfd, tmp_path):
    problem = odd_problem(seed)
    try:
        solution = solve(problem, time_limit_s=3 if seed in FOUND_LATE else 0.5)
    except OrbitOptError as error:
        assert str(error).endswith(".")
        assert "nan" not in str(error).split()
    else:
        saved = tmp_path / "solution.json"
        saved.write_text(json.dumps(solution.to_dict(), allow_nan=False))
        assert load_solution(saved).burns == solution.burns
    assert capfd.readouterr().out == ""


def test_a_minimum_time_transfer_that_breaks_a_limit_is_not_the_answer_for_less_time():
    with pytest.raises(InfeasibleError, match="Too little time"):
        solve(odd_problem(781), time_limit_s=600)


@pytest.mark.parametrize(
    ("departure", "target"),
    [
        ({"i_deg": 180}, {"i_deg": 0}),
        ({"i_deg": 0}, {"i_deg": 180}),
        ({"i_deg": 90, "raan_deg": 0}, {"i_deg": 90, "raan_deg": 180}),
    ],
)
@pytest.mark.parametrize("a_km", [7000, 42164])
def test_an_orbit_in_reverse_is_refused_by_name(departure, target, a_km):
    with pytest.raises(InvalidInputError, match="flown in reverse"):
        solve(transfer(departure | {"a_km": 7000}, target | {"a_km": a_km, "e": 0}, 3))


def test_mean_elements_with_no_osculating_ellipse_are_refused():
    orbit = {"a_km": 12_756_274, "e": 0.999, "i_deg": 180, "argp_deg": 180}
    problem = transfer(orbit | {"elements": "mean"}, orbit, {"duration_h": 60_000})
    with pytest.raises(InvalidInputError, match="no ellipse"):
        solve(with_value(problem, "model.j2", 0.1))


def test_a_thrust_that_flips_keeps_its_whole_time():
    """The Jacobi fields stop where the primer vector vanishes, and the transfer goes on."""
    low = {"a_km": 12756.274, "e": 0}
    problem = transfer(
        low, low | {"a_km": 12756.2753}, {}, objective="time", thrust_n=4, isp_s="inf"
    )
    solution = solve(problem)
    assert 3600 * solution.final_time_h * 4 / 1000 == pytest.approx(solution.delta_v_m_s)


@pytest.mark.parametrize(
    "miss", [{"miss_distance_km": 100.0}, {"miss_distance_km": float("nan")}, {"miss_speed_m_s": 1}]
)
def test_an_answer_that_is_not_confirmed_is_not_given(miss, monkeypatch):
    check = assembly.crosscheck
    monkeypatch.setattr(assembly, "crosscheck", lambda *given: replace(check(*given), **miss))
    with pytest.raises(NotConvergedError, match="does not arrive"):
        solve(case("case-a"))
