"""From hours since departure to calendar dates."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from orbitopt_core.problem.epochs import parse_epoch
from orbitopt_core.problem.model import Orbit

_J2000 = "2000-01-01T12:00:00"
_MICROSECONDS_PER_HOUR = 3.6e9
_TAI_MINUS_UTC_IN_1972_S = 10
# The months that began just after a leap second (IERS Bulletin C).
_LEAPS = np.array(
    [f"{year}-01" for year in (*range(1973, 1981), 1988, 1990, 1991, 1996, 1999, 2006, 2009, 2017)]
    + [f"{year}-07" for year in (1972, 1981, 1982, 1983, 1985, 1992, 1993, 1994, 1997, 2012, 2015)],
    dtype="datetime64[us]",
)


@dataclass(frozen=True)
class Timeline:
    """A departure date on a time scale that runs evenly for the whole transfer."""

    start: np.datetime64
    time_scale: str

    @classmethod
    def of(cls, departure: Orbit, duration_h: float) -> "Timeline":
        """J2000 if there is no epoch; TAI in place of UTC if a leap second intervenes."""
        if not departure.epoch:
            return cls(np.datetime64(_J2000, "us"), "TT")
        start = np.datetime64(parse_epoch(departure.epoch, "departure.epoch"), "us")
        time_scale = departure.time_scale or "UTC"
        before, by_arrival = (int(np.sum(day >= _LEAPS)) for day in start + _span([0, duration_h]))
        if time_scale == "UTC" and by_arrival > before:
            return cls(start + np.timedelta64(_TAI_MINUS_UTC_IN_1972_S + before, "s"), "TAI")
        return cls(start, time_scale)

    def dates(self, times_h: ArrayLike) -> list[str]:
        """ISO 8601, to the microsecond."""
        return list(map(str, np.datetime_as_string(self.start + _span(times_h))))


def _span(times_h: ArrayLike) -> NDArray[np.timedelta64]:
    return np.asarray(np.rint(np.multiply(times_h, _MICROSECONDS_PER_HOUR)), "timedelta64[us]")
