"""A step that is said to help does so when the problem is solved again."""

import pytest
from sky_problems import SKIES

from orbitopt_core.problem.presets import PRESETS
from orbitopt_core.problem.reading.schema import problem_to_dict, with_value
from orbitopt_core.solution.presentation.ranked_sensitivities import (
    Cost,
    Improvement,
    cost_of,
    effect,
    explanation,
    improvements,
)
from orbitopt_core.studies.solve import solve


@pytest.mark.parametrize("slug", ["gto-geo-chemical", "min-time-6n", "geo-relocation"])
def test_the_best_steps_save_what_they_promise(slug):
    solution = solve(PRESETS[slug])
    best = improvements(solution)[:4]
    assert len(best) == 4
    for improvement in best:
        section, key = improvement.key.split(".")
        value = problem_to_dict(solution.problem)[section][key] + improvement.step / 10
        changed = solve(with_value(solution.problem, improvement.key, value), start=solution)
        saved = cost_of(solution).amount - cost_of(changed).amount
        assert saved == pytest.approx(improvement.saving / 10, rel=0.05), improvement.words
        assert (improvement.step > 0) == any(
            word in improvement.words for word in ("more", "higher", "further")
        )


def test_a_circular_target_is_only_asked_to_stretch():
    steps = {
        improvement.key: improvement.step
        for improvement in improvements(solve(PRESETS["leo-electric"]))
    }
    assert steps["target.perigee_altitude_km"] < 0 < steps["target.apogee_altitude_km"]


@pytest.mark.slow
def test_a_binding_limit_gives_a_reason_in_place_of_steps():
    solution = solve(SKIES["ceiling"])
    assert improvements(solution) == []
    assert "altitude limit" in explanation(solution)


def test_an_effect_is_in_a_unit_that_suits_it():
    cost = Cost("propellant", 2.0, "kg")
    assert effect(Improvement("", 1, "", 0.02468), cost) == "saves 24.7 g (1.2 %)"
    assert effect(Improvement("", 1, "", -0.2), cost) == "costs 0.2 kg (10 %)"
