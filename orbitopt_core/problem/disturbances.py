"""What a dispersion draws: the sizes of the errors, and how many samples."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Self

from orbitopt_core.problem.description import Key, keys_of
from orbitopt_core.problem.limits import MAX_HORIZON_H, MAX_REPLANS, MAX_SAMPLES
from orbitopt_core.problem.spelling.mistakes import did_you_mean, invalid
from orbitopt_core.problem.spelling.numbers import is_blank, parse_number

_TYPICAL = {"thrust_error_percent": 1.0, "pointing_error_deg": 0.5}
_WHOLE = "samples", "seed"
_NO_ERRORS = (*_WHOLE, "replan_every_h")


@dataclass(frozen=True)
class Disturbances:
    """Each error is the standard deviation, on every axis, of one that lasts the whole flight."""

    samples: Annotated[int, Key("Samples", "", 1, MAX_SAMPLES, "1000")] = 1000
    seed: Annotated[int, Key("Seed", "", 0, 2**32 - 1, "0")] = 0
    injection_error_km: Annotated[float, Key("Injection", "km", 0, 1e7, "0")] = 0.0
    injection_error_m_s: Annotated[float, Key("Injection", "m/s", 0, 1e3, "0")] = 0.0
    thrust_error_percent: Annotated[float, Key("Thrust", "%", 0, 20, "0")] = 0.0
    pointing_error_deg: Annotated[float, Key("Pointing", "°", 0, 20, "0")] = 0.0
    navigation_error_km: Annotated[float, Key("Navigation", "km", 0, 1e6, "0")] = 0.0
    navigation_error_m_s: Annotated[float, Key("Navigation", "m/s", 0, 100, "0")] = 0.0
    outages: Annotated[float, Key("Outages in a flight, on average", "", 0, 100, "0")] = 0.0
    outage_h: Annotated[float, Key("Each outage", "h", 0, MAX_HORIZON_H, "0")] = 0.0
    replan_every_h: Annotated[
        float | None, Key("Replan every", "h", 1e-3, MAX_HORIZON_H, "never")
    ] = None

    @classmethod
    def of(cls, given: Mapping[str, object], final_time_h: float | None = None) -> Self:
        """From numbers or text. With no error given at all: 1 % of thrust and 0.5° of pointing."""
        values: dict[str, Any] = {}
        for name, value in given.items():
            if name not in KEYS:
                meant = did_you_mean(name, KEYS)
                raise invalid(
                    name, f"A dispersion has no such setting. Use {meant or ', '.join(KEYS)}."
                )
            if not is_blank(value):
                values[name] = _checked(name, parse_number(value, name))
        settings = cls(**(values if values.keys() - {*_NO_ERRORS} else values | _TYPICAL))
        if bool(settings.outages) != bool(settings.outage_h):
            raise invalid(
                "outage_h" if settings.outages else "outages",
                "Outages need both their number and their length. Give both, or neither.",
            )
        if final_time_h and final_time_h > MAX_REPLANS * (settings.replan_every_h or final_time_h):
            raise invalid(
                "replan_every_h",
                f"That is over the limit of {MAX_REPLANS} replans in a flight. "
                f"Use {1.01 * final_time_h / MAX_REPLANS:.3g} h or more.",
            )
        return settings

    @property
    def ways(self) -> tuple[str, ...]:
        """In which each sample is flown."""
        return ("clock", "feedback", "replanning")[: 3 if self.replan_every_h else 2]


KEYS = keys_of(Disturbances)


def _checked(name: str, number: float) -> float:
    key, is_whole = KEYS[name], name in _WHOLE
    if not key.low <= number <= key.high or (is_whole and number % 1):
        kind = "a whole number" if is_whole else "a number"
        raise invalid(
            name, f"Use {kind} from {key.low:,.10g} to {key.high:,.10g} {key.unit}".strip() + "."
        )
    return int(number) if is_whole else number
