"""The forces and engine laws that are compiled when a problem first needs them."""

from typing import Any

import numpy as np

from orbitopt_core.dynamics.terms.catalogue import ON_DEMAND, TERMS
from orbitopt_core.dynamics.units import Frame, Units
from orbitopt_core.dynamics.warming import warm_up, warm_up_for
from orbitopt_core.jobs.kinds.plans import Progress
from orbitopt_core.problem.model import Problem

LOADING = "Loading the forces. Each is compiled on its first use, which takes some seconds"


def terms_of(problem: Problem) -> tuple[str, ...]:
    anywhere = Frame(Units(1.0, 1.0, 1.0), np.eye(3))
    kinds: dict[str, Any] = {name: type(TERMS[name]) for name in ON_DEMAND}
    return tuple(name for name, kind in kinds.items() if kind.of(problem, anywhere)[0])


def load_terms(problem: Problem, progress: Progress = lambda *_: None) -> None:
    """Do it ahead of `solve`, which would do so in silence."""
    if terms_of(problem):
        progress(LOADING, 0.0)
        warm_up()
        warm_up_for(problem)
