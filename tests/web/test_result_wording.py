"""What the dashboard says about a solution."""

from dataclasses import replace

from orbitopt_core.problem.presets import PRESETS
from orbitopt_core.problem.reading.schema import problem_from_dict
from orbitopt_core.studies.solve import solve
from orbitopt_core.web.results.certificate import marks
from orbitopt_core.web.results.summary import key_figures, verdict

HOHMANN = {
    "spacecraft": {"mass_kg": 2000, "thrust_n": 5000, "isp_s": 320},
    "departure": {"a_km": 6778},
    "target": {"a_km": 8378},
    "transfer": {"burns": 2},
}


def test_the_verdict_comes_before_the_remarks():
    solution = replace(solve(PRESETS["case-a"]), message="A remark.")
    assert "No nearby transfer uses less propellant. A remark." in str(verdict(solution))


def test_a_determinant_that_a_rotation_takes_to_zero_is_explained():
    assert "that is the rotation" in str(marks(solve(problem_from_dict(HOHMANN))))
    assert "rotation" not in str(marks(solve(PRESETS["case-a"])))


def test_a_long_coast_after_the_last_burn_is_pointed_out():
    past_apogee = {
        "spacecraft": {"mass_kg": 2000, "thrust_n": 450, "isp_s": 320},
        "departure": {"perigee_altitude_km": 250, "apogee_altitude_km": 35786, "i_deg": 27},
        "target": {"a_km": 42164},
        "transfer": {"revolutions": 0.7},
    }
    waiting = solve(problem_from_dict(past_apogee))
    assert "last burn ends at" in str(key_figures(waiting))
    assert "last burn" not in str(key_figures(solve(PRESETS["case-a"])))
