"""A small class at a real server, by the load benchmark's own checks."""

import socket

import pytest

from benchmarks import load
from orbitopt_core.errors import InvalidInputError
from orbitopt_core.web.server import serve


@pytest.mark.slow
def test_simultaneous_users_each_get_their_own_answer():
    with load.own_server() as server:
        visits, _, _ = load.run(server.port, users=10, rounds=2, draggers=2)
    assert {visit.kind for visit in visits} == {"new", "shared", "cached", "dragged"}
    assert {visit.fault for visit in visits} == {""}
    assert sum(visit.kind != "dragged" for visit in visits) == 16


def test_a_port_that_is_taken_is_named():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(InvalidInputError, match=f"port {port}"):
            serve(port=port)
