"""The trajectory and the burns as tables, with the unit in each column's name."""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from orbitopt_core.problem.bodies import body_of
from orbitopt_core.problem.ephemerides.placing import UNNAMED_FRAME, date_of
from orbitopt_core.problem.geometry.frames import earth_longitudes_deg
from orbitopt_core.problem.model import Problem
from orbitopt_core.solution.contents.replay import extremal_of
from orbitopt_core.solution.contents.trajectory import sample_in_pieces
from orbitopt_core.solution.presentation.timeline import Timeline
from orbitopt_core.solution.result import Array, Solution, Trajectory

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")
_SAMPLES_PER_REVOLUTION = 90
_NODE_DECIMALS = 9  # so that a hair below 0° is not 360°
_EQUATORIAL_BELOW = 1e-8  # the sine of the inclination, which is then the solver's error
_FIRST_PASS_SHARE = 0.12  # of the time that a trajectory's CSV takes


def trajectory_table(
    solution: Solution, samples_per_revolution: int = _SAMPLES_PER_REVOLUTION
) -> pd.DataFrame:
    """One row a sample. A switch has two rows: just before it, then just after."""
    return _table_of(solution, solution.sample(samples_per_revolution))


def trajectory_csv(solution: Solution, progress: Callable[[float], None]) -> Iterator[str]:
    """The same table as CSV, in parts, so that it is never whole in memory."""

    def report(hours: float, first: float, last: float) -> None:
        progress(float(np.interp(hours, [0, solution.final_time_h], [first, last])))

    pieces = sample_in_pieces(
        extremal_of(solution.problem, solution.replay),
        _SAMPLES_PER_REVOLUTION,
        lambda hours: report(hours, 0, _FIRST_PASS_SHARE),
    )
    for number, path in enumerate(pieces):
        yield csv_text(_table_of(solution, path), header=number == 0)
        report(path.time_h[-1], _FIRST_PASS_SHARE, 1)


def _table_of(solution: Solution, path: Trajectory) -> pd.DataFrame:
    in_plane_deg, out_of_plane_deg = _thrust_angles_deg(path)
    suffix = "_retrograde" if path.retrograde else ""
    columns = {
        "time_h": path.time_h,
        **_components("{}_km", path.position_km),
        **_components("v{}_km_s", path.velocity_km_s),
        "mass_kg": path.mass_kg,
        "altitude_km": path.altitude_km,
        "p_km": path.p_km,
        f"ex{suffix}": path.ex,
        f"ey{suffix}": path.ey,
        f"hx{suffix}": path.hx,
        f"hy{suffix}": path.hy,
        "throttle": path.throttle,
        "thrust_n": path.throttle * path.sunlight * path.available_thrust_n,
        **_components("direction_{}", path.thrust_direction),
        "in_plane_angle_deg": in_plane_deg,
        "out_of_plane_angle_deg": out_of_plane_deg,
        "switching_function_h1": path.switching_function,
        "primer_norm_s2_km": path.primer_norm,
        "delta": path.delta_sign * 10.0 ** np.minimum(path.delta_log10, 308),
        "sunlight": path.sunlight,
    }
    table = with_reference(pd.DataFrame(columns), solution, {"epoch": "time_h"})
    # These came later, and stand last so that the others keep their places.
    return table.assign(**_classical_elements(path), **_over_the_earth(solution.problem, path))


def _classical_elements(path: Trajectory) -> dict[str, Array]:
    """Osculating. An equatorial orbit's node is put at 0."""
    e, (x, y, z) = (
        np.hypot(path.ex, path.ey),
        _unit(np.cross(path.position_km, path.velocity_km_s)).T,
    )
    tilt, node_deg = np.hypot(x, y), np.degrees(np.arctan2(x, -y)).round(_NODE_DECIMALS) % 360
    return {
        "a_km": path.p_km / (1 - e**2),
        "e": e,
        "i_deg": np.degrees(np.arctan2(tilt, z)),
        "raan_deg": np.where(tilt > _EQUATORIAL_BELOW, node_deg, 0.0),
    }


def _over_the_earth(problem: Problem, path: Trajectory) -> dict[str, Array]:
    date, frame = date_of(problem.departure), problem.departure.frame or UNNAMED_FRAME
    if date is None or body_of(problem.model.mu_km3_s2) != "earth":
        return {}
    longitudes_deg = earth_longitudes_deg(path.position_km, frame, date, 3600 * path.time_h)
    return {"geo_longitude_deg": longitudes_deg}


def burn_table(solution: Solution) -> pd.DataFrame:
    """One row a burn."""
    rows = [
        (b.start_h, b.end_h, (b.end_h - b.start_h) * 3600, b.delta_v_m_s, b.propellant_kg)
        for b in solution.burns
    ]
    names = ["start_h", "end_h", "duration_s", "delta_v_m_s", "propellant_kg"]
    table = pd.DataFrame(rows, columns=names, dtype=float)
    table.insert(0, "burn", range(1, len(table) + 1))
    return with_reference(table, solution, {"start": "start_h", "end": "end_h"})


def csv_text(table: pd.DataFrame, *, header: bool = True) -> str:
    """CSV at full precision, in which no text is taken for a formula by a spreadsheet."""
    words = table.select_dtypes(exclude=["number", "bool"])
    safe = table.assign(**{name: words[name].map(_as_text) for name in words.columns})
    return safe.to_csv(index=False, header=header, lineterminator="\n")


def _as_text(value: object) -> object:
    is_formula = isinstance(value, str) and value.lstrip(" ").startswith(_FORMULA_STARTS)
    return f"'{value}" if is_formula else value


def _components(pattern: str, vectors: Array) -> dict[str, Array]:
    return {pattern.format(axis): vectors[:, index] for index, axis in enumerate("xyz")}


def _thrust_angles_deg(path: Trajectory) -> tuple[Array, Array]:
    """From the local horizontal towards the zenith; and from the plane towards its normal."""
    radial = _unit(path.position_km)
    normal = _unit(np.cross(path.position_km, path.velocity_km_s))
    up, ahead, across = (
        np.sum(path.thrust_direction * axis, axis=1)
        for axis in (radial, np.cross(normal, radial), normal)
    )
    return np.degrees(np.arctan2(up, ahead)), np.degrees(np.arctan2(across, np.hypot(up, ahead)))


def _unit(vectors: Array) -> Array:
    return np.asarray(vectors / np.linalg.norm(vectors, axis=1, keepdims=True))


def with_reference(table: pd.DataFrame, solution: Solution, dates: dict[str, str]) -> pd.DataFrame:
    """Add dates and the frame, where the problem has them."""
    departure = solution.problem.departure
    if departure.epoch:
        timeline = Timeline.of(departure, solution.final_time_h)
        for name, hours in dates.items():
            table[f"{name}_{timeline.time_scale.lower()}"] = timeline.dates(table[hours].to_numpy())
    if departure.frame:
        table["frame"] = departure.frame
    return table
