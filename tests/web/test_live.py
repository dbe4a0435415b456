"""What the server answers to a slider."""

import threading

import pytest

from orbitopt_core.jobs import page_requests
from orbitopt_core.jobs.kinds import in_process
from orbitopt_core.jobs.storage.results import load_solution
from orbitopt_core.problem.presets import PRESETS
from orbitopt_core.problem.reading.schema import with_value
from orbitopt_core.web.links import link_to, read_link
from orbitopt_core.web.live import frames
from orbitopt_core.web.live.knobs import knobs_of, turned

CASE_A = PRESETS["case-a"]


@pytest.fixture(autouse=True)
def ready_solver(tmp_path, monkeypatch):
    monkeypatch.setenv("ORBITOPT_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(in_process, "TIME_LIMIT_S", 120)
    in_process._loading().join()


def dragged(problem, start=None, **turns):
    return frames.frame(link_to(problem), turns, start, start)


@pytest.mark.parametrize("problem", PRESETS.values(), ids=PRESETS)
def test_a_knob_reads_back_what_it_is_turned_to(problem):
    for knob in knobs_of(problem):
        assert knob.low <= knob.value <= knob.high
        wanted = (3 * knob.value + knob.high) / 4
        after = {each.name: each.value for each in knobs_of(turned(problem, {knob.name: wanted}))}
        assert after[knob.name] == pytest.approx(wanted)


def test_a_continued_answer_keeps_its_branch_and_answers_no_solve():
    fresh = PRESETS["plane-change"]
    start = page_requests.prompt_solve_request(PRESETS["plane-change-extremal-2"])["outcome"]["key"]
    frame = dragged(fresh, start, thrust_n=100.1)
    moved = load_solution(frame["key"])
    assert moved.final_time_h == pytest.approx(load_solution(start).final_time_h, rel=1e-3)
    assert read_link(frame["link"]).key == frame["key"]
    assert "outcome" not in page_requests.solve_request(moved.problem)


def test_a_quick_solve_needs_no_job_unless_the_solver_is_busy(monkeypatch):
    monkeypatch.setattr(frames, "PATIENCE_S", 0)
    with in_process.turn():
        assert "outcome" not in page_requests.prompt_solve_request(CASE_A)
        assert dragged(CASE_A, thrust_n=11)["status"] == "busy"
    assert page_requests.prompt_solve_request(CASE_A)["outcome"]["status"] == "solved"
    assert page_requests.solve_request(CASE_A)["outcome"]["cached"]


def test_a_force_that_is_still_compiling_holds_up_no_request(monkeypatch):
    compiled = threading.Event()
    monkeypatch.setattr(in_process, "_loading_terms", {})
    monkeypatch.setattr(in_process, "load_terms", lambda _: compiled.wait())
    monkeypatch.setattr(in_process, "solve", lambda *_, **__: pytest.fail("It would compile."))
    monkeypatch.setattr(frames, "PATIENCE_S", 0)
    with_air = with_value(with_value(CASE_A, "spacecraft.drag_area_m2", 4), "model.drag", True)
    try:
        assert "outcome" not in page_requests.prompt_solve_request(with_air)
        assert dragged(with_air, drag_area_m2=5)["status"] == "busy"
    finally:
        compiled.set()


def test_values_without_an_answer_say_why_and_draw_nothing():
    long = with_value(CASE_A, "transfer.revolutions", 9000)
    answers = [
        dragged(CASE_A, revolutions=3),
        dragged(CASE_A, p_km=400),
        dragged(long, thrust_n=0.01),
    ]
    assert [frame["status"] for frame in answers] == ["infeasible", "invalid", "slow"]
    assert not any("scene" in frame for frame in answers)
    assert [bool(frame["link"]) for frame in answers] == [True, False, True]


def test_a_long_duration_is_dragged_in_days():
    voyage = PRESETS["earth-venus-3"]
    (knob,) = (knob for knob in knobs_of(voyage) if knob.label == "Duration")
    assert (knob.value, knob.unit) == (1000, "days")
    assert turned(voyage, {knob.name: 1100}).transfer.duration_h == 26_400
