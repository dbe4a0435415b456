"""How much may be asked. Input past a limit is refused before any work starts."""

from orbitopt_core.problem.spelling.mistakes import invalid
from orbitopt_core.problem.spelling.numbers import is_blank, parse_number

MIN_REVOLUTIONS = 0.05
MAX_REVOLUTIONS = 10_000
MAX_BURNS = 4000
MAX_HORIZON_H = 1_000_000
MAX_SWEEP_POINTS = 2500
MAX_GUIDED_REVOLUTIONS = 2000
MAX_SAMPLES = 100_000  # of a dispersion
MAX_REPLANS = 200  # in one sample
MAX_UPLOAD_BYTES = 20_000_000  # a catalogue, an ephemeris, or a saved solution (7 MB or more)
MAX_OEM_BYTES = 2_000_000_000  # read in pieces; ours has at most 1.4 GB, at e = 0.99
MAX_TOML_FILE_BYTES = 100_000
MAX_FILE_LINES = 1_000_000
MAX_FILE_RECORDS = 200_000  # element sets, messages or ephemeris segments
MAX_NAME_CHARACTERS = 200
MAX_CARRIED_REVOLUTIONS = 1000  # of a target, from its file's date to the departure
MAX_SGP4_DAYS = 366
MAX_KEPT_STATES = 16  # of an ephemeris, in a problem and so in its link


def check_horizon(horizon_h: object) -> float | None:
    """The horizon in hours, from a number or text; None stays None."""
    if horizon_h is None:
        return None
    hours = parse_number(horizon_h, "horizon_h")
    if not 0 < hours <= MAX_HORIZON_H:
        raise invalid("horizon_h", f"Use a horizon above 0 and up to {MAX_HORIZON_H} h.")
    return hours


def check_stay(stay_h: object) -> float:
    """The stay before a leg in hours, from a number or text; none is 0."""
    hours = 0.0 if is_blank(stay_h) else parse_number(stay_h, "stay_h")
    if not 0 <= hours <= MAX_HORIZON_H:
        raise invalid("stay_h", f"Use a stay from 0 to {MAX_HORIZON_H} h.")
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
            f"The file is over the limit of {limit_bytes / 1e6:,g} MB for its kind. "
            "Give one problem, one saved solution, or fewer objects or states. "
            f"An OEM as key = value text may have {MAX_OEM_BYTES / 1e6:,g} MB.",
        )


def check_count(count: int, limit: int, what: str) -> None:
    """Tiny pieces cost far more memory than their bytes, so they have limits of their own."""
    if count > limit:
        raise invalid("", f"The file is over the limit of {limit:,} {what}. Give a part of it.")
