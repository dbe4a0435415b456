"""Determinants and smallest singular values of many small matrices, compiled."""

import math

import numpy as np

from orbitopt_core.dynamics.kernels.compiling import entry, inner
from orbitopt_core.dynamics.layout import Array

_POWER_STEPS = 6


@inner
def _orthonormalise(basis: Array) -> tuple[float, float]:
    """Gram-Schmidt on the rows, twice. Return log det R, and how much of a row cancelled."""
    log_volume, cancellation = 0.0, 1.0
    for row in range(len(basis)):
        vector, before, after = basis[row], 0.0, 0.0
        for slot in range(len(vector)):
            before += vector[slot] ** 2
        for earlier in range(2 * row):
            other, overlap = basis[earlier % row], 0.0
            for slot in range(len(vector)):
                overlap += vector[slot] * other[slot]
            for slot in range(len(vector)):
                vector[slot] -= overlap * other[slot]
        for slot in range(len(vector)):
            after += vector[slot] ** 2
        for slot in range(len(vector)):
            vector[slot] /= math.sqrt(after)
        log_volume += math.log(after) / 2
        cancellation = max(cancellation, math.sqrt(before / after))
    return log_volume, cancellation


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
def _smallest_singular_value(factors: Array, vector: Array) -> float:
    """Inverse iteration on AᵀA, from A's LU factors."""
    size, length = len(vector), 1.0
    for slot in range(size):
        vector[slot] = math.sin(1.0 + slot)
    for _ in range(_POWER_STEPS):
        for row in range(size):
            for slot in range(row):
                vector[row] -= factors[slot, row] * vector[slot]
            vector[row] /= factors[row, row]
        for row in range(size - 1, -1, -1):
            for slot in range(row + 1, size):
                vector[row] -= factors[slot, row] * vector[slot]
        for row in range(size):
            for slot in range(row):
                vector[row] -= factors[row, slot] * vector[slot]
        length = 0.0
        for row in range(size - 1, -1, -1):
            for slot in range(row + 1, size):
                vector[row] -= factors[row, slot] * vector[slot]
            vector[row] /= factors[row, row]
            length += vector[row] ** 2
        length = math.sqrt(length)
        for slot in range(size):
            vector[slot] /= length
    return 1 / math.sqrt(length) if length < math.inf else 0.0


@entry
def measure_planes(planes: Array) -> Array:
    """Measure planes spanned by the columns of X stacked on P.

    The rows of the result: the sign of det X, log |det X|, the phase of det(P + iX), the smallest
    singular value of X in an orthonormal basis, and the factor by which round-off was magnified.
    """
    count, _, size = planes.shape
    measures, basis, vector = np.zeros((5, count)), np.zeros((size, 2 * size)), np.zeros(size)
    states, unitary = np.zeros((size, size)), np.zeros((size, size), np.complex128)
    for node in range(count):
        for field in range(size):
            for slot in range(2 * size):
                basis[field, slot] = planes[node, slot, field]
        log_volume, cancellation = _orthonormalise(basis)
        for field in range(size):
            for slot in range(size):
                states[field, slot] = basis[field, slot]
                unitary[field, slot] = complex(basis[field, size + slot], basis[field, slot])
        determinant, turned = _factorise(states).real, _factorise(unitary)
        measures[0, node] = (determinant > 0) - (determinant < 0)
        measures[1, node] = log_volume + math.log(abs(determinant))
        measures[2, node] = math.atan2(turned.imag, turned.real)
        measures[3, node] = _smallest_singular_value(states, vector) if determinant else 0.0
        measures[4, node] = cancellation
    return measures
