"""Each term of the Hamiltonian must also be known to the propagations that are written by hand."""

from dataclasses import replace
from functools import cache

import numpy as np
import pymsis
import pytest
from numpy.polynomial import chebyshev

from benchmarks.catalogue import entries
from benchmarks.independent_propagation import propagate_again
from orbitopt_core import solve
from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.propagation import Schedule, propagate, with_fields
from orbitopt_core.dynamics.terms.atmosphere import flux_variable, height_variable
from orbitopt_core.dynamics.terms.catalogue import ON_DEMAND, TERMS
from orbitopt_core.dynamics.terms.density_fit import LOG_DENSITY
from orbitopt_core.solution.contents.replay import extremal_of

ENTRIES = entries("missions") | entries("conditions") | entries("forces")
SHAPED_BY = {
    "oblateness": "raising-on-time-j2-1",
    "drag": "drag-raise-14",
    "third_bodies": "lunisolar-high-14",
    "power": "solar-electric-12",
    "shadow": "shadow-leo-2",
    "floor": "floor-molniya-2",
    "ceiling": "ceiling-raising-3",
}


@cache
def shaped_by(term):
    assert term in SHAPED_BY, "Name a problem in which this term matters."
    solution = solve(ENTRIES[SHAPED_BY[term]].problem)
    return solution, extremal_of(solution.problem, solution.replay)


@pytest.mark.parametrize("term", TERMS)
def test_a_transfer_that_has_the_term_arrives_by_both_independent_propagations(term):
    solution, extremal = shaped_by(term)
    assert term in extremal.task.physics.terms
    assert solution.miss_distance_km < 0.1
    assert propagate_again(solution).faults == []


@pytest.mark.parametrize("term", ON_DEMAND)
def test_the_jacobi_fields_of_a_term_are_central_differences(term):
    extremal = shaped_by(term)[1]
    point, physics = extremal.point, extremal.task.physics
    arc = Schedule(np.array([0.0, 2.0]), True)
    sizes = np.repeat([1.0, np.abs(point[at.STATES :]).max()], at.STATES)
    direction = np.random.default_rng(0).normal(size=at.PHASE) * sizes

    def errors(flow):
        columns = np.tile(direction[:, None], at.STATES)
        field = propagate(with_fields(point, columns), flow, arc, 1e-13).fields[-1][:, 0]
        return (field - (ahead - behind) / 2e-6) / np.maximum(sizes, np.abs(field))

    ahead, behind = (
        propagate(point + step * direction, physics, arc, 1e-13).points[-1]
        for step in (1e-6, -1e-6)
    )
    others = {name: force for name, force in physics.forces.items() if name != term}
    without = replace(physics, forces=others, power=TERMS["power"])
    assert np.abs(errors(physics)).max() < 0.01 * np.abs(errors(without)).max()


@pytest.mark.parametrize(("height_km", "flux_sfu"), [(130, 90), (333, 150), (520, 240), (910, 75)])
def test_the_density_is_the_mean_of_nrlmsise_00(height_km, flux_sfu):
    days = np.datetime64("2001-01-15") + np.arange(12) * np.timedelta64(730, "h")
    latitudes = np.degrees(np.arcsin(np.linspace(-15, 15, 16) / 16))
    fluxes, ap = np.full(12, flux_sfu), np.full((12, 7), 15)
    grid = pymsis.calculate(
        days, np.arange(0, 360, 30), latitudes, height_km, fluxes, fluxes, ap, version=0
    )
    variables = flux_variable(flux_sfu), height_variable(height_km, np.sqrt)
    fitted = np.exp(chebyshev.chebval2d(*variables, np.transpose(LOG_DENSITY)))
    assert fitted == pytest.approx(grid[..., 0].mean(), rel=0.02, abs=0)
