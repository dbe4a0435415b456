"""The forces and engine laws that are compiled when a problem first needs them."""

from orbitopt_core.dynamics.warming import terms_of as terms_of
from orbitopt_core.dynamics.warming import warm_up, warm_up_for
from orbitopt_core.jobs.kinds.plans import Progress
from orbitopt_core.problem.model import Problem

LOADING = "Loading the forces. Each is compiled on its first use, which takes some seconds"


def load_terms(problem: Problem, progress: Progress = lambda *_: None) -> None:
    """Do it ahead of `solve`, which would do so in silence."""
    if terms_of(problem):
        progress(LOADING, 0.0)
        warm_up()
        warm_up_for(problem)
