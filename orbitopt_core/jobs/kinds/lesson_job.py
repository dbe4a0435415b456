"""The guided lesson as a job: each step solves its examples and stores their figures."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass

import numpy as np

from orbitopt_core.figures import lessons as figures
from orbitopt_core.figures.guidance.gains import gains_figure, pole_figure
from orbitopt_core.figures.neighbour import neighbour_figure
from orbitopt_core.figures.theme import Figure
from orbitopt_core.flight.feedback import guidance
from orbitopt_core.jobs.kinds.plans import Progress, Task, Work
from orbitopt_core.jobs.storage.keys import digest
from orbitopt_core.jobs.storage.protocol import Json, Store
from orbitopt_core.jobs.storage.results import load_record
from orbitopt_core.problem.presets import PRESETS
from orbitopt_core.problem.spelling.wording import power_of_ten
from orbitopt_core.studies import lessons
from orbitopt_core.studies.solve import TIME_LIMIT_S, solve

CONJUGATE_HORIZON_H = 45.0


@dataclass(frozen=True)
class View:
    """One figure of a step, the preset that it shows, and the numbers that its caption quotes."""

    name: str
    figure: Figure
    preset: str  # a key of `lessons.EXAMPLES`
    facts: Mapping[str, float | str]
    horizon_h: float | None = None


def plan_lesson(store: Store, request: Json) -> Work:
    missing = [step for step in STEPS if not _views(store.get(digest("lesson", step)))]
    tasks = tuple(Task({"kind": "lesson", "step": step}, TIME_LIMIT_S) for step in missing)
    return Work(digest("lesson"), "", tasks)


def run_step(store: Store, order: Json, progress: Progress) -> None:
    progress("Solving the lesson's examples", 0.0)
    store.set(digest("lesson", order["step"]), [asdict(view) for view in STEPS[order["step"]]()])


def load_step(step: str) -> list[View]:
    """The step's views; none until the job has made them."""
    return _views(load_record(digest("lesson", step)))


def _views(saved: list[Json] | None) -> list[View]:
    try:
        return [View(**view) for view in saved or []]
    except TypeError:
        return []


def _primer() -> list[View]:
    solution = solve(PRESETS["case-a"])
    burning_h = sum(burn.end_h - burn.start_h for burn in solution.burns)
    facts = {"burns": len(solution.burns), "burning_h": burning_h, "time_h": solution.final_time_h}
    return [View("primer", figures.primer_figure(solution), "case-a", facts)]


def _smoothing() -> list[View]:
    solution = solve(PRESETS["case-a"])
    steps = lessons.smoothing_steps(solution.problem)
    views = [
        View(
            f"smoothed-{place}",
            figures.smoothing_figure(solution, steps, place),
            "case-a",
            {"epsilon": step.epsilon},
        )
        for place, step in enumerate(steps)
    ]
    exact = figures.smoothing_figure(solution, steps, len(steps))
    return [*views, View("exact", exact, "case-a", {"switches": len(solution.switch_times_h)})]


def _folds() -> list[View]:
    views = []
    for preset in ("plane-change-extremal-2", "plane-change-extremal-1"):
        solution = solve(PRESETS[preset], CONJUGATE_HORIZON_H)
        point = solution.certificate.conjugate_points[0]
        fan = lessons.fan(solution, point)
        facts = {"conjugate_h": point.time_h, "time_h": solution.final_time_h}
        for name, close in ((point.on, False), (f"{point.on}_close", True)):
            figure = figures.fan_figure(solution, point, fan, close=close)
            views.append(View(name, figure, preset, facts, CONJUGATE_HORIZON_H))
    return views


def _beaten() -> list[View]:
    preset = "plane-change-extremal-4"
    solution = solve(PRESETS[preset])
    neighbour = solution.cheaper_neighbour
    facts = {
        "conjugate_h": solution.certificate.conjugate_points[0].time_h,
        "time_h": solution.final_time_h,
        "propellant_kg": solution.propellant_kg,
        "saving_g": 1000 * neighbour.saving_kg if neighbour else 0.0,
    }
    return [View("beaten", neighbour_figure(solution), preset, facts)]


def _reduction() -> list[View]:
    solution = solve(PRESETS["case-a"])
    printed = lessons.paper_determinant(solution)
    signs = np.sign(printed.determinant[printed.determinant != 0])
    largest, *_, sixth, seventh = np.sort(printed.singular_values[-1])[::-1].tolist()
    facts: dict[str, float | str] = {
        "sign_changes": int(np.count_nonzero(np.diff(signs))),
        "largest": power_of_ten(largest, 3),
        "sixth": power_of_ten(sixth, 2),
        "seventh": power_of_ten(seventh),
    }
    return [
        View("determinants", figures.determinants_figure(solution, printed), "case-a", facts),
        View("singular", figures.singular_values_figure(solution, printed), "case-a", facts),
    ]


def _feedback() -> list[View]:
    beaten, optimal = solve(lessons.UNGUIDABLE), solve(PRESETS["plane-change-extremal-1"])
    law = guidance(beaten)
    at_h = law.unbounded_at_h or 0.0
    facts = {"unbounded_h": at_h, "conjugate_h": beaten.certificate.conjugate_points[0].time_h}
    return [
        View("unbounded", gains_figure(beaten, law), "unguidable", facts),
        View("unbounded_close", pole_figure(law, at_h), "unguidable", facts),
        View("bounded", gains_figure(optimal, guidance(optimal)), "plane-change-extremal-1", {}),
    ]


STEPS: dict[str, Callable[[], list[View]]] = {
    "primer": _primer,
    "smoothing": _smoothing,
    "folds": _folds,
    "beaten": _beaten,
    "reduction": _reduction,
    "feedback": _feedback,
}
