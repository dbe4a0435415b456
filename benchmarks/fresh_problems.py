"""Seeded, feasible problems across the solver's range.

The engine is sized from an estimate of continuous thrust, with a margin of at least a quarter, so
feasibility doesn't rest on the solver's own word. FAMILIES are of plain transfers; ALL_FAMILIES
adds those of fresh_missions.py.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from benchmarks.fresh_missions import MISSION_FAMILIES, fresh_mission, spread
from orbitopt_core.problem.estimate import estimate
from orbitopt_core.problem.model import Problem, Transfer
from orbitopt_core.problem.reading.schema import problem_from_dict, with_value

Random = np.random.Generator
Orbit = dict[str, Any]

_GEO = {"a_km": 42164.0, "e": 0.0, "i_deg": 0.0}


def _orbit(random: Random, perigee_km: float, e: float, i_deg: float) -> Orbit:
    raan_deg, argp_deg = random.uniform(0, 360, 2).tolist()
    return {
        "a_km": perigee_km / (1 - e),
        "e": e,
        "i_deg": i_deg,
        "raan_deg": raan_deg,
        "argp_deg": argp_deg,
    }


def _turned(random: Random, orbit: Orbit, degrees: float) -> Orbit:
    tilt, node, apsis = random.uniform(-degrees, degrees, 3).tolist()
    return orbit | {
        "i_deg": min(180.0, abs(orbit["i_deg"] + tilt)),
        "raan_deg": orbit["raan_deg"] + node,
        "argp_deg": orbit["argp_deg"] + 2 * apsis,
    }


def _gto(random: Random) -> tuple[Orbit, Orbit]:
    perigee_km, apogee_km = random.uniform(6700, 7400), random.uniform(36000, 60000)
    e = (apogee_km - perigee_km) / (apogee_km + perigee_km)
    orbit = _orbit(random, perigee_km, e, random.uniform(0, 28))
    return orbit | {"argp_deg": 180 * int(random.integers(2)) + random.uniform(-8, 8)}, _GEO


def _coplanar(random: Random) -> tuple[Orbit, Orbit]:
    i_deg = float(random.choice([0, 28.5, 51.6, 90, 98, 180]))
    orbit = _orbit(random, random.uniform(7000, 9000), 0.0, i_deg)
    change = spread(random, 10, 2000)
    return orbit, orbit | {
        "a_km": orbit["a_km"] + (change if random.random() < 0.6 else -change / 8)
    }


def _leo_plane(random: Random) -> tuple[Orbit, Orbit]:
    orbit = _orbit(
        random, random.uniform(6900, 7400), random.uniform(0, 0.01), random.uniform(20, 110)
    )
    return orbit, _turned(random, orbit, 3) | {"a_km": random.uniform(6900, 7500), "e": 0.0}


def _geo_belt(random: Random) -> tuple[Orbit, Orbit]:
    orbit = _orbit(
        random, random.uniform(41400, 42400), random.uniform(0, 0.01), random.uniform(0, 8)
    )
    return orbit, _GEO


def _elliptic(random: Random) -> tuple[Orbit, Orbit]:
    orbit = _orbit(
        random, random.uniform(7400, 12000), random.uniform(0.1, 0.7), random.uniform(5, 175)
    )
    e = random.uniform(0.1, 0.7)
    return orbit, _turned(random, orbit, 12) | {
        "a_km": random.uniform(7800, 15000) / (1 - e),
        "e": e,
    }


def _spiral(random: Random) -> tuple[Orbit, Orbit]:
    orbit = _orbit(random, random.uniform(7000, 8000), 0.0, random.uniform(10, 55))
    i_deg = abs(orbit["i_deg"] - random.uniform(0, 25))
    return orbit, orbit | {"a_km": spread(random, 10000, 42164), "i_deg": i_deg}


def _lowering(random: Random) -> tuple[Orbit, Orbit]:
    orbit = _orbit(random, float(random.choice([26560, 42164])), 0.0, random.uniform(0, 60))
    e = random.uniform(0, 0.65)
    return orbit, _turned(random, orbit, 6) | {
        "a_km": random.uniform(8000, 16000) / (1 - e),
        "e": e,
    }


def _retrograde(random: Random) -> tuple[Orbit, Orbit]:
    i_deg = float(random.choice([90, 140, 179.999, 180]))
    orbit = _orbit(random, random.uniform(7400, 20000), random.uniform(0, 0.3), i_deg)
    change = {"a_km": orbit["a_km"] * random.uniform(1.05, 2), "e": 0.0}
    return orbit, orbit | change | {"i_deg": i_deg - random.uniform(0, 10)}


def _free_elements(random: Random) -> tuple[Orbit, Orbit]:
    departure, target = (_elliptic, _lowering, _leo_plane)[random.integers(3)](random)
    return departure, {key: target[key] for key in ("a_km", "e", "i_deg")}


_SHAPES = (_gto, _coplanar, _leo_plane, _geo_belt, _elliptic, _spiral, _lowering, _retrograde)


def _any(random: Random) -> tuple[Orbit, Orbit]:
    return _SHAPES[random.integers(len(_SHAPES))](random)


# Family: the orbits, the range of revolutions, and that of their ratio to the fewest possible.
FAMILIES: dict[
    str, tuple[Callable[[Random], tuple[Orbit, Orbit]], tuple[float, float], tuple[float, float]]
] = {
    "gto-electric": (_gto, (8, 200), (1.25, 3)),
    "coplanar-circles": (_coplanar, (1, 60), (1.5, 30)),
    "leo-plane": (_leo_plane, (2, 100), (1.3, 8)),
    "geo-belt": (_geo_belt, (1.5, 40), (1.3, 8)),
    "elliptic": (_elliptic, (3, 80), (1.3, 5)),
    "spiral": (_spiral, (10, 150), (1.25, 3)),
    "lowering": (_lowering, (4, 80), (1.3, 4)),
    "retrograde": (_retrograde, (2, 60), (1.3, 5)),
    "free-elements": (_free_elements, (3, 60), (1.5, 5)),
    "chemical": (_any, (1, 5), (8, 200)),
    "long": (_any, (200, 1000), (1.25, 3)),
    "minimum-time": (_any, (1, 100), (1, 1)),
    "fixed-duration": (_any, (3, 60), (1.4, 3)),
}
ALL_FAMILIES = (*FAMILIES, *MISSION_FAMILIES)


def fresh_problem(family: str, seed: int) -> Problem:
    if family in MISSION_FAMILIES:
        return fresh_mission(family, seed)
    random = np.random.default_rng([seed, list(FAMILIES).index(family)])
    orbits, revolutions_range, margin_range = FAMILIES[family]
    departure, target = orbits(random)
    revolutions, margin = spread(random, *revolutions_range), spread(random, *margin_range)
    isp_s = random.uniform(220, 450) if family == "chemical" else spread(random, 300, 4000)
    problem = problem_from_dict(
        {
            "name": f"{family}-{seed}",
            "objective": "time",
            "spacecraft": {"mass_kg": spread(random, 100, 5000), "thrust_n": 1.0, "isp_s": isp_s},
            "departure": departure | {"anomaly_deg": random.uniform(0, 360)},
            "target": target,
        }
    )
    # Half a revolution is allowed for reaching the place of the first burn.
    thrust_n = estimate(problem).fewest_revolutions * margin / (revolutions - 0.5)
    problem = with_value(problem, "spacecraft.thrust_n", thrust_n)
    if family == "minimum-time":
        return problem
    if family == "fixed-duration":
        duration_h = estimate(problem).shortest_time_h * margin * revolutions / (revolutions - 0.5)
        return replace(problem, objective="fuel", transfer=Transfer(duration_h=duration_h))
    return replace(problem, objective="fuel", transfer=Transfer(revolutions=revolutions))


def fresh_problems(
    count: int, first_seed: int = 0, families: Sequence[str] = ALL_FAMILIES
) -> list[Problem]:
    """`count` problems, the families in turn."""
    return [
        fresh_problem(families[n % len(families)], first_seed + n // len(families))
        for n in range(count)
    ]
