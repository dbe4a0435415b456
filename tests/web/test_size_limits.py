"""What is too large is refused at once, and the largest real thing passes, under a cap.

The cap is on the server's memory and processor time, over what it had taken when it was ready.
"""

import base64
import json
import math
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import flask
import numpy as np
import psutil
import pytest
from job_processes import eventually, pool_of
from real_server import serving

from benchmarks.dash_client import DashClient
from orbitopt_core.dynamics import layout as at
from orbitopt_core.problem.limits import MAX_REVOLUTIONS, MAX_UPLOAD_BYTES
from orbitopt_core.problem.reading.schema import problem_from_dict
from orbitopt_core.solution.contents.replay import extremal_of
from orbitopt_core.solution.files import load_solution, solution_to_json
from orbitopt_core.solution.result import Burn
from orbitopt_core.web.form.values import values_of
from orbitopt_core.web.guards import request_limits
from orbitopt_core.web.links import fields_of

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it caps another process")

DATA = Path(__file__).parents[1] / "data"
CASE_A = DATA / "released" / "f588cb5" / "case-a.json"
ROUTE = "/_dash-update-component"
MORE_BYTES = 400 * 2**20
MORE_SECONDS = 30


@pytest.fixture(scope="module")
def uncapped(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("server"), MALLOC_ARENA_MAX="2") as running:
        eventually(lambda: pool_of(running.process.pid))
        yield running


@pytest.fixture
def server(uncapped):
    process = uncapped.process
    seconds = math.ceil(sum(process.cpu_times()[:2])) + MORE_SECONDS
    process.rlimit(psutil.RLIMIT_CPU, (seconds, psutil.RLIM_INFINITY))
    size = process.memory_info().vms + MORE_BYTES
    process.rlimit(psutil.RLIMIT_AS, (size, psutil.RLIM_INFINITY))
    yield uncapped
    assert uncapped.send().status == 200


def upload(server, text):
    values = values_of(fields_of(load_solution(CASE_A).problem))
    content = base64.b64encode(text.encode()).decode()
    arguments = {"size": len(text), "content_base64": content, "values": values}
    with closing(DashClient(server.port)) as client:
        reply = client.call("form-upload", "form-patch", {"form-upload": {"arguments": arguments}})
    return reply["response"]["form-patch"]["data"]


def longest_solution():
    """No optimum, but a true propagation, with as many revolutions and switches as any real one."""
    short, saved = load_solution(CASE_A), json.loads(CASE_A.read_text())["problem"]
    saved["spacecraft"]["thrust_n"] = 1e-4
    problem = problem_from_dict(saved | {"transfer": {"revolutions": MAX_REVOLUTIONS}})
    bounds = np.linspace(0, 2 * math.pi * MAX_REVOLUTIONS, 4 * MAX_REVOLUTIONS + 1)
    replay = replace(short.replay, arc_bounds_rad=tuple(bounds.tolist()))
    extremal = extremal_of(problem, replay)
    arrival, task = extremal.propagate().points[-1], extremal.task
    return replace(
        short,
        problem=problem,
        replay=replay,
        revolutions=MAX_REVOLUTIONS,
        final_time_h=arrival[at.TIME] * task.units.time_h,
        final_mass_kg=math.exp(-task.physics.beta * arrival[at.DV]) * task.units.mass_kg,
        burns=tuple(Burn(*[angle] * 4) for angle in bounds[1::2].tolist()),
    )


@pytest.mark.slow
def test_the_longest_real_solution_opens(server):
    patch = upload(server, solution_to_json(longest_solution()))
    assert patch.get("refusal") is None
    assert "solution=" in patch["link"]


def arcs(count, revolutions):
    return np.linspace(0, 2 * math.pi * revolutions, count + 1).round(4).tolist()


@pytest.mark.parametrize(
    ("field", "change"),
    [
        ("replay.arc_bounds_rad", lambda _: arcs(60_000, 8.5)),
        ("replay.arc_bounds_rad", lambda _: arcs(1_000, 8.5)),
        ("replay.arc_bounds_rad", lambda _: arcs(60_000, MAX_REVOLUTIONS)),
        ("replay.arc_bounds_rad", lambda _: [0] * 1_000_000),
        ("revolutions", lambda _: 1e9),
        ("burns", lambda burns: burns * 1000),
        ("certificate.checks", lambda checks: checks * 1000),
        ("message", lambda _: "x" * 50_000),
    ],
)
def test_an_inflated_solution_is_refused_by_its_field(server, field, change):
    saved = table = json.loads(CASE_A.read_text())
    *parents, last = field.split(".")
    for parent in parents:
        table = table[parent]
    table[last] = change(table[last])
    assert field in upload(server, json.dumps(saved))["refusal"]


def test_a_body_past_the_limit_is_refused_unread(server):
    assert (
        server.send(
            "POST", ROUTE, **{"Content-Length": str(request_limits.LARGEST_BYTES + 1)}
        ).status
        == 413
    )


@pytest.mark.parametrize("piece", ["{},", "[],", "1.5,", "[[[["])
def test_a_body_of_tiny_values_is_refused_unparsed(server, piece):
    body = "[" + piece * (MAX_UPLOAD_BYTES // len(piece)) + "0]"
    assert server.send("POST", ROUTE, body).status == 413


def test_the_largest_catalogue_is_listed(server):
    _, *lines = (DATA / "departures" / "gto.tle").read_text().splitlines(keepends=True)
    count = MAX_UPLOAD_BYTES // len("".join(["SAT 000000\n", *lines]))
    text = "".join(f"SAT {number:06}\n{lines[0]}{lines[1]}" for number in range(count))
    patch = upload(server, text)
    assert patch.get("refusal") is None
    assert len(patch["objects"]) == count


def test_large_requests_take_turns_and_small_ones_do_not_wait(monkeypatch):
    monkeypatch.setattr(request_limits, "TURN_PATIENCE_S", 0)
    app, large = flask.Flask(__name__), " " * (request_limits.ORDINARY_BYTES + 1)
    request_limits.limit_requests(app)
    app.add_url_rule("/other", "other", lambda: "", methods=["POST"])

    def status_of(body):
        return app.test_client().post("/other", data=body).status_code

    @app.post("/")
    def meanwhile():
        with ThreadPoolExecutor(1) as visitor:
            return list(visitor.map(status_of, [large, "small"]))

    assert app.test_client().post("/", data=large).json == [503, 200]
    assert status_of(large) == 200
