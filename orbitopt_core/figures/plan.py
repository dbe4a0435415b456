"""The thrust plan in rounded figures, for the page and the report."""

import math

from orbitopt_core.problem.spelling.wording import duration, number, time_unit
from orbitopt_core.solution.presentation.plan import plan_table
from orbitopt_core.solution.result import Solution

MOST_ROWS = 500
CAPTION = (
    "A row for each stretch in which the engine really fires: an eclipse ends one. The angles are "
    "those of the mean thrust. In the orbit's plane, 0° is forwards, 90° outwards and ±180° "
    "braking; out of it, positive is along the orbit's normal."
)


def plan_rows(solution: Solution) -> list[list[str]]:
    """The headings, a row for each firing, and a last row of one cell if there are more."""
    plan, unit = plan_table(solution, MOST_ROWS + 1), time_unit(solution.final_time_h)
    scale = solution.problem.departure.time_scale or "UTC"
    dated = [name for name in plan.columns if name == f"start_{scale.lower()}"]
    headings = ["Firing", *(f"Start ({scale})" for _ in dated)]
    headings += [f"Start ({unit.name})", f"End ({unit.name})", "Length", "Δv (m/s)"]
    headings += ["Propellant (kg)", "In plane (°)", "Out of plane (°)", "Peak slew (°/min)"]
    rows = [
        [
            str(row["firing"]),
            *(row[name][:19].replace("T", " ") for name in dated),
            f"{row['start_h'] / unit.hours:.4f}",
            f"{row['end_h'] / unit.hours:.4f}",
            duration(row["end_h"] - row["start_h"]),
            number(row["delta_v_m_s"], 4),
            number(row["propellant_kg"], 4),
            *_angles(*(row[f"direction_{axis}"] for axis in ("radial", "transverse", "normal"))),
            number(60 * row["peak_slew_deg_s"], 2),
        ]
        for row in plan.iloc[:MOST_ROWS].to_dict("records")
    ]
    more = [["The later firings are in the plan's CSV file."]] if len(plan) > MOST_ROWS else []
    return [headings, *rows, *more]


def _angles(radial: float, transverse: float, normal: float) -> list[str]:
    angles = math.atan2(radial, transverse), math.atan2(normal, math.hypot(radial, transverse))
    return [f"{round(math.degrees(angle), 1) + 0.0:.1f}".replace("-", "−") for angle in angles]
