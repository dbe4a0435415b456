"""The certificate, in sentences and hours."""

from dataclasses import dataclass
from typing import Literal

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.terms.penalty import Penalty
from orbitopt_core.optimality.conjugate import MOST_PROLONGED_REVOLUTIONS
from orbitopt_core.optimality.findings import Finding, Findings, Outcome, Verdict
from orbitopt_core.problem.spelling.wording import power_of_ten, rounded, time_unit
from orbitopt_core.solver.scaled.task import Task


@dataclass(frozen=True)
class ConjugatePoint:
    time_h: float
    on: Literal["burn", "switch"]


@dataclass(frozen=True)
class Check:
    """One of the paper's two assumptions and three conditions."""

    name: str  # "Assumption 1" ... "Condition 3"
    outcome: Outcome
    sentence: str  # plain words, the margin included
    margin: float | None  # None when there is nothing to check
    error: float | None  # the numerical error that the margin must exceed


@dataclass(frozen=True)
class Certificate:
    """The verdict on [0, t_f], and the conjugate points up to the horizon."""

    verdict: Verdict
    sentence: str
    checks: tuple[Check, ...]
    conjugate_points: tuple[ConjugatePoint, ...]
    horizon_h: float  # how far the search for conjugate points got
    horizon_note: str  # why it stopped short of the horizon asked for, or ""
    caveat: str = ""  # that a cheaper candidate was not reached; `sentence` ends with it


_NO_SWITCHES = "The engine never switches, so there is nothing to check."
# For each check, the sentence for each outcome and for having nothing to check.
_SENTENCES = {
    "Assumption 1": {
        "holds": "The thrust has a definite direction on every burn",
        "undecided": "The primer vector all but vanishes on a burn, so the thrust flips there",
    },
    "Assumption 2": {
        "holds": "The switching function crosses zero cleanly at every switch, and nowhere else",
        "undecided": "The switching function grazes zero or has the wrong sign on an arc",
        "nothing": _NO_SWITCHES,
    },
    "Condition 1": {
        "holds": "Neighbouring transfers never refocus on a burn or at arrival: δ stays off zero",
        "fails": "Neighbouring transfers refocus on a burn: δ passes through zero",
        "undecided": "δ comes too near zero to tell whether neighbouring transfers refocus",
    },
    "Condition 2": {
        "holds": "Neighbouring transfers never fold at a switch: δ keeps its sign across each",
        "fails": "Neighbouring transfers fold at a switch: δ jumps across zero",
        "undecided": "δ is too near zero to tell whether it keeps its sign across every switch",
        "nothing": _NO_SWITCHES,
    },
    "Condition 3": {
        "holds": "Every nearby choice of what is free at arrival costs more",
        "fails": "A nearby choice of what is free at arrival costs less",
        "undecided": "The cost is too flat in what is free at arrival to tell a minimum",
        "nothing": "Nothing but the final mass can vary at arrival, so there is nothing to check.",
    },
}
# Where limits on burns bind, the proof has other steps.
_WITHIN_LIMITS = {
    "Assumption 1": _SENTENCES["Assumption 1"],
    "Switching times": {
        "holds": "No switch that its limits leave free gains by moving",
        "undecided": "The switches have not come to rest, so a better transfer probably lies near",
    },
    "Limits": {
        "holds": "Leaving a limit that binds costs more",
        "undecided": "It is too near to tell whether leaving a limit costs more",
        "nothing": "No burn or coast rests on a limit of its length.",
    },
    "Steering": {"nothing": "The Jacobi fields of the steering were followed to the arrival."},
    "Curvature": {
        "holds": "Every small change of the steering and the switching times costs more",
        "fails": "A small change of the steering and the switching times may cost less",
        "undecided": "The cost is too flat in the switching times to tell a minimum",
    },
}
_DEGENERATIONS = {
    at.COLLAPSED: "the orbit collapses onto a line through the centre",
    at.ESCAPED: "the spacecraft escapes",
    at.FLIPPED: "the orbit turns over, against its first direction",
    at.BURNT_OUT: "the whole mass is burnt",
    at.STALLED: "the orbit degenerates and cannot be integrated further",
    at.ARRIVED: f"{MOST_PROLONGED_REVOLUTIONS} further revolutions have been propagated",
}
_SYMMETRIC = (
    "it leaves a circular orbit and coasts at both ends, so the whole transfer can be turned about "
    "the centre at no cost, and is not an isolated minimum"
)
_TOO_FLAT = (
    "δ changes sign, yet the cost is so flat that no neighbour is cheaper by more than round-off"
)
_INCONCLUSIVE = (
    "a second-order condition fails, which with altitude limits, or with a free time that the Sun "
    "or another spacecraft keeps, does not disprove it either"
)
_FLAT_SWITCHES = (
    "the problem is too flat for a proof: thrust can be moved between burns at next to no cost"
)
_NO_EXTREMAL = "no extremal was reached from it"
_FLAT = 1e-4  # of the switching function
_BURNS_BIND = "the number of burns is held: this is the best found, and more burns would cost less"
_AT_LIMIT = (
    "a free element rests on its limit (a circular or equatorial orbit), which the theory excludes"
)

NO_BURN = Certificate(
    verdict="optimal",
    sentence="Optimal, locally and globally: nothing costs less than not burning at all.",
    checks=tuple(
        Check(name, "holds", "With no burn, there is nothing to check.", None, None)
        for name in _SENTENCES
    ),
    conjugate_points=(),
    horizon_h=0.0,
    horizon_note="",
)


def _sentences(task: Task) -> dict[str, dict[str, str]]:
    return _SENTENCES if task.burn_limits is None else _WITHIN_LIMITS


def _check(name: str, sentences: dict[str, str], finding: Finding) -> Check:
    if finding.margin is not None:
        margin, error = power_of_ten(finding.margin, 2), power_of_ten(finding.error or 0.0)
        figures = f"margin {margin}, numerical error {error}"
        sentence = f"{sentences[finding.outcome]} ({figures})."
    elif finding.outcome == "holds":
        sentence = sentences["nothing"]
    else:
        sentence = (
            "It cannot be checked: the plan is no extremal, δ is lost before arrival, "
            "or an element is at its limit."
        )
    return Check(name, finding.outcome, sentence, finding.margin, finding.error)


def _doubt(task: Task, findings: Findings, checks: tuple[Check, ...]) -> str:
    if task.burn_limits is not None:
        name, outcome = next((one.name, one.outcome) for one in checks if one.outcome != "holds")
        doubt = _WITHIN_LIMITS[name].get(outcome, "The Jacobi fields could not be followed")
        return _AT_LIMIT if task.target.at_limit else doubt[0].lower() + doubt[1:]
    if task.most_burns is not None and findings.regular_switches.outcome != "holds":
        return _BURNS_BIND
    switches = findings.regular_switches
    blur = abs(switches.margin or 0.0) + (switches.error or 0.0)
    if switches.outcome != "holds" and switches.margin is not None and blur < _FLAT:
        return _FLAT_SWITCHES
    if findings.feasible_only:
        return _NO_EXTREMAL
    if findings.too_flat:
        return _TOO_FLAT
    if findings.suspect and findings.sufficient_only:
        return _INCONCLUSIVE
    if findings.symmetric:
        return _SYMMETRIC
    name = next(check.name for check in checks if check.outcome == "undecided")
    if name == "Condition 3" and task.target.at_limit:
        return _AT_LIMIT
    return _SENTENCES[name]["undecided"].replace("The ", "the ", 1)


def _penalties(task: Task) -> str:
    """The limits that hold the path, each with the thickness of its penalty."""

    def thickness_km(penalty: Penalty) -> str:
        return rounded(penalty.radius / penalty.steepness * task.units.length_km, 2)

    penalties = {"floor": task.physics.floor, "ceiling": task.physics.ceiling}
    return " or ".join(
        f"the {name} (within some {thickness_km(penalty)} km)"
        for name, penalty in penalties.items()
        if penalty.height
    )


def _time_text(task: Task, findings: Findings, time_h: float) -> str:
    unit = time_unit(findings.path.points[-1, at.TIME] * task.units.time_h)
    return f"{time_h / unit.hours:.2f} {unit.name}"


def _verdict_sentence(
    task: Task, findings: Findings, checks: tuple[Check, ...], points: tuple[ConjugatePoint, ...]
) -> str:
    if task.minimum_time:
        better = "arrives sooner"
    else:
        better = "uses less propellant" if task.physics.beta else "burns for less time"
    rival = "no nearby transfer"
    if task.burn_limits is not None:
        rival += " with the same sequence of burns, each within the limits,"
    if task.physics.penalised and findings.verdict == "optimal":
        return (
            f"Locally optimal with a penalty for nearing {_penalties(task)}: {rival} "
            "has a lower sum of cost and penalty. One that keeps to the limit without a penalty "
            "can be slightly better, usually by under 0.1 %."
        )
    if findings.verdict == "optimal" and findings.symmetric:
        return (
            f"Locally optimal, up to a rotation: {rival} {better}, but the whole "
            "transfer can be turned about the centre at no cost."
        )
    if findings.verdict == "optimal":
        return f"Locally optimal: {rival} {better}."
    if findings.verdict == "undecided":
        return (
            "Undecided: the transfer is feasible, but local optimality is not proved, because "
            f"{_doubt(task, findings, checks)}."
        )
    if "fails" in (findings.no_zero_on_arcs.outcome, findings.no_sign_change_at_switches.outcome):
        where = "at a switch" if points[0].on == "switch" else "on a burn"
        return (
            f"Not locally optimal: there is a conjugate point {where}, at "
            f"{_time_text(task, findings, points[0].time_h)}, so a nearby transfer {better}."
        )
    return f"Not locally optimal: a nearby choice of what is free at arrival {better}."


def certificate_of(task: Task, findings: Findings, horizon_h: float) -> Certificate:
    """Put the findings into words; `horizon_h` is what was asked for."""
    hours = task.units.time_h
    found = (
        findings.regular_hamiltonian,
        findings.regular_switches,
        findings.no_zero_on_arcs,
        findings.no_sign_change_at_switches,
        findings.best_arrival,
    )
    named = zip(_sentences(task).items(), found, strict=True)
    checks = tuple(_check(name, sentences, finding) for (name, sentences), finding in named)
    points = tuple(
        ConjugatePoint(point.time * hours, "switch" if point.at_switch else "burn")
        for point in findings.conjugate_points
    )
    reached_h, note = findings.horizon * hours, ""
    if reached_h < horizon_h * (1 - 1e-6):
        reason = _DEGENERATIONS[findings.outcome]
        if findings.doubtful_after is not None:
            reason = (
                "from there on δ is lost in numerical error, so a later conjugate point can be "
                "neither found nor ruled out"
            )
        if task.burn_limits is not None:
            reason = "with limits on burns there is no control law to prolong it by"
        note = f"The search stops at {_time_text(task, findings, reached_h)}: {reason}."
    elif horizon_h > reached_h * (1 - 1e-3):
        reached_h = max(horizon_h, findings.path.points[-1, at.TIME] * hours)
    sentence = _verdict_sentence(task, findings, checks, points)
    return Certificate(findings.verdict, sentence, checks, points, float(reached_h), note)
