"""Feedback, replanning and dispersions: python -m benchmarks.guidance [PART ...]"""

import time
import tracemalloc
from collections.abc import Iterator
from functools import cache
from statistics import median

import numpy as np

from benchmarks.catalogue import entries
from benchmarks.independent_propagation import guided
from benchmarks.timing import attempt, parts_asked_for
from orbitopt_core import Solution, disperse, guidance, replan, solve
from orbitopt_core.flight.gain_table import STATE_COLUMNS
from orbitopt_core.problem.presets import PRESETS

SLANT = np.array([0.6, -0.48, 0.64])
# The error at departure in km and m/s, and for how much of the planned time the law is flown.
FLIGHTS = {
    "mfmax-fixed-time": (16, 4.5, 1.0),
    "leo-rendezvous": (0.3, 0.3, 1.0),
    "gto-geo-eclipses": (16, 4.5, 1.03),
}
KINDS = (
    *("case-a", "mfmax-fixed-time", "min-time-6n", "gto-geo-chemical", "gto-geo-four-burns"),
    *("gto-geo-electric", "gto-geo-eclipses", "gto-geo-slot", "leo-raising", "leo-electric"),
    *("leo-drag", "leo-rendezvous", "geo-relocation", "molniya", "earth-mars", "plane-change"),
)
ERRORS = {
    "injection_error_km": 10,
    "injection_error_m_s": 2,
    "thrust_error_percent": 1,
    "pointing_error_deg": 0.5,
}


@cache
def solved(name: str) -> Solution:
    return solve(PRESETS.get(name) or entries("cases")[name].problem)


def gain_errors(solution: Solution, share: float, step: float = 1e-6) -> tuple[float, float]:
    """Of the gains of the steering and the switch, against differences of solved neighbours.

    They are taken on the first burn after this share of the time; `step` is a share of the Δv.
    """
    gains = guidance(solution).gains()
    later = gains[(gains.time_h >= share * solution.final_time_h) & (gains.throttle == 1)]
    burn = later[later.next_switch_h == later.next_switch_h.iloc[0]]
    row = burn.iloc[min(len(burn) // 3, 10)]
    state = row[list(STATE_COLUMNS)].to_numpy(float)
    speed = step * solution.delta_v_m_s / 1000
    length = speed * np.linalg.norm(state[:3]) / np.linalg.norm(state[3:6])
    steps = np.array([*[length] * 3, *[speed] * 3, step * state[6]])
    steps[6] *= np.isfinite(solution.problem.spacecraft.isp_s)

    def answer(moved: np.ndarray) -> np.ndarray:
        rest = replan(solution, row.time_h, moved[:3], moved[3:6], moved[6])
        return np.append(rest.sample(4).thrust_direction[0], 3600 * rest.burns[0].end_h)

    changes = (
        np.transpose([answer(state + one) - answer(state - one) for one in np.diag(steps)]) / 2
    )
    rows = [
        [f"{name}_per_{key}" for key in STATE_COLUMNS] for name in ("ux", "uy", "uz", "switch_s")
    ]
    errors = np.array([row[keys].to_numpy(float) for keys in rows]) * steps - changes
    return tuple(
        np.linalg.norm(errors[part]) / np.linalg.norm(changes[part]) for part in (slice(3), 3)
    )


def flown(solution: Solution, km: float, m_s: float, share: float) -> tuple[float, float, float]:
    """The misses by the clock and with feedback, and the propellant beyond a fresh optimum's."""
    start, end_h = guided.planned_start(solution), share * solution.final_time_h
    start[:6] += np.append(km * SLANT, m_s / 1000 * SLANT[::-1])
    laws = guided.by_the_clock(solution), guidance(solution).command
    ends = [guided.fly(solution, law, start, end_h) for law in laws]
    fresh = solve(replan(solution, 0, start[:3], start[3:6], start[6]).problem)
    clock_km, feedback_km = (guided.miss_km(solution, end, end_h) for end in ends)
    return clock_km, feedback_km, fresh.final_mass_kg - ends[1][6]


def measure_gains() -> None:
    for name in KINDS:
        if not (solution := solved(name)).replay.limits_bind:
            steering, switch = np.max([gain_errors(solution, share) for share in (0, 0.4)], axis=0)
            print(f"{name:20} steering {steering:.0e}  switch {switch:.0e}", flush=True)


def measure_flights() -> None:
    for name, (km, m_s, share) in FLIGHTS.items():
        clock_km, feedback_km, extra_kg = flown(solved(name), km, m_s, share)
        print(
            f"{name:20} from {km} km and {m_s} m/s: {clock_km:,.0f} km by the clock, "
            f"{feedback_km:.3f} km with feedback, {extra_kg:+.5f} kg over a fresh optimum's "
            f"{solved(name).propellant_kg:.1f}",
            flush=True,
        )


def _replans(solution: Solution) -> Iterator[tuple[float, float, float]]:
    """How many times faster than solving the rest and the whole afresh, and fewer propagations."""
    path = solution.trajectory
    for share in (0.1, 0.2, 0.3, 0.4, 0.5):
        row = np.searchsorted(path.time_h, share * solution.final_time_h)
        velocity = path.velocity_km_s[row] + 1e-6 * solution.delta_v_m_s * SLANT
        started = time.process_time()
        rest = replan(
            solution, path.time_h[row], path.position_km[row], velocity, path.mass_kg[row]
        )
        seconds = time.process_time() - started
        fresh, whole = attempt(rest.problem), attempt(solution.problem)
        propagations = getattr(fresh.outcome, "flights", np.inf) / rest.flights
        yield fresh.seconds / seconds, whole.seconds / seconds, propagations


def measure_replans() -> None:
    ratios = []
    for name in KINDS:
        ratios.append([median(column) for column in zip(*_replans(solved(name)), strict=True)])
        rest, whole, fewer = ratios[-1]
        print(f"{name:20} the rest {rest:5.1f}  the whole {whole:5.1f}  propagations {fewer:5.1f}")
    print("medians:", *(f"{median(column):.1f}" for column in zip(*ratios, strict=True)))


def measure_dispersion() -> None:
    solution = solved("case-a")
    disperse(solution, samples=1)
    one_s = median(attempt(solution.problem).seconds for _ in range(9))
    started = time.perf_counter()
    sentence = disperse(solution, samples=1000, **ERRORS).sentence
    seconds = time.perf_counter() - started
    print(f"1,000 samples of Case A: {seconds:.2f} s, or {seconds / one_s:.0f} solves. {sentence}")
    for samples in (1000, 10_000):
        tracemalloc.start()
        disperse(solution, samples=samples, **ERRORS)
        print(f"{samples:6,} samples: {tracemalloc.get_traced_memory()[1] / 1e6:.1f} MB at most")
        tracemalloc.stop()


PARTS = {
    "gains": measure_gains,
    "flights": measure_flights,
    "replans": measure_replans,
    "dispersion": measure_dispersion,
}


def main() -> None:
    chosen = parts_asked_for(PARTS, __doc__)
    for part in chosen:
        part()


if __name__ == "__main__":
    main()
