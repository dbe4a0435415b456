"""The files that a solution can be taken away as."""

from typing import Any

from dash import ALL, Input, Output, State, callback, ctx, dcc, html
from dash.exceptions import PreventUpdate

from orbitopt_core.errors import OrbitOptError
from orbitopt_core.exports.formats import EXPORTS, file_name
from orbitopt_core.web import state
from orbitopt_core.web.components import menu


def layout() -> html.Div:
    items = [
        html.Button(export.label, id={"export": kind}, className="item closes-menu")
        for kind, export in EXPORTS.items()
    ]
    message = html.Div(id="download-message", className="message", role="alert")
    return html.Div(
        [menu("Download", *items), message, dcc.Download(id="download")], id="downloads"
    )


def register() -> None:
    @callback(
        Output("download", "data"),
        Output("download-message", "children"),
        Input({"export": ALL}, "n_clicks"),
        State(state.ANSWER, "data"),
        running=[(Output("downloads", "className"), "working", "")],
        prevent_initial_call=True,
    )
    def download(clicks: list[int | None], answer: state.Data | None) -> tuple[Any, str]:
        if not any(clicks):
            raise PreventUpdate
        solution = state.solution_of(answer)
        if solution is None:
            return None, "The solution has left the cache. Solve it again."
        kind = ctx.triggered_id["export"]
        try:
            content = EXPORTS[kind].render(solution)
        except OrbitOptError as error:
            return None, str(error)
        name = file_name(solution, kind)
        return {"content": content, "filename": name, "type": EXPORTS[kind].media_type}, ""
