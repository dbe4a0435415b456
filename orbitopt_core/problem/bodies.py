"""The central bodies that have a name."""

import math
from typing import NamedTuple

from orbitopt_core.problem.model import Model


class Body(NamedTuple):
    mu_km3_s2: float
    radius_km: float  # equatorial
    j2: float


# The Earth is WGS 84 with EGM96's J2; the others are rounded from NASA's and JPL's fact sheets.
BODIES = {
    "sun": Body(1.32712440018e11, 695700.0, 2.2e-7),
    "mercury": Body(22031.87, 2440.5, 5.03e-5),
    "venus": Body(324858.59, 6051.8, 4.458e-6),
    "earth": Body(398600.4418, 6378.137, 1.08262668e-3),
    "moon": Body(4902.8, 1738.1, 2.027e-4),
    "mars": Body(42828.37, 3396.2, 1.96045e-3),
    "jupiter": Body(1.26686534e8, 71492.0, 1.4736e-2),
    "saturn": Body(3.7931207e7, 60268.0, 1.6298e-2),
    "uranus": Body(5.793951e6, 25559.0, 3.34343e-3),
    "neptune": Body(6.8351e6, 24764.0, 3.411e-3),
}


def body_of(mu_km3_s2: float) -> str | None:
    """The key in BODIES of the body with this μ, to 0.1 %."""
    near = (math.isclose(mu_km3_s2, body.mu_km3_s2, rel_tol=1e-3) for body in BODIES.values())
    return next((name for name, same in zip(BODIES, near, strict=True) if same), None)


def body_name(model: Model) -> str:
    """The CCSDS name of the model's body, or "UNKNOWN"."""
    return (body_of(model.mu_km3_s2) or "unknown").upper()
