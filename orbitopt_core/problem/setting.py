"""Whether a problem's frame, forces, power, limits and rendezvous fit the rest of it."""

import math
from collections.abc import Iterator

from orbitopt_core.problem.bodies import body_of
from orbitopt_core.problem.engine import sun_distance_au
from orbitopt_core.problem.geometry.orbits import conic_of, departure_conic, elements_of
from orbitopt_core.problem.geometry.poles import EQUATOR_FRAMES, equator_frame
from orbitopt_core.problem.model import Model, Orbit, Problem
from orbitopt_core.problem.spelling.mistakes import Mistake

_ROUND_OFF_KM = 1e-6
_LOW, _HIGH = "perigee_altitude_km", "apogee_altitude_km"
_ONLY_ROUND_THE_EARTH = {
    "eclipses": ("a shadow", "eclipses"),
    "drag": ("an atmosphere", "drag"),
    "third_bodies": ("the pull of the Sun and Moon", "them"),
}


def setting_mistakes(problem: Problem) -> Iterator[Mistake]:
    """For a problem whose sections are each sound."""
    yield from frame_mistakes(problem.departure.frame, problem.model)
    yield from _force_mistakes(problem)
    yield from _power_mistakes(problem)
    yield from _launcher_mistakes(problem)
    yield from _limit_mistakes(problem)
    if problem.is_rendezvous:
        for key in ("revolutions", "final_longitude_rad"):
            if getattr(problem.transfer, key) is not None:
                yield (
                    f"transfer.{key}",
                    "A rendezvous ends where the other spacecraft is. Leave this out, and give a "
                    "duration or ask for least time.",
                )
        if problem.transfer.burns and not problem.transfer.duration_h:
            yield "transfer.duration_h", "A rendezvous needs a duration beside its burns. Give one."


def frame_for_j2(model: Model) -> str:
    """The frame of the body's equator; "" without J2, and for the Earth, the Sun or an unknown."""
    return equator_frame(body_of(model.mu_km3_s2)) if model.j2 else ""


def frame_mistakes(frame: str, model: Model) -> Iterator[Mistake]:
    """J2 acts about the z axis. The Sun's is too weak for its pole to matter."""
    if frame in EQUATOR_FRAMES and EQUATOR_FRAMES[frame] != body_of(model.mu_km3_s2):
        yield "departure.frame", f"{frame} belongs to another central body. Name another frame."
    elif frame and (needed := frame_for_j2(model)) not in ("", frame):
        yield (
            "departure.frame",
            f"J2 acts about the z axis, and that of {frame} is the Earth's pole, not this body's. "
            f"Give the orbits in {needed}, into which a departure file is turned, "
            "or switch J2 off.",
        )


def _force_mistakes(problem: Problem) -> Iterator[Mistake]:
    model, body = problem.model, body_of(problem.model.mu_km3_s2)
    name = f"“{body}”" if body else "the body with this μ"
    for key, (what, switch) in _ONLY_ROUND_THE_EARTH.items():
        if getattr(model, key) and body != "earth":
            yield (
                f"model.{key}",
                f"Only the Earth has {what} here, not {name}. Switch {switch} off.",
            )
    if (model.eclipses or model.third_bodies) and not problem.departure.epoch:
        needs = "Eclipses" if model.eclipses else "The places of the Sun and Moon"
        yield "departure.epoch", f"{needs} depend on the date. Give one, as 2030-01-31T12:00:00."
    if model.drag and problem.spacecraft.drag_area_m2 is None:
        yield (
            "spacecraft.drag_area_m2",
            "Drag needs the area that faces the flow. Give it in m², or switch drag off.",
        )


def _power_mistakes(problem: Problem) -> Iterator[Mistake]:
    craft = problem.spacecraft
    if craft.array_power_kw is None:
        return
    if (distance_au := sun_distance_au(problem)) is None:
        yield (
            "spacecraft.array_power_kw",
            "How far the Sun is from the body with this μ is not known. "
            "Leave the powers out, and give the thrust that there is.",
        )
    elif not craft.power_share(distance_au):
        yield (
            "spacecraft.array_power_kw",
            f"At {distance_au:.3g} AU from the Sun the array leaves nothing for the engine. "
            f"Use more than {craft.bus_power_kw * distance_au**2:.4g} kW, or less for the bus.",
        )


def _launcher_mistakes(problem: Problem) -> Iterator[Mistake]:
    if problem.target.excess_speed_km_s is not None:
        yield "target.excess_speed_km_s", "Only a departure has a launcher. Leave this out."
    if not (excess_km_s := problem.departure.excess_speed_km_s):
        return
    model = problem.model
    if body_of(model.mu_km3_s2) != "sun":
        yield (
            "departure.excess_speed_km_s",
            "An excess speed is what is left after leaving a planet, on an orbit round the Sun. "
            'Leave it out, or set body = "sun" in [model].',
        )
        return
    conic = departure_conic(problem.departure, model.radius_km)
    speed_km_s = math.hypot(*conic.velocity_km_s(model.mu_km3_s2))
    radius_km = math.hypot(*conic.positions_km(conic.anomaly_rad))
    most_km_s = math.sqrt(2 * model.mu_km3_s2 / radius_km) - speed_km_s
    if excess_km_s >= most_km_s:
        yield (
            "departure.excess_speed_km_s",
            "This could leave the Sun for good, and only elliptic orbits are supported. "
            f"Use less than {most_km_s:.3g} km/s.",
        )


def fixed_apsides_km(orbit: Orbit, radius_km: float) -> list[float]:
    """The altitudes of those apsides that the orbit's elements fix, the lower first."""
    given = {key: value for key, value in orbit.elements.items() if value is not None}
    if orbit.notation == "altitudes":
        return [given[key] for key in (_LOW, _HIGH) if key in given]
    if any(key not in given for key in orbit.elements.keys() & {"a_km", "e", "p_km", "ex", "ey"}):
        return []
    filled = {key: value or 0.0 for key, value in orbit.elements.items()}
    elements = elements_of(conic_of(orbit.notation, filled, radius_km), radius_km)
    return [elements[_LOW], elements[_HIGH]]


def _limit_mistakes(problem: Problem) -> Iterator[Mistake]:
    floor, ceiling = problem.transfer.min_altitude_km, problem.transfer.max_altitude_km
    for name, orbit in (("departure", problem.departure), ("target", problem.target)):
        if not (apsides := fixed_apsides_km(orbit, problem.model.radius_km)):
            continue
        if floor is not None and floor > apsides[0] + _ROUND_OFF_KM:
            yield (
                "transfer.min_altitude_km",
                f"The {name} orbit comes down to {apsides[0]:.7g} km. Use that or less.",
            )
        if ceiling is not None and ceiling < apsides[-1] - _ROUND_OFF_KM:
            yield (
                "transfer.max_altitude_km",
                f"The {name} orbit climbs to {apsides[-1]:.7g} km. Use that or more.",
            )
