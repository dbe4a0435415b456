"""Fitting real burns to impulses, one after another along the real path."""

from typing import NamedTuple

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.dynamics.physics import Physics
from orbitopt_core.dynamics.propagation import ENDS_ONLY, Schedule, launch, propagate
from orbitopt_core.solver.failures import StalledError

TOLERANCE, _ROUND_OFF = 1e-9, 1e-12
_LONGEST, _STEPS = 3.0, 48  # times a burn's estimated angle, and the steps along that
# Where the semi-major axis grows by this factor, a gravity loss would move the far apsis much.
_MUCH_GROWTH = 1.5
_LEAST_SHARE, _MOST_SHARE = 0.8, 1.4  # of the impulse, for a burn that is fitted to its energy
_FAR = 25.0  # times the first burn's Δv a radian, which grows as the square of the radius
_NUDGE = 1e-5


class Part(NamedTuple):
    """An impulse, or a share of one."""

    centre: float  # the swept angle at which it is given
    angle: float  # about what its burn sweeps
    delta_v: float
    energy: float  # of the orbit after it


class Burn(NamedTuple):
    first: Array  # phase point
    angle: float
    lead: float  # the angle from its start to the centre of its Δv


def energy(points: Array) -> Array:
    p, ex, ey = points[..., at.P], points[..., at.EX], points[..., at.EY]
    return np.asarray((ex**2 + ey**2 - 1) / (2 * p))


def _advanced(point: Array, physics: Physics, start: float, end: float, *, burning: bool) -> Array:
    arc = Schedule(np.array([start, end]), burning)
    path = propagate(point, physics, arc, TOLERANCE, steps_per_arc=ENDS_ONLY)
    if not path.arrived:
        raise StalledError("The propagation of the burns broke down.")
    return np.asarray(path.points[-1])


def _delta_v_for(part: Part, given: Array, energies: Array) -> float:
    """The impulse's own, or what it takes to reach the impulse's orbital energy."""
    if not energies[0] < _MUCH_GROWTH * part.energy:
        return part.delta_v
    late = given > _LEAST_SHARE * part.delta_v
    if late.sum() < 2:
        return part.delta_v
    needed = np.interp(part.energy, np.maximum.accumulate(energies[late]), given[late])
    return float(min(needed, _MOST_SHARE * part.delta_v))


def fitted_burn(point: Array, physics: Physics, now: float, start: float, part: Part) -> Burn:
    """The burn from the angle `start`, after a coast from `point` at the angle `now`."""
    first = _advanced(point, physics, now, start, burning=False)
    arc = Schedule(np.array([start, start + _LONGEST * part.angle]), True)
    # It may well escape or burn out, long after it has given enough.
    path = propagate(first, physics, arc, TOLERANCE, steps_per_arc=_STEPS)
    angles, given = path.angles - start, path.points[:, at.DV] - first[at.DV]
    if not given[-1] > _LEAST_SHARE * part.delta_v:
        raise StalledError("A burn lies in the shadow, or its propagation broke down.")
    # At a ceiling it is safer to fall short than to end deep in the penalty.
    wanted = part.delta_v if physics.penalised else _delta_v_for(part, given, energy(path.points))
    delta_v = min(wanted, given[-1])
    spent = np.interp(np.linspace(0, delta_v, _STEPS + 1)[1:], given, angles)
    return Burn(first, float(spent[-1]), float(spent.mean() - spent[-1] / (2 * _STEPS)))


def schedule_of(
    point: Array, physics: Physics, parts: list[Part], delay: float, lead: float, last_coast: float
) -> Schedule:
    """Burns centred on the delayed parts, the first with this lead, and then a coast."""
    bounds, angle = [0.0], parts[0].angle
    for part in parts:
        now, centre = bounds[-1], part.centre + delay
        if part.angle != angle:
            start = max(now, centre - part.angle / 2)
            lead, angle = fitted_burn(point, physics, now, start, part).lead, part.angle
        start = max(now, centre - lead)
        burn = fitted_burn(point, physics, now, start, part)
        bounds += [start, start + burn.angle]
        point = _advanced(burn.first, physics, start, bounds[-1], burning=True)
    bounds.append(bounds[-1] + last_coast)
    if bounds[1] < _ROUND_OFF:
        return Schedule(np.array([0.0, *bounds[2:]]), True)
    return Schedule(np.array(bounds), False)


def with_unit_primer(
    point: Array, physics: Physics, parts: list[Part], delay: float, lead: float
) -> Array:
    """The departure with the least change of its costate that makes S zero at a far burn.

    Far out, S magnifies what J2 or a long first burn does to the impulses' costate. A burn
    between set angles then turns its own steering round, unless S is near zero.
    """
    paces = np.array([part.delta_v / part.angle for part in parts])
    if paces.max() < _FAR * paces[0] or physics.penalised:
        return point
    far = int(np.argmax(paces > paces.max() / 2))
    schedule = schedule_of(point, physics, parts[:far], delay, lead, 0.0)
    schedule.bounds[-1] = max(schedule.bounds[-1], parts[far].centre + delay)

    def changed(change: Array) -> Array:
        varied = point.copy()
        varied[at.STATES : at.P_L] += change
        return launch(varied, physics, Schedule(np.zeros(2), False), fields=False)

    def switching(change: Array) -> float:
        path = propagate(changed(change), physics, schedule, TOLERANCE, steps_per_arc=ENDS_ONLY)
        return float(path.nodes[-1, at.SWITCHING])

    error = switching(np.zeros(at.L))
    slopes = np.array([switching(nudge) - error for nudge in _NUDGE * np.eye(at.L)]) / _NUDGE
    return changed(-error * slopes / (slopes @ slopes))
