"""A solution in words and rounded figures, for the terminal and the report."""

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from orbitopt_core.problem.bodies import body_of
from orbitopt_core.problem.model import Model, Orbit, Problem
from orbitopt_core.problem.spelling.units import AU_KM
from orbitopt_core.problem.spelling.wording import (
    HOURS,
    counted,
    distance,
    duration,
    mass,
    rounded,
    time_unit,
)
from orbitopt_core.solution.presentation.problem_facts import problem_figures as problem_figures

if TYPE_CHECKING:  # importing it loads the solver
    from orbitopt_core.solution.result import Solution

PLACES = {"burn": "on a burn", "switch": "at a switch"}
_CHECKS_OF_DELTA = ("Condition 1", "Condition 2")
_MOST_POINTS_LISTED = 10
_UNDEFINED_BELOW = 1e-9


class Heights(NamedTuple):
    """How heights are spoken of round a body: as altitudes, or as distances from the Sun."""

    lowest: str
    highest: str
    measure: str = "altitude"
    unit: str = "km"
    unit_km: float = 1.0
    from_centre_km: float = 0.0  # added to an altitude

    def text(self, altitude_km: float, digits: int = 6) -> str:
        """With about this many digits, and no power of ten."""
        height = (altitude_km + self.from_centre_km) / self.unit_km
        whole_digits = len(f"{abs(height):.0f}")
        return f"{round(height, max(digits - whole_digits, 0)) + 0.0:.12g}"


def heights_of(model: Model) -> Heights:
    body = body_of(model.mu_km3_s2)
    if body == "sun":
        return Heights("Perihelion", "Aphelion", "distance", "AU", AU_KM, model.radius_km)
    return Heights("Perigee", "Apogee") if body == "earth" else Heights("Periapsis", "Apoapsis")


def arrival_title(problem: Problem) -> str:
    kind = "mean" if problem.target.mean and not problem.is_rendezvous else "osculating"
    return f"Orbit reached, in {kind} elements" if problem.model.j2 else "Orbit reached"


def thrusting_h(solution: "Solution") -> float:
    """The time with thrust: a burn may run through eclipses."""
    burns_h = np.array([(burn.start_h, burn.end_h) for burn in solution.burns]).reshape(-1, 2)
    lengths_h = np.diff(burns_h).ravel()
    if not (solution.eclipses_h and solution.burns):
        return float(lengths_h.sum())
    burnt_h = np.c_[lengths_h.cumsum() - lengths_h, lengths_h.cumsum()].ravel()
    lost_h = np.diff(np.interp(solution.eclipses_h, burns_h.ravel(), burnt_h))
    return float(lengths_h.sum() - lost_h.sum())


def arrival_figures(solution: "Solution") -> dict[str, tuple[str, str]]:
    """A label and a text for each element of the orbit reached that is defined, by its key."""
    arrival, model = solution.arrival, solution.problem.model
    heights = heights_of(model)
    sizes = {"perigee_altitude_km": heights.lowest, "apogee_altitude_km": heights.highest}
    figures = {
        key: (f"{name} {heights.measure}", f"{heights.text(arrival[key])} {heights.unit}")
        for key, name in sizes.items()
    }
    axis = heights.text(arrival["a_km"] - heights.from_centre_km, 7)
    figures["a_km"] = "Semi-major axis", f"{axis} {heights.unit}"
    figures["e"] = "Eccentricity", rounded(round(arrival["e"], 6), 6)
    angles = {"i_deg": "Inclination"}
    if abs(math.sin(math.radians(arrival["i_deg"]))) > _UNDEFINED_BELOW:
        angles["raan_deg"] = "Node"
    if arrival["e"] > _UNDEFINED_BELOW:
        angles |= {"argp_deg": f"Arg. of {heights.lowest.lower()}", "anomaly_deg": "True anomaly"}
    figures |= {key: (name, f"{round(arrival[key], 3) + 0.0:g}°") for key, name in angles.items()}
    longitude_deg = round(math.degrees(arrival["longitude_rad"]), 3) % 360
    return figures | {"longitude_rad": ("True longitude", f"{longitude_deg:g}°")}


def key_figures(solution: "Solution") -> list[tuple[str, str]]:
    time_h, unit = solution.final_time_h, time_unit(solution.final_time_h)
    in_hours = "" if unit == HOURS else f" ({time_h:.2f} h)"
    miss_km, heights = solution.miss_distance_km, heights_of(solution.problem.model)
    return [
        ("Transfer time", f"{time_h / unit.hours:.4f} {unit.name}{in_hours}"),
        ("Propellant", f"{solution.propellant_kg:.4f} kg"),
        ("Final mass", f"{solution.final_mass_kg:.4f} kg"),
        ("Δv", f"{solution.delta_v_m_s:.2f} m/s"),
        ("Burns", str(len(solution.burns))),
        ("Revolutions", rounded(solution.revolutions, 4)),
        (
            f"Lowest {heights.measure}",
            f"{heights.text(solution.lowest_altitude_km, 5)} {heights.unit}",
        ),
        *exposure_figures(solution),
        ("Miss when propagated again", "under 1 mm" if miss_km < 1e-6 else distance(miss_km)),
    ]


def exposure_figures(solution: "Solution") -> list[tuple[str, str]]:
    """The longest eclipse and the time in the radiation belts, where the model has them."""
    times_h = {
        "Longest eclipse": solution.longest_eclipse_h,
        "Time at 1000 to 12000 km": solution.time_in_belts_h,
    }
    return [
        (label, duration(time_h) if time_h else "none")
        for label, time_h in times_h.items()
        if time_h is not None
    ]


def burn_headings(solution: "Solution") -> tuple[str, ...]:
    unit = time_unit(solution.final_time_h).name
    return "Burn", f"Start ({unit})", f"End ({unit})", "Duration (s)", "Δv (m/s)", "Propellant (kg)"


def burn_rows(solution: "Solution") -> list[tuple[str, ...]]:
    unit = time_unit(solution.final_time_h)
    return [
        (
            str(number),
            f"{burn.start_h / unit.hours:.4f}",
            f"{burn.end_h / unit.hours:.4f}",
            f"{(burn.end_h - burn.start_h) * 3600:.1f}",
            f"{burn.delta_v_m_s:.3f}",
            f"{burn.propellant_kg:.4f}",
        )
        for number, burn in enumerate(solution.burns, 1)
    ]


def remarks(solution: "Solution") -> list[str]:
    """What a reader should know besides the verdict and the figures."""
    problem, neighbour = solution.problem, solution.cheaper_neighbour
    sentences = [
        solution.message,
        "" if solution.replay.limits_bind else _conjugate_points(solution),
        solution.certificate.horizon_note,
    ]
    if neighbour is not None:
        sentences.append(f"A neighbouring transfer with the same ends {neighbour_gain(solution)}.")
    sentences.append(_reference(problem.departure))
    return [sentence for sentence in sentences if sentence]


def neighbour_gain(solution: "Solution") -> str:
    """How the cheaper neighbour beats the solution, in the cost that the problem minimises."""
    if (neighbour := solution.cheaper_neighbour) is None:
        return ""
    if solution.problem.objective == "time":
        return f"arrives {duration(solution.final_time_h - neighbour.final_time_h)} sooner"
    if neighbour.saving_kg:
        return f"arrives with {mass(neighbour.saving_kg)} more mass"
    return f"runs its engine for {duration(neighbour.saving_burn_s / 3600)} less"


def conjugate_point_count(solution: "Solution") -> str:
    """How many were found, and how far that can be relied on."""
    certificate = solution.certificate
    horizon_h = max(certificate.horizon_h, solution.final_time_h)
    reach = f"up to {time_unit(solution.final_time_h).text(horizon_h)}"
    if points := certificate.conjugate_points:
        return f"{counted(len(points), 'conjugate point')} {reach}."
    if any(
        check.name in _CHECKS_OF_DELTA and check.outcome != "holds" for check in certificate.checks
    ):
        return f"No conjugate point was found {reach}, but δ is too near zero to rule one out."
    return f"No conjugate point {reach}."


def _conjugate_points(solution: "Solution") -> str:
    points, unit = solution.certificate.conjugate_points, time_unit(solution.final_time_h)
    if not points:
        return conjugate_point_count(solution) if solution.burns else ""
    places = [
        f"{point.time_h / unit.hours:.3f} {unit.name} ({PLACES[point.on]})"
        for point in points[:_MOST_POINTS_LISTED]
    ]
    if len(points) > len(places):
        places.append(f"and {len(points) - len(places)} more")
    horizon = unit.text(solution.certificate.horizon_h, 6)
    return f"Conjugate points up to {horizon}: {', '.join(places)}."


def _reference(departure: Orbit) -> str:
    epoch = f"Time counts from {departure.epoch} {departure.time_scale}." if departure.epoch else ""
    frame = f"The frame is {departure.frame}." if departure.frame else ""
    return f"{epoch} {frame}".strip()
