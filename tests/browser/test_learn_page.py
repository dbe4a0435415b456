"""Page /learn, read as a student would."""

import pytest
from playwright.sync_api import expect
from visiting import overflows, plotted, serious_findings, wait_for_traces


def test_each_step_has_a_live_figure_and_opens_in_the_main_page(page):
    page.goto("/learn")
    expect(page.locator("#primer-caption")).to_contain_text("11 times")
    expect(page.locator("#beaten-caption")).to_contain_text("17.89 h")
    expect(page.locator(".step mjx-container").first).to_be_visible()

    page.get_by_label("Exact").check()
    assert set(plotted(page, "smoothing-figure", "The solution", "y")) == {0, 1}
    page.get_by_label("At a switch", exact=True).check()
    expect(page.locator("#folds-caption")).to_contain_text("32.25 h")
    wait_for_traces(page, "reduction-figure", "names.includes('As printed, 7×7')")
    assert min(plotted(page, "reduction-figure", "As printed, 7×7", "y")) < 0
    assert min(plotted(page, "reduction-figure", "Reduced, 6×6", "y")) == pytest.approx(0)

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
