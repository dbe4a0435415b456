"""What a solution says of itself: its attributes, its summaries and its exposure."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest
from releases import RELEASED
from transfers import solved, transfer

from orbitopt_core import Solution, load_solution, solve
from orbitopt_core.cli.summaries import of_solution
from orbitopt_core.solution.contents import stretches
from orbitopt_core.solution.contents.serialisation import to_json_values

ECLIPSES = RELEASED / "316e54f" / "gto-geo-eclipses.json"


def test_every_key_of_the_answer_is_an_attribute_with_its_value():
    solution = load_solution(ECLIPSES)
    answer = solution.to_dict()
    del answer["problem"]
    assert {key: to_json_values(getattr(solution, key)) for key in answer} == answer


def test_the_summaries_are_short_and_keep_a_name_as_text():
    solution = solved("case-a").renamed("<img src=x>\x1b[2J\n" + "long " * 30)
    solution = replace(solution, message="<script>")
    assert len(repr(solution)) < 160
    assert repr(solution).endswith("118.531 kg, 1613.42 m/s, 11 burns>")
    assert len(str(solution).splitlines()) == 9
    assert "\x1b" not in repr(solution) + str(solution)
    page = solution._repr_html_()
    assert "&lt;img src=x&gt;" in page and "&lt;script&gt;" in page and "118.531 kg" in page


def test_a_coast_spends_keplers_time_in_the_belts():
    orbit = {"perigee_altitude_km": 300, "apogee_altitude_km": 35_786}
    solution = solve(transfer(orbit, orbit, 3))
    a_km, e = 6378.137 + 18_043, 17_743 / (6378.137 + 18_043)
    eccentric = np.arccos((1 - (6378.137 + np.array([1000, 12_000])) / a_km) / e)
    each_way_s = np.diff(eccentric - e * np.sin(eccentric))[0] * math.sqrt(a_km**3 / 398600.4418)
    assert solution.time_in_belts_h == pytest.approx(6 * each_way_s / 3600, rel=2e-4)


def test_a_circle_on_the_edge_of_the_belts_is_in_them():
    orbit = {"perigee_altitude_km": 1000, "apogee_altitude_km": 1000}
    solution = solve(transfer(orbit, orbit, 2))
    assert solution.time_in_belts_h == pytest.approx(solution.final_time_h)


def test_a_raising_has_the_exposure_of_its_samples(monkeypatch):
    solution = load_solution(ECLIPSES)
    assert "time_in_belts_h" not in vars(solution)
    path = solution.sample(360)
    monkeypatch.setattr(stretches, "REVOLUTIONS_A_STRETCH", 10)
    inside = 1.0 * (path.altitude_km > 1000) * (path.altitude_km < 12_000)
    assert solution.time_in_belts_h == pytest.approx(np.trapezoid(inside, path.time_h), rel=2e-3)
    edges_h = path.time_h[np.flatnonzero(np.diff(np.r_[0, path.sunlight < 0.5, 0]))]
    longest_h = np.diff(edges_h.reshape(-1, 2)).max()
    assert solution.longest_eclipse_h == pytest.approx(longest_h, rel=0.01)
    assert "Longest eclipse" in of_solution(solution)
    reopened = Solution.from_dict(json.loads(json.dumps(solution.to_dict())))
    assert vars(reopened)["time_in_belts_h"] == solution.time_in_belts_h


def test_only_the_earth_has_belts_and_only_a_shadow_gives_eclipses():
    solution = load_solution(RELEASED / "f588cb5" / "earth-venus-3.json")
    assert (solution.time_in_belts_h, solution.longest_eclipse_h) == (None, None)
    assert "12000 km" not in of_solution(solution)
