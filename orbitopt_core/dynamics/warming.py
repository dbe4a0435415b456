"""Loading the kernels, and compiling them the first time."""

from collections.abc import Callable
from typing import Any

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.independent.cartesian import SIZE, propagate_cartesian
from orbitopt_core.dynamics.independent.perturbations import Perturbations
from orbitopt_core.dynamics.independent.sky import World
from orbitopt_core.dynamics.kernels.arcs import launch_point, propagate_arcs, rates_round
from orbitopt_core.dynamics.kernels.cells import best_controls, propagate_cells
from orbitopt_core.dynamics.kernels.compiling import is_cached
from orbitopt_core.dynamics.kernels.on_demand import address_of
from orbitopt_core.dynamics.kernels.planes import across, measure_planes
from orbitopt_core.dynamics.kernels.semiseparable import solve_semiseparable
from orbitopt_core.dynamics.physics import Physics
from orbitopt_core.dynamics.propagation import launch, propagate
from orbitopt_core.dynamics.terms.catalogue import ON_DEMAND, TERMS
from orbitopt_core.dynamics.units import Frame, Units
from orbitopt_core.problem.model import Problem

_KERNELS = (
    propagate_arcs,
    launch_point,
    rates_round,
    propagate_cartesian,
    across,
    measure_planes,
    solve_semiseparable,
    propagate_cells,
    best_controls,
)
_LARGE_BLOCK = 2**21  # numbers


def warm_up(announce: Callable[[str], None] | None = None) -> None:
    """Make the kernels ready; `announce` is told if that takes a compilation."""
    if announce is not None and not all(map(is_cached, _KERNELS)):
        announce("Compiling the solver. This takes about half a minute, and happens only once.")
    if all(getattr(kernel, "signatures", True) for kernel in _KERNELS):
        return
    # Once glibc has freed a block this large, it keeps smaller ones instead of mapping them anew.
    np.empty(_LARGE_BLOCK)
    physics, arcs, one = Physics(thrust=1.0, beta=0.0, reach=1.0), (0.0, 0.0), np.ones((1, 1))
    propagate(launch(np.full(at.PHASE, 0.5), physics, arcs, fields=False), physics, arcs, 1.0)
    rates_round(np.ones(at.PHASE), physics.packed(False), at.COAST, 1)
    _check_nothing(None)
    across(one, np.ones((1, 1, 1)))
    measure_planes(np.ones((1, 2, 1)))
    solve_semiseparable(np.ones(1), one, one, one.copy())
    cells, columns = np.zeros((0, at.CONTROLS)), np.zeros(at.COLUMNS)
    propagate_cells(np.ones(at.PHASE), physics.packed(False), cells, 1.0, 0, 0.0, False)
    best_controls(np.zeros((0, at.CONTROLS, at.COLUMNS)), cells, np.zeros(0), columns, cells)


def terms_of(problem: Problem) -> tuple[str, ...]:
    """Those that it has and that are compiled on demand."""
    anywhere = Frame(Units(1.0, 1.0, 1.0), np.eye(3))
    kinds: dict[str, Any] = {name: type(TERMS[name]) for name in ON_DEMAND}
    return tuple(name for name, kind in kinds.items() if kind.of(problem, anywhere)[0])


def warm_up_for(problem: Problem) -> None:
    if [address_of(name) for name in terms_of(problem)]:
        _check_nothing(Perturbations())


def _check_nothing(more: Perturbations | None) -> None:
    propagate_cartesian(np.ones(SIZE), np.zeros(1), np.zeros(0), World(), more, False, np.zeros(1))
