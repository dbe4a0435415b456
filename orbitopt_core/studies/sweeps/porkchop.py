"""A porkchop plot's grid: departure dates round the next launch window, against durations."""

import math

from orbitopt_core.problem.bodies import body_of
from orbitopt_core.problem.estimate import estimate
from orbitopt_core.problem.geometry.orbits import Conic, departure_conic
from orbitopt_core.problem.model import Problem
from orbitopt_core.studies.sweeps.dates import day_number
from orbitopt_core.studies.sweeps.grid import Axis, Sweep
from orbitopt_core.studies.sweeps.quantities import DATE, DURATIONS

DATES, LENGTHS = 11, 7
_DAY_S = 86400
_LONGEST_SYNODIC_DAYS = 3 * 366  # with a longer one, the window is as good as always open or shut


def has_launch_windows(problem: Problem) -> bool:
    """Whether it is a dated rendezvous round the Sun."""
    is_dated = problem.is_rendezvous and bool(problem.departure.epoch)
    return is_dated and body_of(problem.model.mu_km3_s2) == "sun"


def is_porkchop(plan: Sweep) -> bool:
    return len(plan.axes) == 2 and plan.axes[0].name == DATE and plan.axes[1].name in DURATIONS


def porkchop(problem: Problem) -> Sweep:
    """The problem's own date and duration are on the grid, if they are within it."""
    model = problem.model
    own, other = (
        departure_conic(end, model.radius_km) for end in (problem.departure, problem.target)
    )
    own_rate, other_rate, hohmann_rate = (
        _DAY_S * math.sqrt(model.mu_km3_s2 / a_km**3)
        for a_km in (own.a_km, other.a_km, (own.a_km + other.a_km) / 2)
    )
    lengths = _durations(problem, math.pi / hohmann_rate)
    today, gaining = day_number(problem.departure.epoch), own_rate - other_rate
    if abs(gaining) * _LONGEST_SYNODIC_DAYS < math.tau:
        return Sweep(problem, (_dates(today, today, _LONGEST_SYNODIC_DAYS), lengths))
    # In the window the target leads by what the spacecraft gains on it along the way.
    needed_rad = (hohmann_rate - other_rate) * (lengths.first + lengths.last) / 2
    synodic_days = math.tau / abs(gaining)
    wait_days = (_lead_rad(own, other) - needed_rad) / gaining
    wait_days = (wait_days + synodic_days / 4) % synodic_days - synodic_days / 4
    return Sweep(problem, (_dates(today, today + wait_days, synodic_days / 2), lengths))


def _lead_rad(own: Conic, other: Conic) -> float:
    """How far the other is ahead, in the plane of the first."""
    along, across, _ = own.axes() @ other.positions_km(other.anomaly_rad)
    return math.atan2(across, along) - own.anomaly_rad


def _dates(own: float, middle: float, span_days: float) -> Axis:
    step = _round_step(span_days / (DATES - 1))
    first = own + step * (round((middle - own) / step) - DATES // 2)
    return Axis(DATE, first, first + step * (DATES - 1), DATES)


def _durations(problem: Problem, hohmann_days: float) -> Axis:
    """From about the quickest that the engine and Hohmann's ellipse allow."""
    least = max(hohmann_days, estimate(problem).shortest_time_h / 24)
    own = (problem.transfer.duration_h or 0) / 24 or _round_step(least)
    step = _round_step(max(least, own - least) / (LENGTHS - 1))
    first = own - step * math.floor((own - least) / step + 0.5)
    return Axis("transfer.duration_days", first, first + step * (LENGTHS - 1), LENGTHS)


def _round_step(days: float) -> int:
    grain = 10 if days > 20 else 1
    return grain * math.ceil(days / grain)
