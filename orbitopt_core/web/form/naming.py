"""Fills an orbit of the form from its name."""

import math
from datetime import date
from typing import Any

from orbitopt_core.errors import InvalidInputError
from orbitopt_core.problem import named_orbits as named
from orbitopt_core.problem.bodies import BODIES, body_of
from orbitopt_core.problem.checks import range_mistake
from orbitopt_core.problem.geometry.epochs import parse_epoch
from orbitopt_core.problem.geometry.orbits import departure_conic, elements_of
from orbitopt_core.problem.model import Model, Orbit
from orbitopt_core.problem.reading.schema import orbit_to_dict
from orbitopt_core.problem.reading.sections import FREE
from orbitopt_core.problem.spelling.mistakes import invalid, reason
from orbitopt_core.problem.spelling.numbers import parse_number
from orbitopt_core.problem.spelling.units import AU_KM
from orbitopt_core.web.examples import example_named
from orbitopt_core.web.form.notation import rounded_text
from orbitopt_core.web.form.review import typed_model, typed_orbit
from orbitopt_core.web.form.values import OPEN_ENDING, ORBITS, Values, model_values, orbit_values
from orbitopt_core.web.links import exact_text

Table = dict[str, Any]


def naming(values: Values, picks: dict[str, str], amount: str = "") -> dict[str, Any]:
    """A patch for the form. `picks` names an orbit by section; some take an `amount`."""
    changes: Values = {}
    remarks = {}
    if example_named(values["name"]):  # its constants and its length go with the example
        changes = {"name": "", "ending": OPEN_ENDING, "model-g0_m_s2": exact_text(Model.g0_m_s2)}
        changes |= _round(body_of(typed_model(values).mu_km3_s2))
    for section, name in picks.items():
        try:
            orbit, remarks[section] = _picked(values | changes, section, name, amount)
        except InvalidInputError as error:
            return {"values": {}, "remarks": {section: reason(error)}}
        changes |= orbit
    planets = {section: name if name in named.PLANETS else None for section, name in picks.items()}
    return {"values": changes, "remarks": remarks, "planets": planets}


def _picked(values: Values, section: str, name: str, amount: str) -> tuple[Values, str]:
    """The controls that change, and a remark."""
    if name in named.PLANETS:
        return _planet(values, section, name)
    if name in named.EARTH_ORBITS:
        orbit = _filled(section, named.EARTH_ORBITS[name], mean=values["oblate"])
        return orbit | _moved_to("earth", values), ""
    if name == "ahead":
        lead_rad = math.radians(parse_number(amount, "anomaly_deg"))
        there = named.ahead(_departure(values), lead_rad, typed_model(values).radius_km)
        return _filled(section, orbit_to_dict(there), mean=there.mean), ""
    altitude_km = parse_number(amount, "altitude_km")
    if sentence := range_mistake("perigee_altitude_km", altitude_km):
        raise invalid("", sentence)
    if name == "sun-synchronous":
        changes = _filled(section, named.sun_synchronous(altitude_km), mean=True)
        if not values["oblate"] and not values["departure-frame"]:
            changes |= {f"{end}-mean": True for end in ORBITS}
        remark = "" if values["oblate"] else "J2 is now included: it is what turns this orbit."
        return changes | _moved_to("earth", values) | {"oblate": True}, remark
    radius_km = typed_model(values).radius_km
    i_deg = elements_of(departure_conic(_departure(values), radius_km), radius_km)["i_deg"]
    i_deg = round(i_deg, 1) if section == "departure" else i_deg  # a target must share its plane
    table: Table = named.between_altitudes(altitude_km, altitude_km, i_deg)
    table |= {"apogee_altitude_km": FREE} if name == "perigee" else {}
    return _filled(section, table, mean=values["oblate"]), ""


def _planet(values: Values, section: str, name: str) -> tuple[Values, str]:
    typed_epoch = values["departure-epoch"].strip() or date.today().isoformat()
    epoch = parse_epoch(typed_epoch, "departure.epoch")
    elements = orbit_to_dict(named.planet(name, epoch))
    table = {key: f"{round(value, 6):.7g}" for key, value in elements.items()}
    table["a_km"] = f"{elements['a_km'] / AU_KM:.7g} AU"  # as many digits as the theory is good for
    changes = _filled(section, table, mean=False)
    changes |= _moved_to("sun", values) | {"oblate": False, "eclipses": False}
    changes["departure-frame"] = "EME2000"
    if not values["departure-epoch"].strip():
        changes["departure-epoch"] = typed_epoch
    return changes, f"{name.capitalize()} on {epoch[:10]}, in the Earth's equatorial axes."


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
