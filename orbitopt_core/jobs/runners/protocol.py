"""What the queue asks of whatever runs its tasks, and what a task leaves in the ledger."""

from typing import Protocol

from orbitopt_core.jobs.storage.protocol import Json

NOTE_LIFE_S = 3600


class Runner(Protocol):
    """Runs tasks somewhere. A handle is JSON, so any web process can follow any task."""

    def slots(self) -> int:
        """How many tasks to run at once: 0 while getting ready; UnavailableError if none can."""

    def notice(self) -> str:
        """What it is doing while it has no slots."""

    def start(self, task_id: str, order: Json) -> Json:
        """Start the task and return its handle."""

    def is_alive(self, handle: Json) -> bool:
        """Whether the task may still end by itself."""

    def stop(self, handle: Json) -> None:
        """End the task, if it has not ended."""

    def close(self) -> None:
        """Let go of the processes and connections that it holds."""


def progress_key(task_id: str) -> str:
    """Holds [stage, fraction] while the task runs."""
    return f"progress:{task_id}"


def ending_key(task_id: str) -> str:
    """Holds the status and message once the task has ended."""
    return f"ending:{task_id}"
