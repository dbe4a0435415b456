"""The immutable result of a solve, in the user's units."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from orbitopt_core.problem.model import Costate, Problem

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Burn:
    start_h: float
    end_h: float
    delta_v_m_s: float
    propellant_kg: float


@dataclass(frozen=True)
class ConjugatePoint:
    time_h: float
    on: Literal["burn", "switch"]


@dataclass(frozen=True)
class Check:
    """One of the paper's two assumptions and three conditions."""

    name: str  # "Assumption 1" ... "Condition 3"
    outcome: Literal["holds", "fails", "undecided"]
    sentence: str  # plain words, the margin included
    margin: float | None  # None when there is nothing to check
    error: float | None  # the numerical error that the margin must exceed


@dataclass(frozen=True)
class Certificate:
    """The verdict on [0, t_f], and the conjugate points up to the horizon."""

    verdict: Literal["optimal", "not_optimal", "undecided"]
    sentence: str
    checks: tuple[Check, ...]
    conjugate_points: tuple[ConjugatePoint, ...]
    horizon_h: float  # how far the search for conjugate points got
    horizon_note: str  # why it stopped short of the horizon asked for, or ""


@dataclass(frozen=True, eq=False)
class Trajectory:
    """Samples in time order. A switch stands twice: its left limit, then its right."""

    time_h: Array
    position_km: Array  # (n, 3), inertial
    velocity_km_s: Array  # (n, 3)
    mass_kg: Array
    throttle: Array  # ρ, 0 or 1
    thrust_direction: Array  # (n, 3), the unit primer vector, on coasts too
    switching_function: Array  # the paper's H₁
    primer_norm: Array  # the paper's ‖p_v‖, in s²/km
    p_km: Array
    ex: Array
    ey: Array
    hx: Array  # hx, hy: of the retrograde set when `retrograde`
    hy: Array
    altitude_km: Array
    delta_sign: Array  # of the reduced δ: +1, -1, or 0 where it is zero by construction or noise
    delta_log10: Array  # log10 |δ / δ(t_f)|; -inf where the sign is 0
    smallest_singular_value: Array  # scaled to [0, 1]
    retrograde: bool


@dataclass(frozen=True)
class Neighbour:
    """A real trajectory with the same ends that beats an extremal."""

    saving_kg: float  # 0 at constant mass
    saving_burn_s: float  # less time with the engine on
    final_mass_kg: float
    final_time_h: float
    miss_distance_km: float

    def sample(self, samples_per_revolution: int = 90) -> Trajectory:
        """Its path; the three δ columns are zeros."""
        raise NotImplementedError


@dataclass(frozen=True)
class Solution:
    """An exact bang-bang extremal with its certificate."""

    problem: Problem
    message: str  # a remark for the user ("Already there: ..."), or ""
    final_time_h: float
    final_mass_kg: float
    delta_v_m_s: float
    final_longitude_rad: float
    revolutions: float
    lowest_altitude_km: float
    burns: tuple[Burn, ...]
    initial_costate: Costate
    certificate: Certificate
    miss_distance_km: float  # of an independent flight in Cartesian coordinates
    miss_speed_m_s: float
    cheaper_neighbour: Neighbour | None
    flights: int  # how many the solver needed

    @property
    def propellant_kg(self) -> float:
        return self.problem.spacecraft.mass_kg - self.final_mass_kg

    @property
    def switch_times_h(self) -> tuple[float, ...]:
        raise NotImplementedError

    @cached_property
    def trajectory(self) -> Trajectory:
        """The transfer on [0, t_f], sampled finely enough to draw."""
        return self.sample()

    def sample(self, samples_per_revolution: int = 90, *, prolonged: bool = False) -> Trajectory:
        """Fly the extremal again, to t_f or (prolonged) to the certificate's horizon.

        Samples are about even in longitude, with at least ten on every arc.
        """
        raise NotImplementedError

    def to_dict(self) -> dict[str, Any]:
        """The JSON answer, which is also the saved solution."""
        raise NotImplementedError

    @classmethod
    def from_dict(cls, saved: dict[str, Any]) -> "Solution":
        """Open what `to_dict` wrote, without solving."""
        raise NotImplementedError
