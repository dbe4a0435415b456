"""The dashboard's figures and sweeps, for a notebook or a script."""

import base64
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import plotly.graph_objects as go

from orbitopt_core.errors import InvalidInputError
from orbitopt_core.figures import neighbour, theme
from orbitopt_core.figures.guidance import flights, gains, nudges, replanned, samples
from orbitopt_core.figures.scenes import space
from orbitopt_core.figures.timelines import burn_map, determinant, histories
from orbitopt_core.flight.feedback import guidance
from orbitopt_core.flight.replanning import replan_after_outage
from orbitopt_core.flight.simulation import Simulator
from orbitopt_core.flight.statistics import Dispersion
from orbitopt_core.problem.checks import check_problem
from orbitopt_core.problem.model import Problem
from orbitopt_core.problem.spelling.mistakes import invalid, quoted, reason
from orbitopt_core.problem.spelling.numbers import parse_number
from orbitopt_core.solution.result import Solution
from orbitopt_core.studies import sweep as sweeps

if TYPE_CHECKING:
    import pandas as pd

Options = Mapping[str, object]

_FIGURES: dict[str, Callable[[Any], theme.Figure]] = {
    "trajectory": space.transfer_figure,
    "projections": space.projections_figure,
    "control": histories.control_figure,
    "orbit": histories.orbit_figure,
    "elements": histories.elements_figure,
    "burn_map": burn_map.burn_map_figure,
    "conjugate_points": determinant.determinant_figure,
    "neighbour": neighbour.neighbour_figure,
    "gains": lambda solution: gains.gains_figure(solution, guidance(solution)),
}
_WITH_OPTIONS: dict[str, Callable[[Any, Options], theme.Figure]] = {
    "approach": lambda solution, given: flights.approach_figure(solution, _nudged(solution, given)),
    "arrival": lambda solution, given: flights.arrival_figure(solution, _nudged(solution, given)),
    "outage": lambda solution, given: _outage(solution, given),
}
_OF_A_DISPERSION: dict[str, Callable[[Any], theme.Figure]] = {
    "cloud": samples.cloud_figure,
    "histogram": samples.histogram_figure,
}
_HOW_TO_VARY = 'Give each name its first value, last value and count, as {"thrust_n": (8, 12, 5)}.'


def figure(
    solution: Solution | Dispersion, kind: str = "trajectory", **options: object
) -> go.Figure:
    """One of the dashboard's figures, as a Plotly figure.

    The kinds are "trajectory", "projections", "control", "orbit", "elements", "burn_map",
    "conjugate_points", "neighbour" and "gains". "approach" and "arrival" show a flight with the
    errors `thrust_percent`, `pointing_deg`, `height_km` and `speed_m_s`: by default, 2 % less
    thrust. "outage" needs `start_h` and `outage_h`. A Dispersion has "cloud" and "histogram".
    """
    if not isinstance(solution, Solution | Dispersion):
        raise invalid("solution", "This is not a Solution. Get one from solve or load_solution.")
    is_solution = isinstance(solution, Solution)
    plain, with_options = (_FIGURES, _WITH_OPTIONS) if is_solution else (_OF_A_DISPERSION, {})
    if kind not in (kinds := [*plain, *with_options]):
        raise invalid(
            "kind",
            f"A {type(solution).__name__} has no figure {quoted(kind)}. Use {', '.join(kinds)}.",
        )
    if kind in with_options:
        return go.Figure(_unpacked(with_options[kind](solution, options)))
    if options:
        raise invalid(next(iter(options)), f"The figure {kind!r} has no options. Leave this out.")
    return go.Figure(_unpacked(plain[kind](solution)))


def _nudged(solution: Solution, options: Options) -> dict[str, nudges.Flight]:
    nudge = nudges.Nudge.of(options or nudges.TYPICAL)
    return nudges.fly_nudged(Simulator(solution), nudge)


def _outage(solution: Solution, options: Options) -> theme.Figure:
    names = ("start_h", "outage_h")
    for name in sorted(options.keys() ^ {*names}):
        raise invalid(name, "The figure of an outage takes start_h and outage_h. Give just those.")
    hours = [parse_number(options[name], name) for name in names]
    return replanned.outage_figure(solution, replan_after_outage(solution, *hours), *hours)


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
