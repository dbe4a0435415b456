"""A Redis server of the test's own, on a free loopback port."""

import contextlib
import shutil
import socket
import subprocess
import time

import pytest


class RedisServer:
    def __init__(self, folder, *, tls=False):
        self._program = shutil.which("redis-server") or pytest.skip("redis-server is not installed")
        self._folder = folder
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            self.port = probe.getsockname()[1]
        self.url = f"{'rediss' if tls else 'redis'}://127.0.0.1:{self.port}/0"
        self._options = self._tls_options() if tls else {"port": self.port}

    def start(self):
        command = [self._program, "--bind", "127.0.0.1", "--save", ""]
        command += [word for name, value in self._options.items() for word in (f"--{name}", value)]
        self._process = subprocess.Popen(
            list(map(str, command)), cwd=self._folder, stdout=subprocess.DEVNULL
        )
        while self._process.poll() is None:
            with contextlib.suppress(OSError), socket.create_connection(("127.0.0.1", self.port)):
                return self
            time.sleep(0.02)
        pytest.fail("redis-server did not start")

    def stop(self):
        self._process.kill()
        self._process.wait()

    def _tls_options(self):
        """A certificate for 127.0.0.1 alone, from an authority that no system trusts."""
        import trustme  # slow to import, and few tests need it

        authority, identity = trustme.CA(), self._folder / "redis.pem"
        self.authority = self._folder / "authority.pem"
        authority.cert_pem.write_to_path(self.authority)
        authority.issue_cert("127.0.0.1").private_key_and_cert_chain_pem.write_to_path(identity)
        files = {"tls-cert-file": identity, "tls-key-file": identity}
        return files | {"port": 0, "tls-port": self.port, "tls-auth-clients": "no"}


@pytest.fixture
def redis_server(request, tmp_path):
    """Parametrise it indirectly with "tls" for a rediss:// server."""
    server = RedisServer(tmp_path, tls=getattr(request, "param", "") == "tls").start()
    yield server
    server.stop()
