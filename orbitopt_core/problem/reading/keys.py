"""The keys of a problem file, and what to say about one that is not among them."""

from collections.abc import Iterator, Mapping
from dataclasses import fields

from orbitopt_core.problem.geometry.epochs import REFERENCE_PARSERS
from orbitopt_core.problem.model import (
    ELEMENT_KEYS,
    POSITION_KEYS,
    Costate,
    Model,
    Spacecraft,
    Transfer,
)
from orbitopt_core.problem.spelling.mistakes import Mistake, did_you_mean, quoted

STATE_KEYS = ("position_km", "velocity_km_s")
KIND_KEY = "elements"  # "mean" or "osculating"
ELEMENTS_AT = "elements_at"  # the date of the elements that are written beside a satellite
EPHEMERIS_KEYS = ("planet", "satellite", "states")
SLOT_KEY, EXCESS_KEY = "geo_longitude_deg", "excess_speed_km_s"  # of a target; of a departure
MATCHING_KEYS = ("match_arrival", "expected_duration_h")  # of a target's ephemeris
_ELEMENTS = tuple(dict.fromkeys(key for keys in ELEMENT_KEYS.values() for key in keys))
_PLACES = tuple(dict.fromkeys(POSITION_KEYS.values()))
ORBIT_KEYS = (*_ELEMENTS, *_PLACES, *STATE_KEYS, KIND_KEY)  # what an ephemeris stands in for

SECTION_KEYS: dict[str, tuple[str, ...]] = {
    "spacecraft": tuple(field.name for field in fields(Spacecraft)),
    "departure": (*ORBIT_KEYS, *REFERENCE_PARSERS, *EPHEMERIS_KEYS, ELEMENTS_AT, EXCESS_KEY),
    "target": (*ORBIT_KEYS, *EPHEMERIS_KEYS, ELEMENTS_AT, *MATCHING_KEYS, SLOT_KEY),
    "transfer": (*(field.name for field in fields(Transfer)), "duration_days"),
    "model": (*(field.name for field in fields(Model)), "body"),
    "guess": tuple(field.name for field in fields(Costate)),
}
_KEYS = {"": ("format_version", "name", "objective", *SECTION_KEYS)} | SECTION_KEYS

# Other tools' words, which no spelling distance would find.
_SYNONYMS = {
    "a_km": ("sma", "sma_km", "semi_major_axis", "semi_major_axis_km", "radius_km", "r_km"),
    "e": ("ecc", "eccentricity"),
    "i_deg": ("inc", "inc_deg", "incl", "inclination", "inclination_deg"),
    "raan_deg": ("node", "node_deg", "lan", "ra_of_asc_node"),
    "argp_deg": ("aop", "aop_deg", "omega", "arg_of_pericenter", "argument_of_perigee"),
    "anomaly_deg": ("ta", "ta_deg", "nu", "nu_deg", "true_anomaly", "true_anomaly_deg"),
    "isp_s": ("specific_impulse", "specific_impulse_s"),
    "drag_coefficient": ("cd", "c_d"),
    "drag_area_m2": ("area", "area_m2"),
    "solar_flux_sfu": ("f107", "f10.7", "f10_7"),
    "third_bodies": ("moon", "sun", "lunisolar"),
    EXCESS_KEY: ("vinf", "v_inf", "vinf_km_s", "v_inf_km_s", "c3"),
    SLOT_KEY: ("slot", "slot_deg", "longitude_deg"),
    "revolutions": ("revs", "nrev", "turns"),
    "duration_h": ("tof", "tof_h", "time_h", "time_of_flight", "final_time_h"),
    "mu_km3_s2": ("gm",),
    "departure": ("initial", "start", "origin", "from"),
    "target": ("final", "arrival", "destination", "to"),
}


def known_entries(table: object, section: str, mistakes: list[Mistake]) -> dict[str, object]:
    """The entries of a table under their proper keys; any other is added to `mistakes`."""
    if not isinstance(table, Mapping):
        mistakes.append((section, f"Expected a table of keys and values, not {quoted(table)}."))
        return {}
    entries: dict[str, object] = {}
    has_unknown = False
    for typed, value in table.items():
        key = "_".join(str(typed).lower().replace("-", " ").split())
        if key in entries:
            mistakes.append((_field(section, key), "This key is given twice. Keep one."))
        elif key in _KEYS[section]:
            entries[key] = value
        elif not has_unknown:  # one is enough to act on, and a foreign file may have thousands
            has_unknown, hint = True, next(_hints(key, section))
            mistakes.append((_field(section, key), f"Unknown key {quoted(typed)}. {hint}"))
    return entries


def _field(section: str, key: str) -> str:
    return f"{section}.{quoted(key)[1:-1]}".removeprefix(".")


def _hints(key: str, section: str) -> Iterator[str]:
    """Advice on an unknown key, the most specific first."""
    allowed = _KEYS[section]
    if section in ("departure", "target") and key == "body":
        yield "Did you mean planet? The central body belongs in [model]."
    if section == "target" and key in REFERENCE_PARSERS:
        yield "A target shares the departure's epoch and frame. Give them in [departure]."
    for proper, synonyms in _SYNONYMS.items():
        if key in synonyms and proper in allowed:
            yield f"Did you mean {proper}?"
    for home, keys in _KEYS.items():
        if key in keys:
            yield f"It belongs in [{home}]." if home else "It belongs above the first section."
    if close := did_you_mean(key, allowed):
        yield f"Did you mean {close}?"
    yield f"The keys here are {', '.join(allowed)}."
