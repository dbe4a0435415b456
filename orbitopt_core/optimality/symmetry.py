"""Transfers that can be turned about the departure orbit's axis at no cost.

Such an extremal is not isolated, and one of the conditions has a zero by construction. The
certificate then fixes the rotation, which every nearby transfer can be turned to match.
"""

from enum import Enum, auto

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.solver.target import SWEEP
from orbitopt_core.solver.task import Extremal

_EXACT = 1e-10


class Symmetry(Enum):
    NONE = auto()
    SAME_ARRIVAL = (
        auto()
    )  # the turned transfer ends at the same point: δ vanishes at the last switch
    OTHER_ARRIVAL = auto()  # it ends elsewhere on the target: Condition 3 has a flat direction


def symmetry_of(extremal: Extremal) -> Symmetry:
    """A turn takes a circular departure, a coast at both ends, and a target that allows it."""
    task, burning = extremal.task, extremal.schedule.burning
    circular = np.abs(task.start[at.EX : at.HX]).max() < _EXACT and not task.physics.oblateness
    # A turn moves time from one coast to the other, which only a free longitude can take up.
    timed = task.duration is not None and SWEEP not in task.target.free
    if burning[0] or burning[-1] or timed or not circular or task.physics.shaded:
        return Symmetry.NONE
    _, ex, ey, hx, hy, _ = task.target.point()
    turn = np.array([0.0, -ey, ex, -hy, hx])
    if np.abs(turn).max() < _EXACT and task.duration is None:
        return Symmetry.SAME_ARRIVAL
    tangents = task.target.derivatives(np.zeros(6))[0][: at.L]
    unmatched = turn - tangents @ np.linalg.lstsq(tangents, turn, rcond=1e-9)[0]
    return Symmetry.OTHER_ARRIVAL if np.abs(unmatched).max() < _EXACT else Symmetry.NONE
