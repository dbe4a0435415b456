"""TOML and JSON text to a dictionary, with errors that quote the line at fault."""

import json
import re
import tomllib
from typing import Any

from orbitopt_core.errors import InvalidInputError
from orbitopt_core.problem.limits import (
    MAX_FILE_RECORDS,
    MAX_TOML_FILE_BYTES,
    check_count,
    check_file_size,
)
from orbitopt_core.problem.reading.keys import SECTION_KEYS
from orbitopt_core.problem.reading.text import check_decoded
from orbitopt_core.problem.spelling.mistakes import invalid, quoted

_LONGEST_TOML_LINE = 2000
_MOST_REREAD = 300_000  # characters: each repair reads the file again
_GAP = r"(?:\s++|//.*+|/\*.*+)*+"  # with the comments that JSON will refuse
_JSON_START = re.compile(rf"{_GAP}(?:\{{|\[{_GAP}[{{\]])")
_MOST_JSON_VALUES = 2_000_000
_SECTIONS = "|".join(SECTION_KEYS)
_KEYS = "|".join(key for keys in SECTION_KEYS.values() for key in keys)
_HEADING = re.compile(rf"^[ \t]*\[[ \t]*(?:{_SECTIONS})[ \t]*\]", re.IGNORECASE | re.MULTILINE)
_JSON_SECTION = re.compile(
    r'"(?:departure|spacecraft|problem)"\s*:\s*\{|"status"\s*:\s*"solved"', re.IGNORECASE
)
_OWN_KEY = re.compile(
    rf"^[ \t]*(?:(?:format_version|name|objective|{_KEYS})[ \t]*=|(?:{_SECTIONS})[ \t]*[.=])",
    re.MULTILINE,
)
_ASSIGNMENT = re.compile(r"""\s*([\w.-]+)\s*=\s*([^\s"'\[{#][^#]*)(#.*)?""")
_TYPOGRAPHIC_QUOTES = "\u201c\u201d\u201e\u2018\u2019"


def is_json(text: str) -> bool:
    return _JSON_START.match(text) is not None


def is_problem(text: str) -> bool:
    """Whether the text shows itself as a problem file or a saved solution, valid or not."""
    section = _JSON_SECTION if is_json(text) else _HEADING
    return section.search(text, 0, MAX_TOML_FILE_BYTES) is not None


def is_toml(text: str) -> bool:
    """Whether the text is meant as a problem in TOML, valid or not, or else is valid TOML."""
    if is_problem(text) or _OWN_KEY.search(text, 0, MAX_TOML_FILE_BYTES):
        return True
    try:
        return "=" in text and bool(parse_document(text))
    except InvalidInputError:
        return False


def parse_document(text: str) -> Any:
    """What the TOML or JSON text holds."""
    try:
        return _parse_json(text) if is_json(text) else _parse_toml(text)
    except (RecursionError, ValueError):
        raise invalid(
            "", "The file is nested too deeply or has an overlong number. Check its contents."
        ) from None


def _parse_json(text: str) -> Any:
    check_count(text.count("{") + text.count("["), 2 * MAX_FILE_RECORDS, "JSON brackets")
    check_count(text.count(","), _MOST_JSON_VALUES, "JSON values")
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        check_decoded(text)
        line = text.split("\n")[error.lineno - 1]
        near = line[max(0, error.colno - 30) : error.colno + 30]
        raise _syntax_error("JSON", error.lineno, near, error.msg) from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for key, value in pairs:
        if key in table:
            raise invalid("", f"The key {quoted(key)} is given twice. Keep one.")
        table[key] = value
    return table


def _parse_toml(text: str) -> dict[str, Any]:
    """A value that TOML rejects (0,5 or .5 or free) is quoted, and left to the number parser."""
    check_file_size(len(text), MAX_TOML_FILE_BYTES)
    lines = text.split("\n")
    if max(map(len, lines)) > _LONGEST_TOML_LINE:
        raise invalid("", f"A line is over {_LONGEST_TOML_LINE} characters. Check the file.")
    reread = 0
    while True:
        try:
            return tomllib.loads("\n".join(lines) + "\n")
        except tomllib.TOMLDecodeError as error:
            cause, _, place = str(error).partition(" (at ")
            found = re.match(r"line (\d+)", place)
            index = min(int(found[1]), len(lines)) - 1 if found else len(lines) - 1
            repaired = _repaired(lines[index])
            if repaired == lines[index] or reread > _MOST_REREAD:
                raise _syntax_error("TOML", index + 1, text.split("\n")[index], cause) from None
            lines[index] = repaired
            reread += len(text)


def _repaired(line: str) -> str:
    if assignment := _ASSIGNMENT.fullmatch(line):
        value = assignment[2].strip().strip(_TYPOGRAPHIC_QUOTES)
        return f"{assignment[1]} = {json.dumps(value, ensure_ascii=False)}"
    return line.replace("\u00a0", " ").replace("\u2212", "-")


def _syntax_error(syntax: str, number: int, line: str, cause: str) -> InvalidInputError:
    if "overwrite" in cause or "twice" in cause:
        advice = "It is given twice: keep one."
    elif line.lstrip().startswith(("//", "/*")):
        advice = "Remove the comment." if syntax == "JSON" else "Start a comment with #."
    elif syntax == "JSON" and line.lstrip().startswith(("}", "]")):
        advice = "Remove any comma before this bracket."
    elif re.search(r"\d,\d", line):
        advice = "Write numbers with a decimal point, not a comma."
    else:
        advice = "Correct that line."
    return invalid(
        "", f"Line {number} is not valid {syntax} ({cause}): {quoted(line.strip())}. {advice}"
    )
