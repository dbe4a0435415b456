"""Names for the slots of the arrays that the compiled kernels share."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

# A phase point: modified equinoctial elements, time and Δv spent, then their costates.
P, EX, EY, HX, HY, L, TIME, DV = range(8)
STATES = 8
PHASE = 2 * STATES
P_L, P_TIME, P_DV = STATES + L, STATES + TIME, STATES + DV
ORBIT = slice(P, L + 1)
ORBIT_COSTATE = slice(STATES + P, STATES + L + 1)

# Jacobi fields follow the phase point, row by row, so that one row fills a vector register.
LANES = 8

# Parameters of the Hamiltonian. THRUST_SEED starts one slot a lane: each field's change of thrust.
THRUST, BETA, EPSILON, OBLATENESS, POLE_X, POLE_Y, POLE_Z, THRUST_SEED = range(8)
PARAMETERS = THRUST_SEED + LANES

# At launch, the lanes vary these costates in turn; the last lane varies the thrust's logarithm.
SHOT_COSTATES = np.array([STATES + slot for slot in (P, EX, EY, HX, HY, TIME, DV)])
THRUST_LANE = LANES - 1

# What the engine does on an arc. BY_SIGN asks for COAST or BURN, as S says.
COAST, BURN, SMOOTH, BY_SIGN = range(4)

# A recorded node. ABILITY is dΔv/dτ at full throttle; PRIMER starts three slots (radial,
# transverse, normal). LOG_VOLUME is what orthonormalising has divided out of the fields so far.
ANGLE, ENGINE, SWITCHING, SLOPE, ABILITY, LOG_VOLUME, PRIMER = range(7)
RATES = PRIMER + 3
POINT = RATES + PHASE

# A turning point of the switching function is recorded as a node's first slots.
TURN_SIZE = SWITCHING + 1

# Why a flight ended.
ARRIVED, COLLAPSED, ESCAPED, FLIPPED, BURNT_OUT, STALLED = range(6)
