"""A transfer that starts where a saved one ends."""

import json
from dataclasses import replace
from datetime import datetime, timedelta
from functools import cache

import numpy as np
import pytest
from releases import RELEASED
from scipy.integrate import solve_ivp
from sgp4.api import Satrec, jday
from transfers import transfer

from orbitopt_core import (
    InvalidInputError,
    export,
    load_problem,
    load_solution,
    problem_from_dict,
    solve,
    trajectory_table,
    with_value,
)
from orbitopt_core.cli.main import main
from orbitopt_core.problem.ephemerides.carrying import state_of
from orbitopt_core.problem.ephemerides.planets import planet_state
from orbitopt_core.problem.geometry.epochs import Date
from orbitopt_core.problem.geometry.frames import earth_longitudes_deg, from_icrf
from orbitopt_core.solution.legs import next_leg

ECLIPSES = RELEASED / "316e54f" / "gto-geo-eclipses.json"  # with J2, a date and a mean target
UNDATED = RELEASED / "f588cb5" / "case-a.json"  # of a release that wrote no `arrival`
RELAY = """RELAY
1 99002U 29012A   30058.25000000  .00000000  00000+0  00000+0 0  9995
2 99002   0.0500  80.0000 0002000 120.0000  30.0000  1.00270000    14
"""
ONWARDS = {
    "spacecraft": {"mass_kg": 9999, "thrust_n": 10, "isp_s": 2000},
    "target": {"a_km": 42_500},
    "transfer": {"revolutions": 1.5},
}
FOR_DAYS = {"transfer": {"duration_days": 3}}


@pytest.fixture
def leg(tmp_path):
    """The problem of ONWARDS, with these tables changed, after a solution or its file."""

    def read(saved, stay_h=None, orbit_file=None, **tables):
        if not hasattr(saved, "name"):
            export(saved, "solution", saved := tmp_path / "saved.json")
        (tmp_path / "next.json").write_text(json.dumps(ONWARDS | tables))
        return load_problem(tmp_path / "next.json", saved, orbit_file, stay_h=stay_h)

    return read


def start_of(problem):
    state = state_of(problem.departure, problem.model)
    return np.array([*state.position_km, *state.velocity_km_s])


def end_of(solution):
    return np.append(solution.trajectory.position_km[-1], solution.trajectory.velocity_km_s[-1])


def assert_same_state(one, other, km=1e-2):
    assert np.linalg.norm(one[:3] - other[:3]) < km
    assert np.linalg.norm(one[3:] - other[3:]) < km * 1e-3


def hours_between(earlier, later):
    dates = [datetime.fromisoformat(problem.departure.epoch) for problem in (earlier, later)]
    return (dates[1] - dates[0]) / timedelta(hours=1)


def east_deg(orbit, model):
    position, date = state_of(orbit, model).position_km, Date(orbit.epoch, orbit.time_scale)
    return earth_longitudes_deg(np.array([position]), orbit.frame, date, np.zeros(1))[0]


@pytest.mark.parametrize("saved", [ECLIPSES, UNDATED], ids=["dated", "undated"])
def test_it_starts_with_the_final_state_and_mass(saved, leg):
    solution, problem = load_solution(saved), leg(saved)
    assert_same_state(start_of(problem), end_of(solution))
    assert problem.spacecraft.mass_kg == solution.final_mass_kg
    assert problem.departure.frame == ("EME2000" if saved == ECLIPSES else "")
    arrival = trajectory_table(solution, 12).iloc[-1].get("epoch_utc", "")
    assert problem.departure.epoch[:22] == arrival[:22]  # to a hundredth of a second


def test_a_stay_is_a_coast_under_the_new_problems_forces(leg):
    solution, problem = load_solution(ECLIPSES), leg(ECLIPSES, "2 d", model={"j2": 0.05})
    mu, bulge = 398600.4418, 1.5 * 0.05 * 6378.137**2

    def rates(_, state):
        r = np.linalg.norm(state[:3])
        flattening = bulge / r**2 * (np.array([1, 1, 3]) - 5 * (state[2] / r) ** 2)
        return np.append(state[3:], -mu / r**3 * state[:3] * (1 + flattening))

    coast = solve_ivp(rates, (0, 172_800), end_of(solution), "DOP853", rtol=1e-11, atol=1e-11)
    assert_same_state(start_of(problem), coast.y[:, -1], km=0.1)
    assert hours_between(solution.problem, problem) == pytest.approx(solution.final_time_h + 48)


def test_an_undated_solution_leaves_on_the_typed_date_and_feels_that_sky(leg):
    typed = {"departure": {"epoch": "2031-05-01"}, "model": {"third_bodies": True}}
    problem, keplerian = leg(UNDATED, 100, **typed), leg(UNDATED, 100)
    assert problem.departure.epoch == "2031-05-01T00:00:00"
    assert 1 < np.linalg.norm(start_of(problem) - start_of(keplerian)) < 200


def test_a_frame_of_date_is_turned_to_the_new_date(leg):
    departure = {"a_km": 42_000, "i_deg": 5, "epoch": "2030-01-01", "frame": "TEME"}
    solution = solve(transfer(departure, {"a_km": 42_164, "i_deg": 5}, 0.8))
    problem = leg(solution, 24 * 365)
    in_icrf = []
    for orbit, state in ((solution.problem.departure, end_of(solution)), (problem.departure, None)):
        position, velocity = np.split(start_of(problem) if state is None else state, 2)
        turn = from_icrf("TEME", Date(orbit.epoch, "UTC"))
        in_icrf.append(turn.T @ np.cross(position, velocity))
    assert problem.departure.frame == "TEME"
    assert np.linalg.norm(in_icrf[1] - in_icrf[0]) < 1e-8 * np.linalg.norm(in_icrf[0])


@cache
def to_a_slot():
    departure = {"a_km": 42_164, "anomaly_deg": 110, "epoch": "2030-01-01"}
    return solve(transfer(departure, {"geo_longitude_deg": 19.2}, FOR_DAYS["transfer"]))


@pytest.mark.parametrize("stay_h", [0, 24 * 400])
def test_after_a_slot_it_stays_there_and_a_new_slot_follows_the_date(stay_h, leg):
    problem = leg(to_a_slot(), stay_h, target={"geo_longitude_deg": -30}, **FOR_DAYS)
    assert east_deg(problem.departure, problem.model) == pytest.approx(19.2, abs=1e-3)
    target = replace(problem.departure, elements=problem.target.elements)
    assert east_deg(target, problem.model) == pytest.approx(-30, abs=1e-3)


def sgp4_position_km(problem):
    """In the problem's frame."""
    moment = datetime.fromisoformat(problem.departure.epoch)
    day = jday(*moment.timetuple()[:5], moment.second + moment.microsecond / 1e6)
    position = Satrec.twoline2rv(*RELAY.splitlines()[1:]).sgp4(*day)[1]
    date = Date(problem.departure.epoch, "UTC")
    return from_icrf(problem.departure.frame, date) @ from_icrf("TEME", date).T @ position


def test_a_tour_meets_a_satellite_on_the_new_date_and_stays_with_it(leg, tmp_path, caplog):
    (tmp_path / "relay.tle").write_text(RELAY)
    second = leg(to_a_slot(), 24 * 50, tmp_path / "relay.tle", transfer={"duration_days": 10})
    target_km = state_of(second.target, second.model).position_km
    assert target_km == pytest.approx(sgp4_position_km(second), abs=1e-3)

    met = solve(second)
    assert_same_state(start_of(leg(met)), end_of(met))
    assert "Warning" not in caplog.text
    third = leg(met, 24 * 20)
    assert start_of(third)[:3] == pytest.approx(sgp4_position_km(third), abs=1e-3)
    assert "from the ephemeris of RELAY" in caplog.text and "No propellant" in caplog.text
    assert problem_from_dict(next_leg(met, 5).tables).departure.ephemeris.satellite.startswith(
        "REL"
    )


def test_after_a_planet_it_leaves_from_that_planet_without_the_first_launcher():
    ends = {"planet": "earth", "epoch": "2033-03-01", "excess_speed_km_s": 0}, {"planet": "mars"}
    tables = dict(zip(("departure", "target"), ends, strict=True))
    tables |= {"transfer": {"duration_days": 420}, "model": {"body": "sun"}}
    tables["spacecraft"] = {"mass_kg": 1000, "thrust_n": 0.4, "isp_s": 3000}
    solution = solve(problem_from_dict(tables))
    for stay, day in ((0, "2034-04-25"), ("30 d", "2034-05-25")):
        departure = next_leg(solution, stay).tables["departure"]
        date = {"epoch": f"{day}T00:00:00", "time_scale": "UTC"}
        assert departure == {"planet": "mars", "frame": "EME2000"} | date
    problem = problem_from_dict(next_leg(solution, "30 d").tables)
    assert start_of(problem)[:3] == pytest.approx(planet_state("mars", Date(**date)).position_km)


def test_the_pages_next_leg_is_the_same_problem_from_its_own_end():
    first = load_solution(UNDATED)
    first_leg = with_value(first.problem, "transfer.final_longitude_rad", first.final_longitude_rad)
    solution = solve(replace(first_leg, guess=first.initial_costate))
    problem = problem_from_dict(json.loads(json.dumps(next_leg(solution).tables)))
    assert_same_state(start_of(problem), end_of(solution))
    assert (problem.guess, problem.transfer.revolutions) == (None, solution.revolutions)
    assert problem.spacecraft.mass_kg == solution.final_mass_kg

    meeting = load_solution(RELEASED / "316e54f" / "leo-rendezvous.json")
    problem = problem_from_dict(next_leg(meeting, 30).tables)
    assert problem.target.elements == problem.departure.elements


@pytest.mark.parametrize(
    ("stay_h", "tables", "field", "words"),
    [
        (-1, {}, "stay_h", "from 0"),
        ("soon", {}, "stay_h", "number"),
        (1e6, {"model": {"j2": True}}, "stay_h", "1,000 revolutions"),
        (0, {"model": {"body": "mars"}}, "departure", 'body = "earth"'),
    ],
)
def test_a_leg_that_cannot_follow_is_refused(stay_h, tables, field, words, leg):
    with pytest.raises(InvalidInputError, match=words) as refusal:
        leg(ECLIPSES, stay_h, **tables)
    assert refusal.value.field == field


def test_only_a_whole_saved_solution_starts_a_leg(leg, tmp_path):
    file, saved = tmp_path / "other.json", json.loads(ECLIPSES.read_text())
    for text, words in (
        (json.dumps(saved | {"final_mass_kg": 1999}), "^departure: .*edited"),
        (json.dumps({"status": "infeasible"}), "^departure: .*failed solve"),
        (RELAY, "^stay_h: .*saved solution"),
    ):
        file.write_text(text)
        with pytest.raises(InvalidInputError, match=words):
            leg(file, 1)


def test_the_command_line_solves_a_leg_and_says_what_the_stay_leaves_out(tmp_path, capsys):
    spacecraft = ONWARDS["spacecraft"] | {"drag_area_m2": 4}
    tables = ONWARDS | {"spacecraft": spacecraft, "model": {"drag": True}}
    (tmp_path / "next.json").write_text(json.dumps(tables))
    words = ["solve", tmp_path / "next.json", "--departure", UNDATED, "--stay-h", "12", "--json"]
    assert main(list(map(str, words))) == 0
    out, err = capsys.readouterr()
    assert json.loads(out)["problem"]["spacecraft"]["mass_kg"] == pytest.approx(1381.4693)
    assert "then 12 h of two-body motion" in err and "leaves out drag" in err
