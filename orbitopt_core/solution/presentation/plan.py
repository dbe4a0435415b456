"""The thrust plan: a row for each firing, which is a stretch with the engine really on."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from orbitopt_core.solution.presentation.firings import burning_rad, firing_steps, step_near
from orbitopt_core.solution.presentation.tables import csv_text, with_reference
from orbitopt_core.solution.result import Array, Solution

_STEPS_AFFORDED = 8000
_AXES = ("x", "y", "z", "radial", "transverse", "normal")


class _Spans(NamedTuple):
    """Steps, or whole firings, under the names of `Steps`."""

    opens: NDArray[np.bool_]
    start_h: Array
    end_h: Array
    delta_v_m_s: Array
    impulse_n_s: Array
    first_direction: Array
    last_direction: Array
    delta_v_vector_m_s: Array
    slew_rad_s: Array

    def rows(self, rows: slice) -> "_Spans":
        return _Spans._make(column[rows] for column in self)

    def joined(self) -> "_Spans":
        """With one row for each firing."""
        firsts = np.flatnonzero(self.opens)
        lasts = np.append(firsts[1:], len(self.opens)) - 1
        return _Spans(
            opens=self.opens[firsts],
            start_h=self.start_h[firsts],
            end_h=self.end_h[lasts],
            delta_v_m_s=np.add.reduceat(self.delta_v_m_s, firsts),
            impulse_n_s=np.add.reduceat(self.impulse_n_s, firsts),
            first_direction=self.first_direction[firsts],
            last_direction=self.last_direction[lasts],
            delta_v_vector_m_s=np.add.reduceat(self.delta_v_vector_m_s, firsts),
            slew_rad_s=np.maximum.reduceat(self.slew_rad_s, firsts),
        )


_NONE = _Spans._make(
    [np.zeros(0, bool), *[np.zeros(0)] * 4, *[np.zeros((0, len(_AXES)))] * 3, np.zeros(0)]
)


def plan_table(solution: Solution, most_rows: int | None = None) -> pd.DataFrame:
    """One row for each stretch in which the engine really fires: an eclipse ends one.

    With `most_rows`, it stops after so many, which is quick for a long transfer.
    """
    parts, count = [], 0
    for part in _parts(solution, lambda _: None):
        parts.append(part)
        count += len(part)
        if most_rows is not None and count >= most_rows:
            break
    return pd.concat(parts, ignore_index=True).iloc[:most_rows]


def plan_csv(solution: Solution, progress: Callable[[float], None]) -> Iterator[str]:
    """The same table as CSV, in parts."""
    for number, part in enumerate(_parts(solution, progress)):
        yield csv_text(part, header=number == 0)


def _parts(solution: Solution, progress: Callable[[float], None]) -> Iterator[pd.DataFrame]:
    """At least one, which is empty only if the engine never fires."""
    unfinished, done = _NONE, 0
    for steps in firing_steps(solution, step_near(burning_rad(solution) / _STEPS_AFFORDED)):
        named = unfinished._asdict().items()
        columns = (np.concatenate([old, getattr(steps, name)]) for name, old in named)
        firings = _Spans._make(columns).joined()
        finished, unfinished = firings.rows(slice(-1)), firings.rows(slice(-1, None))
        if len(finished.opens):
            yield _table_of(solution, finished, done)
        done += len(finished.opens)
        progress(float(steps.end_h[-1]) / solution.final_time_h)
    yield _table_of(solution, unfinished, done)


def _table_of(solution: Solution, firings: _Spans, done: int) -> pd.DataFrame:
    problem, duration_s = solution.problem, 3600 * (firings.end_h - firings.start_h)
    exhaust_m_s = problem.spacecraft.isp_s * problem.model.g0_m_s2
    burn_starts_h = [burn.start_h for burn in solution.burns]
    table = pd.DataFrame(
        {
            "burn": np.searchsorted(burn_starts_h, (firings.start_h + firings.end_h) / 2),
            "start_h": firings.start_h,
            "end_h": firings.end_h,
            "duration_s": duration_s,
            "delta_v_m_s": firings.delta_v_m_s,
            "propellant_kg": firings.impulse_n_s / exhaust_m_s,
            "firing": done + 1 + np.arange(len(duration_s)),
            "mean_thrust_n": firings.impulse_n_s / duration_s,
            "peak_slew_deg_s": np.degrees(firings.slew_rad_s),
            **_directions("direction", firings.delta_v_vector_m_s),
            **_directions("start_direction", firings.first_direction),
            **_directions("end_direction", firings.last_direction),
        }
    )
    return with_reference(table, solution, {"start": "start_h", "end": "end_h"})


def _directions(name: str, vectors: Array) -> dict[str, Array]:
    halves = [half / np.linalg.norm(half, axis=1, keepdims=True) for half in np.hsplit(vectors, 2)]
    return {f"{name}_{axis}": part for axis, part in zip(_AXES, np.hstack(halves).T, strict=True)}
