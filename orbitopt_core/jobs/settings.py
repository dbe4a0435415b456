"""What an operator can set, read from the environment."""

import os
from dataclasses import dataclass
from pathlib import Path

from platformdirs import user_cache_path

from orbitopt_core.errors import InvalidInputError

REDIS_SCHEMES = ("redis://", "rediss://")


@dataclass(frozen=True)
class Settings:
    """Where results are kept and how much work is taken on."""

    cache_dir: Path
    cache_mb: int = 256
    job_limit: int = 2
    queue_limit: int = 60
    redis_url: str = ""

    @classmethod
    def from_environment(cls) -> "Settings":
        """The ORBITOPT_* variables, with defaults that need no set-up."""
        redis_url = os.environ.get("ORBITOPT_REDIS_URL", "").strip()
        if redis_url and not redis_url.startswith(REDIS_SCHEMES):
            raise InvalidInputError(
                "ORBITOPT_REDIS_URL must look like redis://host:6379/0 (rediss:// for TLS).",
                "ORBITOPT_REDIS_URL",
            )
        folder = os.environ.get("ORBITOPT_CACHE_DIR") or user_cache_path("orbitopt", False)
        return cls(
            cache_dir=Path(folder).expanduser().absolute(),
            cache_mb=_whole_number("ORBITOPT_CACHE_MB", cls.cache_mb, lowest=1),
            job_limit=_whole_number("ORBITOPT_JOBS", _cores(), lowest=1),
            queue_limit=_whole_number("ORBITOPT_QUEUE", cls.queue_limit, lowest=0),
            redis_url=redis_url,
        )


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _whole_number(name: str, default: int, lowest: int) -> int:
    text = os.environ.get(name, "").strip()
    if not text:
        return default
    if not text.isdecimal() or int(text) < lowest:
        raise InvalidInputError(
            f"{name} is {text!r}; set it to a whole number of at least {lowest}.", name
        )
    return int(text)
