"""`orbitopt disperse`, `orbitopt replan` and the gains' file."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from transfers import DATA, case, solved

from orbitopt_core import disperse, export, guidance, replan_after_outage, solve
from orbitopt_core.cli.main import main
from orbitopt_core.problem.ephemerides.state import State
from orbitopt_core.problem.geometry.epochs import Date

CASE_A = DATA / "cases" / "case-a.toml"
STATE = ("--position-km", 9000, 0, 0, "--velocity-km-s", 0, 7, 0)


@pytest.fixture
def orbitopt(capsys, monkeypatch, tmp_path):
    """Run the command in a folder that has Case A's solution; gives its status and outputs."""
    monkeypatch.chdir(tmp_path)
    export(solved("case-a"), "solution", "a.json")
    return lambda *words: (main(list(map(str, words))), *capsys.readouterr())


def on_the_way(solution):
    path = solution.trajectory
    row = np.searchsorted(path.time_h, 50)
    return path.time_h[row], path.position_km[row], path.velocity_km_s[row], path.mass_kg[row]


def test_a_dispersion_is_that_of_python_and_keeps_its_failures(orbitopt, monkeypatch):
    words = ("--samples", 12, "--seed", 3, "--injection-error-km", 9000, "--json", "--csv", "a.csv")
    expected = disperse(solved("case-a"), samples=12, seed=3, injection_error_km=9000)
    monkeypatch.setattr("orbitopt_core.studies.solve.solve", None)
    status, out, _ = orbitopt("disperse", "a.json", *words)
    assert (status, json.loads(out)) == (0, expected.to_dict())
    flights = pd.read_csv("a.csv")
    failed = (flights["outcome"] != "flown").groupby(flights["way"]).sum()
    assert len(flights) == 24
    assert failed["clock"] == expected.ways["clock"].failed > 0
    text = orbitopt("disperse", "a.json", *words[:6])[1]
    (row,) = (line for line in text.splitlines() if line.startswith("Flights that failed"))
    assert row.split()[-2:] == [str(failed["clock"]), str(failed["feedback"])]


def test_a_problem_is_solved_and_then_dispersed(orbitopt):
    status, out, _ = orbitopt("disperse", CASE_A, "--samples", 5, "--json")
    ways = json.loads(out)["ways"]
    assert status == 0
    assert ways["feedback"]["miss_km"]["p99"] < ways["clock"]["miss_km"]["p99"] / 20


@pytest.mark.parametrize(
    ("words", "field"),
    [
        (["disperse", "--samples", 100_001], "samples"),
        (["disperse", "--thrust-error-percent", -1], "thrust_error_percent"),
        (["disperse", "--outages", 2], "outage_h"),
        (["disperse", "--csv", CASE_A], ""),
        (["replan"], ""),
        (["replan", "--outage-h", 1, "--time-h", 1], ""),
        (["replan", "--outage-h", 1], "outage_start_h"),
        (["replan", *STATE], "time_h"),
        (["replan", "--time-h", 1, *STATE[:4]], "velocity_km_s"),
        (["replan", "--state", DATA / "departures" / "gto.tle"], "time_h"),
        (["replan", "--state", CASE_A, "--time-h", 1], "state"),
    ],
)
def test_a_mistake_is_refused_before_the_solver_is_loaded(orbitopt, monkeypatch, words, field):
    monkeypatch.setattr("orbitopt_core.cli.inputs.compile_solver", None)
    status, out, _ = orbitopt(words[0], CASE_A, *words[1:], "--json")
    assert (status, json.loads(out)["field"]) == (2, field)


def test_a_replan_from_the_plans_own_state_is_the_rest_of_the_plan(orbitopt):
    plan = solved("case-a")
    time_h, position_km, velocity_km_s, _ = on_the_way(plan)
    words = ["--time-h", time_h, "--position-km", *(f"{x:.15e}" for x in position_km)]
    words += ["--velocity-km-s", *velocity_km_s, "--save", "rest.json"]
    status, out, err = orbitopt("replan", "a.json", *words)
    assert status == 0
    assert "arrives on time, and uses the same propellant" in out
    assert "The mass is taken to be the plan's" in err
    rest = json.loads(Path("rest.json").read_text())
    assert rest["final_time_h"] == pytest.approx(plan.final_time_h - time_h)


def test_an_orbit_file_is_turned_into_the_plans_frame_and_sets_the_time(orbitopt):
    problem, start = case("case-a"), Date("2031-01-01T00:00:00", "UTC")
    plan = solve(replace(problem, departure=replace(problem.departure, frame="TOD", **vars(start))))
    export(plan, "solution", "dated.json")
    time_h, position_km, velocity_km_s, mass_kg = on_the_way(plan)
    state = State.of([*position_km, *velocity_km_s], start, "TOD").in_frame("EME2000", None)

    def replanned(date):
        keys = ("X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT")
        numbers = zip(keys, state.position_km + state.velocity_km_s, strict=True)
        Path("fix.opm").write_text(
            "CCSDS_OPM_VERS = 2.0\nCENTER_NAME = EARTH\nREF_FRAME = EME2000\nTIME_SYSTEM = UTC\n"
            f"EPOCH = {date.epoch}\n" + "".join(f"{key} = {value}\n" for key, value in numbers)
        )
        words = ("dated.json", "--state", "fix.opm", "--mass-kg", mass_kg, "--json")
        return json.loads(orbitopt("replan", *words)[1])

    rest = replanned(start.later(3600 * time_h))
    assert rest["final_mass_kg"] == pytest.approx(plan.final_mass_kg, abs=1e-5)
    assert rest["final_time_h"] == pytest.approx(plan.final_time_h - time_h, abs=1e-4)
    assert "2.00 h before the departure" in replanned(start.later(-7200))["message"]


def test_an_outage_takes_units_and_names_its_own_option(orbitopt):
    out = orbitopt("replan", "a.json", "--outage-start-h", "2d", "--outage-h", 6, "--json")[1]
    expected = replan_after_outage(solved("case-a"), 48, 6)
    assert json.loads(out)["final_mass_kg"] == pytest.approx(expected.final_mass_kg)
    err = orbitopt("replan", "a.json", "--outage-start-h", "40d", "--outage-h", 6)[2]
    assert "outage_start_h: Give a time within" in err


def test_the_gains_file_marks_the_rows_before_a_conjugate_point(orbitopt):
    law = guidance(solved("plane-change-extremal-4"))
    orbitopt("solve", DATA / "cases" / "plane-change-extremal-4.toml", "--gains-csv", "gains.csv")
    written = pd.read_csv("gains.csv")
    pd.testing.assert_frame_equal(written.drop(columns="has_feedback"), law.gains(), rtol=1e-4)
    first_h = written["time_h"][written["has_feedback"]].min()
    assert law.unbounded_at_h <= first_h < law.unbounded_at_h + 0.2
