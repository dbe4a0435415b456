"""An instant, rough idea of a transfer: its Δv and the revolutions that it takes.

It measures a straight path between the orbits in the metric of orbit-averaged continuous thrust.
"""

import math
from dataclasses import dataclass

import numpy as np

from orbitopt_core.problem.engine import steady_thrust_n
from orbitopt_core.problem.geometry.orbits import Conic, conic_of, departure_conic, nearest_target
from orbitopt_core.problem.limits import MAX_REVOLUTIONS
from orbitopt_core.problem.model import Problem

_PIECES = 24
_COASTING_FACTOR = 1.7  # revolutions to suggest for each one of continuous thrust
_SECONDS_TO_START, _SECONDS_PER_REVOLUTION = 0.02, 0.0015
_SECONDS_TO_PICK_LONGITUDE = 0.2
_SLOWER_WITH_J2, _SLOWER_WITH_SHADOW_OR_LIMITS = 2.0, 4.0
_SLOWER_WITH_DRAG_OR_TIDES, _SLOWER_WITH_BURN_LIMITS = 3.0, 5.0


@dataclass(frozen=True)
class Estimate:
    revolutions: float  # a feasible number to suggest, whatever the problem asks for
    fewest_revolutions: float  # with the engine always on
    shortest_time_h: float
    delta_v_m_s: float  # with the engine always on; coasting saves some
    run_time_s: float  # of a solve, for the revolutions that the problem asks for
    impulsive_delta_v_m_s: float | None  # of the Hohmann-type transfer, where there is one


def _hinge(first: Conic, last: Conic) -> tuple[np.ndarray, float]:
    """The line where the two planes meet, and the angle between them."""
    crossing = np.cross(first.axes()[2], last.axes()[2])
    sine = float(np.linalg.norm(crossing))
    angle = math.atan2(sine, first.axes()[2] @ last.axes()[2])
    return crossing / sine if sine > 1e-12 else first.axes()[0], angle


def _shape(conic: Conic, hinge: np.ndarray) -> complex:
    """The eccentricity vector, with the hinge as the real axis."""
    along, across, _ = conic.axes() @ hinge
    return conic.e * complex(along, -across)


def continuous_thrust(first: Conic, last: Conic, mu: float) -> tuple[np.ndarray, np.ndarray]:
    """Δv (km/s) and the period (s) on each piece of the path."""
    hinge, angle = _hinge(first, last)
    places, start = (np.arange(_PIECES) + 0.5) / _PIECES, _shape(first, hinge)
    growth, change = math.log(last.a_km / first.a_km), _shape(last, hinge) - start
    a_km, shape = first.a_km * np.exp(growth * places), start + change * places
    e2, periapsis = np.abs(shape) ** 2, np.exp(1j * np.angle(shape))
    relative = change / periapsis
    tilting = 2 * (1 - e2) / (1 + 4 * e2) * periapsis.real**2 + 2 * periapsis.imag**2
    shaping = 0.4 * relative.real**2 / (1 - e2) + 2 * relative.imag**2 / (5 - 4 * e2)
    speeds = np.sqrt(mu / a_km * (growth**2 / 4 + shaping + tilting * angle**2)) / _PIECES
    return speeds, math.tau * np.sqrt(a_km**3 / mu)


def _hohmann(first: Conic, last: Conic, mu: float) -> float | None:
    """Two impulses half a turn apart, sharing the plane change, if all apsides lie on one line."""
    hinge, angle = _hinge(first, last)
    if angle < 1e-9:
        hinge = max(first, last, key=lambda conic: conic.e).axes()[0]
    leaving, arriving = _shape(first, hinge), _shape(last, hinge)
    if max(abs(leaving.imag), abs(arriving.imag)) > 1e-6:
        return None
    shares, totals = np.linspace(0, angle, 201), []
    for side in (1, -1):
        near, far = first.p_km / (1 + side * leaving.real), last.p_km / (1 - side * arriving.real)
        momentum = math.sqrt(2 * mu * near * far / (near + far))
        kick = np.abs(momentum * np.exp(1j * shares) - math.sqrt(mu * first.p_km)) / near
        brake = np.abs(momentum * np.exp(1j * (angle - shares)) - math.sqrt(mu * last.p_km)) / far
        totals.append(float((kick + brake).min()))
    return 1000 * min(totals)


def estimate(problem: Problem) -> Estimate:
    """Estimate a transfer without solving it."""
    craft, model, transfer = problem.spacecraft, problem.model, problem.transfer
    first = departure_conic(problem.departure, model.radius_km)
    nearest = nearest_target(problem.target, first, model.radius_km)
    last = conic_of(problem.target.notation, nearest, model.radius_km)
    speeds, periods = continuous_thrust(first, last, model.mu_km3_s2)
    exhaust_km_s = craft.isp_s * model.g0_m_s2 / 1000
    masses = craft.mass_kg * np.exp(-(np.cumsum(speeds) - speeds / 2) / exhaust_km_s)
    times = speeds * 1000 * masses / steady_thrust_n(problem)
    fewest = float(np.sum(times / periods))
    suggested = min(math.ceil(2 * (_COASTING_FACTOR * fewest + 1)) / 2, MAX_REVOLUTIONS)
    if transfer.revolutions is not None:
        propagated = transfer.revolutions
    elif transfer.final_longitude_rad is not None:
        propagated = (transfer.final_longitude_rad - first.longitude_rad) / math.tau
    else:
        propagated = (transfer.duration_h or 0.0) * 3600 / float(np.median(periods)) or fewest
        propagated += _SECONDS_TO_PICK_LONGITUDE / _SECONDS_PER_REVOLUTION
    limited = transfer.min_altitude_km is not None or transfer.max_altitude_km is not None
    propagated *= _SLOWER_WITH_J2 if model.j2 else 1.0
    propagated *= _SLOWER_WITH_SHADOW_OR_LIMITS if model.eclipses or limited else 1.0
    propagated *= _SLOWER_WITH_DRAG_OR_TIDES if model.drag or model.third_bodies else 1.0
    propagated *= (
        _SLOWER_WITH_BURN_LIMITS
        if craft.max_burn_h or craft.min_burn_h or craft.min_coast_h
        else 1.0
    )
    return Estimate(
        revolutions=float(suggested if suggested < 20 else math.ceil(suggested)),
        fewest_revolutions=fewest,
        shortest_time_h=float(times.sum() / 3600),
        delta_v_m_s=float(speeds.sum() * 1000),
        run_time_s=_SECONDS_TO_START + _SECONDS_PER_REVOLUTION * propagated,
        impulsive_delta_v_m_s=_hohmann(first, last, model.mu_km3_s2),
    )
