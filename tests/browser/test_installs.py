"""The main job from a clean install. Run it with `python tasks.py test -m installs`."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from dependencies import lower_bounds
from playwright.sync_api import expect

ROOT = Path(__file__).parents[2]
# The oldest versions that pyproject.toml allows have no wheels for a later Python.
OLDEST = "oldest" if sys.version_info < (3, 13) else "newest"


def run(*words, folder):
    done = subprocess.run(words, cwd=folder, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr
    return done


@pytest.mark.installs
@pytest.mark.parametrize(
    ("source", "versions"),
    [("wheel", "newest"), pytest.param("git", OLDEST, marks=pytest.mark.slow)],
)
def test_a_clean_install_does_the_main_job(source, versions, tmp_path, open_page, monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "kernels"))
    requirement = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        run(sys.executable, "-m", "build", "--outdir", tmp_path, folder=ROOT)
        requirement = next(tmp_path.glob("*.whl"))
    run(sys.executable, "-m", "venv", "new", folder=tmp_path)
    scripts = tmp_path / "new" / ("Scripts" if os.name == "nt" else "bin")
    pins = lower_bounds() if versions == "oldest" else []
    install = (scripts / "python", "-m", "pip", "install", "--only-binary=:all:", "--no-compile")
    run(*install, requirement, *pins, folder=tmp_path)
    site_packages = next((tmp_path / "new").rglob("site-packages"))
    assert {"app", "pages", "assets"}.isdisjoint(path.stem for path in site_packages.iterdir())

    orbitopt, case_a = scripts / "orbitopt", ROOT / "tests" / "data" / "cases" / "case-a.toml"
    solved = run(orbitopt, "solve", case_a, "--json", "--report", "a.html", folder=tmp_path)
    assert json.loads(solved.stdout)["final_mass_kg"] == pytest.approx(1381.4693, abs=1e-4)
    assert "compil" in solved.stderr.lower()

    serve = [orbitopt, "serve", "--port", "0"]
    with subprocess.Popen(serve, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as server:
        try:
            page = open_page(base_url=re.search(r"http://\S+", server.stdout.readline())[0])
            page.goto("/")
            expect(page.get_by_text(re.compile("locally optimal", re.I)).first).to_be_visible()
            assert page.evaluate("getComputedStyle(document.body).getPropertyValue('--ink')")
            for path in ("/optimality", "/trades", "/learn"):
                page.goto(path)
                expect(page.locator(".js-plotly-plot .trace").first).to_be_attached()
            page.close()
        finally:
            server.terminate()
