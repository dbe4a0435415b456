"""What a sweep asks: one problem over a grid of one or two of its quantities."""

import math
import re
from dataclasses import dataclass, replace

from orbitopt_core.errors import InvalidInputError
from orbitopt_core.problem.checks import check_problem
from orbitopt_core.problem.geometry.epochs import parse_epoch
from orbitopt_core.problem.limits import MAX_SWEEP_POINTS
from orbitopt_core.problem.model import Problem
from orbitopt_core.problem.spelling.numbers import parse_number
from orbitopt_core.studies.sweeps.dates import date_text, day_number
from orbitopt_core.studies.sweeps.quantities import (
    DATE,
    SHORT_NAMES,
    Value,
    known_name,
    label_of,
    own_value,
    with_values,
)

DIGITS = 12  # so that a step of 0.1 gives 0.3, as typed
_MOST_DAYS = 200_000  # from 2000, which is wider than any epoch allowed
_TWO_DATES = re.compile(r"(.{4,40}?):\s*([0-9]{4}.{0,36}):([^:]*)")  # a time of day has colons too


@dataclass(frozen=True)
class Axis:
    """`count` evenly spaced values of one quantity, both ends included. Dates are day numbers."""

    name: str
    first: float
    last: float
    count: int

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", known_name(self.name))
        for end in ("first", "last"):
            value = getattr(self, end)
            if self.name in SHORT_NAMES and not 0 < value < math.inf:
                raise InvalidInputError(f"The {end} value must be finite and above 0.", end)
            if not abs(value) < (_MOST_DAYS if self.name == DATE else math.inf):
                raise InvalidInputError(f"The {end} value is out of range.", end)
        if self.first == self.last:
            raise InvalidInputError("The last value must differ from the first.", "last")
        if not (2 <= self.count <= MAX_SWEEP_POINTS and isinstance(self.count, int)):
            raise InvalidInputError(
                f"The number of values must be a whole number from 2 to {MAX_SWEEP_POINTS}.",
                "count",
            )

    @classmethod
    def from_text(cls, name: str, first: str, last: str, count: str) -> "Axis":
        """The axis with these values as typed."""
        name = known_name(name)

        def read(text: str, end: str) -> float:
            if name == DATE:
                return day_number(parse_epoch(text, end))
            return parse_number(text, end, key=name)

        ends, number = (read(first, "first"), read(last, "last")), parse_number(count, "count")
        return cls(name, *ends, int(number) if float(number).is_integer() else 0)

    def value(self, index: int) -> Value:
        exact = self.first + (self.last - self.first) * index / (self.count - 1)
        if self.name == DATE:
            return date_text(exact)
        is_round_off = (
            abs(exact) < 10**-DIGITS * abs(self.last - self.first) and 0 < index < self.count - 1
        )
        return 0.0 if is_round_off else float(f"{exact:.{DIGITS}g}")

    def texts(self) -> list[str]:
        """The first value, the last and the count, as they would be typed."""
        values = self.value(0), self.value(self.count - 1), self.count
        return [str(value).removesuffix(".0") for value in values]

    def nearest(self, problem: Problem) -> int:
        """The index of the value nearest to the problem's own, or the middle if it has none."""
        own = own_value(problem, self.name)
        own = day_number(own) if own and self.name == DATE else own
        if own is None or own == "":
            return self.count // 2
        share: float = min(max((own - self.first) / (self.last - self.first), 0), 1)
        return math.ceil(round(share * (self.count - 1), 9) - 0.5)  # a tie goes to the first


def parse_axis(text: str) -> Axis:
    """Read NAME=FIRST:LAST:COUNT."""
    name, _, span = text.partition("=")
    dates = _TWO_DATES.fullmatch(span) if name.strip().lower() == DATE else None
    values = dates.groups() if dates else span.split(":")
    if len(values) != 3:
        raise InvalidInputError(
            "Give what to vary as NAME=FIRST:LAST:COUNT, such as revolutions=6:12:13.", "vary"
        )
    return Axis.from_text(name, *values)


def axis_text(axis: Axis) -> str:
    """What `parse_axis` reads."""
    return f"{axis.name}={':'.join(axis.texts())}"


@dataclass(frozen=True)
class Sweep:
    """A problem and one or two axes. Points are numbered with the first axis moving fastest."""

    problem: Problem
    axes: tuple[Axis, ...]

    def __post_init__(self) -> None:
        if len(self.axes) not in (1, 2):
            raise InvalidInputError("A sweep varies one quantity or two.", "vary")
        if len({label_of(axis.name) for axis in self.axes}) < len(self.axes):
            raise InvalidInputError("Vary two different quantities.", "vary")
        if self.size > MAX_SWEEP_POINTS:
            raise InvalidInputError(
                f"That is {self.size} points, and a sweep holds at most {MAX_SWEEP_POINTS}. "
                "Use fewer values.",
                "count",
            )
        for corner in (0, self.size - 1):  # any other point that is wrong gets its own row
            check_problem(self.problem_at(corner))

    @property
    def size(self) -> int:
        return math.prod(axis.count for axis in self.axes)

    def values_at(self, index: int) -> dict[str, Value]:
        """The swept quantities at one point."""
        line, step = divmod(index, self.axes[0].count)
        return {
            axis.name: axis.value(at) for axis, at in zip(self.axes, (step, line), strict=False)
        }

    def problem_at(self, index: int) -> Problem:
        return with_values(self.problem, self.values_at(index))

    def nearest(self, problem: Problem) -> int:
        """The index of the point that is most like this problem."""
        step, line = [*(axis.nearest(problem) for axis in self.axes), 0][:2]
        return step + line * self.axes[0].count

    def includes(self, problem: Problem) -> bool:
        """Whether this is the swept problem, or under any name one of the points."""
        point = self.problem_at(self.nearest(problem))
        return problem == self.problem or replace(point, name=problem.name) == problem
