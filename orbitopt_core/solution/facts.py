"""A solution in words and rounded figures, for the terminal and the report."""

from typing import TYPE_CHECKING

from orbitopt_core.problem.model import Orbit

if TYPE_CHECKING:  # importing it loads the solver
    from orbitopt_core.solution.result import Solution

BURN_HEADINGS = ("Burn", "Start (h)", "End (h)", "Duration (s)", "Δv (m/s)", "Propellant (kg)")
_MOST_POINTS_LISTED = 10


def key_figures(solution: "Solution") -> list[tuple[str, str]]:
    miss_m = solution.miss_distance_km * 1000
    return [
        ("Transfer time", f"{solution.final_time_h:.4f} h"),
        ("Propellant", f"{solution.propellant_kg:.4f} kg"),
        ("Final mass", f"{solution.final_mass_kg:.4f} kg"),
        ("Δv", f"{solution.delta_v_m_s:.2f} m/s"),
        ("Burns", str(len(solution.burns))),
        ("Revolutions", f"{solution.revolutions:.4g}"),
        ("Lowest altitude", f"{solution.lowest_altitude_km:.1f} km"),
        ("Miss when flown again", "under 1 mm" if miss_m < 1e-3 else f"{miss_m:.3g} m"),
    ]


def burn_rows(solution: "Solution") -> list[tuple[str, ...]]:
    return [
        (
            str(number),
            f"{burn.start_h:.4f}",
            f"{burn.end_h:.4f}",
            f"{(burn.end_h - burn.start_h) * 3600:.1f}",
            f"{burn.delta_v_m_s:.3f}",
            f"{burn.propellant_kg:.4f}",
        )
        for number, burn in enumerate(solution.burns, 1)
    ]


def remarks(solution: "Solution") -> list[str]:
    """What a reader should know besides the verdict and the figures."""
    problem, neighbour = solution.problem, solution.cheaper_neighbour
    sentences = [solution.message, _conjugate_points(solution), solution.certificate.horizon_note]
    if neighbour is not None:
        sentences.append(
            f"A neighbouring transfer with the same ends burns {neighbour.saving_burn_s:.3g} s "
            f"less, and saves {neighbour.saving_kg:.3g} kg."
        )
    sentences.append(_reference(problem.departure))
    return [sentence for sentence in sentences if sentence]


def _conjugate_points(solution: "Solution") -> str:
    points, horizon_h = solution.certificate.conjugate_points, solution.certificate.horizon_h
    if not points:
        return f"No conjugate point was found up to {horizon_h:.6g} h." if solution.burns else ""
    places = [
        f"{point.time_h:.3f} h ({'on a burn' if point.on == 'burn' else 'at a switch'})"
        for point in points[:_MOST_POINTS_LISTED]
    ]
    if len(points) > len(places):
        places.append(f"and {len(points) - len(places)} more")
    return f"Conjugate points up to {horizon_h:.6g} h: {', '.join(places)}."


def _reference(departure: Orbit) -> str:
    epoch = f"Time counts from {departure.epoch} {departure.time_scale}." if departure.epoch else ""
    frame = f"The frame is {departure.frame}." if departure.frame else ""
    return f"{epoch} {frame}".strip()
