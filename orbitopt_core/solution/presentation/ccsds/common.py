"""What an OEM and an OCM share: the header, the names, and the spelling of numbers and text."""

import textwrap
import unicodedata
from collections.abc import Iterator
from datetime import UTC, datetime

import numpy as np

from orbitopt_core.problem.model import Problem
from orbitopt_core.problem.reading.text import one_line
from orbitopt_core.problem.setting import frame_for_j2
from orbitopt_core.solution.presentation.problem_facts import (
    burn_limits,
    forces,
    launcher,
    thrust_laws,
)
from orbitopt_core.solution.presentation.timeline import Timeline
from orbitopt_core.solution.result import Array, Solution

_DEFAULT_FRAME = "EME2000"
_COMMENT_WIDTH = 100
_MOST_DIGITS = 16  # the standard's limit
_FEWEST_DIGITS = 10  # for small values, which need more decimals than usual
_SPELT_OUT = str.maketrans({"δ": "delta", "Δ": "delta-", "°": " deg", "²": "**2", "−": "-"})


def header(version_line: str, solution: Solution, timeline: Timeline) -> list[str]:
    created = f"CREATION_DATE = {datetime.now(UTC):%Y-%m-%dT%H:%M:%S}"
    return [
        version_line,
        *comments(*_remarks(solution, timeline)),
        created,
        "ORIGINATOR = ORBITOPT",
    ]


def comments(*remarks: str) -> list[str]:
    lines = (line for text in remarks for line in textwrap.wrap(_ascii(text), _COMMENT_WIDTH))
    return [f"COMMENT {line}" for line in lines]


def _remarks(solution: Solution, timeline: Timeline) -> Iterator[str]:
    problem = solution.problem
    departure, model = problem.departure, problem.model
    yield solution.certificate.sentence
    yield (
        f"Model: GM = {model.mu_km3_s2:.15g} km**3/s**2, R = {model.radius_km:.12g} km, "
        f"J2 = {model.j2:.12g}."
    )
    if model.eclipses:
        yield "There is no thrust in the Earth's shadow."
    for heading, parts in (
        ("Further forces", forces(problem)),
        ("The thrust follows", thrust_laws(problem.spacecraft)),
        ("Limits", burn_limits(problem.spacecraft)),
        ("The first state includes", launcher(departure)),
    ):
        if parts:
            yield f"{heading}: {', '.join(parts)}."
    if (followed := problem.target.ephemeris) and not followed.has_a_file:
        yield f"The target is {followed.name}."
    if not departure.epoch:
        yield "The problem gives no epoch: the departure is put at J2000."
    elif timeline.time_scale != (departure.time_scale or "UTC"):
        yield f"The transfer leaves at {departure.epoch} UTC and spans a leap second, so is in TAI."
    if not (departure.frame or problem.depends_on_the_sky):
        yield f"The problem names no frame: its inertial axes are labelled {frame_of(problem)}."


def frame_of(problem: Problem) -> str:
    return problem.departure.frame or frame_for_j2(problem.model) or _DEFAULT_FRAME


def object_name(problem: Problem) -> str:
    """Some readers split a line at every equals sign, or look for keywords anywhere in it."""
    return _ascii(problem.name).replace("=", "-").replace("_", " ").strip() or "UNNAMED"


def fixed_point(values: Array, decimals: int) -> str:
    """A format with these decimals, or with more for small values and fewer for large ones."""
    largest = float(np.abs(values).max())
    exponent = int(f"{largest:.1e}".partition("e")[2])  # rounded up if it is nearly a power of ten
    wanted = max(decimals, _FEWEST_DIGITS - 1 - exponent)
    return f"{{:z.{min(wanted, _MOST_DIGITS - 1 - max(exponent, 0))}f}}"


def _ascii(text: str) -> str:
    """The standard allows printable ASCII alone. Accents are dropped, and the rest becomes "?"."""
    letters = unicodedata.normalize("NFKD", one_line(text).translate(_SPELT_OUT))
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return plain.encode("ascii", "replace").decode()
