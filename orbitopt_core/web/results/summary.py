"""The verdict and the key figures of a solution."""

from typing import Any

from dash import html

from orbitopt_core.figures.theme import VERDICT_WORDS
from orbitopt_core.solution.result import Solution
from orbitopt_core.web.components import verdict_badge
from orbitopt_core.web.wording import counted, distance, duration, hours, number

BURN_HEADERS = ("Burn", "Start (h)", "End (h)", "Length", "Δv (m/s)", "Propellant (kg)")
_NOTABLE_COAST = 0.1  # of the transfer time


def verdict(solution: Solution, *after: Any) -> html.Div:
    """The sentence, whose opening words are the badge."""
    certificate = solution.certificate
    rest = certificate.sentence.removeprefix(f"{VERDICT_WORDS[certificate.verdict]}: ")
    text = html.P([f"{rest[0].upper()}{rest[1:]} {solution.message} ", *after])
    return html.Div([verdict_badge(certificate.verdict), text], id="verdict", className="verdict")


def key_figures(solution: Solution) -> html.Dl:
    burning_h = sum(burn.end_h - burn.start_h for burn in solution.burns)
    keeps_mass = solution.problem.spacecraft.isp_s == float("inf")
    mass_left = "constant mass" if keeps_mass else f"{number(solution.final_mass_kg, 6)} kg arrive"
    revolutions = f"{round(solution.revolutions, 2):g} revolutions"
    days = f"{duration(solution.final_time_h)}, " if solution.final_time_h >= 72 else ""
    length = days + revolutions + _early_finish(solution)
    figures = [
        ("time", "Transfer time", number(solution.final_time_h), "h", length),
        ("propellant", "Propellant", number(solution.propellant_kg), "kg", mass_left),
        ("delta-v", "Δv", number(solution.delta_v_m_s), "m/s", f"{duration(burning_h)} of thrust"),
        (
            "burns",
            "Burns",
            len(solution.burns),
            "",
            counted(len(solution.switch_times_h), "switch"),
        ),
        (
            "altitude",
            "Lowest altitude",
            number(solution.lowest_altitude_km, 4),
            "km",
            "along the path",
        ),
    ]
    return html.Dl([_key_figure(*figure) for figure in figures], className="key-figures")


def second_flight(solution: Solution) -> str:
    return (
        "Flown again by an independent integrator in Cartesian coordinates, it misses its arrival "
        f"point by {distance(solution.miss_distance_km)}."
    )


def burn_rows(solution: Solution) -> list[list[str]]:
    return [
        [
            str(index),
            f"{burn.start_h:.4f}",
            f"{burn.end_h:.4f}",
            duration(burn.end_h - burn.start_h),
            f"{burn.delta_v_m_s:.2f}",
            f"{burn.propellant_kg:.3f}",
        ]
        for index, burn in enumerate(solution.burns, start=1)
    ]


def one_line(solution: Solution) -> str:
    """What tells one solve from the next in a list."""
    return (
        f"{solution.problem.spacecraft.thrust_n:g} N · {round(solution.revolutions, 2):g} rev · "
        f"{number(solution.propellant_kg)} kg · {hours(solution.final_time_h)}"
    )


def _early_finish(solution: Solution) -> str:
    """The time includes any coast along the target orbit, which can be most of it."""
    end_h = solution.burns[-1].end_h if solution.burns else solution.final_time_h
    is_early = end_h < (1 - _NOTABLE_COAST) * solution.final_time_h
    return f"; last burn ends at {duration(end_h)}" if is_early else ""


def _key_figure(name: str, label: str, value: object, unit: str, detail: str) -> html.Div:
    shown = html.Dd([html.Strong(str(value), id=f"key-{name}"), f" {unit}", html.Small(detail)])
    return html.Div([html.Dt(label), shown])
