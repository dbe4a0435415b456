"""The one parser of numbers, for forms, files and the command line."""

import math
import re
from numbers import Real

from orbitopt_core.problem.spelling.mistakes import invalid, quoted
from orbitopt_core.problem.spelling.units import converted

_LONGEST_NUMBER = 100
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_MINUS_SIGNS = dict.fromkeys(map(ord, "\u2212\u2010\u2011\u2012\u2013"), ord("-"))
_SPACES = dict.fromkeys(map(ord, "\u00a0\u2007\u2009\u202f"), ord(" "))
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\ufeff"))
_PLAIN = _FULL_WIDTH | _MINUS_SIGNS | _SPACES | _INVISIBLE | {0x2019: ord("'")}

_NUMBER = re.compile(
    r"(?P<sign>[+-]?) ?(?P<digits>[0-9.,](?:[0-9.,_' ]*[0-9.,])?)?(?P<exponent>[ed][+-]?[0-9]+)?"
    r"(?P<pi> ?\*? ?(?:pi|π))?"
)
_WITH_UNIT = re.compile(
    r"(?P<number>.*?(?:[0-9.,]|pi|π)) *"
    r"(?P<unit>(?!pi|[ed][+-]?[0-9])[a-zµμ°º][a-z²³/^]*(?:[23][s23/^]*)?)",
    re.IGNORECASE,
)
_COMMA_OR_THOUSANDS = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}")
_DIGITS = [
    re.compile(
        rf"(?P<whole>[0-9]*|[1-9][0-9]{{0,2}}(?P<gap>[{gaps}])[0-9]{{3}}(?:(?P=gap)[0-9]{{3}})*)"
        rf"(?:[{mark}](?P<fraction>[0-9]*|(?:[0-9]{{3}}[ _])+[0-9]{{1,3}}))?"
    )
    for mark, gaps in ((".", " _',"), (",", " _'."))
]


def parse_number(text: object, field: str, *, allow_infinite: bool = False, key: str = "") -> float:
    """The number meant by `text`, which may already be one.

    Reads a decimal comma, grouped thousands, a typographic minus, multiples of π and a unit.
    The answer is in the unit that ends the name of `key`, or else of `field`.
    """
    if is_blank(text):
        raise invalid(field, "This is empty. Type a number.")
    if isinstance(text, bool) or not isinstance(text, str | Real):
        raise invalid(field, f"{quoted(text)} is not a number. Write one such as 12.5.")
    try:
        number = _with_unit(text, field, key or field) if isinstance(text, str) else float(text)
    except OverflowError:
        number = math.inf
    if math.isnan(number):
        raise invalid(field, "NaN (not a number) is not allowed. Give a finite number.")
    if math.isinf(number) and not allow_infinite:
        raise invalid(field, "An infinite value is not allowed here. Give a finite number.")
    return number


def is_blank(value: object) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())


def _with_unit(text: str, field: str, key: str) -> float:
    plain = text.translate(_PLAIN).strip()
    parts = _WITH_UNIT.fullmatch(plain) if len(plain) <= _LONGEST_NUMBER else None
    if parts is None or _NUMBER.fullmatch(plain.lower()):
        return _from_text(text, field)
    return converted(_from_text(parts["number"], field), parts["unit"], key, field)


def _from_text(text: str, field: str) -> float:
    plain = text.translate(_PLAIN).strip().lower().replace("∞", "inf")
    if re.fullmatch(r"[+-]?(inf|infinity|nan)", plain):
        return float(plain)
    parts = _NUMBER.fullmatch(plain) if len(plain) <= _LONGEST_NUMBER else None
    if parts and (parts["digits"] or (parts["pi"] and not parts["exponent"])):
        digits = parts["digits"] or "1"
        if _COMMA_OR_THOUSANDS.fullmatch(digits) and not parts["exponent"]:
            whole, decimal = (parts["sign"] + digits.replace(",", mark) for mark in ("", "."))
            raise invalid(field, f"{quoted(text)} is ambiguous. Do you mean {whole} or {decimal}?")
        if decimal := _without_grouping(digits, grouped=not parts["exponent"]):
            number = float(parts["sign"] + decimal + (parts["exponent"] or "").replace("d", "e"))
            return number * math.pi if parts["pi"] else number
    raise invalid(field, f"{quoted(text)} is not a number. Write one such as 12.5 or 1e-3.")


def _without_grouping(digits: str, *, grouped: bool) -> str:
    """The digits as Python writes them, or "" if they follow no convention."""
    for convention in _DIGITS:
        parts = convention.fullmatch(digits)
        if parts and (parts["whole"] or parts["fraction"]) and (grouped or not parts["gap"]):
            return ".".join(re.sub(r"\D", "", parts[name] or "") for name in ("whole", "fraction"))
    return ""
