"""Determinants and smallest singular values of many small matrices, compiled."""

import math
from typing import Any

import numpy as np

from orbitopt_core.dynamics.kernels.compiling import entry, inlined, inner
from orbitopt_core.dynamics.kernels.vectors import load, store
from orbitopt_core.dynamics.layout import LANES, Array

_POWER_STEPS = 6


@inlined
def _cell(matrices: Array, row: int, column: int) -> Any:
    """One entry of each matrix. They are interleaved, a lane each."""
    return load(matrices, (row * matrices.shape[1] + column) * LANES)


@inlined
def _overlaps(basis: Array, row: int, other: int) -> Any:
    total = _cell(basis, row, 0) * _cell(basis, other, 0)
    for slot in range(1, basis.shape[1]):
        total = total + _cell(basis, row, slot) * _cell(basis, other, slot)
    return total


@inlined
def _normalise(vectors: Array, row: int, lengths: Array) -> None:
    """Divide a row by its length, which goes into `lengths`."""
    store(lengths, 0, _overlaps(vectors, row, row))
    for lane in range(LANES):
        lengths[lane] = math.sqrt(lengths[lane])
    shrinking, cells = 1.0 / load(lengths, 0), vectors[row]
    for slot in range(len(cells)):
        store(cells, slot * LANES, shrinking * _cell(vectors, row, slot))


@inner
def _orthonormalise(basis: Array, log_volumes: Array, cancellations: Array, spare: Array) -> None:
    """Gram-Schmidt on the rows, twice. Give log det R, and how much of a row cancelled."""
    store(log_volumes, 0, 0.0)
    store(cancellations, 0, 1.0)
    squares, lengths = spare[0], spare[1]
    for row in range(len(basis)):
        store(squares, 0, _overlaps(basis, row, row))
        for earlier in range(2 * row):
            other = earlier % row
            overlap = _overlaps(basis, row, other)
            for slot in range(basis.shape[1]):
                across = _cell(basis, row, slot) - overlap * _cell(basis, other, slot)
                store(basis[row], slot * LANES, across)
        _normalise(basis, row, lengths)
        for lane in range(LANES):
            log_volumes[lane] += math.log(lengths[lane])
            cancellations[lane] = max(cancellations[lane], math.sqrt(squares[lane]) / lengths[lane])


@inner
def _factorise(matrix: np.ndarray) -> complex:
    """LU in place with row exchanges, which keep the singular values; return the determinant."""
    size, determinant = len(matrix), 1.0 + 0j
    for column in range(size):
        best, largest = column, 0.0
        for row in range(column, size):
            entry_size = matrix[row, column].real ** 2 + matrix[row, column].imag ** 2
            if entry_size > largest:
                best, largest = row, entry_size
        if largest < 1e-200:
            return 0j
        for slot in range(size):
            matrix[column, slot], matrix[best, slot] = matrix[best, slot], matrix[column, slot]
        determinant *= matrix[column, column] * (1.0 if best == column else -1.0)
        inverse = matrix[column, column].conjugate() * (1 / largest)
        for row in range(column + 1, size):
            matrix[row, column] *= inverse
            for slot in range(column + 1, size):
                matrix[row, slot] -= matrix[row, column] * matrix[column, slot]
    return determinant


@inner
def _substitute(factors: Array, vector: Array, upper: bool, transposed: bool) -> None:
    """Divide `vector` by U or by L, whose diagonal is 1, or by the transpose of either."""
    size, forwards = len(factors), upper == transposed
    for count in range(size):
        row = count if forwards else size - 1 - count
        left = _cell(vector, 0, row)
        for slot in range(row) if forwards else range(row + 1, size):
            factor = _cell(factors, slot, row) if transposed else _cell(factors, row, slot)
            left = left - factor * _cell(vector, 0, slot)
        store(vector, row * LANES, left / _cell(factors, row, row) if upper else left)


@inner
def _largest_stretch(factors: Array, vector: Array, stretches: Array) -> None:
    """The largest eigenvalue of (AᵀA)⁻¹, by inverse iteration from A's LU factors."""
    for slot in range(len(factors)):
        store(vector, slot * LANES, math.sin(1.0 + slot))
    for _ in range(_POWER_STEPS):
        for upper, transposed in ((True, True), (False, True), (False, False), (True, False)):
            _substitute(factors, vector, upper, transposed)
        _normalise(vector, 0, stretches)


@entry
def measure_planes(planes: Array) -> Array:
    """Measure planes spanned by the columns of X stacked on P.

    The rows of the result: the sign of det X, log |det X|, the phase of det(P + iX), the smallest
    singular value of X in an orthonormal basis, and the factor by which round-off was magnified.
    """
    count, _, size = planes.shape
    measures, spare = np.zeros((5, count + LANES)), np.zeros((2, LANES))
    basis, factors = np.zeros((size, 2 * size, LANES)), np.zeros((size, size, LANES))
    states, unitary = np.zeros((size, size)), np.zeros((size, size), np.complex128)
    vector = np.zeros((1, size, LANES))
    signs, log_sizes, phases, margins, cancellations = (
        measures[0],
        measures[1],
        measures[2],
        measures[3],
        measures[4],
    )
    for first in range(0, count, LANES):
        for lane in range(LANES):
            plane = planes[min(first + lane, count - 1)]
            for field in range(size):
                for slot in range(2 * size):
                    basis[field, slot, lane] = plane[slot, field]
        _orthonormalise(basis, log_sizes[first:], cancellations[first:], spare)
        for lane, node in enumerate(range(first, first + LANES)):
            for field in range(size):
                for slot in range(size):
                    states[field, slot] = state = basis[field, slot, lane]
                    unitary[field, slot] = complex(basis[field, size + slot, lane], state)
            determinant, turned = _factorise(states).real, _factorise(unitary)
            for field in range(size):
                for slot in range(size):
                    factors[field, slot, lane] = states[field, slot]
            signs[node] = (determinant > 0) - (determinant < 0)
            log_sizes[node] += math.log(abs(determinant))
            phases[node] = math.atan2(turned.imag, turned.real)
        _largest_stretch(factors, vector, spare[0])
        for lane, node in enumerate(range(first, first + LANES)):
            regular = signs[node] != 0 and spare[0, lane] < math.inf
            margins[node] = 1 / math.sqrt(spare[0, lane]) if regular else 0.0
    return measures[:, :count]


@entry
def across(vectors: Array, fields: Array) -> Array:
    """At each node, the fields' components across a unit vector, reflected onto the last axis."""
    count, size, columns = fields.shape
    parts, overlaps = np.empty((count, size - 1, columns)), np.empty(columns)
    for node in range(count):
        last = vectors[node, size - 1] - 1
        for column in range(columns):
            overlaps[column] = last * fields[node, size - 1, column]
        for slot in range(size - 1):
            for column in range(columns):
                overlaps[column] += vectors[node, slot] * fields[node, slot, column]
        for slot in range(size - 1):
            share = vectors[node, slot] / last
            for column in range(columns):
                parts[node, slot, column] = fields[node, slot, column] + share * overlaps[column]
    return parts
