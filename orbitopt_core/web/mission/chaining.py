"""Enters the page's transfer in its mission, and starts the next leg where it ends."""

import math
import re
from dataclasses import replace

from orbitopt_core.errors import InvalidInputError
from orbitopt_core.problem.ephemerides.carrying import state_of
from orbitopt_core.problem.limits import MAX_NAME_CHARACTERS, check_stay
from orbitopt_core.problem.model import Model, Orbit
from orbitopt_core.problem.reading.schema import orbit_from_dict
from orbitopt_core.solution.legs import next_leg
from orbitopt_core.solution.presentation.facts import heights_of
from orbitopt_core.solution.result import Solution
from orbitopt_core.web.examples import example_named
from orbitopt_core.web.links import UNSOLVED, Fields, flattened, link_with, read_link
from orbitopt_core.web.mission.legs import MOST_LEGS, Figures, Handover, Leg, Mission

SAME = 1e-7  # of a distance, a speed, a time or a mass: more than the form's rounding
_NUMBERED = re.compile(r"(^L|, l)eg \d+$")


def with_shown(mission: Mission | None, link: str, solution: Solution | None) -> Mission:
    """The mission with the page's problem, solved or not, in the place of the leg shown."""
    mission = mission or Mission((Leg(link),), 0)
    leg = Leg(link, handover=mission.legs[mission.shown].handover)
    if solution is not None:
        figures = Figures(
            solution.final_time_h,
            solution.delta_v_m_s,
            solution.propellant_kg,
            solution.final_mass_kg,
        )
        date, is_moved = solution.problem.departure.epoch, _is_moved(solution, leg.handover)
        leg = replace(leg, goal=_goal(solution), date=date, figures=figures, is_moved=is_moved)
    return _with_leg(mission, mission.shown, leg)


def continued(mission: Mission, solution: Solution, stay: str) -> Mission:
    """On to the leg after the solution's. One that is there already keeps all but its start."""
    index, problem = mission.shown + 1, solution.problem
    if index == MOST_LEGS:
        raise InvalidInputError(f"A mission holds at most {MOST_LEGS} legs. Keep this one alone.")
    earlier = mission.legs[index].handover if index < len(mission.legs) else None
    stay_h = earlier.stay_h if earlier and not stay.strip() else check_stay(stay)
    started = next_leg(solution, stay_h)
    fields = flattened(started.tables | {"name": _numbered(problem.name, index + 1)})
    del fields["format_version"]
    is_new = True
    if index < len(mission.legs):
        known = read_link(mission.legs[index].link)
        fields, is_new = _restarted(known.fields, fields), known.is_unsolved
    departure = orbit_from_dict(started.tables["departure"], "departure", problem.model)
    before = mission.legs[mission.shown].figures
    assert before
    handover = Handover(
        before,
        stay_h,
        departure.epoch,
        _state(departure, problem.model),
        " ".join(started.remarks),
    )
    link = link_with(fields | ({UNSOLVED: "1"} if is_new else {}))
    return _with_leg(mission, index, Leg(link, handover=handover))


def _with_leg(mission: Mission, index: int, leg: Leg) -> Mission:
    return Mission((*mission.legs[:index], leg, *mission.legs[index + 1 :]), index)


def _restarted(known: Fields, fresh: Fields) -> Fields:
    def is_of_the_start(field: str) -> bool:
        return field.startswith("departure.") or field == "spacecraft.mass_kg"

    kept = {field: text for field, text in known.items() if not is_of_the_start(field)}
    return kept | {field: text for field, text in fresh.items() if is_of_the_start(field)}


def _numbered(name: str, number: int) -> str:
    """An example's name would be wrong for any later leg."""
    stem = "" if example_named(name) else _NUMBERED.sub("", name)[: MAX_NAME_CHARACTERS - 10]
    return f"{stem}, leg {number}" if stem else f"Leg {number}"


def _goal(solution: Solution) -> str:
    if ephemeris := solution.problem.target.ephemeris:
        return ephemeris.name[0].upper() + ephemeris.name[1:]
    heights, arrival = heights_of(solution.problem.model), solution.arrival
    low, high = (heights.text(arrival[f"{end}_altitude_km"], 4) for end in ("perigee", "apogee"))
    return f"{low} × {high} {heights.unit}"


def _state(orbit: Orbit, model: Model) -> tuple[float, ...]:
    state = state_of(orbit, model)
    return (*state.position_km, *state.velocity_km_s)


def _is_moved(solution: Solution, handover: Handover | None) -> bool:
    if handover is None:
        return False
    departure, model = solution.problem.departure, solution.problem.model
    own = _state(departure, model)
    is_elsewhere = any(
        math.dist(own[part], handover.state[part]) > SAME * math.hypot(*own[part])
        for part in (slice(3), slice(3, 6))
    )
    is_redated = handover.date not in ("", departure.epoch)
    return is_elsewhere or is_redated or bool(departure.mean and model.j2)
