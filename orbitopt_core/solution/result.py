"""The immutable result of a solve, in the user's units."""

import threading
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from typing import Any, Self

from orbitopt_core.dynamics.layout import Array
from orbitopt_core.errors import InvalidInputError
from orbitopt_core.problem.bodies import body_of
from orbitopt_core.problem.model import Costate, Problem
from orbitopt_core.problem.reading.schema import problem_from_dict, problem_to_dict
from orbitopt_core.problem.spelling.mistakes import quoted
from orbitopt_core.problem.spelling.wording import counted, rounded, time_unit
from orbitopt_core.solution.contents.arrival import arrival_elements, impulsive_delta_v_m_s
from orbitopt_core.solution.contents.belts import BELT_ALTITUDES_KM, time_in_belts_h
from orbitopt_core.solution.contents.certificate import Certificate, Check, ConjugatePoint
from orbitopt_core.solution.contents.forces import ForceEffect, force_effects
from orbitopt_core.solution.contents.replay import Replay, extremal_of
from orbitopt_core.solution.contents.sensitivities import sensitivities_of
from orbitopt_core.solution.contents.serialisation import (
    digest_of,
    from_json_values,
    to_json_values,
)
from orbitopt_core.solution.contents.summary import Summary
from orbitopt_core.solution.contents.trajectory import SAMPLES_PER_ARC, Trajectory, sample
from orbitopt_core.solution.lazy_property import LazyProperty, share_lazy_properties
from orbitopt_core.solver.budget import Attempt

__all__ = [
    "Array",
    "Burn",
    "Certificate",
    "Check",
    "ConjugatePoint",
    "ForceEffect",
    "Neighbour",
    "Solution",
    "Trajectory",
]

FORMAT_VERSION = 1
_SAMPLES_PER_REVOLUTION = 90
# `trajectory` thins to about this many samples, but never below 24 a revolution.
_SAMPLES_TO_DRAW = 20_000
# So many revolutions take tens of MB, so their samples are thinned, and threads take turns.
_LONG, _ONE_LONG_AT_A_TIME = 2000, threading.Lock()


@dataclass(frozen=True)
class Burn:
    start_h: float
    end_h: float
    delta_v_m_s: float
    propellant_kg: float


@dataclass(frozen=True)
class Neighbour:
    """A real trajectory with the same ends that beats an extremal."""

    problem: Problem = field(repr=False)
    saving_kg: float  # 0 at constant mass
    saving_burn_s: float  # less time with the engine on
    final_mass_kg: float
    final_time_h: float
    miss_distance_km: float
    burns: tuple[Burn, ...] = field(repr=False)
    split_time_h: float | None  # when its costate jumps to `replay.costate_after_split`
    replay: Replay = field(repr=False)

    def sample(self, samples_per_revolution: int = _SAMPLES_PER_REVOLUTION) -> Trajectory:
        """Its path. With a split it is no extremal, and has no δ."""
        return sample(extremal_of(self.problem, self.replay), samples_per_revolution)


@dataclass(frozen=True)
class _SavedSlopes:
    sensitivities: dict[str, float]


@dataclass(frozen=True)
class _SavedForces:
    forces: tuple[ForceEffect, ...]


@dataclass(frozen=True)
class _SavedBeltTime:
    time_in_belts_h: float | None


@dataclass(frozen=True, repr=False)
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
    miss_distance_km: float  # of an independent propagation in Cartesian coordinates
    miss_speed_m_s: float
    cheaper_neighbour: Neighbour | None
    flights: int = field(compare=False)  # how many propagations the solver needed
    replay: Replay
    eclipses_h: tuple[tuple[float, float], ...] = ()  # when the Sun's centre sets and rises
    attempts: tuple[Attempt, ...] = field(default=(), compare=False)

    status = "solved"
    format_version = FORMAT_VERSION

    @LazyProperty
    def sensitivities(self) -> dict[str, float]:
        """The cost's change for a unit more of each dotted key of the problem.

        The cost is the propellant in kg; at constant mass, Δv in m/s; for minimum time, hours.
        """
        return sensitivities_of(self.problem, extremal_of(self.problem, self.replay))

    @LazyProperty
    def forces(self) -> tuple[ForceEffect, ...]:
        """What each force of the model costs, and what each that is left out would do."""
        return force_effects(self.problem, extremal_of(self.problem, self.replay))

    @property
    def propellant_kg(self) -> float:
        return self.problem.spacecraft.mass_kg - self.final_mass_kg

    @property
    def burns_h(self) -> tuple[tuple[float, float], ...]:
        """The start and the end of each burn."""
        return tuple((burn.start_h, burn.end_h) for burn in self.burns)

    @property
    def longest_eclipse_h(self) -> float | None:
        """The longest of `eclipses_h`; None if the model has no shadow."""
        lengths_h = (end - start for start, end in self.eclipses_h)
        return max(lengths_h, default=0.0) if self.problem.model.eclipses else None

    @LazyProperty
    def time_in_belts_h(self) -> float | None:
        """The time at altitudes from 1,000 to 12,000 km; None but round the Earth."""
        if body_of(self.problem.model.mu_km3_s2) != "earth":
            return None
        if self.lowest_altitude_km > BELT_ALTITUDES_KM[1]:
            return 0.0
        return time_in_belts_h(extremal_of(self.problem, self.replay))

    @property
    def digest(self) -> str:
        """What ties the transfer to its problem in a saved file."""
        replay = to_json_values(self.replay)
        return digest_of({"problem": problem_to_dict(self.problem), "replay": replay})

    @property
    def switch_times_h(self) -> tuple[float, ...]:
        times = (time for burn in self.burns for time in (burn.start_h, burn.end_h))
        return tuple(time for time in times if 0 < time < self.final_time_h)

    @property
    def arrival(self) -> dict[str, float]:
        """The orbit reached and the place on it, under the keys of all three notations."""
        return arrival_elements(self.problem, self.replay)

    @property
    def impulsive_delta_v_m_s(self) -> float | None:
        """Of the Hohmann-type transfer between the same orbits, where there is one."""
        return impulsive_delta_v_m_s(self.problem)

    @LazyProperty
    def trajectory(self) -> Trajectory:
        """The transfer on [0, t_f], sampled finely enough to draw."""
        return self._drawn_to(0.0)

    @LazyProperty
    def prolonged_trajectory(self) -> Trajectory:
        """The same, as far as the certificate's horizon."""
        if self.certificate.horizon_h > self.final_time_h:
            return self._drawn_to(self.certificate.horizon_h)
        return self.trajectory

    def _drawn_to(self, horizon_h: float) -> Trajectory:
        affordable = int(_SAMPLES_TO_DRAW / max(1.0, self.revolutions))
        per_arc = max(2, min(SAMPLES_PER_ARC, _SAMPLES_TO_DRAW // max(1, len(self.burns))))
        per_revolution = max(24, min(_SAMPLES_PER_REVOLUTION, affordable))
        extremal = extremal_of(self.problem, self.replay)
        horizon, is_long = horizon_h / extremal.task.units.time_h, self.revolutions > _LONG
        with _ONE_LONG_AT_A_TIME if is_long else nullcontext():
            return sample(extremal, per_revolution, horizon, per_arc, thins=is_long)

    def renamed(self, name: str) -> Self:
        """The same solution under another name. The two share their trajectories."""
        copy = replace(self, problem=replace(self.problem, name=name))
        share_lazy_properties(self, copy)
        return copy

    def sample(
        self, samples_per_revolution: int = _SAMPLES_PER_REVOLUTION, *, prolonged: bool = False
    ) -> Trajectory:
        """Propagate the extremal again, to t_f or (prolonged) to the certificate's horizon.

        Samples are about even in longitude, with at least ten on every arc up to t_f.
        """
        extremal = extremal_of(self.problem, self.replay)
        horizon = self.certificate.horizon_h / extremal.task.units.time_h if prolonged else 0.0
        return sample(extremal, samples_per_revolution, horizon)

    def __repr__(self) -> str:
        name = f" {quoted(self.problem.name)}" if self.problem.name else ""
        duration, propellant, delta_v, *_ = self._summary().figures.values()
        figures = f"{duration}, {propellant}, {delta_v}, {counted(len(self.burns), 'burn')}"
        return f"<Solution{name}: {self.certificate.verdict}, {figures}>"

    def __str__(self) -> str:
        return self._summary().text()

    def _repr_html_(self) -> str:
        return self._summary().html()

    def _summary(self) -> Summary:
        figures = {
            "Transfer time": time_unit(self.final_time_h).text(self.final_time_h),
            "Propellant": f"{rounded(self.propellant_kg, 6)} kg",
            "Δv": f"{rounded(self.delta_v_m_s, 6)} m/s",
            "Final mass": f"{rounded(self.final_mass_kg, 6)} kg",
            "Burns": str(len(self.burns)),
            "Revolutions": rounded(self.revolutions, 5),
        }
        return Summary(self.problem.name, self.certificate.sentence, figures, self.message)

    def to_dict(self) -> dict[str, Any]:
        """The JSON answer, which is also the saved solution."""
        saved = {
            "status": self.status,
            "format_version": self.format_version,
            **to_json_values(self),
            "propellant_kg": self.propellant_kg,
            "arrival": self.arrival,
            "impulsive_delta_v_m_s": self.impulsive_delta_v_m_s,
            "burns_h": to_json_values(self.burns_h),
            "longest_eclipse_h": self.longest_eclipse_h,
            "time_in_belts_h": self.time_in_belts_h,
            "sensitivities": self.sensitivities,
            "forces": to_json_values(self.forces),
            "problem": problem_to_dict(self.problem),
        }
        return saved | {"digest": digest_of(saved)}

    @classmethod
    def from_dict(cls, saved: dict[str, Any]) -> Self:
        """Open what `to_dict` wrote, without solving."""
        if saved.get("format_version") != FORMAT_VERSION:
            raise InvalidInputError(
                f"format_version: this release opens saved solutions of version {FORMAT_VERSION}, "
                f"not {saved.get('format_version')!r:.20}. "
                "Upgrade OrbitOpt, or solve its problem again.",
                "format_version",
            )
        solution = from_json_values(cls, saved, problem_from_dict(saved.get("problem", {})))
        solution.replay.check()
        if solution.cheaper_neighbour is not None:
            solution.cheaper_neighbour.replay.check()
        # Computed again, their last digits would vary by machine.
        for key, kind in (
            ("sensitivities", _SavedSlopes),
            ("time_in_belts_h", _SavedBeltTime),
            ("forces", _SavedForces),
        ):
            if key in saved:
                vars(solution).update(vars(from_json_values(kind, saved, solution.problem)))
        return solution
