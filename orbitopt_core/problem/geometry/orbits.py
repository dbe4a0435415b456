"""The geometry of a Keplerian orbit, whichever notation it was typed in."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from orbitopt_core.problem.model import Notation, Orbit

# Past this inclination the sum Ω + ω + ν says nothing about a place, and ω + ν − Ω is used.
_NEARLY_RETROGRADE = math.radians(179)


@dataclass(frozen=True)
class Conic:
    """Classical elements in radians, which stay finite at every inclination."""

    p_km: float
    e: float
    i_rad: float
    raan_rad: float
    argp_rad: float
    anomaly_rad: float = 0.0

    @property
    def a_km(self) -> float:
        return self.p_km / (1 - self.e**2)

    @property
    def longitude_rad(self) -> float:
        """The true longitude, not reduced to one turn."""
        return self.raan_rad + self.argp_rad + self.anomaly_rad

    def axes(self) -> NDArray[np.float64]:
        """Rows: towards periapsis, a quarter turn ahead of it, and the orbit's normal."""
        cos_n, sin_n = math.cos(self.raan_rad), math.sin(self.raan_rad)
        cos_i, sin_i = math.cos(self.i_rad), math.sin(self.i_rad)
        cos_w, sin_w = math.cos(self.argp_rad), math.sin(self.argp_rad)
        nodal = np.array(
            [
                [cos_n, sin_n, 0.0],
                [-sin_n * cos_i, cos_n * cos_i, sin_i],
                [sin_n * sin_i, -cos_n * sin_i, cos_i],
            ]
        )
        turn = np.array([[cos_w, sin_w, 0.0], [-sin_w, cos_w, 0.0], [0.0, 0.0, 1.0]])
        return np.asarray(turn @ nodal)

    def local_axes(self) -> NDArray[np.float64]:
        """Rows: radial, transverse and normal, at `anomaly_rad`."""
        return replace(self, argp_rad=self.argp_rad + self.anomaly_rad).axes()

    def positions_km(self, anomalies_rad: ArrayLike) -> NDArray[np.float64]:
        """Inertial positions at these true anomalies, one a row."""
        cos, sin = np.cos(anomalies_rad), np.sin(anomalies_rad)
        radius = self.p_km / (1 + self.e * cos)
        return np.asarray(np.stack([radius * cos, radius * sin], axis=-1) @ self.axes()[:2])

    def velocity_km_s(self, mu_km3_s2: float) -> NDArray[np.float64]:
        """The inertial velocity at `anomaly_rad`."""
        in_plane = np.array([-math.sin(self.anomaly_rad), self.e + math.cos(self.anomaly_rad)])
        return np.asarray(math.sqrt(mu_km3_s2 / self.p_km) * in_plane @ self.axes()[:2])


def node_sign(*conics: Conic) -> float:
    """The sign of Ω in the true longitude of a transfer between these orbits."""
    return -1.0 if max(conic.i_rad for conic in conics) > _NEARLY_RETROGRADE else 1.0


def conic_with(
    p_km: float, normal: NDArray[np.float64], shape: NDArray[np.float64], like: Conic
) -> Conic:
    """The conic with this unit normal and eccentricity vector, at the true longitude of `like`.

    Its angles are those nearest to `like`'s, which also supplies any that is undefined.
    """

    def nearest(sine: float, cosine: float, other: float) -> float:
        defined = math.hypot(sine, cosine) > 1e-14
        return other + defined * math.remainder(math.atan2(sine, cosine) - other, math.tau)

    (x, y, z), (along_x, along_y, along_z), sign = normal.tolist(), shape.tolist(), node_sign(like)
    raan = nearest(x, -y, like.raan_rad)
    cos, sin, turn = math.cos(raan), math.sin(raan), sign * (raan - like.raan_rad)
    ahead = z * (cos * along_y - sin * along_x) + (x * sin - y * cos) * along_z
    along = cos * along_x + sin * along_y
    argp = nearest(ahead, along, like.argp_rad - turn)
    anomaly = like.anomaly_rad + like.argp_rad - argp - turn
    return Conic(
        p_km, math.hypot(along, ahead), math.atan2(math.hypot(x, y), z), raan, argp, anomaly
    )


def conic_of(notation: Notation, values: Mapping[str, float], radius_km: float) -> Conic:
    """The conic with these element values; `radius_km` is the central body's."""
    if notation == "equinoctial":
        raan = math.atan2(values["hy"], values["hx"])
        periapsis = math.atan2(values["ey"], values["ex"])
        return Conic(
            p_km=values["p_km"],
            e=math.hypot(values["ex"], values["ey"]),
            i_rad=2 * math.atan(math.hypot(values["hx"], values["hy"])),
            raan_rad=raan,
            argp_rad=periapsis - raan,
            anomaly_rad=values.get("longitude_rad", 0.0) - periapsis,
        )
    if notation == "classical":
        a_km, e = values["a_km"], values["e"]
    else:
        low, high = values["perigee_altitude_km"], values["apogee_altitude_km"]
        a_km = radius_km + (low + high) / 2
        e = (high - low) / (2 * a_km)
    angles = ("i_deg", "raan_deg", "argp_deg", "anomaly_deg")
    return Conic(a_km * (1 - e**2), e, *(math.radians(values.get(key, 0.0)) for key in angles))


def departure_conic(departure: Orbit, radius_km: float) -> Conic:
    """The departure orbit, with the spacecraft's place on it."""
    values = {key: value or 0.0 for key, value in departure.elements.items()}
    return conic_of(departure.notation, values, radius_km)


def elements_of(conic: Conic, radius_km: float) -> dict[str, float]:
    """The conic under the keys of all three notations."""
    periapsis, tilt = conic.raan_rad + conic.argp_rad, math.tan(conic.i_rad / 2)
    return {
        "p_km": conic.p_km,
        "ex": conic.e * math.cos(periapsis),
        "ey": conic.e * math.sin(periapsis),
        "hx": tilt * math.cos(conic.raan_rad),
        "hy": tilt * math.sin(conic.raan_rad),
        "longitude_rad": conic.longitude_rad,
        "a_km": conic.a_km,
        "e": conic.e,
        "perigee_altitude_km": conic.p_km / (1 + conic.e) - radius_km,
        "apogee_altitude_km": conic.p_km / (1 - conic.e) - radius_km,
        "i_deg": math.degrees(conic.i_rad),
        "raan_deg": math.degrees(conic.raan_rad),
        "argp_deg": math.degrees(conic.argp_rad),
        "anomaly_deg": math.degrees(conic.anomaly_rad),
    }


def nearest_target(target: Orbit, departure: Conic, radius_km: float) -> dict[str, float]:
    """The target's element values, with each free one borrowed from the departure orbit."""
    borrowed = elements_of(departure, radius_km)
    typed = target.elements
    values = {key: borrowed[key] if value is None else value for key, value in typed.items()}
    if target.notation == "altitudes":
        low, high = "perigee_altitude_km", "apogee_altitude_km"
        if values[low] > values[high]:
            values[low] = values[high] = values[high if typed[low] is None else low]
    if target.notation != "equinoctial" and typed["argp_deg"] is None:
        # Keep the line of apsides where it is, although the node moves.
        nodal = conic_of(target.notation, values | {"argp_deg": 0.0}, radius_km).axes()
        along, ahead, _ = nodal @ departure.axes()[0]
        values["argp_deg"] = math.degrees(math.atan2(ahead, along))
    return values
