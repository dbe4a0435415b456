"""What the dashboard says about a solution."""

from dataclasses import replace

from orbitopt_core.problem.presets import PRESETS
from orbitopt_core.problem.schema import problem_from_dict
from orbitopt_core.studies.solve import solve
from orbitopt_core.web.results.certificate import marks
from orbitopt_core.web.results.summary import verdict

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
