"""What the form shows of a planet, a satellite or a slot, whose elements follow the dates."""

from orbitopt_core.problem.ephemerides import placing
from orbitopt_core.problem.ephemerides.remarks import how_placed
from orbitopt_core.problem.geometry.orbits import departure_conic, elements_of
from orbitopt_core.problem.model import Orbit
from orbitopt_core.problem.spelling.units import AU_KM
from orbitopt_core.web.form.notation import rounded_text
from orbitopt_core.web.form.typed import typed_meeting, typed_model
from orbitopt_core.web.form.values import Values, control, is_slot, orbit_fields

_PLANET_DIGITS = 7  # as many as the theory is good for, and more than a slot needs


def element_values(values: Values, section: str, orbit: Orbit | None) -> Values:
    """The boxes of the chosen notation; none for an orbit that is typed."""
    if orbit is None or orbit.ephemeris is None:
        return {}
    radius_km, shown = typed_model(values).radius_km, {}
    numbers = elements_of(departure_conic(orbit, radius_km), radius_km)
    for field in orbit_fields(section, values[f"{section}-notation"]):
        number = numbers[key := field.partition(".")[2]]
        if orbit.ephemeris.has_a_file:
            shown[control(field)] = rounded_text(number)
        elif orbit.ephemeris.planet and key.endswith("_km"):
            shown[control(field)] = f"{number / AU_KM:.{_PLANET_DIGITS}g} AU"
        else:
            shown[control(field)] = f"{round(number, _PLANET_DIGITS - 1):.{_PLANET_DIGITS}g}"
    return shown


def whose(values: Values, section: str, orbit: Orbit | None) -> str:
    """A sentence on whose elements these are, or "" if they are typed."""
    if is_slot(values, section):
        name = orbit.ephemeris.name if orbit and orbit.ephemeris else "the slot"
        return (
            f"A rendezvous with {name}, on the true equator of the day. "
            "Editing an element makes it an ordinary orbit."
        )
    name = values[f"{section}-planet"].capitalize() or values[f"{section}-satellite"]
    if not name and not values[f"{section}-states"]:
        return ""
    said, meeting = name or "The file's satellite", typed_meeting(values)
    if orbit and orbit.ephemeris and meeting:
        departure, model, seconds = meeting.departure, typed_model(values), 0.0
        if section == "target":
            seconds = placing.matched_after_s(orbit.ephemeris, departure, meeting.duration_h, model)
        said += f" on {departure.epoch[:10]}"
        if not orbit.ephemeris.planet:
            said += f", {how_placed(orbit.ephemeris, departure, seconds, model)}".removesuffix(", ")
        elif section == "departure":
            said += ", in the Earth's equatorial axes"
        elif len(meeting.dates) > 1:
            said += f", to be met on {meeting.dates[-1].epoch[:10]}"
    return f"{said}. It follows the date until an element is edited."
