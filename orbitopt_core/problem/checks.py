"""What makes a problem well posed, however it was built."""

import math
from collections.abc import Iterator, Mapping
from numbers import Real

from orbitopt_core.errors import InvalidInputError
from orbitopt_core.problem import limits
from orbitopt_core.problem.description import keys_of
from orbitopt_core.problem.ephemerides.placing import stale_mistakes
from orbitopt_core.problem.geometry.epochs import REFERENCE_PARSERS
from orbitopt_core.problem.geometry.orbits import conic_of, departure_conic, nearest_target
from orbitopt_core.problem.model import (
    ELEMENT_KEYS,
    POSITION_KEYS,
    RANGES,
    Costate,
    Model,
    Orbit,
    Problem,
    Spacecraft,
    Transfer,
)
from orbitopt_core.problem.setting import setting_mistakes
from orbitopt_core.problem.spelling.mistakes import Mistake, invalid, quoted, raise_first, reason
from orbitopt_core.problem.spelling.numbers import parse_number

ENDINGS = ("revolutions", "final_longitude_rad", "burns")
NOT_FREE = "Only a target orbit can have free elements, not a spacecraft on one. Give a number."
_OPEN_ORBIT = "Only elliptic orbits are supported: use an eccentricity below 1."
_PARTS = {
    "spacecraft": Spacecraft,
    "departure": Orbit,
    "target": Orbit,
    "transfer": Transfer,
    "model": Model,
}


def check_problem(problem: Problem) -> None:
    """Raise InvalidInputError for the first mistake in the problem."""
    if not isinstance(problem, Problem):
        raise invalid("", f"{quoted(problem)} is not a Problem. Read one with load_problem.")
    for section, kind in _PARTS.items():
        if not isinstance(getattr(problem, section), kind):
            raise invalid(section, f"This must be of type {kind.__name__}.")
    raise_first(heading_mistakes(problem.name, problem.objective))
    raise_first(model_mistakes(problem.model))
    raise_first(spacecraft_mistakes(problem.spacecraft))
    raise_first(orbit_mistakes(problem.departure, "departure", problem.model.radius_km))
    raise_first(orbit_mistakes(problem.target, "target", problem.model.radius_km))
    raise_first(transfer_mistakes(problem))
    if problem.guess is not None:
        raise_first(guess_mistakes(problem.guess))
    raise_first(setting_mistakes(problem))
    raise_first(stale_mistakes(problem))
    raise_first(_length_mistakes(problem))


def heading_mistakes(name: object, objective: object) -> Iterator[Mistake]:
    if not isinstance(name, str) or any("\ud800" <= letter <= "\udfff" for letter in name):
        yield "name", "The name must be text. Put it in quotes."
    elif len(name) > limits.MAX_NAME_CHARACTERS:
        yield "name", f"Shorten the name to {limits.MAX_NAME_CHARACTERS} characters."
    if objective not in ("fuel", "time"):
        yield "objective", f'{quoted(objective)} is not an objective. Use "fuel" or "time".'


def _key_mistakes(section: str, part: object) -> Iterator[Mistake]:
    """By the description of each key; one whose default is None may be left out."""
    for name, key in keys_of(type(part)).items():
        value = getattr(part, name)
        if key.is_switch and not isinstance(value, bool):
            yield f"{section}.{name}", "Use true or false."
        elif key.is_number and not (value is None and getattr(type(part), name, 0) is None):
            yield from _range_mistakes(section, {name: value})


def model_mistakes(model: Model) -> Iterator[Mistake]:
    yield from _key_mistakes("model", model)


def spacecraft_mistakes(spacecraft: Spacecraft) -> Iterator[Mistake]:
    if mistakes := list(_key_mistakes("spacecraft", spacecraft)):
        yield from mistakes
        return
    if (spacecraft.dry_mass_kg or 0) >= spacecraft.mass_kg:
        yield (
            "spacecraft.dry_mass_kg",
            f"This leaves no propellant. Use less than the mass, {spacecraft.mass_kg:g} kg.",
        )
    if (spacecraft.min_burn_h or 0) > (spacecraft.max_burn_h or math.inf):
        yield (
            "spacecraft.min_burn_h",
            f"This is over the longest burn. Use {spacecraft.max_burn_h:g} h or less.",
        )
    if spacecraft.array_power_kw is not None and spacecraft.engine_power_kw is None:
        yield "spacecraft.engine_power_kw", "Say what the engine draws at full thrust, in kW."
    if spacecraft.array_power_kw is None and (
        spacecraft.engine_power_kw or spacecraft.bus_power_kw
    ):
        yield "spacecraft.array_power_kw", "Say what the array gives at 1 AU, or give no powers."


def orbit_mistakes(orbit: Orbit, section: str, radius_km: float) -> Iterator[Mistake]:
    if orbit.notation not in tuple(ELEMENT_KEYS):
        yield section, f"The notation must be one of {', '.join(ELEMENT_KEYS)}."
        return
    keys = ELEMENT_KEYS[orbit.notation]
    placed = isinstance(orbit.elements, Mapping) and POSITION_KEYS[orbit.notation] in orbit.elements
    if placed or section == "departure":
        keys += (POSITION_KEYS[orbit.notation],)
    if not isinstance(orbit.elements, Mapping) or set(orbit.elements) != set(keys):
        yield section, f"The elements must be exactly {', '.join(keys)}."
        return
    fixed = {key: value for key, value in orbit.elements.items() if value is not None}
    if placed and len(fixed) < len(keys):
        yield section, NOT_FREE
    elif mistakes := list(_range_mistakes(section, fixed)):
        yield from mistakes
    else:
        for key, sentence in _shape_mistakes(fixed, radius_km):
            yield f"{section}.{key}", sentence
    if orbit.excess_speed_km_s is not None:
        yield from _range_mistakes(section, {"excess_speed_km_s": orbit.excess_speed_km_s})
    for key, parse in REFERENCE_PARSERS.items():
        try:
            if value := getattr(orbit, key):
                parse(value, f"{section}.{key}")
        except InvalidInputError as error:
            yield error.field, reason(error)


def transfer_mistakes(problem: Problem) -> Iterator[Mistake]:
    transfer = problem.transfer
    given = {key: value for key, value in vars(transfer).items() if value is not None}
    yield from _key_mistakes("transfer", transfer)
    endings = [key for key in ENDINGS if key in given]
    if len(endings) > 1:
        yield f"transfer.{endings[1]}", f"Give {endings[0]} or {endings[1]}, not both."
    if problem.objective == "time":
        for key in ("burns", "duration_h"):
            if key in given:
                yield (
                    f"transfer.{key}",
                    "A minimum-time transfer burns whenever it may, and its duration is the "
                    "answer. Leave this out, or minimise fuel.",
                )
    elif endings or "duration_h" in given:
        return
    elif problem.target.ephemeris or problem.is_rendezvous:  # the first may not be placed yet
        yield "transfer.duration_h", "Say when to meet it: give a duration, or ask for least time."
    else:
        yield (
            "transfer.revolutions",
            "Say how long the transfer may be: give the revolutions, a final longitude, "
            "a number of burns or a duration.",
        )


def guess_mistakes(guess: Costate) -> Iterator[Mistake]:
    if not isinstance(guess, Costate):
        yield "guess", "This must be of type Costate."
        return
    for key, vector in (("p_r", guess.p_r), ("p_v", guess.p_v)):
        if not hasattr(vector, "__len__") or len(vector) != 3:
            yield f"guess.{key}", "Give three numbers."
            return
        for component in vector:
            yield from _range_mistakes("guess", {key: component})
    yield from _range_mistakes("guess", {"p_m": guess.p_m})
    if not any(guess.p_v):
        yield "guess.p_v", "A zero p_v gives the thrust no direction. Give a non-zero vector."


def range_mistake(key: str, value: object) -> str:
    """Why `key` cannot take this value, or ""."""
    if not isinstance(value, Real):
        return f"{quoted(value)} is not a number."
    try:
        number = parse_number(value, "", allow_infinite=key == "isp_s")
    except InvalidInputError as error:
        return str(error)
    low, high = RANGES[key]
    if (key == "e" and number >= 1) or (key in ("ex", "ey") and abs(number) >= 1):
        return _open_orbit(abs(number))
    if key == "a_km" and number < 0:
        return f"A negative semi-major axis is a hyperbolic orbit. {_OPEN_ORBIT}"
    if key.endswith("altitude_km") and number < 0:
        return f"An altitude of {number:g} km is below the surface. Use 0 or more."
    if key == "burns" and not number.is_integer():
        return "Use a whole number of burns."
    if low <= number <= high or number == math.inf:
        return ""
    return f"{number:.10g} is out of range. Use a value from {low:g} to {high:g}."


def _range_mistakes(section: str, values: Mapping[str, object]) -> Iterator[Mistake]:
    for key, value in values.items():
        if sentence := range_mistake(key, value):
            yield f"{section}.{key}", sentence


def _open_orbit(e: float) -> str:
    kind = "parabolic" if e == 1 else "hyperbolic"
    return f"An eccentricity of {e:.6g} is a {kind} orbit. {_OPEN_ORBIT}"


def _shape_mistakes(fixed: Mapping[str, float], radius_km: float) -> Iterator[Mistake]:
    """Free elements are absent, and count as whatever keeps the orbit highest."""
    perigee_km = fixed.get("perigee_altitude_km", 0)
    if fixed.get("apogee_altitude_km", math.inf) < perigee_km:
        yield "apogee_altitude_km", f"This is below the perigee, {perigee_km:g} km. Swap the two."
    e = math.hypot(*(fixed.get(key, 0) for key in ("e", "ex", "ey")))
    size = "a_km" if "a_km" in fixed else "p_km"
    if e >= 1:
        yield "ex", _open_orbit(e)
    elif size in fixed:
        size_km = fixed[size]
        altitude_km = (size_km * (1 - e) if size == "a_km" else size_km / (1 + e)) - radius_km
        if size_km < radius_km:
            yield (
                size,
                f"{size_km:g} km from the centre is inside the body (radius {radius_km:.7g} km). "
                f"If you meant an altitude, use {size_km + radius_km:.7g} km, or give the perigee "
                "and apogee altitudes.",
            )
        elif altitude_km < 0:
            yield (
                "e" if size == "a_km" else size,
                f"The perigee altitude is {altitude_km:.0f} km, below the surface. "
                "Make the orbit larger or less eccentric.",
            )


def _length_mistakes(problem: Problem) -> Iterator[Mistake]:
    """The limits on revolutions hold however the length of the transfer is given."""
    transfer, model = problem.transfer, problem.model
    departure = departure_conic(problem.departure, model.radius_km)
    if transfer.final_longitude_rad is not None:
        start = departure.longitude_rad
        low, high = (start + math.tau * turns for turns in RANGES["revolutions"])
        if not low <= transfer.final_longitude_rad <= high:
            yield (
                "transfer.final_longitude_rad",
                f"Use a value from {low:.6g} to {high:.6g} rad: {limits.MIN_REVOLUTIONS} to "
                f"{limits.MAX_REVOLUTIONS} revolutions on from the departure, at {start:.6g} rad.",
            )
    elif transfer.duration_h is not None and transfer.revolutions is None:
        values = nearest_target(problem.target, departure, model.radius_km)
        target = conic_of(problem.target.notation, values, model.radius_km)
        a_km = max(conic.a_km if conic.e < 1 else 0 for conic in (departure, target))
        longest_h = limits.MAX_REVOLUTIONS * math.tau * math.sqrt(a_km**3 / model.mu_km3_s2) / 3600
        if transfer.duration_h > longest_h:
            yield (
                "transfer.duration_h",
                f"This is over the limit of {limits.MAX_REVOLUTIONS} revolutions. "
                f"Use less than {longest_h:.6g} h.",
            )
