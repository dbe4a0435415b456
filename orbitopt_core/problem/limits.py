"""How much may be asked. Input past a limit is refused before any work starts."""

from orbitopt_core.problem.spelling.mistakes import invalid
from orbitopt_core.problem.spelling.numbers import parse_number

MIN_REVOLUTIONS = 0.05
MAX_REVOLUTIONS = 10_000
MAX_BURNS = 4000
MAX_HORIZON_H = 1_000_000
MAX_SWEEP_POINTS = 2500
MAX_UPLOAD_BYTES = 20_000_000  # a catalogue, an ephemeris, or a saved solution (7 MB or more)
MAX_TOML_FILE_BYTES = 100_000
MAX_FILE_LINES = 1_000_000
MAX_FILE_RECORDS = 200_000  # element sets, messages or ephemeris segments
MAX_NAME_CHARACTERS = 200
MAX_CARRIED_REVOLUTIONS = 1000  # of a target, from its file's date to the departure
MAX_SGP4_DAYS = 366

_FARTHEST_KM = 1e11
_TEN_TURNS_DEG = 3600

# The smallest and largest value of each key of a problem file.
RANGES: dict[str, tuple[float, float]] = {
    "mass_kg": (1e-3, 1e9),
    "dry_mass_kg": (0, 1e9),
    "thrust_n": (1e-9, 1e9),
    "isp_s": (1, 1e7),
    "p_km": (1e-3, _FARTHEST_KM),
    "a_km": (1e-3, _FARTHEST_KM),
    "perigee_altitude_km": (0, _FARTHEST_KM),
    "apogee_altitude_km": (0, _FARTHEST_KM),
    "e": (0, 1),
    "ex": (-1, 1),
    "ey": (-1, 1),
    "hx": (-1e8, 1e8),
    "hy": (-1e8, 1e8),
    "i_deg": (0, 180),
    "raan_deg": (-_TEN_TURNS_DEG, _TEN_TURNS_DEG),
    "argp_deg": (-_TEN_TURNS_DEG, _TEN_TURNS_DEG),
    "anomaly_deg": (-_TEN_TURNS_DEG, _TEN_TURNS_DEG),
    "longitude_rad": (-1e5, 1e5),
    "final_longitude_rad": (-1e6, 1e6),
    "revolutions": (MIN_REVOLUTIONS, MAX_REVOLUTIONS),
    "burns": (1, MAX_BURNS),
    "duration_h": (1e-6, MAX_HORIZON_H),
    "duration_days": (1e-6, MAX_HORIZON_H / 24),
    "min_altitude_km": (0, _FARTHEST_KM),
    "max_altitude_km": (0, _FARTHEST_KM),
    "mu_km3_s2": (1e-12, 1e15),
    "radius_km": (1e-6, 1e9),
    "g0_m_s2": (1e-3, 1e3),
    "j2": (-0.1, 0.1),
    "p_r": (-1e30, 1e30),
    "p_v": (-1e30, 1e30),
    "p_m": (-1e30, 1e30),
}


def check_horizon(horizon_h: object) -> float | None:
    """The horizon in hours, from a number or text; None stays None."""
    if horizon_h is None:
        return None
    hours = parse_number(horizon_h, "horizon_h")
    if not 0 < hours <= MAX_HORIZON_H:
        raise invalid("horizon_h", f"Use a horizon above 0 and up to {MAX_HORIZON_H} h.")
    return hours


def check_time_limit(time_limit_s: object) -> float | None:
    """The time limit in seconds, from a number or text; None stays None."""
    if time_limit_s is None:
        return None
    seconds = parse_number(time_limit_s, "time_limit_s")
    if seconds <= 0:
        raise invalid("time_limit_s", "Use a time limit above 0 s.")
    return seconds


def check_file_size(size_bytes: int, limit_bytes: int = MAX_UPLOAD_BYTES) -> None:
    if size_bytes > limit_bytes:
        raise invalid(
            "",
            f"The file is over the limit of {limit_bytes / 1e6:g} MB for its kind. "
            "Give one problem, one saved solution, or fewer objects or states.",
        )


def check_count(count: int, limit: int, what: str) -> None:
    """Tiny pieces cost far more memory than their bytes, so they have limits of their own."""
    if count > limit:
        raise invalid("", f"The file is over the limit of {limit:,} {what}. Give a part of it.")
