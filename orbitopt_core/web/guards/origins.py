"""Keeps other sites out: from the server, by the Host header, and from its pages, by a policy."""

import ipaddress
import re
import socket
from collections.abc import Iterable
from fnmatch import fnmatchcase

import flask
from dash import Dash

_HOST = re.compile(r"(?:\[(?P<ipv6>[0-9a-f:.]+)\]|(?P<name>[\w.-]+?)\.?)(?::\d+)?", re.ASCII)
_SOURCES = {
    "default-src": "'self'",
    "style-src": "'self' 'unsafe-inline'",  # Dash, Plotly and MathJax write their own
    "img-src": "'self' data: blob:",  # figures are saved through these
    "base-uri": "'none'",
    "form-action": "'self'",
    "object-src": "'none'",
    "frame-ancestors": "'none'",
}


def guard(app: Dash, names: Iterable[str]) -> None:
    """Serve only IP addresses, this machine's own names and `names`, which may hold a `*`."""
    machine = socket.gethostname()
    own = ("localhost", "*.localhost", machine, f"{machine.partition('.')[0]}.local")
    patterns = [name.lower() for name in (*own, *names)]

    def refuse_foreign_host() -> flask.Response | None:
        if _is_served(flask.request.headers.get("Host", "localhost"), patterns):
            return None
        advice = (
            "OrbitOpt does not answer to this host name. Use the server's IP address, or add the "
            "name to ORBITOPT_ALLOWED_HOSTS and start it again.\n"
        )
        return flask.Response(advice, 400, mimetype="text/plain")

    def add_policy(response: flask.Response) -> flask.Response:
        # Asked each time, since Dash adds an inline script of its own at the first request.
        inline = app.csp_hashes() if response.mimetype == "text/html" else ()
        sources = _SOURCES | {"script-src": " ".join(["'self'", *inline])}
        response.headers["Content-Security-Policy"] = "; ".join(map(" ".join, sources.items()))
        response.headers["X-Content-Type-Options"] = "nosniff"
        response.headers["X-Frame-Options"] = "DENY"
        return response

    app.server.before_request(refuse_foreign_host)
    app.server.after_request(add_policy)


def _is_served(header: str, patterns: list[str]) -> bool:
    """DNS rebinding needs a name that the other site owns, so an address is always safe."""
    host = _HOST.fullmatch(header.lower())
    if host is None:
        return False
    try:
        ipaddress.ip_address(host["ipv6"] or host["name"])
    except ValueError:
        return any(fnmatchcase(host["name"] or "", pattern) for pattern in patterns)
    return True
