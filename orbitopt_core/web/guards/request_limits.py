"""Refuses a request that no page would send, before its JSON is read into memory."""

import threading

import flask

from orbitopt_core.problem.limits import MAX_UPLOAD_BYTES

ORDINARY_BYTES = 2**20
LARGEST_BYTES = MAX_UPLOAD_BYTES * 4 // 3 + ORDINARY_BYTES  # an upload comes in base64
MOST_VALUES = 100_000  # each costs tens of times its bytes; an upload is a single one
TURN_PATIENCE_S = 5.0


def limit_requests(server: flask.Flask) -> None:
    """Large requests also take turns, so that their memory does not add up."""
    server.config["MAX_CONTENT_LENGTH"] = LARGEST_BYTES
    turn = threading.Lock()

    def admit() -> flask.Response | None:
        if (flask.request.content_length or 0) > ORDINARY_BYTES:
            flask.g.has_turn = turn.acquire(timeout=TURN_PATIENCE_S)
            if not flask.g.has_turn:  # a page asks again by itself
                return _refusal(503, "The server is reading another large file. Try again.")
        if sum(map(flask.request.get_data().count, b",[{")) > MOST_VALUES:
            return _refusal(413, f"A request may hold {MOST_VALUES:,} values. Reload the page.")
        return None

    def end_turn(_error: BaseException | None) -> None:
        if flask.g.pop("has_turn", False):
            turn.release()

    server.before_request(admit)
    server.teardown_request(end_turn)


def _refusal(status: int, advice: str) -> flask.Response:
    return flask.Response(advice + "\n", status, mimetype="text/plain")
