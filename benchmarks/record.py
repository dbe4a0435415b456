"""The answers to every stored problem, to see what a change of the solver does to them.

  python -m benchmarks.record write before.json
  python -m benchmarks.record compare before.json

A row holds the verdict, the cost and the number of propagations. The comparison lists the rows
that differ, and its exit status is 1 if a verdict or a cost does.
"""

import argparse
import json
import math
import sys
from concurrent.futures import ProcessPoolExecutor
from fnmatch import fnmatch
from pathlib import Path
from typing import Any

from benchmarks.catalogue import DATA, cost_key
from benchmarks.fresh_problems import fresh_problems
from benchmarks.timing import attempt
from orbitopt_core import OrbitOptError, Problem, load_problem
from orbitopt_core.studies.solve import warm_up

Row = dict[str, Any]

FOLDERS = ("cases", "envelope", "missions", "conditions", "hard", "everyday", "forces", "burns")
_SAME_COST = 1e-8
_TIME_LIMIT_S = 600.0  # so long that only the budget of work ends a solve


def stored_problems(folders: list[Path]) -> dict[str, Problem]:
    paths = (path for folder in folders for path in sorted(folder.glob("*.toml")))
    return {f"{path.parent.name}/{path.stem}": load_problem(path) for path in paths}


def row_of(problem: Problem) -> Row:
    answer, seconds = attempt(problem, _TIME_LIMIT_S)
    if isinstance(answer, OrbitOptError):
        return {"verdict": answer.status, "cost": None, "propagations": None, "seconds": seconds}
    return {
        "verdict": answer.certificate.verdict,
        "cost": getattr(answer, cost_key(problem)),
        "propagations": answer.flights,
        "seconds": seconds,
    }


def same_answer(old: Row, new: Row) -> bool:
    costs = old["cost"] or 0.0, new["cost"] or 0.0
    return old["verdict"] == new["verdict"] and math.isclose(*costs, rel_tol=_SAME_COST)


def _line(name: str, old: Row, new: Row) -> str:
    change = f"{new['cost'] / old['cost'] - 1:+.3%}" if old["cost"] and new["cost"] else ""
    verdicts = dict.fromkeys([old["verdict"], new["verdict"]])
    return (
        f"{name:44} {' to '.join(verdicts):28} {change:>9}  propagations "
        f"{old['propagations']} to {new['propagations']}, "
        f"{old['seconds']:.2f} to {new['seconds']:.2f} s"
    )


def compare(before: dict[str, Row], now: dict[str, Row]) -> bool:
    """Print what differs, and say whether every answer is the same."""
    pairs = {name: (before[name], row) for name, row in now.items() if name in before}
    changed = [name for name, pair in pairs.items() if not same_answer(*pair)]
    other_work = [
        name
        for name, (old, new) in pairs.items()
        if old["propagations"] != new["propagations"] and name not in changed
    ]
    for heading, names in (("The same answer, by other work", other_work), ("Changed", changed)):
        if names:
            print(f"\n{heading}:", *(_line(name, *pairs[name]) for name in names), sep="\n")
    old_s, new_s = (sum(pair[side]["seconds"] for pair in pairs.values()) for side in (0, 1))
    print(
        f"\nOf {len(pairs)} answers, {len(changed)} changed and {len(other_work)} took other work. "
        f"In all {old_s:.0f} s before, and {new_s:.0f} s now."
    )
    return not changed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("action", choices=("write", "compare"))
    parser.add_argument("file", type=Path)
    parser.add_argument("--only", nargs="+", default=["*"], metavar="NAME", help="as 'hard/*'")
    parser.add_argument("--folder", nargs="+", default=[], type=Path, help="more problem files")
    parser.add_argument("--fresh", type=int, default=0, help="so many seeded problems too")
    parser.add_argument("--seed", type=int, default=0, help="the first of their seeds")
    arguments = parser.parse_args()
    problems = stored_problems([*(DATA / folder for folder in FOLDERS), *arguments.folder])
    problems |= {
        f"fresh/{one.name}": one for one in fresh_problems(arguments.fresh, arguments.seed)
    }
    names = [name for name in problems if any(fnmatch(name, only) for only in arguments.only)]
    warm_up(print)
    with ProcessPoolExecutor(initializer=warm_up) as pool:
        rows = dict(zip(names, pool.map(row_of, (problems[name] for name in names)), strict=True))
    if arguments.action == "write":
        arguments.file.write_text(json.dumps(rows, indent=1) + "\n", encoding="utf-8")
    elif not compare(json.loads(arguments.file.read_text(encoding="utf-8")), rows):
        sys.exit(1)


if __name__ == "__main__":
    main()
