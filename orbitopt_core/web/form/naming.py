"""Fills an orbit of the form from its name."""

import math
from datetime import date
from typing import Any

from orbitopt_core.errors import InvalidInputError
from orbitopt_core.problem import named_orbits as named
from orbitopt_core.problem.bodies import BODIES, body_of
from orbitopt_core.problem.checks import range_mistake
from orbitopt_core.problem.ephemerides import planets
from orbitopt_core.problem.geometry.orbits import departure_conic, elements_of
from orbitopt_core.problem.model import Model, Orbit
from orbitopt_core.problem.presets import PRESETS
from orbitopt_core.problem.reading.keys import SLOT_KEY
from orbitopt_core.problem.reading.schema import elements_to_dict
from orbitopt_core.problem.reading.sections import FREE
from orbitopt_core.problem.spelling.mistakes import invalid, reason
from orbitopt_core.problem.spelling.numbers import parse_number
from orbitopt_core.web.examples import OPENING_PRESET, example_named
from orbitopt_core.web.form.following import element_values
from orbitopt_core.web.form.notation import rounded_text
from orbitopt_core.web.form.typed import typed_model, typed_orbit
from orbitopt_core.web.form.values import (
    OPEN_ENDING,
    ORBITS,
    SLOT,
    SWITCHES,
    Values,
    eastwards,
    is_rendezvous,
    model_values,
    orbit_values,
    values_of,
)
from orbitopt_core.web.links import exact_text, fields_of

Table = dict[str, Any]


def naming(values: Values, picks: dict[str, str], amount: str = "") -> dict[str, Any]:
    """A patch for the form. `picks` names an orbit by section; some take an `amount`."""
    changes, farewell = _leaving_example(values)
    remarks = {}
    for section, name in picks.items():
        try:
            orbit, remark = _picked(values | changes, section, name, amount)
        except InvalidInputError as error:
            return {"values": {}, "mistakes": {section: reason(error)}}
        changes |= orbit
        said = "" if is_rendezvous(values | changes) else farewell
        remarks[section] = f"{remark} {said}".strip()
    return {"values": changes, "remarks": remarks, "is_named": True}


def _leaving_example(values: Values) -> tuple[Values, str]:
    """An example's name, constants and length go with its orbits. What the user has set stays."""
    if (example := example_named(values["name"])) is None:
        return {}, ""
    own, ending = values_of(fields_of(example)), values["ending"]
    usual = _round(body_of(typed_model(values).mu_km3_s2))
    usual["model-g0_m_s2"] = exact_text(Model.g0_m_s2)
    changes = {"name": ""} | {name: usual[name] for name in usual if values[name] == own[name]}
    length = ("ending", f"transfer-{ending}")
    if ending == OPEN_ENDING or any(values[name] != own[name] for name in length):
        return changes, ""
    return changes | {
        "ending": OPEN_ENDING
    }, "The example's end no longer fits: the solver sets it."


def _picked(values: Values, section: str, name: str, amount: str) -> tuple[Values, str]:
    """The controls that change, and a remark."""
    if name in planets.PLANETS:
        return _planet(values, section, name)
    if name in named.EARTH_ORBITS:
        orbit = _filled(section, named.EARTH_ORBITS[name], mean=values["oblate"])
        return orbit | _moved_to("earth", values), ""
    if name == "slot":
        return _slot(values, amount), ""
    if name == "ahead":
        lead_rad = math.radians(parse_number(amount, "anomaly_deg"))
        there = named.ahead(_departure(values), lead_rad, typed_model(values).radius_km)
        return _filled(section, elements_to_dict(there), mean=there.mean), ""
    altitude_km = parse_number(amount, "altitude_km")
    if sentence := range_mistake("perigee_altitude_km", altitude_km):
        raise invalid("", sentence)
    if name == "sun-synchronous":
        changes = _filled(section, named.sun_synchronous(altitude_km), mean=True)
        if not values["oblate"] and not values["departure-frame"]:
            changes |= {f"{end}-mean": True for end in ORBITS}
        remark = "" if values["oblate"] else "J2 is now included: it is what turns this orbit."
        return changes | _moved_to("earth", values) | {"oblate": True}, remark
    i_deg, remark = _inclination(values, section)
    table: Table = named.between_altitudes(altitude_km, altitude_km, i_deg)
    table |= {"apogee_altitude_km": FREE} if name == "perigee" else {}
    return _filled(section, table, mean=values["oblate"]), remark


def _inclination(values: Values, section: str) -> tuple[float, str]:
    """The departure's, unless that is still the one that the page opened with."""
    departure, radius_km = _departure(values), typed_model(values).radius_km
    if departure.elements == PRESETS[OPENING_PRESET].departure.elements:
        return 0.0, "It is equatorial, until you type an inclination."
    i_deg = elements_of(departure_conic(departure, radius_km), radius_km)["i_deg"]
    if section == "target":  # unrounded, to share its plane
        return i_deg, f"It has the inclination that the departure has now, {i_deg:.1f}°."
    return round(i_deg, 1), f"It keeps the inclination of the orbit before it, {i_deg:.1f}°."


def _planet(values: Values, section: str, name: str) -> tuple[Values, str]:
    changes = orbit_values(section, {f"{section}.planet": name}) | _moved_to("sun", values)
    changes |= dict.fromkeys(("oblate", *SWITCHES.values()), False)
    return _dated(values, section, changes | {"departure-frame": planets.FRAME}), ""


def _slot(values: Values, longitude: str) -> Values:
    east_deg = parse_number(eastwards(longitude), SLOT_KEY)
    if sentence := range_mistake(SLOT_KEY, east_deg):
        raise invalid("", sentence)
    changes = orbit_values("target", {SLOT: exact_text(east_deg)}) | _moved_to("earth", values)
    return _dated(values, "target", changes)


def _dated(values: Values, section: str, changes: Values) -> Values:
    """With today's date if there is none, and the elements that follow from it."""
    epoch = values["departure-epoch"].strip() or date.today().isoformat()
    changes = changes | {"departure-epoch": epoch}
    values = values | changes
    return changes | element_values(values, section, typed_orbit(values, section))


def _departure(values: Values) -> Orbit:
    if (orbit := typed_orbit(values, "departure")) is None:
        raise invalid("", "This starts from the departure orbit. Mend that one first.")
    return orbit


def _filled(section: str, table: Table, *, mean: bool) -> Values:
    fields = {
        f"{section}.{key}": value if isinstance(value, str) else rounded_text(value)
        for key, value in table.items()
    }
    return orbit_values(section, fields) | {f"{section}-mean": mean}


def _moved_to(body: str, values: Values) -> Values:
    """The body's constants, unless the form is round that body already."""
    return (
        {}
        if body_of(typed_model(values).mu_km3_s2) == body
        else _round(body) | {"departure-frame": ""}
    )


def _round(body: str | None) -> Values:
    return model_values(BODIES[body]) if body else {}
