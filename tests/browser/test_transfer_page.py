"""The main page, used as a visitor would."""

import json
import math
import re
from pathlib import Path

import pytest
from playwright.sync_api import expect
from visiting import overflows, plotted, serious_findings, wait_for_traces, wait_until_solved

from orbitopt_core.problem.presets import PRESETS
from orbitopt_core.problem.reading.schema import with_value
from orbitopt_core.web.links import link_to

DATA = Path(__file__).parents[1] / "data"
CASE_A_PROPELLANT = "118.53"


def solve(page):
    page.get_by_role("button", name="Solve", exact=True).click()


def starts_a_job(request):
    """Other than the search that an idle server makes by itself."""
    body = request.post_data or ""
    return '"id":"solve-dispatched"' in body and '"kind":' in body


def downloaded(page, control):
    with page.expect_download() as download:
        control.click()
    return download.value


def eye(page):
    return page.locator("#trajectory .js-plotly-plot").evaluate("p => p.layout.scene.camera.eye")


def turn_the_view(page):
    """Drag until it takes: Plotly ignores the mouse for half a second after drawing a scene."""
    before = eye(page)
    for _ in range(20):
        page.locator("#trajectory").hover()
        page.mouse.down()
        page.mouse.move(700, 550, steps=3)
        page.wait_for_timeout(200)
        page.mouse.up()
        if eye(page) != pytest.approx(before, abs=0.01):
            return eye(page)
    pytest.fail("The view snaps back after a drag.")


def gap_under_the_trajectory(page):
    """How far below the 3D view's card the card of the histories begins, in pixels."""
    upper, lower = (
        page.locator(f".card:has(#{name})").bounding_box() for name in ("trajectory", "control")
    )
    return lower["y"] - upper["y"] - upper["height"]


@pytest.mark.slow
def test_solving_again_from_the_cache_and_cancelling(page):
    jobs = []
    page.on("request", lambda sent: starts_a_job(sent) and jobs.append(sent))
    propellant, thrust = page.locator("#key-propellant"), page.get_by_label("Thrust (N)")
    page.goto("/")
    expect(propellant).to_have_text(CASE_A_PROPELLANT)
    expect(page.locator("#verdict")).to_contain_text("Locally optimal")
    expect(page.locator("#burn-table tbody tr")).to_have_count(11)
    assert plotted(page, "control", "ρ")[-1] == pytest.approx(146.00656, abs=1e-3)
    for part in ("#solve", "#verdict", ".key-figures", "#trajectory"):
        expect(page.locator(part)).to_be_in_viewport(ratio=1)

    assert 0 < gap_under_the_trajectory(page) < 30
    expect(page.locator("#arrival-a_km")).to_have_text("42165 km")
    expect(page.locator("#paper")).to_contain_text("146.36 h")
    assert plotted(page, "elements", "Inclination (°)", "y")[0] == pytest.approx(7.004, abs=1e-3)
    page.get_by_label("The paper's elements").check()
    assert plotted(page, "elements", "P (km)", "y")[0] == 11625

    page.get_by_label("Horizon (h)").fill("200")
    page.get_by_role("button", name="Extend").click()
    wait_for_traces(page, "control", "Math.abs(layout.xaxis.range[1] - 200) < 0.01")

    thrust.fill("12,5")
    expect(page.locator("#stale")).to_be_visible()
    expect(page.locator("#downloads")).to_be_hidden()
    solve(page)
    expect(propellant).not_to_have_text(CASE_A_PROPELLANT)
    time_h = float(page.locator("#key-time").inner_text())
    for graph in ("control", "elements"):
        wait_for_traces(page, graph, f"Math.abs(layout.xaxis.range[1] - {time_h}) < 0.01")
    expect(page).to_have_url(re.compile("thrust_n=12.5"))
    expect(page.locator("#change-propellant")).to_contain_text("−")
    assert jobs  # for the horizon

    jobs.clear()
    thrust.fill("10")
    thrust.press("Enter")
    expect(propellant).to_have_text(CASE_A_PROPELLANT)
    assert not jobs

    thrust.fill("0.01")
    page.get_by_role("radio", name="Revolutions").check()
    page.locator("#transfer-revolutions").fill("9500")
    page.get_by_label("Include oblateness (J2)").check()
    page.get_by_label("Mean target orbit").uncheck()
    solve(page)
    page.locator("#solving-cancel").click()  # a search that began while idle has a Cancel too
    expect(page.locator("#summary")).to_contain_text("Cancelled")
    expect(page.locator("#control")).to_be_hidden()
    expect(thrust).to_have_value("0.01")


def test_typing_a_failure_and_its_remedy(page):
    page.goto("/")
    wait_until_solved(page)
    page.locator("#target-choice").get_by_label("Classical").check()
    size, message = page.locator("#target-a_km"), page.locator("#target-a_km-message")
    expect(size).to_have_value("42165")
    expect(page.locator("#stale")).to_be_hidden()

    size.fill("400")
    expect(message).to_contain_text("altitude")
    size.fill(" 30 000 ")
    expect(message).to_be_empty()
    wait_for_traces(page, "trajectory", "!names.includes('Burn') && names.includes('Target')")
    assert max(plotted(page, "trajectory", "Target")) == pytest.approx(30000, rel=1e-3)
    size.fill("42165")

    page.get_by_role("radio", name="Revolutions").check()
    expect(page.locator("#transfer-revolutions-message")).to_contain_text("Enter a number")
    page.locator("#use-estimate").click()
    expect(page.locator("#estimate")).to_contain_text("to solve")
    page.locator("#transfer-revolutions").fill("3")
    solve(page)
    expect(page.locator("#summary")).to_contain_text("Infeasible")
    expect(page.locator("#verdict")).to_have_count(0)
    expect(page.locator("#downloads")).to_be_hidden()
    wait_for_traces(page, "trajectory", "!names.includes('Burn')")
    wait_for_traces(page, "control", "!plot")

    page.locator("#transfer-revolutions").fill("30")
    expect(page.locator("#summary")).to_be_hidden()
    expect(page.locator("#stale")).to_be_visible()
    page.locator("#transfer-revolutions").fill("3")

    page.locator("#summary").get_by_role("link", name=re.compile("revolutions")).click()
    wait_until_solved(page)
    assert float(page.locator("#transfer-revolutions").input_value()) > 3
    wait_for_traces(page, "trajectory", "names.includes('Burn')")


@pytest.mark.slow
def test_the_address_holds_the_problem(page):
    name = '<img src="x"> & co'
    thrust = page.get_by_label("Thrust (N)")
    page.goto("/" + link_to(with_value(PRESETS["case-b"], "name", name)))
    expect(page.locator("#key-time")).to_have_text("316.06")
    expect(page.get_by_label("Name", exact=True)).to_have_value(name)

    page.get_by_text("Examples", exact=True).click()
    page.get_by_role("link", name=PRESETS["case-a"].name).click()
    expect(page.locator("#key-time")).to_have_text("146.01")
    page.go_back()
    expect(page.locator("#key-time")).to_have_text("316.06")
    expect(thrust).to_have_value("5")

    thrust.fill("7")
    page.get_by_role("link", name="Optimality").click()
    expect(page.locator("#judgement h2")).to_have_text(name)
    page.get_by_role("link", name="Transfer").click()
    expect(thrust).to_have_value("7")
    wait_for_traces(page, "trajectory", "names.includes('Burn')")

    page.reload()
    expect(thrust).to_have_value("5")
    page.get_by_text("Recent", exact=True).click()
    expect(page.locator("#recent-list a")).to_contain_text([name, "Case A"])

    page.goto(page.url.replace("thrust_n=5", "thrust_n=-5"))
    expect(page.locator("#summary")).to_contain_text("mistake")
    expect(thrust).to_have_attribute("aria-invalid", "true")
    expect(page.locator("#summary")).to_contain_text("Thrust: ")
    thrust.fill("6")
    expect(page.locator("#summary")).to_contain_text("Not solved yet")
    page.get_by_role("link", name="Optimality").click()
    expect(page.locator("#judgement")).to_contain_text("Not solved yet")


@pytest.mark.slow
def test_playback_needs_no_server_and_files_go_out_and_in(page, tmp_path):
    page.goto("/")
    wait_until_solved(page)
    wait_for_traces(page, "trajectory", "names.includes('Spacecraft')")
    wait_for_traces(page, "control", "names.includes('ρ')")
    expect(page.locator("#estimate")).not_to_be_empty()
    held, is_holding = [], True
    page.route("**/*", lambda route: held.append(route) if is_holding else route.continue_())
    turned = turn_the_view(page)
    page.get_by_role("button", name="Play").click()
    expect(page.locator("#clock")).to_contain_text("kg")
    page.get_by_label("Time along the transfer").press("End")
    expect(page.locator("#clock")).to_have_text("146.01 h · 1381.5 kg · burning")
    orbit = [plotted(page, "trajectory", "Osculating orbit", axis) for axis in "xyz"]
    assert list(map(math.hypot, *orbit)) == pytest.approx([42165] * len(orbit[0]), abs=1)
    expect(page.locator(".cursor")).to_have_count(2)
    assert eye(page) == pytest.approx(turned, abs=1e-6)
    is_holding = False
    for route in held:
        route.continue_()

    picture = downloaded(page, page.get_by_label("Save “Control and optimality” as SVG"))
    assert "Time (h)" in picture.path().read_text(encoding="utf-8")
    picture = downloaded(page, page.get_by_label("Save “Trajectory” as PNG"))
    assert picture.path().read_bytes().startswith(b"\x89PNG")
    page.get_by_text("Download", exact=True).click()
    saved = tmp_path / "saved.json"
    downloaded(page, page.get_by_role("button", name=re.compile("^Solution"))).save_as(saved)
    assert json.loads(saved.read_bytes())["final_mass_kg"] == pytest.approx(1381.4693, abs=1e-3)

    page.locator("summary", has_text="Open").click()
    page.get_by_label("Or paste it").fill("no orbit at all")
    page.get_by_role("button", name="Read the text").click()
    expect(page.locator("#upload-message")).not_to_be_empty()
    page.get_by_label("Or paste it").fill((DATA / "departures" / "gto.tle").read_text())
    page.get_by_role("button", name="Read the text").click()
    expect(page.locator("#departure-remark")).to_contain_text("Read from a TLE: EXAMPLESAT")
    expect(page.locator("#departure-a_km")).to_be_visible()
    expect(page.locator("#stale")).to_be_visible()

    page.locator("summary", has_text="Open").click()
    page.locator("#file").set_input_files(saved)
    expect(page.locator("#departure-p_km")).to_have_value("11625")
    expect(page.locator("#stale")).to_be_hidden()
    assert "solution=" in page.url


@pytest.mark.slow
def test_a_cheaper_transfer_is_found_unasked_and_opened(start_server, open_page, tmp_path):
    idle = start_server(tmp_path, env={"ORBITOPT_JOBS": "2"})
    page = open_page(base_url=idle.url)
    page.goto("/" + link_to(PRESETS["plane-change-extremal-4"]))
    expect(page.locator("#summary .badge")).to_have_text("Not locally optimal")
    page.locator("#offer").get_by_role("link", name="Show it").click()
    expect(page.locator("#key-propellant")).to_have_text("194.33")
    expect(page.locator("#alternatives tbody tr").first).to_contain_text("Shown")
    expect(page.locator("#offer")).to_be_empty()
    with page.expect_request(lambda request: "search.n_clicks" in (request.post_data or "")):
        page.get_by_role("button", name="Look for cheaper transfers").click()
    page.locator("#alternatives").get_by_role("link", name="Open").last.click()
    expect(page.locator("#offer")).to_contain_text("Another transfer saves")


def test_it_is_accessible_in_both_themes_and_fits_a_phone(open_page):
    page = open_page(viewport={"width": 390, "height": 844})
    page.goto("/" + link_to(PRESETS["geo-relocation"]))
    wait_until_solved(page)
    wait_for_traces(
        page,
        "trajectory",
        "names.includes('Target at departure') "
        "&& plot._fullLayout._size.h > 0.68 * plot.offsetWidth",
    )
    assert 0 < gap_under_the_trajectory(page) < 30
    page.get_by_text("Date, altitude limits, constants and guess").click()
    page.get_by_text("Examples", exact=True).click()
    assert not serious_findings(page)
    assert not overflows(page)
    page.get_by_label("Switch between light and dark").press("Enter")
    expect(page.locator("body")).to_have_css("background-color", "rgb(14, 18, 24)")
    assert not serious_findings(page)


def test_a_server_that_has_gone_is_reported_and_nothing_is_lost(open_page):
    page = open_page(strict=False)
    page.goto("/")
    wait_until_solved(page)
    page.context.set_offline(True)
    page.get_by_label("Thrust (N)").fill("11")
    solve(page)
    expect(page.locator("#form-message")).to_contain_text("not answering")
    assert not serious_findings(page)
    page.context.set_offline(False)
    solve(page)
    expect(page.locator("#key-propellant")).not_to_have_text(CASE_A_PROPELLANT)
    expect(page.locator("#form-message")).to_be_empty()
