"""The inputs that can be dragged, and what turning one does to a problem."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from orbitopt_core.problem.geometry.orbits import Conic, conic_of, departure_conic, nearest_target
from orbitopt_core.problem.model import RANGES, Problem
from orbitopt_core.problem.reading.keys import EXCESS_KEY, SECTION_KEYS, SLOT_KEY
from orbitopt_core.problem.reading.schema import problem_from_dict, problem_to_dict
from orbitopt_core.problem.spelling.wording import DAYS, time_unit
from orbitopt_core.studies.sweeps.quantities import revolutions_of
from orbitopt_core.web.examples import truly_named

_LOW, _HIGH = "perigee_altitude_km", "apogee_altitude_km"
_SIZES = {"a_km": "Target's semi-major axis", "p_km": "Target's P"}
_HOMES = {EXCESS_KEY: "departure", "solar_flux_sfu": "model"}  # of keys that are not the target's
_HOMES |= dict.fromkeys(SECTION_KEYS["spacecraft"], "spacecraft")
_LEAST_SIZE_REACH = 0.003  # of the semi-major axis
_LEAST_TILT_REACH_DEG = 2.0


@dataclass(frozen=True)
class Knob:
    name: str
    label: str
    unit: str
    value: float
    low: float
    high: float
    by_ratio: bool = False  # equal moves multiply it by equal factors


def knobs_of(problem: Problem) -> list[Knob]:
    """A slider for the thrust, the length, the target and each option that the problem uses."""
    thrust_n, duration_h = problem.spacecraft.thrust_n, problem.transfer.duration_h
    knobs = [_by_ratio("thrust_n", "Thrust", "N", thrust_n, 3)]
    if duration_h is not None:
        unit = time_unit(duration_h)
        name = "duration_days" if unit == DAYS else "duration_h"
        knobs.append(_by_ratio(name, "Duration", unit.name, duration_h / unit.hours, 2))
    if (revolutions := revolutions_of(problem)) is not None:
        knobs.append(_by_ratio("revolutions", "Revolutions", "", revolutions, 2))
    knobs += () if problem.target.ephemeris else _target_knobs(problem)
    return [*knobs, *_option_knobs(problem)]


def turned(problem: Problem, turns: Mapping[str, float]) -> Problem:
    """The checked problem with these knobs at these values. A guess fits one problem only."""
    tables = problem_to_dict(problem)
    tables.pop("guess", None)
    target, transfer = tables["target"], tables["transfer"]
    for name, value in turns.items():
        if name in _HOMES:
            tables[_HOMES[name]][name] = value
        elif name in ("duration_h", "duration_days"):
            transfer.pop("duration_h", None)
            transfer[name] = value
        elif name == "revolutions":
            transfer.pop("final_longitude_rad", None)
            transfer[name] = value
        elif name == "altitude_km":
            target |= {_LOW: value, _HIGH: value}
        elif name == "i_deg" and "hx" in target:
            departure, arrival = _ends(problem)
            node_rad = (arrival if arrival.i_rad else departure).raan_rad
            tilt = math.tan(math.radians(value) / 2)
            target |= {"hx": tilt * math.cos(node_rad), "hy": tilt * math.sin(node_rad)}
        else:
            target[name] = value
    return truly_named(problem_from_dict(tables))


def _by_ratio(key: str, label: str, unit: str, value: float, factor: float) -> Knob:
    low, high = RANGES[key]
    return Knob(key, label, unit, value, max(value / factor, low), min(value * factor, high), True)


def _option_knobs(problem: Problem) -> Iterator[Knob]:
    craft, ephemeris = problem.spacecraft, problem.target.ephemeris
    if ephemeris and (east := ephemeris.geo_longitude_deg) is not None:
        low, high = RANGES[SLOT_KEY]
        span = max(east - 180, low), min(east + 180, high)
        yield Knob(SLOT_KEY, "Slot's longitude", "° east", east, *span)
    if (excess := problem.departure.excess_speed_km_s) is not None:
        yield Knob(EXCESS_KEY, "Launcher's excess speed", "km/s", excess, 0, max(2 * excess, 4))
    if craft.array_power_kw:
        yield _by_ratio("array_power_kw", "Solar array at 1 AU", "kW", craft.array_power_kw, 2)
    if craft.duty_cycle:
        yield _by_ratio("duty_cycle", "Duty cycle", "", craft.duty_cycle, 2)
    if craft.max_burn_h:
        yield _by_ratio("max_burn_h", "Longest burn", "h", craft.max_burn_h, 2)
    if problem.model.drag and craft.drag_area_m2:
        flux = problem.model.solar_flux_sfu
        yield _by_ratio("drag_area_m2", "Area against the air", "m²", craft.drag_area_m2, 3)
        yield Knob("solar_flux_sfu", "Solar flux F10.7", "sfu", flux, *RANGES["solar_flux_sfu"])


def _ends(problem: Problem) -> tuple[Conic, Conic]:
    radius_km, target = problem.model.radius_km, problem.target
    departure = departure_conic(problem.departure, radius_km)
    values = nearest_target(target, departure, radius_km)
    return departure, conic_of(target.notation, values, radius_km)


def _target_knobs(problem: Problem) -> Iterator[Knob]:
    """Their reach is in proportion to what the transfer changes."""
    fixed = {key: value for key, value in problem.target.elements.items() if value is not None}
    departure, arrival = _ends(problem)
    reach_km = max(0.6 * abs(arrival.a_km - departure.a_km), _LEAST_SIZE_REACH * arrival.a_km)
    if size := _size(fixed):
        name, label, size_km = size
        yield Knob(name, label, "km", size_km, max(size_km - reach_km, 0), size_km + reach_km)
    if "i_deg" in fixed or {"hx", "hy"} <= fixed.keys():
        i_deg = math.degrees(arrival.i_rad)
        reach = max(1.5 * abs(i_deg - math.degrees(departure.i_rad)), _LEAST_TILT_REACH_DEG)
        span = max(i_deg - reach, 0), min(i_deg + reach, 180)
        yield Knob("i_deg", "Target's inclination", "°", i_deg, *span)


def _size(fixed: Mapping[str, float]) -> tuple[str, str, float] | None:
    if _LOW in fixed and fixed[_LOW] == fixed.get(_HIGH):
        return "altitude_km", "Target's altitude", fixed[_LOW]
    labels = _SIZES | {_HIGH: "Target's apogee", _LOW: "Target's perigee"}
    return next(((key, label, fixed[key]) for key, label in labels.items() if key in fixed), None)
