"""Quick problems with eclipses, an altitude limit and a rendezvous."""

from orbitopt_core.problem.presets import PRESETS
from orbitopt_core.problem.reading.schema import with_value


def through_eclipses():
    """Some eight revolutions, with the shadow near the apogee where its edges are slow."""
    problem = with_value(PRESETS["gto-geo-eclipses"], "spacecraft.thrust_n", 10)
    return with_value(problem, "departure.epoch", "2030-09-21")


SKIES = {
    "eclipses": through_eclipses(),
    "ceiling": PRESETS["gto-geo-ceiling"],
    "rendezvous": PRESETS["geo-relocation"],
}
