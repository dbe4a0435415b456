"""A date as people and other tools spell it. What could mean two dates is refused."""

import re
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from orbitopt_core.problem.spelling.mistakes import invalid, quoted

_LONGEST_DATE = 100
_MONTHS = (
    *("JANUARY", "FEBRUARY", "MARCH", "APRIL", "MAY", "JUNE", "JULY"),
    *("AUGUST", "SEPTEMBER", "OCTOBER", "NOVEMBER", "DECEMBER"),
)
_START_OF_MJD = datetime(1858, 11, 17)
_DAY_COUNT_AT_START_OF_MJD = {"JD": Decimal("2400000.5"), "MJD": Decimal(0)}

_MONTH = f"(?:{'|'.join(name[:3] for name in _MONTHS)})[A-Z]{{0,6}}"
_PREFIX = r"(?:A\.D\. |(?:MON|TUE|WED|THU|FRI|SAT|SUN)[A-Z]*,? )?"
_DAYS = (
    r"(?P<year>\d{4})[-/. ](?P<month>\d\d?|[A-Z]{3,9})[-/. ](?P<day>\d\d?)",
    r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)",
    r"(?P<year>\d{4})[-/: ](?P<day_of_year>\d{3})",
    r"(?P<week>\d{4}-?W\d\d(?:-?\d)?)",
    r"(?P<day>\d\d?)(?:ST|ND|RD|TH|\.)?[-/ ]?(?P<month>[A-Z]{3,9})[.,]?[-/ ]?(?P<year>\d{4})",
    r"(?P<month>[A-Z]{3,9})\.? (?P<day>\d\d?)(?:ST|ND|RD|TH)?,? (?P<year>\d{4})",
    r"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?(?P<year>\d{4})",
    r"(?P<one>\d\d?)[-/](?P<other>\d\d?)[-/](?P<year>\d{4})",
)
_CLOCK = (
    r"(?:(?:[T_ ]|, ?|[-/:;](?=\d\d:))(?P<hour>\d\d|\d(?!\d))"
    r"(?::?(?P<minute>\d\d)(?::?(?P<second>\d\d|(?<=:)\d))?(?:[.,](?P<fraction>\d*))?)?"
    r"(?: ?(?P<half>[AP]M))?"
    r"(?: ?(?:UTC|GMT)?(?P<sign>[-+])(?P<hours_ahead>\d\d?)(?::?(?P<minutes_ahead>[0-5]\d))?)?)?"
)
_SCALE = r" ?Z?(?: ?\(?(?P<scale>[A-Z]{2,4}1?)\)?)?"
_CALENDAR_FORMS = [re.compile(_PREFIX + day + _CLOCK + _SCALE, re.ASCII) for day in _DAYS]
_DAY_COUNT = re.compile(r"(?P<count>M?JD) ?(?P<days>\d+(?:[.,]\d*)?)" + _SCALE, re.ASCII)

# Finds where a date ends among numbers; parse_spelling then judges it.
DATE_IN_TEXT = re.compile(
    r"(?:M?JD ?\d[\d.]*|(?:\d{4}[-/]\d{3}|\d{1,4}([-/.])\d\d?\1\d{1,4}|\d{8}(?=T)"
    rf"|\d{{1,4}}[- ]{_MONTH}[- ]\d{{1,4}}|{_MONTH} \d\d?,? \d{{4}})"
    r"(?:(?:T|[_/:-]|,? +|[,;\t](?=\d\d:))(?:(?<=T)\d|\d\d?:)[\d:.]*(?:,\d+(?=[Z\s;]))?"
    r"(?: ?[AP]M)?(?:Z|[-+][\d:]+| [-+]\d\d:\d\d)?)?)"
    r"(?: *\(?[A-Z]{2,4}1?\b\)?(?:[-+][\d:]+)?)?(?![^\s,;])",
    re.IGNORECASE | re.ASCII,
)


class Spelt(NamedTuple):
    moment: datetime  # with any offset taken off; in a leap second, one second early
    in_leap_second: bool
    scale: str  # the word after the date, or ""


def parse_spelling(value: object, field: str) -> Spelt:
    text = value.isoformat() if isinstance(value, date) else value
    try:
        if isinstance(text, str) and len(text) <= _LONGEST_DATE:
            text = " ".join(re.sub("[\u2010-\u2013\u2212]", "-", text).upper().split())
            if counted := _DAY_COUNT.fullmatch(text):
                return _from_day_count(counted)
            for form in _CALENDAR_FORMS:
                if parts := form.fullmatch(text):
                    return _from_calendar(_day(parts.groupdict(), field), parts)
    except (ValueError, OverflowError):
        raise invalid(
            field, f"{quoted(value)} is not a date that exists. Write it as 2030-01-31T12:00:00."
        ) from None
    raise invalid(
        field, f"{quoted(value)} is not a date in ISO form. Write it as 2030-01-31T12:00:00."
    )


def _from_day_count(parts: re.Match[str]) -> Spelt:
    # A float holds a Julian day to 40 microseconds only.
    days = Decimal(parts["days"].replace(",", ".")) - _DAY_COUNT_AT_START_OF_MJD[parts["count"]]
    moment = _START_OF_MJD + timedelta(microseconds=round(days * 86_400_000_000))
    return Spelt(moment, False, parts["scale"] or "")


def _day(parts: dict[str, str], field: str) -> date:
    if "week" in parts:
        return date.fromisoformat(parts["week"])
    year = int(parts["year"])
    if "day_of_year" in parts:
        day = date(year, 1, 1) + timedelta(int(parts["day_of_year"]) - 1)
        if day.year != year:
            raise ValueError(day)
        return day
    if "one" in parts:
        low, high = sorted((int(parts["one"]), int(parts["other"])))
        if low < high <= len(_MONTHS):
            readings = f"{date(year, low, high)} or {date(year, high, low)}"
            raise invalid(field, f"This is not a date in ISO form. Do you mean {readings}?")
        return date(year, low, high)
    return date(year, _month(parts["month"]), int(parts["day"]))


def _month(word: str) -> int:
    if word.isdigit():
        return int(word)
    return [name.startswith(word) for name in _MONTHS].index(True) + 1


def _from_calendar(day: date, parts: re.Match[str]) -> Spelt:
    hour, minute, second = (int(parts[name] or 0) for name in ("hour", "minute", "second"))
    # ISO 8601 gives a fraction to the last unit: 12:30.5 is 12:30:30.
    fraction_s = float(f"0.{parts['fraction'] or 0}") * (1 if parts["second"] else 60)
    if parts["half"]:
        if not 1 <= hour <= 12:
            raise ValueError(hour)
        hour = hour % 12 + (12 if parts["half"] == "PM" else 0)
    if minute > 59 or second > 60 or (hour, minute, second + fraction_s) > (24, 0, 0):
        raise ValueError(parts[0])
    ahead_min = 60 * int(parts["hours_ahead"] or 0) + int(parts["minutes_ahead"] or 0)
    if ahead_min >= 24 * 60:
        raise ValueError(ahead_min)
    minute += ahead_min if parts["sign"] == "-" else -ahead_min
    clock = timedelta(hours=hour, minutes=minute, seconds=min(second, 59) + fraction_s)
    return Spelt(datetime(day.year, day.month, day.day) + clock, second == 60, parts["scale"] or "")
