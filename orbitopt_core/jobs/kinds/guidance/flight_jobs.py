"""The Guidance page's short jobs: the gains, one nudged flight, and a replan after an outage."""

from dataclasses import asdict

from orbitopt_core.figures.guidance.flights import approach_figure, arrival_figure
from orbitopt_core.figures.guidance.gains import gains_figure
from orbitopt_core.figures.guidance.nudges import Nudge, fly_nudged
from orbitopt_core.flight.replanning import replan_after_outage
from orbitopt_core.jobs.kinds.guidance.simulators import (
    COMPILING,
    is_compiled,
    simulator_of,
    stored_solution,
)
from orbitopt_core.jobs.kinds.plans import Progress, Work
from orbitopt_core.jobs.kinds.solve_job import one_task
from orbitopt_core.jobs.kinds.terms import load_terms
from orbitopt_core.jobs.storage.keys import digest, split_name
from orbitopt_core.jobs.storage.protocol import Json, Store
from orbitopt_core.jobs.storage.results import read_solution, write_solution
from orbitopt_core.problem.spelling.numbers import parse_number


def plan_gains(store: Store, request: Json) -> Work:
    key, name = split_name(request["solution"])
    order = {"kind": "gains", "solution": key}
    return one_task(order, name, store.get(digest(order)) is not None)


def run_gains(store: Store, order: Json, progress: Progress) -> None:
    simulator = simulator_of(store, order["solution"], progress)
    law = simulator.guidance
    record = {
        "sentence": law.sentence,
        "is_possible": law.unbounded_at_h is None,
        "figure": gains_figure(simulator.solution, law),
    }
    store.set(digest(order), record)


def plan_nudge(store: Store, request: Json) -> Work:
    key, name = split_name(request["solution"])
    order = {"kind": "nudge", "solution": key, "nudge": asdict(Nudge.of(request["nudge"]))}
    return one_task(order, name, store.get(digest(order)) is not None)


def run_nudge(store: Store, order: Json, progress: Progress) -> None:
    simulator = simulator_of(store, order["solution"], progress)
    progress("Flying the plan" if is_compiled() else COMPILING, 0.5)
    flights = fly_nudged(simulator, Nudge(**order["nudge"]))
    record = {
        "ends": {way: flight.end for way, flight in flights.items()},
        "approach": approach_figure(simulator.solution, flights),
        "arrival": arrival_figure(simulator.solution, flights),
    }
    store.set(digest(order), record)


def plan_outage(store: Store, request: Json) -> Work:
    key, name = split_name(request["solution"])
    hours = {field: parse_number(request[field], field) for field in ("start_h", "outage_h")}
    order = {"kind": "outage", "solution": key} | hours
    return one_task(order, name, read_solution(store, digest(order)) is not None)


def run_outage(store: Store, order: Json, progress: Progress) -> None:
    plan = stored_solution(store, order["solution"])
    load_terms(plan.problem, progress)
    progress("Replanning", 0.0)
    rest = replan_after_outage(plan, order["start_h"], order["outage_h"], progress=progress)
    write_solution(store, digest(order), rest)
