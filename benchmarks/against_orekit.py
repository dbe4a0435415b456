"""Drag and the Moon against Orekit: python -m benchmarks.against_orekit

Needs Java, and `pip install orekit-jpype jplephem de421 pymsis`. Two answers are propagated by
Orekit: without the force, to show its size; with the solver's model of it, to check the solver; and
with a better model, to show what the solver's leaves out. The exit status is 1 if Orekit, with the
same model, ends further from the answer than that model's stated error allows.
"""

import sys

import erfa
import numpy as np

from benchmarks.catalogue import DATA
from benchmarks.independent_propagation.elements import mean_orbit
from benchmarks.independent_propagation.ephemerides import AU_KM, MOON_MU_KM3_S2, SUN_MU_KM3_S2
from benchmarks.independent_propagation.forces import DENSITY_ERROR
from benchmarks.model_errors import jpl_moon_km, jpl_sun_km
from benchmarks.peers import orekit_propagation as orekit
from orbitopt_core import Solution, load_problem, solve

_THIRD_BODY_ERROR = 1e-5  # the interpolated steering is no better


def _axis_km(y: np.ndarray, solution: Solution) -> float:
    """In mean elements, since J2 swings the osculating one by more than drag does."""
    y = mean_orbit(y, solution.problem.model)
    return 1 / (2 / np.linalg.norm(y[:3]) - y[3:] @ y[3:] / solution.problem.model.mu_km3_s2)


def compare(solution: Solution, same: list, better: tuple[str, list], allowed: float) -> bool:
    path = solution.trajectory
    claimed = np.r_[path.position_km[-1], path.velocity_km_s[-1]]
    print(f"\n{solution.problem.name}: {solution.final_time_h:g} h, {solution.delta_v_m_s:.5g} m/s")
    print(f"{'Orekit, with':28} {'place (km)':>12} {'semi-major axis (km)':>22}")
    misses_km = []
    for name, forces in (("the force left out", []), ("the same model", same), better):
        end = orekit.final_state(solution, forces)
        misses_km.append(np.linalg.norm(end[:3] - claimed[:3]))
        higher_km = _axis_km(end, solution) - _axis_km(claimed, solution)
        print(f"{name:28} {misses_km[-1]:12.5g} {higher_km:+22.4g}")
    share = misses_km[1] / misses_km[0]
    print(f"The same model differs by {share:.1e} of the force's effect; {allowed:.0e} is allowed.")
    return share <= allowed


def check_drag() -> bool:
    solution = solve(load_problem(DATA / "forces" / "drag-raise-11.toml"))
    model, heights_km = solution.problem.model, solution.trajectory.altitude_km
    heights_km = np.linspace(heights_km.min() - 10, heights_km.max() + 10, 8)
    mean = orekit.mean_atmosphere(heights_km, model.solar_flux_sfu, model.radius_km)
    whole = orekit.whole_atmosphere(model.solar_flux_sfu)
    better = "the whole of NRLMSISE-00", [orekit.drag(solution, whole)]
    return compare(solution, [orekit.drag(solution, mean)], better, DENSITY_ERROR)


def _bodies(sun: orekit.Ephemeris, moon: orekit.Ephemeris) -> list:
    return [
        orekit.third_body("Sun", SUN_MU_KM3_S2, sun),
        orekit.third_body("Moon", MOON_MU_KM3_S2, moon),
    ]


def check_sun_and_moon() -> bool:
    solution = solve(load_problem(DATA / "forces" / "lunisolar-high-13.toml"))
    same = _bodies(
        lambda days: -AU_KM * erfa.epv00(erfa.DJ00, days)[0]["p"],
        lambda days: AU_KM * erfa.moon98(erfa.DJ00, days)["p"],
    )
    better = "JPL's DE421", _bodies(jpl_sun_km, jpl_moon_km)
    return compare(solution, same, better, _THIRD_BODY_ERROR)


if __name__ == "__main__":
    sys.exit(not all([check_drag(), check_sun_and_moon()]))
