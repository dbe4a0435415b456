"""How the least cost changes with each number of the problem, from the costates alone.

At an extremal the cost is stationary in the controls. So a change of the target costs the final
costate times that change, and a change of the engine the opposite of where it moves the end.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.dynamics.physics import Physics
from orbitopt_core.dynamics.terms.drag import Drag
from orbitopt_core.dynamics.terms.solar_power import SolarPower
from orbitopt_core.dynamics.units import Frame
from orbitopt_core.problem.engine import has_varying_power, sun_distance_au
from orbitopt_core.problem.geometry.epochs import EARTH_RATE_RAD_S
from orbitopt_core.problem.model import Problem
from orbitopt_core.solver.budget import Budget
from orbitopt_core.solver.refinement.timetables.active_set import Programme
from orbitopt_core.solver.refinement.timetables.model import Model
from orbitopt_core.solver.refinement.timetables.plans import with_its_own_switches
from orbitopt_core.solver.scaled import structure
from orbitopt_core.solver.scaled.extremal import Extremal
from orbitopt_core.solver.scaled.target import SWEEP, Target

_STEP = 1e-6  # relative
# The only way in which each of these keys can change on a circular orbit.
_OFF_A_CIRCLE = {"e": 1, "apogee_altitude_km": 1, "perigee_altitude_km": -1}


def _with(target: Target, **changes: float) -> Target:
    values = {key: target.values[key] + change for key, change in changes.items()}
    return replace(target, values=target.values | values)


def _step_of(key: str, target: Target) -> float:
    if key.endswith("_km"):
        return _STEP * target.length_km
    return math.degrees(_STEP) if key.endswith("_deg") else _STEP


def _slope(target: Target, key: str, costate: Array) -> float:
    step = _step_of(key, target)
    ahead, behind = (_with(target, **{key: side * step}).point() for side in (1, -1))
    return float(costate @ (ahead - behind) / (2 * step))


def _opening(problem: Problem, target: Target, key: str) -> tuple[int, str] | None:
    """If changing `key` gives a free angle a meaning: which way it can change, and that angle."""
    conic, typed = target.conic(), problem.target.elements
    if key in _OFF_A_CIRCLE and conic.e == 0 and typed["argp_deg"] is None:
        return _OFF_A_CIRCLE[key], "argp_deg"
    if key == "i_deg" and typed[key] in (0, 180) and typed["raan_deg"] is None:
        return 1 if typed[key] == 0 else -1, "raan_deg"
    return None


def _target_slope(problem: Problem, target: Target, key: str, costate: Array) -> float:
    if (opening := _opening(problem, target, key)) is None:
        return _slope(target, key, costate)
    way, angle = opening
    # The slope is a sinusoid in that angle, and the solver would pick the cheapest.
    slopes = np.array(
        [_slope(_with(target, **{angle: turn}), key, costate) for turn in (0, 120, 240)]
    )
    return float(slopes.mean() - way * math.sqrt(2) * slopes.std())


def _target_spacecraft_slope(problem: Problem, extremal: Extremal, key: str, end: Array) -> float:
    orbit, step = problem.target, _step_of(key, extremal.task.target)
    places = []
    for side in (1, -1):
        elements = {**orbit.elements, key: (orbit.elements[key] or 0.0) + side * step}
        target_spacecraft = extremal.task.spacecraft_on(
            replace(orbit, elements=elements), problem.model
        )
        places.append(target_spacecraft.at(float(end[at.TIME]))[0])
    change = places[0] - places[1]
    change[at.L] = math.remainder(change[at.L], math.tau)
    return float(end[at.ORBIT_COSTATE] @ change / (2 * step))


def _by_physics(extremal: Extremal, end: Array, changed: Callable[[float], Physics]) -> float:
    """The change of the solver's cost with the logarithm of a factor that changes the physics."""
    tasks = (replace(extremal.task, physics=changed(1 + side * _STEP)) for side in (1, -1))
    ahead, behind = (replace(extremal, task=one).propagate().points[-1] for one in tasks)
    return float(-end[at.STATES :] @ (ahead - behind)[: at.STATES] / (2 * _STEP))


def _thrust_slopes(problem: Problem) -> dict[str, float]:
    """The change of the logarithm of the acceleration at departure, for a unit of each key."""
    craft = problem.spacecraft
    slopes = {"thrust_n": 1 / craft.thrust_n, "mass_kg": -1 / craft.mass_kg}
    if craft.duty_cycle is not None:
        slopes["duty_cycle"] = 1 / craft.duty_cycle
    if craft.engine_power_kw and not has_varying_power(problem):
        distance_au = sun_distance_au(problem) or 1.0
        share = craft.power_share(distance_au)
        by_spare = (share < 1) / (share * craft.engine_power_kw)
        slopes["array_power_kw"], slopes["bus_power_kw"] = by_spare / distance_au**2, -by_spare
        slopes["engine_power_kw"] = -share * by_spare
    return {f"spacecraft.{key}": slope for key, slope in slopes.items()}


def _spacecraft_slopes(problem: Problem, extremal: Extremal, end: Array) -> dict[str, float]:
    task, craft, physics = extremal.task, problem.spacecraft, extremal.task.physics
    by, frame = partial(_by_physics, extremal, end), Frame(task.units, task.target.axes)
    by_thrust = by(lambda factor: replace(physics, thrust=factor * physics.thrust))
    slopes = {key: by_thrust * slope for key, slope in _thrust_slopes(problem).items()}
    if physics.beta:
        by_beta = by(lambda factor: replace(physics, beta=factor * physics.beta))
        slopes["spacecraft.isp_s"] = -by_beta / craft.isp_s
    if craft.drag_area_m2 and "drag" in physics.forces:

        def with_drag(factor: float, flux: float = 1.0) -> Physics:
            model = replace(problem.model, solar_flux_sfu=flux * problem.model.solar_flux_sfu)
            drag = Drag.of(replace(problem, model=model), frame)
            drag = drag._replace(strength=factor * drag.strength)
            return replace(physics, forces={**physics.forces, "drag": drag})

        by_drag = by(with_drag)
        slopes["spacecraft.mass_kg"] -= by_drag / craft.mass_kg
        slopes["spacecraft.drag_area_m2"] = by_drag / craft.drag_area_m2
        slopes["spacecraft.drag_coefficient"] = by_drag / craft.drag_coefficient
        slopes["model.solar_flux_sfu"] = by(partial(with_drag, 1.0)) / problem.model.solar_flux_sfu
    if physics.power.array and craft.array_power_kw and craft.engine_power_kw:
        array, bus = physics.power
        by_array = by(lambda factor: replace(physics, power=SolarPower(factor * array, bus)))
        by_bus = by(lambda factor: replace(physics, power=SolarPower(array, bus + factor - 1)))
        slopes["spacecraft.array_power_kw"] = by_array / craft.array_power_kw
        slopes["spacecraft.bus_power_kw"] = by_bus / craft.engine_power_kw
        slopes["spacecraft.engine_power_kw"] = -(by_array + bus * by_bus) / craft.engine_power_kw
    if physics.launcher is not None:  # a unit more of excess is worth the primer vector's length
        first = replace(extremal, schedule=extremal.schedule.between(0.0, 0.0)).propagate().nodes[0]
        worth = float(np.linalg.norm(first[at.PRIMER : at.RATES]))
        slopes["departure.excess_speed_km_s"] = -worth / task.units.speed_km_s
    return slopes


def _limit_slopes(problem: Problem, plan: Extremal, by_duration: float | None) -> dict[str, float]:
    """From the multipliers. Burns that hang from the arrival move with the duration."""
    model, craft = Model(plan, Budget()), problem.spacecraft
    by = Programme.exact(model).limit_slopes()
    given = {
        "max_burn_h": by.longest + by.coast * (craft.min_coast_h is None),
        "min_burn_h": by.shortest,
        "min_coast_h": by.coast,
    }
    hours = plan.task.units.time_h
    slopes = {f"spacecraft.{key}": one / hours for key, one in given.items() if getattr(craft, key)}
    if by_duration is not None:
        tied = by.duration - float(model.gradient[model.arcs - 1])
        slopes["transfer.duration_h"] = by_duration + tied / hours
    return slopes


def _scaled_slopes(problem: Problem, extremal: Extremal) -> dict[str, float]:
    """The change of the solver's cost for a unit of each key."""
    task, end = extremal.task, extremal.propagate().points[-1]
    slopes, costate = _spacecraft_slopes(problem, extremal, end), end[at.ORBIT_COSTATE]
    if task.duration is not None:
        target_motion = (
            costate @ task.target_spacecraft.at(task.duration)[1] if task.target_spacecraft else 0.0
        )
        slopes["transfer.duration_h"] = float(end[at.P_TIME] + target_motion) / task.units.time_h
    if task.burn_limits is not None:
        slopes |= _limit_slopes(problem, extremal, slopes.get("transfer.duration_h"))
    if problem.transfer.revolutions is not None:
        slopes["transfer.revolutions"] = math.tau * _slope(task.target, SWEEP, costate)
    if task.target_spacecraft is not None and task.target_spacecraft.is_held:
        motion = task.target_spacecraft.at(float(end[at.TIME]))[1]
        degree = math.radians(1) / (EARTH_RATE_RAD_S * task.units.time_s)  # of the Earth's turning
        return slopes | {"target.geo_longitude_deg": float(costate @ motion) * degree}
    for key, value in problem.target.elements.items():
        if task.target_spacecraft is not None:
            slopes[f"target.{key}"] = _target_spacecraft_slope(problem, extremal, key, end)
        elif value is not None:
            slopes[f"target.{key}"] = _target_slope(problem, task.target, key, costate)
    return slopes


def sensitivities_of(problem: Problem, extremal: Extremal) -> dict[str, float]:
    """None where the cost has no slope to give: with no burn, with a penalty, or off a minimum."""
    task, craft = extremal.task, problem.spacecraft
    is_rough = task.burn_limits is not None and not extremal.schedule.in_time
    if not extremal.delta_v or task.physics.penalised or is_rough:
        return {}
    slopes, units, beta = (
        _scaled_slopes(problem, with_its_own_switches(extremal)),
        task.units,
        task.physics.beta,
    )
    if structure.prices(task).time:
        return {
            key: slope / structure.prices(task).time * units.time_h for key, slope in slopes.items()
        }
    if not (beta or task.minimum_time):
        return {key: slope * units.speed_km_s * 1000 for key, slope in slopes.items()}
    # Both the propellant and the minimum time are a factor times (1 − exp(−β·Δv))/β.
    mass = extremal.final_mass
    burnt = (1 - mass) / beta if beta else extremal.delta_v
    factor = units.time_h / task.physics.thrust if task.minimum_time else beta * craft.mass_kg
    slopes = {key: factor * mass * slope for key, slope in slopes.items()}
    if task.minimum_time:
        for key, slope in _thrust_slopes(problem).items():
            slopes[key] -= factor * burnt * slope
    else:
        slopes["spacecraft.mass_kg"] += factor * burnt / craft.mass_kg
    if beta:
        lighter = mass * extremal.delta_v - task.minimum_time * burnt
        slopes["spacecraft.isp_s"] -= factor * lighter / craft.isp_s
    return slopes
