"""What a sweep can vary: its name, its words, and the problem that a value of it makes."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from orbitopt_core.problem.checks import ENDINGS
from orbitopt_core.problem.geometry.orbits import departure_conic
from orbitopt_core.problem.model import KEYS, RANGES, Problem
from orbitopt_core.problem.reading.keys import EXCESS_KEY, SECTION_KEYS, SLOT_KEY
from orbitopt_core.problem.spelling.mistakes import did_you_mean, invalid, quoted
from orbitopt_core.problem.spelling.units import unit_of
from orbitopt_core.studies.sweeps.dates import departing_on, following

Value = float | str  # a date is text

DATE = "departure.epoch"
DURATIONS = ("transfer.duration_h", "transfer.duration_days")
SHORT_NAMES = {
    "revolutions": "transfer.revolutions",
    "thrust_n": "spacecraft.thrust_n",
    "isp_s": "spacecraft.isp_s",
}
_ORBITS = ("departure", "target")
_OF_THE_EPHEMERIS = (SLOT_KEY, "expected_duration_h")
_BOTH_APSIDES = "altitude_km"
_APSIDES = ("perigee_altitude_km", "apogee_altitude_km")
_KEYS = (
    *(f"{part}.{key}" for part, keys in SECTION_KEYS.items() for key in keys if key in RANGES),
    *(f"{orbit}.{_BOTH_APSIDES}" for orbit in _ORBITS),
    DATE,
)
_WORDS = {
    "isp_s": "Isp",
    "a_km": "semi-major axis",
    "p_km": "P",
    "e": "eccentricity",
    "i_deg": "inclination",
    "raan_deg": "node",
    "argp_deg": "argument of perigee",
    "anomaly_deg": "true anomaly",
    "burns": "most burns",
    "revolutions": "revolutions",
    "min_altitude_km": "lowest altitude allowed",
    "max_altitude_km": "highest altitude allowed",
    "mu_km3_s2": "gravitational parameter",
    "g0_m_s2": "g₀",
    "radius_km": "body's radius",
    "j2": "J2",
    "epoch": "date",
    "drag_coefficient": "drag coefficient",
    "duty_cycle": "duty cycle",
    "array_power_kw": "array power at 1 AU",
    "max_burn_h": "longest burn",
    "min_burn_h": "shortest burn",
    "min_coast_h": "shortest coast",
    "third_bodies": "pull of the Sun and Moon",
    EXCESS_KEY: "excess speed",
    SLOT_KEY: "slot's longitude",
    "time_scale": "time scale",
    "velocity_km_s": "velocity",
}


def known_name(typed: str) -> str:
    """The name that a sweep uses: the short one if there is one, or else the dotted key."""
    name = typed.strip().lower()
    key = SHORT_NAMES.get(name, name)
    if key not in _KEYS or key.startswith("guess."):
        dotted = [each for each in _KEYS if each.endswith(f".{name}")]
        close = dotted[-1] if dotted else did_you_mean(name, _KEYS) or "transfer.duration_h"
        raise invalid(
            "name",
            f"A sweep varies {', '.join(SHORT_NAMES)}, the date or a dotted numeric key such as "
            f"{close}; not {quoted(typed)}.",
        )
    return next((short for short, each in SHORT_NAMES.items() if each == key), key)


def parts_of(name: str) -> tuple[str, str]:
    """Its section and its key."""
    section, _, key = SHORT_NAMES.get(name, name).partition(".")
    return section, key


def label_of(name: str) -> str:
    section, key = parts_of(name)
    words = _WORDS.get(key) or key.rpartition("_")[0].replace("_", " ") or key
    words = f"{section} {words}" if section in _ORBITS else words
    return words if key == "g0_m_s2" else words[0].upper() + words[1:]


def unit_for(name: str) -> str:
    unit = unit_of(name) or (KEYS["solar_flux_sfu"].unit if name.endswith("_sfu") else "")
    return {"rev": "", "deg": "°", "d": "days"}.get(unit, unit)


def title_of(name: str) -> str:
    return f"{label_of(name)} ({unit_for(name)})" if unit_for(name) else label_of(name)


def revolutions_of(problem: Problem) -> float | None:
    """The turns that the problem asks for, however it words them."""
    if problem.transfer.final_longitude_rad is None:
        return problem.transfer.revolutions
    start_rad = departure_conic(problem.departure, problem.model.radius_km).longitude_rad
    return (problem.transfer.final_longitude_rad - start_rad) / math.tau


def own_value(problem: Problem, name: str) -> Any:
    """What the problem itself has for this quantity; None if it leaves it open."""
    section, key = parts_of(name)
    part = getattr(problem, section)
    if name == "revolutions":
        return revolutions_of(problem)
    if key == "duration_days":
        return part.duration_h and part.duration_h / 24
    if key in _OF_THE_EPHEMERIS:
        return getattr(part.ephemeris, key, None)
    if key == EXCESS_KEY:
        return part.excess_speed_km_s
    if key == _BOTH_APSIDES:
        low, high = map(part.elements.get, _APSIDES)
        return low if low == high else None
    return part.elements.get(key) if section in _ORBITS and name != DATE else getattr(part, key)


def with_values(problem: Problem, values: Mapping[str, Value]) -> Problem:
    """The problem at one point, unchecked. A guess belongs to one problem only, and is dropped."""
    problem = replace(problem, guess=None)
    keys = {parts_of(name)[1] for name in values}
    is_newly_timed = keys & {"duration_h", "duration_days"} and problem.transfer.duration_h is None
    if keys & {*ENDINGS}:
        problem = replace(problem, transfer=replace(problem.transfer, **dict.fromkeys(ENDINGS)))
    if is_newly_timed:  # a limit on the burns holds whatever the duration
        transfer = replace(problem.transfer, revolutions=None, final_longitude_rad=None)
        problem = replace(problem, objective="fuel", transfer=transfer)
    for name, value in values.items():
        if name != DATE:
            problem = _with_number(problem, name, float(value))
    return following(departing_on(problem, str(values[DATE])) if DATE in values else problem)


def _with_number(problem: Problem, name: str, value: float) -> Problem:
    section, key = parts_of(name)
    part = getattr(problem, section)
    if key in _OF_THE_EPHEMERIS:
        if part.ephemeris is None or (key == SLOT_KEY and not part.ephemeris.is_slot):
            raise invalid("name", f"The target has no {key}. Give it one, or vary something else.")
        part = replace(part, ephemeris=replace(part.ephemeris, **{key: value}))
    elif section in _ORBITS and key != EXCESS_KEY:
        changed = _APSIDES if key == _BOTH_APSIDES else (key,)
        if not part.elements.keys() >= {*changed}:
            raise invalid(
                "name", f"The {section} has no {key}. Vary one of {', '.join(part.elements)}."
            )
        elements = {**part.elements, **dict.fromkeys(changed, value)}
        part = replace(part, elements=elements, ephemeris=None)
    elif key == "duration_days":
        part = replace(part, duration_h=24 * value)
    else:
        part = replace(part, **{key: int(value) if key == "burns" and value % 1 == 0 else value})
    return replace(problem, **{section: part})
