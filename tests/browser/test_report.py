"""The HTML report, opened from a file with no network."""

from dataclasses import replace

from playwright.sync_api import expect

from orbitopt_core import export, solve
from orbitopt_core.problem.presets import PRESETS

NAME = "</title><script>window.ran = true</script> <b>bold</b>"


def test_the_report_opens_offline(browser, tmp_path):
    solution = solve(replace(PRESETS["plane-change-extremal-4"], name=NAME))
    export(solution, "report", report := tmp_path / "report.html")
    with browser.new_context(offline=True) as context:
        page, requests, errors = context.new_page(), [], []
        page.on("request", lambda request: requests.append(request.url))
        page.on("pageerror", errors.append)
        page.on("console", lambda message: message.type == "error" and errors.append(message.text))
        page.goto(report.as_uri(), timeout=120_000)
        expect(page.locator(".plot .plot-container")).to_have_count(8)
        expect(page.locator(".gl-container canvas").first).to_be_visible()
        expect(page.locator("h1")).to_have_text(NAME)
        expect(page.locator(".verdict")).to_have_text(solution.certificate.sentence)
        expect(page.locator(".checks tbody tr")).to_have_count(5)
        expect(page.locator(".asked")).to_contain_text("1000 kg, 100 N, Isp 2000 s")
        expect(page.locator(".verdict")).to_be_in_viewport()
        assert page.evaluate("window.ran") is None
    assert (requests, errors) == ([report.as_uri()], [])
