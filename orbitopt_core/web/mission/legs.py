"""The legs of a mission, and their text in a link: VERSION.PAYLOAD, as the value of `legs`.

The payload is JSON, deflated, in URL-safe base64. It holds each leg's own link and its figures, so
any server can show the table without solving.
"""

import base64
import json
import math
import zlib
from dataclasses import asdict, dataclass
from typing import Any

from orbitopt_core.errors import InvalidInputError

KEY, VERSION = "legs", "1"
MOST_LEGS = 30
_MOST_BYTES = 600_000  # of the JSON: that many of the longest links


@dataclass(frozen=True)
class Figures:
    """Of a solved leg."""

    time_h: float
    delta_v_m_s: float
    propellant_kg: float
    final_mass_kg: float


@dataclass(frozen=True)
class Handover:
    """How a leg was started from the one before, to tell later whether the two still join."""

    before: Figures
    stay_h: float
    date: str
    state: tuple[float, ...]  # the position and velocity that it was given
    remark: str


@dataclass(frozen=True)
class Leg:
    link: str
    goal: str = ""  # in words
    date: str = ""
    figures: Figures | None = None
    handover: Handover | None = None
    is_moved: bool = False  # its departure is no longer the one that it was handed


@dataclass(frozen=True)
class Mission:
    legs: tuple[Leg, ...]
    shown: int  # the index of the leg that the page's problem stands for


def mission_text(mission: Mission) -> str:
    packed = zlib.compress(json.dumps(asdict(mission), separators=(",", ":")).encode(), 9)
    return f"{VERSION}.{base64.urlsafe_b64encode(packed).decode().rstrip('=')}"


def link_of(mission: Mission) -> str:
    """The fragment that opens the leg shown, with the others. One leg alone is no mission."""
    legs = mission_text(mission) if len(mission.legs) > 1 else ""
    return f"{mission.legs[mission.shown].link}&{KEY}={legs}"


def read_mission(text: str) -> Mission:
    version, _, payload = text.partition(".")
    if version != VERSION:
        raise InvalidInputError(
            f"The legs in this link are not in version {VERSION} of their format. "
            "Copy it again, or update OrbitOpt if a newer one made it."
        )
    try:
        packed = base64.urlsafe_b64decode(payload + "==")
        data = json.loads(zlib.decompressobj().decompress(packed, _MOST_BYTES))
        mission = Mission(tuple(map(_leg, data["legs"])), int(data["shown"]))
        if 0 <= mission.shown < len(mission.legs) <= MOST_LEGS:
            return mission
    except (ValueError, TypeError, LookupError, OverflowError, RecursionError, zlib.error):
        pass
    raise InvalidInputError("The legs in this link are damaged, or cut short. Copy it again.")


def _leg(data: dict[str, Any]) -> Leg:
    if not str(data["link"]).startswith("#"):  # it becomes an address on the page
        raise ValueError(data["link"])
    return Leg(
        link=str(data["link"]),
        goal=str(data["goal"]),
        date=str(data["date"]),
        figures=_figures(data["figures"]) if data["figures"] else None,
        handover=_handover(data["handover"]) if data["handover"] else None,
        is_moved=bool(data["is_moved"]),
    )


def _handover(data: dict[str, Any]) -> Handover:
    x, y, z, vx, vy, vz = map(_number, data["state"])
    before, stay_h = _figures(data["before"]), _number(data["stay_h"])
    return Handover(before, stay_h, str(data["date"]), (x, y, z, vx, vy, vz), str(data["remark"]))


def _figures(data: dict[str, Any]) -> Figures:
    return Figures(**{key: _number(data[key]) for key in data})


def _number(value: Any) -> float:
    if not math.isfinite(number := float(value)):
        raise ValueError(value)
    return number
