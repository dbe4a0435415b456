"""The feedback law of a solved transfer, in the user's units."""

from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.kernels.feedback import Gains, Reference, nearest_longitude, present_arc
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.dynamics.propagation import Propagation
from orbitopt_core.flight.gain_table import gain_table, inertial_direction
from orbitopt_core.flight.gains import gain_matrices, sweep_back
from orbitopt_core.flight.reference import (
    checked_state,
    is_burning,
    joined,
    one_arc,
    parts_of,
    reference_of,
    scaled,
)
from orbitopt_core.problem.limits import MAX_GUIDED_REVOLUTIONS
from orbitopt_core.problem.spelling.mistakes import invalid
from orbitopt_core.problem.spelling.wording import duration
from orbitopt_core.solution.contents.replay import extremal_of
from orbitopt_core.solution.result import Solution
from orbitopt_core.solver.refinement.switches.switch_model import transition
from orbitopt_core.solver.scaled.extremal import Extremal

if TYPE_CHECKING:
    import pandas as pd

_BISECTIONS = 30
_TOWARDS_THE_POLE = 0.5 ** np.arange(1, 14)  # of a node's interval, on each side


class Command(NamedTuple):
    throttle: float  # 0 or 1; eclipses, the power and a duty cycle act on top of it
    direction: Array  # a unit vector along the problem's axes


class Law(NamedTuple):
    """The same law in scaled units."""

    extremal: Extremal
    path: Propagation
    plan: Reference
    gains: Gains

    def fields_after(self, node: int, longitude: float) -> tuple[Array, Array]:
        """The plan's point between two nodes, and there the fields that start as the identity."""
        plan, path, matrices = self.plan, self.path, self.gains.matrices[node]
        identity = np.broadcast_to(np.eye(at.STATES), (len(matrices), at.STATES, at.STATES))
        fields, offset = np.hstack([identity, matrices]), longitude - plan.longitudes[node]
        if offset <= 0 or node == len(plan.longitudes) - 1:
            return plan.points[node] + offset * plan.slopes[node], fields
        angle = np.interp(longitude, plan.longitudes[node : node + 2], path.angles[node : node + 2])
        arc = one_arc(angle - path.angles[node], path.nodes[node, at.ENGINE] == at.BURN)
        step, transitions = transition(
            replace(self.extremal, point=plan.points[node], schedule=arc), jumps=False
        )
        fields[:, : at.PHASE] = transitions[-1] @ fields[:, : at.PHASE]
        point, rates = step.points[-1], step.rates[-1]
        return point + (longitude - point[at.L]) / rates[at.L] * rates, fields

    def at(self, node: int, longitude: float) -> tuple[Array, NDArray[np.float32]]:
        point, fields = self.fields_after(node, longitude)
        return point, np.ascontiguousarray(gain_matrices(fields), np.float32)

    def zero_after(self, node: int) -> float:
        """The longitude at which det X passes through zero, between a node and the next."""
        low, high = self.plan.longitudes[node : node + 2]
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            is_before = np.linalg.det(self.fields_after(node, middle)[1][0, : at.STATES]) > 0
            low, high = (middle, high) if is_before else (low, middle)
        return float(low)


class Guidance:
    """Neighbouring optimal feedback on the thrust's direction and on the switching times."""

    def __init__(self, solution: Solution) -> None:
        if not solution.burns:
            raise invalid("", "This transfer has no burn to steer. Solve one that has.")
        if solution.revolutions > MAX_GUIDED_REVOLUTIONS:
            raise invalid(
                "",
                f"Feedback is limited to transfers of {MAX_GUIDED_REVOLUTIONS:,} revolutions, and "
                f"this one has {solution.revolutions:,.0f}. Guide a part of it, or replan instead.",
            )
        extremal = extremal_of(solution.problem, solution.replay)
        parts = list(parts_of(extremal))
        path = joined([path for _, path in parts])
        plan, (gains, signs) = reference_of(extremal, path), sweep_back(extremal, parts)
        self._solution, self._law = solution, Law(extremal, path, plan, gains)
        self._pole: tuple[int, float] | None = None
        self.unbounded_at_h: float | None = None  # before this time there is no feedback
        changes = np.flatnonzero(np.diff(signs))
        if solution.certificate.verdict == "not_optimal" and len(changes):
            self._pole = int(changes[-1]), self._law.zero_after(changes[-1])
            time = self._law.at(*self._pole)[0][at.TIME]
            self.unbounded_at_h = float(time * extremal.task.units.time_h)

    @property
    def sentence(self) -> str:
        """What the law is good for."""
        if self._pole is not None and self.unbounded_at_h is not None:
            at_a_switch = self._pole[0] in self._law.path.switches
            return (
                f"There is no feedback before {duration(self.unbounded_at_h)}: that point is "
                "conjugate to the arrival, and the gain "
                + ("changes sign across its switch. " if at_a_switch else "grows without bound. ")
                + "From before it, a cheaper transfer lies nearby."
            )
        if self._solution.replay.limits_bind:
            return (
                "Feedback steers, and moves the switches that no limit holds. A burn can then pass "
                "its limit by about the error's own share, so leave a margin."
            )
        if self._solution.certificate.verdict != "optimal":
            return "Feedback corrects small errors. As the plan is not proved optimal, nor is that."
        return "Feedback corrects small errors along the optimal transfer from where they lead."

    def command(
        self, time_h: float, position_km: ArrayLike, velocity_km_s: ArrayLike, mass_kg: float
    ) -> Command:
        """The throttle and the direction for this state. Nothing is kept between calls."""
        law, given = self._law, checked_state(time_h, position_km, velocity_km_s, mass_kg)
        if self.unbounded_at_h is not None and given.time_h <= self.unbounded_at_h:
            raise invalid(
                "time_h", f"{self.sentence} Solve without the guess, or give a later time."
            )
        task, state = law.extremal.task, scaled(law.extremal.task, given)
        state[at.L] = nearest_longitude(law.plan, state)
        node = max(0, int(np.searchsorted(law.plan.longitudes, state[at.L], "right")) - 1)
        point, matrices = law.at(node, state[at.L])
        if not task.physics.beta:
            state[at.DV] = point[at.DV]
        arc, costate = present_arc(law.plan, law.gains, matrices, node, state, point)
        direction = inertial_direction(task, np.append(state, costate)[None])[0]
        return Command(float(is_burning(law.plan, arc)), direction)

    def gains(self) -> "pd.DataFrame":
        """The plan and its undamped gains, by the Cartesian state at the same time."""
        law = self._law
        nodes, points = np.arange(len(law.plan.points)), law.plan.points
        matrices = law.gains.matrices[:, 0]
        if self._pole is not None and self._pole[0] not in law.path.switches:
            node, pole = self._pole
            first, last = law.plan.longitudes[node : node + 2]
            before, after = (first - pole) * _TOWARDS_THE_POLE, (last - pole) * _TOWARDS_THE_POLE
            more = [law.at(node, pole + offset) for offset in (*before, *after[::-1])]
            nodes = np.insert(nodes, node + 1, [node] * len(more))
            points = np.insert(points, node + 1, [point for point, _ in more], axis=0)
            matrices = np.insert(matrices, node + 1, [gain[0] for _, gain in more], axis=0)
        arcs = np.searchsorted(law.plan.arcs, nodes, "right") - 1
        return gain_table(law.extremal.task, law.plan, arcs, points, matrices)

    def __repr__(self) -> str:
        return f"<Guidance: {self.sentence}>"


def guidance(solution: Solution) -> Guidance:
    """The feedback law of a solution."""
    return Guidance(solution)


def law_of(guide: Guidance) -> Law:
    return guide._law
