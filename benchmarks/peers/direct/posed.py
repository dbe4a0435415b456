"""A problem as the peer sees it: its forces, its first state, and its conditions at arrival."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from benchmarks.independent_propagation import elements, ephemerides
from benchmarks.independent_propagation.forces import Forces
from benchmarks.independent_propagation.propagator import TIME as CARTESIAN_TIME
from benchmarks.independent_propagation.propagator import coast
from benchmarks.peers.direct.coordinates import cartesian, equinoctial
from benchmarks.peers.direct.equations import (
    DELTA_V,
    EX,
    EY,
    LOG_P,
    LONGITUDE,
    TIME,
    mean_state,
)
from benchmarks.peers.direct.orbit_misses import orbit_misses
from orbitopt_core.problem.estimate import Estimate, estimate
from orbitopt_core.problem.model import Ephemeris, Orbit, Problem


@dataclass(frozen=True)
class Goal:
    """Which conditions hold, besides the target orbit."""

    on_time: bool = False
    turns: int | None = None  # in a rendezvous, the whole turns made more than the target


class Posed:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.model = problem, problem.model
        self.mu, self.mass_kg = problem.model.mu_km3_s2, float(problem.spacecraft.mass_kg)
        self.estimate: Estimate = estimate(problem)
        self.duration_s = 3600 * (problem.transfer.duration_h or 0.0)
        self.is_quickest = problem.objective == "time"
        self.excess_km_s = problem.departure.excess_speed_km_s or 0.0
        self.gravity = Forces.of_gravity(problem.model)
        self.first = self._spacecraft_state(problem.departure)
        self.period_s = math.tau * math.sqrt(self._axis_km(self.first) ** 3 / self.mu)
        self.horizon_s = 2 * self.duration_s or 3 * 3600 * self.estimate.shortest_time_h
        self.horizon_s += 0 if self.duration_s else 30 * 86_400
        self.forces = Forces.of(problem, self.horizon_s)
        self.target_at = lru_cache(maxsize=4)(self._target_at)

    def launched(self, excess: np.ndarray) -> np.ndarray:
        """The first state, with this share of the launcher's excess velocity."""
        if not self.excess_km_s:
            return self.first
        y = cartesian(self.first, self.mu) + np.r_[0, 0, 0, self.excess_km_s * excess]
        return equinoctial(y, self.mu, self.first[LONGITUDE])

    def cost_and_misses(self, x: np.ndarray, goal: Goal) -> np.ndarray:
        """The cost is in km/s. A time is priced by what the engine could give in it."""
        cost = x[TIME] * self.forces.thrust_kn / self.mass_kg if self.is_quickest else x[DELTA_V]
        late = [(x[TIME] - self.duration_s) / self.period_s] if goal.on_time else []
        if not self.problem.is_rendezvous:
            averaged = mean_state(x, self.gravity) if self.problem.target.mean else x
            return np.array(
                [cost, *late, *orbit_misses(self.problem, averaged[:LONGITUDE].tolist())]
            )
        # Mean elements on both sides ask the same, and do not swing with the longitude.
        misses = mean_state(x, self.gravity) - self.target_at(self.duration_s or x[TIME])
        if goal.turns is None:
            return np.r_[cost, late, misses[:LONGITUDE]]
        return np.r_[cost, late, misses[:LONGITUDE], misses[LONGITUDE] - math.tau * goal.turns]

    def _target_at(self, time_s: float) -> np.ndarray:
        """The other spacecraft's mean elements, and its longitude with all its turns."""
        times_s, _, longitudes = self._target_table
        x = equinoctial(
            self.target_cartesian(time_s), self.mu, np.interp(time_s, times_s, longitudes)
        )
        return mean_state(x, self.gravity)

    def target_cartesian(self, time_s: float) -> np.ndarray:
        if (placed := self._placed_target(time_s)) is not None:
            return placed
        times_s, states, _ = self._target_table
        row = min(int(np.searchsorted(times_s, time_s)), len(times_s) - 1)
        forces, left_s = self.forces.on_the_target(), np.array([time_s - times_s[row]])
        return coast(states[row], forces, left_s, time_s=times_s[row])[0]

    def _placed_target(self, time_s: float) -> np.ndarray | None:
        ephemeris, departure = self.problem.target.ephemeris or Ephemeris(), self.problem.departure
        if ephemeris.planet:
            return ephemerides.planet_state(ephemeris.planet, departure, time_s)
        if ephemeris.is_slot:
            return ephemerides.slot_state(ephemeris.geo_longitude_deg, departure, time_s, self.mu)
        return None

    @cached_property
    def _target_table(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Times, Cartesian states and longitudes, four times a revolution."""
        first = self._spacecraft_state(self.problem.target)
        period_s = math.tau * math.sqrt(self._axis_km(first) ** 3 / self.mu)
        angles = np.arange(4 * (self.duration_s or self.horizon_s) / period_s + 4) * math.pi / 2
        is_placed = self._placed_target(0.0) is not None
        forces = self.gravity if is_placed else self.forces.on_the_target()
        states = coast(cartesian(first, self.mu), forces, angles, in_time=False)
        longitudes = [first[LONGITUDE]]
        for y in states[1:]:
            longitudes.append(equinoctial(y, self.mu, longitudes[-1] + math.pi / 2)[LONGITUDE])
        return states[:, CARTESIAN_TIME], states, np.array(longitudes)

    def _spacecraft_state(self, orbit: Orbit) -> np.ndarray:
        typed = equinoctial(elements.typed_state(orbit, self.model), self.mu)
        x = typed.copy()
        for _ in range(4 * elements.is_averaged(orbit, self.model)):
            mean = elements.mean_orbit(cartesian(x, self.mu), self.model)
            x[:LONGITUDE] += (typed - equinoctial(mean, self.mu))[:LONGITUDE]
        return x

    @staticmethod
    def _axis_km(x: np.ndarray) -> float:
        return math.exp(x[LOG_P]) / (1 - x[EX] ** 2 - x[EY] ** 2)
