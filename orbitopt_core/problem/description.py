"""How a key of the problem file is described: once, for the reader, the checks and the form."""

import math
from collections.abc import Callable
from functools import cache, partial
from typing import Annotated, Any, NamedTuple, get_args, get_origin, get_type_hints


class Key(NamedTuple):
    label: str  # on the form; an underscore starts a subscript
    unit: str = ""
    low: float = -math.inf
    high: float = math.inf
    blank: str = ""  # what the form says that an empty box means
    group: str = ""  # where the form puts its plain control; "" if that is laid out by hand
    is_switch: bool = False
    goes_with: str = ""  # the dotted key without which it has no effect, and is not spelt out

    @property
    def is_number(self) -> bool:
        return math.isfinite(self.low)


_hints: Callable[[type], dict[str, Any]] = cache(partial(get_type_hints, include_extras=True))


def keys_of(section: type) -> dict[str, Key]:
    """The described fields of one of the problem's sections."""
    hints = _hints(section)
    return {
        name: get_args(hint)[1] for name, hint in hints.items() if get_origin(hint) is Annotated
    }
