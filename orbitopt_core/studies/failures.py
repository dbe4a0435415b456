"""Why a solve failed, in the user's terms, with what would do instead."""

import math

from orbitopt_core.errors import InfeasibleError, NotConvergedError, OrbitOptError, Remedy
from orbitopt_core.problem.estimate import estimate
from orbitopt_core.problem.limits import MAX_REVOLUTIONS
from orbitopt_core.problem.model import Problem
from orbitopt_core.solution.result import Solution
from orbitopt_core.solver.clearance import UndergroundError
from orbitopt_core.solver.longitude import TooFewBurnsError
from orbitopt_core.solver.saturation import TooWeakError
from orbitopt_core.solver.target import SWEEP
from orbitopt_core.solver.task import Task

_SPARE = 1.1  # a remedy goes this far past the limit


def _round_up(value: float, digits: int = 2) -> float:
    places = digits - 1 - math.floor(math.log10(value))
    return round(math.ceil(value * 10.0**places) / 10.0**places, places)


def _more_revolutions(problem: Problem, task: Task, revolutions: float) -> Remedy:
    revolutions = math.ceil(2 * revolutions) / 2
    label = f"Use {revolutions:g} revolutions"
    if problem.transfer.final_longitude_rad is None:
        return Remedy("transfer.revolutions", revolutions, label)
    longitude = task.target.departure.longitude_rad + math.tau * revolutions
    return Remedy("transfer.final_longitude_rad", longitude, label)


def too_weak(problem: Problem, task: Task, factor: float) -> InfeasibleError:
    """`factor` times the thrust would just do."""
    thrust_n, duration_h = problem.spacecraft.thrust_n * factor, problem.transfer.duration_h
    enough = _round_up(thrust_n * _SPARE)
    remedies = [Remedy("spacecraft.thrust_n", enough, f"Use {enough:g} N")]
    need = f"at least {thrust_n:.3g} N of thrust"
    if SWEEP not in task.target.free and duration_h is not None:
        lack = f"Too little thrust for {task.revolutions:.4g} revolutions in {duration_h:g} h"
        need += ", or other revolutions: leave them out to have them picked"
    elif duration_h is not None:
        lack, need = "Too little time", f"about {duration_h * factor:.3g} h, or {need}"
        longer = _round_up(duration_h * factor * _SPARE**2)
        remedies.insert(0, Remedy("transfer.duration_h", longer, f"Allow {longer:g} h"))
    elif SWEEP in task.target.free:
        lack = f"Too little thrust to arrive within {MAX_REVOLUTIONS} revolutions"
    else:
        revolutions = task.revolutions * factor
        if task.revolutions < 2:  # so short a transfer doesn't scale with the thrust
            revolutions = min(revolutions + 0.5, estimate(problem).revolutions)
        lack, need = "Too few revolutions", f"about {revolutions:.3g} revolutions, or {need}"
        if revolutions * _SPARE <= MAX_REVOLUTIONS:
            remedies.insert(0, _more_revolutions(problem, task, revolutions * _SPARE))
    message = f"{lack}: even with the engine always on, this transfer needs {need}."
    return InfeasibleError(message, tuple(remedies))


def too_little_propellant(solution: Solution, dry_mass_kg: float) -> InfeasibleError:
    craft = solution.problem.spacecraft
    isp_s = _round_up(craft.isp_s * math.log(craft.mass_kg / solution.final_mass_kg) / math.log(craft.mass_kg / dry_mass_kg) * _SPARE) if dry_mass_kg < craft.mass_kg else None
    lighter = math.floor(solution.final_mass_kg * 10) / 10
    remedies = [Remedy("spacecraft.dry_mass_kg", lighter, f"Use a dry mass of {lighter:g} kg")]
    if isp_s is not None:
        remedies.append(Remedy("spacecraft.isp_s", isp_s, f"Use an Isp of {isp_s:g} s"))
    return InfeasibleError(
        f"Too little propellant: this transfer needs {solution.propellant_kg:.1f} kg, and "
        f"{craft.mass_kg - dry_mass_kg:g} kg is on board. Lower the dry mass to {lighter:g} kg, or raise the Isp.",
        tuple(remedies),
    )


def explain(problem: Problem, task: Task, error: Exception, stage: str) -> OrbitOptError:
    """The package's own exception for one of the solver's."""
    if isinstance(error, TooWeakError):
        return too_weak(problem, task, error.factor)
    if isinstance(error, TooFewBurnsError):
        return InfeasibleError(
            f"Too few burns: the optimal transfers that were found for this engine have at least {error.burns}. Allow that many, or give more thrust.",
            (Remedy("transfer.burns", error.burns, f"Allow {error.burns} burns"),),
        )
    if isinstance(error, UndergroundError):
        return NotConvergedError(
            f"The extremal that was found passes {error.depth_km:.0f} km below the surface, so it is no answer. "
            "Try other revolutions, a longer duration, or a higher perigee at either end.",
            stage,
        )
    advice = "a guess nearer to an extremal, or none" if problem.guess else "half a revolution more or less, or a little more thrust"
    return NotConvergedError(
        f"The solver did not converge at the stage “{stage}”; the transfer may still exist. Try {advice}.", stage
    )
