"""What the main page's scripts are given to show. The browser's side is assets/results.js."""

from dataclasses import asdict
from typing import Any

from dash import html

from orbitopt_core.figures import captions
from orbitopt_core.figures.scenes.playback import playback_data, with_playhead
from orbitopt_core.figures.scenes.space import projections_figure, transfer_figure
from orbitopt_core.figures.series import Window
from orbitopt_core.figures.timelines.burn_map import burn_map_figure
from orbitopt_core.figures.timelines.histories import (
    control_figure,
    elements_figure,
    orbit_figure,
    pulse_figure,
)
from orbitopt_core.jobs.storage.results import load_solution
from orbitopt_core.problem.model import Problem
from orbitopt_core.solution.result import Solution
from orbitopt_core.web import horizon
from orbitopt_core.web.live.knobs import knobs_of
from orbitopt_core.web.results import paper, summary
from orbitopt_core.web.results.arrival import on_the_way, orbit_reached
from orbitopt_core.web.results.forces import force_notes
from orbitopt_core.web.results.ranked_sensitivities import what_would_help

Data = dict[str, Any]


def moving_parts(solution: Solution, link: str, before: Solution | None) -> Data:
    """What follows a slider."""
    why = html.A("See why", href=f"/optimality{link}")
    return {
        "link": link,
        "summary": [summary.verdict(solution, why), summary.key_figures(solution, before)],
        "scene": with_playhead(transfer_figure(solution)),
        "pulse": pulse_figure(solution),
    }


def first_screen(key: str, link: str, compared: list[str]) -> Data | None:
    """None if the solution has left the cache. `compared` holds the keys of the last two shown."""
    if (solution := load_solution(key)) is None:
        return None
    earlier = {each: load_solution(each) for each in compared[:2]}
    others = [each for each, other in earlier.items() if other and other.replay != solution.replay]
    name = solution.problem.name or "Untitled"
    return moving_parts(solution, link, earlier[others[0]] if others else None) | {
        "key": key,
        "compared": [key, *others[:1]],
        "forces": force_notes(solution),
        "knobs": knobs(solution.problem),
        "projections": projections_figure(solution),
        "recent": {"link": link, "name": name, "detail": summary.one_line(solution)},
    }


def knobs(problem: Problem) -> list[Data]:
    return [asdict(knob) for knob in knobs_of(problem)]


def _engine_caption(solution: Solution) -> html.Span:
    """Its class has the style sheet hide what is said of δ, and δ's controls."""
    is_held = solution.replay.limits_bind
    words = captions.on_the_engine(solution.problem, limits_bind=is_held)
    return html.Span(words, className="within-limits" if is_held else None)


def details(
    key: str, root: str, notation: str, window_h: Window | None, whole: bool
) -> Data | None:
    """What lies below the fold: the two histories, and if `whole` the rest."""
    if (solution := load_solution(key)) is None:
        return None
    path = solution.prolonged_trajectory
    draw_elements = orbit_figure if notation == "apsides" else elements_figure
    figures = {
        "control": control_figure(solution, horizon.root_of(root), path, window_h),
        "elements": draw_elements(solution, window_h),
    }
    if not whole:
        return {"figures": figures}
    note = f"{solution.certificate.horizon_note} {paper.horizon_remark(solution)}".strip()
    return {
        "figures": {"burn-map": burn_map_figure(solution)} | figures,
        "playback": playback_data(solution),
        "children": {
            "arrival": orbit_reached(solution),
            "on-the-way": on_the_way(solution),
            "improvements": what_would_help(solution),
            "engine-caption": _engine_caption(solution),
            "map-caption": captions.on_the_burn_map(solution.problem),
            "paper": paper.comparison(solution),
            "horizon-note": note,
        },
    }
