"""JSON as catalogues and Horizons serve it."""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from orbitopt_core.problem.reading.orbit_files.catalogue import Entry
from orbitopt_core.problem.reading.orbit_files.formats import horizons
from orbitopt_core.problem.reading.orbit_files.formats.fields import (
    MOST_FIELDS,
    Fields,
    keyword,
    label_of,
)
from orbitopt_core.problem.reading.orbit_files.formats.tables import records
from orbitopt_core.problem.reading.syntax import parse_document

_DEEPEST = 3  # of the wrappers that services put round their records
_keyword = lru_cache(MOST_FIELDS)(keyword)


def entries(text: str) -> Iterable[Entry] | None:
    document = parse_document(text)
    if isinstance(document, dict) and isinstance(result := document.get("result"), str):
        return horizons.entries(result)
    if not (found := _records(document, _DEEPEST)):
        return None
    rows = ((label_of(_fields(record)), record) for record in found)
    return records.entries(list(found[0]), rows, _fields)


def _records(value: Any, depth: int) -> list[dict[str, Any]]:
    tables = [
        each for each in (value if isinstance(value, list) else [value]) if isinstance(each, dict)
    ]
    if not tables or depth < 0 or len(tables[0]) > MOST_FIELDS:
        return []
    if records.holds_orbits(list(tables[0])):
        return tables
    for key, inner in tables[0].items():
        within = inner if len(tables) == 1 else [table.get(key) for table in tables]
        if isinstance(inner, list | dict) and (found := _records(within, depth - 1)):
            return found
    return []


def _fields(record: dict[str, Any]) -> Fields:
    return {_keyword(key): value for key, value in record.items()}
