"""The package's own exceptions. Each message is a sentence that names the remedy."""

from dataclasses import dataclass
from dataclasses import field as field_of
from typing import Any, ClassVar


@dataclass(frozen=True)
class Remedy:
    """One edit to a problem that should make it solvable."""

    field: str  # dotted, as in a problem file: "transfer.revolutions"
    value: float
    label: str  # an imperative for a button: "Use 4.5 revolutions"
    also: dict[str, float] = field_of(default_factory=dict, hash=False)  # keys that change with it


class OrbitOptError(Exception):
    """Base of every failure that the package reports on purpose."""

    status: ClassVar[str] = "not_converged"
    attempts: tuple[Any, ...] = ()  # what the solver tried, if it got that far

    def to_dict(self) -> dict[str, Any]:
        """The JSON answer for this failure."""
        tried = {"attempts": [vars(attempt) for attempt in self.attempts]} if self.attempts else {}
        return {"status": self.status, "message": str(self)} | tried


class InvalidInputError(OrbitOptError):
    """The input is wrong; `field` is the dotted key at fault, or "" for a whole file."""

    status = "invalid"

    def __init__(self, message: str, field: str = "") -> None:
        super().__init__(message)
        self.field = field

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"field": self.field}


class InfeasibleError(OrbitOptError):
    """The spacecraft cannot fly the transfer as asked."""

    status = "infeasible"

    def __init__(self, message: str, remedies: tuple[Remedy, ...] = ()) -> None:
        super().__init__(message)
        self.remedies = remedies

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"remedies": [vars(remedy) for remedy in self.remedies]}


class NotConvergedError(OrbitOptError):
    """The solver gave up at `stage`; the transfer may still exist."""

    def __init__(self, message: str, stage: str = "") -> None:
        super().__init__(message)
        self.stage = stage

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"stage": self.stage}
