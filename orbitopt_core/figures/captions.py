"""The sentences under a figure that depend on the problem, for the page and the report."""

from orbitopt_core.problem.model import Problem


def on_the_engine(problem: Problem) -> str:
    if problem.objective == "time":
        rule = (
            "For least time, burning has no price: the switching function H₁ lacks the paper's −1 "
            "and stays positive. So the engine stays on (ρ = 1)"
        )
    else:
        rule = "The engine is on (ρ = 1) exactly where the switching function H₁ is positive"
    shadow = " In the shadow ρ may stay 1, but the thrust is ρ times the sunlight."
    return f"{rule}, and points along the primer vector.{shadow if problem.model.eclipses else ''}"


def on_the_burn_map(problem: Problem) -> str:
    shadow = ", and the Earth's shadow is grey" if problem.model.eclipses else ""
    return f"Coasts are pale blue{shadow}. A burn's colour is where the engine pushes."
