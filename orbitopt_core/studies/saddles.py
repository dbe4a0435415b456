"""From an extremal that the second-order conditions speak against, down to a minimum."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.optimality.findings import Findings
from orbitopt_core.optimality.verdict import examine
from orbitopt_core.solver.attempts import Candidate, Comparison, any_failure
from orbitopt_core.solver.budget import Budget
from orbitopt_core.solver.failures import BreachError
from orbitopt_core.solver.refinement.holding import held
from orbitopt_core.solver.refinement.penalties.strength import with_steep_penalties
from orbitopt_core.solver.refinement.switches.descent import descend
from orbitopt_core.solver.refinement.switches.landing import cost_noise
from orbitopt_core.solver.scaled import structure
from orbitopt_core.solver.scaled.clearance import require_clearance
from orbitopt_core.solver.scaled.extremal import Extremal
from orbitopt_core.solver.starts.convex.start import descend_from
from orbitopt_core.solver.starts.warm import restart

_WORK, _PROPAGATIONS = 10_000, 100  # for one way down, and for each of its revolutions
_SHORT = 20  # revolutions, below which both sides of a saddle are compared
_MOST_SADDLES, _RESTARTS = 4, 6
_FLAT_SWITCHING = 1e-5


def _towards_the_limit(saddle: Extremal, budget: Budget) -> Extremal:
    """A faint penalty can leave a path on a saddle, short of the limit at which its minimum is."""
    steep = replace(saddle, task=with_steep_penalties(saddle.task))
    return held(descend(steep, budget), budget)


def _ways_down(saddle: Extremal, budget: Budget) -> Iterator[Candidate]:
    """Each is needed only while nothing cheaper is found, but for the saddle's other side."""
    work, below = _WORK + _PROPAGATIONS * saddle.task.revolutions, saddle.cost - cost_noise(saddle)
    if saddle.task.physics.penalised:
        name, way = "descent to the limit", partial(_towards_the_limit, saddle, budget)
        yield Candidate(name, lambda: require_clearance(way()), bound=0.0, work=work)
        return
    ways = []
    if not structure.prices(saddle.task).time:
        ways.append(("descent from a saddle", partial(descend, saddle, budget), below))
        if saddle.task.revolutions < _SHORT:
            ways.append(("descent from a saddle", partial(descend, saddle, budget, -1), 0.0))
    ways.append(("convex steps from a saddle", partial(descend_from, saddle, budget), below))
    ways += [
        ("restart near a saddle", partial(restart, saddle, seed, budget), below)
        for seed in range(1, 1 + _RESTARTS)
    ]
    for name, way, bound in ways:
        yield Candidate(name, lambda way=way: require_clearance(way()), bound=bound, work=work)  # type: ignore[misc]


def leave_saddles(
    extremal: Extremal, findings: Findings, budget: Budget
) -> tuple[Extremal, Findings]:
    """Raises BreachError if the only way down that is found passes an altitude limit."""
    for _ in range(_MOST_SADDLES):
        if not findings.speaks_against:
            break
        budget.enter("Descending from a saddle", 0.85)
        comparison = Comparison(extremal.task, budget, any_failure, found=[extremal])
        found = comparison.try_all(_ways_down(extremal, budget))
        best = min(found, key=lambda one: comparison.rank(one) - one.penalty_cost)
        if best.own_cost < extremal.own_cost - cost_noise(extremal):
            extremal, findings = best, examine(best)
        elif np.abs(findings.path.nodes[:, at.SWITCHING]).max() < _FLAT_SWITCHING:
            findings = replace(findings, too_flat=True)
        elif breaches := [one for one in comparison.failures if isinstance(one, BreachError)]:
            breaches[0].alternative = extremal
            raise breaches[0]
        else:
            break
    return extremal, findings
