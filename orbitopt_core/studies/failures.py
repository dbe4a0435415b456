"""Why a solve failed, in the user's terms, with what would do instead."""

import math

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.errors import InfeasibleError, NotConvergedError, OrbitOptError, Remedy
from orbitopt_core.optimality.verdict import examine
from orbitopt_core.problem.bodies import body_of
from orbitopt_core.problem.estimate import estimate
from orbitopt_core.problem.limits import MAX_REVOLUTIONS
from orbitopt_core.problem.model import Problem
from orbitopt_core.problem.spelling.wording import counted, duration, rounded, time_unit
from orbitopt_core.solver.budget import Attempt, Budget
from orbitopt_core.solver.failures import (
    BreachError,
    CandidateError,
    ExhaustedError,
    StalledError,
    TooFewBurnsError,
    TooLittleBurningError,
    TooLongError,
    TooSoonError,
    TooWeakError,
)
from orbitopt_core.solver.scaled.extremal import Extremal
from orbitopt_core.solver.scaled.target import SWEEP
from orbitopt_core.solver.scaled.task import Task

# A ValueError is what `math` raises for a trial whose orbit has opened or overflowed.
OF_THE_SOLVER = CandidateError, ExhaustedError, ArithmeticError, ValueError, np.linalg.LinAlgError

_METRES = 900  # radii of the body
_BI_ELLIPTIC = 11.9  # the ratio of radii from which three impulses can beat two
# Logarithms of the mass ratio, for steady thrust: that give trouble, and that no engine can reach.
_HEAVY_BURN, _HOPELESS = 4.0, 30.0
_OPEN_END = "Leave the revolutions out, to have the quickest number picked."
_SPARE = 1.1  # a remedy goes this far past the limit


def _round_up(value: float, digits: int = 2) -> float:
    places = digits - 1 - math.floor(math.log10(value))
    return round(math.ceil(value * 10.0**places) / 10.0**places, places)


def _time(time_h: float, digits: int = 6) -> str:
    return time_unit(time_h).text(time_h, digits)


def _more_revolutions(problem: Problem, task: Task, revolutions: float) -> Remedy:
    revolutions = math.ceil(2 * revolutions) / 2
    label = f"Use {revolutions:g} revolutions"
    if problem.transfer.final_longitude_rad is None:
        return Remedy("transfer.revolutions", revolutions, label)
    longitude = task.target.departure.longitude_rad + math.tau * revolutions
    return Remedy("transfer.final_longitude_rad", longitude, label)


def _more_thrust(problem: Problem, factor: float) -> Remedy:
    enough = _round_up(problem.spacecraft.thrust_n * factor * _SPARE)
    return Remedy("spacecraft.thrust_n", enough, f"Use {rounded(enough)} N")


def _too_weak(problem: Problem, task: Task, factor: float) -> InfeasibleError:
    """`factor` times the thrust would just do, for the revolutions that are set."""
    duration_h, remedies = problem.transfer.duration_h, [_more_thrust(problem, factor)]
    need = f"at least {rounded(_round_up(problem.spacecraft.thrust_n * factor, 3))} N of thrust"
    if duration_h is not None:
        lack = f"Too little thrust for {rounded(task.revolutions, 4)} revolutions"
        lack += f" in {_time(duration_h)}"
        need += ", or other revolutions: leave them out to have them picked"
    else:
        revolutions = task.revolutions * factor
        if task.revolutions < 2:  # so short a transfer doesn't scale with the thrust
            revolutions = min(revolutions + 0.5, estimate(problem).revolutions)
        enough = _round_up(revolutions, 3)
        lack, need = "Too few revolutions", f"about {enough:g} revolutions, or {need}"
        if revolutions * _SPARE <= MAX_REVOLUTIONS:
            remedies.insert(0, _more_revolutions(problem, task, revolutions * _SPARE))
    message = f"{lack}: even with the engine always on, this transfer needs {need}."
    return InfeasibleError(message + _in_metres(problem), tuple(remedies))


def _too_soon(problem: Problem, fastest: Extremal, stage: str) -> OrbitOptError:
    """Infeasible, if the minimum-time transfer is a proved minimum."""
    findings = examine(fastest)
    shortest_h = float(findings.path.points[-1, at.TIME] * fastest.task.units.time_h)
    unit_h = time_unit(shortest_h * _SPARE).hours
    longer = _round_up(shortest_h * _SPARE / unit_h) * unit_h
    if findings.verdict != "optimal":
        return NotConvergedError(
            f"No transfer of this duration was found, and the quickest one found takes "
            f"{_time(shortest_h)}. Try a duration of {_time(longer)}.",
            stage,
        )
    factor = shortest_h / (problem.transfer.duration_h or shortest_h)
    remedies = [Remedy("transfer.duration_h", longer, f"Allow {_time(longer)}")]
    need = _time(shortest_h)
    # The time falls as the thrust grows only while the transfer takes many revolutions.
    if fastest.task.revolutions / factor > 2 and not (problem.is_rendezvous or problem.model.j2):
        remedies.append(_more_thrust(problem, factor))
        need += f", or about {rounded(problem.spacecraft.thrust_n * factor)} N of thrust"
    message = f"Too little time: even with the engine always on, this transfer needs {need}."
    return InfeasibleError(message + _in_metres(problem), tuple(remedies))


def _too_long(problem: Problem, revolutions: float) -> InfeasibleError:
    return InfeasibleError(
        f"Too little thrust to arrive within {MAX_REVOLUTIONS} revolutions: even with the engine "
        f"always on, this transfer needs about {rounded(revolutions)}." + _in_metres(problem),
        (_more_thrust(problem, revolutions / MAX_REVOLUTIONS),),
    )


def _too_little_burning(
    problem: Problem, task: Task, error: TooLittleBurningError
) -> InfeasibleError:
    craft, transfer, physics = problem.spacecraft, problem.transfer, task.physics
    longest_h, factor = craft.max_burn_h or 0.0, error.needed / error.available
    impulse, speed_m_s = physics.thrust * error.available, task.units.speed_km_s * 1000
    given = -math.log1p(-physics.beta * impulse) / physics.beta if physics.beta else impulse
    remedies, count = [], math.ceil(error.available * task.units.time_h / longest_h - 1e-9)
    burns = f"{counted(count, 'burn')} of {duration(longest_h)}"
    if count == transfer.burns:
        more, longer_h = math.ceil(count * factor * 1.02), _round_up(longest_h * factor * 1.03)
        remedies.append(Remedy("transfer.burns", more, f"Allow {more} burns"))
        remedies.append(
            Remedy("spacecraft.max_burn_h", longer_h, f"Allow burns of {duration(longer_h)}")
        )
    else:
        longer_h = _round_up((transfer.duration_h or 0.0) * factor * _SPARE**2)
        remedies.append(Remedy("transfer.duration_h", longer_h, f"Allow {_time(longer_h)}"))
        burns = f"the {burns} that fit with their coasts"
    return InfeasibleError(
        f"Too little burning: {burns} {'give' if count > 1 else 'gives'} only "
        f"{rounded(given * speed_m_s, 4)} m/s, and the best transfer found without these "
        f"limits takes {rounded(error.delta_v * speed_m_s, 4)} m/s. "
        f"{remedies[0].label}, or give more thrust.",
        (*remedies, _more_thrust(problem, factor)),
    )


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


def _in_metres(problem: Problem) -> str:
    """A hint, if one orbit is so much larger than the other that its size may be in metres."""
    sizes = {
        f"{section}.{key}": value
        for section, orbit in (("departure", problem.departure), ("target", problem.target))
        for key, value in orbit.elements.items()
        if key.endswith("_km") and value is not None
    }
    field, radius_km = max(sizes, key=sizes.__getitem__), problem.model.radius_km
    if sizes[field] < _METRES * radius_km or body_of(problem.model.mu_km3_s2) == "sun":
        return ""
    return (
        f" {field} is {sizes[field] / radius_km:,.0f} times the body's radius: "
        f"if it is in metres, use {sizes[field] / 1000:.6g}."
    )


def _low_isp(problem: Problem, least_log_mass_ratio: float) -> str:
    """Advice, if the transfer would burn all but a trace of the spacecraft."""
    craft, delta_v_m_s = problem.spacecraft, estimate(problem).delta_v_m_s
    if delta_v_m_s < least_log_mass_ratio * craft.isp_s * problem.model.g0_m_s2:
        return ""
    return (
        f"At an Isp of {craft.isp_s:g} s, a Δv of some {rounded(delta_v_m_s)} m/s leaves next to "
        "nothing of the spacecraft. Raise spacecraft.isp_s: chemical engines have about 300 s, "
        "and electric ones 1,500 s and more."
    )


def refuse_the_hopeless(problem: Problem, task: Task) -> None:
    """Raise at once if no transfer could get to the end with any mass left."""
    costly = task.physics.beta * task.physics.reach > 1 and not problem.model.j2
    if costly and (advice := _low_isp(problem, _HOPELESS)):
        raise NotConvergedError(
            f"This transfer cannot be flown. {advice}{_in_metres(problem)}", "Starting"
        )


def _is_delayed(task: Task) -> bool:
    """Whether a minimum-time transfer must sweep a set longitude, which it does by diving."""
    return task.minimum_time and not task.is_open_ended and task.target_spacecraft is None


def _advice(problem: Problem, task: Task) -> str:
    transfer = problem.transfer
    if problem.guess is not None:
        return "Try a guess nearer to an extremal, or none."
    if advice := _in_metres(problem).lstrip() or _low_isp(problem, _HEAVY_BURN):
        return advice
    shortest_h = estimate(problem).shortest_time_h
    if transfer.duration_h is not None and transfer.duration_h < shortest_h:
        return f"The duration may be too short: steady thrust takes about {_time(shortest_h, 3)}."
    if _is_delayed(task):
        return _OPEN_END
    burnout = 1 / (task.physics.beta * task.physics.thrust) if task.physics.beta else math.inf
    if task.minimum_time and burnout < math.pi * task.middle_axis**1.5:
        return (
            f"This engine burns the whole spacecraft in {_time(burnout * task.units.time_h, 3)}, "
            "under half an orbit, so the quickest transfer may leave no mass. "
            "Try least fuel with a duration."
        )
    if transfer.min_altitude_km is not None or transfer.max_altitude_km is not None:
        return "Try altitude limits that leave more room round the two orbits."
    if task.duration is None and not task.minimum_time and task.is_large_plane_change:
        return (
            "With free time, so large a plane change gets cheaper the farther out it is made, "
            "and may have no minimum. Try giving a duration or a highest altitude."
        )
    if (
        problem.spacecraft.max_burn_h
        or problem.spacecraft.min_burn_h
        or problem.spacecraft.min_coast_h
    ):
        return "Try looser limits on the burns, or more time."
    if transfer.burns is not None:
        return "Try allowing another number of burns."
    if transfer.duration_h is not None:
        return "Try a somewhat longer duration."
    if task.minimum_time:
        return "Try a slightly different thrust, or least fuel with a duration."
    return "Try half a revolution more or less, or a little more thrust."


def _hohmann_bound_m_s(problem: Problem, task: Task) -> float | None:
    """Hohmann's Δv where nothing beats it: between coplanar circles, not too unlike, without J2."""
    shapes = np.append(task.start[at.EX : at.HX], task.target.point()[at.EX : at.L])
    ratio = task.start[at.P] / task.target.point()[at.P]
    sized = set(task.target.free) <= {SWEEP, "raan_deg", "tilt_x", "tilt_y"}
    applies = sized and np.abs(shapes).max() < 1e-9 and 1 / _BI_ELLIPTIC < ratio < _BI_ELLIPTIC
    return estimate(problem).impulsive_delta_v_m_s if applies and not problem.model.j2 else None


def _tried(attempts: list[Attempt]) -> str:
    failed = [one for one in attempts if one.reason and one.outcome != "not_needed"]
    if not failed:
        return ""
    count = (
        f"{len(failed)} attempts failed, the first" if len(failed) > 1 else "One attempt failed,"
    )
    return f"{count} from the start “{failed[0].start}”: {failed[0].reason} "


def explain(problem: Problem, task: Task, error: Exception, budget: Budget) -> OrbitOptError:
    """The package's own exception for one of the solver's, with the record of attempts."""
    failure = _explained(problem, task, error, budget)
    failure.attempts = tuple(budget.attempts)
    return failure


def _explained(problem: Problem, task: Task, error: Exception, budget: Budget) -> OrbitOptError:
    """It says "infeasible" only with evidence."""
    stage = budget.stage
    if (bound_m_s := _hohmann_bound_m_s(problem, task)) is not None:
        lack = too_little_propellant(problem, bound_m_s, " even as a Hohmann transfer")
        if lack is not None:
            return lack
    if isinstance(error, TooSoonError):
        return _too_soon(problem, error.fastest, stage)
    if isinstance(error, TooLittleBurningError):
        return _too_little_burning(problem, task, error)
    if isinstance(error, TooLongError):
        return _too_long(problem, error.revolutions)
    if (
        isinstance(error, TooWeakError)
        and not task.is_open_ended
        and task.target_spacecraft is None
    ):
        return _too_weak(problem, task, error.factor)
    if isinstance(error, TooFewBurnsError):
        return NotConvergedError(
            f"No transfer with so few burns was found: those found have at least {error.burns}. "
            "Allow that many, or give more thrust.",
            stage,
        )
    if isinstance(error, BreachError):
        low_km, high_km = (
            radius * task.units.length_km - problem.model.radius_km
            for radius in (error.lowest, error.highest)
        )
        where = f"{-low_km:.0f} km below the surface" if low_km < 0 else f"down to {low_km:.0f} km"
        if error.lowest >= task.limits.floor:
            where = f"up to {high_km:.0f} km" if high_km < math.inf else "above the ceiling"
        return NotConvergedError(
            f"The extremal that was found goes {where}, so it is no answer. "
            + _advice(problem, task),
            stage,
        )
    return NotConvergedError(
        f"The solver did not converge at the stage “{stage}”; the transfer may still exist. "
        + (_tried(budget.attempts) or (f"{error} " if isinstance(error, StalledError) else ""))
        + _advice(problem, task),
        stage,
    )
