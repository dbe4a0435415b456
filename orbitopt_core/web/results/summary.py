"""The verdict and the key figures of a solution."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from dash import html

from orbitopt_core.figures.theme import VERDICT_WORDS
from orbitopt_core.problem.spelling.wording import (
    HOURS,
    distance,
    duration,
    hours,
    mass,
    number,
    rounded,
    time_unit,
)
from orbitopt_core.solution.presentation.facts import heights_of, thrusting_h
from orbitopt_core.solution.result import Solution
from orbitopt_core.web.components import verdict_badge
from orbitopt_core.web.examples import truly_named
from orbitopt_core.web.links import link_to
from orbitopt_core.web.trades.sweep_form import porkchop_link

MORE_TIME = 0.2
_TO_THE_MISSION = html.Button("Add a leg", id="add-leg", className="link")
_NOTABLE_COAST = 0.1  # of the transfer time
_NOTABLE_CHANGE = 1e-6
_COMPARED: dict[str, tuple[str, Callable[[float], str]]] = {
    "time": ("final_time_h", duration),
    "propellant": ("propellant_kg", mass),
    "delta-v": ("delta_v_m_s", lambda speed: f"{number(speed, 3)} m/s"),
}


def verdict(solution: Solution, *after: Any) -> html.Div:
    """The sentence, whose opening words are the badge."""
    certificate = solution.certificate
    rest = certificate.sentence.removeprefix(f"{VERDICT_WORDS[certificate.verdict]}: ")
    text = html.P([f"{rest[0].upper()}{rest[1:]} {solution.message} ", *after])
    return html.Div(
        [verdict_badge(certificate.verdict, certificate.caveat), text],
        id="verdict",
        className="verdict",
    )


def key_figures(solution: Solution, before: Solution | None = None) -> html.Dl:
    """The headline's numbers, with their change from `before` if that shares an orbit."""
    problem, time_h = solution.problem, solution.final_time_h
    burning = duration(thrusting_h(solution))
    keeps_mass = problem.spacecraft.isp_s == float("inf")
    mass_left = "constant mass" if keeps_mass else f"{number(solution.final_mass_kg, 6)} kg arrive"
    unit = time_unit(time_h)
    other_unit = "" if time_h < 72 else f"{duration(time_h) if unit == HOURS else hours(time_h)}, "
    length = f"{other_unit}{round(solution.revolutions, 2):g} revolutions{_early_finish(solution)}"
    impulsive = solution.impulsive_delta_v_m_s
    ideal = f"{number(impulsive)} m/s by Hohmann" if impulsive else ""
    heights, arrival = heights_of(problem.model), solution.arrival
    low, high = (heights.text(arrival[f"{end}_altitude_km"], 4) for end in ("perigee", "apogee"))
    figures = {
        "time": (
            "Transfer time",
            number(time_h / unit.hours),
            unit.name,
            [length, *_slower(solution)],
        ),
        "propellant": (
            "Propellant",
            number(solution.propellant_kg),
            "kg",
            [mass_left, *_windows(solution)],
        ),
        "delta-v": ("Δv", number(solution.delta_v_m_s), "m/s", ideal),
        "burns": ("Burns", str(len(solution.burns)), "", f"{burning} of thrust"),
        "altitude": (
            f"Lowest {heights.measure}",
            heights.text(solution.lowest_altitude_km, 4),
            heights.unit,
            [f"ends in {low} × {high} {heights.unit}", html.Br(), _TO_THE_MISSION],
        ),
    }
    changes = _changes(solution, before)
    shown = [_key_figure(name, *figure, changes.get(name)) for name, figure in figures.items()]
    return html.Dl(shown, className="key-figures")


def _changes(solution: Solution, before: Solution | None) -> dict[str, str]:
    now = solution.problem
    if before is None or (
        before.problem.departure != now.departure and before.problem.target != now.target
    ):
        return {}
    changes = {}
    for name, (attribute, words) in _COMPARED.items():
        change = getattr(solution, attribute) - getattr(before, attribute)
        if abs(change) > _NOTABLE_CHANGE * getattr(solution, attribute):
            changes[name] = f"{'+' if change > 0 else '−'}{words(abs(change))} vs last"
    return changes


def _slower(solution: Solution) -> list[Any]:
    """From the quickest transfer, the way to what a little patience saves."""
    if solution.problem.objective != "time" or not solution.burns:
        return []
    duration_h = float(f"{(1 + MORE_TIME) * solution.final_time_h:.5g}")
    transfer = replace(
        solution.problem.transfer, revolutions=None, final_longitude_rad=None, duration_h=duration_h
    )
    patient = truly_named(
        replace(solution.problem, objective="fuel", transfer=transfer, guess=None)
    )
    return [html.Br(), html.A(f"Allow {100 * MORE_TIME:.0f} % more time", href=link_to(patient))]


def _windows(solution: Solution) -> list[Any]:
    link = porkchop_link(solution.problem)
    return [html.Br(), html.A("Porkchop plot", href=link)] if link else []


def independent_check(solution: Solution) -> str:
    return (
        "Propagated by an independent integrator in Cartesian coordinates, it misses its arrival "
        f"point by {distance(solution.miss_distance_km)}."
    )


def subject(solution: Solution) -> html.Div:
    """Which transfer a page is about."""
    name = html.H2(solution.problem.name or "Untitled")
    return html.Div([name, html.Span(one_line(solution))], className="row subject")


def one_line(solution: Solution) -> str:
    """What tells one solve from the next in a list."""
    thrust_n, time_h = solution.problem.spacecraft.thrust_n, solution.final_time_h
    return (
        f"{rounded(thrust_n, 6)} N · {round(solution.revolutions, 2):g} rev · "
        f"{number(solution.propellant_kg)} kg · {time_unit(time_h).text(time_h)}"
    )


def _early_finish(solution: Solution) -> str:
    """The time includes any coast along the target orbit, which can be most of it."""
    end_h = solution.burns[-1].end_h if solution.burns else solution.final_time_h
    is_early = end_h < (1 - _NOTABLE_COAST) * solution.final_time_h
    return f"; last burn ends at {duration(end_h)}" if is_early else ""


def _key_figure(
    name: str, label: str, value: str, unit: str, detail: Any, change: str | None
) -> html.Div:
    since = html.Span(change, id=f"change-{name}", className="change") if change else None
    shown = html.Dd([html.Strong(value, id=f"key-{name}"), f" {unit}", html.Small(detail)])
    return html.Div([html.Dt([label, since]), shown])
