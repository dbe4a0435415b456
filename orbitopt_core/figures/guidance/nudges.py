"""One flight with errors that the user picks, flown by the clock and with feedback."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, NamedTuple, Self

import numpy as np

from orbitopt_core.flight.feedback import law_of
from orbitopt_core.flight.misses import miss_of
from orbitopt_core.flight.reference import PhysicalState, scaled
from orbitopt_core.flight.simulation import Errors, Flown, Simulator, Track
from orbitopt_core.problem.description import Key, keys_of
from orbitopt_core.problem.spelling.mistakes import invalid, quoted
from orbitopt_core.problem.spelling.numbers import parse_number
from orbitopt_core.solution.result import Array

_EVEN_ROWS, _LAST_ROWS, _MOST_SWITCHES = 90, 12, 60  # at which the distance is measured


@dataclass(frozen=True)
class Nudge:
    thrust_percent: Annotated[float, Key("Thrust", "%", -50, 50)] = 0.0
    pointing_deg: Annotated[float, Key("Pointing, in the plane", "°", -45, 45)] = 0.0
    height_km: Annotated[float, Key("Height at departure", "km", -1e8, 1e8)] = 0.0
    speed_m_s: Annotated[float, Key("Speed at departure", "m/s", -1e4, 1e4)] = 0.0

    @classmethod
    def of(cls, given: Mapping[str, object]) -> Self:
        """From numbers or text."""
        values = {}
        for name, value in given.items():
            if (key := KEYS.get(name)) is None:
                raise invalid(name, f"There is no nudge {quoted(name)}. Use {', '.join(KEYS)}.")
            values[name] = parse_number(value, name)
            if abs(values[name]) > key.high:
                raise invalid(name, f"Use at most {key.high:,.0f} {key.unit}, either way.")
        return cls(**values)

    @property
    def errors(self) -> Errors:
        return Errors(
            injection=np.array([self.height_km, 0, 0, 0, self.speed_m_s / 1000, 0]),
            thrust_share=self.thrust_percent / 100,
            pointing_rad=np.array([0, 0, math.radians(self.pointing_deg)]),
        )


KEYS = keys_of(Nudge)
TYPICAL = {"thrust_percent": -2.0}


class Flight(NamedTuple):
    end: Flown
    track: Track
    time_h: Array
    distance_km: Array  # at those times: what the miss would be if the flight ended there


def fly_nudged(simulator: Simulator, nudge: Nudge) -> dict[str, Flight]:
    """The plan itself, and the nudged spacecraft by the clock and with feedback."""
    return {
        "plan": _flight(simulator, Errors(), with_feedback=False),
        "clock": _flight(simulator, nudge.errors, with_feedback=False),
        "feedback": _flight(simulator, nudge.errors, with_feedback=True),
    }


def _flight(simulator: Simulator, errors: Errors, *, with_feedback: bool) -> Flight:
    end, track = simulator.track(errors, with_feedback=with_feedback)
    task, count = law_of(simulator.guidance).extremal.task, len(track.time_h)
    if not count:
        return Flight(end, track, np.zeros(0), np.zeros(0))
    switches = np.flatnonzero(np.diff(track.throttle))
    last_burning = np.flatnonzero(track.throttle).max(initial=0)
    rows = np.r_[
        np.linspace(0, count - 1, _EVEN_ROWS),
        last_burning + 1 - np.geomspace(1, count / _EVEN_ROWS + _LAST_ROWS, _LAST_ROWS),
        switches if len(switches) <= _MOST_SWITCHES else [],
    ]
    rows = np.unique(np.clip(rows.round().astype(int), 0, count - 1))
    states = map(PhysicalState, *(column[rows] for column in track[:4]))
    with np.errstate(all="ignore"):  # a flight that escapes has no orbit to compare
        distances_km = [miss_of(task, scaled(task, state))[0] for state in states]
    return Flight(end, track, track.time_h[rows], np.array(distances_km))
