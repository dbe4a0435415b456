"""The dashboard's figures and sweeps, for a notebook or a script."""

import base64
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import plotly.graph_objects as go

from orbitopt_core.errors import InvalidInputError
from orbitopt_core.figures import neighbour, theme
from orbitopt_core.figures.scenes import space
from orbitopt_core.figures.timelines import burn_map, determinant, histories
from orbitopt_core.problem.checks import check_problem
from orbitopt_core.problem.model import Problem
from orbitopt_core.problem.spelling.mistakes import invalid, quoted, reason
from orbitopt_core.solution.result import Solution
from orbitopt_core.studies import sweep as sweeps

if TYPE_CHECKING:
    import pandas as pd

_FIGURES: dict[str, Callable[[Solution], theme.Figure]] = {
    "trajectory": space.transfer_figure,
    "projections": space.projections_figure,
    "control": histories.control_figure,
    "orbit": histories.orbit_figure,
    "elements": histories.elements_figure,
    "burn_map": burn_map.burn_map_figure,
    "conjugate_points": determinant.determinant_figure,
    "neighbour": neighbour.neighbour_figure,
}
_HOW_TO_VARY = 'Give each name its first value, last value and count, as {"thrust_n": (8, 12, 5)}.'


def figure(solution: Solution, kind: str = "trajectory") -> go.Figure:
    """One of the dashboard's figures, as a Plotly figure.

    The kinds are "trajectory", "projections", "control", "orbit", "elements", "burn_map",
    "conjugate_points" and "neighbour".
    """
    if not isinstance(solution, Solution):
        raise invalid("solution", "This is not a Solution. Get one from solve or load_solution.")
    if not isinstance(kind, str) or kind not in _FIGURES:
        raise invalid("kind", f"There is no figure {quoted(kind)}. Use {', '.join(_FIGURES)}.")
    return go.Figure(_unpacked(_FIGURES[kind](solution)))


def _unpacked(value: Any) -> Any:
    """The page is sent arrays in base64, which would be of no use to a reader of `figure.data`."""
    if isinstance(value, list):
        return [_unpacked(item) for item in value]
    if not isinstance(value, dict):
        return value
    if "bdata" not in value:
        return {key: _unpacked(item) for key, item in value.items()}
    shape = [int(length) for length in value.get("shape", "-1").split(",")]
    return np.frombuffer(base64.b64decode(value["bdata"]), f"<{value['dtype']}").reshape(shape)


def sweep(
    problem: Problem,
    vary: Mapping[str, Sequence[object]],
    *,
    progress: Callable[[str, float], None] | None = None,
) -> "pd.DataFrame":
    """Solve a grid of one or two quantities in this process, and return one row a point.

    `vary` gives each name its first value, last value and count: {"thrust_n": (8, 12, 5)}.
    A point that fails keeps its row, with its `status` and `message`.
    """
    check_problem(problem)
    if not isinstance(vary, Mapping):
        raise invalid("vary", _HOW_TO_VARY)
    axes = tuple(_axis(name, span) for name, span in vary.items())
    return sweeps.sweep(sweeps.Sweep(problem, axes), progress)


def _axis(name: object, span: object) -> sweeps.Axis:
    if not isinstance(span, tuple | list) or len(span) != 3:
        raise invalid("vary", _HOW_TO_VARY)
    try:
        return sweeps.Axis.from_text(str(name), *map(str, span))
    except InvalidInputError as error:
        raise invalid("vary", f"For {quoted(name)}: {reason(error)}") from None
