"""The sliders that nudge one flight, and the words on how it ends."""

import math
from collections.abc import Mapping
from typing import Any

from dash import dcc, html

from orbitopt_core.figures.guidance.flights import NEAREST_KM
from orbitopt_core.figures.guidance.nudges import KEYS, TYPICAL
from orbitopt_core.flight.simulation import Flown
from orbitopt_core.flight.statistics import FAILURES, WAYS
from orbitopt_core.problem.spelling.wording import distance, duration, mass, rounded
from orbitopt_core.solution.result import Solution
from orbitopt_core.web import components as ui

SLIDERS = {name: f"nudge-{name}" for name in KEYS}
RANGED = ("height_km", "speed_m_s")  # their ranges follow the transfer
_REACH = {"thrust_percent": 5.0, "pointing_deg": 5.0, "height_km": 50.0, "speed_m_s": 20.0}
_STEPS = 20  # on each side of zero
_SHARE_OF_DELTA_V = 0.02
_NOTABLE = 1e-6
_HELPS_LITTLE = (
    "Feedback is linear in the error, and does little here. Such a flight has to be replanned."
)


def layout() -> html.Div:
    answer = [html.Div(id="flight-ends", role="status"), ui.job_progress("flight-job")]
    sliders = html.Div([_slider(name) for name in KEYS], className="nudges")
    approach = ui.figure_card(
        "approach",
        "Closing on the target",
        "How far the flight would miss if it ended now; a marker shows where it does end. Each "
        "line of the grid is a power of ten. By the clock, the engine fires at the planned times "
        "in the planned directions. Feedback turns the thrust and moves the switches.",
        height=400,
    )
    arrival = ui.figure_card(
        "arrival",
        "The orbits reached",
        "Seen from above the target orbit. Drag to zoom in on a small miss.",
        height=400,
    )
    parts = [ui.card("Nudge the spacecraft", sliders, *answer), approach, arrival]
    return html.Div(parts, className="nudging")


def _slider(name: str) -> html.Div:
    slider_id, (low, high, step) = SLIDERS[name], _range(_REACH[name])
    value = TYPICAL.get(name, 0)
    shown = html.Output(id=f"{slider_id}-shown", htmlFor=slider_id)
    slider = dcc.Input(id=slider_id, type="range", min=low, max=high, step=step, value=value)
    label = html.Label(KEYS[name].label, htmlFor=slider_id)
    unit = ui.attributes(data_unit=KEYS[name].unit)
    return html.Div([label, shown, slider], className="knob", **unit)


def ranges(solution: Solution) -> list[float]:
    """The least value, the largest and the step of each of `RANGED`, and its value at rest."""
    path, model = solution.trajectory, solution.problem.model
    speed_m_s = min(KEYS["speed_m_s"].high, _SHARE_OF_DELTA_V * solution.delta_v_m_s or 1.0)
    # A height that disturbs the orbit about as much as that speed does.
    height_km = speed_m_s / 1000 * math.sqrt(path.p_km[0] ** 3 / model.mu_km3_s2)
    return [one for reach in (height_km, speed_m_s) for one in (*_range(round_figure(reach)), 0)]


def _range(reach: float) -> tuple[float, float, float]:
    return -reach, reach, float(f"{reach / _STEPS:.3g}")


def round_figure(value: float) -> float:
    """The largest of 1, 2 or 5 times a power of ten that does not exceed it."""
    mantissa, _, exponent = f"{value:e}".partition("e")
    return float(f"{max(one for one in (1, 2, 5) if one <= float(mantissa))}e{exponent}")


def ends(saved: Mapping[str, list[Any]]) -> list[Any]:
    """How the flight ends in each way, against the plan's own end."""
    plan, clock, feedback = (Flown(*saved[way]) for way in ("plan", "clock", "feedback"))
    shown = html.Dl([_end("clock", clock, plan), _end("feedback", feedback, plan)])
    is_nudged = clock.miss_km > 10 * max(plan.miss_km, NEAREST_KM)
    helps_little = is_nudged and feedback.miss_km > clock.miss_km / 3
    return [shown, html.P(_HELPS_LITTLE, className="explanation") if helps_little else None]


def _end(way: str, end: Flown, plan: Flown) -> html.Div:
    if end.outcome == "no_feedback":
        headline, detail = "Impossible", "because of the conjugate point"
    elif end.outcome != "flown":
        headline, detail = "Fails", f"It {FAILURES[end.outcome]}, after {duration(end.time_h)}."
    else:
        miss = "under 1 m" if end.miss_km < NEAREST_KM else distance(float(f"{end.miss_km:.3g}"))
        headline, detail = f"Misses by {miss}", f"{_spent(end, plan)}, {_timing(end, plan)}"
    shown = html.Dd([html.Strong(headline, id=f"end-{way}"), html.Small(detail)])
    return html.Div([html.Dt(WAYS[way].capitalize()), shown], className=way)


def _spent(end: Flown, plan: Flown) -> str:
    more_kg, more_m_s = end.propellant_kg - plan.propellant_kg, end.delta_v_m_s - plan.delta_v_m_s
    if not plan.propellant_kg:
        amount = f"{rounded(abs(more_m_s))} m/s {'more' if more_m_s > 0 else 'less'} Δv"
        return amount if abs(more_m_s) > _NOTABLE * plan.delta_v_m_s else "The planned Δv"
    amount = f"{mass(abs(more_kg))} {'more' if more_kg > 0 else 'less'} propellant"
    return amount if abs(more_kg) > _NOTABLE * plan.propellant_kg else "The planned propellant"


def _timing(end: Flown, plan: Flown) -> str:
    delay_h = end.time_h - plan.time_h
    if abs(delay_h) < _NOTABLE * plan.time_h:
        return "on time"
    return f"{duration(abs(delay_h))} {'late' if delay_h > 0 else 'early'}"
