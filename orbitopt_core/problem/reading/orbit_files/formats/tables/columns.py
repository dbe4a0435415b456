"""What the headings of a table of states mean: x_km, "vx (m/s)", "Time (UTCG)"."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from orbitopt_core.problem.geometry.epochs import (
    FRAME_ALIASES,
    INERTIAL_FRAMES,
    SCALE_ALIASES,
    TIME_SCALES,
    Date,
    is_earth_fixed,
    parse_date,
    parse_time_scale,
)
from orbitopt_core.problem.reading.orbit_files.formats.fields import Fields
from orbitopt_core.problem.reading.orbit_files.state import ECLIPTIC_NAMES, State
from orbitopt_core.problem.reading.orbit_files.units import (
    COMPONENTS,
    in_km_and_km_s,
    split_unit,
    unit_factor,
)
from orbitopt_core.problem.spelling.mistakes import invalid
from orbitopt_core.problem.spelling.numbers import is_blank

_LONGEST_HEADING = 100
_COMPONENT = re.compile(
    r"(?:(?P<speed>V(?:EL(?:OCITY)?)?)|R|P(?:OS(?:ITION)?)?)?_?(?P<axis>[XYZ])0?"
    r"(?:_?(?:(?P<rate>DOT|VEL(?:OCITY)?)|POS(?:ITION)?))?(?:_(?P<unit>.*))?"
)
_NO_FRAME = ("ECI", "INERTIAL", "")
_FRAMES = {*INERTIAL_FRAMES, *FRAME_ALIASES, *ECLIPTIC_NAMES, "LVLH", "RTN", "RIC", "B1950"}
_SCALES = {*TIME_SCALES, *SCALE_ALIASES, "UT1", "TCB", "TCG", "LCLG", "LOCAL"}
_DAY_COUNTS = {"JD": "JD", "JDATE": "JD", "JULIAN": "JD", "MJD": "MJD"}
_DATE_WORDS = {"EPOCH", "DATE", "DATETIME", "TIMESTAMP", *_SCALES, *_DAY_COUNTS}
_CLOCK_WORDS = {"T", "TIME", "ELAPSED"}
_OTHER_DATES = {"CREATION", "LAUNCH", "DECAY", "FRAME", "SYSTEM", "SCALE"}
_REFERENCE_KEYS = {
    "frame": ("FRAME", "REF_FRAME", "REFERENCE_FRAME"),
    "centre": ("CENTER_NAME", "CENTER", "CENTRE", "CENTRAL_BODY"),
    "scale": ("TIME_SYSTEM", "TIME_SCALE"),
}


@dataclass
class Columns:
    """Which keys of a record hold its state."""

    components: dict[str, tuple[str, str]] = field(default_factory=dict)  # the key and the unit
    times: list[str] = field(default_factory=list)
    frame: str = ""

    @classmethod
    def of(cls, keys: Iterable[str], title: str = "") -> "Columns":
        """`title` is the text above the table, where STK names the frame."""
        frames = list(filter(_is_frame, _words(title)))
        columns = cls(frame="ECLIPTIC" if "ECLIPTIC" in frames else next(iter(frames), ""))
        for key in keys:
            columns._add(key)
        return columns

    def _add(self, key: str) -> None:
        words = _words(key[:_LONGEST_HEADING])
        plain = "_".join(word for word in words if word not in _NO_FRAME and not _is_frame(word))
        if found := _COMPONENT.fullmatch(plain):
            is_speed, unit = bool(found["speed"] or found["rate"]), found["unit"] or ""
            # "x (furlong)" is a component in a unit to refuse; "x_sigma" is something else.
            if unit_factor(unit, is_speed) is not None or re.search(r"[(\[]", key):
                name = found["axis"] + ("_DOT" if is_speed else "")
                if self.components.setdefault(name, (key, unit))[0] == key:
                    self.frame = next(filter(_is_frame, words), self.frame)
        elif {*words} & (_DATE_WORDS | _CLOCK_WORDS) and not {*words} & _OTHER_DATES:
            self.times.append(key)

    @property
    def are_complete(self) -> bool:
        units = {name: unit for name, (_, unit) in self.components.items()}
        return all(name in units and unit_factor(units[name], "_" in name) for name in COMPONENTS)

    def date(self, record: Fields) -> Date | None:
        """From the first column that holds a date; elapsed time is none."""
        cells = {
            key: str(record[key]).strip() for key in self.times if not is_blank(record.get(key))
        }
        clocks = [cell for cell in cells.values() if re.fullmatch(r"\d\d?:[\d:.,]+", cell)]
        for key, cell in cells.items():
            words = _words(key)
            is_number = re.fullmatch(r"[-+]?\d*[.,]?\d*(?:[eE][-+]?\d+)?", cell)
            count = next((_DAY_COUNTS[word] for word in words if word in _DAY_COUNTS), "")
            if cell in clocks or (is_number and not count and not {*words} & _DATE_WORDS):
                continue
            if is_number and count:
                cell = f"{count} {cell}"
            elif clocks and ":" not in cell:
                cell = f"{cell} {clocks[0]}"
            scale = next((word for word in words if word in _SCALES), _stated(record, "scale"))
            return parse_date(cell, "epoch", scale and parse_time_scale(scale, "time_scale"))
        return None

    def state(self, record: Fields) -> State:
        for name in COMPONENTS:
            if name not in self.components:
                heading = f"v{name[0]}".lower() if "_" in name else name.lower()
                raise invalid(
                    "",
                    f"The table has no column {heading}. A state needs x, y, z, vx, vy and vz.",
                )
        keys, headed = zip(*(self.components[name] for name in COMPONENTS), strict=True)
        numbers, own = zip(*(split_unit(record.get(key)) for key in keys), strict=True)
        units = [unit or heading for unit, heading in zip(own, headed, strict=True)]
        _check_units(units)
        components = in_km_and_km_s(numbers, units)
        frame = _stated(record, "frame") or self.frame
        frame = "" if frame.upper() in _NO_FRAME else frame
        return State.of(components, self.date(record), frame, _stated(record, "centre"))


def _check_units(units: Sequence[str]) -> None:
    """Beside a position in metres, a velocity with no unit may be in m/s or in km/s."""
    factors = {unit_factor(unit, index >= 3) for index, unit in enumerate(units)}
    if not all(units) and factors - {1.0, None}:
        raise invalid("", "Only some columns of the state have a unit. Give each its own.")


def _stated(record: Fields, what: str) -> str:
    return str(next(filter(None, map(record.get, _REFERENCE_KEYS[what])), "")).strip()


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text.upper())


def _is_frame(word: str) -> bool:
    return word in _FRAMES or is_earth_fixed(word)
