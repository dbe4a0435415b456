"""The control laws Φ(S), whose slope is the throttle."""

import math

from orbitopt_core.dynamics.compiling import inner
from orbitopt_core.dynamics.layout import BURN, COAST


@inner
def _soft_ramp(s: float, epsilon: float) -> tuple[float, float, float]:
    """(s + √(s² + ε²))/2 and two derivatives, without cancellation for s < 0."""
    root = math.sqrt(s * s + epsilon * epsilon)
    ramp = (s + root) / 2 if s > 0 else epsilon * epsilon / (2 * (root - s))
    return ramp, ramp / root, epsilon * epsilon / (2 * root**3)


@inner
def control_law(switching: float, engine: int, epsilon: float) -> tuple[float, float, float]:
    """Φ, Φ′ and Φ″."""
    if engine == COAST:
        return 0.0, 0.0, 0.0
    if engine == BURN:
        return switching, 1.0, 0.0
    # Mirrored about S = -1 (a zero primer), the ramp idles at no thrust. So a strong engine is
    # not forced to waste any, and for a small primer the law is that of minimum energy.
    ramp, slope, bend = _soft_ramp(switching, epsilon)
    mirror, mirror_slope, mirror_bend = _soft_ramp(-2 - switching, epsilon)
    idle = _soft_ramp(-1.0, epsilon)[0]
    return ramp + mirror - 2 * idle, slope - mirror_slope, bend + mirror_bend
