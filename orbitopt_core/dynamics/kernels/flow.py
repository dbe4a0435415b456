"""The Hamiltonian's flow at a point: the sum of its terms, or their average over a revolution."""

import math

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.kernels.addresses import add_on_demand
from orbitopt_core.dynamics.kernels.circle import cos_and_sin
from orbitopt_core.dynamics.kernels.compiling import inlined, inner, pasted
from orbitopt_core.dynamics.kernels.generated import built_in
from orbitopt_core.dynamics.kernels.vectors import load, store
from orbitopt_core.dynamics.layout import LANES, PHASE, Array, Shared

# Samples are even in an anomaly this far from the true one towards the eccentric one.
_TOWARDS_APOAPSIS = 0.6


@inlined
def shared_at(z: Array, parameters: Array, no_thrust: bool) -> Shared:
    """What the generated kernels share. Only the thrust needs the mass."""
    mass_ratio = 1.0 if no_thrust else math.exp(parameters[at.BETA] * z[at.DV])
    cos_l, sin_l = cos_and_sin(z[at.L])
    if not parameters[at.SHADOW_DEPTH]:
        return cos_l, sin_l, 1.0, 0.0, mass_ratio
    cos_m, sin_m = cos_and_sin(parameters[at.SUN_ANOMALY] + parameters[at.SUN_RATE] * z[at.TIME])
    return cos_l, sin_l, cos_m, sin_m, mass_ratio


@inner
def clearance_at(z: Array, parameters: Array) -> float:
    """How far the Sun clears the limb: under −1 in the umbra, over 1 in full light."""
    if not parameters[at.SHADOW_DEPTH]:
        return math.inf
    return built_in.clearance_at(z, parameters, shared_at(z, parameters, True))


@inner
def has_penalties(parameters: Array) -> bool:
    return bool(parameters[at.FLOOR_HEIGHT] > 0 or parameters[at.CEILING_HEIGHT] > 0)


@inner
def penalty_at(z: Array, parameters: Array) -> float:
    return built_in.penalty_at(z, parameters, shared_at(z, parameters, True))


@pasted
def _add_terms(
    z: Array,
    parameters: Array,
    shared: Shared,
    weight: float,
    engine: int,
    fields: bool,
    rates: Array,
) -> float:
    """Add the weighted flow of the terms that depend on the longitude, and return their sum."""
    depth = parameters[at.SHADOW_DEPTH] if engine != at.COAST else 0.0
    clearance = built_in.clearance_at(z, parameters, shared) if depth else 1.0
    lit_engine = engine if clearance >= 1 else at.COAST
    total = built_in.add_in_full_light(z, parameters, shared, weight, lit_engine, fields, rates)
    if parameters[at.ADDRESSES]:
        total += add_on_demand(z, parameters, shared, weight, engine, fields, rates)
    if clearance >= 1 or (clearance <= -1 and depth == 1):
        return total
    if engine == at.BURN:
        return total + built_in.add_shaded_burn(z, parameters, shared, weight, fields, rates)
    return total + built_in.add_shaded_smooth(z, parameters, shared, weight, fields, rates)


@inner
def _average(
    z: Array, parameters: Array, shared: Shared, engine: int, fields: bool, rates: Array
) -> float:
    """Add the mean of those terms' flow over a revolution.

    The trapezoid rule, after a Möbius map that crowds the samples round the slow apoapsis.
    """
    count = int(parameters[at.SAMPLES])
    _, _, cos_m, sin_m, mass_ratio = shared
    shape = complex(z[at.EX], z[at.EY])
    crowding = _TOWARDS_APOAPSIS * shape / (1 + math.sqrt(1 - z[at.EX] ** 2 - z[at.EY] ** 2))
    share = parameters[at.BLEND] * (1 - crowding.real**2 - crowding.imag**2) / count
    spacing = complex(*cos_and_sin(math.tau / count))
    # The mean doesn't depend on L. Leave that to the rule, and its error grows with every radian.
    longitude_row = PHASE + at.L * LANES if fields else 0
    longitudes = load(z, longitude_row)
    if fields:
        store(z, longitude_row, 0.0)
    place, total = complex(1.0, 0.0), 0.0
    for _ in range(count):
        place *= spacing
        below = 1 - crowding.conjugate() * place
        over = 1 / (below.real**2 + below.imag**2)
        point = (place - crowding) * below.conjugate() * over
        sample = point.real, point.imag, cos_m, sin_m, mass_ratio
        total += _add_terms(z, parameters, sample, share * over, engine, fields, rates)
    rates[at.P_L] = 0.0
    if fields:
        store(z, longitude_row, longitudes)
        store(rates, PHASE + at.P_L * LANES, 0.0)
    return total


@inner
def evaluate(z: Array, parameters: Array, engine: int, size: int, rates: Array) -> float:
    """Put d/dτ of the first `size` entries of `z` into `rates`, and return K."""
    shared, fields = shared_at(z, parameters, engine == at.COAST), size > PHASE
    for row in range(0, PHASE, LANES):
        store(rates, row, 0.0)
    if fields:  # loops of known length are unrolled
        for row in range(PHASE, PHASE + PHASE * LANES, LANES):
            store(rates, row, 0.0)
    blend = parameters[at.BLEND]
    hamiltonian = _average(z, parameters, shared, engine, fields, rates) if blend else 0.0
    if blend < 1:
        hamiltonian += _add_terms(z, parameters, shared, 1 - blend, engine, fields, rates)
    if has_penalties(parameters):
        hamiltonian += built_in.add_penalty(z, parameters, shared, 1.0, fields, rates)
    return hamiltonian
