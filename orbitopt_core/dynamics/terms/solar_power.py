"""Power that falls with the distance from the Sun. Its expression multiplies the thrust."""

from typing import NamedTuple

from orbitopt_core.dynamics.terms.term import Expression, Symbols, Traits
from orbitopt_core.dynamics.units import Frame
from orbitopt_core.problem.engine import has_varying_power
from orbitopt_core.problem.model import Problem
from orbitopt_core.problem.spelling.units import AU_KM

# The corners at full power and at none are rounded. Each moves the thrust by half of this at most.
FULL_ROUNDING, NONE_ROUNDING = 1e-3, 1e-4


class SolarPower(NamedTuple):
    """Powers are shares of what the engine draws."""

    array: float = 0.0  # at a distance of 1
    bus: float = 0.0

    @classmethod
    def of(cls, problem: Problem, frame: Frame) -> "SolarPower":
        craft = problem.spacecraft
        if not (has_varying_power(problem) and craft.array_power_kw and craft.engine_power_kw):
            return cls()
        array_kw = craft.array_power_kw * (AU_KM / frame.units.length_km) ** 2
        return cls(array_kw / craft.engine_power_kw, craft.bus_power_kw / craft.engine_power_kw)

    @property
    def traits(self) -> Traits:
        return Traits(autonomous=True, isotropic=True, homogeneous=True, steady_thrust=False)

    def expression(self, at: Symbols) -> Expression:
        step, sqrt = at.step, at.functions.sqrt
        spare = step("spare", self.array * at.over_r**2 - self.bus)
        fed = step("fed", (spare + step("past_none", sqrt(spare**2 + NONE_ROUNDING**2))) / 2)
        # The smaller of that and 1, in a form that is never negative.
        gap = step("past_full", sqrt((fed - 1) ** 2 + fed * FULL_ROUNDING**2 / (1 + fed) * 2))
        return step("power", (fed + 1 - gap) / 2)
