"""The peer's starts, and its search over the number of revolutions."""

import math
import time
from collections.abc import Iterator

import numpy as np

from benchmarks.peers.direct.descent import Iterate, descend, evaluate
from benchmarks.peers.direct.equations import EX, EY, LOG_P, LONGITUDE, PAID, TIME
from benchmarks.peers.direct.landing import landed_cost
from benchmarks.peers.direct.mesh import Mesh
from benchmarks.peers.direct.posed import Goal, Posed
from benchmarks.peers.outcome import Outcome
from orbitopt_core.problem.estimate import estimate
from orbitopt_core.problem.geometry.orbits import departure_conic
from orbitopt_core.problem.model import Problem

MOST_REVOLUTIONS = 120
_ROUGH, _FINE = 2e-3, 1e-4  # tolerances, for the search and for the answer
_SHORTEST_SWEEP = 1.1 * math.pi
_STRONG_REVOLUTIONS = 0.3  # an engine that needs fewer is nearly impulsive
_SMALL_KM_S, _MOST_SPLITS = 1.0, 4  # a smaller transfer loses little in one pass
_DECAY = 3e-3  # of the radius: 20 km in low orbit
_LANDINGS = 3


def is_in_reach(problem: Problem) -> bool:
    craft, transfer = problem.spacecraft, problem.transfer
    unknown = transfer.revolutions, transfer.final_longitude_rad
    limits = craft.max_burn_h, craft.min_burn_h, craft.min_coast_h
    return not any((*unknown, *limits)) and _likely_sweep(problem) < math.tau * MOST_REVOLUTIONS


def solve_directly(problem: Problem) -> Outcome:
    """For minimum time, a duration or a number of burns."""
    began, posed = time.process_time(), Posed(problem)
    with np.errstate(all="ignore"):
        found = sorted(filter(_arrives, _candidates(posed)), key=lambda each: each.cost)
        costs = (
            _finished_cost(posed, each)
            for each in found[:_LANDINGS]
            if each.cost < 1.1 * found[0].cost
        )
        cost = next((cost for cost in costs if cost is not None), None)
    return Outcome(cost, time.process_time() - began)


def _arrives(found: Iterate | None) -> bool:
    return found is not None and found.arrives


def _likely_sweep(problem: Problem) -> float:
    rough, transfer, model = estimate(problem), problem.transfer, problem.model
    if problem.objective == "time":
        return math.tau * max(
            rough.fewest_revolutions * (1.3 if model.eclipses else 1.1),
            min(0.55, 3 * rough.fewest_revolutions),
        )
    if not transfer.duration_h:
        return math.tau * (transfer.burns - 0.45)
    if rough.delta_v_m_s > 1:
        return math.tau * transfer.duration_h * rough.fewest_revolutions / rough.shortest_time_h
    a_km = departure_conic(problem.departure, model.radius_km).a_km
    return 3600 * transfer.duration_h * math.sqrt(model.mu_km3_s2 / a_km**3)


def _candidates(posed: Posed) -> Iterator[Iterate | None]:
    problem, sweep = posed.problem, _likely_sweep(posed.problem)
    if posed.is_quickest:
        yield from _quickest(posed, sweep)
    elif not posed.duration_s:
        for fewer in range(min(3, problem.transfer.burns)):
            yield descend(posed, Mesh.coasting(sweep - math.tau * fewer), Goal(), _ROUGH)
    elif problem.is_rendezvous:
        yield from _meetings(posed, _in_about_the_time(posed, sweep))
    else:
        yield from _on_time(posed, sweep)


def _first_mesh(posed: Posed, sweep: float) -> Mesh:
    """No thrust at all, unless drag would then bring a low orbit down."""
    mesh = Mesh.coasting(sweep)
    if posed.model.drag and math.hypot(*posed.first[[EX, EY]]) < 0.1:
        coast = evaluate(posed, mesh, Goal(), 2)
        if coast is None or coast.states[-1, LOG_P] < posed.first[LOG_P] - _DECAY:
            mesh.controls[:] = 0.0, 0.5, 0.0, 0.5
    return mesh


def _quickest(posed: Posed, sweep: float) -> Iterator[Iterate | None]:
    mesh = _first_mesh(posed, sweep)
    for _ in range(4):
        if _arrives(first := descend(posed, mesh, Goal(), _ROUGH)) or first is None:
            break
        mesh = first.mesh.spread_over(1.25 * first.mesh.sweep)
    if not _arrives(first):
        return
    found = list(_over_sweeps(posed, first))
    if not posed.problem.is_rendezvous:
        yield from found
        return
    best = min(found, key=lambda each: each.cost)
    ahead = best.states[-1, LONGITUDE] - posed.target_at(best.states[-1, TIME])[LONGITUDE]
    for turns in (math.floor(ahead / math.tau), math.ceil(ahead / math.tau)):
        sweep = best.mesh.sweep + max(0.0, math.tau * turns - ahead)
        if _arrives(met := descend(posed, best.mesh.spread_over(sweep), Goal(turns=turns), _ROUGH)):
            yield from _over_sweeps(posed, met)


def _on_time(posed: Posed, sweep: float) -> Iterator[Iterate | None]:
    starts = [_in_about_the_time(posed, sweep)]
    if posed.estimate.fewest_revolutions < _STRONG_REVOLUTIONS:
        starts += _nearly_impulsive(posed)
    for start in filter(_arrives, starts):
        end = start.states[-1]
        a_km = math.exp(end[LOG_P]) / (1 - end[EX] ** 2 - end[EY] ** 2)
        spare = (posed.duration_s - end[TIME]) * math.sqrt(posed.mu / a_km**3)
        mesh = start.mesh.with_coast(spare) if spare > 0 else start.mesh
        if _arrives(first := descend(posed, mesh, Goal(on_time=True), _ROUGH)):
            yield from _over_sweeps(posed, first)


def _nearly_impulsive(posed: Posed) -> Iterator[Iterate]:
    """Transfers in half a revolution, and then with the first burn split over more and more."""
    mesh = Mesh.coasting(_SHORTEST_SWEEP)
    for _ in range(_MOST_SPLITS):
        found = descend(posed, mesh, Goal(), _ROUGH)
        if found and not found.arrives:
            found = descend(posed, found.mesh.refined(2), Goal(), _ROUGH)
        if not _arrives(found):
            return
        yield found
        if found.states[-1, TIME] > posed.duration_s or found.cost < _SMALL_KM_S:
            return
        mesh = found.mesh.spread_over(found.mesh.sweep + math.tau)


def _in_about_the_time(posed: Posed, sweep: float) -> Iterate | None:
    """A transfer to the target's orbit in free time, whose revolutions about fill the duration."""
    mesh, found = _first_mesh(posed, max(sweep, _SHORTEST_SWEEP)), None
    for _ in range(5):
        if not _arrives(found := descend(posed, mesh, Goal(), 5 * _ROUGH)):
            break
        sweep = max(found.mesh.sweep * posed.duration_s / found.states[-1, TIME], _SHORTEST_SWEEP)
        if abs(sweep - found.mesh.sweep) < max(math.pi, 0.02 * sweep):
            break
        mesh = found.mesh.spread_over(sweep)
    return found


def _meetings(posed: Posed, start: Iterate | None) -> Iterator[Iterate | None]:
    """For neighbouring numbers of revolutions, each way for as long as they get cheaper."""
    if start is None:
        return
    end, target = start.states[-1], posed.target_at(posed.duration_s)
    # J2 turns the node, so the longitude and the swept angle part.
    pace = (end[LONGITUDE] - posed.first[LONGITUDE]) / start.mesh.sweep
    likely = pace * start.mesh.sweep * posed.duration_s / end[TIME]
    apart = target[LONGITUDE] - posed.first[LONGITUDE]
    below = math.floor((likely - apart) / math.tau)
    best = math.inf
    for turns, way in sorted(
        ((below, -1), (below + 1, 1)), key=lambda pair: abs(apart + math.tau * pair[0] - likely)
    ):
        mesh = start.mesh
        while (sweep := (apart + math.tau * turns) / pace) > 0.5:
            found = descend(posed, mesh.spread_over(sweep), Goal(True, turns), _ROUGH, best)
            yield found
            if not (_arrives(found) and found.cost < best * (1 - _ROUGH)):
                break
            mesh, best, turns = found.mesh, found.cost, turns + way


def _over_sweeps(posed: Posed, best: Iterate) -> Iterator[Iterate]:
    """A pattern search in half revolutions. The stretch of the last one does the rest."""
    yield best
    stride = 2 ** max(1, round(math.log2(best.mesh.sweep / math.pi / 16)))
    way, tried = -1 if posed.is_quickest else 1, [best.mesh.sweep]
    while stride:
        for step in (way * stride, -way * stride):
            sweep = best.mesh.sweep + math.pi * step
            if sweep < _SHORTEST_SWEEP or np.abs(np.subtract(tried, sweep)).min() < 1:
                continue
            tried.append(sweep)
            found = descend(posed, best.mesh.spread_over(sweep), best.goal, _ROUGH, best.cost)
            if _arrives(found):
                yield found
                if found.cost < best.cost * (1 - _ROUGH / 2):
                    best, way = found, step // stride
                    break
        else:
            stride //= 2


def _finished_cost(posed: Posed, found: Iterate) -> float | None:
    """Refine the mesh round the burns, and land the finest plan that can be landed."""
    plans = [found]
    for refinement in range(1 if found.mesh.sweep > math.tau * 40 else 3):
        mesh = plans[-1].mesh.refined(3) if refinement else plans[-1].mesh
        finer = descend(posed, mesh, found.goal, _FINE)
        if _arrives(finer) and (most := posed.problem.transfer.burns):
            finer = _with_at_most(posed, finer, most)
        if not _arrives(finer):
            break
        plans.append(finer)
    costs = (landed_cost(posed, plan) for plan in reversed(plans))
    return next((cost for cost in costs if cost is not None), None)


def _with_at_most(posed: Posed, found: Iterate, most: int) -> Iterate | None:
    """Forbid the smallest burn, until few enough are left."""
    for _ in range(3 * most):
        if not _arrives(found) or len(burns := found.mesh.burns()) <= most:
            return found
        impulses = found.mesh.controls[:, PAID] * np.diff(found.states[:, TIME])
        may_burn = np.zeros(len(impulses), bool)
        for cells in sorted(burns, key=lambda cells: impulses[cells].sum())[-most:]:
            may_burn[max(0, cells[0] - 1) : cells[-1] + 2] = True
        found = descend(posed, found.mesh.burning_only(may_burn), found.goal, _FINE)
    return None
