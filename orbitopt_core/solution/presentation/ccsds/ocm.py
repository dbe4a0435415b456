"""The thrust plan as a CCSDS orbit comprehensive message (502.0-B-3).

It holds all that a propagator needs: the first state, the mass, the forces and the thrust.
"""

import math
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.propagation import ENDS_ONLY
from orbitopt_core.problem.bodies import BODIES, body_name
from orbitopt_core.problem.geometry.epochs import EARTH_RATE_RAD_S, FRAMES_OF_DATE
from orbitopt_core.problem.model import Model, Problem
from orbitopt_core.solution.contents.replay import extremal_of
from orbitopt_core.solution.contents.trajectory import states_in_km
from orbitopt_core.solution.presentation.ccsds import common
from orbitopt_core.solution.presentation.firings import Steps, burning_rad, firing_steps, step_near
from orbitopt_core.solution.presentation.timeline import Timeline, microseconds
from orbitopt_core.solution.result import Solution

_STEPS_A_LINE = 2
_STEP_FOR_A_RADIAN = 2e-4  # of burning
_PENUMBRA_RAD = 0.2  # a change from no light to full light gets as many lines as this angle
_EVERY_DIGIT = 15  # a first state's error grows with each revolution
_GEOMAGNETIC_AP = 15
_DEGREES = {0.0: "0D 0O", BODIES["earth"].j2: "2D 0O"}  # of EGM96, by J2


def ocm_text(solution: Solution, progress: Callable[[float], None]) -> Iterator[str]:
    """One manoeuvre for each firing of the plan."""
    problem = solution.problem
    timeline = Timeline.of(problem.departure, solution.final_time_h)
    header = common.header("CCSDS_OCM_VERS = 3.0", solution, timeline)
    yield "\n".join(header) + "\n"
    yield _block("META", _metadata(solution, timeline))
    yield _block("TRAJ", _states(solution, timeline))
    yield _block("PHYS", _spacecraft(problem))
    yield from _manoeuvres(solution, timeline, progress)
    yield _block("PERT", _forces(problem.model))
    remark = "The standard has no keyword for J2. It is not normalised, and acts about the z axis."
    yield _block("USER", [f"COMMENT {remark}", f"USER_DEFINED_J2 = {_real(problem.model.j2)}"])


def _block(name: str, lines: Iterable[str]) -> str:
    return "\n".join(["", f"{name}_START", *lines, f"{name}_STOP", ""])


def _real(value: float) -> str:
    """With the decimal point that the standard asks for, and at most its 16 digits."""
    text = f"{value:.{_EVERY_DIGIT}e}"
    plain = repr(float(text))
    return plain if "e" not in plain and len(plain) <= _EVERY_DIGIT + 2 else text


def _metadata(solution: Solution, timeline: Timeline) -> Iterator[str]:
    start, stop = timeline.dates([0, solution.final_time_h])
    yield f"OBJECT_NAME = {common.object_name(solution.problem)}"
    yield f"TIME_SYSTEM = {timeline.time_scale}"
    yield f"EPOCH_TZERO = {start}"
    yield f"START_TIME = {start}"
    yield f"STOP_TIME = {stop}"


def _frame(block: str, problem: Problem, timeline: Timeline) -> Iterator[str]:
    yield f"{block}_REF_FRAME = {(frame := common.frame_of(problem))}"
    if frame in FRAMES_OF_DATE:
        yield f"{block}_FRAME_EPOCH = {timeline.dates([0])[0]}"


def _states(solution: Solution, timeline: Timeline) -> Iterator[str]:
    extremal = extremal_of(solution.problem, solution.replay)
    ends = extremal.propagate(steps_per_arc=ENDS_ONLY).points[[0, -1], at.ORBIT]
    positions, velocities = states_in_km(extremal.task, ends)
    yield "COMMENT The departure and the arrival."
    yield "TRAJ_BASIS = SIMULATED"
    yield "INTERPOLATION = PROPAGATE"
    yield f"CENTER_NAME = {body_name(solution.problem.model)}"
    yield from _frame("TRAJ", solution.problem, timeline)
    yield "TRAJ_TYPE = CARTPV"
    yield "TRAJ_UNITS = [km,km,km,km/s,km/s,km/s]"
    formats = [common.fixed_point(part, _EVERY_DIGIT) for part in (positions, velocities)]
    line = " ".join(["{}", *[formats[0]] * 3, *[formats[1]] * 3])
    states = np.hstack([positions, velocities]).tolist()
    # A transfer that takes no time has one state, as no date may stand twice.
    by_date = dict(zip(timeline.dates([0, solution.final_time_h]), states, strict=True))
    yield from (line.format(date, *state) for date, state in by_date.items())


def _spacecraft(problem: Problem) -> Iterator[str]:
    craft = problem.spacecraft
    if problem.model.drag and craft.drag_area_m2:
        yield f"DRAG_CONST_AREA = {_real(craft.drag_area_m2)} [m**2]"
        yield f"DRAG_COEFF_NOM = {_real(craft.drag_coefficient)}"
    yield f"WET_MASS = {_real(craft.mass_kg)} [kg]"
    if craft.dry_mass_kg:
        yield f"DRY_MASS = {_real(craft.dry_mass_kg)} [kg]"


def _forces(model: Model) -> Iterator[str]:
    if model.drag:
        yield from common.comments(
            "The density is the mean over the globe and the year, by the height above a sphere."
        )
        yield "ATMOSPHERIC_MODEL = NRLMSISE00"
    if body_name(model) == "EARTH" and model.j2 in _DEGREES:
        yield f"GRAVITY_MODEL = EGM-96: {_DEGREES[model.j2]}"
    yield f"EQUATORIAL_RADIUS = {_real(model.radius_km)} [km]"
    yield f"GM = {_real(model.mu_km3_s2)} [km**3/s**2]"
    if model.third_bodies:
        yield "N_BODY_PERTURBATIONS = MOON, SUN"
    if model.drag:
        yield f"CENTRAL_BODY_ROTATION = {_real(math.degrees(EARTH_RATE_RAD_S))} [deg/s]"
        yield f"FIXED_GEOMAG_AP = {_real(_GEOMAGNETIC_AP)}"
        yield f"FIXED_F10P7 = {_real(model.solar_flux_sfu)}"
        yield f"FIXED_F10P7_MEAN = {_real(model.solar_flux_sfu)}"


def _manoeuvres(
    solution: Solution, timeline: Timeline, progress: Callable[[float], None]
) -> Iterator[str]:
    # A longer transfer gets both more lines and longer ones, to keep its error and size in check.
    step_rad = step_near(_STEP_FOR_A_RADIAN * math.sqrt(burning_rad(solution)))
    problem, line_rad = solution.problem, _STEPS_A_LINE * step_rad
    heading = "\n".join(_heading(problem, timeline))
    firing = written = 0
    for steps in firing_steps(solution, step_rad):
        parts = []
        for opens, line in _thrust_lines(problem, timeline, steps, line_rad):
            firing += opens
            if line and written < firing:
                parts += ["MAN_STOP"] if written else []
                parts += ["", "MAN_START", f"MAN_ID = FIRING-{firing}", heading]
                written = firing
            parts += [line] if line else []
        yield "".join(f"{part}\n" for part in parts)
        progress(float(steps.end_h[-1]) / solution.final_time_h)
    if written:
        yield "MAN_STOP\n"


def _heading(problem: Problem, timeline: Timeline) -> Iterator[str]:
    has_isp = math.isfinite(problem.spacecraft.isp_s)
    yield "MAN_BASIS = CANDIDATE"
    yield "MAN_DEVICE_ID = ALL"
    yield from _frame("MAN", problem, timeline)
    yield "DC_TYPE = CONTINUOUS"
    fields = "TIME_ABSOLUTE,MAN_DURA,DELTA_MASS,THR_X,THR_Y,THR_Z,THR_INTERP"
    yield f"MAN_COMPOSITION = {fields}{',THR_ISP' * has_isp}"
    yield f"MAN_UNITS = [s,kg,N,N,N,n/a{',s' * has_isp}]"


def _thrust_lines(
    problem: Problem, timeline: Timeline, steps: Steps, line_rad: float
) -> Iterator[tuple[bool, str]]:
    """Each with whether it opens a firing. One that lasts under a microsecond is "".

    A line holds the thrust at its mean, so that no reader's interpolation matters. The mean of a
    vector that turns is a little short, so the Isp is lowered to match, and the mass stays right.
    """
    lengths = np.maximum(steps.sweep_rad, steps.turn_rad) + _PENUMBRA_RAD * steps.light_change
    before = lengths.cumsum() - lengths
    along = before - np.maximum.accumulate(before * steps.opens) + lengths / 2
    firsts = np.flatnonzero(steps.opens | (np.diff(along // line_rad, prepend=-1) != 0))
    start_h, end_h = steps.start_h[firsts], np.maximum.reduceat(steps.end_h, firsts)
    impulse_n_s = np.add.reduceat(steps.impulse_n_s, firsts)
    means = np.add.reduceat(steps.delta_v_vector_m_s[:, :3], firsts)
    means /= np.add.reduceat(steps.delta_v_m_s, firsts)[:, None]
    thrust_n = means * (impulse_n_s / (3600 * (end_h - start_h)))[:, None]
    exhaust_m_s = problem.spacecraft.isp_s * problem.model.g0_m_s2
    isp_s = exhaust_m_s / Model.g0_m_s2 * np.linalg.norm(means, axis=1)
    seconds = (microseconds(end_h) - microseconds(start_h)) / 1e6

    thrust = common.fixed_point(thrust_n, 0)
    pattern = f"{{}} {{:.6f}} {{:z.8e}} {thrust} {thrust} {thrust} OFF"
    if math.isfinite(exhaust_m_s):
        pattern += f" {common.fixed_point(isp_s, 0)}"
    numbers = np.column_stack([seconds, -impulse_n_s / exhaust_m_s, thrust_n, isp_s]).tolist()
    rows = zip(steps.opens[firsts].tolist(), timeline.dates(start_h), numbers, strict=True)
    return ((opens, pattern.format(date, *row) if row[0] else "") for opens, date, row in rows)
