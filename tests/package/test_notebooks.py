"""The dashboard's figures and sweeps, from Python."""

import numpy as np
import pytest
from releases import RELEASED
from transfers import case, solved

from orbitopt_core import InvalidInputError, figure, load_solution, solve, sweep, with_value
from orbitopt_core.notebooks import _FIGURES


def test_plotly_accepts_every_figure():
    solution = load_solution(RELEASED / "f588cb5" / "plane-change-extremal-4.json")
    assert [kind for kind in _FIGURES if not figure(solution, kind).data] == []


def test_a_figure_holds_plain_numbers():
    solution = solved("case-a")
    curves = [np.asarray(trace.y, float) for trace in figure(solution, "orbit").data]
    assert pytest.approx(solution.final_mass_kg) in [curve[-1] for curve in curves]


def test_a_sweep_has_a_row_for_each_point_failed_ones_too():
    problem = case("case-a")
    table = sweep(problem, {"revolutions": (3, 8.5, 2), "thrust_n": ("10 N", 11, 2)})
    assert table["status"].tolist() == ["infeasible", "solved"] * 2
    stronger = solve(with_value(problem, "spacecraft.thrust_n", 11))
    assert table["propellant_kg"].iloc[-1] == pytest.approx(stronger.propellant_kg)


@pytest.mark.parametrize(
    ("vary", "words"),
    [
        ("thrust_n=1:2:3", "first value"),
        ({"thrust_n": [1, 2, 3, 4]}, "first value"),
        ({"thrust": (1, 2, 3)}, "thrust_n"),
        ({"thrust_n": (1, 2, 2.5)}, "whole number"),
        ({}, "one quantity or two"),
    ],
)
def test_a_wrong_sweep_is_refused(vary, words):
    with pytest.raises(InvalidInputError, match=words) as refusal:
        sweep(case("case-a"), vary)
    assert refusal.value.field == "vary"


def test_a_wrong_figure_is_refused():
    with pytest.raises(InvalidInputError, match=r"^kind: .*burn_map"):
        figure(solved("case-a"), "map")
    with pytest.raises(InvalidInputError, match=r"^solution: "):
        figure(case("case-a"))
