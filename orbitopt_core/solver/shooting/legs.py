"""Multiple shooting, for flows that magnify errors too much to be flown in one piece.

One flight gives the whole Newton step: the Jacobi fields run on across the joints, and the lane
of the thrust, which is fixed here, carries the gaps at the joints instead.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.flight import ENDS_ONLY, Arcs, Flight, Schedule, fly
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.dynamics.physics import Physics


@dataclass(frozen=True, eq=False)
class Legs:
    """The joints between legs of equal angle."""

    starts: Array  # joint, phase slot
    gaps: Array  # the end of the leg before, less the start
    fields: Array  # joint, phase slot, lane
    rates: Array

    def gap(self, reach: float) -> float:
        """The size of the gaps: the orbit's against the transfer, others against themselves."""
        scales = np.ones(at.PHASE)
        scales[: at.L] = scales[at.DV] = reach
        scales[at.TIME] = self.starts[-1, at.TIME]
        scales[at.STATES :] = np.abs(self.starts[:, at.STATES :]).max()
        return float(np.linalg.norm(self.gaps / scales))

    @property
    def closing(self) -> Array:
        """The change of the starts that closes the gaps."""
        return self.fields[..., at.THRUST_LANE].ravel()

    def response(self, change: Array) -> Array:
        """The change of the starts that goes with one of the costates and the last angle."""
        shares = np.arange(1, len(self.starts) + 1) / (len(self.starts) + 1)
        sliding = self.rates * (shares * change[at.LANES])[:, None]
        varied = self.fields[..., : at.THRUST_LANE] @ change[: at.THRUST_LANE]
        return np.asarray(varied + sliding).ravel()


def pieces(arcs: Arcs, count: int) -> list[Arcs]:
    last = arcs.bounds[-1] if isinstance(arcs, Schedule) else arcs[1]
    edges = np.linspace(0.0, last, count + 1).tolist()
    pairs = pairwise(edges)
    return [arcs.between(*pair) if isinstance(arcs, Schedule) else pair for pair in pairs]


def fly_legs(
    start: Array,
    joints: Array,
    physics: Physics,
    arcs: Arcs,
    tolerance: float,
    allowed: Array | float,
) -> tuple[Flight, Legs | None]:
    """Fly from `start` with its Jacobi fields, afresh from each joint less its `allowed` gap."""
    starts, z = joints.reshape(-1, at.PHASE), start.copy()
    z[at.PHASE :].reshape(at.PHASE, at.LANES)[:, at.THRUST_LANE] = 0.0
    first, *later = pieces(arcs, len(starts) + 1)
    flight = whole = fly(z, physics, first, tolerance, steps_per_arc=ENDS_ONLY)
    gaps, fields, rates = [], [], []
    for joint, piece, slack in zip(
        starts, later, np.broadcast_to(allowed, starts.shape), strict=True
    ):
        if not flight.arrived:
            return whole, None
        gaps.append(flight.points[-1] - joint - slack)
        fields.append(flight.fields[-1].copy())
        fields[-1][:, at.THRUST_LANE] += gaps[-1]
        rates.append(flight.rates[-1])
        flight = fly(
            np.append(joint, fields[-1]), physics, piece, tolerance, steps_per_arc=ENDS_ONLY
        )
        whole = whole.followed_by(flight)
    return whole, Legs(starts, np.array(gaps), np.array(fields), np.array(rates))


def joints_of(point: Array, physics: Physics, arcs: Arcs, count: int, tolerance: float) -> Array:
    """The joints that part an unbroken flight into so many legs."""
    joints = [point]
    for piece in pieces(arcs, count)[:-1]:
        joints.append(fly(joints[-1], physics, piece, tolerance).points[-1])
    return np.concatenate(joints[1:])
