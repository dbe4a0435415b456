"""Writes the kernels from the Hamiltonian: python -m orbitopt_core.dynamics.symbolic.generate

Gradients come from a reverse sweep through the Hamiltonian's steps, and Jacobi fields from a
forward sweep through that gradient, all lanes at once in vector instructions.
"""

from collections.abc import Iterable, Sequence
from itertools import chain
from pathlib import Path

import sympy as sp
from scipy.integrate import DOP853
from sympy.printing.pycode import PythonCodePrinter

from orbitopt_core.dynamics import layout
from orbitopt_core.dynamics.layout import ABILITY, LANES, PHASE, PRIMER, STATES, THRUST_SEED
from orbitopt_core.dynamics.symbolic import hamiltonian as model

Steps = dict[sp.Symbol, sp.Expr]

FOLDER = Path(__file__).parents[1] / "kernels" / "generated"
PHASE_SYMBOLS = (*model.STATE, *model.COSTATE)
# Given by the caller, which computes them once for all the terms.
ARGUMENTS = sp.symbols("cos_l sin_l cos_m sin_m mass_ratio", real=True)
WEIGHT = sp.Symbol("weight", real=True)
SIGNATURE = "z: Array, parameters: Array, shared: Shared"
HEADER = '''"""Made from hamiltonian.py by orbitopt_core.dynamics.symbolic.generate. Do not edit."""
# fmt: off
# ruff: noqa

import math

import numpy as np

from orbitopt_core.dynamics.kernels.addresses import array_at, look_up, shared_on_demand
from orbitopt_core.dynamics.kernels.compiling import inner, pasted
from orbitopt_core.dynamics.kernels.vectors import lane, load, store
from orbitopt_core.dynamics.layout import Array, Shared
'''


def _partial(expression: sp.Expr, argument: sp.Symbol) -> sp.Expr:
    """∂expression/∂argument, without computing a root, a quotient or a sine again."""
    known = {
        step**power: name**power
        for name, step in model.STEPS.items()
        if step.is_Function or step.is_Pow
        for power in (1, -1, 2)
        if not (step**power).is_polynomial()
    }
    return expression.diff(argument).xreplace(known)


def _needed(steps: Steps, outputs: Iterable[sp.Expr]) -> Steps:
    wanted = set().union(*(output.free_symbols for output in outputs))
    for symbol, expression in reversed(steps.items()):
        if symbol in wanted:
            wanted |= expression.free_symbols
    return {symbol: expression for symbol, expression in steps.items() if symbol in wanted}


def _gradient(
    output: sp.Expr, symbols: Sequence[sp.Symbol] = PHASE_SYMBOLS
) -> tuple[Steps, list[sp.Expr]]:
    """The steps that give ∂output/∂(phase point), and those partial derivatives."""
    forward = _needed(model.STEPS, [output])
    steps = dict(forward)
    sums = {symbol: output.diff(symbol) for symbol in (*symbols, *forward)}
    for symbol, expression in reversed(forward.items()):
        adjoint = sp.Symbol(f"by_{symbol}", real=True)
        steps[adjoint] = sums[symbol]
        for argument in expression.free_symbols & sums.keys():
            sums[argument] += adjoint * _partial(expression, argument)
    return steps, [sums[symbol] for symbol in symbols]


class _Printer(PythonCodePrinter):  # type: ignore[misc]
    def _print_clip(self, call: sp.Expr) -> str:
        value, low, high = (self._print(part.evalf()) for part in call.args)
        return f"min(max({value}, {low}), {high})"

    def _print_look_up(self, call: sp.Expr) -> str:
        return f"look_up({', '.join(map(self._print, call.args))})"

    def _print_component(self, call: sp.Expr) -> str:
        found, index, order, _ = call.args
        return f"lane({found}[{order}], {index})"


def _code(expression: sp.Expr) -> str:
    return str(_Printer().doprint(expression))


def _assignments(steps: Steps, outputs: list[sp.Expr]) -> list[str]:
    used = set().union(*(expression.free_symbols for expression in (*steps.values(), *outputs)))
    lines = [f"{name} = z[{slot}]" for slot, name in enumerate(PHASE_SYMBOLS) if name in used]
    lines += [
        f"{name} = parameters[{slot}]"
        for slot, name in enumerate((*model.PARAMETERS, *model.CONTROL))
        if name in used
    ]
    lines += [f"{name} = shared[{slot}]" for slot, name in enumerate(ARGUMENTS) if name in used]
    computed = (symbol for symbol in steps if symbol not in ARGUMENTS)
    return lines + [f"{symbol} = {_code(steps[symbol])}" for symbol in computed]


def _tangents(steps: Steps, rates: dict[int, sp.Expr], adjoint_only: bool) -> list[str]:
    """The lines that add the derivative of `rates` along each Jacobi field."""
    sources = {name: f"load(z, {PHASE + LANES * slot})" for slot, name in enumerate(PHASE_SYMBOLS)}
    sources[model.thrust] = f"load(parameters, {THRUST_SEED})"
    if adjoint_only:
        sources = {name: sources[name] for name in model.COSTATE}
    varying = set(sources)
    used: set[sp.Symbol] = set()

    def tangent(expression: sp.Expr) -> str:
        arguments = sorted(expression.free_symbols & varying, key=str)
        partials = {argument: _partial(expression, argument) for argument in arguments}
        partials = {argument: partial for argument, partial in partials.items() if partial != 0}
        used.update(partials)
        return " + ".join(
            f"d_{argument}"
            if partial == 1
            else f"({_code(partial.evalf() if partial.is_number else partial)})*d_{argument}"
            for argument, partial in partials.items()
        )

    body = []
    for symbol, expression in steps.items():
        if change := tangent(expression):
            body.append(f"d_{symbol} = {change}")
            varying.add(symbol)
    for slot, rate in rates.items():
        if rate.free_symbols & varying:
            row = PHASE + LANES * slot
            body.append(f"store(rates, {row}, load(rates, {row}) + {tangent(rate)})")
    loads = [f"d_{name} = {source}" for name, source in sources.items() if name in used]
    return ["if fields:", *(f"    {line}" for line in loads + body)]


def _function(head: str, summary: str, body: list[str], compiled: str = "inner") -> str:
    lines = [f'"""{summary}"""', *body]
    decorator = f"@{compiled}\n" if compiled else ""
    return f"\n\n{decorator}def {head}:\n" + "".join(f"    {line}\n" for line in lines)


def _place(slot: int) -> int:
    """The derivatives by a prescribed control stand after the fields' derivatives by it."""
    return slot if slot < PHASE else layout.GAINS + layout.CONTROLS * LANES + slot - PHASE


def _term(name: str, term: sp.Expr, steered: bool = False) -> str:
    term *= WEIGHT
    steps, gradient = _gradient(term, (*PHASE_SYMBOLS, *(model.CONTROL if steered else ())))
    flow = gradient[STATES:PHASE] + [-partial for partial in gradient[:STATES]] + gradient[PHASE:]
    rates = {slot: rate for slot, rate in enumerate(flow) if rate != 0}
    body = _assignments(_needed(steps, [term, *flow]), [term, *flow])
    body += [f"rates[{_place(slot)}] += {_code(rate)}" for slot, rate in rates.items()]
    return _function(
        f"add_{name}({SIGNATURE}, weight: float, fields: bool, rates: Array) -> float",
        f"Add the flow of K's {name} term, weighted, to `rates`, and return the weighted term.",
        [*body, *_tangents(_needed(steps, flow), rates, steered), f"return float({_code(term)})"],
    )


def _dispatch() -> str:
    """The function that adds the kernels which the engine and the forces of a problem call for."""

    def call(kernel: str) -> str:
        return f"add_{kernel}(z, parameters, shared, weight, fields, rates)"

    def is_on(force: str) -> str:
        return f"parameters[{layout.TERM_SLOTS[force].start}] != 0"

    def by_law(suffix: str) -> list[str]:
        *others, last = model.LAWS
        tests = (f"if engine == {getattr(layout, law.upper())}:" for law in others)
        returns = (f"    return {call(law + suffix)}" for law in others)
        return [*chain(*zip(tests, returns, strict=True)), f"return {call(last + suffix)}"]

    oblate, fused = f"if {is_on(model.FUSED)}:", f"_with_{model.FUSED}"
    return _function(
        f"add_in_full_light({SIGNATURE}, weight: float, engine: int, fields: bool, rates: Array)"
        " -> float",
        "Add the flow of every built-in term but the shadow and the penalties.",
        [oblate, *(f"    {line}" for line in by_law(fused)), *by_law("")],
        "pasted",
    ) + _function(
        f"add_forces({SIGNATURE}, weight: float, fields: bool, rates: Array) -> float",
        "Add the flow of a coast under the built-in forces.",
        [oblate, f"    return {call('coast' + fused)}", f"return {call('coast')}"],
        "pasted",
    )


def _on_demand(name: str, by_law: dict[str, sp.Expr]) -> str:
    """A term's kernels, and the function that is called by its address."""
    kernels, body = "", ["shared = shared_on_demand(z, parameters, cos_l, sin_l)"]
    for law, term in by_law.items():
        kernel = f"{name}_{law}".rstrip("_")
        kernels += _term(kernel, term, steered=law == "steered")
        call = f"return add_{kernel}(z, parameters, shared, weight, bool(fields), rates)"
        body += [f"if engine == {getattr(layout, law.upper())}:", f"    {call}"] if law else [call]
    arrays = [f"{array} = array_at({array}_address)" for array in ("z", "parameters", "rates")]
    return kernels + _function(
        f"{name}(z_address: int, parameters_address: int, rates_address: int, engine: int, "
        "fields: int, cos_l: float, sin_l: float, weight: float) -> float",
        f"Add the flow of the {name} term.",
        [*arrays, *body, *([] if "" in by_law else ["return 0.0"])],
        "",
    )


def _switching() -> str:
    steps, gradient = _gradient(model.SWITCHING)
    steps |= _needed(model.STEPS, [model.ability])
    body = _assignments(steps, gradient)
    body += [f"gradient[{slot}] = {_code(partial)}" for slot, partial in enumerate(gradient)]
    body += [f"node[{PRIMER + slot}] = {part}" for slot, part in enumerate(model.PRIMER)]
    return _function(
        f"switching_function({SIGNATURE}, gradient: Array, node: Array) -> float",
        "S; its gradient goes into `gradient`, and the primer and ability into `node`.",
        [*body, f"node[{ABILITY}] = ability", "return float(switching)"],
    )


def _value(name: str, value: sp.Symbol) -> str:
    body = _assignments(_needed(model.STEPS, [value]), [value])
    return _function(
        f"{name}_at({SIGNATURE}) -> float", f"The {name}.", [*body, f"return float({value})"]
    )


def _tableau() -> str:
    rows = [*DOP853.A.tolist(), DOP853.B.tolist()]
    seconds = [next((at for at, weight in enumerate(row) if at and weight), 1) for row in rows]
    return (
        "\n# Dormand and Prince's 8(5,3) pair, from SciPy; the last row gives the step itself.\n"
        "STAGE_WEIGHTS = np.array([\n" + "".join(f"    {row},\n" for row in rows) + "])\n"
        "# After the first stage, a row's weights are zero up to this one. Errors go as the last.\n"
        f"SECOND_STAGES = np.array({seconds})\n"
        f"ERROR_WEIGHTS = np.array([\n    {DOP853.E5.tolist()},\n    {DOP853.E3.tolist()},\n])\n"
    )


def sources() -> dict[Path, str]:
    """The text of each generated file."""
    terms = "".join(_term(name, term) for name, term in model.KERNELS.items())
    terms += "".join(_term(name, term, True) for name, term in model.STEERED.items())
    values = "".join(_value(name, value) for name, value in model.VALUES.items())
    bodies = {name: _on_demand(name, by_law) for name, by_law in model.ON_DEMAND.items()}
    bodies["built_in"] = _tableau() + terms + _dispatch() + _switching() + values
    return {FOLDER / f"{name}.py": HEADER + body for name, body in bodies.items()}


if __name__ == "__main__":
    for path, text in sources().items():
        path.write_text(text, encoding="utf-8", newline="\n")
