"""The problems of five collections in tests/data, and the bars set for them."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from orbitopt_core import Problem, Solution, load_problem

DATA = Path(__file__).parents[1] / "tests" / "data"
COLLECTIONS = ("missions", "conditions", "everyday", "forces", "burns")


@dataclass(frozen=True)
class Entry:
    problem: Problem
    expected: dict[str, Any]  # empty where no reference is known

    def shortfalls(self, solution: Solution) -> list[str]:
        """Where the answer is not what was expected."""
        found = [
            f"{key} {getattr(solution, key):.7g} > {bar}"
            for key, bar in self.expected.get("at_most", {}).items()
            if not getattr(solution, key) <= bar
        ]
        given = {"verdict": solution.certificate.verdict, "burns": len(solution.burns)}
        return found + [
            f"{key} {value}, not {self.expected[key]}"
            for key, value in given.items()
            if self.expected.get(key, value) != value
        ]


def entries(collection: str) -> dict[str, Entry]:
    folder = DATA / collection
    expected = json.loads((folder / "expected.json").read_text(encoding="utf-8"))
    return {
        path.stem: Entry(load_problem(path), expected.get(path.stem, {}))
        for path in sorted(folder.glob("*.toml"))
    }


def cost_key(problem: Problem) -> str:
    return "final_time_h" if problem.objective == "time" else "delta_v_m_s"
