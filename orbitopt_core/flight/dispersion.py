"""A seeded Monte Carlo of flights. Each sample depends on the seed and its number alone."""

import math
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from orbitopt_core.dynamics.layout import Array
from orbitopt_core.flight.simulation import OUTCOMES, Errors, Simulator
from orbitopt_core.flight.statistics import Dispersion
from orbitopt_core.problem.disturbances import Disturbances
from orbitopt_core.solution.result import Solution

_REVOLUTIONS_A_BATCH, _LARGEST_BATCH = 2000, 100
_WORK_OF_A_REPLAN = 4  # flights
_LEAST_THRUST = 0.05


def draw(settings: Disturbances, sample: int, final_time_h: float) -> Errors:
    random = np.random.default_rng([settings.seed, sample])
    injection, navigation, pointing, (thrust,) = np.split(random.normal(size=16), [6, 12, 15])
    starts_h = np.sort(random.uniform(0, final_time_h, random.poisson(settings.outages)))
    # An outage that begins during another lengthens it.
    is_first = np.diff(starts_h, prepend=-math.inf) > settings.outage_h
    spans_h = starts_h[is_first], starts_h[np.roll(is_first, -1)] + settings.outage_h
    return Errors(
        injection * np.repeat([settings.injection_error_km, settings.injection_error_m_s / 1e3], 3),
        max(_LEAST_THRUST - 1, thrust * settings.thrust_error_percent / 100),
        pointing * math.radians(settings.pointing_error_deg),
        navigation
        * np.repeat([settings.navigation_error_km, settings.navigation_error_m_s / 1e3], 3),
        np.column_stack(spans_h).ravel(),
    )


def batches(solution: Solution, settings: Disturbances) -> list[range]:
    """Runs of samples that take a fraction of a second each, or single samples."""
    replans = solution.final_time_h / (settings.replan_every_h or math.inf)
    work = (solution.revolutions + 10) * (1 + _WORK_OF_A_REPLAN * replans)
    size = int(np.clip(_REVOLUTIONS_A_BATCH / work, 1, _LARGEST_BATCH))
    return [
        range(first, min(first + size, settings.samples))
        for first in range(0, settings.samples, size)
    ]


def fly_samples(simulator: Simulator, settings: Disturbances, samples: range) -> Array:
    """Sample, way, figure: those of `Flown`, with the outcome as its place in `OUTCOMES`."""
    rows = []
    for sample in samples:
        errors = draw(settings, sample, simulator.solution.final_time_h)
        flown = [simulator.fly(errors, with_feedback=guided) for guided in (False, True)]
        if settings.replan_every_h:
            flown.append(simulator.fly_replanning(errors, settings.replan_every_h))
        rows.append([(OUTCOMES.index(one.outcome), *one[1:]) for one in flown])
    return np.array(rows, float)


def disperse(
    solution: Solution, *, progress: Callable[[str, float], None] | None = None, **settings: object
) -> Dispersion:
    """Fly a solution many times with random errors: by the clock, with feedback, and replanned.

    The settings are the fields of `Disturbances`. It is replanned only with `replan_every_h`.
    """
    checked = Disturbances.of(settings, solution.final_time_h)
    simulator, runs, parts = Simulator(solution), batches(solution, checked), []
    # The flights are compiled and run side by side. A replan is mostly Python, which does not.
    with ThreadPoolExecutor(1 if checked.replan_every_h else os.cpu_count()) as pool:
        for run, part in zip(
            runs, pool.map(partial(fly_samples, simulator, checked), runs), strict=True
        ):
            parts.append(part)
            if progress:
                progress(f"{run.stop:,} of {checked.samples:,} samples", run.stop / checked.samples)
    return Dispersion.of(solution, checked, np.concatenate(parts))
