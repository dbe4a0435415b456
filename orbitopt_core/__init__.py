"""Fuel-optimal multi-burn orbit transfers, with a certificate of local optimality."""

from importlib import import_module
from typing import TYPE_CHECKING

from orbitopt_core.errors import (
    InfeasibleError,
    InvalidInputError,
    NotConvergedError,
    OrbitOptError,
)

if TYPE_CHECKING:
    from orbitopt_core.exports.formats import export
    from orbitopt_core.flight.dispersion import disperse
    from orbitopt_core.flight.feedback import guidance
    from orbitopt_core.flight.replanning import replan, replan_after_outage
    from orbitopt_core.notebooks import figure, sweep
    from orbitopt_core.problem.model import Problem
    from orbitopt_core.problem.reading.schema import problem_from_dict, with_value
    from orbitopt_core.solution.files import load_solution
    from orbitopt_core.solution.presentation.plan import plan_table
    from orbitopt_core.solution.presentation.tables import burn_table, trajectory_table
    from orbitopt_core.solution.problem_files import load_problem
    from orbitopt_core.solution.result import Solution
    from orbitopt_core.studies.search import search
    from orbitopt_core.studies.solve import solve

__all__ = [
    "InfeasibleError",
    "InvalidInputError",
    "NotConvergedError",
    "OrbitOptError",
    "Problem",
    "Solution",
    "burn_table",
    "disperse",
    "export",
    "figure",
    "guidance",
    "load_problem",
    "load_solution",
    "plan_table",
    "problem_from_dict",
    "replan",
    "replan_after_outage",
    "search",
    "solve",
    "sweep",
    "trajectory_table",
    "with_value",
]

# Imported on first use, so that refusing a bad file waits for neither numba nor pandas.
_HOMES = {
    "Problem": "problem.model",
    "Solution": "solution.result",
    "burn_table": "solution.presentation.tables",
    "disperse": "flight.dispersion",
    "export": "exports.formats",
    "figure": "notebooks",
    "guidance": "flight.feedback",
    "load_problem": "solution.problem_files",
    "load_solution": "solution.files",
    "plan_table": "solution.presentation.plan",
    "problem_from_dict": "problem.reading.schema",
    "replan": "flight.replanning",
    "replan_after_outage": "flight.replanning",
    "search": "studies.search",
    "solve": "studies.solve",
    "sweep": "notebooks",
    "trajectory_table": "solution.presentation.tables",
    "with_value": "problem.reading.schema",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
