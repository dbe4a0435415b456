"""OrbitOpt beside its peers, in one run on one core: python -m benchmarks.speed

Needs the `benchmarks` extra. Solves are timed in processor seconds, whole processes by the clock.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from benchmarks.peers.casadi_collocation import solve_with_casadi
from benchmarks.peers.scipy_shooting import solve_with_scipy
from orbitopt_core import Problem, load_problem, solve

CASES = Path(__file__).parents[1] / "tests" / "data" / "cases"
ROUNDS = 3
PEAK_MEMORY = """
import sys, psutil, orbitopt_core
orbitopt_core.solve(orbitopt_core.load_problem(sys.argv[1]))
if sys.platform == "win32":
    print(psutil.Process().memory_info().peak_wset)
elif sys.platform == "linux":
    print(1024 * int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]))
else:
    import resource
    print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""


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


def measure_growth() -> None:
    first = None
    for name in ("gto-geo-1n", "gto-geo-0.1n"):
        path = CASES / f"{name}.toml"
        seconds = time_solve(load_problem(path), 5)[0]
        first = first or seconds
        peak_mb = int(subprocess.check_output([sys.executable, "-c", PEAK_MEMORY, path])) / 1e6
        print(f"{name:13} {seconds:.3f} s  {seconds / first:.1f} times  {peak_mb:.0f} MB at most")


def time_command(**environment: str) -> float:
    command = [sys.executable, "-m", "orbitopt_core", "solve", CASES / "case-a.toml"]
    started = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True, env=os.environ | environment)
    return time.perf_counter() - started


def main() -> None:
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    for name in ("case-a", "case-b"):
        compare_with_peers(name)
    measure_growth()
    print(f"orbitopt solve, whole process: {median(time_command() for _ in range(5)):.2f} s")
    with tempfile.TemporaryDirectory() as empty:
        print(f"the same with the first compilation: {time_command(NUMBA_CACHE_DIR=empty):.1f} s")


if __name__ == "__main__":
    main()
