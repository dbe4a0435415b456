"""A problem in words and rounded figures, for the terminal, the report and the messages."""

import math

from orbitopt_core.problem.bodies import body_of
from orbitopt_core.problem.model import Model, Orbit, Problem, Spacecraft
from orbitopt_core.problem.spelling.units import unit_of
from orbitopt_core.problem.spelling.wording import rounded, time_unit

_ELEMENT_WORDS = {
    "p_km": "P",
    "a_km": "a",
    "perigee_altitude_km": "perigee",
    "apogee_altitude_km": "apogee",
    "i_deg": "inclination",
    "raan_deg": "node",
    "argp_deg": "argument of perigee",
    "anomaly_deg": "true anomaly",
    "longitude_rad": "true longitude",
}
_TRANSFER_WORDS = {
    "revolutions": "in {} revolutions",
    "final_longitude_rad": "arriving at a true longitude of {} rad",
    "burns": "with at most {} burns",
    "duration_h": "in {}",
    "min_altitude_km": "above {} km",
    "max_altitude_km": "below {} km",
}


def problem_figures(problem: Problem) -> list[tuple[str, str]]:
    """What was asked, a line for each part."""
    craft, transfer, model = problem.spacecraft, problem.transfer, problem.model
    engine = "constant mass" if math.isinf(craft.isp_s) else f"Isp {rounded(craft.isp_s, 7)} s"
    vehicle = [f"{rounded(craft.mass_kg, 7)} kg", f"{rounded(craft.thrust_n, 7)} N", engine]
    aims = ["Least time" if problem.objective == "time" else "Least propellant"]
    aims += [
        _TRANSFER_WORDS[key].format(
            time_unit(value).text(value, 7) if key == "duration_h" else rounded(value, 7)
        )
        for key, value in vars(transfer).items()
        if value is not None
    ]
    body = body_of(model.mu_km3_s2)
    setting = [f"{(body or 'a body').capitalize()}, μ = {rounded(model.mu_km3_s2, 12)} km³/s²"]
    setting += [f"J2 = {rounded(model.j2, 7)}"] if model.j2 else []
    setting += forces(problem)
    setting += ["no thrust in eclipse"] if model.eclipses else []
    setting += [f"g₀ = {rounded(model.g0_m_s2, 7)} m/s²"] if model.g0_m_s2 != Model.g0_m_s2 else []
    lines = {
        "From": [_orbit_words(problem.departure), *launcher(problem.departure)],
        "To meet" if problem.is_rendezvous else "To": [_orbit_words(problem.target)],
        "Spacecraft": vehicle + thrust_laws(craft),
        "Aim": aims + burn_limits(craft),
        "Model": setting,
    }
    return [(label, ", ".join(parts)) for label, parts in lines.items()]


def forces(problem: Problem) -> list[str]:
    """Those besides the central body's gravity."""
    craft, model = problem.spacecraft, problem.model
    parts = []
    if model.drag:
        parts.append(
            f"drag on {rounded(craft.drag_area_m2 or 0, 7)} m² "
            f"with a coefficient of {rounded(craft.drag_coefficient, 7)} "
            f"at F10.7 = {rounded(model.solar_flux_sfu, 7)} sfu"
        )
    return parts + (["the pull of the Sun and Moon"] if model.third_bodies else [])


def thrust_laws(craft: Spacecraft) -> list[str]:
    """What scales the engine's thrust."""
    parts = [f"a duty cycle of {rounded(craft.duty_cycle, 7)}"] if craft.duty_cycle else []
    if craft.array_power_kw and craft.engine_power_kw:
        bus = f" and a bus of {rounded(craft.bus_power_kw, 7)} kW" if craft.bus_power_kw else ""
        parts.append(
            f"an array of {rounded(craft.array_power_kw, 7)} kW at 1 AU "
            f"for an engine of {rounded(craft.engine_power_kw, 7)} kW{bus}"
        )
    return parts


def burn_limits(craft: Spacecraft) -> list[str]:
    limits_h = {
        "burns of at most": craft.max_burn_h,
        "burns of at least": craft.min_burn_h,
        "coasts of at least": craft.shortest_coast_h,
    }
    return [f"{words} {time_unit(h).text(h, 7)}" for words, h in limits_h.items() if h]


def launcher(departure: Orbit) -> list[str]:
    if not departure.excess_speed_km_s:
        return []
    return [f"a launcher's excess speed of up to {rounded(departure.excess_speed_km_s, 7)} km/s"]


def _orbit_words(orbit: Orbit) -> str:
    ephemeris = orbit.ephemeris
    if ephemeris and ephemeris.is_slot:
        return ephemeris.name[0].upper() + ephemeris.name[1:]
    parts = []
    for key, value in orbit.elements.items():
        name, unit = _ELEMENT_WORDS.get(key, key), unit_of(key).replace("deg", "°")
        amount = "free" if value is None else f"{rounded(value, 9)} {unit}"
        parts.append(f"{name} {amount}".replace(" °", "°").strip())
    whose = f"{ephemeris.name}: " if ephemeris and (ephemeris.planet or ephemeris.satellite) else ""
    return whose + ", ".join(parts) + (" (mean elements)" if orbit.mean else "")
