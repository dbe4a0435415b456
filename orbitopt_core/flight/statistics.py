"""What a dispersion comes to: percentiles with their sampling error, and the margin to carry."""

import math
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from scipy.special import bdtr

from orbitopt_core.dynamics.layout import Array
from orbitopt_core.flight.simulation import OUTCOMES, Flown
from orbitopt_core.problem.disturbances import Disturbances
from orbitopt_core.problem.spelling.wording import counted, duration, rounded
from orbitopt_core.solution.result import Solution

if TYPE_CHECKING:
    import pandas as pd

FORMAT_VERSION = 1
WAYS = {"clock": "by the clock", "feedback": "with feedback", "replanning": "with replanning"}
FAILURES = {
    "fell": "hit the body",
    "escaped": "escaped",
    "out_of_propellant": "ran out of propellant",
    "lost": "could not be propagated to the end",
    "no_feedback": "had no feedback, because of a conjugate point",
}
_FIGURES = Flown._fields[1:-1]
_SHARE, _CONFIDENCE = 0.99, 0.95


@dataclass(frozen=True)
class Spread:
    """A failed sample counts as worse than any other. None is a value that lies among those."""

    median: float | None
    p99: float | None
    p99_low: float | None  # the 99th percentile lies between these, with 95 % confidence
    p99_high: float | None  # also None with under 368 samples, which cannot bound it

    @classmethod
    def of(cls, values: Array) -> Self:
        """By order statistics, which assume no distribution."""
        count, tail = len(values), (1 - _CONFIDENCE) / 2
        ordered = np.append(np.sort(values), math.inf)
        below = bdtr(np.arange(count + 1), count, _SHARE)  # that so many lie below it, or fewer
        low, high = np.searchsorted(below, [tail, 1 - tail])
        ranks = (count - 1) // 2, math.ceil(_SHARE * count) - 1, max(0, low - 1), high
        return cls(*(float(one) if math.isfinite(one) else None for one in ordered[list(ranks)]))


@dataclass(frozen=True)
class Way:
    """The samples as they were flown in one way."""

    miss_km: Spread
    miss_m_s: Spread
    propellant_kg: Spread
    delta_v_m_s: Spread
    time_h: Spread
    failed: int
    failures: dict[str, int]  # how many, for each key of `FAILURES`
    failed_replans: int

    @classmethod
    def of(cls, rows: Array) -> Self:
        outcomes = rows[:, 0].astype(int)
        figures = np.where(outcomes[:, None] == 0, rows[:, 1:-1], math.inf)
        counts = dict(
            zip(OUTCOMES, np.bincount(outcomes, minlength=len(OUTCOMES)).tolist(), strict=True)
        )
        return cls(
            **{name: Spread.of(column) for name, column in zip(_FIGURES, figures.T, strict=True)},
            failed=len(rows) - counts["flown"],
            failures={name: counts[name] for name in FAILURES if counts[name]},
            failed_replans=int(rows[:, -1].sum()),
        )


@dataclass(frozen=True, repr=False)
class Dispersion:
    settings: Disturbances
    planned: dict[str, float]  # propellant_kg, delta_v_m_s and time_h
    ways: dict[str, Way]
    flights: Array = field(compare=False)  # sample, way, figure

    @classmethod
    def of(cls, solution: Solution, settings: Disturbances, flights: Array) -> Self:
        planned = {
            "propellant_kg": solution.propellant_kg,
            "delta_v_m_s": solution.delta_v_m_s,
            "time_h": solution.final_time_h,
        }
        ways = {name: Way.of(flights[:, place]) for place, name in enumerate(settings.ways)}
        return cls(settings, planned, ways, flights)

    def margin(self, way: str, figure: str) -> float | None:
        """What 99 flights in 100 need at most, beyond the plan's propellant, Δv or time."""
        needed = getattr(self.ways[way], figure).p99
        return None if needed is None else max(0.0, float(needed) - self.planned[figure])

    @property
    def sentence(self) -> str:
        """The way that arrives nearest, against the clock."""
        misses = {name: way.miss_km.p99 for name, way in self.ways.items()}
        guided = {name: math.inf if miss is None else miss for name, miss in misses.items()}
        best = min(list(guided)[1:], key=guided.__getitem__)
        clock = "by the clock too many fail to tell"
        if misses["clock"] is not None:
            clock = f"by the clock it is {rounded(misses['clock'], 2)} km"
        if (miss := misses[best]) is None:
            said = f"{WAYS[best].capitalize()}, too many flights fail to give a 99th percentile"
            return f"{said}. {self._failures}"
        spent = "propellant_kg" if self.planned["propellant_kg"] else "delta_v_m_s"
        amount = rounded(self.margin(best, spent) or 0.0, 2)
        what = "kg more propellant" if spent == "propellant_kg" else "m/s more"
        later = duration(self.margin(best, "time_h") or 0.0)
        return (
            f"{WAYS[best].capitalize()}, 99 flights in 100 end within {rounded(miss, 2)} km of the "
            f"target, for at most {amount} {what} and {later} more; {clock}. {self._failures}"
        ).strip()

    @property
    def _failures(self) -> str:
        return " ".join(
            f"{WAYS[name].capitalize()}, {counted(count, 'flight')} {FAILURES[failure]}."
            for name, way in self.ways.items()
            for failure, count in way.failures.items()
        )

    def table(self) -> "pd.DataFrame":
        """A row for each sample and way."""
        import pandas as pd  # slow to import

        samples, ways, _ = self.flights.shape
        rows = pd.DataFrame(self.flights.reshape(samples * ways, -1), columns=Flown._fields)
        rows["outcome"] = np.array(OUTCOMES)[rows["outcome"].to_numpy(int)]
        rows.insert(0, "way", np.tile(list(self.ways), samples))
        rows.insert(0, "sample", np.repeat(np.arange(samples), ways))
        return rows.astype({"failed_replans": int})

    def to_dict(self) -> dict[str, Any]:
        """The JSON answer. It leaves out the single samples."""
        return {
            "status": "dispersed",
            "format_version": FORMAT_VERSION,
            "sentence": self.sentence,
            "samples": len(self.flights),
            "settings": asdict(self.settings),
            "planned": self.planned,
            "ways": {
                name: asdict(way)
                | {"margin": {key: self.margin(name, key) for key in self.planned}}
                for name, way in self.ways.items()
            },
        }

    def __repr__(self) -> str:
        return f"<Dispersion of {counted(len(self.flights), 'sample')}: {self.sentence}>"
