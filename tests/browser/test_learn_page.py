"""Page /learn, read as a student would."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect
from visiting import overflows, plotted, serious_findings, wait_for_traces


def spread_of_the_fan(page, share):
    """How far the chosen neighbour's orbit is from the extremal's, at this share of the time."""
    clock = page.locator("#fan-clock")
    before = clock.inner_text()
    page.locator("#fan-time").fill(share)
    expect(clock).not_to_have_text(before)
    time_h = clock.inner_text().split()[0]
    wait_for_traces(page, "folds-figure", f"layout.shapes[0].x0.toFixed(2) === '{time_h}'")
    page.evaluate("orbitoptPlots.drawn()")
    own, other = (
        np.array([plotted(page, "folds-orbits", name, axis) for axis in "xy"])
        for name in ("The extremal's orbit", "Chosen neighbour")
    )
    return abs(own - other).max()


def test_each_step_has_a_live_figure_and_opens_in_the_main_page(page):
    page.goto("/learn#step=beaten")
    expect(page.locator("#beaten h2").first).to_be_in_viewport()
    expect(page.locator("#primer-caption")).to_contain_text("11 times")
    expect(page.locator("#beaten-caption")).to_contain_text("17.89 h")
    expect(page.locator(".step mjx-container").first).to_be_visible()

    page.get_by_text("Derivation: The matrix of δ").click()
    expect(page.locator("#folds .derivation mjx-container").first).to_be_visible()

    page.get_by_label("On a burn, close up").check()
    expect(page.locator("#folds-caption")).to_contain_text("slide through")
    widths = [spread_of_the_fan(page, share) for share in ("0", "0.5", "1")]
    assert widths[1] < 0.2 * min(widths[0], widths[2])

    page.get_by_role("button", name="Go to the conjugate time, 40.48 h").click()
    expect(page.locator("#fan-clock")).to_have_text("40.48 h")
    expect(page.locator("#fan-nudge")).to_have_text(re.compile(r"^−[\d.]+ %$"))
    page.locator("#fan-member").press("End")
    expect(page.locator("#fan-nudge")).to_have_text(re.compile(r"^\+[\d.]+ %$"))

    page.get_by_label("Exact").check()
    assert set(plotted(page, "smoothing-figure", "The solution", "y")) == {0, 1}
    page.get_by_label("At a switch", exact=True).check()
    expect(page.locator("#folds-caption")).to_contain_text("32.25 h")
    wait_for_traces(page, "reduction-figure", "names.includes('As printed, 7×7')")
    assert min(plotted(page, "reduction-figure", "As printed, 7×7", "y")) < 0
    assert min(plotted(page, "reduction-figure", "Reduced, 6×6", "y")) == pytest.approx(0)

    expect(page.locator("#feedback-caption")).to_contain_text("without bound at 5.10 h")
    expect(page.locator("#feedback-open")).to_have_attribute("href", re.compile("^/guidance#"))

    assert not serious_findings(page)
    page.emulate_media(color_scheme="dark")
    page.set_viewport_size({"width": 390, "height": 800})
    assert not serious_findings(page)
    assert not overflows(page)

    links = page.get_by_role("link", name="Open this transfer in the main page")
    expect(links).to_have_count(5)
    links.nth(3).click()
    expect(page.locator("#key-time")).to_contain_text("25.5")
    expect(page.locator("#summary")).to_contain_text("Not locally optimal")
