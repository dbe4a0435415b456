"""The words beside a figure that depend on the problem, for the page and the report."""

import math

from orbitopt_core.problem.engine import has_varying_power
from orbitopt_core.problem.model import Problem
from orbitopt_core.problem.spelling.wording import rounded
from orbitopt_core.solution.result import Solution


def on_the_engine(problem: Problem, *, limits_bind: bool = False) -> str:
    if limits_bind:
        rule = (
            "The limits on burns bind, so the engine cannot follow the switching function H₁: it "
            "may be off where H₁ is positive, or on where it is negative. It burns where ρ = 1"
        )
    elif problem.objective == "time":
        rule = (
            "For least time, burning has no price: the switching function H₁ lacks the paper's −1 "
            "and stays positive. So the engine stays on (ρ = 1)"
        )
    else:
        rule = "The engine is on (ρ = 1) exactly where the switching function H₁ is positive"
    shadow = " In the shadow ρ may stay 1, but the thrust is ρ times the sunlight."
    power = " Its thrust is what the solar array can feed at that distance from the Sun."
    return (
        f"{rule}, and points along the primer vector.{shadow if problem.model.eclipses else ''}"
        f"{power if has_varying_power(problem) else ''}"
    )


def launch_figures(solution: Solution) -> list[tuple[str, str]]:
    """What the launcher is asked for, in the problem's frame."""
    x, y, z = solution.replay.excess_velocity_km_s or (0, 0, 0)
    if not (speed := math.hypot(x, y, z)):
        return []
    return [
        ("Launcher's excess speed", f"{rounded(speed, 4)} km/s"),
        ("Launch energy C3", f"{rounded(speed**2, 4)} km²/s²"),
        ("Right ascension of launch", f"{math.degrees(math.atan2(y, x)) % 360:.2f}°"),
        ("Declination of launch", f"{math.degrees(math.asin(z / speed)):.2f}°".replace("-", "−")),
    ]


def on_the_burn_map(problem: Problem) -> str:
    shadow = ", and the Earth's shadow is grey" if problem.model.eclipses else ""
    return f"Coasts are pale blue{shadow}. A burn's colour is where the engine pushes."
