"""Carries a state to another date, as a spacecraft coasts under the problem's model."""

import math
import threading
import warnings
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from orbitopt_core.problem.bodies import BODIES, body_of
from orbitopt_core.problem.ephemerides.state import State
from orbitopt_core.problem.geometry.coasting import anomaly_after
from orbitopt_core.problem.geometry.epochs import Date
from orbitopt_core.problem.geometry.orbits import Conic, departure_conic
from orbitopt_core.problem.geometry.sun_and_moon import sun_and_moon_km
from orbitopt_core.problem.limits import MAX_CARRIED_REVOLUTIONS
from orbitopt_core.problem.model import Model, Orbit
from orbitopt_core.problem.spelling.mistakes import invalid

_TOLERANCE = 1e-13
_MOST_STEPS = 400 * MAX_CARRIED_REVOLUTIONS
_INTEGRATING = threading.Lock()  # SciPy's compiled DOP853 is not re-entrant
_TABLE_STEP_S = 21_600.0


class Sky(NamedTuple):
    """What places the Sun and Moon: a coast starts so many seconds after the frame's date."""

    date: Date
    frame: str
    seconds: float = 0.0


def sky_of(departure: Orbit, seconds: float = 0.0) -> Sky | None:
    """For a coast that starts so long after a departure, along its axes."""
    if not departure.epoch:
        return None
    return Sky(Date(departure.epoch, departure.time_scale or "UTC"), departure.frame, seconds)


def state_of(orbit: Orbit, model: Model) -> State:
    """The position and velocity alone, with the elements taken as osculating."""
    return State.of(_components(departure_conic(orbit, model.radius_km), model).tolist())


def period_s(state: State, model: Model) -> float:
    return math.tau * math.sqrt(_conic(state, model).a_km ** 3 / model.mu_km3_s2)


@lru_cache(maxsize=256)  # a problem is read again at every keystroke
def coasted(state: State, seconds: float, model: Model, sky: Sky | None = None) -> State:
    """The position and velocity alone, so many seconds on. The z axis is the model's pole.

    The Sun and Moon act if the model has them and `sky` places them. Drag never does.
    """
    sky = sky if model.third_bodies and body_of(model.mu_km3_s2) == "earth" else None
    if not seconds:
        return State(state.position_km, state.velocity_km_s)
    conic, revolutions = _conic(state, model), seconds / period_s(state, model)
    if not (model.j2 or sky):
        anomaly = anomaly_after(conic.anomaly_rad, conic.e, math.tau * revolutions)
        return State.of(_components(replace(conic, anomaly_rad=anomaly), model).tolist())
    if abs(revolutions) > MAX_CARRIED_REVOLUTIONS:
        raise invalid(
            "",
            f"With {'J2' if model.j2 else 'the Sun and Moon'} a state is carried for at most "
            f"{MAX_CARRIED_REVOLUTIONS:,} revolutions, and this takes {abs(revolutions):,.0f}. "
            "Bring the dates closer.",
        )
    return State.of(_integrated(_components(conic, model), seconds, model, sky).tolist())


def _components(conic: Conic, model: Model) -> NDArray[np.float64]:
    return np.concatenate(
        [conic.positions_km(conic.anomaly_rad), conic.velocity_km_s(model.mu_km3_s2)]
    )


def _conic(state: State, model: Model) -> Conic:
    return departure_conic(state.orbit(model), model.radius_km)


def _tides(sky: Sky, seconds: float) -> Callable[[float, list[float]], list[float]]:
    """The pull of the Sun and Moon relative to that on the Earth, by time and position."""
    from scipy.interpolate import CubicSpline  # slow to import, and seldom needed

    rows = np.arange(min(0, seconds) // _TABLE_STEP_S - 3, max(0, seconds) // _TABLE_STEP_S + 5)
    times_s = rows * _TABLE_STEP_S
    table = CubicSpline(times_s, sun_and_moon_km(sky.date, sky.frame, sky.seconds + times_s))
    masses = [BODIES[name].mu_km3_s2 for name in ("sun", "moon")]

    def tides(time_s: float, position: list[float]) -> list[float]:
        total = [0.0, 0.0, 0.0]
        for mu, body in zip(masses, table(time_s).tolist(), strict=True):
            near, far = mu / math.dist(body, position) ** 3, mu / math.hypot(*body) ** 3
            for axis in range(3):
                total[axis] += near * (body[axis] - position[axis]) - far * body[axis]
        return total

    return tides


def _integrated(
    start: NDArray[np.float64], seconds: float, model: Model, sky: Sky | None
) -> NDArray[np.float64]:
    """With `ode`, which is ten times as fast as `solve_ivp`."""
    from scipy.integrate import ode  # slow to import, and seldom needed

    mu, bulge = model.mu_km3_s2, 1.5 * model.j2 * model.radius_km**2
    tides = _tides(sky, seconds) if sky else None

    def rates(time_s: float, state: NDArray[np.float64]) -> list[float]:
        x, y, z, vx, vy, vz = state.tolist()
        r2 = x * x + y * y + z * z
        pull, oblate = -mu / r2**1.5, bulge / r2
        across = pull * (1 + oblate * (1 - 5 * z * z / r2))
        ax, ay, az = tides(time_s, [x, y, z]) if tides else (0.0, 0.0, 0.0)
        return [vx, vy, vz, ax + across * x, ay + across * y, az + (across + 2 * pull * oblate) * z]

    def stop_at_the_surface(_time_s: float, state: NDArray[np.float64]) -> Literal[-1, 0]:
        return -1 if math.hypot(*state[:3].tolist()) < model.radius_km else 0

    with _INTEGRATING, warnings.catch_warnings(action="ignore"):  # a failure shows in the time
        path = ode(rates).set_integrator(
            "dop853", rtol=_TOLERANCE, atol=_TOLERANCE * math.hypot(*start[3:]), nsteps=_MOST_STEPS
        )
        path.set_solout(stop_at_the_surface)
        end = path.set_initial_value(start).integrate(seconds)
    if not math.isclose(path.t, seconds):
        raise invalid(
            "", "Under these forces it meets the surface on the way to that date. Check J2."
        )
    return np.asarray(end)
