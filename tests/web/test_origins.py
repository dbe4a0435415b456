"""Another site reaches neither the server nor its pages."""

import ast
import socket
from pathlib import Path

import pytest
from real_server import serving


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    names = "Orbits.example.org, *.class.example.org"
    with serving(tmp_path_factory.mktemp("server"), ORBITOPT_ALLOWED_HOSTS=names) as running:
        yield running


@pytest.mark.parametrize(
    "host",
    [
        *("127.0.0.1:8050", "[::1]:8050", "localhost:8050", "LOCALHOST.", "192.0.2.7"),
        *("orbits.example.org", "a.class.example.org:443", socket.gethostname()),
    ],
    ids=lambda host: "this machine" if host == socket.gethostname() else host,
)
def test_addresses_own_names_and_listed_names_are_served(server, host):
    assert server.send(Host=host).status == 200


@pytest.mark.parametrize(
    "host",
    ["example.com:8050", "localhost.example.com", "127.0.0.1.example.com", "a@localhost", "[a]"],
)
def test_a_foreign_host_is_refused_on_every_route(server, host):
    for method, path in [
        ("GET", "/"),
        ("GET", "/assets/jobs.js"),
        ("POST", "/_dash-update-component"),
    ]:
        response = server.send(method, path, Host=host)
        assert response.status == 400
        assert "ORBITOPT_ALLOWED_HOSTS" in response.text


def test_a_form_on_another_site_cannot_call_back(server):
    """Browsers post JSON across sites only with the server's leave, but text without asking."""
    route = "/_dash-update-component"
    assert server.send("POST", route, "{}", **{"Content-Type": "text/plain"}).status == 415
    asked = server.send("OPTIONS", route, Origin="http://example.com")
    assert asked.getheader("Access-Control-Allow-Origin") is None


@pytest.mark.parametrize("path", ["/", "/trades", "/assets/logo.svg", "/_dash-layout"])
def test_every_response_carries_the_policy(server, path):
    response = server.send(path=path)
    policy = dict(
        rule.split(" ", 1) for rule in response.headers["Content-Security-Policy"].split("; ")
    )
    assert (policy["default-src"], policy["frame-ancestors"]) == ("'self'", "'none'")
    assert "unsafe" not in policy["script-src"]
    assert response.headers["X-Content-Type-Options"] == "nosniff"
    assert response.headers["X-Frame-Options"] == "DENY"


def test_browser_tests_wait_on_functions():
    """Playwright evals a bare expression at each poll, which the policy stops after the first."""
    conditions = [
        ast.unparse(node.args[0])
        for file in (Path(__file__).parents[1] / "browser").glob("*.py")
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call) and getattr(node.func, "attr", "") == "wait_for_function"
    ]
    assert conditions
    assert [condition for condition in conditions if "=>" not in condition] == []
