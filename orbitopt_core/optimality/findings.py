"""What a certificate finds, and the verdict that follows."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.propagation import Propagation
from orbitopt_core.optimality.conjugate import ConjugateTime

Outcome = Literal["holds", "fails", "undecided"]
Verdict = Literal["optimal", "not_optimal", "undecided"]

SAFETY = 10.0  # a margin must be this many times its error


@dataclass(frozen=True)
class Finding:
    """One check; the margin is None when there is nothing to check."""

    outcome: Outcome
    margin: float | None = None
    error: float | None = None


@dataclass(frozen=True, eq=False)
class Findings:
    """All that the certificate says, in scaled units.

    With limits on burns, the five checks are those of `limited.py`, in its order.
    """

    regular_hamiltonian: Finding
    regular_switches: Finding
    no_zero_on_arcs: Finding
    no_sign_change_at_switches: Finding
    best_arrival: Finding
    conjugate_points: tuple[ConjugateTime, ...]  # confirmed by both propagations, up to `horizon`
    symmetric: bool
    path: Propagation  # to t_f
    horizon: float
    outcome: int  # why the prolonged propagation ended
    doubtful_after: float | None  # where δ is lost in noise, or the two propagations disagree
    too_flat: bool = False  # δ changes sign, but no neighbour is cheaper by more than round-off
    sufficient_only: bool = False  # the conditions prove a minimum, but failing them proves nothing
    feasible_only: bool = False  # it arrives, but it is no extremal

    @property
    def suspect(self) -> bool:
        """Whether a condition fails, so that something cheaper may be near."""
        conditions = self.no_zero_on_arcs, self.no_sign_change_at_switches, self.best_arrival
        return any(finding.outcome == "fails" for finding in conditions)

    @property
    def speaks_against(self) -> bool:
        """Whether it is regular, and a condition fails by more than round-off could explain."""
        return replace(self, sufficient_only=False).verdict == "not_optimal"

    @property
    def verdict(self) -> Verdict:
        assumptions = {self.regular_hamiltonian.outcome, self.regular_switches.outcome}
        conditions = {
            finding.outcome
            for finding in (
                self.no_zero_on_arcs,
                self.no_sign_change_at_switches,
                self.best_arrival,
            )
        }
        if assumptions != {"holds"} or self.too_flat:
            return "undecided"
        if "fails" in conditions:
            return "undecided" if self.sufficient_only else "not_optimal"
        return "optimal" if conditions == {"holds"} else "undecided"


def positive(margin: float, error: float) -> Finding:
    return Finding("holds" if margin > SAFETY * error else "undecided", float(margin), float(error))


def regular_hamiltonian(path: Propagation) -> Finding:
    """The rates never vanish in orbit; H is smooth as long as the primer doesn't on a burn."""
    primers = np.linalg.norm(path.nodes[:, at.PRIMER : at.RATES], axis=1)
    return positive(primers[path.nodes[:, at.ENGINE] == at.BURN].min() / primers.max(), 1e-7)
