"""A dispersion as a job: each task flies a run of samples, and stores them.

The runs depend on the solution and the settings alone, and each sample on its number, so the
number of cores or workers does not change the result.
"""

import base64
import math
from contextlib import suppress
from dataclasses import asdict

import numpy as np

from orbitopt_core.flight.dispersion import batches, fly_samples
from orbitopt_core.flight.simulation import Flown
from orbitopt_core.flight.statistics import Dispersion
from orbitopt_core.jobs.kinds.guidance.simulators import (
    COMPILING,
    is_compiled,
    simulator_of,
    stored_solution,
)
from orbitopt_core.jobs.kinds.plans import Progress, Task, Work
from orbitopt_core.jobs.storage.keys import digest, split_name
from orbitopt_core.jobs.storage.opening import open_stores
from orbitopt_core.jobs.storage.protocol import Json, Store, UnavailableError
from orbitopt_core.jobs.storage.results import load_solution
from orbitopt_core.problem.disturbances import Disturbances
from orbitopt_core.solution.result import Array, Solution
from orbitopt_core.studies.solve import TIME_LIMIT_S

FLYING = "Flying the samples"
MOST_TASKS = 500  # the queue reads the list of them each time that it starts one
_REPLANS_IN_A_TIME_LIMIT = 10


def plan_dispersion(store: Store, request: Json) -> Work:
    key, name = split_name(request["solution"])
    solution = stored_solution(store, key)
    settings = Disturbances.of(request["settings"], solution.final_time_h)
    replans = solution.final_time_h / (settings.replan_every_h or math.inf)
    batch_limit_s = TIME_LIMIT_S * (1 + replans / _REPLANS_IN_A_TIME_LIMIT)
    tasks = tuple(
        Task(order, batch_limit_s * (1 + len(range(*order["samples"]))))
        for order in _orders(key, solution, settings)
        if _read_flights(store, order) is None
    )
    return Work(digest("disperse", key, asdict(settings)), name, tasks)


def run_samples(store: Store, order: Json, progress: Progress) -> None:
    simulator = simulator_of(store, order["solution"], progress)
    settings, (first, stop, step) = Disturbances.of(order["settings"]), order["samples"]
    parts = []
    for start in range(first, stop, step):
        progress(FLYING if is_compiled() else COMPILING, (start - first) / (stop - first))
        parts.append(fly_samples(simulator, settings, range(start, min(start + step, stop))))
    flights = np.concatenate(parts).astype("<f8")
    store.set(digest(order), base64.b64encode(flights.tobytes()).decode())  # JSON has no NaN


def load_dispersion(solution_key: str, settings: Disturbances) -> Dispersion | None:
    """None unless the store has every sample."""
    store, solution = open_stores().results, load_solution(solution_key)
    if solution is None:
        return None
    parts = []
    with suppress(UnavailableError):
        for order in _orders(split_name(solution_key)[0], solution, settings):
            if (flights := _read_flights(store, order)) is None:
                return None
            parts.append(flights)
        return Dispersion.of(solution, settings, np.concatenate(parts))
    return None


def _orders(key: str, solution: Solution, settings: Disturbances) -> list[Json]:
    """`samples` has a task's first, the one after its last, and how many make a batch."""
    runs = batches(solution, settings)
    step = len(runs[0])
    length = step * math.ceil(len(runs) / MOST_TASKS)
    order = {"kind": "disperse", "solution": key, "settings": asdict(settings)}
    return [
        order | {"samples": [first, min(first + length, settings.samples), step]}
        for first in range(0, settings.samples, length)
    ]


def _read_flights(store: Store, order: Json) -> Array | None:
    first, stop, _ = order["samples"]
    shape = stop - first, len(Disturbances(**order["settings"]).ways), len(Flown._fields)
    try:
        return np.frombuffer(base64.b64decode(store.get(digest(order))), "<f8").reshape(shape)
    except (TypeError, ValueError):
        return None
