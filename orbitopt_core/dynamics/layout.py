"""Names for the slots of the arrays that the compiled kernels share."""

import numpy as np
from numpy.typing import NDArray

from orbitopt_core.dynamics.terms.catalogue import ON_DEMAND, TERMS
from orbitopt_core.dynamics.terms.term import numbers, parameter_names

Array = NDArray[np.float64]
# Computed once for all terms: cos and sin of L, those of the Sun's mean anomaly, and exp(β·Δv).
Shared = tuple[float, float, float, float, float]

# A phase point: modified equinoctial elements, time and Δv spent, then their costates.
P, EX, EY, HX, HY, L, TIME, DV = range(8)
STATES = 8
PHASE = 2 * STATES
P_L, P_TIME, P_DV = STATES + L, STATES + TIME, STATES + DV
ORBIT = slice(P, L + 1)
ORBIT_COSTATE = slice(STATES + P, STATES + L + 1)

# Jacobi fields, which are columns of the state transition matrix, follow the phase point row by
# row, so that one row fills the lanes of a vector register.
COLUMNS = LANES = 8

# The Hamiltonian's parameters: those of `Physics` itself, and then those of each term.
OWN_PARAMETERS = ("thrust", "beta", "epsilon", "narrows", "samples", "blend")
_TERM_NAMES = {name: parameter_names(name, term) for name, term in TERMS.items()}
PARAMETER_NAMES = (*OWN_PARAMETERS, *(name for names in _TERM_NAMES.values() for name in names))
_slot = PARAMETER_NAMES.index
TERM_SLOTS = {
    term: slice(_slot(names[0]), _slot(names[-1]) + 1) for term, names in _TERM_NAMES.items()
}
THRUST, BETA, SAMPLES, BLEND = map(_slot, ("thrust", "beta", "samples", "blend"))
SHADOW_DEPTH, SUN_ANOMALY, SUN_RATE = map(_slot, ("shadow_depth", "shadow_anomaly", "shadow_rate"))
FLOOR_HEIGHT, CEILING_HEIGHT = map(_slot, ("floor_height", "ceiling_height"))
# After them comes a prescribed control, if there is one: the throttle vector in the radial,
# transverse, normal frame, and the throttle that drives the mass.
CONTROL, CONTROLS = len(PARAMETER_NAMES), 4
GAINS = PHASE + PHASE * COLUMNS  # the rows for the derivatives by them, after the Jacobi fields
# Next comes one slot for each Jacobi field: its change of thrust.
THRUST_SEED = CONTROL + CONTROLS
# Last come the addresses of the terms that were compiled on demand, ended by a zero.
ADDRESSES = THRUST_SEED + COLUMNS
DEFAULT_PARAMETERS = np.zeros(ADDRESSES + len(ON_DEMAND) + 1)
for _name, _term in TERMS.items():
    DEFAULT_PARAMETERS[TERM_SLOTS[_name]] = numbers(_term)

# At launch, the columns vary these costates in turn; the last column varies the thrust's logarithm.
SHOT_COSTATES = np.array([STATES + slot for slot in (P, EX, EY, HX, HY, TIME, DV)])
THRUST_COLUMN = COLUMNS - 1

# What the engine does on an arc. BY_SIGN asks for COAST or BURN, as S says. STEERED follows the
# prescribed control.
COAST, BURN, SMOOTH, BY_SIGN, STEERED = range(5)

# A recorded node. ABILITY is dΔv/dτ at full throttle; PRIMER starts three slots (radial,
# transverse, normal). LOG_VOLUME is what orthonormalising has divided out of the fields so far,
# and PENALTY_COST what the penalties have added to the cost. ABILITY is that in full sunlight.
ANGLE, ENGINE, SWITCHING, SLOPE, ABILITY, LOG_VOLUME, PENALTY_COST, CLEARANCE, PRIMER = range(9)
RATES = PRIMER + 3
POINT = RATES + PHASE

# A turning point of the switching function is recorded as a node's first slots.
TURN_SIZE = SWITCHING + 1

# Why a propagation ended.
ARRIVED, COLLAPSED, ESCAPED, FLIPPED, BURNT_OUT, STALLED, STOPPED = range(7)
