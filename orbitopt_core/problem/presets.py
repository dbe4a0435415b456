"""Ready-made problems: the paper's cases, typical missions, and extremals worth studying."""

import math
from typing import Any

from orbitopt_core.problem.model import Problem
from orbitopt_core.problem.reading.schema import problem_from_dict

_GEO = {"a_km": 42164, "e": 0, "i_deg": 0}
_KOUROU_GTO = {"perigee_altitude_km": 250, "apogee_altitude_km": 35786, "i_deg": 6, "argp_deg": 178}
_PAPER = {
    "departure": {"p_km": 11625, "ex": 0.75, "hx": 0.0612, "longitude_rad": math.pi},
    "target": {"p_km": 42165},
    "model": {"mu_km3_s2": 398600.47, "g0_m_s2": 9.8},
}
# The paper's printed times belong to this final longitude, not to the 18π that it states.
_PRINTED_LONGITUDE_RAD = 56.65
_PLANE_CHANGE = {
    "spacecraft": {"mass_kg": 1000, "thrust_n": 100, "isp_s": 2000},
    "departure": {"a_km": 10000, "i_deg": 40},
    "target": {"a_km": 20000, "e": 0, "i_deg": 0},
    "transfer": {"revolutions": 4},
    "model": {"mu_km3_s2": 398600.47},
}


def _paper_case(name: str, thrust_n: float, longitude_rad: float) -> dict[str, Any]:
    return _PAPER | {
        "name": name,
        "spacecraft": {"mass_kg": 1500, "thrust_n": thrust_n, "isp_s": 2000},
        "transfer": {"final_longitude_rad": longitude_rad},
    }


def _circle(altitude_km: float, i_deg: float) -> dict[str, Any]:
    apsides = dict.fromkeys(("perigee_altitude_km", "apogee_altitude_km"), altitude_km)
    return apsides | {"i_deg": i_deg, "elements": "mean"}


def _extremal(number: int, p_r: list[float], p_v: list[float], p_m: float) -> dict[str, Any]:
    guess = {"p_r": p_r, "p_v": p_v, "p_m": p_m}
    return _PLANE_CHANGE | {"name": f"Plane change, extremal {number}", "guess": guess}


_DEFINITIONS: dict[str, dict[str, Any]] = {
    "case-a": _paper_case("Case A, as the paper states it", 10, 18 * math.pi),
    "case-b": _paper_case("Case B, as the paper states it", 5, 38 * math.pi),
    "case-a-printed": _paper_case(
        "Case A, with the longitude that gives the printed time", 10, _PRINTED_LONGITUDE_RAD
    ),
    "case-b-printed": _paper_case(
        "Case B, with the longitude that gives the printed time",
        5,
        _PRINTED_LONGITUDE_RAD + 20 * math.pi,
    ),
    # Round figures typical of each kind of mission, not those of one flight.
    "gto-geo-chemical": {
        "name": "Kourou GTO to GEO, 450 N apogee engine",
        "spacecraft": {"mass_kg": 4000, "thrust_n": 450, "isp_s": 320},
        "departure": _KOUROU_GTO,
        "target": _GEO,
        "transfer": {"revolutions": 2.75},
    },
    "gto-geo-four-burns": {
        "name": "GTO to 19.2° E in four burns of at most 90 minutes",
        "spacecraft": {"mass_kg": 7000, "thrust_n": 400, "isp_s": 320, "max_burn_h": 1.5},
        "departure": _KOUROU_GTO | {"epoch": "2030-03-21T00:00:00"},
        "target": {"geo_longitude_deg": 19.2},
        "transfer": {"burns": 4, "duration_days": 3},
    },
    "gto-geo-slot": {
        "name": "Electric GTO to the slot at 19.2° E, with the Sun and Moon",
        "objective": "time",
        "spacecraft": {"mass_kg": 2000, "thrust_n": 1, "isp_s": 1800},
        "departure": _KOUROU_GTO | {"epoch": "2030-03-21T00:00:00"},
        "target": {"geo_longitude_deg": 19.2},
        "model": {"third_bodies": True},
    },
    "gto-geo-electric": {
        "name": "Cape Canaveral GTO to GEO, Hall thrusters",
        "spacecraft": {"mass_kg": 2000, "thrust_n": 1, "isp_s": 1800},
        "departure": {
            "perigee_altitude_km": 300,
            "apogee_altitude_km": 35786,
            "i_deg": 27,
            "argp_deg": 180,
        },
        "target": _GEO,
        "transfer": {"revolutions": 130},
    },
    "leo-raising": {
        "name": "Small satellite, from its drop-off orbit to 700 km",
        "spacecraft": {"mass_kg": 150, "thrust_n": 4, "isp_s": 220},
        "departure": {"perigee_altitude_km": 500, "apogee_altitude_km": 530, "i_deg": 97.5},
        "target": {
            "perigee_altitude_km": 700,
            "apogee_altitude_km": 700,
            "i_deg": 98.2,
            "raan_deg": 0,
        },
        "transfer": {"revolutions": 5.25},
    },
    "gto-geo-eclipses": {
        "name": "Quickest electric GTO to GEO, with eclipses and J2",
        "objective": "time",
        "spacecraft": {"mass_kg": 2000, "thrust_n": 1, "isp_s": 1800},
        "departure": {
            "perigee_altitude_km": 300,
            "apogee_altitude_km": 35786,
            "i_deg": 27,
            "argp_deg": 180,
            "elements": "mean",
            "epoch": "2030-03-21T00:00:00",
        },
        "target": _GEO | {"elements": "mean"},
        "model": {"j2": True, "eclipses": True},
    },
    "gto-geo-ceiling": {
        "name": "Quickest electric GTO to GEO, under a 40 000 km ceiling",
        "objective": "time",
        "spacecraft": {"mass_kg": 2000, "thrust_n": 4, "isp_s": 1800},
        "departure": {
            "perigee_altitude_km": 300,
            "apogee_altitude_km": 35786,
            "i_deg": 27,
            "argp_deg": 180,
        },
        "target": _GEO,
        "transfer": {"max_altitude_km": 40000},
    },
    "geo-relocation": {
        "name": "A GEO satellite moves 30° east in ten days",
        "spacecraft": {"mass_kg": 2500, "thrust_n": 0.3, "isp_s": 1800},
        "departure": _GEO,
        "target": _GEO | {"raan_deg": 0, "argp_deg": 0, "anomaly_deg": 30},
        "transfer": {"duration_h": 240},
    },
    "leo-electric": {
        "name": "Constellation satellite, from 450 to 550 km with J2",
        "objective": "time",
        "spacecraft": {"mass_kg": 150, "thrust_n": 0.018, "isp_s": 1200},
        "departure": _circle(450, 53),
        "target": _circle(550, 53),
        "model": {"j2": True},
    },
    "leo-drag": {
        "name": "Small satellite, from 320 to 550 km against drag",
        "objective": "time",
        "spacecraft": {"mass_kg": 150, "thrust_n": 0.015, "isp_s": 1300, "drag_area_m2": 2},
        "departure": _circle(320, 53),
        "target": _circle(550, 53),
        "model": {"j2": True, "drag": True},
    },
    "leo-rendezvous": {
        "name": "Meeting a satellite in low orbit, with J2",
        "spacecraft": {"mass_kg": 500, "thrust_n": 22, "isp_s": 220},
        "departure": _circle(510, 98),
        "target": _circle(550, 98) | {"raan_deg": 0, "argp_deg": 0, "anomaly_deg": 40},
        "transfer": {"duration_h": 48},
        "model": {"j2": True},
    },
    "molniya": {
        "name": "Parking orbit to Molniya orbit",
        "spacecraft": {"mass_kg": 2000, "thrust_n": 2000, "isp_s": 320},
        "departure": {
            "perigee_altitude_km": 400,
            "apogee_altitude_km": 600,
            "i_deg": 62.8,
            "argp_deg": 270,
            "anomaly_deg": 270,
        },
        "target": {
            "perigee_altitude_km": 600,
            "apogee_altitude_km": 39750,
            "i_deg": 63.4,
            "raan_deg": 0,
            "argp_deg": 270,
        },
        "transfer": {"revolutions": 3.9},
    },
    "earth-mars": {
        "name": "Earth to Mars on solar power, with a launcher",
        "spacecraft": {"mass_kg": 1000, "thrust_n": 0.35, "isp_s": 3000}
        | {"engine_power_kw": 7, "array_power_kw": 10, "bus_power_kw": 0.7},
        "departure": {"planet": "earth", "epoch": "2033-03-01T00:00:00", "excess_speed_km_s": 2},
        "target": {"planet": "mars"},
        "transfer": {"duration_days": 400},
        "model": {"body": "sun"},
    },
    # From the TOPS benchmark of ESA's pykep, which publishes 1290.5703 kg.
    "earth-venus-3": {
        "name": "Earth to Venus, 3 revolutions",
        "spacecraft": {"mass_kg": 1500, "thrust_n": 0.33, "isp_s": 3800},
        "departure": {
            "p_km": 149654984.8858576,
            "ex": -0.003159967920532,
            "ey": 0.016705492433629,
            "hx": 7.081860749e-06,
            "hy": 2.59372025e-06,
            "longitude_rad": 0.240005388978809,
        },
        "target": {
            "p_km": 108204221.66218527,
            "ex": -0.004499485159298,
            "ey": 0.005049416150669,
            "hx": 0.006838004167958,
            "hy": 0.02883146394395,
        },
        "transfer": {"final_longitude_rad": 20.8951550986862, "duration_h": 24000},
        "model": {"mu_km3_s2": 132712440018.0, "radius_km": 695700},
    },
    "plane-change": _PLANE_CHANGE | {"name": "A 40 degree plane change with several extremals"},
    "plane-change-extremal-1": _extremal(
        1,
        [6.441479442884359, 0.030548492048641813, 0.2081118809952014],
        [378.6461166634142, 12190.237193802228, 3849.244958606427],
        -46.69171511888378,
    ),
    "plane-change-extremal-2": _extremal(
        2,
        [4.229836883098464, -0.05484904262522511, -0.04602381143894475],
        [-113.40865026634113, 6542.333068062127, 330.1854772835756],
        -46.195194094723256,
    ),
    "plane-change-extremal-4": _extremal(
        4,
        [4.562520178964464, -0.05099085194844214, -0.04278640506495858],
        [-105.43126039443362, 7604.213026477691, -154.50820608628783],
        -46.414129581975324,
    ),
    "plane-change-extremal-5": _extremal(
        5,
        [4.750686003202125, -0.02914703019973412, 0.07289200776336704],
        [91.0359060644754, 9800.555172184351, -270.6568193640786],
        -44.630586399599984,
    ),
    # The problem of control-toolbox's kepler_old, with a published conjugate time of 522.072 h.
    "min-time-6n": _PAPER
    | {
        "name": "Minimum time, 6 N",
        "objective": "time",
        "spacecraft": {"mass_kg": 1500, "thrust_n": 6, "isp_s": 1996.103605761553},
        "transfer": {"final_longitude_rad": 51},
    },
}

PRESETS: dict[str, Problem] = {slug: problem_from_dict(data) for slug, data in _DEFINITIONS.items()}
