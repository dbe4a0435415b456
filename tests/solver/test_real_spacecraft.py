"""Missions with real forces, and with limits on burns: each within its bar, with its verdict.

`python -m benchmarks.missions` also propagates each of them independently.
"""

import pytest

from benchmarks.catalogue import entries
from benchmarks.independent_propagation.burn_limits import limit_checks
from orbitopt_core import solve

ENTRIES = entries("forces") | entries("burns")
UNDECIDED = {"leo-limited-14", "meet-in-few-burns-12"}


@pytest.mark.parametrize("name", ENTRIES)
def test_a_mission_is_within_its_bar_and_its_limits_and_has_its_verdict(name):
    solution = solve(ENTRIES[name].problem, time_limit_s=600)
    assert ENTRIES[name].shortfalls(solution) == []
    assert [limit for limit, (past, most) in limit_checks(solution) if past > most] == []
    assert solution.certificate.verdict == ("undecided" if name in UNDECIDED else "optimal")
