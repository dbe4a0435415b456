"""What the main page's scripts ask the server directly.

These are no Dash callbacks, because Dash takes several times longer to hand an answer on than the
solver takes to find it, and because the scripts must decide which answer is the newest.
"""

import logging
from collections.abc import Callable
from typing import Any

import dash
import flask
from plotly.io.json import to_json_plotly

from orbitopt_core.errors import OrbitOptError
from orbitopt_core.jobs import page_requests
from orbitopt_core.web.form.typed import typed_problem
from orbitopt_core.web.form.uploads import longer_excerpt
from orbitopt_core.web.form.values import Values
from orbitopt_core.web.links import link_to
from orbitopt_core.web.live.frames import frame
from orbitopt_core.web.mission import card as mission
from orbitopt_core.web.results import drawing, plan

PREFIX = "/_live/"

logger = logging.getLogger(__name__)


def solve(values: Values, compared: list[str]) -> dict[str, Any] | None:
    """The form's answer if it can be had at once. The page then submits the form as usual."""
    try:
        problem = typed_problem(values)
    except OrbitOptError:
        return None
    key = page_requests.prompt_solve_request(problem).get("outcome", {}).get("key")
    return drawing.first_screen(key, link_to(problem), compared) if key else None


_ANSWERS: dict[str, Callable[..., Any]] = {
    "solve": solve,
    "frame": frame,
    "excerpt": longer_excerpt,
    "details": drawing.details,
    "plan": plan.rows,
    "legs": mission.listing,
    "next-leg": mission.next_link,
}


def register() -> None:
    dash.get_app().server.add_url_rule(f"{PREFIX}<name>", view_func=_respond, methods=["POST"])


def _respond(name: str) -> flask.Response:
    if name not in _ANSWERS:
        flask.abort(404)
    asked = flask.request.get_json()
    try:
        answer = _ANSWERS[name](**asked)
    except (AttributeError, LookupError, TypeError, ValueError, OverflowError):
        logger.warning("A request for %s could not be answered.", name, exc_info=True)
        flask.abort(400, "The request could not be read. Reload the page.")
    return flask.Response(to_json_plotly(answer), mimetype="application/json")
