"""Whether answers are needlessly expensive: python -m benchmarks.costs [--seed S] [--count N]

Each drawn problem is solved, and so are harder versions of it. A transfer that solves a harder
version solves the problem too, so if it is cheaper, the answer was not the best. Where an option
should hardly matter, the problem without it is a rival as well. So is the answer of an independent
direct solver. In turn, the answer is a rival of the easier versions of its problem.
"""

import argparse
import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from multiprocessing import Pool
from statistics import median

from benchmarks.catalogue import cost_key
from benchmarks.drawn_ellipses import drawn_ellipses
from benchmarks.drawn_problems import drawn_problem
from benchmarks.independent_propagation import propagate_again
from benchmarks.peers.direct import is_in_reach, solve_directly
from benchmarks.peers.outcome import Outcome
from benchmarks.timing import attempt
from orbitopt_core import OrbitOptError, Problem, Solution, with_value
from orbitopt_core.problem.bodies import body_of
from orbitopt_core.studies.solve import warm_up

TOLERANCE = 0.02
_NEAR_GEO_KM = 35_000
# J2 moves a geostationary satellite by 0.027° a day. A drift like it costs under this, in m/s.
_J2_AT_GEO_M_S = 0.3
_MOST_BURNS_TO_LIMIT = 40  # more would take most of the benchmark's time


@dataclass(frozen=True)
class Row:
    name: str
    verdict: str  # or the status of a failure
    seconds: float
    cost: float = math.nan
    warned: bool = False
    rivals: dict[str, float] = field(default_factory=dict)
    easier: dict[str, float] = field(default_factory=dict)
    peer: Outcome | None = None  # None if it was not tried
    faults: tuple[str, ...] = ()  # of the independent propagation

    @property
    def excess(self) -> float:
        """By what share it costs more than its best rival."""
        return self.cost / min(self.rivals.values(), default=math.inf) - 1

    @property
    def easier_excess(self) -> float:
        """By what share an easier version costs more than it."""
        return max(self.easier.values()) / self.cost - 1 if self.easier and self.cost else 0.0


def _rivals(solution: Solution) -> Iterator[tuple[str, Problem, float]]:
    """Each with what may be added to its cost, for an option that it lacks."""
    problem, transfer, model = solution.problem, solution.problem.transfer, solution.problem.model
    if not problem.spacecraft.min_burn_h:
        # A weaker engine's transfer can be matched by switching on and off quickly.
        share = 0.98 if problem.objective == "time" else 0.7
        thrust_n = share * problem.spacecraft.thrust_n
        yield "less thrust", with_value(problem, "spacecraft.thrust_n", thrust_n), 0.0
    swings = model.j2 and not problem.target.mean  # a coast leaves osculating elements
    can_wait = not (problem.is_rendezvous or model.drag or model.third_bodies or swings)
    if transfer.duration_h and can_wait:
        hours = 0.9 * transfer.duration_h
        yield "less time", with_value(problem, "transfer.duration_h", hours), 0.0
    if problem.departure.epoch and not model.eclipses and body_of(model.mu_km3_s2) == "earth":
        yield "eclipses", with_value(problem, "model.eclipses", True), 0.0
    if model.j2 and problem.is_rendezvous and solution.lowest_altitude_km > _NEAR_GEO_KM:
        yield "no J2", with_value(problem, "model.j2", False), _J2_AT_GEO_M_S
    if excess_km_s := problem.departure.excess_speed_km_s:
        slower = with_value(problem, "departure.excess_speed_km_s", 0.8 * excess_km_s)
        yield "less excess speed", slower, 0.0


def _with_shorter_burns(solution: Solution) -> Iterator[tuple[str, Problem, float]]:
    """A further rival, with a limit that binds."""
    problem, craft = solution.problem, solution.problem.spacecraft
    if 0 < len(solution.burns) <= _MOST_BURNS_TO_LIMIT:
        longest_h = 0.8 * max(burn.end_h - burn.start_h for burn in solution.burns)
        if longest_h > max(craft.min_burn_h or 0.0, 1e-3):
            coast_h = craft.shortest_coast_h or longest_h / 10
            limited = replace(craft, max_burn_h=longest_h, min_coast_h=coast_h)
            yield "shorter burns", replace(problem, spacecraft=limited), 0.0


def _easier(problem: Problem) -> Iterator[tuple[str, Problem]]:
    craft, transfer = problem.spacecraft, problem.transfer
    if craft.max_burn_h or craft.min_burn_h or craft.min_coast_h:
        free = replace(craft, max_burn_h=None, min_burn_h=None, min_coast_h=None)
        ending = replace(transfer, burns=None) if transfer.duration_h else transfer
        yield "no limit on burns", replace(problem, spacecraft=free, transfer=ending)
    if body_of(problem.model.mu_km3_s2) == "sun":
        excess_km_s = (problem.departure.excess_speed_km_s or 0.0) + 0.5
        yield "more excess speed", with_value(problem, "departure.excess_speed_km_s", excess_km_s)


def judged(
    seed: int,
    time_limit_s: float,
    *,
    forces: bool = False,
    burn_limits: bool = False,
    ellipses: bool = False,
    independently: bool = False,
) -> Row:
    """With `independently`, also by the direct solver and the independent propagation."""
    draw = partial(drawn_problem, forces=forces, burn_limits=burn_limits)
    problem = drawn_ellipses(seed) if ellipses else draw(seed)
    answer, seconds = attempt(problem, time_limit_s)
    peer = solve_directly(problem) if independently and is_in_reach(problem) else None
    if isinstance(answer, OrbitOptError):
        return Row(problem.name, answer.status, seconds, peer=peer)
    key, rivals, easier = cost_key(problem), {}, {}
    harder = [*_rivals(answer), *(_with_shorter_burns(answer) if burn_limits else ())]
    for name, other, allowance in harder:
        if isinstance(rival := attempt(other, time_limit_s).outcome, Solution):
            rivals[name] = getattr(rival, key) + allowance
    if peer and peer.cost:
        rivals["direct solver"] = peer.cost
    for name, other in _easier(problem):
        if isinstance(eased := attempt(other, time_limit_s).outcome, Solution):
            easier[name] = getattr(eased, key)
    verdict = answer.certificate.verdict
    warned = bool(answer.certificate.caveat) or verdict == "not_optimal"
    faults = tuple(propagate_again(answer).faults) if independently else ()
    cost = getattr(answer, key)
    return Row(problem.name, verdict, seconds, cost, warned, rivals, easier, peer, faults)


def _summarise(rows: list[Row]) -> None:
    dear = [row for row in rows if row.excess > TOLERANCE]
    print(dict(Counter(row.verdict for row in rows)))
    print(f"Median {median(row.seconds for row in rows):.2f} s.")
    print(f"{sum(bool(row.rivals) for row in rows)} have a rival that was solved.")
    print(
        f"Over {TOLERANCE:.0%} dearer than a rival: {len(dear)}, "
        f"of which {sum(not row.warned for row in dear)} without a warning."
    )
    print(
        f"{sum(bool(row.easier) for row in rows)} have an easier version, which is over "
        f"{TOLERANCE:.0%} dearer for {sum(row.easier_excess > TOLERANCE for row in rows)}."
    )


def _summarise_independent(rows: list[Row]) -> None:
    print(f"{sum(bool(row.faults) for row in rows)} fail the independent propagation.")
    if not (tried := [row for row in rows if row.peer]):
        return
    valid = [row for row in tried if row.peer.cost]
    print(
        f"The direct solver tried {len(tried)}, in a median of "
        f"{median(row.peer.seconds for row in tried):.1f} s. {len(valid)} of its answers arrive."
    )
    if gaps := [row.peer.cost / row.cost - 1 for row in valid if row.cost > 0]:
        print(
            f"It costs a median {median(gaps):+.2%} more, and from {min(gaps):+.2%} to "
            f"{max(gaps):+.2%}. It is within 1 % on {sum(abs(gap) < 0.01 for gap in gaps)}."
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=2000, help="the first")
    parser.add_argument("--count", type=int, default=500)
    parser.add_argument("--time-limit", type=float, default=30, metavar="SECONDS")
    parser.add_argument("--processes", type=int, help="one for each core if left out")
    parser.add_argument(
        "--no-forces", action="store_true", help="draw no drag, Moon, duty cycle, slot or planet"
    )
    parser.add_argument("--burn-limits", action="store_true", help="draw limits on burns too")
    parser.add_argument(
        "--ellipses", action="store_true", help="draw short transfers between ellipses instead"
    )
    parser.add_argument(
        "--solver-only", action="store_true", help="no direct solver or independent propagation"
    )
    parser.add_argument("--all", action="store_true", help="print the rows that hold too")
    options, rows = parser.parse_args(), []
    warm_up(print)
    judge = partial(
        judged,
        time_limit_s=options.time_limit,
        forces=not options.no_forces,
        burn_limits=options.burn_limits,
        ellipses=options.ellipses,
        independently=not options.solver_only,
    )
    with Pool(options.processes) as pool:
        for row in pool.imap(judge, range(options.seed, options.seed + options.count)):
            rows.append(row)
            holds = row.excess < TOLERANCE and row.easier_excess < TOLERANCE and not row.faults
            if options.all or not holds:
                print(row, flush=True)
    _summarise(rows)
    if not options.solver_only:
        _summarise_independent(rows)


if __name__ == "__main__":
    main()
