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

ROOT = Path(__file__).parents[2]
PATIENCE_S = 120  # the first solve may have to compile, on a busy machine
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
    shared = launch(tmp_path_factory.mktemp("cache"))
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


@pytest.fixture
def open_page(browser, request):
    """Open a new visitor's page: `open_page(strict=True, **context options)`.

    A test that stops its server passes `strict=False`, since the console then has to complain.
    """
    contexts, complaints = [], []

    def note_request(sent):
        address = urlsplit(sent.url)
        if address.scheme not in ("data", "blob") and address.hostname != "127.0.0.1":
            complaints.append(f"request to {sent.url}")

    def note_message(message):
        if message.type == "error":
            complaints.append(message.text)

    def open_one(strict=True, **options):
        options.setdefault("viewport", {"width": 1440, "height": 900})
        if "base_url" not in options:
            options["base_url"] = request.getfixturevalue("server").url
        contexts.append(browser.new_context(**options))
        page = contexts[-1].new_page()
        page.set_default_timeout(PATIENCE_S * 1000)
        page.on("request", note_request)
        if strict:
            page.on("console", note_message)
            page.on("pageerror", lambda error: complaints.append(str(error)))
        return page

    yield open_one
    seen = list(complaints)
    for context in contexts:
        context.close()
    assert not seen


@pytest.fixture
def page(open_page):
    return open_page()
