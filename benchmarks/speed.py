"""OrbitOpt beside its peers, in one run on one core: python -m benchmarks.speed [PART ...]

Needs the `benchmarks` extra. Solves are timed in processor seconds, whole processes by the clock.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from benchmarks.peers.casadi_collocation import solve_with_casadi
from benchmarks.peers.scipy_shooting import solve_with_scipy
from benchmarks.timing import keep_to_one_core, parts_asked_for, with_thrusts
from orbitopt_core import Problem, load_problem, solve
from orbitopt_core.studies.solve import warm_up

ROOT = Path(__file__).parents[1]
CASES = ROOT / "tests" / "data" / "cases"
ROUNDS = 3
THRUST_FACTORS = (1, 1 + 1e-9, 1 + 1e-6, 0.999, 1.005, 0.99)
LONGEST_TIME_LIMIT_S = 120
# Near the limit of 10,000 revolutions: two switches on most of them, and 21 months of drift.
LONGEST = {
    "spiral": {
        "spacecraft": {"mass_kg": 1500, "thrust_n": 0.009, "isp_s": 2000},
        "departure": {"p_km": 11625, "ex": 0.75, "hx": 0.0612, "longitude_rad": 3.14159},
        "target": {"a_km": 42165},
        "transfer": {"revolutions": 10_000},
    },
    "drifting node": {
        "spacecraft": {"mass_kg": 200, "thrust_n": 0.02, "isp_s": 1500},
        "departure": {"a_km": 6928, "i_deg": 53, "raan_deg": 0, "elements": "mean"},
        "target": {"a_km": 6928, "i_deg": 53, "raan_deg": 240, "elements": "mean"},
        "transfer": {"duration_days": 650},
        "model": {"j2": True},
    },
}


def time_solve(problem: Problem, repeats: int) -> tuple[float, float]:
    seconds = []
    for _ in range(repeats):
        started = time.process_time()
        solution = solve(problem)
        seconds.append(time.process_time() - started)
    return median(seconds), solution.final_mass_kg


def compare_with_peers(name: str) -> None:
    problem = load_problem(CASES / f"{name}.toml")
    solvers = {
        "OrbitOpt": lambda: time_solve(problem, 15),
        "SciPy shooting": lambda: solve_with_scipy(problem),
        "CasADi + IPOPT": lambda: solve_with_casadi(problem),
    }
    solve_with_scipy(problem)
    # Taking turns spreads a changing load on the machine over all three.
    rounds = [[solver() for solver in solvers.values()] for _ in range(ROUNDS)]
    seconds = [median(results[column][0] for results in rounds) for column in range(len(solvers))]
    for solver, taken, (_, mass_kg) in zip(solvers, seconds, rounds[0], strict=True):
        ratio = taken / seconds[0]
        print(f"{name:13} {solver:15} {taken:8.4f} s  {ratio:6.1f} times  {mass_kg:.5f} kg")


def measure_peers() -> None:
    for name in ("case-a", "case-b"):
        compare_with_peers(name)


def measure_growth() -> None:
    """900 revolutions against 90, at thrusts near enough to tell luck from speed."""
    short, long = (
        with_thrusts(load_problem(CASES / f"{name}.toml"), THRUST_FACTORS)
        for name in ("gto-geo-1n", "gto-geo-0.1n")
    )
    for factor, *pair in zip(THRUST_FACTORS, short, long, strict=True):
        few, many = (time_solve(problem, ROUNDS)[0] for problem in pair)
        times = f"90 revolutions {few:.3f} s, 900 {many:.3f} s"
        print(f"thrust × {factor:<11.10g} {times}: {many / few:.1f} times", flush=True)


def measure_longest() -> None:
    for name, problem in LONGEST.items():
        command = [sys.executable, "-m", "benchmarks.footprint", str(LONGEST_TIME_LIMIT_S)]
        report = subprocess.check_output(command, input=json.dumps(problem), text=True, cwd=ROOT)
        print(f"{name:13} {report.strip()}", flush=True)


def time_command(**environment: str) -> float:
    command = [sys.executable, "-m", "orbitopt_core", "solve", CASES / "case-a.toml"]
    started = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True, env=os.environ | environment)
    return time.perf_counter() - started


def measure_command() -> None:
    print(f"orbitopt solve, whole process: {median(time_command() for _ in range(5)):.2f} s")
    with tempfile.TemporaryDirectory() as empty:
        print(f"the same with the first compilation: {time_command(NUMBA_CACHE_DIR=empty):.1f} s")


PARTS = {
    "peers": measure_peers,
    "growth": measure_growth,
    "longest": measure_longest,
    "command": measure_command,
}


def main() -> None:
    chosen = parts_asked_for(PARTS, __doc__)
    keep_to_one_core()
    warm_up(print)
    for part in chosen:
        part()


if __name__ == "__main__":
    main()
