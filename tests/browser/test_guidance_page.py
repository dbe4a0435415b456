"""Page /guidance, used as a student would."""

import pandas as pd
import pytest
from playwright.sync_api import expect
from visiting import figure, overflows, plotted, serious_findings, wait_for_traces

from orbitopt_core import disperse, solve
from orbitopt_core.problem.presets import PRESETS


def downloaded_table(page, name):
    with page.expect_download() as download:
        page.get_by_role("button", name=name).click()
    return pd.read_csv(download.value.path())


def test_a_nudge_a_dispersion_and_an_outage_on_the_opening_transfer(page):
    page.goto("/guidance")
    clock, finding = page.locator("#end-clock"), page.locator("#dispersion-sentence")
    expect(clock).to_have_text("Misses by 3290 km")
    assert figure(page, "#end-feedback") < 10
    page.get_by_label("Thrust", exact=True).fill("0")
    expect(clock).to_contain_text(" m")
    page.get_by_label("Speed at departure").press("End")
    expect(page.locator("#nudge-speed_m_s-shown")).to_have_text("+20 m/s")
    expect(clock).to_contain_text(" km")
    miss_km = figure(page, "#end-clock")
    wait_for_traces(
        page, "approach", f"Math.abs(plot._fullData[1].y.at(-1) / {miss_km} - 1) < 0.01"
    )
    assert plotted(page, "approach", "With feedback", "y")[-1] < miss_km / 20

    expect(finding).to_contain_text("with 95 % confidence")
    assert len(plotted(page, "cloud", "With feedback")) == 400
    samples = page.get_by_label("Samples")
    samples.fill("1e6")
    samples.press("Enter")
    expect(page.locator("#draw-samples-message")).to_contain_text("100,000")
    expect(page.locator("#cloud")).to_be_hidden()
    samples.fill("100000")
    page.get_by_role("button", name="Fly").click()
    expect(page.locator("#dispersion-job")).to_contain_text("Flying the samples")
    page.locator("#dispersion-job").get_by_role("button", name="Cancel").click()
    expect(finding).to_contain_text("Cancelled")
    samples.fill("30")
    page.get_by_label("Injection (km)").fill("9000")
    samples.press("Enter")
    settings = {"injection_error_km": 9000, "thrust_error_percent": 1, "pointing_error_deg": 0.5}
    expected = disperse(solve(PRESETS["case-a"]), samples=30, **settings).table()
    failed = ((expected["outcome"] != "flown") & (expected["way"] == "clock")).sum()
    wait_for_traces(page, "cloud", f"names[0] === 'By the clock ({failed} failed)'")
    assert list(downloaded_table(page, "Download CSV")["outcome"]) == list(expected["outcome"])
    gains = downloaded_table(page, "Download the gains")
    drawn = pd.Series(plotted(page, "gains", "Next switch", "y"), dtype=float)
    assert drawn.max() == pytest.approx(gains["switch_s_per_m_s"].max())

    start = page.get_by_label("Starting after")
    start.fill("40 d")
    start.press("Enter")
    expect(page.locator("#outage-start-message")).to_contain_text("within the transfer's")
    start.fill("2 d")
    page.get_by_role("button", name="Replan").click()
    expect(page.locator("#outage-sentence")).to_contain_text("more propellant")
    replanned_h = plotted(page, "replanned", "Replanned")
    assert replanned_h[0] == 58

    assert not serious_findings(page)
    page.emulate_media(color_scheme="dark")
    page.set_viewport_size({"width": 390, "height": 800})
    assert not serious_findings(page)
    assert not overflows(page)

    page.get_by_role("link", name="A conjugate point ends feedback").click()
    expect(page.locator("#law")).to_contain_text("Feedback is impossible")
    expect(page.locator("#end-feedback")).to_have_text("Impossible")
    expect(page.locator("#outage-sentence")).to_be_empty()
    expect(page.locator("#replanned")).to_be_hidden()
    assert plotted(page, "gains", "Conjugate to the arrival")[0] == pytest.approx(5.10, abs=0.01)
    page.get_by_role("link", name="Why a conjugate point").click()
    expect(page.locator("#feedback h2").first).to_be_in_viewport()
