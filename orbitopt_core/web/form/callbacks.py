"""The form's wiring. The browser's side is assets/form.js and assets/opening.js."""

from typing import Any

from dash import Input, Output, State, callback, no_update
from dash.exceptions import PreventUpdate

from orbitopt_core.errors import InvalidInputError
from orbitopt_core.problem.model import Notation
from orbitopt_core.web import state
from orbitopt_core.web.components import in_browser
from orbitopt_core.web.form.menus import open_file
from orbitopt_core.web.form.notation import conversion
from orbitopt_core.web.form.review import review, typed_problem
from orbitopt_core.web.form.values import CONTROLS, ORBITS, Values


def register() -> None:
    typed = {name: State(name, "value") for name in CONTROLS}
    in_browser(
        "form.fill",
        [Output(name, "value") for name in CONTROLS],
        Input(state.ADDRESS, "data"),
        Input("form-patch", "data"),
        list(typed.values()),
    )
    in_browser(
        "form.gather",
        Output("form-edited", "data"),
        [Input(name, "value") for name in CONTROLS],
        Input(state.ADDRESS, "data"),
        State("form-edited", "data"),
    )
    in_browser("form.showReview", Input("form-review", "data"))
    in_browser("opening.paste", Input("read-pasted", "n_clicks"), State("pasted", "value"))
    in_browser("opening.listRecent", Output("recent-list", "children"), Input(state.RECENT, "data"))

    @callback(
        Output("form-review", "data"), Input("form-settled", "data"), prevent_initial_call=True
    )
    def review_typing(values: Values) -> dict[str, Any]:
        return review(values)

    @callback(
        output=state.Change.outputs(),
        inputs={"clicks": Input("solve", "n_clicks"), "values": typed},
        prevent_initial_call=True,
    )
    def solve(clicks: int | None, values: Values) -> list[Any]:
        if not clicks:
            raise PreventUpdate
        try:
            problem = typed_problem(values)
        except InvalidInputError as error:
            return state.refuse(error).values()
        return state.ask(problem, typed=values | {"name": problem.name}).values()

    @callback(
        output=Output("form-patch", "data"),
        inputs={"chosen": [Input(f"{name}-choice", "value") for name in ORBITS], "values": typed},
        prevent_initial_call=True,
    )
    def convert(chosen: list[Notation], values: Values) -> Any:
        for section, notation in zip(ORBITS, chosen, strict=True):
            if notation != values[f"{section}-notation"]:
                return conversion(values, section, notation)
        return no_update

    @callback(
        output=[
            Output(state.OPEN, "data", allow_duplicate=True),
            Output("form-patch", "data", allow_duplicate=True),
            Output("upload-message", "children"),
        ],
        inputs={"upload": Input("upload", "data"), "values": typed},
        prevent_initial_call=True,
    )
    def read_upload(upload: dict[str, Any] | None, values: Values) -> tuple[Any, Any, str]:
        if upload is None:
            raise PreventUpdate
        return open_file(upload, values)

    in_browser("opening.closeIfRead", Input("upload-message", "children"))
