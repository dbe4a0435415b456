"""A sensible range to sweep round a problem, for someone who has not chosen one."""

import math
from datetime import date

from orbitopt_core.problem.estimate import estimate
from orbitopt_core.problem.geometry.orbits import departure_conic, elements_of, nearest_target
from orbitopt_core.problem.limits import MAX_REVOLUTIONS
from orbitopt_core.problem.model import RANGES, Problem
from orbitopt_core.problem.setting import fixed_apsides_km
from orbitopt_core.problem.spelling.wording import DAYS, time_unit
from orbitopt_core.studies.sweeps.dates import date_text, day_number, meets_a_spacecraft
from orbitopt_core.studies.sweeps.grid import Axis
from orbitopt_core.studies.sweeps.quantities import (
    DATE,
    DURATIONS,
    own_value,
    parts_of,
    revolutions_of,
)

QUICK_SOLVE_S = 0.5
ISP_RANGE_S = (1000.0, 3000.0)  # for a problem at constant mass
YEAR_DAYS, MONTH_DAYS = 366, 28
LONGEST_CYCLE_DAYS = 30 * YEAR_DAYS  # beyond it, two spacecraft as good as keep their places

# How far a quantity that has no natural ratio is taken to either side.
_REACHES = {"i_deg": 4.0, "e": 0.04, "ex": 0.04, "ey": 0.04, "hx": 0.04, "hy": 0.04}
_REACHES |= {"raan_deg": 20.0, "argp_deg": 40.0, "anomaly_deg": 40.0, "longitude_rad": 0.8}
_SIZE_SHARE = 0.02
_SOLAR_CYCLE_SFU = (70.0, 230.0)


def offered_quantities(problem: Problem) -> list[str]:
    """What makes sense to sweep in this problem, the most useful first."""
    names = [_duration_name(problem), *(() if problem.is_rendezvous else ("revolutions",))]
    names += ["thrust_n", "isp_s", "spacecraft.mass_kg"]
    if problem.departure.epoch and (problem.depends_on_the_sky or problem.is_rendezvous):
        names.append(DATE)
    names += _options_in_use(problem)
    for section in ("target", "departure"):
        orbit = getattr(problem, section)
        if orbit.ephemeris is None or orbit.ephemeris.has_a_file:
            names += [f"{section}.{key}" for key in ("altitude_km", *orbit.elements)]
    names += [f"transfer.{key}" for key in ("burns", "min_altitude_km", "max_altitude_km")]
    names += ["model.j2"] if problem.model.j2 else []
    always = (*DURATIONS, "revolutions", DATE)
    return [name for name in names if name in always or own_value(problem, name) is not None]


def _options_in_use(problem: Problem) -> list[str]:
    """Those of the launcher, the slot, the air, the power and the burns."""
    keys = ["array_power_kw", "engine_power_kw", "bus_power_kw", "duty_cycle"]
    keys += ["max_burn_h", "min_coast_h", "min_burn_h"]
    names = [f"spacecraft.{key}" for key in keys if getattr(problem.spacecraft, key)]
    if problem.model.drag:
        names += ["spacecraft.drag_area_m2", "spacecraft.drag_coefficient", "model.solar_flux_sfu"]
    return ["departure.excess_speed_km_s", "target.geo_longitude_deg", *names]


def opening_quantity(problem: Problem) -> str:
    """What trades time against propellant in this problem, or else the thrust."""
    if problem.objective == "time":
        return "thrust_n"
    if problem.transfer.duration_h is None:
        return "revolutions"
    return _duration_name(problem) if revolutions_of(problem) is None else "thrust_n"


def suggested_axis(problem: Problem, name: str, *, coarse: bool = False) -> Axis:
    """A few values round the problem's own; fewer if each takes long, or if `coarse`."""
    guess = estimate(problem)
    reach = 2 if coarse or guess.run_time_s > QUICK_SOLVE_S else 8  # steps on each side
    if name == "revolutions":
        here = revolutions_of(problem) or guess.revolutions
        # Whole and half turns keep the arrival point on the line where the user put it.
        step = max(round(here / reach) / 2, 0.5)
        below = math.floor(min(here / 2, max(here - guess.fewest_revolutions, 0)) / step)
        above = min(reach, math.floor((MAX_REVOLUTIONS - here) / step))
        below = max(min(below, reach), 1 - above)
        ends = (round(here + steps * step, 3) for steps in (-below, above))
        return Axis(name, next(ends), next(ends), below + above + 1)
    own = own_value(problem, name)
    if name == DATE:
        first = day_number(own or date.today().isoformat())
        steps = 2 * max(reach, 4)  # fewer would step over a launch window
        step = _cycle_days(problem) / steps
        grain = 1 if step > 1 else 1 / 24 if step > 1 / 24 else 1 / 1440  # a day, an hour, a minute
        last = first + steps * grain * math.ceil(step / grain)
        return Axis(name, first, day_number(date_text(last)), steps + 1)
    if name == "transfer.burns":
        return Axis(name, own, min(own + 4, RANGES["burns"][1]), 5)
    if name in DURATIONS:
        reach = min(reach, 4)  # each point has its revolutions to find
    first, last = _span(problem, name, own)
    lowest, highest = RANGES.get(parts_of(name)[1], (0, math.inf))
    first, last = (float(f"{min(max(end, lowest), highest):.8g}") for end in (first, last))
    return Axis(name, first, last, 2 * reach + 1)


def _duration_name(problem: Problem) -> str:
    """The duration, in the unit in which the transfer's times are given."""
    time_h = problem.transfer.duration_h or estimate(problem).shortest_time_h
    return DURATIONS[time_unit(time_h) == DAYS]


def _cycle_days(problem: Problem) -> float:
    """After how long a date's chances come round again: the synodic period, or the seasons."""
    model, cycles = problem.model, []
    if meets_a_spacecraft(problem):
        axes_km = (
            departure_conic(end, model.radius_km).a_km
            for end in (problem.departure, problem.target)
        )
        own, other = (86400 * math.sqrt(model.mu_km3_s2 / a_km**3) / math.tau for a_km in axes_km)
        if abs(own - other) * LONGEST_CYCLE_DAYS > 1:
            cycles.append(1 / abs(own - other))
    elif problem.is_rendezvous:  # a slot comes round with the Earth
        cycles.append(1)
    cycles += [MONTH_DAYS] if model.third_bodies else []
    cycles += [YEAR_DAYS] if model.eclipses or model.j2 else []
    return max(cycles, default=YEAR_DAYS)


def _span(problem: Problem, name: str, own: float | None) -> tuple[float, float]:
    section, key = parts_of(name)
    if own is None:
        least_h = _least_duration_h(problem)
        least = float(f"{least_h / 24 if key == 'duration_days' else least_h:.2g}")
        return least, 3 * least
    if math.isinf(own):
        return ISP_RANGE_S
    if key in _REACHES:
        return own - _REACHES[key], own + _REACHES[key]
    if key == "excess_speed_km_s":
        return 0, max(2 * own, 2)
    if key == "geo_longitude_deg":
        return own - 160, own + 160
    if key == "solar_flux_sfu":
        return _SOLAR_CYCLE_SFU
    if key == "duty_cycle":
        return 0.6 * own, 1
    if key == "min_burn_h":
        return 0, min(2 * own, problem.spacecraft.max_burn_h or math.inf)
    if key == "max_burn_h":
        return max(0.8 * own, problem.spacecraft.min_burn_h or 0), 1.6 * own
    if key == "min_altitude_km":
        return own / 2, own or min(fixed_apsides_km(problem.departure, problem.model.radius_km))
    if key == "max_altitude_km":
        return own, 2 * own
    if section not in ("departure", "target"):
        return 0.8 * own, 1.6 * own
    # A size moves the way in which a perigee cannot pass its apogee.
    change = 2 * _SIZE_SHARE * (own + (problem.model.radius_km if "altitude" in key else 0))
    return (own - change, own) if key == "perigee_altitude_km" and own else (own, own + change)


def _least_duration_h(problem: Problem) -> float:
    """About the minimum time; a strong engine still needs half a revolution."""
    model = problem.model
    departure = departure_conic(problem.departure, model.radius_km)
    target = elements_of(departure, model.radius_km)
    target |= nearest_target(problem.target, departure, model.radius_km)
    period_h = (
        math.tau * math.sqrt(max(departure.a_km, target["a_km"]) ** 3 / model.mu_km3_s2) / 3600
    )
    return max(estimate(problem).shortest_time_h * 1.05, period_h)
