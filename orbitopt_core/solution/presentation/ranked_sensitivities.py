"""What would help most: a solution's sensitivities, as small steps in plain words."""

import math
from typing import TYPE_CHECKING, NamedTuple

from orbitopt_core.problem.geometry.orbits import departure_conic
from orbitopt_core.problem.model import Problem
from orbitopt_core.problem.spelling.wording import duration, percent, rounded
from orbitopt_core.solution.presentation.facts import heights_of

if TYPE_CHECKING:  # importing it loads the solver
    from orbitopt_core.solution.result import Solution

SHARE = 0.01  # of a quantity that has a natural zero
_SHARE_OF_THE_GAP = 0.02  # of the distance to go, in an element of the target
_NEGLIGIBLE, _STILL_LINEAR = 1e-4, 0.05  # shares of the cost
_AT_A_BOUND = 1e-9

# For each key, the words for less of it and for more.
_OWN_WORDS = {
    "spacecraft.thrust_n": ("less thrust", "more thrust"),
    "spacecraft.isp_s": ("less Isp", "more Isp"),
    "spacecraft.mass_kg": ("less mass", "more mass"),
    "transfer.duration_h": ("less time", "more time"),
    "spacecraft.drag_area_m2": ("less area", "more area"),
    "spacecraft.duty_cycle": ("less duty cycle", "more duty cycle"),
    "spacecraft.array_power_kw": ("less power from the array", "more power from the array"),
    "spacecraft.bus_power_kw": ("less power for the bus", "more power for the bus"),
    "spacecraft.engine_power_kw": ("less power for full thrust", "more power for full thrust"),
    "spacecraft.max_burn_h": ("off the longest burn", "on the longest burn"),
    "spacecraft.min_burn_h": ("off the shortest burn", "on the shortest burn"),
    "spacecraft.min_coast_h": ("off the shortest coast", "on the shortest coast"),
    "departure.excess_speed_km_s": ("less excess speed", "more excess speed"),
    "model.solar_flux_sfu": ("less solar flux", "more solar flux"),
}
_ELEMENT_WORDS = {
    "p_km": "P",
    "a_km": "semi-major axis",
    "e": "eccentricity",
    "i_deg": "inclination",
    "raan_deg": "node",
    "anomaly_deg": "true anomaly",
    "longitude_rad": "true longitude",
}


class Improvement(NamedTuple):
    key: str
    step: float  # in the key's unit, in the direction that helps if it can go that way
    words: str
    saving: float  # in the cost's unit; negative if the only way open costs more


class Cost(NamedTuple):
    name: str
    amount: float
    unit: str


def cost_of(solution: "Solution") -> Cost:
    """What the problem minimises, and so what answers are ranked by."""
    if solution.problem.objective == "time":
        return Cost("transfer time", solution.final_time_h, "h")
    if math.isinf(solution.problem.spacecraft.isp_s):
        return Cost("Δv", solution.delta_v_m_s, "m/s")
    return Cost("propellant", solution.propellant_kg, "kg")


def improvements(solution: "Solution") -> list[Improvement]:
    """A small step in each number that matters, the greatest saving first."""
    repeated = _repeating_the_anomaly(solution.problem) | {"spacecraft.drag_coefficient"}
    slopes = {key: slope for key, slope in solution.sensitivities.items() if key not in repeated}
    found = [_improvement(solution, key, slope) for key, slope in slopes.items()]
    least = _NEGLIGIBLE * cost_of(solution).amount
    return sorted((each for each in found if abs(each.saving) > least), key=lambda x: -x.saving)


def effect(improvement: Improvement, cost: Cost) -> str:
    """Such as "saves 1.2 kg (0.99 %)"."""
    amount, unit = abs(improvement.saving), cost.unit
    if unit == "h":
        shown = duration(amount)
    elif amount >= 0.1:
        shown = f"{rounded(amount)} {unit}"
    else:
        shown = f"{rounded(1000 * amount)} {'g' if unit == 'kg' else 'mm/s'}"
    verb = "saves" if improvement.saving > 0 else "costs"
    return f"{verb} {shown} ({percent(amount / cost.amount)})"


def explanation(solution: "Solution") -> str:
    """How to read the improvements, or why there are none."""
    if solution.sensitivities:
        return (
            f"The change in {cost_of(solution).name} for one small step, with all else as it is. "
            "These are slopes from the costates, not new solves: larger steps may give less."
        )
    if solution.replay.time_costate is not None:
        return "This plan is no extremal, so its costates give no slopes. Try a sweep."
    if solution.burns:
        return "An altitude limit holds this path, so its costates give no slopes. Try a sweep."
    return "This transfer costs nothing."


def _improvement(solution: "Solution", key: str, slope: float) -> Improvement:
    problem, (section, _, name) = solution.problem, key.partition(".")
    way = -1 if slope > 0 else 1
    if key in _OWN_WORDS:
        way = -1 if name == "duty_cycle" and problem.spacecraft.duty_cycle == 1 else way
        step = SHARE * getattr(getattr(problem, section), name)
        words = f"{100 * SHARE:g} % {_OWN_WORDS[key][way > 0]}"
    elif name == "geo_longitude_deg":
        step, words = 1.0, f"A slot 1° further {'east' if way > 0 else 'west'}"
    elif section == "transfer":
        step, words = 1 / 360, f"Arriving 1° {'further on' if way > 0 else 'sooner'}"
    else:
        way = _only_way(problem, name) or way
        usual, unit, scale = _element_step(solution, name)
        largest = _STILL_LINEAR * cost_of(solution).amount / abs(slope) if slope else math.inf
        shown = _round(min(usual, largest / scale))
        step, amount = shown * scale, f"{rounded(shown)}{unit}"
        words = f"Target {_element_name(problem, name)} {amount} {'higher' if way > 0 else 'lower'}"
    return Improvement(key, way * step, words, -way * step * slope)


def _repeating_the_anomaly(problem: Problem) -> set[str]:
    """The angles that only move a rendezvous's other spacecraft along its orbit."""
    if not problem.is_rendezvous:
        return set()
    conic = departure_conic(problem.target, problem.model.radius_km)
    sizes = {"target.argp_deg": conic.e, "target.raan_deg": abs(math.sin(conic.i_rad))}
    return {key for key, size in sizes.items() if size < _AT_A_BOUND}


def _only_way(problem: Problem, name: str) -> int:
    """1 or -1 if the element can only rise or fall from where it is, else 0."""
    typed = problem.target.elements
    low, high = typed.get("perigee_altitude_km"), typed.get("apogee_altitude_km")
    if name.endswith("_altitude_km") and low == high:
        return 1 if name.startswith("apogee") else -1
    value = typed[name] or 0.0
    if name in ("e", "i_deg") and value < _AT_A_BOUND:
        return 1
    return -1 if name == "i_deg" and value > 180 - _AT_A_BOUND else 0


def _element_step(solution: "Solution", name: str) -> tuple[float, str, float]:
    """A step that is small beside the transfer, its unit, and that unit in the key's own."""
    if name.endswith("_deg") and name != "i_deg":
        return 1.0, "°", 1.0
    if name == "longitude_rad":
        return 1.0, "°", math.radians(1)
    problem = solution.problem
    conic = departure_conic(problem.departure, problem.model.radius_km)
    # The share of the orbital speed that is spent is about the share by which an element moves.
    spent = solution.delta_v_m_s / 1000 / math.sqrt(problem.model.mu_km3_s2 / conic.a_km)
    size = _SHARE_OF_THE_GAP * min(spent, 1.0)
    if name == "i_deg":
        return math.degrees(size), "°", 1.0
    if not name.endswith("_km"):
        return size, "", 1.0
    heights = heights_of(problem.model)
    step_km = 2 * size * solution.arrival["p_km"]
    return step_km / heights.unit_km, f" {heights.unit}", heights.unit_km


def _element_name(problem: Problem, name: str) -> str:
    heights = heights_of(problem.model)
    apsides = {
        "perigee_altitude_km": heights.lowest.lower(),
        "apogee_altitude_km": heights.highest.lower(),
        "argp_deg": f"argument of {heights.lowest.lower()}",
    }
    return (_ELEMENT_WORDS | apsides).get(name, name)


def _round(size: float) -> float:
    """The power of ten at or below."""
    return float(10.0 ** math.floor(math.log10(size)))
