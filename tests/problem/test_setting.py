import pytest

from orbitopt_core import InvalidInputError, problem_from_dict, with_value
from orbitopt_core.problem.reading.schema import problem_to_dict

PLAIN = problem_from_dict(
    {
        "spacecraft": {"mass_kg": 100, "thrust_n": 1, "isp_s": 1500},
        "departure": {"perigee_altitude_km": 400, "apogee_altitude_km": 500},
        "target": {"a_km": 7378.137},
        "transfer": {"duration_days": 2},
    }
)


def changed(changes):
    problem = PLAIN
    for field, value in changes.items():
        problem = with_value(problem, field, value)
    return problem


def test_days_become_hours():
    assert PLAIN.transfer.duration_h == 48
    assert with_value(PLAIN, "transfer.duration_days", 3).transfer.duration_h == 72


def test_a_body_brings_its_own_constants():
    model = changed({"model.j2": True, "model.body": "Moon"}).model
    assert (model.mu_km3_s2, model.radius_km, model.j2) == (4902.8, 1738.1, 2.027e-4)
    assert changed({"model.body": "moon"}).model.j2 == 0


def test_a_place_on_the_target_makes_a_rendezvous():
    assert not PLAIN.is_rendezvous
    data = problem_to_dict(PLAIN)
    by_state = {"position_km": [0, 7000, 0], "velocity_km_s": [-7.6, 0, 0]}
    for target in ({"a_km": 7000, "anomaly_deg": 90}, by_state):
        problem = problem_from_dict(data | {"target": target})
        assert problem.is_rendezvous
        assert None not in problem.target.elements.values()


def test_every_setting_survives_a_file():
    problem = changed(
        {
            "departure.epoch": "2029-03-01T06:00:00",
            "departure.elements": "mean",
            "target.elements": "Mean",
            "model.eclipses": "true",
            "transfer.min_altitude_km": 400,
            "transfer.max_altitude_km": 1000,
        }
    )
    assert problem.departure.mean and problem.target.mean and problem.model.eclipses
    assert problem_from_dict(problem_to_dict(problem)) == problem


@pytest.mark.parametrize(
    ("changes", "field", "words"),
    [
        ({"model.eclipses": True}, "departure.epoch", "date"),
        ({"model.body": "mars", "model.eclipses": True}, "model.eclipses", "mars"),
        ({"model.body": "pluto"}, "model.body", "neptune"),
        ({"model.mu_km3_s2": 1e5, "model.j2": True}, "model.j2", "number"),
        ({"transfer.min_altitude_km": 401}, "transfer.min_altitude_km", "400 km"),
        ({"transfer.max_altitude_km": 999}, "transfer.max_altitude_km", "1000 km"),
        ({"target.elements": "average"}, "target.elements", "mean"),
        ({"target.anomaly_deg": 3}, "target.raan_deg", "free"),
        (
            {
                "target.raan_deg": 0,
                "target.argp_deg": 0,
                "target.anomaly_deg": 3,
                "transfer.revolutions": 4,
            },
            "transfer.revolutions",
            "rendezvous",
        ),
    ],
)
def test_a_setting_that_does_not_fit_is_refused_at_its_field(changes, field, words):
    with pytest.raises(InvalidInputError, match=words) as refusal:
        changed(changes)
    assert refusal.value.field == field
