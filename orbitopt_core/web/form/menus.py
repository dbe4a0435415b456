"""Three ways to fill the form: an example, a recent solve, or a file."""

import base64
from typing import Any

from dash import dcc, html, no_update

from orbitopt_core.errors import OrbitOptError
from orbitopt_core.jobs import results
from orbitopt_core.problem.limits import MAX_UPLOAD_BYTES, check_file_size
from orbitopt_core.problem.model import Orbit, Problem
from orbitopt_core.problem.presets import PRESETS
from orbitopt_core.problem.schema import orbit_to_dict
from orbitopt_core.solution.files import open_upload
from orbitopt_core.web.components import attributes, button, menu
from orbitopt_core.web.form.review import typed_model
from orbitopt_core.web.form.values import REFERENCE_KEYS, Values, orbit_values
from orbitopt_core.web.links import flattened, link_to

_SHELVES = {
    "The paper's cases": ("case-",),
    "Missions": ("gto-", "leo-", "molniya", "earth-"),
    "For the optimality test": ("plane-", "min-time-"),
}


def menus() -> list[html.Details]:
    return [
        menu("Examples", *_examples()),
        menu("Recent", html.Div(id="recent-list")),
        menu("Open", _opener()),
    ]


def open_file(upload: dict[str, Any], values: Values) -> tuple[Any, Any, str]:
    """A link to open, a patch for the form, and a message if the file is refused.

    `upload` holds pasted `text`, or a file's `size` and (within the limit) its `base64`.
    """
    try:
        check_file_size(upload["size"])
        data = (
            upload["text"].encode(errors="replace")
            if "text" in upload
            else base64.b64decode(upload["base64"])
        )
        found = open_upload(data, typed_model(values))
        if isinstance(found, Orbit):
            return no_update, _departure_patch(found), ""
        if isinstance(found, Problem):
            return {"link": link_to(found)}, no_update, ""
        return {"link": link_to(found.problem, key=results.keep_solution(found))}, no_update, ""
    except OrbitOptError as error:
        return no_update, no_update, str(error)


def _departure_patch(orbit: Orbit) -> dict[str, Any]:
    values = orbit_values("departure", flattened(orbit_to_dict(orbit), "departure."))
    values |= {f"departure-{key}": getattr(orbit, key) for key in REFERENCE_KEYS}
    when = f", at {orbit.epoch} {orbit.time_scale}" if orbit.epoch else ""
    where = f", in {orbit.frame}" if orbit.frame else ""
    return {"values": values, "remarks": {"departure": f"Read from your file{when}{where}."}}


def _examples() -> list[Any]:
    items: list[Any] = []
    for title, prefixes in _SHELVES.items():
        items.append(html.P(title, className="shelf"))
        items += [
            html.A(problem.name, href=link_to(problem), className="item")
            for slug, problem in PRESETS.items()
            if slug.startswith(prefixes)
        ]
    return items


def _opener() -> html.Div:
    return html.Div(
        [
            dcc.Store(id="upload"),
            html.P(
                "A problem file or a saved solution; or, as the departure orbit, a TLE, an OMM, "
                "an OPM, or a position and velocity in km and km/s.",
                className="muted",
            ),
            html.Button(
                "Choose a file, or drop one here",
                id="choose-file",
                **attributes(data_limit=str(MAX_UPLOAD_BYTES)),
            ),
            html.Label("Or paste it", htmlFor="pasted"),
            dcc.Textarea(id="pasted", value="", rows=6, spellCheck=False),
            html.Div(id="upload-message", className="message", role="alert"),
            button("Read the text", "read-pasted"),
        ],
        className="opener",
    )
