"""Everyday missions from the opening page, with no arithmetic and no constant typed."""

import math

import pytest
from playwright.sync_api import expect
from visiting import figure, fit_out, pick, place_at, plotted, solve, wait_until_solved


@pytest.fixture
def page(page):
    page.goto("/")
    wait_until_solved(page)
    return page


@pytest.fixture(autouse=True)
def opening_answer(page):
    expect(page.locator("#improvements")).to_contain_text("1 % more thrust saves 0.197 kg")


@pytest.mark.slow
def test_the_quickest_way_to_geo_with_eclipses_and_what_patience_saves(page):
    pick(page, ["GTO, Cape"], ["GEO"])
    fit_out(page, "1 t", "1 N", "1800")
    page.get_by_label("Least time").check()
    page.get_by_label("No thrust in eclipse").check()
    page.get_by_label("Departure date").fill("2030-03-21")
    solve(page)
    expect(page.locator("#verdict")).to_contain_text("the shadow costs")
    expect(page.locator("#engine-caption")).to_contain_text("stays positive")
    assert plotted(page, "trajectory", "Shadow") and plotted(page, "control", "Shadow")
    assert plotted(page, "burn-map", "Shadow", "z")
    first, last = (place_at(page, step, "Sun now") for step in (1, 2000))
    days, propellant_kg = figure(page, "#key-time"), figure(page, "#key-propellant")
    moved_deg = math.degrees(2 * math.asin(math.dist(first, last) / math.hypot(*first) / 2))
    assert moved_deg == pytest.approx(days, rel=0.03)  # a degree a day

    solve(page, page.get_by_role("link", name="Allow 20 % more time"))
    assert figure(page, "#key-time") == pytest.approx(1.2 * days, rel=1e-3)
    saved_kg = propellant_kg - figure(page, "#key-propellant")
    assert saved_kg > 0.05 * propellant_kg
    assert figure(page, "#change-propellant") == pytest.approx(-saved_kg, rel=0.01)


@pytest.mark.slow
def test_a_cubesat_climbs_to_a_higher_sun_synchronous_orbit(page):
    pick(page, ["Sun-synchronous", "500"], ["Sun-synchronous", "520"])
    fit_out(page, "12", "1.1 mN", "2100")
    page.get_by_label("Least time").check()
    solve(page)
    expect(page.locator("#arrival")).to_contain_text("mean elements")
    assert figure(page, "#arrival-perigee_altitude_km") == 520
    assert figure(page, "#arrival-i_deg") == pytest.approx(97.48, abs=0.01)


@pytest.mark.slow
def test_a_deorbit_shows_its_final_perigee(page):
    pick(page, ["Circular", "700"], ["Perigee only, as for a deorbit", "60"])
    fit_out(page, "500", "22", "220")
    expect(page.locator("#use-estimate")).to_have_text("Use 3")
    page.locator("#use-estimate").click()
    solve(page)
    assert figure(page, "#arrival-perigee_altitude_km") == 60
    expect(page.locator("#arrival-apogee_altitude_km")).to_contain_text("left to the solver")


@pytest.mark.slow
def test_a_geo_satellite_moves_30_degrees_east_in_ten_days(page):
    pick(page, ["GEO"], ["The same orbit, this far ahead", "30"])
    page.get_by_label("Duration (h)").fill("10 d")
    solve(page)
    # A drift of 3° a day takes 2.84 m/s for each degree a day, to start and again to stop.
    assert figure(page, "#key-delta-v") == pytest.approx(2 * 3 * 2.84, rel=0.03)
    for step, apart_deg in ((1, 30), (1000, 15), (2000, 0)):
        other = place_at(page, step, "Other spacecraft")
        own = [plotted(page, "trajectory", "Spacecraft", axis)[0] for axis in "xy"]
        lead = math.atan2(other[1], other[0]) - math.atan2(own[1], own[0])
        assert math.degrees(math.remainder(lead, math.tau)) == pytest.approx(apart_deg, abs=1)


def test_two_chemical_burns_stand_beside_hohmann(page):
    pick(page, ["Circular", "300"], ["Circular", "2000"])
    fit_out(page, "1 t", "20 kN", "320")
    page.get_by_role("radio", name="Burns").check()
    solve(page)
    assert figure(page, "#key-burns") == 2
    hohmann_m_s = figure(page, "small:has-text('by Hohmann')")
    assert hohmann_m_s == pytest.approx(825.6, abs=0.5)
    assert figure(page, "#key-delta-v") == pytest.approx(hohmann_m_s, rel=1e-3)


@pytest.mark.slow
def test_from_the_earth_to_mars(page):
    pick(page, ["Earth"], ["Mars"])
    page.get_by_label("Departure date").fill("2033-02-01")
    expect(page.locator("#target-whose")).to_contain_text("Mars on 2033-02-01")
    fit_out(page, "1 t", "0.4", "3000")
    expect(page.locator("#use-estimate")).to_have_text("Use 690 d")
    page.locator("#use-estimate").click()
    solve(page)
    assert figure(page, "#arrival-a_km") == pytest.approx(1.524, abs=1e-3)
    assert 5400 < figure(page, "#key-delta-v") < 7000  # Hohmann needs 5.6 km/s between circles


@pytest.mark.slow
def test_a_ceiling_is_kept_drawn_and_priced(page):
    pick(page, ["GTO, Cape"], ["GEO"])
    fit_out(page, "2 t", "4", "1800")
    page.get_by_label("Least time").check()
    page.get_by_text("Date, altitude limits").click()
    page.get_by_label("Stay below").fill("40000")
    solve(page)
    expect(page.locator("#verdict")).to_contain_text("altitude limits costs")
    assert max(plotted(page, "trajectory", "Ceiling")) > 40000
    assert 39000 < max(plotted(page, "elements", "Altitude (km)", "y")) <= 40000
