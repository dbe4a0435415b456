"""Flies answers again in Cartesian coordinates, with none of the solver's dynamics.

`fly_again` judges any answer. `fly` is SciPy's flight of a short, plain one at its set times.
"""

from benchmarks.independent_flight.arrival import Arrival, fly_again
from benchmarks.independent_flight.timed import (
    MASS,
    P_M,
    departure,
    engine,
    fly,
    orbit_error,
    rates,
)

__all__ = [
    "MASS",
    "P_M",
    "Arrival",
    "departure",
    "engine",
    "fly",
    "fly_again",
    "orbit_error",
    "rates",
]
