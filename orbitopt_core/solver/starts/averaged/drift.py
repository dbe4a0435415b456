"""Bringing in J2 without fighting it: the node and the perigee first go where they drift."""

import math
from dataclasses import replace

from orbitopt_core.problem.estimate import continuous_thrust
from orbitopt_core.problem.geometry.coasting import secular_rates
from orbitopt_core.problem.geometry.orbits import Conic
from orbitopt_core.solver.budget import Budget
from orbitopt_core.solver.refinement.shooting.continuation import follow
from orbitopt_core.solver.refinement.shooting.shots import UNKNOWNS, Shot, System
from orbitopt_core.solver.scaled.target import Target
from orbitopt_core.solver.scaled.task import Task

_FAR_DRIFT = 0.5  # radians
_DEFINED = 0.02  # an e, or a sine of i, that gives its angle a meaning
_FREED_BY = {"raan_deg": "raan_deg", "argp_deg": "periapsis"}
_MOST_MARCHES = 200


def _rates(task: Task, conic: Conic) -> dict[str, float]:
    """The secular rates of the node and of the perigee argument, in radians a unit of time."""
    p, a = conic.p_km / task.units.length_km, conic.a_km / task.units.length_km
    rates = secular_rates(task.physics.oblateness / p**2, conic.i_rad)
    return {"raan_deg": rates.node / a**1.5, "argp_deg": rates.perigee / a**1.5}


def _defined(conic: Conic) -> dict[str, bool]:
    return {"raan_deg": abs(math.sin(conic.i_rad)) > _DEFINED, "argp_deg": conic.e > _DEFINED}


def _angles(conic: Conic) -> dict[str, float]:
    return {"raan_deg": math.degrees(conic.raan_rad), "argp_deg": math.degrees(conic.argp_rad)}


def drift_rates(task: Task) -> dict[str, float]:
    """For each angle that the target fixes, about how fast J2 turns it on the way."""
    target = task.target
    if not task.physics.oblateness or (target.notation == "equinoctial" and target.free):
        return {}
    conic, free = target.conic(), set(target.free)
    first, last = _rates(task, target.departure), _rates(task, conic)
    fixed = {
        "raan_deg": not free & {"raan_deg", "tilt_x"},
        "argp_deg": not free & {"periapsis", "shape_x"},
    }
    if not _defined(conic)["raan_deg"]:  # the perigee's drift is then the sum of both
        for rates in (first, last):
            rates["argp_deg"] += math.copysign(1, math.cos(conic.i_rad)) * rates["raan_deg"]
    keys = (key for key, defined in _defined(conic).items() if defined and fixed[key])
    return {key: (first[key] + last[key]) / 2 for key in keys}


def _turned(target: Target, degrees: dict[str, float]) -> Target:
    """The target with its node or perigee argument changed by so much."""
    if not degrees:
        return target
    conic = target.conic()
    raan, argp = (math.radians(degrees.get(key, 0.0)) for key in _FREED_BY)
    conic = replace(conic, raan_rad=conic.raan_rad + raan, argp_rad=conic.argp_rad + argp)
    notation = "classical" if target.notation == "equinoctial" else target.notation
    return replace(target.on(conic), notation=notation)


def _undrifted(task: Task, duration: float) -> Target:
    rates = drift_rates(task)
    return _turned(task.target, {key: -math.degrees(duration * rates[key]) for key in rates})


def rough_minimum_time(task: Task, least: float = 1.0) -> float:
    """The first time by which steady thrust could reach the target, given the drift until then."""
    units, physics = task.units, task.physics
    mu = units.length_km * units.speed_km_s**2
    # The burn that is needed changes no faster than this with the time that has passed.
    speed = (task.target.departure.a_km / units.length_km) ** -0.5
    steepest = 1.6 * speed * sum(map(abs, drift_rates(task).values())) / physics.thrust
    time = 0.0
    for _ in range(_MOST_MARCHES):
        speeds = continuous_thrust(task.target.departure, _undrifted(task, time).conic(), mu)[0]
        delta_v = float(speeds.sum()) / units.speed_km_s
        lack = physics.impulse(delta_v) / physics.thrust - time
        if lack <= 1e-3 * time / (1 + steepest) ** 0.5:
            break
        time += lack / (1 + steepest)
    return max(time, least)


def _let_go(task: Task, duration: float) -> list[str]:
    return [key for key, rate in drift_rates(task).items() if abs(rate) * duration > _FAR_DRIFT]


def target_without_drift(task: Task, duration: float) -> Target:
    """What the transfer would aim at if there were no J2."""
    target, loose = _undrifted(task, duration), _let_go(task, duration)
    wanted, present = _angles(target.departure), _angles(target.conic())
    defined = _defined(target.departure)
    target = _turned(target, {key: wanted[key] - present[key] for key in loose if defined[key]})
    return replace(target, free=tuple(sorted({*target.free, *map(_FREED_BY.__getitem__, loose)})))


def with_drift(shot: Shot, task: Task, duration: float, budget: Budget) -> Shot:
    """From the shot at `target_without_drift` to one with the task's J2 and target."""
    rates, loose, still = drift_rates(task), _let_go(task, duration), shot.task

    def drifting(place: float) -> System:
        turns = {key: math.degrees(place * duration * rates[key]) for key in rates.keys() - loose}
        moved = replace(still, target=_turned(still.target, turns))
        return shot.system_for(moved.with_physics(perturbation=place))

    shot = follow(drifting, shot.unknowns, budget, step=0.5)
    if not loose:
        return shot
    wanted, present = _angles(task.target.conic()), _angles(shot.task.target.conic())
    gaps = {key: math.remainder(wanted[key] - present[key], 360) for key in loose}
    natural = shot.task.target

    def turning(place: float) -> System:
        target = _turned(natural, {key: place * gap for key, gap in gaps.items()})
        return shot.system_for(replace(shot.task, target=replace(target, free=task.target.free)))

    longest = max(map(abs, gaps.values()))
    return follow(turning, shot.unknowns[:UNKNOWNS], budget, step=min(1.0, 3 / (longest + 1e-9)))


def drift_cost(task: Task, duration: float) -> float:
    """About the most Δv that it takes to make the drift end on the target's angles."""
    rates, loose = drift_rates(task), _let_go(task, duration)
    wanted, present = _angles(_undrifted(task, duration).conic()), _angles(task.target.departure)
    gaps = (abs(math.remainder(wanted[key] - present[key], 360)) / abs(rates[key]) for key in loose)
    return math.radians(max(gaps, default=0.0)) / (3.5 * duration)
