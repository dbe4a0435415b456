"""The sliders of the main page."""

import re

from playwright.sync_api import expect
from visiting import serious_findings, wait_for_traces, wait_until_solved

from orbitopt_core.problem.presets import PRESETS


def test_the_answer_follows_a_slider_and_a_late_one_is_dropped(page):
    thrust, slider = page.get_by_label("Thrust (N)"), page.locator("#knob-thrust_n")
    page.goto("/")
    wait_until_solved(page)
    page.get_by_role("button", name="What if").click()
    width = slider.bounding_box()["width"]
    slider.hover(position={"x": 0.7 * width, "y": 10})
    page.mouse.down()
    expect(page.locator("html")).to_have_attribute("data-live", re.compile("solved|slow"))
    expect(page.locator("#downloads")).to_be_hidden()
    expect(thrust).to_have_value("10")
    page.mouse.up()
    expect(thrust).to_have_value(page.locator(".knob output").first.inner_text().split()[0])
    expect(page.locator("#downloads")).to_be_visible()
    expect(page.locator("#change-propellant")).to_contain_text("−")
    time_h = float(page.locator("#key-time").inner_text())
    for graph in ("pulse", "control"):
        wait_for_traces(page, graph, f"Math.abs(layout.xaxis.range[1] - {time_h}) < 0.01")
    assert not serious_findings(page)

    held = []
    page.route("**/_live/frame", lambda route: held.append(route))
    with page.expect_request("**/_live/frame"):
        slider.press("End")
    page.get_by_text("Examples", exact=True).click()
    page.get_by_role("link", name=PRESETS["case-b"].name).click()
    expect(page.locator("#key-time")).to_have_text("316.06")
    with page.expect_request_finished(lambda request: "_live/frame" in request.url):
        held[0].continue_()
    thrust.fill("6")
    expect(slider).to_be_disabled()
    expect(page.locator("#stale")).to_be_visible()
    expect(page.locator("#key-time")).to_have_text("316.06")
