"""Times the main page in a real Chromium, from a click on Solve, and while dragging.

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
FIGURES = [*IN_VIEW, "burn-map", "control", "elements"]
PAUSE_MS = 1500  # for whatever the last step set off to end
DRAG_S = 5

# Milliseconds from an action to the frame after each of the graphs has finished a new plot.
TIMED = """async ([action, graphs]) => {
    const plots = graphs.map((id) => document.querySelector(`#${id} .js-plotly-plot`));
    const hasAnswer = (plot) => !plot.layout.scene || plot.data.some(({ name }) => name === "Burn");
    const drawn = plots.map((plot) => new Promise((done) => {
        plot.on("plotly_afterplot", () => hasAnswer(plot) && done());
    }));
    const start = performance.now();
    new Function(action)();
    await Promise.all(drawn);
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    return performance.now() - start;
}"""
# Moves a slider to and fro at every frame of the screen. Counts the 3D views that are drawn with ρ
# and δ, under the verdict "Locally optimal", each with another answer than the last.
DRAGGED = """async ([knob, seconds]) => {
    const slider = document.getElementById(`knob-${knob}`);
    let [count, last] = [0, null];
    const plot = document.querySelector("#pulse .js-plotly-plot");
    const note = () => {
        const end_h = plot.layout.xaxis.range[1];
        count += end_h !== last && Boolean(document.querySelector("#verdict .optimal"));
        last = end_h;
    };
    plot.on("plotly_afterplot", note);
    const [start, first] = [performance.now(), Number(slider.value)];
    const elapsed = () => (performance.now() - start) / 1000;
    while (elapsed() < seconds) {
        slider.value = first + 30 * (1 - Math.cos((2 * Math.PI * elapsed()) / seconds));
        slider.dispatchEvent(new Event("input"));
        await new Promise(requestAnimationFrame);
    }
    plot.removeListener("plotly_afterplot", note);
    slider.dispatchEvent(new Event("change"));
    return count / elapsed();
}"""
BYTES_RECEIVED = """performance.getEntriesByType("resource")
    .reduce((sum, entry) => sum + entry.decodedBodySize, 0)"""
SOLVE = "document.getElementById('solve').click()"
ZOOM = """Plotly.relayout(
    document.querySelector('#control .js-plotly-plot'),
    {'xaxis.range[0]': 0, 'xaxis.range[1]': 200 + 200 * Math.random()})"""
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
    report("Case A, new", [solve_with(page, thrust_n + 0.05, IN_VIEW) for thrust_n in thrusts_n])
    report("  with those below the fold", [solve_with(page, thrust_n) for thrust_n in thrusts_n])
    report(
        "Case A, from the cache", [solve_with(page, thrust_n, IN_VIEW) for thrust_n in thrusts_n]
    )
    report("Case A, a step of playback", [timed(page, SCRUB, ["trajectory"]) for _ in thrusts_n])

    page.get_by_role("radio", name="Revolutions").check()
    page.locator("#transfer-revolutions").fill("900")
    report("900 revolutions, new", [solve_with(page, 0.1)])
    solve_with(page, 0.11)
    page.get_by_label("Thrust (N)").fill("0.1")
    page.wait_for_timeout(PAUSE_MS)
    page.evaluate("performance.clearResourceTimings()")
    report("900 revolutions, from the cache", [timed(page, SOLVE, FIGURES)])
    megabytes = page.evaluate(BYTES_RECEIVED) / 1e6
    print(f"{'900 revolutions, all data sent':<44} {megabytes:.2f} MB")
    report("900 revolutions, a zoom", [timed(page, ZOOM, ["elements"]) for _ in thrusts_n])
    report(
        "900 revolutions, a step of playback",
        [timed(page, SCRUB, ["trajectory"]) for _ in thrusts_n],
    )


def drag(page: Page, url: str) -> None:
    for knob in ("thrust_n", "revolutions", "p_km", "i_deg"):
        page.goto(url)
        page.wait_for_selector("html[data-answer=solved]")
        page.get_by_role("button", name="What if").click()
        page.wait_for_selector("#pulse .js-plotly-plot")
        page.wait_for_timeout(PAUSE_MS)
        rate = page.evaluate(DRAGGED, [knob, DRAG_S])
        print(f"{'Case A, dragging ' + knob:<44} {rate:.1f} certified redraws a second")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--repeats", type=int, default=7)
    repeats = parser.parse_args().repeats
    path = os.environ.get("ORBITOPT_CHROMIUM") or shutil.which("chromium")
    with dashboard() as url, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=FLAGS)
        page = browser.new_page(viewport={"width": 1440, "height": 900}, bypass_csp=True)
        page.goto(url)
        page.wait_for_selector("html[data-answer=solved]", timeout=180_000)
        for graph in FIGURES:
            page.wait_for_selector(f"#{graph} .js-plotly-plot")
        measure(page, repeats)
        drag(page, url)


if __name__ == "__main__":
    main()
