"""Page /trades, used as a visitor would."""

import re

import pandas as pd
import pytest
from playwright.sync_api import expect
from visiting import overflows, plotted, serious_findings, wait_for_traces

from orbitopt_core.problem.presets import PRESETS
from orbitopt_core.problem.reading.schema import with_value
from orbitopt_core.web.links import link_to


def fill_range(page, axis, *texts):
    for part, text in zip(("first", "last", "count"), texts, strict=True):
        page.locator(f"#sweep-{axis}-{part}").fill(text)


def choose(page, axis, quantity):
    page.locator(f"#sweep-{axis}-quantity").click()
    page.get_by_role("option", name=quantity, exact=True).click()


def run(page):
    page.get_by_role("button", name="Run sweep").click()


def click_point(page, graph, number):
    point = page.locator(f"#{graph} .scatterlayer .point").nth(number)
    point.scroll_into_view_if_needed()
    box = point.bounding_box()
    page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, delay=50)


def solved_count(page):
    return int(page.locator("#sweep-status").inner_text().split()[0])


def test_it_opens_on_a_sweep_whose_points_pin_open_and_download(page):
    name = "<b>Mine</b> & co"
    page.goto("/trades" + link_to(with_value(PRESETS["case-a"], "name", name)))
    details, comparison = page.locator("#sweep-details"), page.locator("#sweep-comparison")
    expect(page.locator("#sweep-table table")).to_be_visible()
    expect(page.locator("#sweep-subject")).to_have_text(name)
    expect(details).to_contain_text("118.531 kg")
    (fastest_h,) = plotted(page, "sweep-trade", "Minimum time")
    assert fastest_h < min(plotted(page, "sweep-trade", "Non-dominated front"))
    expect(page.locator("#sweep-trade")).to_contain_text("Impulsive")
    page.get_by_role("button", name="Pin", exact=True).click()
    expect(comparison).to_contain_text("118.531 kg")

    fill_range(page, 1, "2,5", "10.5", "1")
    run(page)
    expect(page.locator("#sweep-1-count-message")).to_contain_text("whole number")
    page.locator("#sweep-1-count").fill("3")
    expect(page.locator("#sweep-1-count-message")).to_be_empty()
    run(page)
    expect(page.locator("#sweep-status")).to_contain_text("2 of 3 points solved, 1 infeasible")
    assert plotted(page, "sweep-map", "Infeasible") == [2.5]
    expect(page.locator("#sweep-table tbody tr")).to_have_count(3)
    click_point(page, "sweep-trade", 1)
    expect(details).to_contain_text("10.5 revolutions")
    page.get_by_role("button", name="Pin", exact=True).click()
    expect(comparison.get_by_role("columnheader")).to_have_text(
        ["Transfer", "8.5 revolutions", "10.5 revolutions"]
    )

    assert not serious_findings(page)
    page.emulate_media(color_scheme="dark")
    page.set_viewport_size({"width": 390, "height": 800})
    assert not serious_findings(page)
    assert not overflows(page)
    page.set_viewport_size({"width": 1440, "height": 900})

    with page.expect_download() as download:
        page.get_by_role("button", name="Download CSV").click()
    rows = pd.read_csv(download.value.path())
    assert list(rows.status) == ["infeasible", "solved", "solved"]

    page.get_by_role("link", name="Open in the main page").click()
    expect(page.locator("#key-time")).to_have_text(f"{rows.final_time_h[2]:.2f}")
    page.go_back()
    expect(details).to_contain_text("10.5 revolutions")
    page.go_forward()
    expect(page.locator("#key-time")).to_be_visible()
    page.get_by_role("link", name="Trades").click()
    expect(page.locator("#sweep-1-first")).to_have_value("2.5")
    page.get_by_role("button", name="Unpin 8.5 revolutions").click()
    expect(comparison.get_by_role("columnheader")).to_have_text(["Transfer", "10.5 revolutions"])
    expect(details).to_contain_text("6.5 revolutions")
    page.get_by_role("button", name="Previous point").click()
    expect(details).to_contain_text("Infeasible")


@pytest.mark.slow
def test_a_cancelled_sweep_keeps_its_points_and_resumes(page):
    status = page.locator("#sweep-status")
    page.goto("/trades")
    expect(page.locator("#sweep-table table")).to_be_visible()
    choose(page, 2, "Thrust (N)")
    expect(page.locator("#sweep-2-first")).to_have_value("8")
    fill_range(page, 1, "8", "20", "49")
    fill_range(page, 2, "9", "14", "51")
    run(page)
    expect(status).to_contain_text(re.compile(r"^[1-9]\d* of 2499"))
    wait_for_traces(page, "sweep-map", "names.includes('Not solved yet')")
    page.locator("#sweep-job-cancel").click()
    expect(status).to_contain_text("cancelled")
    kept = solved_count(page)
    assert 0 < kept < 2499

    run(page)
    expect(status).not_to_contain_text("cancelled")
    assert solved_count(page) >= kept
    page.wait_for_function(
        "kept => parseInt(document.getElementById('sweep-status').innerText) > kept + 10", arg=kept
    )
    page.get_by_role("link", name="Learn").click()
    expect(page.locator("#primer-caption")).to_contain_text("burns")
    page.go_back()
    expect(status).to_contain_text("of 2499")
    page.locator("#sweep-job-cancel").click()
    expect(status).to_contain_text("cancelled")


@pytest.mark.slow
def test_a_copied_link_holds_a_map_of_two_and_an_opened_point_is_no_example(open_page):
    page = open_page(permissions=["clipboard-read", "clipboard-write"])
    page.goto("/trades" + link_to(PRESETS["case-a"]) + "&root=7&vary=thrust_n%3D10:12:2")
    expect(page.locator("#sweep-status")).to_contain_text("2 of 2 points")
    choose(page, 2, "Mass (kg)")
    expect(page.locator("#sweep-2-first")).to_have_value("1200")
    fill_range(page, 2, "1.5 t", "1.6 t", "2")
    run(page)
    expect(page.locator("#sweep-status")).to_contain_text("4 of 4 points")
    page.get_by_role("button", name="Copy link").click()
    link = page.evaluate("navigator.clipboard.readText()")

    page = open_page()
    page.goto(link)
    expect(page.locator("#sweep-table")).to_contain_text("Mass (kg)")
    wait_for_traces(page, "sweep-map", "Math.abs(plot.data[0].z[0][0] - 118.53) < 0.01")
    page.get_by_role("link", name="Open in the main page").click()
    expect(page.get_by_label("Name", exact=True)).to_have_value("10 N, Mass 1500 kg")
    wait_for_traces(page, "control", "layout.yaxis5.title.text.endsWith('1/7</sup>')")
    assert "vary" not in page.url
