"""A direct solver for a set sequence of burns and coasts, whose durations are bounded.

Each phase is collocated at Gauss's points in swept angle, on equinoctial elements, for IPOPT. The
steering is linear between the ends of the intervals. It knows gravity with J2, and a steady engine.
"""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import casadi
import numpy as np

from benchmarks.independent_propagation.propagator import Plan
from benchmarks.peers.direct.coordinates import equinoctial
from benchmarks.peers.direct.equations import DELTA_V, LOG_P, LONGITUDE, STATES, TIME
from benchmarks.peers.direct.orbit_misses import orbit_misses
from benchmarks.peers.direct.posed import Posed

_DEGREE = 4
_POINTS = casadi.collocation_points(_DEGREE, "legendre")
# On a coast, and on a burn.
_INTERVAL_RAD, _FEWEST_INTERVALS = (math.radians(25), math.radians(6)), (2, 8)
_PROXIMAL_WEIGHTS = 10.0 ** np.arange(1, -7, -1)
_IPOPT = {
    "tol": 1e-8,
    "constr_viol_tol": 1e-9,
    "max_iter": 200,
    "bound_relax_factor": 0,
    "mumps_pivot_order": 0,
    "mumps_permuting_scaling": 0,
    "mumps_scaling": 0,
    "mu_init": 1e-6,
    "warm_start_init_point": "yes",
    "warm_start_bound_push": 1e-8,
    "warm_start_slack_bound_push": 1e-8,
    "warm_start_mult_bound_push": 1e-8,
}
_QUIET = {"print_level": 0, "sb": "yes"}


@dataclass(frozen=True)
class Start:
    """Phases that begin and end with a coast, perhaps of no length, and a path to guess from."""

    bounds: np.ndarray  # swept angles
    angles: np.ndarray
    states: np.ndarray  # at `angles`, as the direct peer has them
    steering: np.ndarray  # at `angles`: radial, transverse and normal

    def at(self, table: np.ndarray, angles: np.ndarray) -> np.ndarray:
        return np.array([np.interp(angles, self.angles, column) for column in table.T])


class _Phase(NamedTuple):
    sweep: casadi.MX
    steering: casadi.MX | casadi.DM  # at the ends of its intervals
    last: casadi.MX  # the scaled state
    controls: casadi.MX  # scaled so that a change of 1 in their norm is a large one


def optimise_phases(posed: Posed, start: Start, longitude: float | None) -> Plan | None:
    """The best plan near the start, to a final longitude if one is given. None if IPOPT fails."""
    program, end = casadi.Opti(), start.states[-1]
    # Each state is scaled by about what the engine does to it.
    share = end[DELTA_V] * math.sqrt(math.exp(end[LOG_P]) / posed.mu)
    units = np.r_[np.full(LONGITUDE, share), 1.0, posed.period_s / math.tau, end[DELTA_V]]
    defects, x, phases = _interval_defects(posed, units), casadi.DM(posed.first / units), []
    for number, span in enumerate(pairwise(start.bounds)):
        burning, is_between = number % 2 == 1, 0 < number < len(start.bounds) - 2
        phases.append(_add_phase(program, defects, start, units, x, span, burning))
        hours = (phases[-1].last[TIME] - x[TIME]) * units[TIME] / 3600
        _bound_duration(program, posed, hours, burning, is_between)
        x = phases[-1].last
    for miss in _misses(posed, x * units, end[LONGITUDE], longitude):
        program.subject_to(miss / share == 0)
    cost = x[TIME] * units[TIME] / end[TIME] if posed.is_quickest else x[DELTA_V]
    controls = casadi.vertcat(*(phase.controls for phase in phases)) / math.sqrt(len(phases))
    if (answer := _by_proximal_steps(program, cost, controls)) is None:
        return None
    return _plan([(answer.value(each.sweep), answer.value(each.steering).T) for each in phases])


def _add_phase(
    program: casadi.Opti,
    defects: casadi.Function,
    start: Start,
    units: np.ndarray,
    first: casadi.MX,
    span: tuple[float, float],
    burning: bool,
) -> _Phase:
    length = span[1] - span[0]
    count = max(math.ceil(length / _INTERVAL_RAD[burning]), _FEWEST_INTERVALS[burning])
    edges = np.linspace(*span, count + 1)
    inner = edges[:-1, None] + length / count * np.array(_POINTS)
    sweep, ends = program.variable(), program.variable(STATES, count)
    middles = program.variable(STATES, count * _DEGREE)
    program.set_initial(sweep, length)
    program.set_initial(ends, start.at(start.states / units, edges[1:]))
    program.set_initial(middles, start.at(start.states / units, inner.ravel()))
    program.subject_to(sweep >= 0)
    steering, controls = casadi.DM.ones(3, count + 1), sweep
    if burning:
        steering, guess = program.variable(3, count + 1), start.at(start.steering, edges)
        program.set_initial(steering, guess / np.linalg.norm(guess, axis=0))
        program.subject_to(casadi.sum1(steering**2) == 1)
        relative = sweep / min(1.0, length + 0.05)
        controls = casadi.vertcat(relative, casadi.vec(steering) / math.sqrt(count))
    begins = casadi.horzcat(first, ends[:, :-1])
    engine = steering[:, :-1], steering[:, 1:], float(burning)
    gaps = defects.map(count)(begins, middles, ends, *engine, sweep / count)
    program.subject_to(casadi.vec(gaps) == 0)
    return _Phase(sweep, steering, ends[:, -1], controls)


def _by_proximal_steps(
    program: casadi.Opti, cost: casadi.MX, controls: casadi.MX
) -> casadi.OptiSol | None:
    """The cost is nearly flat, so Newton's method alone would leap far from the start.

    Each solve is drawn to the last one, ever more weakly. None if one of them fails.
    """
    weight, centre = program.parameter(), program.parameter(controls.numel())
    program.minimize(100 * (cost + weight * casadi.sumsqr(controls - centre)))
    options = {"print_time": False, "detect_simple_bounds": True, "expand": True}
    program.solver("ipopt", options, _IPOPT | _QUIET)
    for value in _PROXIMAL_WEIGHTS:
        program.set_value(weight, value)
        program.set_value(centre, program.value(controls, program.initial()))
        try:
            answer = program.solve()
        except RuntimeError:
            return None
        program.set_initial(program.x, answer.value(program.x))
        program.set_initial(program.lam_g, answer.value(program.lam_g))
    return answer


def _bound_duration(
    program: casadi.Opti, posed: Posed, hours: casadi.MX, burning: bool, is_between: bool
) -> None:
    craft = posed.problem.spacecraft
    if burning and craft.max_burn_h:
        program.subject_to(hours <= craft.max_burn_h)
    if burning and craft.min_burn_h:
        program.subject_to(hours >= craft.min_burn_h)
    if not burning and is_between and craft.shortest_coast_h:
        program.subject_to(hours >= craft.shortest_coast_h)


def _misses(posed: Posed, x: casadi.MX, near: float, longitude: float | None) -> list[casadi.MX]:
    late = [(x[TIME] - posed.duration_s) / posed.period_s] if posed.duration_s else []
    if posed.problem.is_rendezvous:
        target = equinoctial(posed.target_cartesian(posed.duration_s), posed.mu, near)
        return [*late, *casadi.vertsplit(x[:TIME] - target[:TIME])]
    placed = [] if longitude is None else [x[LONGITUDE] - longitude]
    return [*late, *placed, *orbit_misses(posed.problem, casadi.vertsplit(x[:LONGITUDE]), casadi)]


def _plan(phases: list[tuple[float, np.ndarray]]) -> Plan:
    """Each phase has its own marks, so a switch stands twice."""
    begins = np.cumsum([0.0, *(sweep for sweep, _ in phases)])
    marks, throttle = [], []
    for phase, (_, steering) in enumerate(phases):
        marks.append(np.linspace(begins[phase], begins[phase + 1], len(steering)))
        throttle.append(np.full(len(steering), phase % 2.0))
    primer = np.ascontiguousarray(np.vstack([steering for _, steering in phases]))
    segments = np.arange(len(primer) - 1)
    windows = np.column_stack([segments, segments + 2])
    return Plan(np.concatenate(marks), np.concatenate(throttle)[:-1], primer, windows)


def _interval_defects(posed: Posed, units: np.ndarray) -> casadi.Function:
    symbol = casadi.SX.sym
    begin, middle, end = (symbol("x", STATES, count) for count in (1, _DEGREE, 1))
    early, late, throttle, width = symbol("u", 3), symbol("u", 3), symbol("on"), symbol("width")
    slopes, to_end, _ = casadi.collocation_coeff(_POINTS)
    nodes, rates = casadi.horzcat(begin, middle), []
    for column, share in enumerate(_POINTS):
        steering = (1 - share) * early + share * late
        push = throttle * steering / casadi.norm_2(steering)
        rates.append(_rates(posed, middle[:, column] * units, push, throttle) / units)
    gaps = casadi.horzcat(nodes @ slopes - width * casadi.horzcat(*rates), nodes @ to_end - end)
    return casadi.Function("defects", [begin, middle, end, early, late, throttle, width], [gaps])


def _rates(posed: Posed, x: casadi.SX, push: casadi.SX, throttle: casadi.SX) -> casadi.SX:
    """Gauss's equations for a radian of swept angle."""
    log_p, ex, ey, hx, hy, longitude, _, delta_v = casadi.vertsplit(x)
    forces, p, cos, sin = (
        posed.forces,
        casadi.exp(log_p),
        casadi.cos(longitude),
        casadi.sin(longitude),
    )
    w, size, lean = 1 + ex * cos + ey * sin, 1 + hx**2 + hy**2, hx * sin - hy * cos
    r, speed = p / w, casadi.sqrt(posed.mu / p)
    pole = casadi.vertcat(2 * lean, 2 * (hx * cos + hy * sin), 2 - size) / size
    bulge = -3 * posed.mu * forces.j2 * forces.radius_km**2 / r**4
    pull = bulge * (pole[0] * pole + casadi.vertcat((1 - 5 * pole[0] ** 2) / 2, 0, 0))
    per_kg = casadi.exp(delta_v * forces.flow_kg_s / forces.thrust_kn) / posed.mass_kg
    thrust, pace = forces.thrust_kn * per_kg, r / (speed * w)
    up, along, across = casadi.vertsplit((pull + thrust * push) * pace / (speed * w))
    return casadi.vertcat(
        2 * along,
        w * sin * up + ((w + 1) * cos + ex) * along - ey * lean * across,
        -w * cos * up + ((w + 1) * sin + ey) * along + ex * lean * across,
        size * cos * across / 2,
        size * sin * across / 2,
        1 + lean * across,
        pace,
        pace * thrust * throttle,
    )
