"""A transfer problem, in the units and key names of the problem file."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

Vector = tuple[float, float, float]
Notation = Literal["equinoctial", "classical", "altitudes"]

ELEMENT_KEYS: dict[Notation, tuple[str, ...]] = {
    "equinoctial": ("p_km", "ex", "ey", "hx", "hy"),
    "classical": ("a_km", "e", "i_deg", "raan_deg", "argp_deg"),
    "altitudes": ("perigee_altitude_km", "apogee_altitude_km", "i_deg", "raan_deg", "argp_deg"),
}
POSITION_KEYS: dict[Notation, str] = {
    "equinoctial": "longitude_rad",
    "classical": "anomaly_deg",
    "altitudes": "anomaly_deg",
}


@dataclass(frozen=True)
class Spacecraft:
    """The vehicle; an infinite `isp_s` means constant mass."""

    mass_kg: float
    thrust_n: float
    isp_s: float
    dry_mass_kg: float | None = None


@dataclass(frozen=True)
class Orbit:
    """An orbit as it was typed.

    `elements` holds every key of ELEMENT_KEYS[notation]; None marks a free element of a target.
    A departure orbit also holds POSITION_KEYS[notation], and may say when and in which frame.
    A target that holds it is another spacecraft, as it stands at the departure epoch.
    """

    notation: Notation
    elements: Mapping[str, float | None]
    epoch: str = ""  # ISO 8601, without a zone
    time_scale: str = ""  # of the epoch
    frame: str = ""  # of the elements, and so of the target and of every answer
    mean: bool = False  # the elements are averages over a revolution, not osculating


@dataclass(frozen=True)
class Transfer:
    """What ends the transfer (at most one of the first three, and a duration), and its limits."""

    revolutions: float | None = None
    final_longitude_rad: float | None = None
    burns: int | None = None
    duration_h: float | None = None
    min_altitude_km: float | None = None
    max_altitude_km: float | None = None


@dataclass(frozen=True)
class Model:
    """The central body and the constant that turns Isp into exhaust speed."""

    mu_km3_s2: float = 398600.4418
    radius_km: float = 6378.137
    g0_m_s2: float = 9.80665
    j2: float = 0.0
    eclipses: bool = False  # no thrust in the Earth's shadow


@dataclass(frozen=True)
class Costate:
    """The paper's costate: Cartesian, inertial, for the cost ∫ρ dt, in km, s and kg."""

    p_r: Vector
    p_v: Vector
    p_m: float


@dataclass(frozen=True)
class Problem:
    """One transfer to solve."""

    spacecraft: Spacecraft
    departure: Orbit
    target: Orbit
    transfer: Transfer = field(default_factory=Transfer)
    objective: Literal["fuel", "time"] = "fuel"
    model: Model = field(default_factory=Model)
    guess: Costate | None = None
    name: str = ""

    @property
    def is_rendezvous(self) -> bool:
        """Whether the target is a spacecraft, not a whole orbit."""
        return POSITION_KEYS[self.target.notation] in self.target.elements
