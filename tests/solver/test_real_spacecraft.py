"""Missions with real forces, and with limits on burns: each within its bar, with its verdict.

`python -m benchmarks.missions` also propagates each of them independently.
"""

import pytest
from transfers import with_slow

from benchmarks.catalogue import entries
from benchmarks.independent_propagation.burn_limits import limit_checks
from orbitopt_core import solve

ENTRIES = entries("forces") | entries("burns")
SLOW = {
    "apogee-limited-14",
    "drag-smallsat-11",
    "drag-smallsat-12",
    "drag-smallsat-13",
    "emtg-asteroid",
    "geo-slot-11",
    "geo-slot-13",
    "leo-limited-13",
    "lunisolar-high-12",
}
VERDICTS = {
    "meet-in-few-burns-12": {"undecided"},
    # Its 187 burns are so nearly alike that the processor's round-off decides whether it is proved.
    "leo-limited-14": {"optimal", "undecided"},
}


@pytest.mark.parametrize("name", with_slow(ENTRIES, SLOW))
def test_a_mission_is_within_its_bar_and_its_limits_and_has_its_verdict(name):
    solution = solve(ENTRIES[name].problem, time_limit_s=600)
    assert ENTRIES[name].shortfalls(solution) == []
    assert [limit for limit, (past, most) in limit_checks(solution) if past > most] == []
    assert solution.certificate.verdict in VERDICTS.get(name, {"optimal"})
