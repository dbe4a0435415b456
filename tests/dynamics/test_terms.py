"""Each term of the Hamiltonian must also be known to the propagations that are written by hand."""

import pytest

from benchmarks.catalogue import entries
from benchmarks.independent_propagation import propagate_again
from orbitopt_core import solve
from orbitopt_core.dynamics.terms.catalogue import TERMS
from orbitopt_core.solution.contents.replay import extremal_of

ENTRIES = entries("missions") | entries("conditions") | entries("forces")
SHAPED_BY = {
    "oblateness": "raising-on-time-j2-1",
    "drag": "drag-raise-14",
    "third_bodies": "lunisolar-high-14",
    "power": "solar-electric-12",
    "shadow": "shadow-leo-2",
    "floor": "floor-molniya-2",
    "ceiling": "ceiling-raising-3",
}


@pytest.mark.parametrize("term", TERMS)
def test_a_transfer_that_has_the_term_arrives_by_both_independent_propagations(term):
    assert term in SHAPED_BY, "Name a problem in which this term matters."
    solution = solve(ENTRIES[SHAPED_BY[term]].problem)
    assert term in extremal_of(solution.problem, solution.replay).task.physics.terms
    assert solution.miss_distance_km < 0.1
    assert propagate_again(solution).faults == []
