"""Between the form's controls and the fields of a problem. Everything here is text."""

import math
import re
from contextlib import suppress
from typing import Any

from orbitopt_core.problem.bodies import BODIES, Body, body_of
from orbitopt_core.problem.checks import ENDINGS
from orbitopt_core.problem.description import Key
from orbitopt_core.problem.model import ELEMENT_KEYS, PLAIN_CONTROLS, POSITION_KEYS, Model, Notation
from orbitopt_core.problem.reading.keys import EPHEMERIS_KEYS, EXCESS_KEY, SLOT_KEY
from orbitopt_core.problem.reading.sections import FREE
from orbitopt_core.web.links import Fields, exact_text

Values = dict[str, Any]  # by control: text, or whether a switch is on

ORBITS = ("departure", "target")
REFERENCE_KEYS = ("epoch", "time_scale", "frame")
FREE_WHEN_BLANK = ("target.raan_deg", "target.argp_deg")
MEETING_PLACES = ("target.anomaly_deg", "target.longitude_rad")
OPEN_ENDING = "open"
SLOT, LAUNCHER = f"target.{SLOT_KEY}", f"departure.{EXCESS_KEY}"
_COMPASS = re.compile(r"\s*([\d.,][^ew]*?(?:deg)?)\s*(e|east|w|west)\s*", re.IGNORECASE)
_FEWEST_DAYS = 3  # that a duration is shown in

# The name of each plain switch, by its dotted field.
SWITCHES = {
    field: field.partition(".")[2] for field, key in PLAIN_CONTROLS.items() if key.is_switch
}
_PLAIN_BOXES = {
    field.replace(".", "-"): key for field, key in PLAIN_CONTROLS.items() if not key.is_switch
}
_ALWAYS_SHOWN = (
    "name",
    "objective",
    *(f"departure.{key}" for key in REFERENCE_KEYS),
    LAUNCHER,
    *(field for field in PLAIN_CONTROLS if field not in SWITCHES),
)


def control(field: str) -> str:
    """The id of the control for a dotted field."""
    return field.replace(".", "-")


def orbit_fields(section: str, notation: Notation) -> list[str]:
    """The elements, and last the place on the orbit."""
    return [f"{section}.{key}" for key in (*ELEMENT_KEYS[notation], POSITION_KEYS[notation])]


def values_of(fields: Fields) -> Values:
    """Every control's value for these fields; those left out show what that means."""
    values: Values = {control(field): fields.get(field, "") for field in _ALWAYS_SHOWN}
    values |= {name: _as_shown(values[name], key) for name, key in _PLAIN_BOXES.items()}
    for section in ORBITS:
        values |= orbit_values(section, fields)
    values |= _constant_values(fields)
    values["target-match_arrival"] = fields.get("target.match_arrival", "").lower() == "true"
    values["target-expected_duration_h"] = fields.get("target.expected_duration_h", "")
    for key in (*ENDINGS, "duration_h"):
        values[f"transfer-{key}"] = fields.get(f"transfer.{key}", "")
    for angle in ("departure-longitude_rad", "transfer-final_longitude_rad"):
        values[angle] = _in_half_turns(values[angle])
    if days := fields.get("transfer.duration_days"):
        values["transfer-duration_h"] = f"{days} d"
    values["transfer-duration_h"] = _in_days(values["transfer-duration_h"])
    constant_mass = values["spacecraft-isp_s"] == "inf"
    return values | {
        "objective": "time" if values["objective"] == "time" else "fuel",
        "ending": next((key for key in ENDINGS if values[f"transfer-{key}"]), OPEN_ENDING),
        "spacecraft-isp_s": "" if constant_mass else values["spacecraft-isp_s"],
        "constant-mass": constant_mass,
        "oblate": fields.get("model.j2", "0").lower() not in ("0", "false"),
        **{name: fields.get(field, "").lower() == "true" for field, name in SWITCHES.items()},
    }


def model_values(body: Body) -> Values:
    """The controls of a body's constants. A blank J2 is the body's own."""
    return {
        "model-mu_km3_s2": exact_text(body.mu_km3_s2),
        "model-radius_km": exact_text(body.radius_km),
        "model-j2": "",
    }


def _constant_values(fields: Fields) -> Values:
    values = model_values(BODIES.get(fields.get("model.body", "").lower(), BODIES["earth"]))
    values["model-g0_m_s2"] = exact_text(Model.g0_m_s2)
    values = {name: fields.get(name.replace("-", "."), usual) for name, usual in values.items()}
    implied = ["0", "true", "false"]
    with suppress(ValueError, KeyError):
        implied.append(exact_text(BODIES[body_of(float(values["model-mu_km3_s2"])) or ""].j2))
    return values | ({"model-j2": ""} if values["model-j2"].lower() in implied else {})


def orbit_values(section: str, fields: Fields) -> Values:
    """One orbit's controls; those of its other notations are emptied."""
    by_notation = {notation: orbit_fields(section, notation) for notation in ELEMENT_KEYS}
    notation = max(by_notation, key=lambda name: len(fields.keys() & by_notation[name]))
    whose = {f"{section}-{key}": fields.get(f"{section}.{key}", "") for key in EPHEMERIS_KEYS}
    whose |= {control(SLOT): fields.get(SLOT, "")} if section == "target" else {}
    # Elements that follow from the dates are no fields: the form's review fills them in.
    is_unfilled = is_followed(whose, section) and not fields.keys() & by_notation[notation]
    notation = "classical" if is_unfilled else notation
    values: Values = {control(field): "" for shown in by_notation.values() for field in shown}
    optional = (*FREE_WHEN_BLANK, *MEETING_PLACES)
    for field in () if is_unfilled else by_notation[notation]:
        values[control(field)] = fields.get(field, "" if field in optional else "0")
    values[f"{section}-mean"] = fields.get(f"{section}.elements", "").lower() == "mean"
    # A blank node means 0 on an equatorial target with a given perigee, so only both go blank.
    if section == "target" and all(values[control(field)] == FREE for field in FREE_WHEN_BLANK):
        values |= dict.fromkeys(map(control, FREE_WHEN_BLANK), "")
    return values | whose | {f"{section}-notation": notation, f"{section}-choice": notation}


def is_followed(values: Values, section: str) -> bool:
    """Whether the orbit is a planet's, a satellite's or a slot's."""
    return bool(
        values[f"{section}-planet"] or values[f"{section}-states"] or is_slot(values, section)
    )


def is_slot(values: Values, section: str) -> bool:
    return section == "target" and bool(values[control(SLOT)].strip())


def eastwards(longitude: str) -> str:
    """A longitude as it is spoken, "75° W", as a problem has it: "-75°"."""
    if spoken := _COMPASS.fullmatch(longitude):
        return ("-" if spoken[2][0] in "wW" else "") + spoken[1]
    return longitude


def is_rendezvous(values: Values) -> bool:
    place = orbit_fields("target", values["target-notation"])[-1]
    return is_followed(values, "target") or values[control(place)].strip().lower() not in ("", FREE)


def ending_of(values: Values) -> str:
    """What sets the end. A rendezvous ends wherever the other spacecraft is."""
    return OPEN_ENDING if is_rendezvous(values) else str(values["ending"])


def typed_fields(values: Values) -> Fields:
    """The fields that the form shows, without those that its choices hide."""
    shown = list(_ALWAYS_SHOWN)
    typed = [section for section in ORBITS if not is_followed(values, section)]
    for section in ORBITS:
        if section in typed:
            shown += orbit_fields(section, values[f"{section}-notation"])
        else:
            shown += (f"{section}.{key}" for key in EPHEMERIS_KEYS if values[f"{section}-{key}"])
    if (ending := ending_of(values)) != OPEN_ENDING:
        shown.append(f"transfer.{ending}")
    if values["objective"] == "fuel":
        shown.append("transfer.duration_h")
        shown += ["transfer.burns"] if is_rendezvous(values) else []
    if "target" not in typed:
        shown.append("target.expected_duration_h")
    fields = {field: values[control(field)] for field in shown}
    if is_slot(values, "target"):
        fields[SLOT] = eastwards(values[control(SLOT)])
    fields |= {f"{section}.elements": "mean" for section in typed if values[f"{section}-mean"]}
    if values["target-states"] and values["target-match_arrival"]:
        fields["target.match_arrival"] = "true"
    if values["oblate"]:
        fields["model.j2"] = values["model-j2"].strip() or "true"
    fields |= {field: "true" for field, name in SWITCHES.items() if values[name]}
    return fields | ({"spacecraft.isp_s": "inf"} if values["constant-mass"] else {})


def _in_half_turns(radians: str) -> str:
    """An angle that is exactly a whole number of π, written so."""
    with suppress(ValueError, OverflowError):
        half_turns = round(float(radians) / math.pi)
        if half_turns > 0 and half_turns * math.pi == float(radians):
            return "π" if half_turns == 1 else f"{half_turns}π"
    return radians


def _as_shown(text: str, key: Key) -> str:
    if key.goes_with and text == key.blank:  # the empty box says as much
        return ""
    return _in_minutes(text) if key.unit == "h" else text


def _in_minutes(hours: str) -> str:
    """Whole minutes that make an endless decimal of an hour, written so."""
    with suppress(ValueError, OverflowError):
        minutes = round(60 * float(hours))
        if minutes % 3 and minutes / 60 == float(hours):
            return f"{minutes} min"
    return hours


def _in_days(hours: str) -> str:
    """A duration of whole days, written so."""
    with suppress(ValueError):
        days = float(hours) / 24
        if days >= _FEWEST_DAYS and days.is_integer():
            return f"{days:.0f} d"
    return hours
