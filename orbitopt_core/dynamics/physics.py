"""The Hamiltonian's parameters, in scaled units."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import cast

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.kernels.on_demand import address_of
from orbitopt_core.dynamics.launcher import Launcher
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.dynamics.terms.catalogue import FORCES, ON_DEMAND
from orbitopt_core.dynamics.terms.oblateness import Oblateness
from orbitopt_core.dynamics.terms.penalty import CEILING, FLOOR, Penalty
from orbitopt_core.dynamics.terms.shadow import Shadow
from orbitopt_core.dynamics.terms.solar_power import SolarPower
from orbitopt_core.dynamics.terms.term import Force, Term, Traits, Vector, numbers

_SAMPLES_A_SMOOTHING, _SAMPLES_A_PENUMBRA, _MOST_SAMPLES = 4.0, 10.0, 200
_FEWEST_SAMPLES, _SAMPLES_FOR_A_PEAK = 24, 64


@dataclass(frozen=True)
class Physics:
    """What a propagation obeys, and the size of the transfer."""

    thrust: float  # the acceleration at departure
    beta: float  # 1 / exhaust speed
    reach: float  # about the Δv; errors are measured against it
    epsilon: float = 0.0  # the throttle's smoothing; 0 is bang-bang
    forces: Mapping[str, Force] = field(default_factory=dict)  # those that the problem has
    perturbation: float = 1.0  # the share of them that acts; less only during a continuation
    power: SolarPower = SolarPower()  # noqa: RUF009
    shadow: Shadow = Shadow()  # noqa: RUF009
    floor: Penalty = Penalty()  # noqa: RUF009
    ceiling: Penalty = Penalty()  # noqa: RUF009
    launcher: Launcher | None = None
    narrows: bool = True  # the smoothing falls as the orbit grows
    samples: int = 0  # propagate the average over so many points a revolution; 0 is the exact flow
    blend: float = 0.0  # the share of the average in a flow that is on its way to the exact one

    @cached_property
    def terms(self) -> dict[str, Term]:
        """Those that are switched on."""
        terms: dict[str, Term] = {
            name: force._replace(strength=self.perturbation * force.strength)
            for name, force in self.forces.items()
        }
        terms |= {
            "power": self.power,
            "shadow": self.shadow,
            "floor": self.floor,
            "ceiling": self.ceiling,
        }
        return {name: term for name, term in terms.items() if term[0]}

    @cached_property
    def traits(self) -> Traits:
        """Those that all its terms have."""
        each = (term.traits for term in self.terms.values())
        return Traits(*map(all, zip(Traits(True, True, True), *each, strict=True)))

    def impulse(self, delta_v: float) -> float:
        """The thrust times the time of burning that gives this Δv."""
        return -math.expm1(-self.beta * delta_v) / self.beta if self.beta else delta_v

    @property
    def perturbed(self) -> bool:
        """Whether a coast is other than Keplerian."""
        return bool(self.perturbation and self.forces)

    def only(self, keeps: Callable[[str], bool]) -> "Physics":
        """With those of its forces whose names pass a test."""
        return replace(self, forces={name: one for name, one in self.forces.items() if keeps(name)})

    @property
    def oblateness(self) -> float:
        """J2 times the body's radius squared, for the starts that follow its secular drift."""
        return self.perturbation * self.forces.get("oblateness", FORCES["oblateness"]).strength

    @property
    def pole(self) -> Vector:
        return cast(Oblateness, self.forces.get("oblateness", FORCES["oblateness"])).pole

    @property
    def shaded(self) -> bool:
        return self.shadow.depth > 0

    @property
    def penalised(self) -> bool:
        return self.floor.height > 0 or self.ceiling.height > 0

    def penalty(self, point: Array) -> float:
        """What the penalties charge for a radian at this phase point."""
        p, ex, ey, longitude = point[[at.P, at.EX, at.EY, at.L]]
        sides = (self.floor, FLOOR), (self.ceiling, CEILING)
        return sum(penalty.cost(p, ex, ey, longitude, side) for penalty, side in sides)

    @property
    def _samples_needed(self) -> int:
        """Enough for the throttle's edges, the shadow's, and the peak of drag at perigee."""
        sharpness = max(
            _SAMPLES_A_SMOOTHING / self.epsilon if self.epsilon else 0.0,
            _SAMPLES_A_PENUMBRA / self.shadow.width if self.shaded else 0.0,
            0.0 if self.traits.broad else _SAMPLES_FOR_A_PEAK,
        )
        return max(self.samples or _FEWEST_SAMPLES, min(_MOST_SAMPLES, int(sharpness)))

    @cached_property
    def _packed(self) -> Array:
        parameters = np.array([at.DEFAULT_PARAMETERS] * 2)
        derived = {"samples": self._samples_needed, "blend": 1.0 if self.samples else self.blend}
        own = vars(self) | derived
        parameters[:, : len(at.OWN_PARAMETERS)] = [own[name] for name in at.OWN_PARAMETERS]
        for name, term in self.terms.items():
            parameters[:, at.TERM_SLOTS[name]] = numbers(term)
        for slot, name in enumerate(
            (name for name in ON_DEMAND if name in self.terms), at.ADDRESSES
        ):
            parameters[:, slot] = address_of(name)
        parameters[1, at.THRUST_SEED + at.THRUST_COLUMN] = self.thrust
        return parameters

    def packed(self, varies_thrust: bool) -> Array:
        """The kernel's parameter array."""
        return np.asarray(self._packed[int(varies_thrust)])
