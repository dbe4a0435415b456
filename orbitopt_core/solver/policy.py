"""Which starts a kind of problem gets, in which order, and every threshold of that choice."""

import math
from collections.abc import Callable
from enum import Enum, StrEnum, auto
from typing import NamedTuple

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.propagation import TURN
from orbitopt_core.dynamics.terms.shadow import Shadow
from orbitopt_core.solver.scaled.decay import drag_over_thrust
from orbitopt_core.solver.scaled.task import Task

# Averaging comes first from so many revolutions. Below them, with a set longitude, the exact
# homotopy is as quick, and it sees the short-period terms that decide between minima. With an
# open longitude it has to be repeated for each number of revolutions, so the average wins sooner;
# but a set duration often goes with a strong engine, which an average describes badly.
LONG, LONG_WITH_A_DURATION, LONG_FOR_MINIMUM_TIME = 60, 12.0, 3.0
# A rendezvous has few numbers of revolutions to compare, so its exact starts stay cheap longer.
LONG_RENDEZVOUS, LONG_MINIMUM_TIME_RENDEZVOUS = 25.0, 4.0
# Below this an average is too crude even as a fallback.
FEWEST_TO_AVERAGE = 8
# The short-period terms of a large plane change are too large to be added to the average on so
# few revolutions: in general, from a circle, and with a penalty. Multiple shooting takes over.
FEW_FOR_A_PLANE_CHANGE, FEW_FROM_A_CIRCLE, FEW_WITH_A_PENALTY = 14, 30, 500
# Impulses come first where smoothing would have far to go: for so few radians of burning with no
# revolution to spare, or for so few in each revolution of a long transfer.
_NO_SPARE_REVOLUTION, _BRIEF, _BRIEF_IN_EACH = 1.5, 0.02, 0.6
# With a set duration an impulse is split into a few burns at most, which give so many radians.
_MOST_BURNING_IN_TIME = 30.0
# Between orbits this close, in orbital speeds of Δv, the motion is nearly linear. The convex steps
# then need few iterations, while S is so flat that smoothing and averaging are at their worst.
_NEAR = 0.03
# Drag counts only between low orbits, and those are all within this.
_NEAR_IN_THE_AIR = 0.1
# Drag of under this share of the thrust changes a transfer little.
_LITTLE_DRAG = 0.05
# A convex step costs as many cells as there are revolutions. So many make it slower than an
# average, and so many too slow even as a fallback.
_MOST_CONVEX_FIRST, _MOST_CONVEX = 100, 2000
# J2 may turn a set node by so many radians before the orbits no longer count as close.
_SMALL_DRIFT = 0.1
# Up to so many revolutions a transfer with eclipses is solved in full light first.
MOST_IN_FULL_LIGHT = 300
# A strong engine goes far out: its share of the gravity there, and the ratio of the two orbits.
_STRONG, _FAR_OUT = 0.02, 5.0


class Start(StrEnum):
    IMPULSIVE = "impulsive"
    AVERAGED = "averaged"
    HOMOTOPY = "homotopy"
    CONVEX = "convex"
    BURNS = "search with few burns"


class Kind(Enum):
    SET_LONGITUDE = auto()
    DURATION = auto()
    MINIMUM_TIME = auto()
    BURNS = auto()
    RENDEZVOUS = auto()
    SOONEST_RENDEZVOUS = auto()


class Case(NamedTuple):
    """What the choice depends on."""

    task: Task
    revolutions: float  # set, or likely
    burns: int | None = None

    @property
    def kind(self) -> Kind:
        task = self.task
        if not task.is_open_ended and task.target_spacecraft is None:
            return Kind.SET_LONGITUDE
        if task.target_spacecraft is not None:
            return Kind.SOONEST_RENDEZVOUS if task.duration is None else Kind.RENDEZVOUS
        if self.burns is not None:
            return Kind.BURNS
        return Kind.MINIMUM_TIME if task.duration is None else Kind.DURATION


def _burning(task: Task) -> float:
    """About how many radians the engine runs."""
    return float(task.distance / task.physics.thrust / task.middle_axis**1.5)


def _has_few_burns(case: Case) -> bool:
    return _burning(case.task) < _MOST_BURNING_IN_TIME


def _has_brief_burns(case: Case) -> bool:
    task, revolutions, burning = case.task, case.revolutions, _burning(case.task)
    # Under a ceiling a large plane change is made right at it, which the impulses find at once.
    capped = task.limits.ceiling < math.inf and task.is_large_plane_change
    brief = (revolutions >= LONG or capped) and burning < _BRIEF_IN_EACH * revolutions
    held_down = capped and task.physics.ceiling.height > 0
    few = revolutions < _NO_SPARE_REVOLUTION and burning < _BRIEF
    return few or ((brief or held_down) and not task.physics.perturbed)


def _goes_far_out(case: Case) -> bool:
    """A strong engine between very unlike orbits makes the convex steps too short."""
    task = case.task
    sizes = task.start[at.P], task.target.point()[at.P]
    gravity = 1 / min(sizes) ** 2
    return bool(max(sizes) > _FAR_OUT * min(sizes) and task.physics.thrust > _STRONG * gravity)


def _prefers_average(case: Case) -> bool:
    """For a large plane change the exact homotopy keeps to circles, which are a saddle."""
    return _can_average(case) and (case.revolutions >= LONG or case.task.is_large_plane_change)


def _can_average(case: Case) -> bool:
    return case.revolutions >= FEWEST_TO_AVERAGE


def _are_close(case: Case, near: float = _NEAR) -> bool:
    task = case.task
    set_node = task.target_spacecraft is None and not {"raan_deg", "tilt_x"} & set(task.target.free)
    drifts = set_node and task.physics.oblateness * TURN * case.revolutions > _SMALL_DRIFT
    # J2 turns the planes of two close spacecraft alike, so they are compared at departure too.
    at_first = task if task.target_spacecraft is None else task.meeting(0.0, 0)
    return min(task.distance, at_first.distance) < near and not drifts


def _is_nearly_linear(case: Case) -> bool:
    return _are_close(case) and case.revolutions < _MOST_CONVEX_FIRST


def _is_too_flat_to_round(case: Case) -> bool:
    """Between close orbits the shadow or drag decides when to burn, by less than an average's ε."""
    physics = case.task.physics
    by_drag = not physics.traits.massless and _are_close(case, _NEAR_IN_THE_AIR)
    return (by_drag or (physics.shaded and _are_close(case))) and _can_transcribe(case)


def _is_short(case: Case) -> bool:
    """Enough so for the homotopy to minimum time, which has no penalties."""
    return case.revolutions <= LONG_FOR_MINIMUM_TIME and not case.task.physics.penalised


def _has_a_clock(case: Case) -> bool:
    """The homotopy to minimum time takes Δv for the time, which these terms do not allow."""
    traits = case.task.with_physics(shadow=Shadow()).physics.traits
    return not (traits.autonomous and traits.steady_thrust)


def _can_transcribe(case: Case) -> bool:
    return case.revolutions < _MOST_CONVEX


def has_many_minima(task: Task, revolutions: float) -> bool:
    """Whether the place of arrival matters so much that several must be solved and compared."""
    return revolutions < 2 * LONG_WITH_A_DURATION and task.distance > _NEAR


def starts_without_drag(task: Task) -> bool:
    """Long convex steps can take a perigee deep into the air, from where none leads back."""
    return (
        0 < drag_over_thrust(task, task.start) < _LITTLE_DRAG and task.distance > _NEAR_IN_THE_AIR
    )


def may_arrive_later(task: Task, revolutions: float) -> bool:
    """Held to an altitude limit, a short transfer is often quicker on the far side of its orbit."""
    is_open = task.is_open_ended and task.target_spacecraft is None
    return task.minimum_time and is_open and revolutions < FEWEST_TO_AVERAGE


def _always(_: Case) -> bool:
    return True


# Each start stands at its first row that applies. The later ones are fallbacks.
STARTS: dict[Kind, tuple[tuple[Start, Callable[[Case], bool]], ...]] = {
    Kind.SET_LONGITUDE: (
        (Start.IMPULSIVE, lambda case: _has_brief_burns(case) or _goes_far_out(case)),
        (Start.AVERAGED, _prefers_average),
        (Start.HOMOTOPY, _always),
        (Start.CONVEX, _can_transcribe),
        (Start.AVERAGED, _can_average),
        (Start.IMPULSIVE, _always),
    ),
    Kind.DURATION: (
        (Start.IMPULSIVE, _goes_far_out),
        (Start.CONVEX, lambda case: _is_nearly_linear(case) or _is_too_flat_to_round(case)),
        (Start.AVERAGED, lambda case: case.revolutions > LONG_WITH_A_DURATION),
        (Start.CONVEX, _can_transcribe),
        (Start.AVERAGED, _always),
        (Start.IMPULSIVE, _has_few_burns),
    ),
    Kind.MINIMUM_TIME: (
        (Start.AVERAGED, lambda case: case.revolutions > LONG_FOR_MINIMUM_TIME),
        (Start.HOMOTOPY, lambda case: _is_short(case) and not _has_a_clock(case)),
        (Start.CONVEX, _can_transcribe),
        (Start.HOMOTOPY, _is_short),
        (Start.AVERAGED, _always),
    ),
    Kind.BURNS: ((Start.BURNS, _always),),
    Kind.RENDEZVOUS: (
        (Start.IMPULSIVE, _goes_far_out),
        (Start.CONVEX, lambda case: _is_nearly_linear(case) or case.revolutions < LONG_RENDEZVOUS),
        (Start.AVERAGED, _can_average),
        (Start.CONVEX, _can_transcribe),
        (Start.IMPULSIVE, _has_few_burns),
    ),
    Kind.SOONEST_RENDEZVOUS: (
        (Start.AVERAGED, lambda case: case.revolutions > LONG_MINIMUM_TIME_RENDEZVOUS),
        (Start.HOMOTOPY, lambda case: case.revolutions < LONG),
        (Start.CONVEX, _can_transcribe),
    ),
}


def rivals_for(case: Case) -> list[Start]:
    """The starts that are tried even after another has succeeded.

    A short minimum-time transfer has several minima, and each start can miss the best.
    """
    if case.kind == Kind.MINIMUM_TIME:
        is_short = case.revolutions <= LONG_FOR_MINIMUM_TIME
        return [Start.CONVEX] if is_short and has_many_minima(case.task, case.revolutions) else []
    is_short = case.revolutions < LONG_RENDEZVOUS or _is_nearly_linear(case)
    return [Start.CONVEX] if is_short and case.kind == Kind.SOONEST_RENDEZVOUS else []


def starts_for(case: Case) -> list[Start]:
    if case.task.physics.launcher is not None and case.kind != Kind.BURNS:
        # The other starts leave from one point.
        return [Start.CONVEX]
    return list(dict.fromkeys(start for start, applies in STARTS[case.kind] if applies(case)))
