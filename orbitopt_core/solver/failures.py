"""How a candidate can fail. Each failure's text is its reason, as a sentence."""

import math
from typing import Any, ClassVar


class CandidateError(Exception):
    """One candidate failed; another may not."""

    outcome: ClassVar[str] = "stalled"


class StalledError(CandidateError):
    """A method got no further."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)


class OutdoneError(CandidateError):
    """It was refined far enough to show that a transfer at hand is cheaper."""

    outcome = "not_needed"


class TooWeakError(CandidateError):
    """No throttle is enough: it would take `factor` times the thrust."""

    outcome = "infeasible"

    def __init__(self, factor: float) -> None:
        super().__init__(f"It would take {factor:.3g} times the thrust.")
        self.factor = factor


class BreachError(CandidateError):
    """The transfer goes below its floor or above its ceiling, between these radii."""

    outcome = "breaks_limit"
    extremal: Any = None  # the transfer, if it is an exact one
    alternative: Any = None  # a dearer one that keeps to the limits

    def __init__(self, lowest: float, highest: float, delta_v: float, time: float) -> None:
        super().__init__("It passes an altitude limit, or goes through the body.")
        self.lowest, self.highest, self.delta_v, self.time = lowest, highest, delta_v, time

    @property
    def cost(self) -> float:
        return math.inf if self.extremal is None else float(self.extremal.cost)


class TooSoonError(CandidateError):
    """The minimum-time extremal that was found takes longer than the duration."""

    outcome = "infeasible"

    def __init__(self, fastest: Any) -> None:
        super().__init__("The minimum-time transfer takes longer than the duration.")
        self.fastest = fastest


class TooLongError(CandidateError):
    """The transfer would take about so many revolutions, which is over the limit."""

    outcome = "infeasible"

    def __init__(self, revolutions: float) -> None:
        super().__init__(f"It would take about {revolutions:.0f} revolutions.")
        self.revolutions = revolutions


class TooFewBurnsError(CandidateError):
    """No extremal was found with fewer burns than this."""

    def __init__(self, burns: int) -> None:
        super().__init__(f"Every transfer that was found has {burns} burns or more.")
        self.burns = burns


class ExhaustedError(Exception):
    """All the work that a solve may do is done."""


class TooLittleBurningError(CandidateError):
    """The limits on burns allow the engine less time than the transfer without them needs."""

    outcome = "infeasible"

    def __init__(self, available: float, needed: float, delta_v: float) -> None:
        super().__init__("The limits on burns allow too little time of burning.")
        self.available, self.needed, self.delta_v = available, needed, delta_v
