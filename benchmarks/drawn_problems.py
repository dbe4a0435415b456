"""Seeded everyday missions in round numbers, with every option of the form ticked at random.

Each is meant to be feasible: its duration is well above what continuous thrust takes in full light,
and its altitude limits leave room round both of its orbits. With eclipses, a few lack time.

The forces and the limits on burns are drawn from streams of their own, and only when asked for, so
that a seed without them always gives the same problem.
"""

import math
from collections.abc import Callable
from datetime import datetime, timedelta
from typing import Any

import erfa
import numpy as np

from benchmarks.independent_propagation.atmosphere import mean_density_kg_m3
from orbitopt_core.problem.estimate import estimate
from orbitopt_core.problem.model import Model, Problem
from orbitopt_core.problem.reading.schema import problem_from_dict

Table = dict[str, Any]

_EARTH = Model()
_GEO_KM = 35786
_DRAG_SHARE = 0.1  # of the thrust, at most
# When an electric spacecraft should leave, and for how many days at least.
_WINDOWS = {
    "mars": (("2028-10-15", "2030-12-01", "2033-02-15", "2035-04-15"), 450),
    "venus": (("2029-08-15", "2031-03-15", "2032-10-15", "2034-05-15"), 330),
}


class Draw:
    def __init__(self, seed: int, stream: int = 2030) -> None:
        self._random = np.random.default_rng([seed, stream])

    def among(self, *values: Any) -> Any:
        return values[self._random.integers(len(values))]

    def step(self, low: int, high: int, step: int) -> int:
        return int(self.among(*range(low, high + 1, step)))

    def ticked(self, chance: float = 0.5) -> bool:
        return bool(self._random.random() < chance)


def _orbit(perigee_km: float, apogee_km: float | str, i_deg: float, **more: Any) -> Table:
    altitudes = {"perigee_altitude_km": perigee_km, "apogee_altitude_km": apogee_km}
    return altitudes | {"i_deg": i_deg} | more


def _circle(altitude_km: float, i_deg: float, **more: Any) -> Table:
    return _orbit(altitude_km, altitude_km, i_deg, **more)


def _mission(craft: tuple[float, float, float], departure: Table, target: Table) -> Table:
    """For minimum time, until it is given an ending."""
    spacecraft = dict(zip(("mass_kg", "thrust_n", "isp_s"), craft, strict=True))
    return {"objective": "time", "spacecraft": spacecraft, "departure": departure, "target": target}


def _ending(file: Table, **transfer: float) -> Table:
    return file | {"objective": "fuel", "transfer": transfer}


def _at(orbit: Table, anomaly_deg: float) -> Table:
    return {"raan_deg": 0, "argp_deg": 0} | orbit | {"anomaly_deg": anomaly_deg}


def _soonest_or_in_days(draw: Draw, file: Table, margin: float, spare_days: int = 0) -> Table:
    if draw.ticked(0.4):
        return file
    days = estimate(problem_from_dict(file)).shortest_time_h / 24
    days = math.ceil(days * margin * draw.among(1, 1.15, 1.4)) + spare_days
    return _ending(file, duration_h=24 * days)


def _geo_move(draw: Draw) -> Table:
    craft = draw.step(1000, 3500, 500), *draw.among((22, 290), (10, 290), (1, 1600), (0.6, 1800))
    shift_deg = draw.among(-1, 1) * draw.among(5, 10, 20, 30, 45, 60)
    ring = _circle(_GEO_KM, 0)
    days = draw.among(5, 7, 10, 14, 20) + 10 * (craft[1] < 2)
    return _ending(_mission(craft, ring, _at(ring, shift_deg)), duration_h=24 * days)


def _geo_upkeep(draw: Draw) -> Table:
    craft = draw.step(1000, 3000, 500), *draw.among((22, 290), (10, 290), (0.5, 1600))
    departure = _orbit(
        _GEO_KM - 10, _GEO_KM + 10, draw.among(0.05, 0.1, 0.2), raan_deg=draw.step(0, 330, 30)
    )
    target = draw.among(_circle(_GEO_KM, 0), _circle(_GEO_KM + 300, 0) | {"i_deg": "free"})
    return _ending(_mission(craft, departure, target), duration_h=24 * draw.among(4, 7, 14))


def _low_raising(draw: Draw) -> Table:
    craft = draw.among(150, 300, 500), draw.among(4, 10, 22), 220
    altitude_km, i_deg = draw.step(350, 600, 50), draw.among(28.5, 53, 70, 97.6)
    target = _circle(altitude_km + draw.step(50, 300, 50), i_deg + draw.among(0, 0, 0.5))
    file = _mission(craft, _circle(altitude_km, i_deg, raan_deg=draw.step(0, 330, 30)), target)
    return _ending(file, duration_h=draw.among(12, 24, 48))


def _low_meeting(draw: Draw) -> Table:
    craft = draw.among(300, 500, 1000), draw.among(22, 100, 400), draw.among(220, 300)
    altitude_km, i_deg = draw.step(450, 750, 50), draw.among(51.6, 97.6)
    departure = _orbit(altitude_km, altitude_km + draw.among(0, 20), i_deg, raan_deg=0)
    hours, most_deg = draw.among((12, 30), (24, 60), (48, 120), (72, 180))
    target = _circle(altitude_km + draw.among(20, 50), i_deg)
    target = _at(target, draw.step(-most_deg, most_deg, 10) % 360)
    return _ending(_mission(craft, departure, target), duration_h=hours)


def _small_satellite(draw: Draw) -> Table:
    craft = draw.among((50, 0.015, 1200), (150, 0.04, 1500), (260, 0.08, 1500), (12, 0.003, 800))
    altitude_km, i_deg = draw.step(350, 550, 50), draw.among(53, 70, 97.6)
    departure = _circle(altitude_km, i_deg, raan_deg=draw.step(0, 330, 30))
    target = _circle(altitude_km + draw.among(50, 100, 150, 200), i_deg)
    return _soonest_or_in_days(draw, _mission(craft, departure, target), 1.8, 1)


def _transfer_orbit(draw: Draw) -> Table:
    apogee_km, i_deg = draw.among(_GEO_KM, _GEO_KM, 60000), draw.among(6, 18, 27)
    return _orbit(draw.among(200, 250), apogee_km, i_deg, raan_deg=draw.step(0, 330, 30)) | {
        "argp_deg": 180
    }


def _apogee_engine(draw: Draw) -> Table:
    craft = draw.step(2000, 5000, 500), draw.among(400, 450, 490), 320
    file = _mission(craft, _transfer_orbit(draw), _circle(_GEO_KM, 0))
    if draw.ticked():
        return _ending(file, burns=draw.step(3, 5, 1))
    file["target"] = _at(file["target"], draw.step(0, 330, 30)) if draw.ticked() else file["target"]
    return _ending(file, duration_h=24 * draw.among(4, 5, 7))


def _electric_raising(draw: Draw) -> Table:
    craft = draw.step(1500, 3000, 500), draw.among(1, 2, 4), draw.among(1650, 2000)
    slot = draw.ticked(0.3)
    target = _at(_circle(_GEO_KM, 0), draw.step(0, 330, 30)) if slot else _circle(_GEO_KM, 0)
    return _soonest_or_in_days(draw, _mission(craft, _transfer_orbit(draw), target), 1.3, 5 * slot)


def _disposal(draw: Draw) -> Table:
    craft = draw.among(300, 500, 1000), draw.among(4, 22), 220
    altitude_km, i_deg = draw.step(550, 850, 50), draw.among(53, 98)
    target = _orbit(draw.among(150, 250, 300), "free", i_deg)
    file = _mission(craft, _orbit(altitude_km, altitude_km + 10, i_deg), target)
    return _ending(file, duration_h=draw.among(36, 48, 72))


def _navigation(draw: Draw) -> Table:
    craft = draw.among(700, 1000), draw.among(0.5, 1, 2), 1800
    i_deg, altitude_km = draw.among(55, 56), draw.among(20200, 23222)
    departure = _orbit(draw.among(8000, 15000), altitude_km, i_deg - draw.among(0, 2), argp_deg=180)
    return _soonest_or_in_days(draw, _mission(craft, departure, _circle(altitude_km, i_deg)), 1.3)


def _high_circle(draw: Draw) -> Table:
    craft = draw.among(1000, 3000), draw.among(5000, 10000, 25000), draw.among(320, 450)
    altitude_km, i_deg = draw.among(20000, _GEO_KM, 80000, 150000, 300000), draw.among(0, 28.5)
    file = _mission(craft, _circle(draw.among(200, 400), i_deg), _circle(altitude_km, i_deg))
    axis_km = _EARTH.radius_km + altitude_km / 2 + 200
    hours = math.pi * math.sqrt(axis_km**3 / _EARTH.mu_km3_s2) / 3600
    if draw.ticked():
        return _ending(file, burns=2)
    return _ending(file, duration_h=6 * math.ceil(hours * draw.among(1.1, 1.3) / 6))


def _plane_change(draw: Draw) -> Table:
    craft = 1000, draw.among(20, 50, 200), draw.among(320, 2000)
    altitude_km, i_deg = draw.among(2000, 8000, 20000), draw.among(10, 45)
    target = _circle(altitude_km, i_deg + draw.among(2, 5, 10))
    file = _mission(craft, _circle(altitude_km, i_deg), target)
    return _soonest_or_in_days(draw, file, 1.5, 1)


FAMILIES: dict[str, Callable[[Draw], Table]] = {
    "geo-move": _geo_move,
    "geo-upkeep": _geo_upkeep,
    "low-raising": _low_raising,
    "low-meeting": _low_meeting,
    "small-satellite": _small_satellite,
    "apogee-engine": _apogee_engine,
    "electric-raising": _electric_raising,
    "disposal": _disposal,
    "navigation": _navigation,
    "high-circle": _high_circle,
    "plane-change": _plane_change,
}


def _with_options(draw: Draw, file: Table) -> Table:
    ends = file["departure"], file["target"]
    oblate, mean = draw.ticked(), draw.ticked()
    elements = {"elements": "mean"} if oblate and mean else {}
    epoch = f"2030-{draw.step(1, 12, 1):02}-{draw.step(1, 28, 1):02}T00:00:00"
    transfer = dict(file.get("transfer", {}))
    if draw.ticked(0.25):
        lowest_km = min(end["perigee_altitude_km"] for end in ends)
        transfer["min_altitude_km"] = 10 * (lowest_km * draw.among(0.5, 0.7) // 10)
    if draw.ticked(0.25):
        highest_km = max(
            end["apogee_altitude_km"] for end in ends if end["apogee_altitude_km"] != "free"
        )
        transfer["max_altitude_km"] = 100 * math.ceil(highest_km * draw.among(1.1, 1.3) / 100 + 2)
    # An engine that stops in the shadow is an electric one, but anyone can tick the box.
    model = {
        "j2": oblate,
        "eclipses": draw.ticked(0.5 if file["spacecraft"]["isp_s"] > 500 else 0.2),
    }
    return file | {
        "departure": ends[0] | elements | {"epoch": epoch},
        "target": ends[1] | elements,
        "transfer": transfer,
        "model": model,
    }


def _to_a_planet(draw: Draw) -> Table:
    planet = draw.among("mars", "mars", "venus")
    dates, days = _WINDOWS[planet]
    epoch = datetime.fromisoformat(draw.among(*dates)) + timedelta(draw.step(-30, 30, 10))
    launcher = {"excess_speed_km_s": draw.among(1, 2, 3)} if draw.ticked(0.7) else {}
    departure = {"planet": "earth", "epoch": epoch.isoformat()} | launcher
    file = _mission((1000, draw.among(0.5, 0.6, 0.8), 3000), departure, {"planet": planet})
    file["spacecraft"] |= {"engine_power_kw": 7, "array_power_kw": draw.among(12, 16, 20)}
    file["spacecraft"] |= {"bus_power_kw": draw.among(0, 0.7)}
    file["spacecraft"] |= {"duty_cycle": 0.9} if draw.ticked() else {}
    file["model"] = {"body": "sun"}
    return (
        file if draw.ticked(0.25) else _ending(file, duration_h=24 * (days + draw.step(0, 90, 30)))
    )


def _lengthen(file: Table, factor: float = 1.0, at_least_h: float = 0.0) -> None:
    """To whole half days. A transfer without a duration takes the time that it needs."""
    if hours := file["transfer"].get("duration_h"):
        file["transfer"]["duration_h"] = 12 * math.ceil(max(factor * hours, at_least_h) / 12)


def _add_drag(draw: Draw, file: Table) -> None:
    craft, departure = file["spacecraft"], file["departure"]
    flux_sfu, area_m2 = draw.among(80, 150, 200), craft["mass_kg"] * draw.among(0.005, 0.01, 0.02)
    if departure["apogee_altitude_km"] < 2000:
        height_km = departure["perigee_altitude_km"]
        density = mean_density_kg_m3(np.array([height_km]), flux_sfu)[0]
        pressure_n_m2 = density * 1e6 * _EARTH.mu_km3_s2 / (_EARTH.radius_km + height_km) / 2
        area_m2 = min(area_m2, _DRAG_SHARE * craft["thrust_n"] / (2.2 * pressure_n_m2))
    craft["drag_area_m2"] = float(f"{area_m2:.1g}")
    file["model"] |= {"drag": True, "solar_flux_sfu": flux_sfu}
    if craft["isp_s"] > 500:
        _lengthen(file, 1 + 2 * _DRAG_SHARE)


def _add_forces(draw: Draw, file: Table) -> None:
    craft, departure, target = file["spacecraft"], file["departure"], file["target"]
    if departure["perigee_altitude_km"] < 1000 and draw.ticked():
        _add_drag(draw, file)
    # Beyond 150,000 km the Moon is no longer a perturbation, and may leave no transfer at all.
    high_km = max(departure["apogee_altitude_km"], target["perigee_altitude_km"])
    if high_km <= 150_000 and draw.ticked(0.5 if high_km > 10_000 else 0.15):
        file["model"]["third_bodies"] = True
    if craft["isp_s"] > 500 and draw.ticked(0.3):
        craft["duty_cycle"] = draw.among(0.8, 0.9, 0.95)
        _lengthen(file, 1 / craft["duty_cycle"])
    if target["perigee_altitude_km"] == _GEO_KM and "anomaly_deg" in target and draw.ticked():
        # The slot nearest to the spacecraft that was to be met, for which the time was enough.
        days = (datetime.fromisoformat(departure["epoch"]) - datetime(2000, 1, 1, 12)) / timedelta(
            1
        )
        east_deg = target["anomaly_deg"] - math.degrees(erfa.era00(erfa.DJ00, days))
        file["target"] = {"geo_longitude_deg": round(math.remainder(east_deg, 360))}


def _add_burn_limits(draw: Draw, file: Table, family: str) -> None:
    """The limits that such a spacecraft has, with the time or the burns that they call for."""
    craft, transfer = file["spacecraft"], file["transfer"]
    burning_h = estimate(problem_from_dict(file)).shortest_time_h
    if family == "apogee-engine":
        craft |= {"max_burn_h": draw.among(1, 1.5, 2), "min_burn_h": draw.among(0.02, 0.05)}
        burns = math.ceil(burning_h / craft["max_burn_h"]) + 2
        transfer |= {"burns": burns} if "burns" in transfer else {}
        _lengthen(file, at_least_h=30 * (burns + 1))
    elif family in ("low-raising", "small-satellite", "disposal"):
        longest_h, coast_h = draw.among((0.25, 0.25), (0.4, 1), (0.5, 0.5), (0.6, 0.9))
        craft |= {"max_burn_h": longest_h, "min_coast_h": coast_h}
        # One burn in each revolution of 1.7 h is always allowed, and the shadow may spoil some.
        margin = 1.8 if file["model"]["eclipses"] else 1.3
        _lengthen(file, at_least_h=1.7 * (margin * burning_h / longest_h + 4))
    elif family in ("geo-move", "low-meeting") and craft["thrust_n"] >= 10:
        craft["min_burn_h"], transfer["burns"] = 0.001, draw.among(6, 8)
    elif family in ("geo-move", "geo-upkeep"):
        craft |= {"max_burn_h": draw.among(4, 6), "min_coast_h": draw.among(2, 4)}
        _lengthen(file, 1.5)


def drawn_problem(seed: int, *, forces: bool = False, burn_limits: bool = False) -> Problem:
    """The families take turns. With `forces`, transfers to a planet are one more."""
    families = [*FAMILIES, "planet"] if forces else list(FAMILIES)
    family, draw = families[seed % len(families)], Draw(seed)
    if family == "planet":
        return problem_from_dict(_to_a_planet(draw) | {"name": f"{family}-{seed}"})
    file = _with_options(draw, FAMILIES[family](draw))
    if forces:
        _add_forces(Draw(seed, stream=1), file)
    if burn_limits:
        _add_burn_limits(Draw(seed, stream=2), file, family)
    return problem_from_dict(file | {"name": f"{family}-{seed}"})
