"""Times the main page in a real Chromium, from a click on Solve to four drawn figures.

    python benchmarks/browser.py [--repeats N]

It starts a server of its own on an empty cache, and needs the `dev` extra. WebGL is drawn in
software, which is slower than any graphics card.
"""

import argparse
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

ROOT = Path(__file__).parents[1]
FLAGS = [
    "--use-angle=swiftshader",
    "--enable-unsafe-swiftshader",
    "--disable-gpu-compositing",  # only WebGL needs the emulated graphics card
    "--disable-background-networking",
]
IN_VIEW = ["trajectory", "projections"]
FIGURES = [*IN_VIEW, "control", "elements"]
PAUSE_MS = 1500  # for whatever the last step set off to end

# Milliseconds from an action to the frame after each of the graphs has finished a new plot.
TIMED = """async ([action, graphs]) => {
    const plots = graphs.map((id) => document.querySelector(`#${id} .js-plotly-plot`));
    const hasAnswer = (plot) => plot.data.some((trace) => trace.name === "Burn");
    const drawn = plots.map((plot) => new Promise((done) => {
        plot.on("plotly_afterplot", () => hasAnswer(plot) && done());
    }));
    const start = performance.now();
    new Function(action)();
    await Promise.all(drawn);
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    return performance.now() - start;
}"""
BYTES_RECEIVED = """performance.getEntriesByType("resource")
    .reduce((sum, entry) => sum + entry.decodedBodySize, 0)"""
SOLVE = "document.getElementById('solve').click()"
ZOOM = """Plotly.relayout(
    document.querySelector('#control .js-plotly-plot'),
    {'xaxis.range': [0, 2000 * Math.random()]})"""
SCRUB = """const scrubber = document.querySelector('#scrubber input');
    scrubber.value = scrubber.max * Math.random();
    scrubber.dispatchEvent(new Event('input'))"""


@contextmanager
def dashboard() -> Iterator[str]:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as cache:
        command = [sys.executable, str(ROOT / "app.py"), "--port", "0"]
        environment = os.environ | {"ORBITOPT_CACHE_DIR": cache}
        with subprocess.Popen(
            command, env=environment, stdout=subprocess.PIPE, text=True
        ) as server:
            try:
                assert server.stdout
                words = (word for line in server.stdout for word in line.split())
                yield next(word for word in words if word.startswith("http"))
            finally:
                server.terminate()


def timed(page: Page, action: str, graphs: list[str]) -> float:
    page.wait_for_timeout(PAUSE_MS)
    return float(page.evaluate(TIMED, [action, graphs])) / 1000


def solve_with(page: Page, thrust_n: float, graphs: list[str] = FIGURES) -> float:
    page.get_by_label("Thrust (N)").fill(f"{thrust_n:g}")
    return timed(page, SOLVE, graphs)


def report(what: str, seconds: list[float]) -> None:
    print(f"{what:<44} median {statistics.median(seconds):5.2f} s, worst {max(seconds):5.2f} s")


def measure(page: Page, repeats: int) -> None:
    thrusts_n = [10 + 0.1 * step for step in range(1, repeats + 1)]
    report("Case A, new", [solve_with(page, thrust_n) for thrust_n in thrusts_n])
    report("Case A, from the cache", [solve_with(page, thrust_n) for thrust_n in thrusts_n])
    report("  the figures in view", [solve_with(page, thrust_n, IN_VIEW) for thrust_n in thrusts_n])
    report("Case A, a step of playback", [timed(page, SCRUB, ["trajectory"]) for _ in thrusts_n])

    page.get_by_role("radio", name="Revolutions").check()
    page.locator("#transfer-revolutions").fill("900")
    report("900 revolutions, new", [solve_with(page, 0.1)])
    page.wait_for_timeout(PAUSE_MS)
    page.evaluate("performance.clearResourceTimings()")
    report("900 revolutions, from the cache", [timed(page, SOLVE, FIGURES)])
    megabytes = page.evaluate(BYTES_RECEIVED) / 1e6
    print(f"{'900 revolutions, all data sent':<44} {megabytes:.2f} MB")
    report("900 revolutions, a zoom", [timed(page, ZOOM, ["control"]) for _ in thrusts_n])
    report(
        "900 revolutions, a step of playback",
        [timed(page, SCRUB, ["trajectory"]) for _ in thrusts_n],
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--repeats", type=int, default=7)
    repeats = parser.parse_args().repeats
    path = os.environ.get("ORBITOPT_CHROMIUM") or shutil.which("chromium")
    with dashboard() as url, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=FLAGS)
        page = browser.new_page(viewport={"width": 1440, "height": 900})
        page.goto(url)
        page.wait_for_selector("html[data-answer=solved]", timeout=180_000)
        page.wait_for_selector("#trajectory canvas")
        measure(page, repeats)


if __name__ == "__main__":
    main()
