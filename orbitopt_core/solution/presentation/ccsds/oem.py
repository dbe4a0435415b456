"""The transfer as a CCSDS orbit ephemeris message (502.0-B-2), in key = value form."""

from collections.abc import Callable, Iterator

import numpy as np

from orbitopt_core.problem.bodies import body_name
from orbitopt_core.problem.geometry.epochs import FRAMES_OF_DATE
from orbitopt_core.problem.model import Problem
from orbitopt_core.problem.spelling.mistakes import invalid
from orbitopt_core.solution.presentation.ccsds.common import (
    fixed_point,
    frame_of,
    header,
    object_name,
)
from orbitopt_core.solution.presentation.ccsds.segments import Segment, segments
from orbitopt_core.solution.presentation.ccsds.thinning import DEGREE
from orbitopt_core.solution.presentation.timeline import Timeline, microseconds
from orbitopt_core.solution.result import Solution

_LONGEST_LINE = 254  # the standard's limit
_POSITION_DECIMALS, _VELOCITY_DECIMALS, _MASS_DECIMALS = 6, 9, 6


def oem_text(solution: Solution, progress: Callable[[float], None]) -> Iterator[str]:
    """One segment an arc, so that no reader interpolates across a switch or a shadow's edge."""
    timeline = Timeline.of(solution.problem.departure, solution.final_time_h)
    if not microseconds(solution.final_time_h) > 0:
        raise invalid("", "This transfer takes no time, so it has no ephemeris. Change the target.")
    lines = header("CCSDS_OEM_VERS = 2.0", solution, timeline)
    yield "\n".join(lines) + "\n"
    subject = list(_subject(solution.problem, timeline))
    for segment in segments(solution):
        dates = timeline.dates(segment.times_h)
        lines = ["", "META_START", *subject, *_span(dates), "META_STOP", ""]
        yield "\n".join([*lines, *_ephemeris(segment, dates)]) + "\n"
        progress(float(segment.times_h[-1]) / solution.final_time_h)


def _subject(problem: Problem, timeline: Timeline) -> Iterator[str]:
    frame = frame_of(problem)
    yield f"OBJECT_NAME = {object_name(problem)}"[:_LONGEST_LINE].rstrip()  # spelt out, it can grow
    yield "OBJECT_ID = UNKNOWN"
    yield f"CENTER_NAME = {body_name(problem.model)}"
    yield f"REF_FRAME = {frame}"
    if frame in FRAMES_OF_DATE:
        yield f"REF_FRAME_EPOCH = {timeline.dates([0])[0]}"
    yield f"TIME_SYSTEM = {timeline.time_scale}"


def _span(dates: list[str]) -> Iterator[str]:
    yield f"START_TIME = {dates[0]}"
    yield f"STOP_TIME = {dates[-1]}"
    yield "INTERPOLATION = LAGRANGE"
    yield f"INTERPOLATION_DEGREE = {min(DEGREE, len(dates) - 1)}"


def _ephemeris(segment: Segment, dates: list[str]) -> Iterator[str]:
    mass = fixed_point(np.array(segment.masses_kg), _MASS_DECIMALS)
    start_kg, end_kg = map(mass.format, segment.masses_kg)
    if segment.kind.startswith("Burn"):
        yield f"COMMENT {segment.kind}, from {start_kg} kg to {end_kg} kg"
    else:
        yield f"COMMENT {segment.kind}, at {start_kg} kg"
    position = fixed_point(segment.states[:, :3], _POSITION_DECIMALS)
    velocity = fixed_point(segment.states[:, 3:], _VELOCITY_DECIMALS)
    line = " ".join(["{}", *[position] * 3, *[velocity] * 3])
    for date, state in zip(dates, segment.states.tolist(), strict=True):
        yield line.format(date, *state)
