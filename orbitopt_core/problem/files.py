"""Problem files, in TOML and JSON."""

import math
import os

import tomli_w

from orbitopt_core.problem.model import Problem
from orbitopt_core.problem.schema import problem_from_dict, problem_to_dict
from orbitopt_core.problem.syntax import parse_document
from orbitopt_core.problem.text import decode, read_bytes


def load_problem(path: str | os.PathLike[str]) -> Problem:
    """Read and check a TOML or JSON problem file. The contents decide which, not the suffix."""
    return problem_from_dict(parse_document(decode(read_bytes(path))))


def problem_to_toml(problem: Problem) -> str:
    """The text of a problem file that reads back as the same problem."""
    data = problem_to_dict(problem)
    if problem.spacecraft.isp_s == math.inf:
        data["spacecraft"]["isp_s"] = math.inf
    return tomli_w.dumps({key: value for key, value in data.items() if value != {}})
