"""Problems and independent propagations that the solver's tests share."""

import json
from functools import cache
from pathlib import Path

import pytest

from benchmarks import independent_propagation
from orbitopt_core import load_problem, solve
from orbitopt_core.problem.reading.schema import problem_from_dict

DATA = Path(__file__).parent / "data"
KNOWN = json.loads((DATA / "cases" / "expected.json").read_text())


def with_slow(names, slow):
    """Parameters, of which those in `slow` run only with `-m slow`."""
    assert slow <= set(names)
    return [pytest.param(name, marks=[pytest.mark.slow] * (name in slow)) for name in names]


def case(name):
    return load_problem(DATA / "cases" / f"{name}.toml")


@cache
def solved(name):
    return solve(case(name), KNOWN[name].get("horizon_h"))


def transfer(departure, target, ending, *, objective="fuel", **craft):
    """A problem, by default for 1000 kg, 10 N and 2000 s; a bare `ending` is in revolutions."""
    return problem_from_dict(
        {
            "objective": objective,
            "spacecraft": {"mass_kg": 1000, "thrust_n": 10, "isp_s": 2000} | craft,
            "departure": departure,
            "target": target,
            "transfer": ending if isinstance(ending, dict) else {"revolutions": ending},
        }
    )


def arrival(solution):
    problem = solution.problem
    start = independent_propagation.departure(problem, solution.initial_costate)
    return independent_propagation.propagate(
        problem, start, solution.burns, 0, solution.final_time_h
    )


def assert_arrives(solution, error=1e-7):
    end = arrival(solution)
    assert independent_propagation.orbit_error(solution.problem, end) < error
    assert abs(end[independent_propagation.MASS] - solution.final_mass_kg) < 1e-6
    return end
