"""The server in awkward surroundings: few open files, a cluttered folder, a forgetful Redis."""

import shutil
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest
import redis
from job_processes import eventually
from real_server import serving

from benchmarks import load
from benchmarks.dash_client import DashClient
from orbitopt_core.jobs.page_requests import solve_request
from orbitopt_core.jobs.settings import START_METHODS

ORBITOPT = shutil.which("orbitopt", path=Path(sys.executable).parent)
SOLVE = ("solve-dispatched", "solve-ended")


def solved_name(port, thrust_n, name):
    with closing(DashClient(port)) as client:
        return load.ask(client, load.problem_with(thrust_n, name))[0]["recent"]["name"]


@pytest.mark.parametrize("start_method", START_METHODS)
@pytest.mark.parametrize(
    ("command", "strays"),
    [
        ([ORBITOPT], ["random.py", "selectors.py", "numpy.py", "orbitopt_core/__init__.py"]),
        ([sys.executable, "-m", "orbitopt_core"], ["random.py", "selectors.py", "numpy.py"]),
    ],
    ids=["command", "module"],
)
@pytest.mark.slow
def test_nothing_is_imported_from_the_working_folder(tmp_path, command, strays, start_method):
    witness = tmp_path / "witness"
    for stray in strays:
        (tmp_path / stray).parent.mkdir(exist_ok=True)
        (tmp_path / stray).write_text(f"open({str(witness)!r}, 'a').write({stray!r})")
    with serving(tmp_path, command, ORBITOPT_START_METHOD=start_method) as server:
        assert solved_name(server.port, 10, "Mine") == "Mine"
    assert not witness.exists()


@pytest.mark.slow
def test_a_server_with_256_files_keeps_solving(tmp_path):
    resource = pytest.importorskip("resource")

    def as_on_macos_but_for_good():
        resource.setrlimit(resource.RLIMIT_NOFILE, (256, 256))

    def open_link(_):
        with closing(DashClient(server.port)) as client:
            link = load.link_to(load.problem_with(10))
            request = client.call("open", "solve-request", {"open": {"link": link}})
            asked = request["response"]["solve-request"]["data"]
            return load.await_job(client, "solve", asked, load.HUNG_S)[0]["status"]

    with serving(tmp_path, before=as_on_macos_but_for_good) as server:
        assert solved_name(server.port, 10, "First") == "First"
        with ThreadPoolExecutor(8) as visitors:  # enough requests to reach every thread
            assert set(visitors.map(open_link, range(160))) == {"solved"}
        assert solved_name(server.port, 11, "Last") == "Last"
        assert server.process.num_fds() < 96


@pytest.mark.parametrize("mishap", ["eviction", "restart"])
@pytest.mark.slow
def test_a_poll_crosses_servers_whatever_redis_forgets(redis_server, tmp_path, mishap):
    def assert_the_poll_is_answered(dispatcher, polled):
        with closing(DashClient(dispatcher.port)) as one, closing(DashClient(polled.port)) as other:
            other._page_token = one._page_token
            job = one.call(*SOLVE, {"solve-dispatched": solve_request(load.problem_with(12))})
            news = other.call(*SOLVE, {}, cacheKey=job["cacheKey"], job=job["job"])
        assert "No worker" in news["response"]["solve-ended"]["data"]["message"]

    shared = {"ORBITOPT_REDIS_URL": redis_server.url}
    with serving(tmp_path, **shared) as old, redis.Redis(port=redis_server.port) as client:
        assert_the_poll_is_answered(old, old)
        if mishap == "eviction":
            client.config_set("maxmemory-policy", "volatile-lru")
            client.config_set("maxmemory", 1)
            eventually(lambda: not client.info("keyspace").get("db0", {}).get("expires"))
            client.config_set("maxmemory", 0)
            assert client.exists("orbitopt:jobs:secret")
        else:
            redis_server.stop()
            redis_server.start()
        with serving(tmp_path, **shared) as new:
            assert_the_poll_is_answered(new, old)
            assert_the_poll_is_answered(old, new)
