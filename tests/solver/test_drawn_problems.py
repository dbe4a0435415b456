"""Relations between costs that need no reference, on problems with their options drawn."""

import pytest

from benchmarks.costs import TOLERANCE, judged
from benchmarks.drawn_problems import FAMILIES


@pytest.mark.parametrize("seed", range(1100, 1100 + len(FAMILIES)))
def test_no_harder_problem_has_a_cheaper_answer(seed):
    row = judged(seed, time_limit_s=600)
    assert row.verdict in ("optimal", "undecided")
    assert row.rivals
    assert row.excess < TOLERANCE


@pytest.mark.parametrize("seed", range(4))
def test_no_harder_transfer_between_ellipses_has_a_cheaper_answer(seed):
    row = judged(seed, time_limit_s=600, ellipses=True)
    assert row.verdict == "optimal"
    assert row.rivals
    assert row.excess < TOLERANCE
