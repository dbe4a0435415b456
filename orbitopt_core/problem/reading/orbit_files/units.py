"""The six components of a state, in whatever units a file states."""

import re
from collections.abc import Iterable

import erfa

from orbitopt_core.problem.spelling.mistakes import invalid, quoted
from orbitopt_core.problem.spelling.numbers import parse_number

COMPONENTS = ("X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT")
_KM = {"km": 1.0, "m": 1e-3, "au": erfa.DAU / 1000, "ft": 0.0003048}
_SECONDS = {"s": 1.0, "d": erfa.DAYSEC}
_LENGTH = r"(km|m|au|ft)"
_BARE_UNIT = re.compile(r"(?<=[\d. ])k?m(?:/s(?:ec)?)?$", re.IGNORECASE)
_SPEED = re.compile(_LENGTH + r"(?:per|p)?(s|d)(?:ec(?:ond)?|ay)?[1¹]?")


def in_km_and_km_s(values: Iterable[object], units: Iterable[str] = ("",) * 6) -> list[float]:
    """A blank unit is km or km/s."""
    components = []
    for key, value, unit in zip(COMPONENTS, values, units, strict=True):
        is_speed = key.endswith("_DOT")
        if (factor := unit_factor(unit, is_speed)) is None:
            usual = "km/s or m/s" if is_speed else "km or m"
            raise invalid(key, f"The unit {quoted(unit)} is not supported here. Use {usual}.")
        components.append(factor * parse_number(value, key))
    return components


def unit_factor(unit: str, is_speed: bool) -> float | None:
    """The unit in km, or in km/s, however it is punctuated; None if it is not one."""
    plain = re.sub(r"[\W_]", "", unit.lower()).replace("kilo", "k").replace("feet", "ft")
    plain = re.sub(r"met(?:er|re)s?", "m", plain)
    if not plain:
        return 1.0
    if not is_speed:
        return _KM.get(plain)
    speed = _SPEED.fullmatch(plain)
    return _KM[speed[1]] / _SECONDS[speed[2]] if speed else None


def split_unit(value: object) -> tuple[object, str]:
    """The number and the unit of CCSDS's `7100 [km]`, or of `7100 km`."""
    if not isinstance(value, str):
        return value, ""
    number, bracket, unit = value.strip().partition("[")
    if not bracket and (bare := _BARE_UNIT.search(number[-10:])):
        number, unit = number.removesuffix(bare[0]), bare[0]
    return number.strip(), unit.rstrip("] ").strip()
