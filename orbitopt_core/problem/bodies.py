"""Names the central body of a model, for the formats that state one."""

import math

from orbitopt_core.problem.model import Model

_MU_KM3_S2 = {
    "SUN": 1.32712e11,
    "MERCURY": 22032,
    "VENUS": 324859,
    "EARTH": 398600,
    "MOON": 4902.8,
    "MARS": 42828,
    "JUPITER": 1.26687e8,
    "SATURN": 3.7931e7,
    "URANUS": 5.794e6,
    "NEPTUNE": 6.835e6,
}


def body_name(model: Model) -> str:
    """The CCSDS name of the body with this μ, to 0.1 %, or "UNKNOWN"."""
    for name, mu_km3_s2 in _MU_KM3_S2.items():
        if math.isclose(model.mu_km3_s2, mu_km3_s2, rel_tol=1e-3):
            return name
    return "UNKNOWN"
