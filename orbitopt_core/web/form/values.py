"""Between the form's controls and the fields of a problem. Everything here is text."""

import math
from contextlib import suppress
from typing import Any

from orbitopt_core.problem.checks import ENDINGS
from orbitopt_core.problem.model import ELEMENT_KEYS, POSITION_KEYS, Model, Notation
from orbitopt_core.problem.reading.sections import FREE
from orbitopt_core.web.links import Fields, exact_text

Values = dict[str, Any]  # by control: text, or whether a switch is on

ORBITS = ("departure", "target")
REFERENCE_KEYS = ("epoch", "time_scale", "frame")
FREE_WHEN_BLANK = ("target.raan_deg", "target.argp_deg")
OPEN_ENDING = "open"
EARTH_J2 = 1.08262668e-3  # EGM96

_ALWAYS_SHOWN = (
    "name",
    "objective",
    *(f"spacecraft.{key}" for key in ("mass_kg", "thrust_n", "isp_s", "dry_mass_kg")),
    *(f"departure.{key}" for key in REFERENCE_KEYS),
    *(f"model.{key}" for key in ("mu_km3_s2", "radius_km", "g0_m_s2")),
    *(f"guess.{key}" for key in ("p_r", "p_v", "p_m")),
)


def control(field: str) -> str:
    """The id of the control for a dotted field."""
    return field.replace(".", "-")


def orbit_fields(section: str, notation: Notation) -> list[str]:
    place = [POSITION_KEYS[notation]] if section == "departure" else []
    return [f"{section}.{key}" for key in (*ELEMENT_KEYS[notation], *place)]


def values_of(fields: Fields) -> Values:
    """Every control's value for these fields; those left out show what that means."""
    values: Values = {control(field): fields.get(field, "") for field in _ALWAYS_SHOWN}
    for section in ORBITS:
        values |= orbit_values(section, fields)
    for key, usual in vars(Model(j2=EARTH_J2)).items():
        if key == "eclipses":
            continue
        values[f"model-{key}"] = fields.get(f"model.{key}", exact_text(usual))
    for key in (*ENDINGS, "duration_h"):
        values[f"transfer-{key}"] = fields.get(f"transfer.{key}", "")
    for angle in ("departure-longitude_rad", "transfer-final_longitude_rad"):
        values[angle] = _in_half_turns(values[angle])
    constant_mass = values["spacecraft-isp_s"] == "inf"
    return values | {
        "objective": "time" if values["objective"] == "time" else "fuel",
        "ending": next((key for key in ENDINGS if values[f"transfer-{key}"]), OPEN_ENDING),
        "spacecraft-isp_s": "" if constant_mass else values["spacecraft-isp_s"],
        "constant-mass": constant_mass,
        "oblate": fields.get("model.j2", "0") != "0",
    }


def orbit_values(section: str, fields: Fields) -> Values:
    """One orbit's controls; those of its other notations are emptied."""
    by_notation = {notation: orbit_fields(section, notation) for notation in ELEMENT_KEYS}
    notation = max(by_notation, key=lambda name: len(fields.keys() & by_notation[name]))
    values: Values = {control(field): "" for shown in by_notation.values() for field in shown}
    for field in by_notation[notation]:
        text = fields.get(field, "" if field in FREE_WHEN_BLANK else "0")
        values[control(field)] = text
    # A blank node means 0 on an equatorial target with a given perigee, so only both go blank.
    if section == "target" and all(values[control(field)] == FREE for field in FREE_WHEN_BLANK):
        values |= dict.fromkeys(map(control, FREE_WHEN_BLANK), "")
    return values | {f"{section}-notation": notation, f"{section}-choice": notation}


def typed_fields(values: Values) -> Fields:
    """The fields that the form shows, without those that its choices hide."""
    shown = list(_ALWAYS_SHOWN)
    for section in ORBITS:
        shown += orbit_fields(section, values[f"{section}-notation"])
    if (ending := values["ending"]) != OPEN_ENDING:
        shown.append(f"transfer.{ending}")
    if values["objective"] == "fuel":
        shown.append("transfer.duration_h")
    if values["oblate"]:
        shown.append("model.j2")
    fields = {field: values[control(field)] for field in shown}
    return fields | ({"spacecraft.isp_s": "inf"} if values["constant-mass"] else {})


def _in_half_turns(radians: str) -> str:
    """An angle that is exactly a whole number of π, written so."""
    with suppress(ValueError, OverflowError):
        half_turns = round(float(radians) / math.pi)
        if half_turns > 0 and half_turns * math.pi == float(radians):
            return "π" if half_turns == 1 else f"{half_turns}π"
    return radians
