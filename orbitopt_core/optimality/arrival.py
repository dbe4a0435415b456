"""Condition 3: the cost's second derivative along the target."""

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.flight import Flight
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.optimality.front import Family
from orbitopt_core.solver.task import Extremal


def arrival_hessian(extremal: Extremal, family: Family, flight: Flight) -> Array:
    """∂²Δv/∂θ² over the target's free coordinates: the paper's Tᵀ(W − Σνᵢ∇²φᵢ)T."""
    fields, costate = family.fields(flight, slice(-1, None))[0], flight.points[-1, at.ORBIT_COSTATE]
    # The cost's gradient is the costate over −p_Δv, which is 1 here but varies along the fields.
    gradients = fields[at.ORBIT_COSTATE] + np.outer(costate, fields[at.P_DV])
    cost_hessian = gradients @ np.linalg.inv(fields[family.slots[:-1]])[:, at.ORBIT]
    tangents, curvature = extremal.task.target.derivatives(costate)
    return np.asarray(tangents.T @ cost_hessian @ tangents + curvature)
