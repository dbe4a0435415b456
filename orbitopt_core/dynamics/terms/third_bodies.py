"""The pull of the Sun and the Moon, less their pull on the Earth."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from orbitopt_core.dynamics.terms.tables import Array, Table, interpolating, nodes
from orbitopt_core.dynamics.terms.term import Expression, Symbols, Traits
from orbitopt_core.dynamics.units import Frame
from orbitopt_core.problem.bodies import BODIES
from orbitopt_core.problem.geometry.epochs import Date
from orbitopt_core.problem.geometry.sun_and_moon import sun_and_moon_km
from orbitopt_core.problem.limits import MAX_HORIZON_H
from orbitopt_core.problem.model import Problem

_PIECE_S, _TERMS = 6 * 86_400.0, 16
_PIECES = int(1.5 * MAX_HORIZON_H * 3600 / _PIECE_S)


@lru_cache(maxsize=4096)
def _series_km(date: Date, frame: str, piece: int) -> Array:
    """Term, body, axis. The first piece lies before the departure, where an average can start."""
    positions_km = sun_and_moon_km(date, frame, (piece - 1 + nodes(_TERMS)) * _PIECE_S)
    return interpolating(positions_km.reshape(_TERMS, 6)).reshape(_TERMS, 2, 3)


class ThirdBodies(NamedTuple):
    strength: float = 0.0  # 1 for the real ones
    positions: float = 0.0  # a table: the Sun's, then the Moon's
    sun_mu: float = 0.0
    moon_mu: float = 0.0

    @classmethod
    def of(cls, problem: Problem, frame: Frame) -> "ThirdBodies":
        departure, model, units = problem.departure, problem.model, frame.units
        if not model.third_bodies:
            return cls()
        date, width = Date(departure.epoch, departure.time_scale or "UTC"), _PIECE_S / units.time_s

        def series(piece: int) -> Array:
            along_axes = _series_km(date, departure.frame, piece) @ frame.axes.T
            return along_axes.reshape(_TERMS, 6) / units.length_km

        sun_mu, moon_mu = (BODIES[name].mu_km3_s2 / model.mu_km3_s2 for name in ("sun", "moon"))
        return cls(1.0, Table(-width, width, _PIECES, _TERMS, series), sun_mu, moon_mu)

    @property
    def traits(self) -> Traits:
        return Traits(autonomous=False, isotropic=False, homogeneous=True)

    def expression(self, at: Symbols) -> Expression:
        positions = at.tabulated("bodies", self.positions, at.time, 6)
        pull = self.sun_mu * _tide(at, "solar", positions[:3])
        pull += self.moon_mu * _tide(at, "lunar", positions[3:])
        return self.strength * at.time_rate * at.step("tides", pull)


def _tide(at: Symbols, name: str, position: Sequence[Expression]) -> Expression:
    """The primer vector times the acceleration from a unit mass at this position."""
    step, sqrt, parts = at.step, at.functions.sqrt, at.local(name, position)
    from_earth = step(f"{name}_d2", sum(part**2 for part in position))
    from_here = step(f"{name}_s2", from_earth + at.radius * (at.radius - 2 * parts[0]))
    far, near = (
        step(f"{name}_over_{which}", 1 / step(f"{name}_{which}", sqrt(squared))) ** 3
        for which, squared in (("d", from_earth), ("s", from_here))
    )
    along = step(f"{name}_along", sum(a * b for a, b in zip(at.primer, parts, strict=True)))
    return step(f"{name}_tide", along * (near - far) - at.radius * at.primer[0] * near)
