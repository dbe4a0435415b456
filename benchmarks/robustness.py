"""How much gets solved: python -m benchmarks.robustness [--fresh N] [--seed S]

Solves the 40 envelope problems, and flies each answer again with SciPy. Then solves seeded fresh
problems, which count as solved if the verdict is not against and the Cartesian check arrives.
"""

import argparse
import json
import time
from collections import Counter, defaultdict
from pathlib import Path
from statistics import median

from tqdm import tqdm

from benchmarks import independent_flight
from benchmarks.fresh_problems import fresh_problems
from orbitopt_core import OrbitOptError, Problem, Solution, load_problem, solve
from orbitopt_core.studies.solve import warm_up

ENVELOPE = Path(__file__).parents[1] / "tests" / "data" / "envelope"
LARGEST_ORBIT_ERROR = 1e-5  # switches at set times drift by 1e-6 in 125 revolutions
LARGEST_MISS_KM = 1.0


def attempt(problem: Problem) -> tuple[Solution | None, float]:
    started = time.perf_counter()
    try:
        solution = solve(problem)
    except OrbitOptError as error:
        tqdm.write(f"{problem.name}: {error}")
        solution = None
    return solution, time.perf_counter() - started


def run_envelope() -> None:
    known = json.loads((ENVELOPE / "expected.json").read_text(encoding="utf-8"))
    verdicts: Counter[str] = Counter()
    seconds, excesses, errors = [], [], []
    for name in tqdm(known, disable=None, leave=False):
        problem = load_problem(ENVELOPE / f"{name}.toml")
        solution, taken = attempt(problem)
        seconds.append(taken)
        verdicts["failed" if solution is None else solution.certificate.verdict] += 1
        if solution is not None:
            start = independent_flight.departure(problem, solution.initial_costate)
            end = independent_flight.fly(problem, start, solution.burns, 0, solution.final_time_h)
            errors.append(independent_flight.orbit_error(problem, end))
            excesses.append(solution.propellant_kg / known[name]["propellant_kg"] - 1)
    print(f"Envelope: {dict(verdicts)}")
    arrivals = sum(error < LARGEST_ORBIT_ERROR for error in errors)
    print(f"  arrive: {arrivals}, worst error {max(errors):.0e}")
    print(
        f"  within 0.1 %: {sum(excess < 1e-3 for excess in excesses)}, worst {max(excesses):+.4%}"
    )
    print(f"  median {median(seconds):.2f} s, worst {max(seconds):.2f} s")


def run_fresh(count: int, seed: int) -> None:
    results = defaultdict(list)
    for problem in tqdm(fresh_problems(count, seed), disable=None, leave=False):
        solution, taken = attempt(problem)
        verdict = "failed" if solution is None else solution.certificate.verdict
        if solution is not None and not solution.miss_distance_km < LARGEST_MISS_KM:
            tqdm.write(
                f"{problem.name}: the Cartesian check misses by {solution.miss_distance_km:.2g} km"
            )
            verdict = "failed"
        for family in ("all", problem.name.rsplit("-", 1)[0]):
            results[family].append((verdict, taken))
    print(f"{'family':17} problems optimal undecided failed  median  worst")
    for family, rows in results.items():
        verdicts, seconds = Counter(row[0] for row in rows), [row[1] for row in rows]
        failed = verdicts["failed"] + verdicts["not_optimal"]
        counts = f"{len(rows):8} {verdicts['optimal']:7} {verdicts['undecided']:9} {failed:6}"
        print(f"{family:17} {counts} {median(seconds):5.2f} s {max(seconds):4.1f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fresh", type=int, default=400, help="how many fresh problems")
    parser.add_argument("--seed", type=int, default=3000, help="the first of their seeds")
    arguments = parser.parse_args()
    warm_up(print)
    run_envelope()
    run_fresh(arguments.fresh, arguments.seed)


if __name__ == "__main__":
    main()
