"""A class at one server: python -m benchmarks.load [--users 30] [--draggers 10] [--rounds 4]

Starts a server of its own on loopback. Each user opens a problem, waits for its solve and fetches
its figures, with no pause in between. Every answer is checked against a solve made here. Meanwhile
the draggers among them move the thrust slider as fast as the server answers.
"""

import argparse
import math
import os
import random
import re
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from benchmarks.dash_client import DashClient
from orbitopt_core.problem.model import Problem
from orbitopt_core.problem.presets import PRESETS
from orbitopt_core.problem.reading.schema import with_value
from orbitopt_core.studies.solve import solve
from orbitopt_core.web.background import POLL_PAUSE_MS
from orbitopt_core.web.links import link_to, read_link
from orbitopt_core.web.live.routes import PREFIX
from orbitopt_core.web.results.summary import one_line

ROOT = Path(__file__).parents[1]
MOST_USERS, MOST_ROUNDS = 60, 20
HUNG_S = 120
CACHED_THRUST_N = 10.0


@dataclass(frozen=True)
class Visit:
    kind: str
    seconds: float
    furthest_place: int = 0
    fault: str = ""


@contextmanager
def own_server() -> Iterator[int]:
    """The port of a new server with an empty cache and the default settings."""
    inherited = {name: value for name, value in os.environ.items() if "ORBITOPT_" not in name}
    command = [sys.executable, str(ROOT / "app.py"), "--port", "0"]
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        env = inherited | {"ORBITOPT_CACHE_DIR": folder}
        with subprocess.Popen(command, env=env, stdout=subprocess.PIPE, text=True) as server:
            try:
                yield int(
                    re.findall(r":(\d+)/", server.stdout.readline() if server.stdout else "")[0]
                )
            finally:
                server.terminate()


def problem_with(thrust_n: float, name: str = "") -> Problem:
    return replace(with_value(PRESETS["case-a"], "spacecraft.thrust_n", thrust_n), name=name)


def schedule(users: int, rounds: int) -> list[list[tuple[str, float]]]:
    """Each user's thrusts: one of their own, one new to a whole group, or one in the cache."""
    draw = random.Random(1)

    def visit(user: int, turn: int) -> tuple[str, float]:
        kind = draw.choice(["new", "new", "shared", "cached"])
        own_n = 8 + 1.9 * (user * rounds + turn) / (users * rounds)
        return kind, {"new": own_n, "shared": 11 + turn / 10, "cached": CACHED_THRUST_N}[kind]

    return [[visit(user, turn) for turn in range(rounds)] for user in range(users)]


def ask(client: DashClient, problem: Problem) -> tuple[dict[str, Any], int]:
    """What the main page is given to draw, and the furthest place in the queue on the way."""
    opened = client.call("open", "solve-request", {"open": {"link": link_to(problem)}})["response"]
    stores = {name: props["data"] for name, props in opened.items()}
    request = stores["solve-request"]
    outcome, place = (request["outcome"], 0) if "outcome" in request else await_job(client, request)
    if outcome["token"] != request["token"]:
        raise RuntimeError("another user's outcome")
    if outcome["status"] != "solved":
        raise RuntimeError(outcome["status"])
    stores["solve-outcome"] = outcome
    drawing = client.call("solve-outcome", "drawing", stores)["response"]["drawing"]["data"]
    view = {"root": 10, "notation": "apsides", "window_h": None, "whole": True}
    client.post(f"{PREFIX}details", view | {"key": drawing["key"]})
    return drawing, place


def await_job(client: DashClient, request: dict[str, Any]) -> tuple[dict[str, Any], int]:
    route = ("solve-dispatched", "solve-ended")
    job = client.call(*route, {"solve-dispatched": request})
    deadline, place = time.monotonic() + HUNG_S, 0
    while time.monotonic() < deadline:
        time.sleep(POLL_PAUSE_MS / 1000)
        news = client.call(*route, {}, cacheKey=job["cacheKey"], job=job["job"])
        for progress in news.get("progress", {}).values():
            if progress["token"] != request["token"]:
                raise RuntimeError("another user's progress")
            place = max(place, progress["place"])
        if "response" in news:
            return news["response"]["solve-ended"]["data"], place
    raise RuntimeError("hung")


def drag(client: DashClient, number: int, over: threading.Event) -> list[Visit]:
    """One frame after another, each of which must be this user's own and certified."""
    link, start, frames = link_to(problem_with(CACHED_THRUST_N, f"Dragger {number}")), "", []
    while not (frames and over.is_set()):
        thrust_n = round(12 + 2 * math.sin(number + len(frames) / 10), 3)
        asked = {"link": link, "turns": {"thrust_n": thrust_n}, "start": start, "before": ""}
        started, fault = time.perf_counter(), ""
        try:
            while (frame := client.post(f"{PREFIX}frame", asked))["status"] == "busy":
                pass
            fields, start = read_link(frame["link"]).fields, frame["key"]
            shown = fields["name"], float(fields["spacecraft.thrust_n"])
            if shown != (f"Dragger {number}", thrust_n) or "Locally optimal" not in str(
                frame["summary"]
            ):
                fault = "wrong frame"
        except (RuntimeError, OSError, LookupError) as error:
            fault = repr(error)
        frames.append(Visit("dragged", time.perf_counter() - started, fault=fault))
    return frames


def run(port: int, users: int, rounds: int, draggers: int = 0) -> tuple[list[Visit], int, float]:
    """Every visit, the number of HTTP requests, and the seconds that they took together."""
    solvers, over = users - draggers, threading.Event()
    plans = schedule(solvers, rounds)
    thrusts_n = {thrust_n for plan in plans for _, thrust_n in plan}
    right = {thrust_n: one_line(solve(problem_with(thrust_n))) for thrust_n in thrusts_n}
    with closing(DashClient(port)) as teacher:
        ask(teacher, problem_with(CACHED_THRUST_N))
    bell = threading.Barrier(users, timeout=HUNG_S)

    def visit(client: DashClient, name: str, kind: str, thrust_n: float) -> Visit:
        started = time.perf_counter()
        try:
            drawing, place = ask(client, problem_with(thrust_n, name))
        except (RuntimeError, OSError, LookupError) as error:
            return Visit(kind, time.perf_counter() - started, fault=repr(error))
        shown = drawing["recent"]
        fault = (
            "" if (shown["name"], shown["detail"]) == (name, right[thrust_n]) else "wrong result"
        )
        return Visit(kind, time.perf_counter() - started, place, fault)

    def user(number: int) -> tuple[list[Visit], int]:
        bell.wait()
        with closing(DashClient(port)) as client:
            if number >= solvers:
                return drag(client, number, over), client.requests
            visits = [visit(client, f"User {number}", *each) for each in plans[number]]
        return visits, client.requests

    started = time.perf_counter()
    with ThreadPoolExecutor(users) as pool:
        futures = [pool.submit(user, number) for number in range(users)]
        wait(futures[:solvers])
        over.set()
        records = [future.result() for future in futures]
    visits = [each for visits, _ in records for each in visits]
    return visits, sum(count for _, count in records), time.perf_counter() - started


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--users", type=int, default=30)
    parser.add_argument("--draggers", type=int, default=10, help="how many of the users")
    parser.add_argument("--rounds", type=int, default=4)
    options = parser.parse_args()
    if not (1 <= options.users <= MOST_USERS and 1 <= options.rounds <= MOST_ROUNDS):
        parser.error(f"Use 1 to {MOST_USERS} users and 1 to {MOST_ROUNDS} rounds.")
    if not 0 <= options.draggers < options.users:
        parser.error("Use fewer draggers than users.")
    with own_server() as port:
        visits, requests, seconds = run(port, options.users, options.rounds, options.draggers)
    print(f"{options.users} users, {len(visits)} solves, {requests} requests in {seconds:.1f} s")
    for kind in sorted({visit.kind for visit in visits}):
        times = [visit.seconds for visit in visits if visit.kind == kind]
        median = statistics.median(times)
        print(f"{kind:>7}: {len(times):3} solves, median {median:.2f} s, worst {max(times):.2f} s")
    print(f"Furthest place in the queue: {max(visit.furthest_place for visit in visits)}")
    faults = [visit.fault for visit in visits if visit.fault]
    print(
        f"Hangs, HTTP errors, refusals and wrong results or progress: {len(faults)}", *set(faults)
    )
    return int(bool(faults))


if __name__ == "__main__":
    sys.exit(main())
