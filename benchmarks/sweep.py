"""Times a sweep of 100 points round Case A: python -m benchmarks.sweep"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from orbitopt_core import load_problem
from orbitopt_core.jobs.scripting import run_sweep
from orbitopt_core.jobs.settings import Settings
from orbitopt_core.studies.solve import warm_up
from orbitopt_core.studies.sweep import Sweep, parse_axis, sweep

ROOT = Path(__file__).parents[1]
CASE_A = ROOT / "tests" / "data" / "cases" / "case-a.toml"
AXES = ("revolutions=6.5:11:10", "thrust_n=8:12.5:10")
TARGET_S = 10


def main() -> int:
    warm_up(print)
    plan = Sweep(load_problem(CASE_A), tuple(map(parse_axis, AXES)))
    command = [sys.executable, "-m", "orbitopt_core", "sweep", str(CASE_A)]
    command += [f"--vary={axis}" for axis in AXES]
    os.environ.pop("ORBITOPT_REDIS_URL", None)
    print(f"{plan.size} points, {Settings.from_environment().job_limit} cores")

    started = time.perf_counter()
    rows = sweep(plan)
    print(f"In one process:               {time.perf_counter() - started:6.2f} s")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        os.environ["ORBITOPT_CACHE_DIR"] = str(Path(folder, "server"))
        run_sweep(Sweep(plan.problem, (parse_axis("isp_s=1900:2100:2"),)))  # as a server is: ready
        for label in ("Through the queue:           ", "Again, from the cache:       "):
            started = time.perf_counter()
            same = run_sweep(plan).equals(rows)
            print(f"{label} {time.perf_counter() - started:6.2f} s, the same table: {same}")

        os.environ["ORBITOPT_CACHE_DIR"] = str(Path(folder, "command"))
        started = time.perf_counter()
        subprocess.run(command, cwd=ROOT, check=True, capture_output=True)
        whole_s = time.perf_counter() - started
        print(f"orbitopt sweep, whole process: {whole_s:5.2f} s (target: under {TARGET_S} s)")
    print(rows.value_counts(["status", "verdict"], dropna=False).to_string())
    return int(whole_s > TARGET_S or (rows.status != "solved").any())


if __name__ == "__main__":
    sys.exit(main())
