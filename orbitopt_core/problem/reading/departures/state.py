"""What every departure format comes down to: a state, with its epoch, frame and centre."""

from dataclasses import dataclass, replace

from orbitopt_core.problem.bodies import body_name
from orbitopt_core.problem.checks import orbit_mistakes
from orbitopt_core.problem.mistakes import invalid, quoted, raise_first
from orbitopt_core.problem.model import Model, Orbit, Vector
from orbitopt_core.problem.states import orbit_through


@dataclass(frozen=True)
class State:
    """Text that the format does not give is empty."""

    position_km: Vector
    velocity_km_s: Vector
    epoch: str = ""
    time_scale: str = ""
    frame: str = ""
    centre: str = ""

    def orbit(self, model: Model) -> Orbit:
        """The checked osculating orbit round the model's body."""
        if self.centre and self.centre.upper() != (body := body_name(model)):
            raise invalid(
                "departure",
                f"This orbit is round {quoted(self.centre)}, but the model's body is {body}. "
                "Set mu_km3_s2 and radius_km in [model] to match.",
            )
        orbit = orbit_through(self.position_km, self.velocity_km_s, model)
        raise_first(orbit_mistakes(orbit, "departure", model.radius_km))
        return replace(orbit, epoch=self.epoch, time_scale=self.time_scale, frame=self.frame)


def require_one(count: int, what: str) -> None:
    if count == 0:
        raise invalid("departure", f"The file has no {what}. Check that it is complete.")
    if count > 1:
        raise invalid("departure", f"The file has {count} {what}. Keep the one to depart from.")
