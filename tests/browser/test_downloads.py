"""Long files are written by jobs, while the visitor carries on."""

import pandas as pd
import pytest
from job_processes import freeze_pool, running_task
from playwright.sync_api import expect
from visiting import wait_until_solved

from orbitopt_core.jobs.storage.disk_store import DiskStore
from orbitopt_core.problem.presets import PRESETS
from orbitopt_core.web.links import link_to


def ask_for(page, label):
    page.get_by_text("Download", exact=True).click()
    page.get_by_role("button", name=label).click()


@pytest.mark.slow
def test_downloads_wait_their_turn_and_survive_mishaps(start_server, open_page, tmp_path):
    # With one slot the server never searches unasked, so the only jobs are the downloads.
    server = start_server(tmp_path, env={"ORBITOPT_JOBS": "1"})
    page = open_page(base_url=server.url)
    progress, failure = page.locator("#downloading"), page.locator("#download-failure")
    page.goto("/" + link_to(PRESETS["gto-geo-electric"]))
    wait_until_solved(page)

    freeze_pool(server.process.pid)
    ask_for(page, "Ephemeris (CCSDS OEM)")
    running_task(DiskStore(tmp_path / "jobs")).kill()
    expect(failure).to_contain_text("OEM) was not written. The job's process stopped")
    expect(progress).to_be_hidden()

    freeze_pool(server.process.pid)
    ask_for(page, "Report (HTML)")
    expect(failure).to_be_hidden()
    ask_for(page, "Trajectory (CSV)")
    expect(progress).to_contain_text("Report (HTML). Starting. 1 more to follow.")
    page.get_by_role("link", name="Optimality").click()
    running_task(DiskStore(tmp_path / "jobs"))
    with page.expect_download() as download:
        progress.get_by_role("button", name="Cancel").click()
    assert download.value.suggested_filename.endswith("-trajectory.csv")
    assert pd.read_csv(download.value.path())["delta"].iloc[-1] == pytest.approx(1)
    expect(progress).to_be_hidden()
    expect(failure).to_be_hidden()
