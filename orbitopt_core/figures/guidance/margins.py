"""A dispersion's percentiles as a table, for the page and the terminal."""

from collections.abc import Callable
from typing import NamedTuple

from orbitopt_core.flight.statistics import WAYS, Dispersion, Spread
from orbitopt_core.problem.disturbances import KEYS
from orbitopt_core.problem.spelling.wording import counted, rounded, time_unit

NOTE = (
    "Each figure is the 99th percentile. In brackets is its sampling error: the range in which "
    "the true percentile lies with 95 % confidence. A flight that fails counts as worse than any "
    "other. A question mark is a bound that lies among the failures, or that fewer than 368 "
    "samples cannot give."
)
_NO_ERRORS = ("samples", "seed", "outages", "outage_h", "replan_every_h")


class Cost(NamedTuple):
    key: str
    name: str
    unit: str


def cost_of(dispersion: Dispersion) -> Cost:
    """At constant mass there is no propellant to count."""
    if dispersion.planned["propellant_kg"]:
        return Cost("propellant_kg", "Propellant", "kg")
    return Cost("delta_v_m_s", "Δv", "m/s")


def margin_rows(dispersion: Dispersion) -> list[list[str]]:
    """The headings, and then a row for each figure, with a column for each way of flying."""
    cost, planned = cost_of(dispersion), dispersion.planned
    unit = time_unit(planned["time_h"])
    figures: dict[str, tuple[str, Callable[[float], float]]] = {
        "Miss (km)": ("miss_km", float),
        "Miss (m/s)": ("miss_m_s", float),
        f"{cost.name} beyond the plan ({cost.unit})": (cost.key, lambda x: x - planned[cost.key]),
        f"Time beyond the plan ({unit.name})": (
            "time_h",
            lambda time_h: round(time_h - planned["time_h"], 6) / unit.hours,
        ),
    }
    ways = dispersion.ways.values()
    rows = [["99 flights in 100", *(WAYS[name].capitalize() for name in dispersion.ways)]]
    for label, (key, shown) in figures.items():
        rows.append([label, *(_percentile(getattr(way, key), shown) for way in ways)])
    rows.append(["Flights that failed", *(str(way.failed) for way in ways)])
    if any(way.failed_replans for way in ways):
        rows.append(["Replans that failed", *(str(way.failed_replans) for way in ways)])
    return rows


def margins_to_carry(dispersion: Dispersion) -> str:
    """For each guided way that has a 99th percentile, with its sampling error."""
    cost, sentences = cost_of(dispersion), []
    for name, way in dispersion.ways.items():
        spread = getattr(way, cost.key)
        if name == "clock" or spread.p99 is None:
            continue
        margin, low, high = (
            None if one is None else rounded(max(0.0, one - dispersion.planned[cost.key]), 2)
            for one in (spread.p99, spread.p99_low, spread.p99_high)
        )
        error = f"{low} to {high} {cost.unit}, with 95 % confidence"
        error = "the samples are too few to bound its error" if high is None else error
        sentences.append(f"The margin to carry {WAYS[name]} is {margin} {cost.unit} ({error}).")
    return " ".join(sentences)


def what_was_drawn(dispersion: Dispersion) -> str:
    settings = dispersion.settings
    errors = [
        f"{key.label.lower()} {rounded(size)}{'' if key.unit == '°' else ' '}{key.unit}"
        for name, key in KEYS.items()
        if name not in _NO_ERRORS and (size := getattr(settings, name))
    ]
    sentences = [f"{counted(settings.samples, 'sample')}, with the seed {settings.seed}."]
    if errors:
        sentences.append(f"Standard deviations: {', '.join(errors)}.")
    if settings.outages:
        count, length = rounded(settings.outages), rounded(settings.outage_h)
        sentences.append(f"Outages of {length} h: {count} in a flight, on average.")
    if settings.replan_every_h:
        sentences.append(f"A replan every {rounded(settings.replan_every_h)} h.")
    return " ".join(sentences)


def _percentile(spread: Spread, shown: Callable[[float], float]) -> str:
    if spread.p99 is None:
        return "too many fail"
    value, low, high = (
        "?" if one is None else rounded(shown(one), 3)
        for one in (spread.p99, spread.p99_low, spread.p99_high)
    )
    return value if low == high else f"{value} ({low} to {high})"
