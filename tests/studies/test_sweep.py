"""Sweeps: the grid, the table, and resuming."""

import itertools
import math
import sys
from dataclasses import replace

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from orbitopt_core.errors import InvalidInputError
from orbitopt_core.figures.trades import map_figure, trade_figure
from orbitopt_core.jobs.kinds import sweep_job
from orbitopt_core.jobs.page_requests import sweep_request
from orbitopt_core.jobs.scripting import run_sweep
from orbitopt_core.jobs.storage import results
from orbitopt_core.jobs.storage.opening import open_stores
from orbitopt_core.problem import named_orbits
from orbitopt_core.problem.geometry.orbits import departure_conic
from orbitopt_core.problem.model import Transfer
from orbitopt_core.problem.presets import PRESETS
from orbitopt_core.problem.reading.schema import problem_from_dict, with_value
from orbitopt_core.studies.solve import solve
from orbitopt_core.studies.sweep import Point, attempt, chains, non_dominated, sweep
from orbitopt_core.studies.sweeps.defaults import (
    offered_quantities,
    opening_quantity,
    suggested_axis,
)
from orbitopt_core.studies.sweeps.grid import Axis, Sweep, axis_text, parse_axis

CASE_A = PRESETS["case-a"]
GRID = Sweep(CASE_A, (Axis("revolutions", 2.5, 8.5, 3), Axis("thrust_n", 10, 12, 2)))


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("ORBITOPT_CACHE_DIR", str(tmp_path))


@pytest.fixture(scope="module")
def rows():
    return sweep(GRID)


def test_the_table_holds_case_a_and_shows_failed_points_as_failed(rows):
    assert list(rows.revolutions) == [2.5, 5.5, 8.5] * 2
    assert list(rows.thrust_n) == [10] * 3 + [12] * 3
    assert list(rows.status) == ["infeasible", "solved", "solved"] * 2
    assert rows.final_mass_kg[2] == pytest.approx(1381.4693, abs=1e-4)
    assert rows.final_time_h[2] == pytest.approx(146.00656, abs=1e-4)
    assert rows.message[0]
    assert math.isnan(rows.propellant_kg[0])
    assert not rows.non_dominated[0]


def test_no_point_is_dearer_than_a_solve_of_its_own():
    plan = Sweep(PRESETS["plane-change"], (Axis("revolutions", 3, 5, 5),))
    for index, row in sweep(plan).iterrows():
        assert row.propellant_kg <= solve(plan.problem_at(index)).propellant_kg + 1e-6


def test_the_queue_gives_the_same_table_and_then_needs_no_job(rows):
    pd.testing.assert_frame_equal(run_sweep(GRID), rows, rtol=1e-9)
    assert sweep_request(GRID, with_fastest=False)["outcome"]["cached"]
    solution = results.load_solution(sweep_job.load_sweep(GRID).solution_key(2))
    assert solution.problem == GRID.problem_at(2)


def test_an_interrupted_chain_keeps_its_points_and_resumes_after_them(rows):
    store = open_stores().results
    task, _ = sweep_job.plan_sweep(store, sweep_request(GRID, with_fastest=False)).tasks

    def interrupt(stage, fraction):
        if fraction > 0.5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        sweep_job.run_chain(store, task.order, interrupt)
    assert len(sweep_job.load_sweep(GRID).points) == 2
    fractions = []
    sweep_job.run_chain(store, task.order, lambda stage, fraction: fractions.append(fraction))
    assert fractions == [2 / 3, 1]
    assert sweep_job.load_sweep(GRID).points[2].propellant_kg == pytest.approx(
        rows.propellant_kg[2]
    )


@given(st.integers(2, 50), st.integers(2, 5))
def test_chains_cover_the_grid_once_and_never_jump_a_line(length, lines):
    plan = Sweep(CASE_A, (Axis("thrust_n", 5, 20, length), Axis("isp_s", 1000, 3000, lines)))
    assert list(itertools.chain(*chains(plan))) == list(range(plan.size))
    assert all(chain[0] // length == chain[-1] // length for chain in chains(plan))


@given(st.sets(st.tuples(st.integers(1, 6), st.integers(1, 6))))
def test_the_front_matches_its_definition(pairs):
    points = [
        Point(index, 1, 1, 1, "solved", "optimal", time_h, propellant_kg, 0, 10 - propellant_kg)
        for index, (time_h, propellant_kg) in enumerate(pairs)
    ]
    unbeaten = [
        a for a in pairs if not any(b != a and b[0] <= a[0] and b[1] <= a[1] for b in pairs)
    ]
    front = [(point.final_time_h, point.propellant_kg) for point in non_dominated(points)]
    assert front == sorted(unbeaten)


def test_an_axis_gives_the_numbers_as_they_would_be_typed():
    axis = parse_axis("thrust_n=0,1:0.4:4")
    assert [axis.value(index) for index in range(4)] == [0.1, 0.2, 0.3, 0.4]


@pytest.mark.parametrize(
    ("texts", "words"),
    [
        (["revolutions=6:12"], "NAME=FIRST:LAST:COUNT"),
        (["mass_kg=1:2:3"], "spacecraft.mass_kg"),
        (["target.a_km=1e4:2e4:3"], "Vary one of p_km"),
        (["transfer.duration_h=5 kg:9:3"], "unit of mass"),
        (["departure.epoch=2030-01-01:2030-13-01:3"], "date"),
        (["thrust_n=1:2:3", "spacecraft.thrust_n=3:4:3"], "different"),
        (["thrust_n=0:2:3"], "above 0"),
        (["thrust_n=2:2:3"], "differ"),
        (["thrust_n=1:2:2.5"], "whole number"),
        (["thrust_n=1:nan:3"], "NaN"),
        (["revolutions=6:1e6:3"], "revolutions"),
        (["thrust_n=1:2:100", "isp_s=1:2:100"], "at most"),
        (["thrust_n=1:2:3", "thrust_n=3:4:3"], "different"),
    ],
)
def test_a_wrong_sweep_is_refused_with_its_remedy(texts, words):
    with pytest.raises(InvalidInputError, match=words):
        Sweep(CASE_A, tuple(map(parse_axis, texts)))


@pytest.mark.parametrize("problem", PRESETS.values(), ids=PRESETS)
def test_every_preset_has_a_small_valid_sweep_of_each_quantity(problem):
    assert opening_quantity(problem) in offered_quantities(problem)
    for name in offered_quantities(problem):
        axis = suggested_axis(problem, name)
        assert Sweep(problem, (axis,)).size < 20
        assert parse_axis(axis_text(axis)) == axis


def test_any_numeric_key_is_swept_in_any_unit_and_gets_its_column():
    axes = ("spacecraft.mass_kg=1.5 t:1.6 t:2", "target.p_km=42165:40000:2")
    plan = Sweep(CASE_A, tuple(map(parse_axis, axes)))
    table = sweep(plan)
    assert list(table["spacecraft.mass_kg"]) == [1500, 1600] * 2
    assert list(table["target.p_km"]) == [42165, 42165, 40000, 40000]
    assert table.final_mass_kg[0] == pytest.approx(1381.4693, abs=1e-4)
    own = with_value(with_value(CASE_A, "spacecraft.mass_kg", 1600), "target.p_km", 40000)
    assert table.final_mass_kg[3] == pytest.approx(solve(own).final_mass_kg)


def test_a_swept_duration_frees_the_revolutions_and_keeps_the_limits():
    quickest = with_value(PRESETS["min-time-6n"], "transfer.min_altitude_km", 200)
    point = Sweep(quickest, (parse_axis("transfer.duration_days=10:20:3"),)).problem_at(1)
    assert (point.objective, point.transfer) == (
        "fuel",
        Transfer(duration_h=360, min_altitude_km=200),
    )


def test_a_later_date_keeps_an_orbit_but_moves_the_planets_of_a_rendezvous():
    dates = (parse_axis("departure.epoch=2030-01-01T06:00:00:2030-07-20T06:00:00:3"),)
    later = Sweep(CASE_A, dates).problem_at(1).departure
    assert (later.epoch, later.elements) == ("2030-04-11T06:00:00", CASE_A.departure.elements)
    tables = {
        "spacecraft": {"mass_kg": 1000, "thrust_n": 0.4, "isp_s": 3000},
        "departure": {"planet": "earth", "epoch": "2030-01-01"},
        "target": {"planet": "mars"},
        "transfer": {"duration_h": 9000},
        "model": {"body": "sun"},
    }
    voyage = problem_from_dict(tables)
    true = with_value(voyage, "departure.epoch", "2030-07-20T06:00:00")
    assert Sweep(voyage, dates).problem_at(2) == true
    typed = with_value(with_value(voyage, "departure.planet", None), "target.planet", None)
    last = Sweep(typed, dates).problem_at(2)
    for ends in ((last.departure, true.departure), (last.target, true.target)):
        conics = [departure_conic(each, 0) for each in ends]
        assert math.dist(*(conic.positions_km(conic.anomaly_rad) for conic in conics)) < 3e5


def test_a_sun_synchronous_rendezvous_turns_with_the_seasons():
    circle = named_orbits.sun_synchronous(700) | {"elements": "mean"}
    tables = {
        "spacecraft": {"mass_kg": 10, "thrust_n": 0.01, "isp_s": 800},
        "departure": circle | {"epoch": "2030-01-01"},
        "target": circle | {"anomaly_deg": 30},
        "transfer": {"duration_days": 10},
        "model": {"j2": True},
    }
    dates = (parse_axis("departure.epoch=2030-01-01:2030-04-02T07:27:2"),)
    later = Sweep(problem_from_dict(tables), dates).problem_at(1)
    assert later.target.elements["raan_deg"] == pytest.approx(90, abs=0.01)
    with pytest.raises(InvalidInputError, match="mean elements"):
        Sweep(with_value(problem_from_dict(tables), "target.elements", None), dates)


def test_the_impulsive_line_is_hohmanns_and_lies_under_the_points():
    problem = problem_from_dict(
        {
            "spacecraft": {"mass_kg": 1000, "thrust_n": 10, "isp_s": "inf"},
            "departure": {"a_km": 7000},
            "target": {"a_km": 7200},
            "transfer": {"revolutions": 4},
        }
    )
    plan = Sweep(problem, (Axis("revolutions", 4, 5, 2),))
    point, _ = attempt(plan.problem_at(0), 0)
    layout = trade_figure(plan, [point], None, None)["layout"]
    assert layout["yaxis"]["title"]["text"] == "Δv (m/s)"
    assert layout["shapes"][0]["y0"] == pytest.approx(105.54, abs=0.01)
    assert point.delta_v_m_s > layout["shapes"][0]["y0"]


def test_the_map_tells_failed_points_from_waiting_ones():
    failed, _ = attempt(with_value(CASE_A, "transfer.revolutions", 2.5), 0)
    traces = map_figure(GRID, [failed], None)["data"]
    shown = {trace["name"]: trace["customdata"] for trace in traces if "name" in trace}
    assert shown == {"Infeasible": [0], "Not solved yet": [1, 2, 3, 4, 5]}


def solved_points(*figures):
    return [
        Point(index, 1, 1, 3000, "solved", "optimal", time_h, propellant_kg, 0, 1, 1)
        for index, (time_h, propellant_kg) in enumerate(figures)
    ]


@pytest.mark.parametrize(
    ("figures", "front"),
    [
        ([(12_000 - 1e-7, 243), (12_000, 213), (12_000 + 1e-7, 212)], {2}),
        ([(100, 50), (200, 50 - 1e-9), (300, 50 - 2e-9)], {0}),
        ([(100, 50), (100 + 1e-9, 50 + 1e-9), (100 - 1e-9, 50 - 1e-9)], {0, 1, 2}),
        ([(100, 50), (200, 40), (300, 0)], {0, 1, 2}),
    ],
    ids=["equal times", "equal costs", "both equal", "one is free"],
)
def test_round_off_does_not_decide_the_front(figures, front):
    assert {point.index for point in non_dominated(solved_points(*figures))} == front


def test_of_two_quickest_transfers_a_sweep_keeps_the_quicker(monkeypatch):
    quick = solve(PRESETS["min-time-6n"])
    thrifty = replace(quick, final_time_h=quick.final_time_h + 1, delta_v_m_s=quick.delta_v_m_s - 1)
    module = sys.modules[attempt.__module__]
    monkeypatch.setattr(module, "COLD_TOO_BELOW_S", math.inf)
    monkeypatch.setattr(module, "solve", lambda _, start=None, **limit: thrifty if start else quick)
    assert attempt(quick.problem, 1, thrifty)[1] is quick


def test_a_point_with_no_transfer_does_not_look_cheap():
    points = [Point(0, 1, 1, 3000, "infeasible"), *solved_points((1, 1), (90, 130), (140, 120))[1:]]
    curve = map_figure(Sweep(CASE_A, GRID.axes[:1]), points, None)
    (crosses,) = (trace for trace in curve["data"] if trace.get("name") == "Infeasible")
    assert crosses["yaxis"] == "y2"
    assert curve["layout"]["yaxis2"]["domain"][0] > curve["layout"]["yaxis"]["domain"][1]
    costs, failures = map_figure(GRID, points, None)["data"][:2]
    assert failures["z"] == [[0, None, None], [None] * 3]
    assert all(colour.startswith("#") for _, colour in costs["colorscale"])  # none is see-through


def test_equal_long_durations_are_drawn_equal_and_in_days():
    points = solved_points((12_000 - 1e-7, 243), (12_000 + 1e-7, 212))
    figure = trade_figure(GRID, points, None, None)
    assert figure["layout"]["xaxis"]["title"]["text"] == "Transfer time (days)"
    assert {time for trace in figure["data"] for time in trace["x"]} == {500}
    assert offered_quantities(PRESETS["earth-venus-3"])[0] == "transfer.duration_days"


@pytest.mark.parametrize(
    ("name", "synodic_days"), [("mercury", 116), ("venus", 584), ("mars", 780)]
)
@pytest.mark.parametrize("coarse", [False, True])
def test_the_suggested_dates_cover_one_synodic_period(name, synodic_days, coarse):
    voyage = problem_from_dict(
        {
            "spacecraft": {"mass_kg": 1000, "thrust_n": 0.4, "isp_s": 3000},
            "departure": {"planet": "earth", "epoch": "2030-01-01"},
            "target": {"planet": name},
            "transfer": {"duration_h": 9000},
            "model": {"body": "sun"},
        }
    )
    axis = suggested_axis(voyage, "departure.epoch", coarse=coarse)
    assert synodic_days <= axis.last - axis.first < synodic_days + axis.count
    assert axis.count >= 9 and "T" not in axis.value(1)
