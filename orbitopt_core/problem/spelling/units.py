"""The units that a value may be typed in. A key's own unit is the end of its name."""

import math
from fractions import Fraction

from orbitopt_core.problem.spelling.mistakes import invalid, quoted

_AU_M = 149_597_870_700
AU_KM = _AU_M / 1000

_DEGREE = Fraction(math.pi) / 180
_DAY = 86400
_POUND = Fraction("0.45359237")

# By kind, each unit's spellings and its size. Fractions make 1.1 mN exactly what 0.0011 is.
_KINDS: dict[str, dict[str, Fraction | int]] = {
    "mass": {"kg": 1, "g": Fraction(1, 1000), "t tonne tonnes": 1000, "lb lbm lbs": _POUND},
    "force": {
        "N": 1,
        "mN": Fraction(1, 1000),
        "µN μN uN": Fraction(1, 10**6),
        "kN": 1000,
        "MN": 10**6,
        "lbf": _POUND * Fraction("9.80665"),
    },
    "length": {"km": 1000, "m": 1, "AU": _AU_M, "nmi": 1852},
    "time": {
        "s sec": 1,
        "min": 60,
        "h hr hour hours": 3600,
        "d day days": _DAY,
        "wk week weeks": 7 * _DAY,
        "yr y year years": Fraction("365.25") * _DAY,
    },
    "angle": {"deg ° º degree degrees": _DEGREE, "rad": 1, "rev revs": 360 * _DEGREE},
    "area": {"m² m2 m^2": 1, "cm² cm2 cm^2": Fraction(1, 10_000)},
    "power": {"kW": 1000, "W": 1},
    "speed": {"km/s": 1000, "m/s": 1},
    "acceleration": {"m/s² m/s2 m/s^2": 1, "km/s² km/s2 km/s^2": 1000},
    "gravitational parameter": {"km³/s² km3/s2 km^3/s^2": 10**9, "m³/s² m3/s2 m^3/s^2": 1},
}
_UNITS = {
    spelling: (kind, size)
    for kind, units in _KINDS.items()
    for spellings, size in units.items()
    for spelling in spellings.split()
}
_UNIT_BY_ENDING = {
    "_km3_s2": "km³/s²",
    "_m_s2": "m/s²",
    "_km_s": "km/s",
    "_kg": "kg",
    "_m2": "m²",
    "_kw": "kW",
    "_n": "N",
    "_km": "km",
    "_s": "s",
    "_h": "h",
    "_days": "d",
    "_deg": "deg",
    "_rad": "rad",
    "revolutions": "rev",
}


def unit_of(key: str) -> str:
    """The unit of a bare number under this key, or "" if it has none."""
    return next((unit for end, unit in _UNIT_BY_ENDING.items() if key.endswith(end)), "")


def converted(number: float, typed: str, key: str, field: str) -> float:
    """A number typed in some unit, in the unit of `key`."""
    if not (own := unit_of(key)):
        raise invalid(field, f"This is a plain number, with no unit. Leave out {quoted(typed)}.")
    kind, own_size = _UNITS[own]
    advice = f"Use {', '.join(spellings.split()[0] for spellings in _KINDS[kind])}."
    matches = [typed] if typed in _UNITS else [u for u in _UNITS if u.lower() == typed.lower()]
    if not matches:
        raise invalid(field, f"{quoted(typed)} is not a known unit of {kind}. {advice}")
    if len(matches) > 1:
        raise invalid(field, f"{quoted(typed)} is ambiguous. Do you mean {' or '.join(matches)}?")
    typed_kind, size = _UNITS[matches[0]]
    if typed_kind != kind:
        raise invalid(field, f"{quoted(typed)} is a unit of {typed_kind}, not of {kind}. {advice}")
    return float(Fraction(repr(number)) * size / own_size) if math.isfinite(number) else number
