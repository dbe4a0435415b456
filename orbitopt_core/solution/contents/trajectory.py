"""Samples of a transfer in the user's frame and units."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.coordinates import equinoctial_parts, local_axes, to_cartesian
from orbitopt_core.dynamics.evaluation import value_of
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.dynamics.propagation import ENDS_ONLY, TURN, Propagation
from orbitopt_core.optimality.findings import SAFETY
from orbitopt_core.optimality.front import Family, Front
from orbitopt_core.optimality.verdict import FIRST_TOLERANCE, noise_of
from orbitopt_core.solution.contents.stretches import prolonged_stretches, stretches
from orbitopt_core.solver.scaled import structure
from orbitopt_core.solver.scaled.costates import cost_per_speed
from orbitopt_core.solver.scaled.extremal import Extremal
from orbitopt_core.solver.scaled.task import Task

SAMPLES_PER_ARC = 10
_RETROGRADE_FROM = math.radians(170)  # where tan(i/2) is of no use in a plot
_ELEMENT_DECIMALS = 11  # an element that is zero is not drawn as noise


@dataclass(frozen=True, eq=False)
class Trajectory:
    """Samples in time order. A switch stands twice: its left limit, then its right."""

    time_h: Array
    position_km: Array  # (n, 3), inertial
    velocity_km_s: Array  # (n, 3)
    mass_kg: Array
    throttle: Array  # ρ, 0 or 1
    thrust_direction: Array  # (n, 3), the unit primer vector, on coasts too
    switching_function: Array  # the paper's H₁
    primer_norm: Array  # the paper's ‖p_v‖, in s²/km
    p_km: Array
    ex: Array
    ey: Array
    hx: Array  # ex, ey, hx, hy: of the retrograde set when `retrograde`
    hy: Array
    altitude_km: Array
    delta_sign: Array  # of the reduced δ: +1, -1, or 0 where it is zero by construction or noise
    delta_log10: Array  # log10 |δ / δ(t_f)|; -inf where the sign is 0
    smallest_singular_value: Array  # scaled to [0, 1]
    retrograde: bool
    sunlight: Array  # the share of the thrust that the shadow leaves: 1 without eclipses
    available_thrust_n: Array  # in full light: the engine's, times its duty cycle and its power
    sun_direction: Array | None  # (n, 3), with eclipses
    target_position_km: Array | None  # (n, 3), of the other spacecraft in a rendezvous


class _Unit(NamedTuple):
    """The value of δ to which the rest is scaled."""

    sign: float = 1.0
    log10: float = 0.0


def sample(
    extremal: Extremal,
    samples_per_revolution: int,
    horizon: float = 0.0,
    samples_per_arc: int = SAMPLES_PER_ARC,
    *,
    thins: bool = False,
) -> Trajectory:
    """Propagate an extremal again with short steps, to t_f or to a later horizon.

    With `thins`, it leaves out the further steps that the integrator takes for its accuracy.
    """
    options = _step_options(samples_per_revolution, samples_per_arc)
    # The columns grow in place. Joining the pieces at the end would take twice the memory.
    columns: defaultdict[str, bytearray] = defaultdict(bytearray)
    unit = None
    for piece, is_beyond in _pieces(extremal, horizon, options, thins):
        for name, value in vars(piece).items():
            if isinstance(value, np.ndarray):
                columns[name] += np.asarray(value, float).tobytes()
        unit = (unit or _unit_of(piece, 0)) if is_beyond else (_unit_of(piece, -1) or unit)
    whole = _scaled(_with_columns(piece, columns), unit or _Unit())
    return replace(whole, target_position_km=_target_positions(extremal.task, whole.time_h))


def sample_in_pieces(
    extremal: Extremal, samples_per_revolution: int, on_first_pass: Callable[[float], None]
) -> Iterator[Trajectory]:
    """The rows of `sample` up to t_f, a few at a time, without the target's positions.

    δ is scaled by its value at arrival, so a first pass finds that, and reports the hours done.
    """
    options, unit = _step_options(samples_per_revolution, SAMPLES_PER_ARC), _Unit()
    for piece, _ in _pieces(extremal, 0.0, options):
        unit = _unit_of(piece, -1) or unit
        on_first_pass(float(piece.time_h[-1]))
    for piece, _ in _pieces(extremal, 0.0, options):
        yield _scaled(piece, unit)


def _step_options(samples_per_revolution: int, samples_per_arc: int) -> dict[str, Any]:
    return {
        "longest_step": TURN / max(12, samples_per_revolution),
        "steps_per_arc": samples_per_arc,
    }


def _pieces(
    extremal: Extremal, horizon: float, options: dict[str, Any], thins: bool = False
) -> Iterator[tuple[Trajectory, bool]]:
    """With δ not yet scaled, and whether each lies beyond t_f."""
    retrograde = _is_retrograde(extremal)
    if extremal.kick is not None or not extremal.delta_v > 0:
        path = extremal.propagate(**options)
        yield _in_user_units(extremal, path, _no_delta(path), retrograde), False
        return
    # Where limits on burns bind, the neighbours are no extremals either, and δ has no meaning.
    family, engine = None if extremal.task.burn_limits else Family.round(extremal), None

    def piece_of(path: Propagation) -> Trajectory:
        nonlocal engine
        if path.nodes[0, at.ENGINE] == engine:  # only a switch stands twice
            path = replace(path, nodes=path.nodes[1:])
        engine = path.nodes[-1, at.ENGINE]
        signs, logs, margins = _delta(Front(family, [(path, None)])) if family else _no_delta(path)
        kept = _needed(path, signs, options["longest_step"]) if thins else slice(None)
        delta = signs[kept], logs[kept], margins[kept]
        return _in_user_units(extremal, replace(path, nodes=path.nodes[kept]), delta, retrograde)

    careful = options | {"controls_fields": True, "orthonormalises": True}
    start = family.start(extremal) if family else extremal.point
    for path in stretches(extremal, start, FIRST_TOLERANCE, **careful):
        yield piece_of(path), False
    for later in prolonged_stretches(extremal, path, horizon, FIRST_TOLERANCE / 10, **options):
        yield piece_of(later), True


def _needed(path: Propagation, delta_signs: Array, step: float) -> np.ndarray:
    """One node a step, and both sides of each change of the engine, the light or the sign of δ."""
    watched = np.column_stack([path.nodes[:, at.ENGINE], path.sunlight, delta_signs])
    changes = np.diff(watched, axis=0).any(axis=1)
    opens_a_step = np.diff(path.angles // step) > 0
    return np.asarray(np.append(True, changes | opens_a_step) | np.append(changes, True))


def _with_columns(like: Trajectory, columns: dict[str, bytearray]) -> Trajectory:
    arrays: dict[str, Any] = {
        name: np.frombuffer(column).reshape(-1, *getattr(like, name).shape[1:])
        for name, column in columns.items()
    }
    return replace(like, **arrays)


def _delta(front: Front) -> tuple[Array, Array, Array]:
    resolved = front.margins > SAFETY * noise_of(front)
    logs = np.where(resolved, front.log_delta / math.log(10), -np.inf)
    return np.where(resolved, front.signs, 0.0), logs, np.clip(front.margins, 0.0, 1.0)


def _no_delta(path: Propagation) -> tuple[Array, Array, Array]:
    zeros = np.zeros(len(path.nodes))
    return zeros, zeros - np.inf, zeros


def _unit_of(path: Trajectory, place: int) -> _Unit | None:
    """Of the values of δ that stand out from the noise, the one at this place."""
    rows = np.flatnonzero(path.delta_sign)
    return _Unit(path.delta_sign[rows[place]], path.delta_log10[rows[place]]) if len(rows) else None


def _scaled(path: Trajectory, unit: _Unit) -> Trajectory:
    signs = path.delta_sign * unit.sign + 0.0
    return replace(path, delta_sign=signs, delta_log10=path.delta_log10 - unit.log10)


def _is_retrograde(extremal: Extremal) -> bool:
    ends = extremal.propagate(steps_per_arc=ENDS_ONLY).points[[0, -1], at.ORBIT]
    momentum = np.cross(*states_in_km(extremal.task, ends))
    cosines = momentum[:, 2] / np.linalg.norm(momentum, axis=1)
    return bool(cosines.min() < math.cos(_RETROGRADE_FROM))


def _inertial_elements(position: Array, velocity: Array, retrograde: bool) -> Array:
    """ex, ey, hx and hy as rows."""
    momentum = np.cross(position, velocity)
    normal = momentum / np.linalg.norm(momentum, axis=1, keepdims=True)
    radial = position / np.linalg.norm(position, axis=1, keepdims=True)
    shape = np.cross(velocity, momentum) - radial
    if retrograde:  # the direct set of the orbit's mirror image in the xz plane
        normal, shape = normal * [-1, 1, -1], shape * [1, -1, 1]
    normal[:, 2] = np.maximum(normal[:, 2], -1 + 1e-12)
    hx, hy, ex, ey = equinoctial_parts(normal, shape)
    elements = np.array([ex, ey, hx, -hy if retrograde else hy])
    return np.asarray(elements.round(_ELEMENT_DECIMALS) + 0.0)


def _switching_function(extremal: Extremal, path: Propagation, mass: Array) -> Array:
    """The paper's H₁. For minimum time the cost is no burning, so its −1 is not there."""
    task, switching = extremal.task, path.nodes[:, at.SWITCHING]
    if structure.prices(task).time:
        return np.asarray(switching / mass)
    return np.asarray(switching * extremal.final_mass / mass + task.minimum_time)


def states_in_km(task: Task, elements: Array) -> tuple[Array, Array]:
    """Positions and velocities in the user's frame, for rows of the solver's six elements."""
    position, velocity = (part @ task.target.axes for part in np.hsplit(to_cartesian(elements), 2))
    return position * task.units.length_km, velocity * task.units.speed_km_s


def _target_positions(task: Task, times_h: Array) -> Array | None:
    if task.target_spacecraft is None:
        return None
    return states_in_km(task, task.target_spacecraft.along(times_h / task.units.time_h))[0]


def _in_user_units(
    extremal: Extremal, path: Propagation, delta: tuple[Array, Array, Array], retrograde: bool
) -> Trajectory:
    task, points = extremal.task, path.points
    units, axes = task.units, task.target.axes
    position, velocity = (part @ axes for part in np.hsplit(to_cartesian(points[:, at.ORBIT]), 2))
    primer = (path.nodes[:, None, at.PRIMER : at.RATES] @ local_axes(points[:, at.ORBIT]))[:, 0]
    primer_norm = np.linalg.norm(primer, axis=1)
    mass = np.exp(-task.physics.beta * points[:, at.DV])
    primer_unit = cost_per_speed(task, extremal.final_mass) / units.speed_km_s
    power = value_of(task.physics.power, points) if task.physics.power.array else np.ones(len(mass))
    ex, ey, hx, hy = _inertial_elements(position, velocity, retrograde)
    return Trajectory(
        time_h=points[:, at.TIME] * units.time_h,
        position_km=position * units.length_km,
        velocity_km_s=velocity * units.speed_km_s,
        mass_kg=mass * units.mass_kg,
        throttle=(path.nodes[:, at.ENGINE] == at.BURN).astype(float),
        thrust_direction=primer @ axes / primer_norm[:, None],
        switching_function=_switching_function(extremal, path, mass),
        primer_norm=primer_norm * primer_unit,
        p_km=points[:, at.P] * units.length_km,
        ex=ex,
        ey=ey,
        hx=hx,
        hy=hy,
        altitude_km=np.linalg.norm(position, axis=1) * units.length_km - task.target.radius_km,
        delta_sign=delta[0],
        delta_log10=delta[1],
        smallest_singular_value=delta[2],
        retrograde=retrograde,
        sunlight=path.sunlight,
        available_thrust_n=task.physics.thrust * units.force_n * power,
        sun_direction=task.physics.shadow.sun(points[:, at.TIME]) @ axes
        if task.physics.shaded
        else None,
        target_position_km=None,
    )
