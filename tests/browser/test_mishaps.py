"""What a visitor sees when a job is killed, the server restarts, or there is no worker."""

import sqlite3
import time
from contextlib import closing
from pathlib import Path

import psutil
from playwright.sync_api import expect

from orbitopt_core.problem.reading.files import load_problem
from orbitopt_core.web.links import link_to

LONG_SOLVE = load_problem(Path(__file__).parents[1] / "data" / "cases" / "gto-geo-0.1n.toml")
PATIENCE_S = 120


def solve(page):
    page.get_by_role("button", name="Solve", exact=True).click()


def frozen_job(page, server):
    """The process of the page's solve, held still so that it cannot finish."""
    deadline = time.monotonic() + PATIENCE_S
    while time.monotonic() < deadline:
        for helper in psutil.Process(server.process.pid).children():
            for job in helper.children():
                job.suspend()
                return job
        page.wait_for_timeout(10)
    raise AssertionError("No job started.")


def test_a_killed_job_a_restart_and_a_damaged_cache(start_server, open_page, tmp_path):
    server = start_server(tmp_path)
    page = open_page(strict=False, base_url=server.url)
    summary, thrust = page.locator("#summary"), page.get_by_label("Thrust (N)")
    page.goto("/")
    expect(page.locator("#key-propellant")).to_have_text("118.53")
    case_a = page.url

    page.goto("/" + link_to(LONG_SOLVE))
    frozen_job(page, server).kill()
    expect(summary).to_contain_text("process stopped")
    expect(page.locator("#control")).to_be_hidden()
    expect(thrust).to_have_value("0.1")

    # Until the first poll the browser has no ticket, and would ask a new server for a new job.
    with page.expect_request(lambda request: "cacheKey=" in request.url):
        solve(page)
        frozen_job(page, server)
    expect(summary).not_to_contain_text("process stopped")
    expect(page.get_by_role("button", name="Cancel")).to_be_visible()
    server.stop()
    expect(page.get_by_text("server is not answering")).to_be_visible()

    with closing(sqlite3.connect(tmp_path / "results" / "cache.db")) as database, database:
        assert database.execute("UPDATE Cache SET value = substr(value, 1, 100)").rowcount
    start_server(tmp_path, server.port)
    expect(summary).to_contain_text("server restarted")
    expect(page.get_by_text("server is not answering")).to_be_hidden()
    expect(thrust).to_have_value("0.1")

    page.goto(case_a)  # only the fragment changes, so this is still the first server's page
    expect(page.locator("#key-propellant")).to_have_text("118.53")


def test_with_no_worker_the_pages_say_so(start_server, open_page, redis_server, tmp_path):
    server = start_server(tmp_path, env={"ORBITOPT_REDIS_URL": redis_server.url})
    page = open_page(base_url=server.url)
    page.goto("/trades")
    expect(page.locator("#sweep-status")).to_contain_text("No worker is running")
    page.get_by_role("link", name="Transfer").click()
    expect(page.locator("#summary")).to_contain_text("orbitopt worker")

    redis_server.stop()
    page.get_by_role("link", name="Learn").click()
    expect(page.locator("#lesson-trouble")).to_contain_text("ORBITOPT_REDIS_URL")
