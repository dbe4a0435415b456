"""How a page starts a background job and hears of it. The browser's side is assets/jobs.js."""

from dataclasses import dataclass
from typing import Any

from dash import Input, Output, callback, clientside_callback, dcc

POLL_PAUSE_MS = 20  # the server holds each poll, so the browser need hardly pause


@dataclass(frozen=True)
class JobChannel:
    """One job at a time: write a request of `page_requests` to `request`, or None to drop it.

    `progress` is None, or the stage, the fraction and the place in the queue. `outcome` is None
    while a job runs, and then its status, message and key.
    """

    name: str

    @property
    def request(self) -> str:
        return f"{self.name}-request"

    @property
    def progress(self) -> str:
        return f"{self.name}-progress"

    @property
    def outcome(self) -> str:
        return f"{self.name}-outcome"

    def stores(self) -> list[dcc.Store]:
        """The components that the layout must hold."""
        parts = ("request", "progress", "outcome", "dispatched", "heard", "ended")
        return [dcc.Store(id=f"{self.name}-{part}") for part in parts]

    @staticmethod
    def has_ended(request: dict[str, Any] | None, outcome: dict[str, Any] | None) -> bool:
        """Whether the outcome is this request's. That of an earlier one stays until the next."""
        return bool(request and outcome and outcome["token"] == request["token"])

    def register(self, cancel: str | None = None) -> None:
        """Add the callbacks; `cancel` is the id of a button."""
        callback(
            Output(f"{self.name}-ended", "data"),
            Input(f"{self.name}-dispatched", "data"),
            progress=[Output(f"{self.name}-heard", "data")],
            background=True,
            interval=POLL_PAUSE_MS,
            prevent_initial_call=True,
        )(_request_to_run)
        # These have no outputs, because Dash holds back whatever lies downstream of a running job.
        self._in_browser("request", Input(self.request, "data"))
        self._in_browser("heard", Input(f"{self.name}-heard", "data"))
        self._in_browser("ended", Input(f"{self.name}-ended", "data"))
        if cancel:
            self._in_browser("cancel", Input(cancel, "n_clicks"))

    def _in_browser(self, event: str, source: Input) -> None:
        clientside_callback(
            f"value => {{ window.orbitoptJobs.{event}({self.name!r}, value); }}", source
        )


def _request_to_run(request: Any) -> Any:
    return request
