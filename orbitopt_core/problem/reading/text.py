"""The one place where a file's bytes become text, however an editor saved them."""

import codecs
import os
import re
from pathlib import Path

from orbitopt_core.problem.limits import MAX_UPLOAD_BYTES, check_file_size
from orbitopt_core.problem.mistakes import invalid

# UTF-32 comes first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")
_DOS_END_OF_FILE = "\x1a"
# Western text has its accents in ones and twos. Longer runs, or a piece of UTF-8, are not it.
_NOT_WESTERN = re.compile(rb"[\x80-\x9f\xa1-\xff]{4}|[\xc2\xc3][\x80-\xbf]")
_MARKDOWN_FENCE = re.compile(r"^```\w*$", re.MULTILINE)


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    """The file's bytes, but never more than shows it to be over the limit."""
    try:
        with Path(path).open("rb") as file:
            return file.read(MAX_UPLOAD_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise invalid("", f"Cannot read {os.fspath(path)}: {cause}. Check the path.") from None


def decode(data: bytes) -> str:
    """Text with plain newlines, from UTF-8, UTF-16, UTF-32 or Windows-1252."""
    check_file_size(len(data))
    for encoding in _encodings(data):
        try:
            text = data.decode(encoding).lstrip("\ufeff").rstrip(_DOS_END_OF_FILE + "\0")
        except UnicodeDecodeError:
            continue
        if not text.strip():
            raise invalid("", "The file is empty. Check that it was saved.")
        if not _CONTROL.search(text):
            return _MARKDOWN_FENCE.sub("", re.sub(r"\r\r?\n|\r", "\n", text))
    raise invalid(
        "", "This is not text in UTF-8, UTF-16 or Windows-1252. Save it as plain text, in UTF-8."
    )


def _encodings(data: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return (encoding,)
    start = data[:200]
    if start.count(0) > len(start) / 4:  # UTF-16 with no mark: every other byte of ASCII is zero
        return ("utf-16-be" if start[::2].count(0) > start[1::2].count(0) else "utf-16-le",)
    return ("utf-8",) if _NOT_WESTERN.search(data) else ("utf-8", "cp1252")


def one_line(text: str) -> str:
    """Users' text for a header or a terminal: no line breaks and no control characters."""
    return " ".join("".join(letter if letter.isprintable() else " " for letter in text).split())
