"""What a visitor sees when a job is killed, the server restarts, or there is no worker."""

import sqlite3
from contextlib import closing

import pytest
from job_processes import freeze_pool, running_task
from playwright.sync_api import expect

from orbitopt_core.jobs.storage.disk_store import DiskStore
from orbitopt_core.problem.presets import PRESETS
from orbitopt_core.problem.reading.schema import with_value
from orbitopt_core.web.links import link_to

# Too long to be solved at once in the web process.
STRONGER = with_value(
    with_value(PRESETS["case-a"], "spacecraft.thrust_n", 11), "transfer.revolutions", 3000
)


def is_poll(request):
    return "cacheKey=" in request.url


@pytest.mark.slow
def test_a_killed_job_a_restart_and_a_damaged_cache(start_server, open_page, tmp_path):
    # With one slot the server never searches unasked, so the only job is the page's solve.
    server = start_server(tmp_path, env={"ORBITOPT_JOBS": "1"})
    page = open_page(strict=False, base_url=server.url)
    summary, thrust = page.locator("#summary"), page.get_by_label("Thrust (N)")
    page.goto("/")
    expect(page.locator("#key-propellant")).to_have_text("118.53")
    case_a = page.url

    freeze_pool(server.process.pid)
    with page.expect_request(is_poll):
        page.goto("/" + link_to(STRONGER))
    running_task(DiskStore(tmp_path / "jobs")).kill()
    expect(summary).to_contain_text("process stopped")
    expect(page.locator("#control")).to_be_hidden()
    expect(thrust).to_have_value("11")

    freeze_pool(server.process.pid)
    # Until its first poll the browser has no ticket, and would ask a new server for a new job.
    with page.expect_request(is_poll):
        page.get_by_role("button", name="Solve", exact=True).click()
    expect(summary).not_to_contain_text("process stopped")
    expect(page.get_by_role("button", name="Cancel")).to_be_visible()
    server.stop()
    expect(page.get_by_text("server is not answering")).to_be_visible()

    with closing(sqlite3.connect(tmp_path / "results" / "cache.db")) as database, database:
        assert database.execute("UPDATE Cache SET value = substr(value, 1, 100)").rowcount
    start_server(tmp_path, server.port)
    expect(summary).to_contain_text("server restarted")
    expect(page.get_by_text("server is not answering")).to_be_hidden()
    expect(thrust).to_have_value("11")

    page.goto(case_a)  # only the fragment changes, so this is still the first server's page
    expect(page.locator("#key-propellant")).to_have_text("118.53")


@pytest.mark.slow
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
