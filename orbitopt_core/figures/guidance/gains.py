"""How strongly the feedback answers an error, against time."""

import math
from typing import TYPE_CHECKING

import numpy as np

from orbitopt_core.figures import theme
from orbitopt_core.figures.guidance.flights import decades
from orbitopt_core.figures.panels import Panel, burn_bands, stacked
from orbitopt_core.figures.series import MOST_SLICES, is_long, short
from orbitopt_core.figures.theme import Figure, Trace
from orbitopt_core.flight.feedback import Guidance
from orbitopt_core.problem.spelling.wording import time_unit
from orbitopt_core.solution.result import Array, Solution

if TYPE_CHECKING:
    import pandas as pd

_PANELS = {
    "steering_deg_per_m_s": ("Steering", "° per m/s"),
    "switch_s_per_m_s": ("Next switch", "s per m/s"),
}
_MOST_DECADES = 9
_CLOSE_H = 0.4  # on each side of a conjugate point
_CLOSE_POINTS = 300
_CLOSE_HEIGHT = 12  # times the gain at the edges of that window


def gains_figure(solution: Solution, law: Guidance) -> Figure:
    """The largest response to an error of velocity, of the direction and of the next switch."""
    table, path = law.gains(), solution.trajectory
    panels = []
    for column, (name, unit) in _PANELS.items():
        time_h, gain = table["time_h"].to_numpy(), table[column].to_numpy()
        gain = np.where(gain > 0, gain, np.nan)  # a switch that a limit or the shadow holds has 0
        if np.isnan(gain).all():
            continue
        if is_long(path):
            time_h, gain = _largest_in_slices(time_h, gain)
        high = math.log10(np.nanmax(gain)) + 0.2
        low = max(math.floor(math.log10(np.nanmin(gain))), high - _MOST_DECADES)
        curve = _curve(time_h, gain, name, unit)
        axis = decades(min(low, high - 1.3) - 0.2, high, most_ticks=4)
        panels.append(Panel(f"{name} ({unit})", [curve], axis=axis))
    backdrop = [*([] if is_long(path) else burn_bands(path)), *_conjugate_marks(law)]
    span_h = 0, 1.005 * solution.final_time_h
    return stacked(panels, backdrop, span_h, time_unit(solution.final_time_h), showlegend=True)


def pole_figure(law: Guidance, at_h: float) -> Figure:
    """The one gain, with its sign, that is largest at a conjugate point on a burn."""
    table = law.gains()
    near = table[(table["time_h"] - at_h).abs() < _CLOSE_H].dropna(subset="ux_per_vx_km_s")
    time_h, gain = near["time_h"].to_numpy(), math.degrees(1e-3) * _largest_column(near)
    # The gain times the time to the pole is smooth, and so can be interpolated.
    fine_h = np.sort(np.r_[np.linspace(time_h[0], time_h[-1], _CLOSE_POINTS), at_h])
    to_pole_h = np.where(fine_h == at_h, np.nan, fine_h - at_h)
    smooth = np.interp(fine_h, time_h, gain * (time_h - at_h)) / to_pole_h
    height = _CLOSE_HEIGHT * np.abs(gain[[0, -1]]).max()
    curve = _curve(fine_h, smooth, "Steering", "° per m/s")
    curve["line"] |= {"width": 2.2}
    panel = Panel("One steering gain (° per m/s)", [curve], axis={"range": [-height, height]})
    return stacked([panel], _conjugate_marks(law), (time_h[0], time_h[-1]), showlegend=True)


def _largest_column(table: "pd.DataFrame") -> Array:
    gains = table.filter(regex=r"^u._per_v")
    return np.asarray(gains[gains.abs().max().idxmax()])


def _largest_in_slices(time_h: Array, gain: Array) -> tuple[Array, Array]:
    """Every revolution would make a block of ink, so only the peaks are joined."""
    rows = np.flatnonzero(np.isfinite(gain))
    slices = np.array_split(rows, min(len(rows), MOST_SLICES // 8))
    peaks = [rows[np.argmax(gain[rows])] for rows in slices]
    return time_h[peaks], gain[peaks]


def _curve(time_h: Array, gain: Array, name: str, unit: str) -> Trace:
    return {
        "type": "scatter",
        "mode": "lines",
        "name": name,
        "x": time_h,
        "y": short(gain),
        "line": {"color": theme.WAY_COLOURS["feedback"], "width": 1.8},
        "showlegend": False,
        "hovertemplate": f"%{{y:,.3~r}} {unit}<extra></extra>",
    }


def _conjugate_marks(law: Guidance) -> list[Trace]:
    if (at_h := law.unbounded_at_h) is None:
        return []
    common = {"type": "scatter", "hoverinfo": "skip"}
    before = {"x": [0, 0, at_h, at_h], "y": [0, 1, 1, 0], "mode": "none", "fill": "tozeroy"}
    line = {"x": [at_h, at_h], "y": [0, 1], "mode": "lines"}
    style = {"color": theme.CONJUGATE, "width": 1.5, "dash": "dash"}
    return [
        common | before | {"name": "No feedback", "fillcolor": theme.faded(theme.DEPARTURE, 0.2)},
        common | line | {"name": "Conjugate to the arrival", "line": style},
    ]
