"""The variables in which the logarithm of the air's density is a Chebyshev series."""

import math
from typing import Any

LOWEST_KM, LOWEST_FLUX, HIGHEST_FLUX = 85.0, 65.0, 300.0
ROUNDING_KM, STRETCH_KM = 10.0, 200.0


def height_variable(height_km: Any, sqrt: Any) -> Any:
    """From −1 deep in the air, where the fit levels off, to 1 infinitely far out."""
    above = height_km - LOWEST_KM
    rounded = (above + sqrt(above**2 + ROUNDING_KM**2)) / 2
    return 1 - 2 * (LOWEST_KM + STRETCH_KM) / (rounded + LOWEST_KM + STRETCH_KM)


def flux_variable(flux_sfu: float) -> float:
    return 2 * math.log(flux_sfu / LOWEST_FLUX) / math.log(HIGHEST_FLUX / LOWEST_FLUX) - 1
