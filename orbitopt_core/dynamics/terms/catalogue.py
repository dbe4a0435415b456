"""Every term, by the name that it has among the kernels' parameters. Each is switched off here."""

from orbitopt_core.dynamics.terms.drag import Drag
from orbitopt_core.dynamics.terms.oblateness import Oblateness
from orbitopt_core.dynamics.terms.penalty import Penalty
from orbitopt_core.dynamics.terms.shadow import Shadow
from orbitopt_core.dynamics.terms.solar_power import SolarPower
from orbitopt_core.dynamics.terms.term import Force, Term
from orbitopt_core.dynamics.terms.third_bodies import ThirdBodies

FORCES: dict[str, Force] = {
    "oblateness": Oblateness(),
    "drag": Drag(),
    "third_bodies": ThirdBodies(),
}
TERMS: dict[str, Term] = {
    **FORCES,
    "power": SolarPower(),
    "shadow": Shadow(),
    "floor": Penalty(),
    "ceiling": Penalty(),
}
# These are compiled with the integrator. Every other term is compiled when it is first needed.
BUILT_IN = ("oblateness", "shadow", "floor", "ceiling")
ON_DEMAND = tuple(name for name in TERMS if name not in BUILT_IN)
