"""Smooth functions of one variable as piecewise Chebyshev series, which kernels read by address."""

import ctypes
from collections.abc import Callable
from functools import cache
from typing import NoReturn

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

Array = NDArray[np.float64]

# A table is rows of so many numbers: a heading, and then for each piece a row that says whether it
# is filled in, and a row for each term. The columns are the function's components.
ROW = 8
FIRST, WIDTH, PIECES, TERMS, FILLER = range(5)  # of the heading

_Filler = ctypes.CFUNCTYPE(None, ctypes.c_int64)


class Table(float):
    """Its value is the address of its numbers, so that it can be one of a term's parameters.

    A piece is worked out when it is first read, since nobody knows how long a transfer will last.
    """

    def __new__(
        cls, first: float, width: float, pieces: int, terms: int, series: Callable[[int], Array]
    ) -> "Table":
        """`series` gives the coefficients of a piece: term, component."""
        numbers = np.zeros(ROW * (1 + pieces * (1 + terms)))
        rows = numbers[ROW:].reshape(pieces, 1 + terms, ROW)

        def fill(piece: int) -> None:
            coefficients = series(piece)
            rows[piece, 1:, : coefficients.shape[1]] = coefficients
            rows[piece, 0, 0] = 1.0

        table = super().__new__(cls, numbers.ctypes.data)
        table._numbers, table._rows, table._fill = numbers, rows, _Filler(fill)
        filler = ctypes.cast(table._fill, ctypes.c_void_p).value or 0
        numbers[: FILLER + 1] = first, width, pieces, terms, filler
        return table

    _numbers: Array
    _rows: Array
    _fill: "ctypes._CFunctionType"

    def __reduce__(self) -> NoReturn:
        raise TypeError("A table's address means nothing in another process.")

    def values(self, arguments: Array) -> Array:
        """The components, as rows."""
        places = (np.atleast_1d(arguments) - self._numbers[FIRST]) / self._numbers[WIDTH]
        pieces = np.clip(np.nan_to_num(places), 0, len(self._rows) - 1).astype(int)
        values = np.empty((ROW, len(places)))
        for piece in np.unique(pieces):
            if not self._rows[piece, 0, 0]:
                self._fill(piece)
            inside = pieces == piece
            offsets = np.clip(2 * (places[inside] - piece) - 1, -1, 1)
            values[:, inside] = chebyshev.chebval(offsets, self._rows[piece, 1:])
        return values


def nodes(terms: int) -> Array:
    """Where to sample a piece, from 0 to 1. Its ends are among them, so that pieces meet."""
    return (chebyshev.chebpts2(terms) + 1) / 2


def interpolating(samples: Array) -> Array:
    """The series through rows of samples at the nodes."""
    return np.asarray(_inverse_vandermonde(len(samples)) @ samples)


@cache
def _inverse_vandermonde(terms: int) -> Array:
    return np.asarray(np.linalg.inv(chebyshev.chebvander(2 * nodes(terms) - 1, terms - 1)), float)
