"""A transfer problem, in the units and key names of the problem file."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated, Literal

from orbitopt_core.problem.description import Key, keys_of
from orbitopt_core.problem.limits import MAX_BURNS, MAX_HORIZON_H, MAX_REVOLUTIONS, MIN_REVOLUTIONS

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
_FARTHEST_KM, _TEN_TURNS_DEG = 1e11, 3600
_ELEMENTS = {
    "p_km": Key("P", "km", 1e-3, _FARTHEST_KM),
    "ex": Key("e_x", "", -1, 1),
    "ey": Key("e_y", "", -1, 1),
    "hx": Key("h_x", "", -1e8, 1e8),
    "hy": Key("h_y", "", -1e8, 1e8),
    "longitude_rad": Key("Longitude", "rad", -1e5, 1e5),
    "a_km": Key("Semi-major", "km", 1e-3, _FARTHEST_KM),
    "e": Key("Eccentricity", "", 0, 1),
    "perigee_altitude_km": Key("Perigee", "km", 0, _FARTHEST_KM),
    "apogee_altitude_km": Key("Apogee", "km", 0, _FARTHEST_KM),
    "i_deg": Key("Inclination", "°", 0, 180),
    "raan_deg": Key("Node", "°", -_TEN_TURNS_DEG, _TEN_TURNS_DEG),
    "argp_deg": Key("Arg. of perigee", "°", -_TEN_TURNS_DEG, _TEN_TURNS_DEG),
    "anomaly_deg": Key("True anomaly", "°", -_TEN_TURNS_DEG, _TEN_TURNS_DEG),
}


@dataclass(frozen=True)
class Spacecraft:
    """The vehicle; an infinite `isp_s` means constant mass."""

    mass_kg: Annotated[float, Key("Mass", "kg", 1e-3, 1e9, group="spacecraft")]
    thrust_n: Annotated[float, Key("Thrust", "N", 1e-9, 1e9, group="spacecraft")]
    isp_s: Annotated[float, Key("Isp", "s", 1, 1e7, group="spacecraft")]
    dry_mass_kg: Annotated[float | None, Key("Dry mass", "kg", 0, 1e9, "none", "spacecraft")] = None
    drag_area_m2: Annotated[float | None, Key("Area", "m²", 1e-6, 1e7, "needed", "drag")] = None
    drag_coefficient: Annotated[
        float, Key("Drag coefficient", "", 0.1, 10, "2.2", "drag", goes_with="model.drag")
    ] = 2.2
    engine_power_kw: Annotated[
        float | None, Key("Engine", "kW", 1e-6, 1e6, "at full thrust", "power")
    ] = None
    array_power_kw: Annotated[
        float | None, Key("Solar array", "kW", 1e-6, 1e6, "at 1 AU", "power")
    ] = None
    bus_power_kw: Annotated[
        float, Key("Bus", "kW", 0, 1e6, "0", "power", goes_with="spacecraft.array_power_kw")
    ] = 0.0
    duty_cycle: Annotated[float | None, Key("Duty cycle", "", 0.01, 1, "1", "duty")] = None
    max_burn_h: Annotated[
        float | None, Key("Longest burn", "h", 1e-4, MAX_HORIZON_H, "90 min, say", "burns")
    ] = None
    min_coast_h: Annotated[
        float | None, Key("Shortest coast", "h", 0, MAX_HORIZON_H, "longest burn", "burns")
    ] = None
    min_burn_h: Annotated[
        float | None, Key("Shortest burn", "h", 0, MAX_HORIZON_H, "no limit", "burns")
    ] = None

    @property
    def shortest_coast_h(self) -> float:
        """Between two burns."""
        return (self.max_burn_h if self.min_coast_h is None else self.min_coast_h) or 0.0

    def power_share(self, sun_distance_au: float) -> float:
        """The share of the engine's thrust that the array can feed."""
        if self.array_power_kw is None or self.engine_power_kw is None:
            return 1.0
        spare_kw = self.array_power_kw / sun_distance_au**2 - self.bus_power_kw
        return min(1.0, max(0.0, spare_kw / self.engine_power_kw))


@dataclass(frozen=True)
class Ephemeris:
    """The planet, satellite or slot that an orbit belongs to. Its elements follow the dates."""

    planet: Annotated[str, Key("Planet")] = ""
    satellite: Annotated[str, Key("Satellite")] = ""  # its name, if it has one
    states: Annotated[tuple[str, ...], Key("Its file's states")] = ()  # see ephemerides/records.py
    match_arrival: Annotated[bool, Key("Match its ephemeris on arrival", is_switch=True)] = False
    expected_duration_h: Annotated[
        float | None, Key("Arrival expected after", "h", 1e-6, MAX_HORIZON_H, "not known")
    ] = None
    geo_longitude_deg: Annotated[
        float | None, Key("Slot's longitude", "° east", -360, 360, "no slot")
    ] = None

    @property
    def is_slot(self) -> bool:
        return self.geo_longitude_deg is not None

    @property
    def has_a_file(self) -> bool:
        """Whether it is a satellite, not a planet or a slot."""
        return not (self.planet or self.is_slot)

    @property
    def name(self) -> str:
        if self.geo_longitude_deg is not None:
            east = math.remainder(self.geo_longitude_deg, 360)
            return f"the slot at {abs(east):g}° {'W' if east < 0 else 'E'}"
        return self.planet.capitalize() or self.satellite or "the satellite"


@dataclass(frozen=True)
class Orbit:
    """An orbit as it was typed.

    `elements` holds every key of ELEMENT_KEYS[notation]; None marks a free element of a target.
    A departure orbit also holds POSITION_KEYS[notation], and may say when and in which frame.
    A target that holds it is another spacecraft, as it stands at the departure epoch.
    """

    notation: Notation
    elements: Mapping[str, float | None]
    # ISO 8601, without a zone.
    epoch: Annotated[str, Key("Departure date", blank="such as 2030-01-31T12:00:00")] = ""
    time_scale: Annotated[str, Key("Time scale", blank="such as UTC")] = ""
    # Of the elements, and so of the target and of every answer.
    frame: Annotated[str, Key("Frame", blank="such as EME2000")] = ""
    mean: bool = False  # the elements are averages over a revolution, not osculating
    ephemeris: Ephemeris | None = None  # ephemerides/placing.py then works out the elements
    # What a launcher adds to the departure's velocity: up to this much, in any direction.
    excess_speed_km_s: Annotated[
        float | None, Key("Launcher's excess speed", "km/s", 0, 20, "none")
    ] = None


@dataclass(frozen=True)
class Transfer:
    """What ends the transfer (at most one of the first three, and a duration), and its limits."""

    revolutions: Annotated[
        float | None, Key("Revolutions", "", MIN_REVOLUTIONS, MAX_REVOLUTIONS)
    ] = None
    final_longitude_rad: Annotated[float | None, Key("Final longitude", "rad", -1e6, 1e6)] = None
    burns: Annotated[int | None, Key("Most burns", "", 1, MAX_BURNS)] = None
    duration_h: Annotated[
        float | None, Key("Duration", "h", 1e-6, MAX_HORIZON_H, "free; or 120 d, say")
    ] = None
    min_altitude_km: Annotated[
        float | None, Key("Stay above", "km", 0, _FARTHEST_KM, "no floor", "limits")
    ] = None
    max_altitude_km: Annotated[
        float | None, Key("Stay below", "km", 0, _FARTHEST_KM, "no ceiling", "limits")
    ] = None


@dataclass(frozen=True)
class Model:
    """The central body and the constant that turns Isp into exhaust speed."""

    mu_km3_s2: Annotated[float, Key("μ", "km³/s²", 1e-12, 1e15, group="constants")] = 398600.4418
    radius_km: Annotated[float, Key("Radius", "km", 1e-6, 1e9, group="constants")] = 6378.137
    g0_m_s2: Annotated[float, Key("g_0", "m/s²", 1e-3, 1e3, group="constants")] = 9.80665
    j2: Annotated[float, Key("J2", "", -0.1, 0.1, "the body's own")] = 0.0
    eclipses: Annotated[bool, Key("No thrust in eclipse", group="switches", is_switch=True)] = False
    drag: Annotated[bool, Key("Air drag", group="switches", is_switch=True)] = False
    solar_flux_sfu: Annotated[
        float, Key("Solar flux", "sfu", 65, 300, "150", "drag", goes_with="model.drag")
    ] = 150.0
    third_bodies: Annotated[bool, Key("Pull of Sun and Moon", group="switches", is_switch=True)] = (
        False
    )


@dataclass(frozen=True)
class Costate:
    """The paper's costate: Cartesian, inertial, for the cost ∫ρ dt, in km, s and kg."""

    p_r: Annotated[Vector, Key("p_r", "s/km", -1e30, 1e30, "x, y, z", "guess")]
    p_v: Annotated[Vector, Key("p_v", "s²/km", -1e30, 1e30, "x, y, z", "guess")]
    p_m: Annotated[float, Key("p_m", "s/kg", -1e30, 1e30, group="guess")]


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
    name: Annotated[str, Key("Name", blank="Untitled")] = ""

    @property
    def is_rendezvous(self) -> bool:
        """Whether the target is a spacecraft, not a whole orbit."""
        return POSITION_KEYS[self.target.notation] in self.target.elements

    @property
    def depends_on_the_sky(self) -> bool:
        """Whether its axes must be real ones: round the Earth, EME2000 unless it names others."""
        return bool(self.model.eclipses or self.model.third_bodies or self.target.ephemeris)

    @property
    def has_burn_limits(self) -> bool:
        """Whether the number or the length of its burns, or the coasts between, are limited."""
        craft = self.spacecraft
        return bool(
            self.transfer.burns or craft.max_burn_h or craft.min_burn_h or craft.min_coast_h
        )


SECTIONS = {"spacecraft": Spacecraft, "transfer": Transfer, "model": Model, "guess": Costate}
# Every key of a problem file, by its name within its section.
KEYS: dict[str, Key] = {
    **{
        name: key
        for part in (Problem, Orbit, Ephemeris, *SECTIONS.values())
        for name, key in keys_of(part).items()
    },
    **_ELEMENTS,
    "duration_days": Key("Duration", "days", 1e-6, MAX_HORIZON_H / 24),
}
RANGES = {name: (key.low, key.high) for name, key in KEYS.items() if key.is_number}
# The dotted keys that get a plain control on the form.
PLAIN_CONTROLS = {
    f"{section}.{name}": key
    for section, part in SECTIONS.items()
    for name, key in keys_of(part).items()
    if key.group
}
