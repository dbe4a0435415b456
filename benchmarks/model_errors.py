"""What the models of the forces leave out: python -m benchmarks.model_errors

Needs `pip install jplephem de421 pymsis`. It compares the mean density with the whole of
NRLMSISE-00 along circular orbits, and ERFA's Sun, Moon and planets with JPL's DE421.
"""

import math
from itertools import product

import de421
import erfa
import numpy as np
from jplephem import Ephemeris

from benchmarks.independent_propagation.atmosphere import density_kg_m3, mean_density_kg_m3
from benchmarks.independent_propagation.ephemerides import AU_KM, MOON_MU_KM3_S2, SUN_MU_KM3_S2
from orbitopt_core.problem.model import Model

_JPL = Ephemeris(de421)
_DAYS = np.arange(25 * 365.25, 45 * 365.25, 0.7)  # since J2000: 2025 to 2045
_FLUX_SFU, _GEO_KM, _WGS84 = 150.0, 42_164.0, 1


def _jpl_km(name: str, days: float | np.ndarray) -> np.ndarray:
    return np.squeeze(_JPL.position(name, erfa.DJ00, days).T)


def jpl_moon_km(days: float | np.ndarray) -> np.ndarray:
    return _jpl_km("moon", days)


def jpl_sun_km(days: float | np.ndarray) -> np.ndarray:
    earth_km = _jpl_km("earthmoon", days) - _JPL.earth_share * jpl_moon_km(days)
    return _jpl_km("sun", days) - earth_km


def daily_density_ratios(height_km: float, i_deg: float) -> np.ndarray:
    """The whole model over the mean one, averaged round a circle for a day: by month and node."""
    month, node, hour, along = np.meshgrid(
        np.arange(12), np.arange(12), np.arange(0, 24, 6), np.arange(24), indexing="ij"
    )
    dates = np.datetime64("2030-01-15", "s") + 86_400 * (365 * month // 12) + 3600 * hour
    angle, tilt = math.tau * along / 24, math.radians(i_deg)
    place = [np.cos(angle), math.cos(tilt) * np.sin(angle), math.sin(tilt) * np.sin(angle)]
    radius_m = 1000 * (Model().radius_km + height_km)
    east, north, height_m = erfa.gc2gd(_WGS84, radius_m * np.stack(place, axis=-1))
    longitude_deg = (np.degrees(east) + 30 * node - 15 * hour) % 360
    found = density_kg_m3(dates, longitude_deg, np.degrees(north), height_m / 1000, _FLUX_SFU)
    return found.mean(axis=(2, 3)) / mean_density_kg_m3(np.array([height_km]), _FLUX_SFU)


def _pull(body_km: np.ndarray, place_km: np.ndarray, mu: float) -> np.ndarray:
    direct, indirect = (
        to_km / np.linalg.norm(to_km, axis=1, keepdims=True) ** 3
        for to_km in (body_km - place_km, body_km)
    )
    return mu * (direct - indirect)


def _largest_share(found: np.ndarray, true: np.ndarray) -> float:
    return float((np.linalg.norm(found - true, axis=1) / np.linalg.norm(true, axis=1)).max())


def main() -> None:
    print(f"The density on a circle for a day, over the mean density, at {_FLUX_SFU:g} sfu")
    print("height  inclination  least   mean  greatest")
    for height_km, i_deg in product((250, 400, 600), (0, 53, 97.6)):
        ratios = daily_density_ratios(height_km, i_deg)
        figures = f"{ratios.min():6.2f} {ratios.mean():6.2f} {ratios.max():9.2f}"
        print(f"{height_km:3} km {i_deg:11}° {figures}")

    print("\nThe largest errors against DE421, from 2025 to 2045")
    angles = math.tau * np.arange(len(_DAYS)) * (math.sqrt(5) - 1) / 2
    ring_km = _GEO_KM * np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])
    for name, mu, found_au, true_km in (
        ("Sun", SUN_MU_KM3_S2, -erfa.epv00(erfa.DJ00, _DAYS)[0]["p"], jpl_sun_km(_DAYS)),
        ("Moon", MOON_MU_KM3_S2, erfa.moon98(erfa.DJ00, _DAYS)["p"], jpl_moon_km(_DAYS)),
    ):
        apart_km = np.linalg.norm(AU_KM * found_au - true_km, axis=1).max()
        share = _largest_share(_pull(AU_KM * found_au, ring_km, mu), _pull(true_km, ring_km, mu))
        print(f"{name:10} {apart_km:9,.0f} km, and {share:.1e} of its pull at GEO")
    for name, number in (("venus", 2), ("earthmoon", 3), ("mars", 4), ("jupiter", 5)):
        found_km = AU_KM * erfa.plan94(erfa.DJ00, _DAYS, number)["p"]
        true_km = _jpl_km(name, _DAYS) - _jpl_km("sun", _DAYS)
        apart_km, share = (
            np.linalg.norm(found_km - true_km, axis=1).max(),
            _largest_share(found_km, true_km),
        )
        print(f"{name.capitalize():10} {apart_km:9,.0f} km, which is {share:.1e} of its distance")


if __name__ == "__main__":
    main()
