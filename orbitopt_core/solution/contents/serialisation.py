"""Result dataclasses to JSON values and back, checked against their annotations."""

import dataclasses
import hashlib
import json
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, TypeVar, Union, cast, get_args, get_origin, get_type_hints

from orbitopt_core.errors import InvalidInputError
from orbitopt_core.problem.limits import MAX_REVOLUTIONS
from orbitopt_core.problem.model import Problem

Result = TypeVar("Result")

_LONGEST: dict[type, int] = {list: 10 * MAX_REVOLUTIONS, dict: 1000, str: 10_000}
_DIGEST_DIGITS = 16

_hints = cache(get_type_hints)


def _optional(kind: Any) -> set[str]:
    """The fields that a file of an earlier release may lack."""
    fields = dataclasses.fields(kind)
    return {field.name for field in fields if field.default is not dataclasses.MISSING}


def damaged(key: str) -> InvalidInputError:
    return InvalidInputError(
        f"{key}: missing or damaged in this saved solution. Solve its problem again.", key
    )


def digest_of(saved: dict[str, Any]) -> str:
    """Ties a transfer to its problem as they are written, so that no later release can change it.

    The name, the order of keys and the spelling of numbers do not count.
    """
    problem = {key: value for key, value in saved["problem"].items() if key != "name"}
    values = json.loads(json.dumps([problem, saved["replay"]]), parse_int=_real, parse_float=_real)
    return hashlib.sha256(json.dumps(values, sort_keys=True).encode()).hexdigest()[:_DIGEST_DIGITS]


def _real(text: str) -> float:
    return float(text) + 0.0  # JavaScript writes −0 as 0


def to_json_values(value: Any) -> Any:
    """JSON values for a result. Its problem is left out, to be written once."""
    if dataclasses.is_dataclass(value):
        names = (field.name for field in dataclasses.fields(value) if field.name != "problem")
        return {name: to_json_values(getattr(value, name)) for name in names}
    if isinstance(value, dict):
        return dict(value)
    return [to_json_values(item) for item in value] if isinstance(value, tuple) else value


def from_json_values(kind: type[Result], plain: Any, problem: Problem) -> Result:
    """The result that `to_json_values` wrote."""
    return cast(Result, _read(kind, plain, problem, ""))


def _read(kind: Any, plain: Any, problem: Problem, key: str) -> Any:
    origin, parts = get_origin(kind), get_args(kind)
    if kind is Problem:
        return problem
    if type(plain) in _LONGEST and len(plain) > _LONGEST[type(plain)]:
        raise damaged(key)
    if origin in (UnionType, Union):
        return None if plain is None and NoneType in parts else _read(parts[0], plain, problem, key)
    if isinstance(kind, type) and dataclasses.is_dataclass(kind) and isinstance(plain, dict):
        return kind(
            **{
                name: _read(part, plain.get(name), problem, f"{key}.{name}".lstrip("."))
                for name, part in _hints(kind).items()
                if name in plain or name not in _optional(kind)
            }
        )
    if origin is tuple and isinstance(plain, list) and (... in parts or len(plain) == len(parts)):
        return tuple(_read(parts[0], item, problem, key) for item in plain)
    if origin is dict and isinstance(plain, dict):
        return {name: _read(parts[1], item, problem, key) for name, item in plain.items()}
    if kind is Any and type(plain) in (bool, int, float, str):
        return plain
    if kind is float and type(plain) in (int, float) and abs(plain) < 1e300:
        return float(plain)
    if (origin is Literal and plain in parts) or (kind in (str, int, bool) and type(plain) is kind):
        return plain
    raise damaged(key)
