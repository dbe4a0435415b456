"""Solutions in the store. Whatever is missing or damaged reads as None, and is solved again."""

from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import Any

from orbitopt_core.errors import OrbitOptError
from orbitopt_core.jobs.storage.keys import digest, named, split_name
from orbitopt_core.jobs.storage.opening import Stores, open_stores
from orbitopt_core.jobs.storage.protocol import Store, UnavailableError
from orbitopt_core.solution.result import Solution

SOLUTIONS_IN_MEMORY = 32  # each holds its sampled trajectory


def write_solution(store: Store, key: str, solution: Solution) -> None:
    """Keep the solution under `key`, without its name."""
    store.set(key, _renamed(solution, "").to_dict())


def read_solution(store: Store, key: str) -> Solution | None:
    """The solution under `key`, without its name."""
    saved = store.get(key)
    if isinstance(saved, dict):
        with suppress(OrbitOptError, LookupError, TypeError, ValueError):
            return Solution.from_dict(saved)
    return None


def keep_solution(solution: Solution) -> str:
    """A key for an uploaded solution. It hangs on the content, so it answers no other solve."""
    key = digest("upload", _renamed(solution, "").to_dict())
    write_solution(open_stores().results, key, solution)
    return named(key, solution.problem.name)


def load_solution(named_key: str) -> Solution | None:
    """The solution that an outcome's key stands for."""
    try:
        return _remembered(open_stores(), named_key)
    except (KeyError, UnavailableError):
        return None


def load_search(named_key: str) -> list[tuple[str, Solution]] | None:
    """What a search found, cheapest first, each with its own key."""
    listing, name = load_record(named_key), split_name(named_key)[1]
    if not isinstance(listing, list):
        return None
    keys = [named(key, name) for key in listing]
    found = [(key, solution) for key in keys if (solution := load_solution(key))]
    return found if len(found) == len(keys) else None


def load_record(named_key: str) -> Any:
    """The JSON under an outcome's key."""
    try:
        return open_stores().results.get(split_name(named_key)[0])
    except UnavailableError:
        return None


@lru_cache(SOLUTIONS_IN_MEMORY)
def _remembered(stores: Stores, named_key: str) -> Solution:
    key, name = split_name(named_key)
    solution = read_solution(stores.results, key)
    if solution is None:
        raise KeyError(key)  # raised, because a miss must not be remembered
    return _renamed(solution, name)


def _renamed(solution: Solution, name: str) -> Solution:
    return replace(solution, problem=replace(solution.problem, name=name))
