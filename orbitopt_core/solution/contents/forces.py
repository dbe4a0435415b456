"""What each force costs, and what one that is switched off would do, from the costate alone.

At an extremal a small acceleration g changes the cost by −∫ λ·g dt, with λ the primer vector, and
moves the elements by about ∫ B·g dt. Nothing is solved again, and nothing is compiled.
"""

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.coordinates import radius_and_climb
from orbitopt_core.dynamics.evaluation import element_rates, value_of
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.dynamics.propagation import TURN, Propagation
from orbitopt_core.dynamics.terms.catalogue import FORCES
from orbitopt_core.dynamics.terms.solar_power import SolarPower
from orbitopt_core.dynamics.terms.term import Force
from orbitopt_core.dynamics.units import Frame
from orbitopt_core.problem.bodies import BODIES, body_of
from orbitopt_core.problem.geometry.mean_elements import oblateness_of, spacecraft_conic
from orbitopt_core.problem.model import Problem
from orbitopt_core.problem.setting import frame_mistakes
from orbitopt_core.problem.spelling.units import AU_KM
from orbitopt_core.problem.spelling.wording import percent, rounded
from orbitopt_core.solution.contents.stretches import stretches
from orbitopt_core.solver.refinement.timetables.plans import with_its_own_switches
from orbitopt_core.solver.scaled import structure
from orbitopt_core.solver.scaled.algebra import least_squares
from orbitopt_core.solver.scaled.extremal import Extremal
from orbitopt_core.solver.scaled.target import elements_in

# A force that is off matters if it changes the cost, or the orbit that is reached, by this share.
# For the orbit it is of the size, or as much in the eccentricity or in radians of the plane.
_COST_SHARE, _ORBIT_SHARE = 0.01, 0.01
_NEGLIGIBLE = 1e-4
_FAR_DRIFT = 0.2  # about the radians by which J2 turns an orbit; the first order fails beyond
_UNSTEADY = 0.05  # the share of the impulse that would be missing with solar power
# What is assumed where the problem does not say.
_AREA_M2_KG, _DATE, _EFFICIENCY, _ELECTRIC_ISP_S = 0.01, "2030-01-01T00:00:00", 0.6, 700
_TOLERANCE, _STEP, _FINE_STEP, _NUDGE = 1e-9, TURN / 24, TURN / 120, 1e-5
_NAMES = {
    "oblateness": ("j2", "J2"),
    "drag": ("drag", "drag"),
    "third_bodies": ("third_bodies", "the pull of the Sun and Moon"),
}


@dataclass(frozen=True)
class ForceEffect:
    """To first order. The cost is Δv, or for minimum time the duration."""

    name: str  # j2, drag, third_bodies or solar_power
    included: bool  # whether the problem has it
    cost_share: float  # what it adds to the cost; a saving is negative
    sentence: str
    matters: bool
    changes: dict[str, Any]  # the dotted keys that switch it on, with their values
    label: str  # for a button that does so


class _Option(NamedTuple):
    force: Force
    changes: dict[str, Any]
    assumption: str = ""


def _options(problem: Problem, extremal: Extremal) -> dict[str, _Option]:
    """Each force that the problem has, or could have."""
    task, model, craft = extremal.task, problem.model, problem.spacecraft
    body, frame = _body(problem), Frame(task.units, task.target.axes)
    options = {name: _Option(force, {}) for name, force in task.physics.forces.items()}

    def offer(name: str, changed: Problem, changes: dict[str, Any], assumption: str = "") -> None:
        if name not in options:
            options[name] = _Option(FORCES[name].of(changed, frame), changes, assumption)

    oblate = replace(model, j2=BODIES[body].j2 if body and body != "sun" else 0.0)
    if oblate.j2 and not any(frame_mistakes(problem.departure.frame, oblate)):
        offer("oblateness", replace(problem, model=oblate), {"model.j2": True})
    if body != "earth":
        return options
    area_m2 = craft.drag_area_m2 or float(f"{_AREA_M2_KG * craft.mass_kg:.2g}")
    full = replace(
        problem,
        model=replace(model, drag=True, third_bodies=True),
        spacecraft=replace(craft, drag_area_m2=area_m2),
        departure=replace(problem.departure, epoch=problem.departure.epoch or _DATE),
    )
    area = {} if craft.drag_area_m2 else {"spacecraft.drag_area_m2": area_m2}
    offer("drag", full, area | {"model.drag": True}, f"On {area_m2:g} m², " * bool(area))
    date = {} if problem.departure.epoch else {"departure.epoch": _DATE}
    offer(
        "third_bodies",
        full,
        date | {"model.third_bodies": True},
        "From 1 January 2030, " * bool(date),
    )
    return options


def _integrals(force: Force, path: Propagation, beta: float) -> Array:
    """The change of the five elements, and of the cost."""
    acceleration = value_of(force, path.points, beta)
    gain = np.sum(path.nodes[:, at.PRIMER : at.RATES].T * acceleration, axis=0)
    rates = np.vstack([element_rates(path.points, acceleration), -gain])
    return np.asarray(np.trapezoid(rates * path.rates[:, at.TIME], path.angles))


def _of_the_bulge(problem: Problem, extremal: Extremal, *, only_ends: bool = False) -> Array:
    """The same for J2, whose short-period terms would swamp a quadrature: by differences.

    It also moves the ends that are given in mean elements, and a rendezvous's other spacecraft.
    With `only_ends`, what it does on the way is left out.
    """
    task, extremal = extremal.task, with_its_own_switches(extremal)
    frame = Frame(task.units, task.target.axes)  # a new task would have other units and axes
    end, starts, misses = extremal.propagate().points[-1], [], []
    for nudge in (_NUDGE, -_NUDGE):
        j2 = problem.model.j2 + nudge * (problem.model.j2 or BODIES[_body(problem)].j2)
        model = replace(problem.model, j2=j2)
        bulge = FORCES["oblateness"].of(replace(problem, model=model), frame)
        moved = task.with_physics(forces={**task.physics.forces, "oblateness": bulge})
        departure, point = spacecraft_conic(problem.departure, model), extremal.point.copy()
        start = elements_in(departure, frame.axes, frame.units.length_km, 0.0)
        point[at.ORBIT] += start - task.start[at.ORBIT]
        nudged = replace(extremal, task=moved, point=point)
        reached = end if only_ends else nudged.propagate().points[-1]
        goal = replace(task.target, oblateness_km2=oblateness_of(problem.target, model)).point()
        if (other := task.target_spacecraft) is not None and not other.is_held:
            goal = moved.spacecraft_on(problem.target, model).at(float(reached[at.TIME]))[0]
        starts.append(point[: at.STATES])
        misses.append(reached[: at.STATES] - np.append(goal, [0.0, 0.0]))
    change = (misses[0] - misses[1]) / (2 * _NUDGE)
    if (other := task.target_spacecraft) is not None and not other.is_held:
        change[at.ORBIT] += other.at(float(end[at.TIME]))[1] * change[at.TIME]
    totals = np.append(change[: at.L], -end[at.STATES :] @ change)
    if only_ends:
        shift = (starts[0] - starts[1]) / (2 * _NUDGE)
        totals += np.append(shift[: at.L], -extremal.point[at.STATES :] @ shift)
    return totals


def _of_the_bulge_with_a_penalty(problem: Problem, extremal: Extremal, bulge: Force) -> Array:
    """A penalty can magnify the differences without bound, so a fine quadrature is made too.

    That one charges the penalty for the short-period terms of an apsis, which the limit itself
    doesn't feel. Either error swamps the cost where it arises, so the smaller cost is taken.
    """
    totals = _of_the_bulge(problem, extremal, only_ends=True)
    for path in stretches(extremal, extremal.point, _TOLERANCE, longest_step=_FINE_STEP):
        totals += _integrals(bulge, path, extremal.task.physics.beta)
    totals[-1] = min(totals[-1], _of_the_bulge(problem, extremal)[-1], key=abs)
    return totals


def _body(problem: Problem) -> str:
    return body_of(problem.model.mu_km3_s2) or ""


def _miss(extremal: Extremal, change: Array) -> tuple[float, str]:
    """The largest change among the elements that the target sets, as a share and in words."""
    task = extremal.task
    scales = np.array([1 / task.target.point()[at.P], 1, 1, 2, 2])
    change, free = change * scales, task.target.tangents()[: at.L] * scales[:, None]
    free = free[:, np.linalg.norm(free, axis=0) > 1e-2]
    size, ex, ey, hx, hy = (
        change - free @ least_squares(free, change, 1e-6) if free.size else change
    )
    shape, tilt = math.hypot(ex, ey), math.hypot(hx, hy)
    return max(
        (abs(size), f"{rounded(abs(size) * task.target.conic().p_km, 2)} km in size"),
        (shape, f"{rounded(shape, 2)} in eccentricity"),
        (tilt, f"{rounded(min(180, math.degrees(tilt)), 2)}° in its plane"),
    )


def _of_a_force(
    name: str, option: _Option, extremal: Extremal, totals: Array, whole: float
) -> ForceEffect:
    key, words = _NAMES[name]
    share, what = float(totals[-1] / whole), _cost_word(extremal)
    moved, miss = _miss(extremal, totals[: at.L])
    size = (
        f"about {percent(abs(share))}"
        if abs(share) > _NEGLIGIBLE
        else f"under {percent(_NEGLIGIBLE)}"
    )
    if not option.changes:
        effect = f"accounts for {size} of" if share > 0 else f"saves {size} of"
        sentence = f"{words} {effect} the {what}."
        drift = extremal.task.physics.oblateness * extremal.task.target.sweep
        if abs(share) >= 1 or (key == "j2" and drift > _FAR_DRIFT and abs(share) > _COST_SHARE):
            sentence = f"{words} shapes this transfer too much for its cost to be told apart."
    else:
        effect = f"would {'add' if share > 0 else 'save'} {size} {'to' if share > 0 else 'of'}"
        effect = effect if abs(share) < 1 else "would greatly change"
        sentence = f"{option.assumption}{words}, which is left out, {effect} the {what}"
        sentence += (
            f", and this plan would miss the orbit by some {miss}." if moved > _ORBIT_SHARE else "."
        )
    matters = abs(share) > _COST_SHARE or moved > _ORBIT_SHARE
    label = f"Include {words.removeprefix('the pull of ')}" if option.changes else ""
    sentence = sentence[0].upper() + sentence[1:]
    return ForceEffect(
        key, not option.changes, share, sentence, bool(matters), option.changes, label
    )


def _cost_word(extremal: Extremal) -> str:
    return "time" if extremal.task.minimum_time else "Δv"


def _of_the_power(problem: Problem, extremal: Extremal) -> ForceEffect | None:
    """Without powers, an electric engine is taken to be just fed at departure."""
    task, craft, power = extremal.task, problem.spacecraft, extremal.task.physics.power
    if _body(problem) != "sun" or not (power.array or craft.isp_s > _ELECTRIC_ISP_S):
        return None
    path = extremal.propagate(steps_per_arc=8, longest_step=_STEP / 4)
    radius = radius_and_climb(path.points)[0]
    shares = value_of(power if power.array else SolarPower(radius[0] ** 2), path.points)
    # The Δv at full power in each radian, on burns.
    full = path.rates[:, at.DV] / (shares if power.array else 1.0)
    lost, switching = full * (1 - shares), path.nodes[:, at.SWITCHING]
    if task.minimum_time and not structure.prices(task).time:
        switching = switching + 1
    missing, price, whole = (
        float(np.trapezoid(one, path.angles)) for one in (lost, lost * switching, full)
    )
    share, left = price / extremal.own_cost, percent(1 - missing / whole)
    if power.array:
        sentence = (
            f"The array feeds {left} of the full thrust on the burns. "
            f"That accounts for about {percent(min(share, 1.0))} of the {_cost_word(extremal)}."
        )
        return ForceEffect("solar_power", True, share, sentence, share > _COST_SHARE, {}, "")
    exhaust_km_s = min(craft.isp_s, 1e4) * problem.model.g0_m_s2 / 1000
    engine_kw = float(f"{craft.thrust_n * exhaust_km_s / 2 / _EFFICIENCY:.2g}")
    array_kw = float(f"{engine_kw * (radius[0] * task.units.length_km / AU_KM) ** 2:.3g}")
    sentence = (
        "Solar power is left out. An array that just feeds the engine at departure would give only "
        f"{left} of this plan's impulse."
    )
    changes = {"spacecraft.engine_power_kw": engine_kw, "spacecraft.array_power_kw": array_kw}
    matters = share > _COST_SHARE or missing > _UNSTEADY * whole
    return ForceEffect(
        "solar_power", False, share, sentence, matters, changes, "Include solar power"
    )


def force_effects(problem: Problem, extremal: Extremal) -> tuple[ForceEffect, ...]:
    if not extremal.delta_v > 0:
        return ()
    other = extremal.task.target_spacecraft
    options, beta = _options(problem, extremal), extremal.task.physics.beta
    totals, by_thrust = {name: np.zeros(at.TIME) for name in options}, 0.0
    for path in stretches(
        extremal, extremal.point, _TOLERANCE, steps_per_arc=3, longest_step=_STEP
    ):
        primer = np.linalg.norm(path.nodes[:, at.PRIMER : at.RATES], axis=1)
        by_thrust += float(np.trapezoid(primer, path.points[:, at.DV]))
        for name in options.keys() - {"oblateness"}:
            totals[name] += _integrals(options[name].force, path, beta)
    # A minimum time goes as the inverse of the thrust. Its own slope jumps with each eclipse.
    whole, effects = by_thrust if extremal.task.minimum_time else extremal.own_cost, []
    for name, option in options.items():
        if name == "oblateness" and extremal.task.physics.penalised:
            totals[name] = _of_the_bulge_with_a_penalty(problem, extremal, option.force)
        elif name == "oblateness":
            totals[name] = _of_the_bulge(problem, extremal)
        elif other is not None and option.force.traits.massless and not other.is_held:
            totals[name] -= _integrals(option.force, other.priced_path(path.points[-1], _STEP), 0.0)
        effects.append(_of_a_force(name, option, extremal, totals[name], whole))
    return tuple(filter(None, [*effects, _of_the_power(problem, extremal)]))
