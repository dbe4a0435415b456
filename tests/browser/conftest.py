"""A real server and a real Chromium, watched for console errors and outside requests."""

import contextlib
import os
import shutil
import socket
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

import psutil
import pytest
from playwright.sync_api import expect, sync_playwright

from orbitopt_core.jobs.storage.disk_store import DiskStore
from orbitopt_core.jobs.storage.keys import code_version

ROOT = Path(__file__).parents[2]
PATIENCE_S = 120  # the first solve may have to compile, on a busy machine
DESKTOP = {"width": 1440, "height": 900}
CHROMIUM_FLAGS = [
    "--use-angle=swiftshader",
    "--enable-unsafe-swiftshader",
    "--disable-gpu-compositing",  # only WebGL needs the emulated graphics card, which is slow
    "--disable-background-networking",
    "--disable-component-update",
]

expect.set_options(timeout=PATIENCE_S * 1000)


@dataclass
class Server:
    port: int
    folder: Path
    process: subprocess.Popen

    @property
    def url(self):
        return f"http://127.0.0.1:{self.port}"

    def abandon_jobs(self):
        """Those of a page that has gone would run on for a minute and a half."""
        ledger, board = DiskStore(self.folder / "jobs"), f"board:web:{code_version()}"
        with ledger.lock("board"):
            if jobs := ledger.get(board):
                ledger.set(board, [job | {"tickets": {}} for job in jobs])

    def stop(self):
        if self.process.poll() is None:
            parent = psutil.Process(self.process.pid)
            for process in [*parent.children(recursive=True), parent]:
                with contextlib.suppress(psutil.NoSuchProcess):
                    process.kill()
        self.process.wait()


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def launch(folder, port=None, env=None):
    port = port or free_port()
    process = subprocess.Popen(
        [sys.executable, str(ROOT / "app.py"), "--port", str(port)],
        env=os.environ | {"ORBITOPT_CACHE_DIR": str(folder)} | (env or {}),
    )
    server = Server(port, Path(folder), process)
    deadline = time.monotonic() + PATIENCE_S
    while process.poll() is None and time.monotonic() < deadline:
        with contextlib.suppress(OSError), socket.create_connection(("127.0.0.1", port)):
            return server
        time.sleep(0.1)
    server.stop()
    pytest.fail("The server did not start.")


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    # With one slot it starts no search unasked, which would take the cores from the next test.
    shared = launch(tmp_path_factory.mktemp("cache"), env={"ORBITOPT_JOBS": "1"})
    yield shared
    shared.stop()


@pytest.fixture
def start_server():
    """Start a server of the test's own: `start_server(folder, port=None, env=None)`."""
    started = []

    def start(*arguments, **options):
        started.append(launch(*arguments, **options))
        return started[-1]

    yield start
    for own in started:
        own.stop()


@pytest.fixture(scope="session")
def browser():
    """The system's Chromium if there is one, or else Playwright's."""
    names = ("chromium", "chromium-browser", "google-chrome")
    path = os.environ.get("ORBITOPT_CHROMIUM") or next(filter(None, map(shutil.which, names)), None)
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=path, args=CHROMIUM_FLAGS)
        yield chromium
        chromium.close()


@pytest.fixture(scope="session")
def warm_tab(browser, server):
    """A tab that keeps its compiled scripts from test to test, which halves the time to load."""
    context = browser.new_context(base_url=server.url)
    yield context.new_page()
    context.close()


def forget_the_visit(tab, origin):
    tab.unroute_all(behavior="ignoreErrors")
    tab.mouse.up()
    tab.goto("about:blank")
    tab.context.set_offline(False)
    tab.context.clear_permissions()
    tab.goto(f"{origin}/assets/logo.svg")  # of the same origin, with no script to store more
    tab.evaluate("localStorage.clear(), sessionStorage.clear()")
    tab.goto("about:blank")


@pytest.fixture
def open_page(browser, request):
    """Open a new visitor's page, of the shared server unless `base_url` names another.

    A test that stops its server passes `strict=False`, since the console then has to complain.
    """
    complaints, tabs_taken = [], []

    def note_request(sent):
        address = urlsplit(sent.url)
        if address.scheme not in ("data", "blob") and address.hostname != "127.0.0.1":
            complaints.append(f"request to {sent.url}")

    def note_message(message):
        if message.type == "error":
            complaints.append(message.text)

    def note_error(error):
        complaints.append(str(error))

    def blank_page(base_url):
        if not (base_url or tabs_taken):
            server, tab = map(request.getfixturevalue, ("server", "warm_tab"))
            tabs_taken.append(tab)
            leaving.callback(server.abandon_jobs)
            leaving.callback(forget_the_visit, tab, server.url)
            return tab
        context = browser.new_context(base_url=base_url or request.getfixturevalue("server").url)
        leaving.callback(context.close)
        return context.new_page()

    def open_one(
        strict=True, base_url=None, viewport=DESKTOP, color_scheme="light", permissions=()
    ):
        page = blank_page(base_url)
        page.set_viewport_size(viewport)
        page.emulate_media(color_scheme=color_scheme)
        if permissions:
            page.context.grant_permissions(permissions)
        page.set_default_timeout(PATIENCE_S * 1000)
        of_errors = {"console": note_message, "pageerror": note_error} if strict else {}
        for event, listener in ({"request": note_request} | of_errors).items():
            page.on(event, listener)
            leaving.callback(page.remove_listener, event, listener)
        return page

    with contextlib.ExitStack() as leaving:
        yield open_one
        seen = list(complaints)
    assert not seen


@pytest.fixture
def page(open_page):
    return open_page()
