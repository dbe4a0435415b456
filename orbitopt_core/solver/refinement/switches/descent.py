"""Descent over the switching angles, to a schedule that obeys the maximum principle.

Every iterate reaches the target and costs less than the last, so the descent passes turning points
and leaves saddles, and it works where S is too flat to switch on.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from orbitopt_core.dynamics import layout as at
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.dynamics.propagation import Propagation, launch
from orbitopt_core.solver.budget import Budget
from orbitopt_core.solver.failures import ExhaustedError, StalledError
from orbitopt_core.solver.refinement.switches.landing import cost_noise, land, miss_of
from orbitopt_core.solver.refinement.switches.schedules import tidy, with_empty_arcs, wrong_signs
from orbitopt_core.solver.refinement.switches.switch_model import (
    COSTATE,
    LONG,
    ROUGH_TOLERANCE,
    Step,
    SwitchModel,
    may_be_rough,
    shortfall,
)
from orbitopt_core.solver.scaled import structure
from orbitopt_core.solver.scaled.extremal import EXACT_TOLERANCE, Extremal
from orbitopt_core.solver.scaled.task import Task

_MOST_STEPS = 400
_MOST_ARCS = 10  # a revolution
_LONGEST_MOVE = 0.8  # radians
_LEAST_DAMPING, _FIRST_DAMPING, _MOST_DAMPING = 1e-14, 0.1, 1e4
# In units of S, whose two terms are of order one: what is aimed at, and what is still accepted.
_STATIONARY, _NEAR_ROUND_OFF, _ACCEPTABLE = 1e-13, 1e-11, 1e-9
_NEAR_MINIMUM = 1e-3
# It ends when so many steps together have saved less than this share of the cost.
_PATIENCE, _NO_GAIN = 40, 1e-7
# A step of a long transfer is dear, so there it ends sooner if the residual does not fall either.
_PATIENCE_IF_LONG, _NO_GAIN_IF_LONG = 15, 1e-5
_STIFF_DAMPING = 1.0
_ROUGH_RESIDUAL = 1e-5
_SHORT = 25  # revolutions


def _aimed(plan: Extremal, task: Task, gap: Array) -> Extremal:
    """The plan with the end of `task` moved by a shortfall."""
    target = replace(plan.task.target, offset=gap[at.ORBIT])
    duration = task.duration and task.duration + gap[at.TIME]
    return replace(plan, task=replace(plan.task, target=target, duration=duration))


def _reach_target(plan: Extremal, budget: Budget) -> Extremal:
    """Make a rough plan arrive: move the target to where it ends, then back while descending."""
    task, path = plan.task, plan.propagate()
    end = path.points[-1]
    if not end[at.P_DV] < 0:
        raise StalledError("The plan's costate of Δv has the wrong sign.")
    point = plan.point.copy()
    point[COSTATE] /= -end[at.P_DV] if structure.is_homogeneous(task) else 1.0
    gap = shortfall(task, end)
    plan = _aimed(
        replace(
            plan,
            point=point,
            delta_v=float(end[at.DV]),
            penalty_cost=path.nodes[-1, at.PENALTY_COST],
        ),
        task,
        gap,
    )
    share, damping = 1.0, _FIRST_DAMPING
    for count in range(_MOST_STEPS // 4):
        model, residual = _model(plan, budget)
        if not count:  # a plan that is all but the answer needs a plain Newton step
            damping = min(damping, max(_LEAST_DAMPING, residual, miss_of(plan, gap)))
        nearer = model.aimed_at(_aimed(model.plan, task, (1 - share) * gap).task)
        landed = None
        with suppress(StalledError):
            landed = land(
                nearer, _convex_step(nearer, 4 * damping, downhill=False)[0], budget, 1e-6
            )
        if landed is None:
            # Far from a minimum the model is poor, and only descending mends that.
            share = share / 3 if residual < _NEAR_MINIMUM else max(share / 3, min(share, 0.05))
            plan, damping = _improve(model, damping, residual, budget)
        elif share == 1:
            return landed
        else:
            plan, gap, share = landed, (1 - share) * gap, min(1.0, 2 * share / (1 - share))
        if share < 1e-4:
            break
    raise StalledError("The plan could not be made to arrive.")


def _open_arcs(plan: Extremal, path: Propagation) -> tuple[Extremal, float]:
    """Open an empty arc wherever S calls for one; also say how loudly it calls."""
    if plan.task.minimum_time:
        return plan, 0.0
    angles, wrongs = wrong_signs(path)
    # Next to a switch that is not yet in place, moving that switch comes first.
    misplaced = np.abs(np.concatenate([[0.0], path.nodes[path.switches, at.SWITCHING], [0.0]]))
    arcs = np.searchsorted(plan.schedule.bounds[1:-1], angles)
    calling = wrongs > np.maximum(
        1.5 * np.maximum(misplaced[arcs], misplaced[arcs + 1]), _STATIONARY
    )
    allowed = np.full(len(angles), True)
    if plan.task.most_burns is not None:
        # Only a coast at either end adds no burn.
        allowed = (np.arange(len(angles)) < 2) & plan.schedule.burning[arcs]
        allowed[np.argmax(wrongs)] |= plan.schedule.burning.sum() < plan.task.most_burns
        # Waiting would only turn the transfer, and a direction so flat slows the descent.
        allowed[0] &= not (plan.task.duration is None and structure.is_axisymmetric(plan.task))
    if (calling & allowed).any():
        plan = replace(plan, schedule=with_empty_arcs(plan.schedule, angles[calling & allowed]))
    return plan, float(wrongs[allowed].max(initial=0.0))


def _tidied(plan: Extremal) -> Extremal:
    schedule = tidy(plan.schedule)
    return plan if schedule is plan.schedule else replace(plan, schedule=schedule)


def _model(plan: Extremal, budget: Budget) -> tuple[SwitchModel, float]:
    """The model round a plan, and how far the plan is from the maximum principle."""
    plan = _tidied(plan)
    path = plan.propagate(finds_turns=not plan.task.minimum_time)
    opened, wrong = _open_arcs(plan, path)
    model = SwitchModel(opened, budget, path if opened is plan else None)
    residuals = model.residuals
    # The conditions at the end carry the round-off of every revolution.
    residuals[model.switches :] /= max(1.0, plan.task.revolutions / _SHORT) ** 1.5
    return model, max(wrong, residuals.max()) / max(1.0, np.abs(plan.point[COSTATE]).max())


def _convex_step(
    model: SwitchModel, damping: float, *, downhill: bool = True
) -> tuple[Step, float]:
    """The step with at least this damping that is convex and short.

    One that moves the arrival may have to close an arc, and then need not go `downhill`.
    """
    while damping < _MOST_DAMPING * max(1.0, np.abs(model.plan.point[COSTATE]).max()):
        step = model.step(damping)
        short = np.abs(step.change[: len(model.weights)]).max() <= _LONGEST_MOVE
        gains = step.gain >= -1e-15 * model.plan.delta_v
        if step.convex and short and (gains or not downhill):
            return step, damping
        damping *= 3
    raise StalledError("No damping gives a step that goes downhill.")


def _leave_saddle(model: SwitchModel, side: int, budget: Budget) -> Extremal | None:
    """A cheaper plan along the direction of most negative curvature, if there is one."""
    if model.step(_LEAST_DAMPING).convex:
        return None
    step, damping = _convex_step(model, _LEAST_DAMPING)
    # Inverse iteration: barely convex, the damped system magnifies that direction most.
    variables = len(model.weights)
    direction = np.random.default_rng(0).normal(size=variables)
    for _ in range(12):
        pull = 1e-9 * damping * model.weights * direction / np.abs(direction).max()
        direction = (model.step(damping, model.gradient + pull).change - step.change)[:variables]
    pull *= side / np.abs(direction).max()
    for size in (0.2, -0.2, 0.05, -0.05, 0.01, -0.01, 1e-3, -1e-3):
        plan = land(model, model.step(damping, size * pull), budget, 1e-10)
        if plan is not None and plan.cost < model.plan.cost - cost_noise(plan):
            return plan
    return None


def descend(plan: Extremal, budget: Budget, side: int = 1) -> Extremal:
    """A local minimum near a rough plan, or below a saddle, which has the sides 1 and −1.

    If the descent ends sooner, its last plan is returned all the same, with a `residual`.
    """
    if structure.prices(plan.task).time:
        raise StalledError("The descent does not cover a cost that is the time.")
    plan = replace(plan, residual=0.0, schedule=replace(plan.schedule, in_time=False))
    latest: list[tuple[SwitchModel, float]] = []
    try:
        if may_be_rough(plan.task):
            plan = _approach(plan, budget)
        return _descend(_reach_target(plan, budget), side, budget, latest)
    except (StalledError, ExhaustedError, np.linalg.LinAlgError) as error:
        with suppress(StalledError, np.linalg.LinAlgError):
            if latest and (feasible := _feasible(*latest[0])) is not None:
                return feasible
        if isinstance(error, np.linalg.LinAlgError):
            raise StalledError("The model of the cost is singular.") from error
        raise


def _approach(plan: Extremal, budget: Budget) -> Extremal:
    """Most of the way to the minimum, by propagations that take a third of the time."""
    plan, damping = _reach_target(replace(plan, tolerance=ROUGH_TOLERANCE), budget), np.inf
    costs = [plan.cost]
    with suppress(StalledError):
        while len(costs) < 4 or costs[-4] - costs[-1] > _NO_GAIN * costs[-1]:
            model, residual = _model(plan, budget)
            if residual < _ROUGH_RESIDUAL:
                break
            damping = min(damping, residual)
            plan, damping = _improve(model, damping, _NEAR_MINIMUM, budget)
            costs.append(plan.cost)
    return replace(plan, tolerance=EXACT_TOLERANCE)


def _feasible(model: SwitchModel, residual: float) -> Extremal | None:
    """The model's plan, made to arrive under the steering that its costate gives in time."""
    plan, budget = model.plan, Budget()  # this little work is allowed when all other is spent
    for _ in range(3):
        timed = replace(plan, schedule=replace(tidy(plan.schedule), in_time=True))
        model = SwitchModel(timed.launched(), budget)
        model.shortfall[model.rows.stop :] = 0.0
        step = model.step(_STIFF_DAMPING, np.zeros(len(model.gradient)))
        if (landed := land(model, step, budget, 1e-11)) is not None:
            return replace(landed, residual=max(residual, _ACCEPTABLE))
        plan = land(model, step, budget, 1e-5) or plan
    return None


def _with_zero_hamiltonian(plan: Extremal) -> Extremal:
    """The plan with the round-off in K moved into p_L, which all but leaves the steering alone.

    A strong engine far out multiplies the error of S into K by 10,000. An answer's p_t is found
    again from K = 0, and would carry that error through the whole duration.
    """
    return replace(plan, point=launch(plan.point, plan.task.physics, plan.schedule, fields=False))


def _creeps(steps: list[tuple[float, float]], revolutions: float) -> bool:
    """Whether the latest costs and residuals show that more steps are not worth taking."""
    costs, residuals = np.transpose(steps)
    if len(steps) > _PATIENCE and costs[-_PATIENCE] - costs[-1] < _NO_GAIN * costs[-1]:
        return True
    back = -_PATIENCE_IF_LONG
    if revolutions < LONG or len(steps) <= _PATIENCE_IF_LONG:
        return False
    stuck = residuals[back:].min() > residuals[:back].min() / 2
    return bool(stuck and costs[back] - costs[-1] < _NO_GAIN_IF_LONG * costs[-1])


def _descend(
    plan: Extremal, side: int, budget: Budget, latest: list[tuple[SwitchModel, float]]
) -> Extremal:
    damping, best, least, patience = np.inf, plan, np.inf, 0
    short = plan.task.revolutions < _SHORT  # or round-off is what is left
    steps: list[tuple[float, float]] = []
    for _ in range(_MOST_STEPS):
        plan = _tidied(plan)
        if len(plan.schedule.bounds) > _MOST_ARCS * (2 + plan.task.revolutions):
            break  # the engine chatters, as it does on the way to a singular arc
        model, residual = _model(plan, budget)
        latest[:] = [(model, residual)]
        miss = miss_of(plan, model.shortfall)
        patience += 1
        if miss < 1e-10 * (1 + plan.task.revolutions) and residual < min(least / 2, _ACCEPTABLE):
            best, least, patience = plan, residual, 0
        more_steps = 3 if short and least > _NEAR_ROUND_OFF else 0
        if least < _STATIONARY or (least < _ACCEPTABLE and patience > more_steps):
            model = model if model.plan is best else SwitchModel(best, budget)
            if (cheaper := _leave_saddle(model, side, budget)) is None:
                return _with_zero_hamiltonian(best)
            plan, least = cheaper, np.inf
            continue
        steps.append((plan.cost, residual))
        if _creeps(steps, plan.task.revolutions):
            break
        # A damping that falls with the residual keeps the convergence quadratic.
        if len(steps) == 1 or residual < steps[-2][1] / 2:
            damping = max(_LEAST_DAMPING, min(damping, residual))
        plan, damping = _improve(model, damping, residual, budget)
        if plan.cost < best.cost - 10 * cost_noise(plan):
            least = np.inf
    raise StalledError("The descent ended before the maximum principle held.")


def _improve(
    model: SwitchModel, damping: float, residual: float, budget: Budget
) -> tuple[Extremal, float]:
    """One Levenberg-Marquardt step, and the damping for the next."""
    cost, noise = model.plan.cost, cost_noise(model.plan)
    for _ in range(25):
        step, damping = _convex_step(model, damping)
        plan = land(model, step, budget, float(np.clip(residual * 1e-3, 1e-12, 1e-6)))
        if plan is not None and cost - plan.cost > 0.05 * step.gain - noise:
            faithful = cost - plan.cost > 0.6 * step.gain - noise
            return plan, max(_LEAST_DAMPING, damping / 6 if faithful else damping)
        damping *= 4
    raise StalledError("No step of the descent lowers the cost.")
