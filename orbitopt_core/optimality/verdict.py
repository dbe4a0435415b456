"""The two assumptions and three conditions, each against its numerical error, and the verdict.

Everything is computed twice. The second propagation has another tolerance and other steps, and its
switches are moved by their own uncertainty; the difference between the two is the error.
"""

import math
from dataclasses import replace

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.dynamics.propagation import LONGEST_STEP, Propagation
from orbitopt_core.optimality.arrival import arrival_hessian
from orbitopt_core.optimality.conjugate import ConjugateTime, find_conjugate_points, front_of
from orbitopt_core.optimality.findings import (
    SAFETY,
    Finding,
    Findings,
    positive,
    regular_hamiltonian,
)
from orbitopt_core.optimality.front import Front
from orbitopt_core.optimality.limited import examine_limited
from orbitopt_core.optimality.symmetry import Symmetry, symmetry_of
from orbitopt_core.solver.refinement.switches.schedules import wrong_signs
from orbitopt_core.solver.scaled.extremal import Extremal

FIRST_TOLERANCE = 1e-11
_LOOSER = 100.0  # the second propagation's tolerance, over the first's
# From so many revolutions the propagations take most of the time, and coarser ones come first.
_LONG, _COARSE_TOLERANCE = 20, 1e-8
SMALLEST_NOISE = 1e-9
_ROUND_OFF = 4e-16
_DIFFERENCING = 1e-8  # the error of the target's second derivatives


def _switching_noise(path: Propagation) -> float:
    size = np.abs(path.points[:, at.P_DV]).max()
    return float(_ROUND_OFF * max(1.0, size) * math.sqrt(len(path.nodes)))


def _with_switches_perturbed(extremal: Extremal, path: Propagation) -> Extremal:
    """The extremal with each switch moved to where S may as well vanish."""
    switching, slope = path.nodes[path.switches][:, [at.SWITCHING, at.SLOPE]].T
    bounds = extremal.schedule.bounds.copy()
    room = np.minimum(np.diff(bounds)[:-1], np.diff(bounds)[1:]) / 4
    bounds[1:-1] -= np.clip((switching + _switching_noise(path)) / slope, -room, room)
    return replace(extremal, schedule=replace(extremal.schedule, bounds=bounds))


def _regular_switches(extremal: Extremal, path: Propagation) -> Finding:
    """S crosses zero at each switch and stays clear of it elsewhere."""
    if extremal.task.minimum_time:
        return Finding("holds")
    switching, slope = path.nodes[path.switches][:, [at.SWITCHING, at.SLOPE]].T
    rising = np.where(extremal.schedule.burning[1:], 1.0, -1.0)
    margin = min(-wrong_signs(path)[1].max(), (rising * slope).min(initial=math.inf))
    return positive(margin, np.abs(switching).max(initial=0.0) + _switching_noise(path))


def _arc_ends(path: Propagation) -> np.ndarray:
    return np.sort(np.concatenate([path.switches, path.switches + 1, [len(path.nodes) - 1]]))


def noise_of(front: Front) -> Array:
    """The least error of the margins, before any comparison."""
    return np.asarray(SMALLEST_NOISE / SAFETY + front.round_off)


def _margin_errors(first: Front, second: Front, ends: list[np.ndarray]) -> Array:
    """The error of the first front's margins: that at the next end of an arc."""
    signed = [
        (front.signs * front.margins)[nodes]
        for front, nodes in zip((first, second), ends, strict=True)
    ]
    differences = np.append(np.abs(signed[0] - signed[1]), 0.0)
    next_end = np.searchsorted(ends[0], np.arange(len(first.margins)))
    return np.asarray(noise_of(first) + differences[next_end])


def _confirmed(
    first: list[ConjugateTime], second: list[ConjugateTime]
) -> tuple[list[ConjugateTime], float | None]:
    """The conjugate points that both propagations find, and when they first disagree."""
    for count in range(max(len(first), len(second))):
        pair = [
            conjugate_points[count]
            for conjugate_points in (first, second)
            if count < len(conjugate_points)
        ]
        if len(pair) < 2 or not math.isclose(pair[0].time, pair[1].time, rel_tol=2e-5):
            return first[:count], min(point.time for point in pair)
    return first, None


def _lost_in_noise(front: Front, arrival: int) -> float | None:
    """The last time, from the arrival's node on, before δ sinks into its round-off.

    A single node below the noise is δ on its way through zero, unless it is the last.
    """
    lost = ~(front.margins > SAFETY * noise_of(front))[arrival + 1 :]
    lasting = np.flatnonzero(lost & np.append(lost[1:], True))
    return float(front.path.points[arrival + lasting[0], at.TIME]) if len(lasting) else None


def _no_conjugate_points(
    front: Front, errors: Array, last: int, within: list[ConjugateTime], clean: bool
) -> tuple[Finding, Finding]:
    """Conditions 1 and 2. `clean` says that both propagations count no conjugate point."""
    margins, switches = front.margins[: last + 1], front.path.switches
    clear = np.flatnonzero(margins > SAFETY * errors[: last + 1])
    # Where δ climbs from its zero by construction, being small says nothing: the count decides.
    falls = np.flatnonzero(margins[1:] < 0.9 * np.maximum.accumulate(margins)[:-1])
    later = falls[falls >= clear[0]] + 1 if len(clear) else falls[:0]
    weakest = min([*later, last], key=lambda node: margins[node] / errors[node])
    on_arcs = positive(margins[weakest], errors[weakest])
    sides = np.intersect1d(np.append(switches, switches + 1), np.union1d(clear[-1:], later))
    if len(sides):
        weakest = sides[np.argmin(margins[sides] / errors[sides])]
    at_switches = (
        positive(margins[weakest], errors[weakest]) if (switches < last).any() else Finding("holds")
    )

    def judged(finding: Finding, at_switch: bool) -> Finding:
        failures = [point for point in within if point.at_switch == at_switch]
        if failures:
            node = failures[0].resolved_by
            return Finding("fails", -float(margins[node]), float(errors[node]))
        return (
            finding
            if clean or within or finding.margin is None
            else replace(finding, outcome="undecided")
        )

    return judged(on_arcs, False), judged(at_switches, True)


def _best_arrival(
    extremal: Extremal, fronts: list[tuple[Front, int]], symmetry: Symmetry
) -> Finding:
    first, second = (arrival_hessian(extremal, *front) / extremal.delta_v for front in fronts)
    bends, directions = np.linalg.eigh((first + first.T) / 2)
    errors = np.abs(np.sum(directions * ((first - second) @ directions), axis=0))
    errors += np.abs(first - first.T).max()
    errors += _DIFFERENCING * np.abs(extremal.point[at.ORBIT_COSTATE]).max() / extremal.delta_v
    flattest = np.argmin(np.abs(bends))
    if symmetry is Symmetry.OTHER_ARRIVAL and abs(bends[flattest]) < SAFETY * errors[flattest]:
        bends, errors = np.delete(bends, flattest), np.delete(errors, flattest)
    if not len(bends):
        return Finding("holds")
    if bends[0] < -SAFETY * errors[0]:
        return Finding("fails", float(bends[0]), float(errors[0]))
    return positive(bends[0], errors[0])


def _until(front: Front, angle: float) -> Propagation:
    """The front's propagation without its prolongation, which finds no turns."""
    return replace(front.path, nodes=front.path.nodes[: front.last_by(angle) + 1])


def _unchecked(plan: Extremal) -> Findings:
    """For a plan that is no extremal, or one whose Jacobi fields do not get to the end."""
    path, unchecked = plan.propagate(steps_per_arc=1, finds_turns=True), Finding("undecided")
    switches, time = _regular_switches(plan, path), float(path.points[-1, at.TIME])
    if feasible_only := plan.schedule.in_time:
        switches = replace(switches, outcome="undecided")
    checks = regular_hamiltonian(path), switches, unchecked, unchecked, unchecked
    return Findings(*checks, (), False, path, time, at.STALLED, time, feasible_only=feasible_only)


def _falls_short(front: Front, angle: float) -> bool:
    return not front.path.angles[-1] >= angle * (1 - 1e-12)


def examine(extremal: Extremal, horizon: float = 0.0) -> Findings:
    """Check an extremal on [0, t_f], and look for conjugate points up to the horizon."""
    if extremal.task.burn_limits is not None:
        return examine_limited(extremal)
    if extremal.schedule.in_time:
        return _unchecked(extremal)
    if extremal.task.revolutions > _LONG and not horizon:
        # Their errors are measured in the same way, so they prove as much where they suffice.
        findings = _examined(extremal, horizon, _COARSE_TOLERANCE)
        if findings.verdict == "optimal":
            return findings
    return _examined(extremal, horizon, FIRST_TOLERANCE)


def _examined(extremal: Extremal, horizon: float, tolerance: float) -> Findings:
    symmetry, arrival_angle = symmetry_of(extremal), extremal.schedule.bounds[-1]
    looser, turns = _LOOSER * tolerance, {"finds_turns": not extremal.task.minimum_time}
    first = front_of(extremal, horizon, (tolerance, tolerance / 10), (turns, {}))
    if _falls_short(first, arrival_angle):
        return _unchecked(extremal)
    path = _until(first, arrival_angle)
    second = front_of(
        _with_switches_perturbed(extremal, path),
        horizon,
        (looser, looser / 30),
        ({"longest_step": 1.3 * LONGEST_STEP}, {"longest_step": 0.8 * LONGEST_STEP}),
    )
    if _falls_short(second, arrival_angle):
        return _unchecked(extremal)
    second_path, final_time = _until(second, arrival_angle), extremal.final_time
    last, second_last = len(path.nodes) - 1, len(second_path.nodes) - 1
    if symmetry is Symmetry.SAME_ARRIVAL:  # fix the rotation: the last burn ends where it does
        last, second_last = path.switches[-1], second_path.switches[-1]

    errors = _margin_errors(first, second, [_arc_ends(path), _arc_ends(second_path)])
    regular = bool(first.margins[last] > SAFETY * errors[last])
    noises = SAFETY * errors, SAFETY * noise_of(second)
    singular = not regular or symmetry is Symmetry.SAME_ARRIVAL
    if singular:  # past a zero that lasts a whole coast, the signs of δ are noise
        noises[0][last + 1 :] = noises[1][second_last + 1 :] = math.inf
    conjugate_points, doubt = _confirmed(
        find_conjugate_points(extremal, first, noises[0], tolerance),
        find_conjugate_points(extremal, second, noises[1], looser),
    )
    within = [point for point in conjugate_points if point.resolved_by <= last]
    clean = regular and (doubt is None or doubt > final_time)
    clean = clean and first.conjugate_points(last) == 0 == second.conjugate_points(second_last)
    on_arcs, at_switches = _no_conjugate_points(first, errors, last, within, clean)

    target = extremal.task.target
    arrival = Finding("undecided" if target.free or target.at_limit else "holds")
    if target.free and regular and not target.at_limit:
        arrival = _best_arrival(extremal, [(first, last), (second, second_last)], symmetry)
    reached = min(front.path.points[-1, at.TIME] for front in (first, second))
    losses = (
        _lost_in_noise(first, len(path.nodes) - 1),
        _lost_in_noise(second, len(second_path.nodes) - 1),
    )
    doubts = [time for time in (doubt, *losses) if time is not None]
    doubt = final_time if singular else min(doubts, default=None)
    horizon = float(max(final_time, reached if doubt is None else doubt))
    return Findings(
        regular_hamiltonian=regular_hamiltonian(path),
        regular_switches=_regular_switches(extremal, path),
        no_zero_on_arcs=on_arcs,
        no_sign_change_at_switches=at_switches,
        best_arrival=arrival,
        conjugate_points=tuple(
            point for point in conjugate_points if doubt is None or point.time <= horizon
        ),
        symmetric=symmetry is not Symmetry.NONE,
        path=extremal.path,
        horizon=horizon,
        outcome=first.path.outcome,
        doubtful_after=doubt,
        sufficient_only=bool(first.family.free),
    )
