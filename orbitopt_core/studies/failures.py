"""Why a solve failed, in the user's terms, with what would do instead."""

import math

from orbitopt_core.dynamics import layout as at
from orbitopt_core.errors import InfeasibleError, NotConvergedError, OrbitOptError, Remedy
from orbitopt_core.problem.estimate import estimate
from orbitopt_core.problem.limits import MAX_REVOLUTIONS
from orbitopt_core.problem.model import Problem
from orbitopt_core.solver.clearance import BreachError
from orbitopt_core.solver.longitude.burn_limit import TooFewBurnsError
from orbitopt_core.solver.shooting.saturation import TooWeakError
from orbitopt_core.solver.shooting.smoothing import middle_axis
from orbitopt_core.solver.target import SWEEP
from orbitopt_core.solver.task import Task

_LARGE_TURN = math.radians(50)
_OPEN_END = "Leave the revolutions out, to have the quickest number picked."
_HIGHER = "Try other revolutions, a longer duration, or higher perigees."
_SPARE = 1.1  # a remedy goes this far past the limit


def _round_up(value: float, digits: int = 2) -> float:
    places = digits - 1 - math.floor(math.log10(value))
    return round(math.ceil(value * 10.0**places) / 10.0**places, places)


def _rough(value: float) -> str:
    return f"{float(f'{value:.3g}'):g}"


def _more_revolutions(problem: Problem, task: Task, revolutions: float) -> Remedy:
    revolutions = math.ceil(2 * revolutions) / 2
    label = f"Use {revolutions:g} revolutions"
    if problem.transfer.final_longitude_rad is None:
        return Remedy("transfer.revolutions", revolutions, label)
    longitude = task.target.departure.longitude_rad + math.tau * revolutions
    return Remedy("transfer.final_longitude_rad", longitude, label)


def _too_weak(
    problem: Problem, task: Task, factor: float, shortest_h: float | None
) -> InfeasibleError:
    """`factor` times the thrust would just do; `shortest_h` is the least time, if it is known."""
    thrust_n, duration_h = problem.spacecraft.thrust_n * factor, problem.transfer.duration_h
    enough = _round_up(thrust_n * _SPARE)
    remedies = [Remedy("spacecraft.thrust_n", enough, f"Use {enough:g} N")]
    need = f"at least {_rough(thrust_n)} N of thrust"
    if SWEEP not in task.target.free and duration_h is not None:
        lack = f"Too little thrust for {task.revolutions:.4g} revolutions in {duration_h:g} h"
        need += ", or other revolutions: leave them out to have them picked"
    elif duration_h is not None:
        shortest_h = shortest_h or duration_h * factor
        lack, need = "Too little time", f"about {_rough(shortest_h)} h, or {need}"
        longer = _round_up(shortest_h * _SPARE)
        remedies.insert(0, Remedy("transfer.duration_h", longer, f"Allow {longer:g} h"))
    elif SWEEP in task.target.free:
        lack = f"Too little thrust to arrive within {MAX_REVOLUTIONS} revolutions"
    else:
        revolutions = task.revolutions * factor
        if task.revolutions < 2:  # so short a transfer doesn't scale with the thrust
            revolutions = min(revolutions + 0.5, estimate(problem).revolutions)
        lack, need = "Too few revolutions", f"about {_rough(revolutions)} revolutions, or {need}"
        if revolutions * _SPARE <= MAX_REVOLUTIONS:
            remedies.insert(0, _more_revolutions(problem, task, revolutions * _SPARE))
    message = f"{lack}: even with the engine always on, this transfer needs {need}."
    return InfeasibleError(message, tuple(remedies))


def too_little_propellant(
    problem: Problem, delta_v_m_s: float, hedge: str = ""
) -> InfeasibleError | None:
    """The failure, if this Δv takes more than is on board."""
    craft, dry_mass_kg = problem.spacecraft, problem.spacecraft.dry_mass_kg
    final_mass_kg = craft.mass_kg * math.exp(-delta_v_m_s / (craft.isp_s * problem.model.g0_m_s2))
    if dry_mass_kg is None or final_mass_kg >= dry_mass_kg:
        return None
    lighter = math.floor(final_mass_kg * (0.9 if hedge else 1) * 10) / 10
    remedies = [Remedy("spacecraft.dry_mass_kg", lighter, f"Use a dry mass of {lighter:g} kg")]
    if dry_mass_kg < craft.mass_kg:
        exhaust_m_s = delta_v_m_s / math.log(craft.mass_kg / dry_mass_kg)
        isp_s = _round_up(exhaust_m_s / problem.model.g0_m_s2 * _SPARE)
        remedies.append(Remedy("spacecraft.isp_s", isp_s, f"Use an Isp of {isp_s:g} s"))
    return InfeasibleError(
        f"Too little propellant: this transfer needs {craft.mass_kg - final_mass_kg:.1f} kg"
        f"{hedge}, and {craft.mass_kg - dry_mass_kg:g} kg is on board. "
        "Lower the dry mass or raise the Isp.",
        tuple(remedies),
    )


def _is_delayed(task: Task) -> bool:
    """Whether a least-time transfer must sweep a set longitude, which it does by diving."""
    return task.minimum_time and SWEEP not in task.target.free


def _advice(problem: Problem, task: Task) -> str:
    if problem.guess is not None:
        return "Try a guess nearer to an extremal, or none."
    if _is_delayed(task):
        return _OPEN_END
    burnout = 1 / (task.physics.beta * task.physics.thrust) if task.physics.beta else math.inf
    if task.minimum_time and burnout < math.pi * middle_axis(task) ** 1.5:
        return (
            f"This engine burns the whole spacecraft in {_rough(burnout * task.units.time_h)} h, "
            "under half an orbit, so the quickest transfer may leave no mass. "
            "Try least fuel with a duration."
        )
    tilt = math.hypot(*task.target.point()[at.HX : at.L])
    if task.duration is None and tilt > math.tan(_LARGE_TURN / 2):
        return (
            "With free time, so large a plane change gets cheaper the farther out it is made, "
            "and may have no minimum. Try giving a duration."
        )
    return "Try half a revolution more or less, or a little more thrust."


def explain(
    problem: Problem, task: Task, error: Exception, stage: str, shortest_h: float | None
) -> OrbitOptError:
    """The package's own exception for one of the solver's."""
    impulsive_m_s = estimate(problem).impulsive_delta_v_m_s
    if impulsive_m_s is not None and set(task.target.free) <= {SWEEP, "raan_deg", "periapsis"}:
        lack = too_little_propellant(problem, impulsive_m_s, " even as a Hohmann transfer")
        if lack is not None:
            return lack
    time_enough = shortest_h is not None and shortest_h <= (problem.transfer.duration_h or 0)
    if isinstance(error, TooWeakError) and not time_enough:
        return _too_weak(problem, task, error.factor, shortest_h)
    if isinstance(error, TooFewBurnsError):
        return InfeasibleError(
            f"Too few burns: the transfers found for this engine have at least {error.burns}. "
            "Allow that many, or give more thrust.",
            (Remedy("transfer.burns", error.burns, f"Allow {error.burns} burns"),),
        )
    if isinstance(error, BreachError):
        return NotConvergedError(
            f"The extremal that was found passes {(task.limits.floor - error.lowest) * task.units.length_km:.0f} km below the surface, so "
            "it is no answer. " + (_OPEN_END if _is_delayed(task) else _HIGHER),
            stage,
        )
    return NotConvergedError(
        f"The solver did not converge at the stage “{stage}”; the transfer may still exist. "
        + _advice(problem, task),
        stage,
    )
