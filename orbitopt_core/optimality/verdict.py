"""The two assumptions and three conditions, each against its numerical error, and the verdict.

Everything is computed twice. The second flight has another tolerance and other steps, and its
switches are moved by their own uncertainty; the difference between the two is the error.
"""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.flight import LONGEST_STEP, Flight
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.optimality.arrival import arrival_hessian
from orbitopt_core.optimality.conjugate import Fold, find_folds, fly_fields, prolong
from orbitopt_core.optimality.front import Family, Front
from orbitopt_core.solver.schedules import wrong_signs
from orbitopt_core.solver.task import Extremal

Outcome = Literal["holds", "fails", "undecided"]
Verdict = Literal["optimal", "not_optimal", "undecided"]

FIRST_TOLERANCE, SECOND_TOLERANCE = 1e-11, 1e-9
SAFETY = 10.0  # a margin must be this many times its error
SMALLEST_NOISE = 1e-9
_ROUND_OFF = 4e-16


@dataclass(frozen=True)
class Finding:
    """One check; the margin is None when there is nothing to check."""

    outcome: Outcome
    margin: float | None = None
    error: float | None = None


@dataclass(frozen=True, eq=False)
class Findings:
    """All that the certificate says, in scaled units."""

    regular_hamiltonian: Finding
    regular_switches: Finding
    no_zero_on_arcs: Finding
    no_fold_at_switches: Finding
    best_arrival: Finding
    folds: tuple[Fold, ...]  # confirmed by both flights, up to `horizon`
    symmetric: bool
    flight: Flight  # to t_f
    horizon: float
    outcome: int  # why the prolonged flight ended
    doubtful_after: float | None  # where the two flights begin to disagree, past t_f

    @property
    def verdict(self) -> Verdict:
        assumptions = {self.regular_hamiltonian.outcome, self.regular_switches.outcome}
        conditions = {
            finding.outcome
            for finding in (self.no_zero_on_arcs, self.no_fold_at_switches, self.best_arrival)
        }
        if assumptions != {"holds"}:
            return "undecided"
        if "fails" in conditions:
            return "not_optimal"
        return "optimal" if conditions == {"holds"} else "undecided"


def _positive(margin: float, error: float) -> Finding:
    return Finding("holds" if margin > SAFETY * error else "undecided", float(margin), float(error))


def _switching_noise(flight: Flight) -> float:
    size = np.abs(flight.points[:, at.P_DV]).max()
    return float(_ROUND_OFF * max(1.0, size) * math.sqrt(len(flight.nodes)))


def _shaken(extremal: Extremal, flight: Flight) -> Extremal:
    """The extremal with each switch moved to where S may as well vanish."""
    switching, slope = flight.nodes[flight.switches][:, [at.SWITCHING, at.SLOPE]].T
    bounds = extremal.schedule.bounds.copy()
    room = np.minimum(np.diff(bounds)[:-1], np.diff(bounds)[1:]) / 4
    bounds[1:-1] -= np.clip((switching + _switching_noise(flight)) / slope, -room, room)
    return replace(extremal, schedule=replace(extremal.schedule, bounds=bounds))


def _regular_hamiltonian(flight: Flight) -> Finding:
    """The rates never vanish in orbit; H is smooth as long as the primer doesn't on a burn."""
    primers = np.linalg.norm(flight.nodes[:, at.PRIMER : at.RATES], axis=1)
    return _positive(primers[flight.nodes[:, at.ENGINE] == at.BURN].min() / primers.max(), 1e-7)


def _regular_switches(extremal: Extremal, flight: Flight) -> Finding:
    """S crosses zero at each switch and stays clear of it elsewhere."""
    if extremal.task.minimum_time:
        return Finding("holds")
    switching, slope = flight.nodes[flight.switches][:, [at.SWITCHING, at.SLOPE]].T
    rising = np.where(extremal.schedule.burning[1:], 1.0, -1.0)
    margin = min(-wrong_signs(flight)[1].max(), (rising * slope).min(initial=math.inf))
    return _positive(margin, np.abs(switching).max(initial=0.0) + _switching_noise(flight))


def _is_symmetric(extremal: Extremal, flight: Flight) -> bool:
    """Between coplanar circles with a coast at both ends, the transfer turns at no cost."""
    task, burning = extremal.task, extremal.schedule.burning
    shapes = flight.points[[0, -1], at.EX : at.L]
    untimed = task.duration is None or abs(extremal.point[at.P_TIME]) < 1e-12
    return bool(untimed and not burning[0] and not burning[-1] and np.abs(shapes).max() < 1e-9)


def _arc_ends(flight: Flight) -> np.ndarray:
    return np.sort(np.concatenate([flight.switches, flight.switches + 1, [len(flight.nodes) - 1]]))


def noise_of(front: Front) -> Array:
    """The least error of the margins, before any comparison."""
    return np.asarray(SMALLEST_NOISE / SAFETY + front.round_off)


def _margin_errors(first: Front, second: Front, ends: list[np.ndarray]) -> Array:
    """The error of the first front's margins: that at the next end of an arc."""
    signed = [(front.signs * front.margins)[nodes] for front, nodes in zip((first, second), ends, strict=True)]
    differences = np.append(np.abs(signed[0] - signed[1]), 0.0)
    return noise_of(first) + differences[np.searchsorted(ends[0], np.arange(len(first.margins)))]


def _confirmed(first: list[Fold], second: list[Fold]) -> tuple[list[Fold], float | None]:
    """The folds on which both flights agree, and the time of the first on which they don't."""
    for count in range(max(len(first), len(second))):
        pair = [folds[count] for folds in (first, second) if count < len(folds)]
        if len(pair) < 2 or not math.isclose(pair[0].time, pair[1].time, rel_tol=2e-5):
            return first[:count], min(fold.time for fold in pair)
    return first, None


def _no_folds(front: Front, errors: Array, last: int, within: list[Fold], clean: bool) -> tuple[Finding, Finding]:
    """Conditions 1 and 2. `clean` says that both flights count no conjugate point."""
    margins, switches = front.margins[: last + 1], front.flight.switches
    clear = np.flatnonzero(margins > SAFETY * errors[: last + 1])
    # Where δ climbs from its zero by construction, being small says nothing: the count decides.
    falls = np.flatnonzero(margins[1:] < 0.9 * np.maximum.accumulate(margins)[:-1])
    later = falls[falls >= clear[0]] + 1 if len(clear) else falls[:0]
    weakest = min([*later, last], key=lambda node: margins[node] / errors[node])
    on_arcs = _positive(margins[weakest], errors[weakest])
    sides = np.intersect1d(np.append(switches, switches + 1), np.union1d(clear[-1:], later))
    if len(sides):
        weakest = sides[np.argmin(margins[sides] / errors[sides])]
    at_switches = _positive(margins[weakest], errors[weakest]) if (switches < last).any() else Finding("holds")

    def judged(finding: Finding, at_switch: bool) -> Finding:
        failures = [fold for fold in within if fold.at_switch == at_switch]
        if failures:
            node = failures[0].resolved_by
            return Finding("fails", -float(margins[node]), float(errors[node]))
        return finding if clean or within or finding.margin is None else replace(finding, outcome="undecided")

    return judged(on_arcs, False), judged(at_switches, True)


def _best_arrival(extremal: Extremal, family: Family, flights: list[Flight], regular: bool) -> Finding:
    if not extremal.task.target.free:
        return Finding("holds")
    if not regular:
        return Finding("undecided")
    first, second = (arrival_hessian(extremal, family, flight) / extremal.delta_v for flight in flights)
    bends, directions = np.linalg.eigh((first + first.T) / 2)
    weakest, costate = directions[:, 0], np.abs(flights[0].points[-1, at.ORBIT_COSTATE]).max()
    error = abs(weakest @ (first - second) @ weakest) + np.abs(first - first.T).max()
    error += 1e-8 * costate / extremal.delta_v  # from differencing the target
    if bends[0] < -SAFETY * error:
        return Finding("fails", float(bends[0]), float(error))
    return _positive(bends[0], error)


def examine(extremal: Extremal, horizon: float = 0.0) -> Findings:
    """Check an extremal on [0, t_f], and look for conjugate points up to the horizon."""
    family = Family.round(extremal)
    flight = fly_fields(extremal, family, FIRST_TOLERANCE, finds_turns=True)
    twin = fly_fields(_shaken(extremal, flight), family, SECOND_TOLERANCE, longest_step=1.3 * LONGEST_STEP)
    last = len(flight.nodes) - 1
    first = Front(family, prolong(extremal, flight, horizon, FIRST_TOLERANCE / 10))
    second = Front(family, prolong(extremal, twin, horizon, SECOND_TOLERANCE / 30, longest_step=0.8 * LONGEST_STEP))
    errors = _margin_errors(first, second, [_arc_ends(flight), _arc_ends(twin)])
    folds, doubt = _confirmed(
        find_folds(extremal, first, SAFETY * errors, FIRST_TOLERANCE),
        find_folds(extremal, second, SAFETY * noise_of(second), SECOND_TOLERANCE),
    )
    final_time, symmetric = flight.points[-1, at.TIME], _is_symmetric(extremal, flight)
    regular = first.margins[last] > SAFETY * errors[last] and not symmetric
    # A zero that only t_f or a last switch separates from optimality is no proof either way.
    within = [fold for fold in folds if fold.resolved_by <= last]
    if symmetric:
        within = [fold for fold in within if fold.resolved_by <= flight.switches[-1]]
    counts = first.folds(last), second.folds(len(twin.nodes) - 1)
    clean = regular and counts == (0, 0) and (doubt is None or doubt > final_time)
    if not regular:  # past a singular arrival, the signs of δ are noise
        folds, doubt = within, final_time if horizon > final_time else None
    on_arcs, at_switches = _no_folds(first, errors, last, within, clean)
    reached = min(first.flight.points[-1, at.TIME], second.flight.points[-1, at.TIME])
    return Findings(
        regular_hamiltonian=_regular_hamiltonian(flight),
        regular_switches=_regular_switches(extremal, flight),
        no_zero_on_arcs=on_arcs,
        no_fold_at_switches=at_switches,
        best_arrival=_best_arrival(extremal, family, [flight, twin], regular),
        folds=tuple(folds),
        symmetric=symmetric,
        flight=flight,
        horizon=float(max(final_time, reached if doubt is None else doubt)),
        outcome=first.flight.outcome,
        doubtful_after=doubt,
    )
