"""Which of a problem's constants are not the usual ones."""

from typing import Any

from orbitopt_core.problem.bodies import BODIES, body_of
from orbitopt_core.problem.model import Model
from orbitopt_core.web.form.values import model_values
from orbitopt_core.web.links import exact_text

_SHOWN_AS = {
    "mu_km3_s2": "μ = {} km³/s²",
    "radius_km": "radius {} km",
    "j2": "J2 = {}",
    "g0_m_s2": "g₀ = {} m/s²",
}


def constants(model: Model) -> dict[str, Any]:
    """The body, a sentence on what departs from its standard, and the values that restore it."""
    name = body_of(model.mu_km3_s2)
    usual = (BODIES[name]._asdict() if name else {}) | {"g0_m_s2": Model.g0_m_s2}
    unusual = [
        words.format(exact_text(value)).replace(" ", "\u00a0")
        for key, words in _SHOWN_AS.items()
        if (value := getattr(model, key)) and value != usual.get(key)
    ]
    standard = model_values(BODIES[name]) if name else {}
    return {
        "body": name or "",
        "unusual": f"Not standard: {', '.join(unusual)}" if unusual else "",
        "standard": standard | {"model-g0_m_s2": exact_text(Model.g0_m_s2)},
    }
