"""Writes `generated.py` from the Hamiltonian: python -m orbitopt_core.dynamics.generate

Gradients come from a reverse sweep through the Hamiltonian's steps, and Jacobi fields from a
forward sweep through that gradient, in a loop over the lanes that the compiler vectorises.
"""

from collections.abc import Iterable
from pathlib import Path

import sympy as sp
from scipy.integrate import DOP853
from sympy.printing.pycode import PythonCodePrinter

from orbitopt_core.dynamics import hamiltonian as model
from orbitopt_core.dynamics.layout import LANES, PHASE, PRIMER, STATES, THRUST_SEED

Steps = dict[sp.Symbol, sp.Expr]

TARGET = Path(__file__).with_name("generated.py")
PHASE_SYMBOLS = (*model.STATE, *model.COSTATE)
THROTTLE, STIFFNESS = sp.symbols("throttle stiffness", real=True)
# Given by the caller, which computes them once for all the terms.
ARGUMENTS = (model.cos_l, model.sin_l)
SIGNATURE = "z: Array, parameters: Array, cos_l: float, sin_l: float"
HEADER = '''"""Made by `python -m orbitopt_core.dynamics.generate` from hamiltonian.py. Do not edit."""
# fmt: off
# ruff: noqa

import math

import numpy as np

from orbitopt_core.dynamics.compiling import inner
from orbitopt_core.dynamics.control import control_law
from orbitopt_core.dynamics.layout import Array
'''


def _partial(symbol: sp.Symbol, expression: sp.Expr, argument: sp.Symbol) -> sp.Expr:
    """∂expression/∂argument, in terms of what is already computed."""
    if symbol == model.GAIN:
        return THROTTLE
    if symbol == THROTTLE:
        return STIFFNESS
    known = {model.STEPS[name]: name for name in (*ARGUMENTS, model.mass_ratio)}
    return expression.diff(argument).subs(known)


def _needed(steps: Steps, outputs: Iterable[sp.Expr]) -> Steps:
    wanted = set().union(*(output.free_symbols for output in outputs))
    for symbol, expression in reversed(steps.items()):
        if symbol in wanted:
            wanted |= expression.free_symbols
    return {symbol: expression for symbol, expression in steps.items() if symbol in wanted}


def _gradient(output: sp.Expr) -> tuple[Steps, list[sp.Expr]]:
    """The steps that give ∂output/∂(phase point), and those partial derivatives."""
    forward = _needed(model.STEPS, [output])
    steps = dict(forward)
    if model.GAIN in steps:
        steps[THROTTLE] = model.STEPS[model.GAIN]
    sums = {symbol: output.diff(symbol) for symbol in (*PHASE_SYMBOLS, *forward)}
    for symbol, expression in reversed(forward.items()):
        adjoint = sp.Symbol(f"by_{symbol}", real=True)
        steps[adjoint] = sums[symbol]
        for argument in expression.free_symbols & sums.keys():
            sums[argument] += adjoint * _partial(symbol, expression, argument)
    return steps, [sums[symbol] for symbol in PHASE_SYMBOLS]


def _code(expression: sp.Expr) -> str:
    return str(PythonCodePrinter().doprint(expression))


def _assignments(steps: Steps, outputs: list[sp.Expr]) -> list[str]:
    used = set().union(*(expression.free_symbols for expression in (*steps.values(), *outputs)))
    lines = [f"{name} = z[{slot}]" for slot, name in enumerate(PHASE_SYMBOLS) if name in used]
    lines += [
        f"{name} = parameters[{slot}]" for slot, name in enumerate(model.PARAMETERS) if name in used
    ]
    for symbol, expression in steps.items():
        if symbol == model.GAIN:
            lines.append("gain, throttle, stiffness = control_law(switching, engine, epsilon)")
        elif symbol not in (*ARGUMENTS, THROTTLE):
            lines.append(f"{symbol} = {_code(expression)}")
    return lines


def _tangents(steps: Steps, rates: dict[int, sp.Expr]) -> list[str]:
    """The loop that adds the derivative of `rates` along each Jacobi field."""
    sources = {name: f"z[{PHASE + LANES * slot} + lane]" for slot, name in enumerate(PHASE_SYMBOLS)}
    sources[model.thrust] = f"parameters[{THRUST_SEED} + lane]"
    varying = {*sources, *steps}
    used: set[sp.Symbol] = set()

    def tangent(symbol: sp.Symbol | None, expression: sp.Expr) -> str:
        arguments = expression.free_symbols & varying
        used.update(arguments)
        terms = [
            f"({_code(_partial(symbol, expression, argument))})*d_{argument}"
            for argument in sorted(arguments, key=str)
        ]
        return " + ".join(terms) or "0.0"

    body = [f"d_{symbol} = {tangent(symbol, expression)}" for symbol, expression in steps.items()]
    body += [
        f"rates[{PHASE + LANES * slot} + lane] += {tangent(None, rate)}"
        for slot, rate in rates.items()
    ]
    loads = [f"d_{name} = {source}" for name, source in sources.items() if name in used]
    return ["if not fields:", "    return", f"for lane in range({LANES}):"] + [
        f"    {line}" for line in loads + body
    ]


def _function(head: str, summary: str, body: list[str]) -> str:
    lines = [f'"""{summary}"""', *body]
    return f"\n\n@inner\ndef {head}:\n" + "".join(f"    {line}\n" for line in lines)


def _term(name: str, term: sp.Expr) -> str:
    steps, gradient = _gradient(term)
    flow = gradient[STATES:] + [-partial for partial in gradient[:STATES]]
    rates = {slot: rate for slot, rate in enumerate(flow) if rate != 0}
    steps = _needed(steps, rates.values())
    body = _assignments(steps, flow)
    body += [f"rates[{slot}] += {_code(rate)}" for slot, rate in rates.items()]
    return _function(
        f"add_{name}({SIGNATURE}, engine: int, fields: bool, rates: Array) -> None",
        f"Add the flow of K's {name} term to `rates`.",
        body + _tangents(steps, rates),
    )


def _switching() -> str:
    steps, gradient = _gradient(model.SWITCHING)
    body = _assignments(steps, gradient)
    body += [f"gradient[{slot}] = {_code(partial)}" for slot, partial in enumerate(gradient)]
    body += [f"node[{PRIMER + slot}] = {part}" for slot, part in enumerate(model.PRIMER)]
    return _function(
        f"switching_function({SIGNATURE}, gradient: Array, node: Array) -> float",
        "S; its gradient goes into `gradient`, and the primer vector into `node`.",
        [*body, "return float(switching)"],
    )


def _tableau() -> str:
    rows = [*DOP853.A.tolist(), DOP853.B.tolist()]
    return (
        "\n# Dormand and Prince's 8(5,3) pair, from SciPy; the last row gives the step itself.\n"
        "STAGE_WEIGHTS = np.array([\n" + "".join(f"    {row},\n" for row in rows) + "])\n"
        f"ERROR_WEIGHTS = np.array([\n    {DOP853.E5.tolist()},\n    {DOP853.E3.tolist()},\n])\n"
    )


def source() -> str:
    """The text of generated.py."""
    terms = "".join(_term(name, term) for name, term in model.TERMS.items())
    return HEADER + _tableau() + terms + _switching()


if __name__ == "__main__":
    TARGET.write_text(source(), encoding="utf-8", newline="\n")
