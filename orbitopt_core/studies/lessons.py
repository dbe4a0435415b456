"""What the lessons draw: the solver's intermediate steps, and the inside of the certificate."""

from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.coordinates import cartesian_jacobian
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.dynamics.propagation import TURN, Arcs, Propagation, Schedule, launch, propagate
from orbitopt_core.optimality.conjugate import prolong, propagate_fields
from orbitopt_core.optimality.front import Family
from orbitopt_core.optimality.verdict import FIRST_TOLERANCE
from orbitopt_core.problem.model import Costate, Problem, Transfer
from orbitopt_core.problem.presets import PRESETS
from orbitopt_core.solution.contents.replay import extremal_of
from orbitopt_core.solution.result import ConjugatePoint, Solution
from orbitopt_core.solver.budget import Budget
from orbitopt_core.solver.refinement.homotopies.smoothing import sharpen
from orbitopt_core.solver.scaled.task import Task
from orbitopt_core.solver.starts.homotopy import smoothed

_STEP = TURN / 120
_SMOOTHING_STEPS = 4
FAN_MEMBERS = 12  # half on each side
_FAN_WIDTH = 3e-4  # in scaled elements: narrow enough that all members cross together
_FAN_OVERRUN = 1.15

# Its point conjugate to the arrival is in mid-burn. Those of the presets are at switches.
UNGUIDABLE = replace(
    PRESETS["plane-change"],
    name="Plane change, an extremal with no feedback",
    transfer=Transfer(revolutions=4.5),
    guess=Costate(
        p_r=(4.789508461916678, -0.02076691245655025, 0.04610744829341084),
        p_v=(78.650469222059, 10068.388255836862, 102.63654556116138),
        p_m=-43.13004154456965,
    ),
)
EXAMPLES = {**PRESETS, "unguidable": UNGUIDABLE}


@dataclass(frozen=True, eq=False)
class SmoothedThrottle:
    """A stop of the homotopy, which is no solution."""

    epsilon: float
    time_h: Array
    throttle: Array


@dataclass(frozen=True, eq=False)
class Fan:
    """Neighbouring extremals, by how far each one's orbit is from the reference's."""

    time_h: Array
    offset_km: Array  # member, sample: along the combination of elements that folds
    reference: Array  # sample, element: P in km, ex, ey, hx, hy and the longitude
    element_offsets: Array  # member, sample, element: of the first five, at equal longitude
    nudges: Array  # member: the change of its first primer, as a share of it; signed by its side


@dataclass(frozen=True, eq=False)
class PaperDeterminant:
    """The paper's 7×7 matrix ∇x in scaled Cartesian coordinates, which is singular."""

    time_h: Array
    determinant: Array
    singular_values: Array  # sample, value: falling


def smoothing_steps(problem: Problem) -> list[SmoothedThrottle]:
    """The throttle at the homotopy's first stops, for a problem with a fixed final longitude."""
    task, budget, steps = Task.of(problem), Budget(), []
    first = smoothed(task, budget)
    for shot in (first, *islice(sharpen(first, budget), _SMOOTHING_STEPS - 1)):
        physics, arcs = shot.task.physics, (0.0, shot.path.angles[-1])
        path = propagate(
            shot.path.points[0], physics, arcs, 1e-9, steps_per_arc=1, longest_step=_STEP
        )
        time_h = path.points[:, at.TIME] * task.units.time_h
        steps.append(SmoothedThrottle(physics.epsilon, time_h, path.throttle))
    return steps


def _vanishing_field(family: Family, path: Propagation, time: float) -> tuple[Array, Array]:
    """The change of costate whose field vanishes at a conjugate time, and its last direction."""
    fields = family.fields(path)
    # Slide each field along the flow, to compare orbits at equal longitude.
    slid = fields[..., 1:] - fields[..., :1] * fields[:, None, at.L, 1:] / fields[:, None, at.L, :1]
    offsets = slid[:, family.slots[(family.slots != at.L) & (family.slots != at.DV)]]
    signs = np.sign(np.linalg.det(offsets))
    changes = np.flatnonzero(np.diff(signs))
    node = changes[np.argmin(np.abs(path.points[changes, at.TIME] - time))]
    before, after = np.abs(np.linalg.det(offsets[node : node + 2]))
    mixture = np.linalg.svd(offsets[node] * after + offsets[node + 1] * before)[2][-1]
    field = offsets[:, : at.L] @ mixture
    heading = field[node] - field[node + 1]
    heading /= np.linalg.norm(heading)
    return family.directions @ mixture / np.abs(field).max(), heading


def fan(solution: Solution, conjugate_point: ConjugatePoint) -> Fan:
    """Real extremals from nearby costates, which meet the solution at its conjugate point."""
    extremal = extremal_of(solution.problem, solution.replay)
    task, units = extremal.task, extremal.task.units
    time = conjugate_point.time_h / units.time_h
    family, options = Family.round(extremal), {"longest_step": _STEP, "orthonormalises": False}
    reference = propagate_fields(extremal, family, FIRST_TOLERANCE, **options)
    reference = prolong(extremal, reference, _FAN_OVERRUN * time, FIRST_TOLERANCE, **options)
    change, heading = _vanishing_field(family, reference, time)
    last = float(reference.angles[-1])
    arcs: Arcs = Schedule(np.array([0.0, last]), True) if task.minimum_time else (0.0, last)

    def path_of(member: float) -> Propagation:
        point = extremal.point.copy()
        point[at.SHOT_COSTATES] += member * _FAN_WIDTH * change[: at.THRUST_COLUMN]
        start = launch(point, task.physics, arcs, fields=False)
        return propagate(
            start, task.physics, arcs, FIRST_TOLERANCE, steps_per_arc=1, longest_step=_STEP / 20
        )

    def elements_of(path: Propagation) -> Array:
        longitudes = reference.points[:-1, at.L], path.points[:, at.L]
        return np.stack([np.interp(*longitudes, each) for each in path.points.T[: at.L]], axis=1)

    members = np.delete(np.linspace(-1, 1, FAN_MEMBERS + 1), FAN_MEMBERS // 2)
    middle, *paths = (path_of(member) for member in (0.0, *members))
    offsets = np.array([elements_of(path) for path in paths]) - elements_of(middle)
    own, *primers = (path.nodes[0, at.PRIMER : at.RATES] for path in (middle, *paths))
    sizes = np.r_[units.length_km, np.ones(at.L)]
    return Fan(
        reference.points[:-1, at.TIME] * units.time_h,
        offsets @ heading * units.length_km,
        reference.points[:-1, at.ORBIT] * sizes,
        offsets * sizes[: at.L],
        np.sign(members) * np.linalg.norm(np.array(primers) - own, axis=1) / np.linalg.norm(own),
    )


def paper_determinant(solution: Solution) -> PaperDeterminant:
    """δ as the paper prints it, for a free-time transfer with a falling mass."""
    extremal = extremal_of(solution.problem, solution.replay)
    physics, schedule = extremal.task.physics, extremal.schedule
    start = launch(extremal.point, physics, schedule, fields=True)
    path = propagate(
        start, physics, schedule, FIRST_TOLERANCE, steps_per_arc=4, longest_step=4 * _STEP
    )
    untimed = np.flatnonzero(at.SHOT_COSTATES != at.P_TIME)
    flow = (path.rates / path.rates[:, at.TIME, None])[..., None]
    fields = path.fields[..., untimed]
    columns = np.concatenate([flow, fields - flow * fields[:, None, at.TIME]], axis=2)
    cartesian = cartesian_jacobian(path.points[:, at.ORBIT]) @ columns[:, at.ORBIT]
    mass = -physics.beta * np.exp(-physics.beta * path.points[:, at.DV, None]) * columns[:, at.DV]
    matrices = np.concatenate([cartesian, mass[:, None]], axis=1)
    return PaperDeterminant(
        path.points[:, at.TIME] * extremal.task.units.time_h,
        np.linalg.det(matrices),
        np.linalg.svd(matrices, compute_uv=False),
    )
