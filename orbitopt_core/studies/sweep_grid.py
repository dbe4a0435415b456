"""What a sweep asks: one problem over a grid of revolutions, thrust or specific impulse."""

import math
from dataclasses import dataclass, replace

from orbitopt_core.errors import InvalidInputError
from orbitopt_core.problem.limits import MAX_SWEEP_POINTS
from orbitopt_core.problem.model import Problem, Transfer
from orbitopt_core.problem.numbers import parse_number
from orbitopt_core.problem.reading.schema import problem_from_dict, problem_to_dict

QUANTITIES = ("revolutions", "thrust_n", "isp_s")
DIGITS = 12  # so that a step of 0.1 gives 0.3, as typed


@dataclass(frozen=True)
class Axis:
    """`count` evenly spaced values of one quantity, both ends included."""

    name: str
    first: float
    last: float
    count: int

    def __post_init__(self) -> None:
        if self.name not in QUANTITIES:
            raise InvalidInputError(
                f"A sweep varies {', '.join(QUANTITIES)}; not {self.name[:40]!r}.", "name"
            )
        for end in ("first", "last"):
            if not 0 < getattr(self, end) < math.inf:
                raise InvalidInputError(f"The {end} value must be finite and above 0.", end)
        if self.first == self.last:
            raise InvalidInputError("The last value must differ from the first.", "last")
        if not (2 <= self.count <= MAX_SWEEP_POINTS and isinstance(self.count, int)):
            raise InvalidInputError(
                f"The number of values must be a whole number from 2 to {MAX_SWEEP_POINTS}.",
                "count",
            )

    @classmethod
    def from_text(cls, name: str, first: str, last: str, count: str) -> "Axis":
        """The axis with these numbers as typed."""
        ends = parse_number(first, "first"), parse_number(last, "last")
        number = parse_number(count, "count")
        return cls(name, *ends, int(number) if float(number).is_integer() else 0)

    def value(self, index: int) -> float:
        exact = self.first + (self.last - self.first) * index / (self.count - 1)
        return float(f"{exact:.{DIGITS}g}")


def parse_axis(text: str) -> Axis:
    """Read NAME=FIRST:LAST:COUNT."""
    name, _, span = text.partition("=")
    numbers = span.split(":")
    if len(numbers) != 3:
        raise InvalidInputError(
            "Give what to vary as NAME=FIRST:LAST:COUNT, such as revolutions=6:12:13.", "vary"
        )
    return Axis.from_text(name.strip(), *numbers)


@dataclass(frozen=True)
class Sweep:
    """A problem and one or two axes. Points are numbered with the first axis moving fastest."""

    problem: Problem
    axes: tuple[Axis, ...]

    def __post_init__(self) -> None:
        if len(self.axes) not in (1, 2):
            raise InvalidInputError("A sweep varies one quantity or two.", "vary")
        if len({axis.name for axis in self.axes}) < len(self.axes):
            raise InvalidInputError("Vary two different quantities.", "vary")
        if self.size > MAX_SWEEP_POINTS:
            raise InvalidInputError(
                f"That is {self.size} points, and a sweep holds at most {MAX_SWEEP_POINTS}. "
                "Use fewer values.",
                "count",
            )
        for corner in (0, self.size - 1):  # each quantity's limits are an interval
            problem_from_dict(problem_to_dict(self.problem_at(corner)))

    @property
    def size(self) -> int:
        return math.prod(axis.count for axis in self.axes)

    def values_at(self, index: int) -> dict[str, float]:
        """The swept quantities at one point."""
        line, step = divmod(index, self.axes[0].count)
        return {
            axis.name: axis.value(at) for axis, at in zip(self.axes, (step, line), strict=False)
        }

    def problem_at(self, index: int) -> Problem:
        """The problem at one point. A guess belongs to one problem only, and is dropped."""
        values, transfer = self.values_at(index), self.problem.transfer
        if "revolutions" in values:
            transfer = Transfer(values.pop("revolutions"), duration_h=transfer.duration_h)
        spacecraft = replace(self.problem.spacecraft, **values)
        return replace(self.problem, spacecraft=spacecraft, transfer=transfer, guess=None)

    def includes(self, problem: Problem) -> bool:
        """Whether this is the swept problem, or one of the points."""
        if problem == self.problem:
            return True
        own = vars(problem.spacecraft) | vars(problem.transfer)
        swept = {axis.name: own[axis.name] for axis in self.axes}
        points = (index for index in range(self.size) if self.values_at(index) == swept)
        return any(self.problem_at(index) == problem for index in points)
