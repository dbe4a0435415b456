"""Pictures of a transfer in space."""

import numpy as np

from orbitopt_core.figures import theme
from orbitopt_core.figures.panels import beyond_impact
from orbitopt_core.figures.scenes import bodies, surroundings
from orbitopt_core.figures.scenes.curves import (
    Curve,
    arc_curves,
    end_curves,
    path_curve,
    short_burn_marks,
    shown_rows,
    thrust_arrows,
)
from orbitopt_core.figures.scenes.views import projections, scene
from orbitopt_core.figures.series import positions_at, to_horizon
from orbitopt_core.figures.theme import Figure
from orbitopt_core.problem.spelling.wording import time_unit
from orbitopt_core.solution.result import Solution, Trajectory

MOST_PROLONGED_REVOLUTIONS = 180
FARTHEST_DRAWN = 6  # times the transfer's own reach: an escaping prolongation would dwarf it
SUN_REMARK = "The Sun moves along its arc."


def transfer_figure(solution: Solution) -> Figure:
    """The transfer in 3D, with its burns, coasts and thrust directions."""
    path = solution.trajectory
    shown, stride = shown_rows(path)
    curves = [*arc_curves(path, shown), *thrust_arrows(path, shown), *end_curves(solution)]
    curves += [*short_burn_marks(path), *_surroundings(solution), *bodies.moon_curves(solution)]
    beams = surroundings.shadow_beams(solution)
    remarks = _remark(stride), SUN_REMARK if beams else "", bodies.moon_remark(solution)
    remark = "<br>".join(filter(None, [" ".join(remarks[:2]).strip(), remarks[2]]))
    return scene(curves, solution.problem.model, remark, beams, time_unit(solution.final_time_h))


def projections_figure(solution: Solution) -> Figure:
    """The transfer seen along z and along x."""
    path = solution.trajectory
    curves = [
        *end_curves(solution),
        *arc_curves(path, shown_rows(path)[0]),
        *short_burn_marks(path),
        *_surroundings(solution),
        *(bodies.moon_curves(solution) if bodies.is_moon_to_scale(solution) else ()),
    ]
    return projections(curves, solution.problem.model)


def prolonged_figure(solution: Solution, trajectory: Trajectory | None = None) -> Figure:
    """The extremal up to the horizon, with its conjugate points and any cheaper neighbour."""
    path = trajectory or to_horizon(solution)
    shown, stride = shown_rows(path, MOST_PROLONGED_REVOLUTIONS)
    reach_km = np.linalg.norm(solution.trajectory.position_km, axis=1).max()
    shown &= np.linalg.norm(path.position_km, axis=1) < FARTHEST_DRAWN * reach_km
    beyond = path.time_h > solution.final_time_h * (1 + 1e-9)
    from_arrival = np.r_[beyond[1:], beyond[-1]]
    unreal = beyond_impact(path)
    real = ~np.r_[False, unreal[:-1]]
    curves = [
        *arc_curves(path, shown & real & ~beyond),
        *path_curve(path, shown & real & from_arrival, "Prolonged", theme.CURVE, 1.3),
        *path_curve(path, shown & unreal, theme.MATHEMATICS_ONLY, theme.DEPARTURE, 0.6),
        *_neighbour_curves(solution),
        *end_curves(solution),
    ]
    if points := solution.certificate.conjugate_points:
        times_h = np.array([point.time_h for point in points])
        places_km = positions_at(path, times_h)
        curves.append(
            Curve("Conjugate point", theme.CONJUGATE, places_km, symbol="diamond", time_h=times_h)
        )
    return scene(
        curves, solution.problem.model, _remark(stride), unit=time_unit(solution.final_time_h)
    )


def _surroundings(solution: Solution) -> list[Curve]:
    return [
        *surroundings.other_spacecraft_curves(solution),
        *surroundings.limit_curves(solution),
        *surroundings.sun_curves(solution),
        *bodies.planet_curves(solution),
        *bodies.launcher_curves(solution),
    ]


def _neighbour_curves(solution: Solution) -> list[Curve]:
    if solution.cheaper_neighbour is None:
        return []
    path = solution.cheaper_neighbour.sample()
    return path_curve(path, shown_rows(path)[0], "Cheaper neighbour", theme.NEIGHBOUR, 1.2)


def _remark(stride: int) -> str:
    return f"One revolution in {stride} is drawn." if stride > 1 else ""
