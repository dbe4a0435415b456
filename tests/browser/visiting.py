"""What the browser tests of the pages share."""

import re

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect


def wait_until_solved(page):
    expect(page.locator("html")).to_have_attribute("data-answer", "solved")


def plotted(page, graph, name, axis="x"):
    """The numbers of the named trace, once the graph has drawn it."""
    found = page.wait_for_function(
        """([graph, name, axis]) => {
            const plot = document.querySelector(`#${graph} .js-plotly-plot`);
            const trace = plot?._fullData?.find((each) => each.name === name);
            return trace?.[axis]?.length && Array.from(trace[axis]);
        }""",
        arg=[graph, name, axis],
    )
    return found.json_value()


def wait_for_traces(page, graph, condition):
    """Wait until `condition`, JavaScript on the trace `names` and the `layout`, holds."""
    page.wait_for_function(
        f"""() => {{
            const plot = document.querySelector("#{graph} .js-plotly-plot");
            const [names, layout] = [plot?.data?.map((trace) => trace.name), plot?.layout];
            try {{ return {condition}; }} catch {{ return false; }}
        }}"""
    )


def serious_findings(page):
    """What an axe scan finds, once nothing is fading any more."""
    page.wait_for_function("() => document.getAnimations().length === 0")
    return [
        (finding["id"], [node["html"] for node in finding["nodes"]])
        for finding in Axe().run(page).response["violations"]
        if finding["impact"] in ("serious", "critical")
    ]


def overflows(page):
    """Once the plots fit their frames: Plotly resizes a moment after the window does."""
    page.wait_for_function(
        """() => [...document.querySelectorAll(".js-plotly-plot")].every(
            (plot) => !plot.offsetWidth || plot._fullLayout.width <= plot.offsetWidth + 1)"""
    )
    return page.evaluate("document.documentElement.scrollWidth > innerWidth")


def pick_orbit(page, section, name, amount=None):
    """Pick a named orbit, and wait until the form holds it."""
    menu = page.locator(f".named[data-section={section}]")
    typed = "() => String([...new FormData(document.getElementById('fields'))])"
    before = page.evaluate(typed)
    menu.locator("summary").click()
    button = menu.get_by_role("button", name=name, exact=True)
    if amount:
        button.locator("..").get_by_role("textbox").fill(amount)
    button.click()
    page.wait_for_function(f"before => ({typed})() !== before", arg=before)


def pick(page, departure, target):
    pick_orbit(page, "departure", *departure)
    pick_orbit(page, "target", *target)


def fit_out(page, mass, thrust, isp):
    page.get_by_label("Mass (kg)", exact=True).fill(mass)
    page.get_by_label("Thrust (N)").fill(thrust)
    page.get_by_label("Isp (s)").fill(isp)


def solve(page, control=None):
    """Press Solve or follow a link, and wait for the new answer's lower half too."""
    before = {part: page.locator(part).text_content() for part in ("#key-time", "#improvements")}
    (control or page.get_by_role("button", name="Solve", exact=True)).click()
    for part, text in before.items():
        expect(page.locator(part)).not_to_have_text(text)
    wait_until_solved(page)
    expect(page.locator("#verdict")).to_contain_text("Locally optimal")


def figure(page, selector):
    text = page.locator(selector).inner_text().replace("\u202f", "").replace("−", "-")
    return float(re.search(r"-?[\d.]+", text)[0])


def place_at(page, step, name):
    """Where the player puts a mark when the slider is at this step of 2000."""
    clock = page.locator("#clock")
    before = clock.inner_text()
    page.get_by_label("Time along the transfer").fill(str(step))
    expect(clock).not_to_have_text(before)
    return [plotted(page, "trajectory", name, axis)[0] for axis in "xyz"]
