"""A real server on loopback, with a limit on a resource if need be, and plain HTTP to it."""

import contextlib
import http.client
import os
import re
import subprocess
import sys
from dataclasses import dataclass

import psutil

PATIENCE_S = 180


@dataclass
class Server:
    port: int
    process: psutil.Popen

    def send(self, method="GET", path="/", body=None, **headers):
        """The response, with its body as `text`."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE_S)
        with contextlib.closing(connection):
            connection.request(method, path, body, {"Content-Type": "application/json"} | headers)
            response = connection.getresponse()
            response.text = response.read().decode()
        return response


@contextlib.contextmanager
def serving(folder, command=(sys.executable, "-m", "orbitopt_core"), before=None, **settings):
    """It works in `folder`, and calls `before` in its process first."""
    process = psutil.Popen(
        [*command, "serve", "--port", "0"],
        cwd=folder,
        env=os.environ | {"ORBITOPT_CACHE_DIR": str(folder / "cache")} | settings,
        preexec_fn=before,
        stdout=subprocess.PIPE,
        text=True,
    )
    try:
        yield Server(int(re.search(r":(\d+)/", process.stdout.readline())[1]), process)
    finally:
        process.kill()
        process.communicate()
