"""What is picked and typed in the form reaches the problem."""

import pytest
from playwright.sync_api import expect
from visiting import pick_orbit, wait_until_solved

from orbitopt_core.problem.model import Model
from orbitopt_core.problem.reading.schema import problem_from_dict, with_value
from orbitopt_core.web.links import nested, read_link


def asked(page):
    """Press Solve, and read the problem from the address."""
    before = page.url
    page.get_by_role("button", name="Solve", exact=True).click()
    page.wait_for_function("before => location.href !== before", arg=before)
    return problem_from_dict(nested(read_link(page.url.partition("#")[2]).fields))


@pytest.mark.slow
def test_bodies_named_orbits_units_and_conditions_reach_the_problem(page):
    page.goto("/")
    wait_until_solved(page)
    expect(page.locator("#constants")).to_contain_text("9.8")
    pick_orbit(page, "departure", "GTO, Cape")
    pick_orbit(page, "target", "GEO")
    expect(page.locator("#constants")).to_be_hidden()
    page.get_by_label("Mass (kg)", exact=True).fill("2 t")
    page.get_by_label("Thrust (N)").fill("350 mN")
    page.get_by_label("Least time").check()
    page.get_by_label("No thrust in eclipse").check()
    expect(page.get_by_label("Departure date")).to_be_visible()
    page.get_by_label("Include oblateness (J2)").check()
    problem = asked(page)
    assert (problem.spacecraft.mass_kg, problem.spacecraft.thrust_n) == (2000, 0.35)
    assert problem.model == Model(j2=1.08262668e-3, eclipses=True)
    assert problem.departure.mean and problem.target.mean
    assert problem.transfer.final_longitude_rad is None

    pick_orbit(page, "departure", "Earth")
    pick_orbit(page, "target", "Mars")
    expect(page.get_by_label("Central body")).to_have_value("sun")
    page.get_by_label("Departure date").fill("2033-04-01")
    expect(page.locator("#target-whose")).to_contain_text("Mars on 2033-04-01")
    page.get_by_label("Least propellant").check()
    page.get_by_label("Duration (h)").fill("1.5 yr")
    problem = asked(page)
    assert problem.is_rendezvous and problem.transfer.duration_h == 13149
    assert problem.target.elements["a_km"] == pytest.approx(227.9e6, rel=1e-3)

    page.reload()
    expect(page.locator("#target-whose")).to_contain_text("Mars on 2033-04-01")
    anomaly = page.locator("#target-anomaly_deg")
    before = anomaly.input_value()
    page.get_by_label("Departure date").fill("2033-05-01")
    expect(anomaly).not_to_have_value(before)
    assert asked(page) == with_value(problem, "departure.epoch", "2033-05-01")
    anomaly.fill("10")
    expect(page.locator("#target-whose")).to_be_empty()
    assert asked(page).target.ephemeris is None


def test_the_suggestion_the_link_and_the_messages_belong_to_what_is_typed(open_page):
    permissions = ["clipboard-read", "clipboard-write"]
    page = open_page(viewport={"width": 1280, "height": 800}, permissions=permissions)
    page.goto("/")
    wait_until_solved(page)
    pick_orbit(page, "departure", "Sun-synchronous", "500")
    pick_orbit(page, "target", "Circular", "900")
    expect(page.locator("#use-estimate")).to_be_in_viewport(ratio=1)

    page.get_by_label("Duration (h)").fill("77")
    page.get_by_role("button", name="Copy link").click()
    expect(page.locator("#copy-link")).to_have_attribute("data-copied", "")
    link = page.evaluate("navigator.clipboard.readText()").partition("#")[2]
    assert read_link(link).fields["transfer.duration_h"] == "77"

    page.locator(".named[data-section=target] summary").click()
    page.locator("#target-altitude").fill("9000")
    page.locator(".named[data-section=target]").get_by_text("Sun-synchronous").click()
    expect(page.locator("#target-message")).to_contain_text("No orbit this high")
    page.get_by_label("Duration (h)").fill("78")
    expect(page.locator("#target-message")).to_be_empty()
    page.locator("summary", has_text="Open").click()
    page.get_by_label("Or paste it").fill("7000 0 0")
    page.get_by_role("button", name="Read the text").click()
    expect(page.locator("#upload-message")).to_contain_text("six numbers")
    page.get_by_label("Or paste it").fill("7000 0 0 0")
    expect(page.locator("#upload-message")).to_be_empty()
