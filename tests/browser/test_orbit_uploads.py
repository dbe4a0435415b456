"""Other tools' files in the form: a catalogue's search box, and a target to meet."""

import pytest
from orbit_samples import OEM, OPM, TLE, catalogue
from playwright.sync_api import expect
from visiting import overflows, serious_findings, wait_until_solved

from orbitopt_core.problem.limits import MAX_UPLOAD_BYTES

MARKUP = "<img src=x onerror=alert(1)>"
OBJECTS = [(f"MISSIVE-{index}", 10000 + index, 10) for index in range(3000)]
OBJECTS += [("ISS (INVENTED)", 511, 20), (MARKUP, 25001, 30)]


def open_menu(page, end):
    page.locator("summary", has_text="Open").click()
    page.get_by_role("radio", name=end).check()


def choose(page, text):
    file = {"name": "download.txt", "mimeType": "text/plain", "buffer": text.encode()}
    page.locator("#file").set_input_files(file)


def node_deg(page, section):
    return round(float(page.locator(f"#{section}-raan_deg").input_value()))


@pytest.mark.slow
def test_both_ends_are_found_in_a_catalogue(page):
    page.goto("/")
    wait_until_solved(page)
    open_menu(page, "As the departure")
    choose(page, catalogue("tle", OBJECTS))
    search = page.get_by_label("Find an object by name or number")
    listed = page.locator("#object-list button")
    expect(search).to_be_focused()
    expect(page.locator("#object-count")).to_contain_text("3,002 of 3,002 objects")
    search.fill("iss")
    expect(listed.first).to_have_text("ISS (INVENTED) (511, 2030-001A)")
    assert serious_findings(page) == []
    assert not overflows(page)
    search.fill("no such thing")
    expect(listed).to_have_count(0)
    search.fill("00511 inv")
    search.press("Enter")
    expect(page.locator("#departure-remark")).to_contain_text("a TLE: ISS (INVENTED)")
    expect(search).to_be_hidden()
    assert node_deg(page, "departure") == 20

    open_menu(page, "As a target to meet")
    search.fill("25001")
    listed.click()
    expect(page.locator("#target-remark")).to_contain_text(MARKUP)
    expect(page.locator("#target-whose")).to_contain_text(MARKUP)
    assert (node_deg(page, "departure"), node_deg(page, "target")) == (20, 30)


@pytest.mark.slow
def test_a_target_is_carried_once_the_departure_has_a_date(page, tmp_path):
    page.goto("/")
    wait_until_solved(page)
    open_menu(page, "As a target to meet")
    choose(page, TLE)
    expect(page.locator("#upload-message")).to_contain_text("Give a departure date")
    page.get_by_role("radio", name="As the departure").check()
    choose(page, OPM.replace("03-01T12:30:15.250", "03-03T12:00:00"))
    expect(page.locator("#departure-remark")).to_contain_text("at 2030-03-03T12:00:00 UTC")
    open_menu(page, "As a target to meet")
    choose(page, TLE)
    remark = "carried 2 d on by SGP4, turned from TEME into EME2000"
    expect(page.locator("#target-remark")).to_contain_text(remark)
    page.locator("#oblate").check()
    open_menu(page, "As a target to meet")
    choose(page, OPM)
    expect(page.locator("#target-remark")).to_contain_text("by two-body motion with J2")

    open_menu(page, "As the departure")
    comments = f"COMMENT {'x' * 240}\n" * (MAX_UPLOAD_BYTES // 240)
    long_file = tmp_path / "long.oem"  # Playwright takes ten seconds to pass as much in a buffer
    long_file.write_text(OEM.replace("COMMENT With accelerations\n", comments))
    page.locator("#file").set_input_files(long_file)
    expect(page.locator("#departure-remark")).to_contain_text("the last of 4 states")
    expect(page.locator("#target-remark")).to_be_empty()
    expect(page.locator("#target-whose")).to_contain_text("on 2030-03-01. It follows")
