"""What the form says while a problem is typed: its mistakes, its orbits and an estimate."""

import math
from typing import Any

from orbitopt_core.errors import OrbitOptError
from orbitopt_core.figures.scenes.curves import typed_orbit_curves
from orbitopt_core.figures.scenes.views import projections, scene
from orbitopt_core.problem.bodies import body_of
from orbitopt_core.problem.ephemerides.remarks import cautions
from orbitopt_core.problem.estimate import estimate
from orbitopt_core.problem.geometry.orbits import departure_conic
from orbitopt_core.problem.model import Problem
from orbitopt_core.problem.reading.keys import EPHEMERIS_KEYS
from orbitopt_core.problem.reading.schema import problem_from_dict
from orbitopt_core.problem.spelling.wording import duration
from orbitopt_core.web.form.constants import constants
from orbitopt_core.web.form.following import element_values, whose
from orbitopt_core.web.form.labels import spoken
from orbitopt_core.web.form.typed import mistakes, typed_model, typed_orbit, typed_problem
from orbitopt_core.web.form.values import (
    OPEN_ENDING,
    ORBITS,
    SWITCHES,
    Values,
    control,
    is_rendezvous,
    typed_fields,
)
from orbitopt_core.web.links import link_to, link_with, nested


def review(values: Values) -> dict[str, Any]:
    """Everything that assets/form.js shows about these values."""
    model = typed_model(values)
    orbits = {section: typed_orbit(values, section) for section in ORBITS}
    departure, target = orbits.values()
    curves = typed_orbit_curves(departure, target, model.radius_km)
    hidden = {f"{section}.{key}" for section in ORBITS for key in EPHEMERIS_KEYS}
    shown = typed_fields(values).keys() - hidden
    found = mistakes(values)
    elsewhere = [f"{spoken(field)}: {found[field]}" for field in found if field not in shown]
    return {
        "mistakes": {
            SWITCHES.get(field, control(field)): found[field] for field in found if field in shown
        },
        "general": " ".join(elsewhere),
        "values": values,
        "link": _link(values, found),
        "elements": element_values(values, "departure", departure)
        | element_values(values, "target", target),
        "whose": {section: whose(values, section, orbit) for section, orbit in orbits.items()},
        "cautions": "" if found else " ".join(cautions(typed_problem(values))),
        "constants": constants(model),
        "scene": scene(curves, model),
        "projections": projections(curves, model),
    } | _advice(values)


def _link(values: Values, found: dict[str, str]) -> str:
    """A link to what is typed. One with mistakes opens on the same mistakes."""
    if not found:
        return link_to(typed_problem(values))
    fields = typed_fields(values)
    return link_with({field: text for field, text in fields.items() if text or field in found})


def _advice(values: Values) -> dict[str, Any]:
    """The revolutions that would suit, which needs everything but the transfer's length."""
    tables = nested(typed_fields(values))
    has_length = not mistakes(values)
    stand_in = {"duration_h": 1} if is_rendezvous(values) else {"revolutions": 1}
    try:
        problem = problem_from_dict(tables if has_length else tables | {"transfer": stand_in})
        expected = estimate(problem)
    except OrbitOptError:
        return {"estimate": "", "suggested": None}
    wait = f" Expect {_wait(expected.run_time_s)} to solve." if has_length else ""
    if problem.is_rendezvous and not has_length and problem.objective == "fuel":
        span = _time_to_meet(problem, expected.shortest_time_h)
        return {"estimate": f"A duration to start from: {span}.", "suggested": span}
    if problem.is_rendezvous:
        return {"estimate": wait.strip(), "suggested": None}
    if problem.transfer.duration_h is not None and values["ending"] == OPEN_ENDING:
        least = f"With the engine always on it may take {duration(expected.shortest_time_h)}."
        return {"estimate": least + wait, "suggested": None}
    if problem.objective == "time":
        is_held = values["ending"] in ("revolutions", "final_longitude_rad")
        hint = " For the quickest, let the solver set the end." if is_held else ""
        length = _roughly(expected.fewest_revolutions)
        return {"estimate": f"It may take {length}.{hint}{wait}", "suggested": None}
    suggested = f"{expected.revolutions:g}"
    is_typed = has_length and problem.transfer.revolutions == float(suggested)
    return {
        "estimate": f"Suggested revolutions: {suggested}; fewer may do.{wait}",
        "suggested": None if is_typed else suggested,
    }


def _time_to_meet(problem: Problem, shortest_time_h: float) -> str:
    """Time to burn, and to drift into place: a planet's year, or ten revolutions of a satellite."""
    model = problem.model
    a_km = max(
        departure_conic(end, model.radius_km).a_km for end in (problem.departure, problem.target)
    )
    period_h = math.tau * math.sqrt(a_km**3 / model.mu_km3_s2) / 3600
    drifting_h = period_h * (1 if body_of(model.mu_km3_s2) == "sun" else 10)
    hours = max(drifting_h, 2 * shortest_time_h)
    amount, unit = (hours / 24, "d") if hours > 72 else (hours, "h")
    return f"{float(f'{amount:.2g}'):g} {unit}"


def _roughly(revolutions: float) -> str:
    """No more digits than the estimate deserves: it can be a quarter too high."""
    if revolutions < 1.5:
        return "a revolution or so" if revolutions > 0.75 else "under a revolution"
    return f"roughly {float(f'{round(revolutions):.2g}'):g} revolutions"


def _wait(seconds: float) -> str:
    return "under a second" if seconds < 1 else f"about {seconds:.0f} s"
