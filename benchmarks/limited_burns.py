"""Verdicts on limited burns, against a direct solver: python -m benchmarks.limited_burns [FILE ...]

Each answer is perturbed, and optimised again by collocation with the same sequence of burns and the
same limits. What that finds counts once it has arrived by the independent propagation. The exit
status is 1 if something cheaper lies near an answer that was called optimal, or if a problem could
not be judged.
"""

import argparse
import math
import sys
from pathlib import Path

import numpy as np

from benchmarks.catalogue import DATA, cost_key
from benchmarks.independent_propagation import elements, propagate_again, propagator
from benchmarks.independent_propagation.ends import size, target_misses
from benchmarks.independent_propagation.steering import sampled_plan
from benchmarks.peers.direct.coordinates import cartesian, equinoctial
from benchmarks.peers.direct.equations import DELTA_V, LONGITUDE, TIME
from benchmarks.peers.direct.posed import Posed
from benchmarks.peers.phased_collocation import Start, optimise_phases
from orbitopt_core import OrbitOptError, Problem, Solution, load_problem, problem_from_dict, solve

CHEAPER = 2e-6  # of the cost; a miss within the tolerance below can be worth less than that
_ARRIVES, _LIMIT_KEPT_S = 1e-7, 0.01
_SHIFT, _TILT_RAD = 0.1, 0.05  # of a switch, as a share of its shorter phase; of the steering

_GEO = {"a_km": 42164, "e": 0, "i_deg": 0}
_GTO = {"perigee_altitude_km": 250, "apogee_altitude_km": 35786, "i_deg": 18, "argp_deg": 180}
_APOGEE_ENGINE = {"mass_kg": 2500, "thrust_n": 450, "isp_s": 320}
_THRUSTER = {"mass_kg": 200, "thrust_n": 0.5, "isp_s": 1500}
_LOW = {"departure": {"a_km": 6878, "i_deg": 53}, "target": {"a_km": 6908, "e": 0, "i_deg": 53}}
PROBLEMS = {
    "longest-apogee-burn": {
        "spacecraft": _APOGEE_ENGINE | {"max_burn_h": 0.5},
        "departure": _GTO,
        "target": _GEO,
        "transfer": {"duration_h": 55},
    },
    "shortest-apogee-burn": {
        "spacecraft": _APOGEE_ENGINE | {"min_burn_h": 0.62},
        "departure": _GTO,
        "target": _GEO,
        "transfer": {"duration_h": 40},
    },
    "battery-raising": _LOW
    | {
        "spacecraft": _THRUSTER | {"max_burn_h": 0.45, "min_coast_h": 0.3},
        "transfer": {"duration_h": 9},
        "model": {"j2": True},
    },
    "battery-raising-quickest": _LOW
    | {"objective": "time", "spacecraft": _THRUSTER | {"max_burn_h": 0.4, "min_coast_h": 0.3}},
    "meeting-in-three-burns": {
        "spacecraft": {"mass_kg": 500, "thrust_n": 22, "isp_s": 220, "max_burn_h": 0.1},
        "departure": {"a_km": 6878, "i_deg": 53},
        "target": {
            "a_km": 6928,
            "e": 0,
            "i_deg": 53.1,
            "raan_deg": 0,
            "argp_deg": 0,
            "anomaly_deg": 10,
        },
        "transfer": {"duration_h": 8, "burns": 3},
    },
}
# A known saddle, without limits: the check is worth nothing unless it finds something cheaper here.
_SADDLE = DATA / "cases" / "plane-change-extremal-4.toml"


def is_in_reach(problem: Problem) -> bool:
    model, craft = problem.model, problem.spacecraft
    forces = model.eclipses, model.drag, model.third_bodies, craft.array_power_kw
    if any(forces) or problem.departure.excess_speed_km_s:
        return False
    if problem.is_rendezvous:
        return problem.objective == "fuel"
    return not elements.is_averaged(problem.target, model)


def perturbed_start(solution: Solution, posed: Posed, seed: int) -> Start:
    random, plan = np.random.default_rng(seed), sampled_plan(solution.sample(), solution.burns)
    path = propagator.propagate(_first_state(posed), posed.forces, plan)[0]
    states = [posed.first]
    for y in path[1:]:
        states.append(equinoctial(y, posed.mu, states[-1][LONGITUDE]))
        states[-1][[TIME, DELTA_V]] = y[[propagator.TIME, propagator.DELTA_V]]
    states = np.array(states)
    times_s = [3600 * time_h for burn in solution.burns for time_h in (burn.start_h, burn.end_h)]
    bounds = np.r_[0.0, np.interp(times_s, states[:, TIME], plan.marks), plan.marks[-1]]
    room = np.minimum(np.diff(bounds)[:-1], np.diff(bounds)[1:])
    bounds[1:-1] += _SHIFT * room * random.uniform(-1, 1, len(room))
    steering = plan.primer / np.linalg.norm(plan.primer, axis=1, keepdims=True)
    return Start(bounds, plan.marks, states, steering + random.normal(0, _TILT_RAD, steering.shape))


def _first_state(posed: Posed) -> np.ndarray:
    return propagator.state(cartesian(posed.first, posed.mu), posed.mass_kg)


def nearby_cost(solution: Solution, seed: int) -> float | None:
    """In hours or m/s. None if no plan was found that arrives within the limits."""
    posed, transfer = Posed(solution.problem), solution.problem.transfer
    start = perturbed_start(solution, posed, seed)
    # With a number of burns and no duration, a verdict covers its own longitude only.
    is_set = transfer.revolutions or transfer.final_longitude_rad is not None
    is_set = is_set or (transfer.burns and not transfer.duration_h)
    if not (plan := optimise_phases(posed, start, start.states[-1, LONGITUDE] if is_set else None)):
        return None
    states, *radii_km = propagator.propagate(_first_state(posed), posed.forces, plan)
    if not (_arrives(posed, states, solution.revolutions) and _keeps_limits(posed, plan, states)):
        return None
    lowest_km, highest_km = np.subtract(radii_km, posed.model.radius_km)
    if lowest_km < (transfer.min_altitude_km or 0) or highest_km > (
        transfer.max_altitude_km or math.inf
    ):
        return None
    end = states[-1]
    return end[propagator.TIME] / 3600 if posed.is_quickest else 1000 * end[propagator.DELTA_V]


def _arrives(posed: Posed, states: np.ndarray, revolutions: float) -> bool:
    misses = target_misses(posed.problem, states, posed.forces, _ARRIVES, revolutions)
    late = posed.duration_s and states[-1, propagator.TIME] / posed.duration_s - 1
    return abs(late) <= _ARRIVES and all(size(miss.errors) <= miss.allowed for miss in misses)


def _keeps_limits(posed: Posed, plan: propagator.Plan, states: np.ndarray) -> bool:
    craft, switches = posed.problem.spacecraft, np.flatnonzero(np.diff(plan.throttle)) + 1
    spans_s = np.diff(states[switches, propagator.TIME])
    burns_s, coasts_s = spans_s[::2], spans_s[1::2]
    broken_s = np.r_[
        burns_s - 3600 * (craft.max_burn_h or math.inf),
        3600 * (craft.min_burn_h or 0) - burns_s,
        3600 * craft.shortest_coast_h - coasts_s,
    ]
    return bool(broken_s.max() <= _LIMIT_KEPT_S)


def judge(problem: Problem, starts: int) -> tuple[str, bool]:
    """A line to print, and whether the verdict stands."""
    if not is_in_reach(problem):
        return (
            "The direct solver knows only gravity, a steady engine and osculating targets.",
            False,
        )
    try:
        solution = solve(problem)
    except OrbitOptError as error:
        return f"{error.status}: {error}", False
    verdict, cost = solution.certificate.verdict, getattr(solution, cost_key(problem))
    line = f"{verdict:11} {len(solution.burns):5} {cost:11.7g}"
    if faults := propagate_again(solution).faults:
        return f"{line}  The answer itself fails: {'; '.join(faults)}.", False
    found = [each for seed in range(starts) if (each := nearby_cost(solution, seed)) is not None]
    if not found:
        return f"{line}  No direct solution arrived.", False
    change = min(found) / cost - 1
    finding = "Something cheaper lies nearby." if change < -CHEAPER else "Nothing cheaper."
    stands = (
        change < -CHEAPER
        if verdict == "not_optimal"
        else verdict != "optimal" or change >= -CHEAPER
    )
    return f"{line} {len(found):4} of {starts} {change:+10.1e}  {finding}", stands


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="in place of the built-in problems")
    parser.add_argument("--starts", type=int, default=3, help="perturbations of each answer")
    options = parser.parse_args()
    problems = {path.stem: load_problem(path) for path in options.files or [_SADDLE]}
    if not options.files:
        problems |= {name: problem_from_dict(file) for name, file in PROBLEMS.items()}
    print(f"{'problem':26} {'verdict':11} burns {'cost':>11} {'arrive':>9} {'change':>10}")
    all_stand = True
    for name, problem in problems.items():
        line, stands = judge(problem, options.starts)
        all_stand &= stands
        print(f"{name:26} {line}", flush=True)
    sys.exit(not all_stand)


if __name__ == "__main__":
    main()
