"""Set-up and everyday tasks, with nothing but Python 3.11 or later.

  python tasks.py serve [--port N]   start the dashboard
  python tasks.py test [ARGUMENTS]   run the tests, browser included; arguments go to pytest
  python tasks.py lint               run ruff, mypy, import-linter and ESLint
  python tasks.py setup              only install, with the development tools

Each task first installs what it needs into .venv, if that is missing or out of date.
"""

import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
SCRIPTS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = SCRIPTS / "python"
ESLINT = ROOT / ".ci" / "eslint"
OLDEST_PYTHON = (3, 11)
BROWSERS = ("chromium", "chromium-browser", "google-chrome")
WARM_UP = """
from orbitopt_core import disperse, solve
from orbitopt_core.problem.presets import PRESETS
disperse(solve(PRESETS["case-a"], time_limit_s=None), samples=1)
"""


def serve(*arguments: str) -> None:
    install()
    command = [str(PYTHON), "-P", "-m", "orbitopt_core", "serve", *arguments]
    if os.name == "posix":
        os.execv(command[0], command)  # so that a signal to this process reaches the server
    run(*command)


def test(*arguments: str) -> None:
    setup()
    provide_browser()
    if not shutil.which("redis-server") and not install_debian_package("redis-server"):
        say("redis-server is not on PATH, so the tests of Celery workers will be skipped.")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # idle threads would spin on the other core
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # the tests start hundreds of processes
    # Once, and not in pytest's workers: code that was just compiled can round otherwise than its
    # copy on disk, and some tests compare processes bit for bit.
    run(PYTHON, "-c", WARM_UP)
    run(PYTHON, "-m", "pytest", *(arguments or ("--numprocesses=2", "--dist=loadfile")))


def lint() -> None:
    setup()
    run(PYTHON, "-m", "ruff", "check")
    run(PYTHON, "-m", "ruff", "format", "--check")
    run(PYTHON, "-m", "mypy")
    run(SCRIPTS / "lint-imports")
    install_eslint()
    eslint = ESLINT / "node_modules" / "eslint" / "bin" / "eslint.js"
    run("node", eslint, "--config", ESLINT / "eslint.config.js", "assets")


def setup() -> None:
    install("dev")


def install(extra: str = "") -> None:
    """Install the project into .venv, unless this very pyproject.toml is installed already."""
    digest = hashlib.sha256(bytes(ROOT) + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    stamp = ENVIRONMENT / "installed.txt"
    installed = (
        stamp.read_text()
        if stamp.exists() and any(map(Path.exists, SCRIPTS.glob("python*")))
        else ""
    )
    if installed.startswith(digest + extra):
        return
    say("Installing into .venv. This takes a minute or two, once.")
    if not installed:
        run(sys.executable, "-m", "venv", ENVIRONMENT)
    pip = (PYTHON, "-m", "pip", "--disable-pip-version-check")
    run(*pip, "install", "--quiet", "--editable", f".[{extra}]" if extra else ".")
    stamp.write_text(digest + extra)


def install_eslint() -> None:
    """With the system's Node.js, unless this very lock file is installed already."""
    if not shutil.which("npm") and not install_debian_package("npm"):
        sys.exit("ESLint needs Node.js 18.18 or later. Install it, with npm, and run this again.")
    lock = (ESLINT / "package-lock.json").read_bytes()
    stamp = ESLINT / "node_modules" / "installed.json"
    if not (stamp.exists() and stamp.read_bytes() == lock):
        say("Installing ESLint, once.")
        npm = shutil.which("npm")  # on Windows a .cmd file, which its bare name does not start
        run(npm, "ci", "--prefix", ESLINT, "--no-audit", "--no-fund")
        stamp.write_bytes(lock)


def provide_browser() -> None:
    if os.environ.get("ORBITOPT_CHROMIUM") or any(map(shutil.which, BROWSERS)):
        return
    if not install_debian_package("chromium"):
        say("Fetching Playwright's Chromium. To use your own, set ORBITOPT_CHROMIUM to its path.")
        run(PYTHON, "-m", "playwright", "install", "chromium")


def install_debian_package(name: str) -> bool:
    """Only as root, as in a container: a task should never ask for a password."""
    if not shutil.which("apt-get") or os.geteuid() != 0:
        return False
    say(f"Installing {name} with apt-get.")
    quietly = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
    for words in (["update"], ["install", "--yes", "--no-install-recommends", name]):
        subprocess.run(["apt-get", "-qq", *words], env=quietly, stdout=subprocess.DEVNULL)
    return shutil.which(name) is not None


def run(*command: object) -> None:
    if status := subprocess.run([str(word) for word in command], cwd=ROOT).returncode:
        sys.exit(status)


def say(sentence: str) -> None:
    print(sentence, file=sys.stderr, flush=True)


def main() -> None:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("OrbitOpt needs Python 3.11 or later.")
    name, *arguments = sys.argv[1:] or [""]
    tasks = {"serve": serve, "test": test} | ({} if arguments else {"lint": lint, "setup": setup})
    if name not in tasks:
        print(__doc__)
        sys.exit(0 if name in ("", "-h", "--help") else 2)
    try:
        tasks[name](*arguments)
    except KeyboardInterrupt:
        sys.exit(130)


if __name__ == "__main__":
    main()
