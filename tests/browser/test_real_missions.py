"""Missions with real forces and real spacecraft, from the opening page with no arithmetic."""

import json
import math
import re

import pandas as pd
import pytest
from orbit_samples import RECORD
from playwright.sync_api import expect
from visiting import (
    figure,
    fit_out,
    overflows,
    pick,
    pick_orbit,
    place_at,
    plotted,
    solve,
    wait_for_traces,
    wait_until_solved,
)

MARKUP = "<b>BRAVO</b>"
BELT = {"TUG": 0, "ALPHA": 6, MARKUP: 15, "CHARLIE": 20}  # by degrees along the geostationary ring


@pytest.fixture
def page(open_page):
    page = open_page(viewport={"width": 1100, "height": 700})  # fewer pixels to emulate WebGL for
    page.goto("/")
    wait_until_solved(page)
    expect(page.locator("#improvements")).to_contain_text("more thrust")
    return page


def downloaded(page, name):
    with page.expect_download() as download:
        page.get_by_role("button", name=name).click()
    return download.value.path()


def test_a_small_satellite_climbs_from_320_km_against_drag(page):
    pick(page, ["Circular", "320"], ["Circular", "400"])
    fit_out(page, "150", "30 mN", "1300")
    page.get_by_label("Least time").check()
    area = page.get_by_label("Area (m²)")
    solve(page)
    expect(area).to_be_hidden()
    hours, foreseen = figure(page, "#key-time"), page.locator(".left-out", has_text="drag")
    percent = float(re.search(r"add about ([\d.]+) %", foreseen.inner_text())[1])
    solve(page, foreseen.get_by_role("link", name="Include drag"))
    assert 100 * (figure(page, "#key-time") / hours - 1) == pytest.approx(percent, rel=0.1)
    expect(page.locator("#forces")).to_contain_text("Drag accounts for about")

    area.fill("4")

    page.get_by_label("Central body").select_option("mars")
    expect(page.locator("#drag-message")).to_contain_text("Switch drag off")
    expect(page.get_by_label("Pull of Sun and Moon")).to_be_hidden()
    page.get_by_label("Air drag").click()
    expect(area).to_have_value("4")


def test_from_gto_to_19_degrees_east_with_the_sun_and_moon(page):
    pick(page, ["GTO, Kourou"], ["GEO slot", "19.2° E"])
    fit_out(page, "2 t", "4", "1800")
    page.get_by_label("Least time").check()
    page.get_by_label("Pull of Sun and Moon").check()
    page.get_by_label("Departure date").fill("2030-03-21")
    solve(page)
    expect(page.locator("#on-the-way")).to_contain_text("Time at 1000 to 12000 km")
    first, last = (place_at(page, step, "Moon now") for step in (1, 1000))
    cosine = sum(map(math.prod, zip(first, last, strict=True))) / math.hypot(*first)
    moved_deg = math.degrees(math.acos(cosine / math.hypot(*last)))
    assert moved_deg == pytest.approx(13.2 * figure(page, "#key-time") / 48, rel=0.15)
    page.locator("#downloads summary").click()
    path = pd.read_csv(downloaded(page, "Trajectory (CSV)"))
    assert path.filter(like="longitude_deg").iloc[-1, -1] == pytest.approx(19.2, abs=0.02)

    page.locator("#target-i_deg").fill("1")
    expect(page.get_by_label("Slot's longitude (° east)")).to_be_hidden()
    expect(page.locator("#meeting-remark")).to_be_visible()


def click_solved_point(page):
    """The page shifts as the job's bar goes, so the pointer follows the mark until it reads it."""
    plot = page.locator("#sweep-porkchop")
    expect(page.get_by_text("The sweep was cancelled")).to_be_visible()
    # The plot is drawn after that text appears, and a redraw clears the hover.
    expect(plot.locator(".dash-graph--pending")).to_have_count(0)
    plot.locator(".scatterlayer .point").first.hover(force=True)
    expect(plot.locator(".hovertext")).to_contain_text("Propellant (kg)")
    days = int(re.search(r"(\d+) days", plot.locator(".hovertext").text_content())[1])
    # Plotly defers a second move within 50 ms. If that falls in the press, the click is lost.
    page.mouse.down()
    page.mouse.up()
    return days


def test_to_mars_on_solar_power_with_a_launcher_and_then_its_porkchop(page):
    expect(page.get_by_label("Launcher's excess speed")).to_be_hidden()
    pick(page, ["Earth"], ["Mars"])
    fit_out(page, "1 t", "0.6", "3000")
    typed = {"Departure date": "2033-03-01", "Duration (h)": "400 d"}
    typed |= {"Launcher's excess speed": "2", "Engine (kW)": "12", "Solar array (kW)": "16"}
    for label, text in typed.items():
        page.get_by_label(label).fill(text)
    solve(page)
    thrust_n = plotted(page, "control", "Available thrust", "y")
    assert thrust_n[0] == pytest.approx(0.6, rel=2e-3) and thrust_n[-1] < 0.4
    assert plotted(page, "trajectory", "Launcher") and plotted(page, "trajectory", "Mars")
    expect(page.locator("#on-the-way")).to_contain_text("4 km²/s²")

    page.get_by_role("link", name="Porkchop plot").click()
    wait_for_traces(page, "sweep-porkchop", "plot.data[0].type === 'contour'")
    page.locator("#sweep-job-cancel").click()  # with some 70 points still to solve
    expect(page.locator("#sweep-job")).to_be_hidden()
    days = click_solved_point(page)
    expect(page.locator("#key-time")).to_be_visible()
    assert figure(page, "#key-time") == days
    expect(page.get_by_label("Solar array (kW)")).to_have_value("16")
    assert "solution=" in page.url


def test_four_burns_of_at_most_90_minutes_to_a_slot(page):
    pick(page, ["GTO, Kourou"], ["GEO slot", "19.2° E"])
    fit_out(page, "7.2 t", "400", "320")
    page.get_by_text("Engine limits").click()
    typed = {"Longest burn (h)": "90 min", "Most burns": "4", "Duration (h)": "3 d"}
    for label, text in (typed | {"Departure date": "2030-03-21"}).items():
        page.get_by_label(label).fill(text)
    solve(page)
    expect(page.locator("#burn-table tbody tr")).to_have_count(4)
    expect(page.get_by_label("Horizon")).to_be_hidden()
    plan = pd.read_csv(downloaded(page, "Save the plan as CSV"))
    assert plan.duration_s.max() == pytest.approx(5400, abs=1)
    assert "MAN_START" in downloaded(page, "Save the plan as OCM").read_text()

    page.get_by_role("link", name="See why").click()
    expect(page.locator("#checks .holds")).to_have_count(5)
    assert plotted(page, "limits", "Burn", "y") == pytest.approx(list(plan.duration_s / 60))
    expect(page.locator("#determinant")).to_be_hidden()


def meet(page, section, name):
    page.locator("#open-menu summary").click()
    page.locator(f"#open-as [value={section}]").check()
    if page.locator("#catalogue").is_hidden():
        ring = RECORD | {"MEAN_MOTION": 1.0027, "ECCENTRICITY": 2e-4, "INCLINATION": 0.3}
        objects = [
            ring | {"OBJECT_NAME": each, "NORAD_CAT_ID": 90000 + deg, "MEAN_ANOMALY": deg}
            for each, deg in BELT.items()
        ]
        page.get_by_label("Or paste it").fill(json.dumps(objects))
        page.get_by_role("button", name="Read the text").click()
    page.locator("#object-list").get_by_text(name).click()
    expect(page.locator(f"#{section}-whose")).to_contain_text(name)


def cells(page, row):
    return page.locator("#legs tbody tr").nth(row).locator("td")


def test_a_tour_of_three_satellites_with_stays(page, open_page):
    pick_orbit(page, "departure", "GEO")  # which drops the example's constants
    meet(page, "departure", "TUG")
    meet(page, "target", "ALPHA")
    page.get_by_label("Match its ephemeris on arrival").check()
    fit_out(page, "1 t", "20", "300")
    page.get_by_label("Duration (h)").fill("3 d")
    solve(page)
    spent_kg = [figure(page, "#key-propellant")]
    page.get_by_role("button", name="Add a leg").click()
    expect(page.get_by_label("Stay first")).to_be_focused()
    for count, (name, stay) in enumerate([(MARKUP, "2 d"), ("CHARLIE", "12")], start=2):
        page.get_by_label("Stay first").fill(stay)
        page.get_by_role("button", name="Next leg").click()
        expect(page.locator("#summary")).to_contain_text("Give it a target")
        mass_kg = float(page.get_by_label("Mass (kg)", exact=True).input_value())
        assert mass_kg == pytest.approx(1000 - sum(spent_kg), abs=1e-3)
        meet(page, "target", name)
        page.get_by_role("button", name="Solve", exact=True).click()
        expect(cells(page, count - 1).nth(1)).to_contain_text(name)
        spent_kg.append(figure(page, "#key-propellant"))
    expect(cells(page, 2).nth(2)).to_have_text("2030-03-10 00:00")  # 3 + 2 + 3 + 0.5 days on
    expect(cells(page, 3).nth(1)).to_have_text("11.5 days in all")
    total_kg = cells(page, 3).nth(6).inner_text()
    assert float(total_kg) == pytest.approx(sum(spent_kg), rel=1e-3)
    expect(page.locator("#legs .notice")).to_have_count(0)

    link = page.url
    page = open_page(viewport={"width": 390, "height": 800}, color_scheme="dark")
    page.goto(link)
    expect(cells(page, 3).nth(6)).to_have_text(total_kg)
    assert not overflows(page)
    page.locator("summary", has_text="Examples").click()
    page.get_by_role("link", name=re.compile("^Case A, as")).click()
    expect(page.locator("#legs")).to_be_empty()
    assert "legs" not in page.url
