"""Floats as Python prints them, and as the decimals that they stand for.

Arrow finds the same shortest digits as Python, but chooses an exponent by other rules.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator
from fractions import Fraction

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from evencut.inputs.weights import Counts
from evencut.reports.arrow.arrays import as_arrow, digits, from_numpy, joined, merged
from evencut.reports.arrow.ratios import ratio_texts
from evencut.reports.spelling import Multiples, Positions, Texts

_LOWEST, _HIGHEST = -20, 16  # the decades in which 17 digits fit a 128-bit decimal's places
_POWERS = np.array([float(f"1e{decade}") for decade in range(_LOWEST, _HIGHEST + 2)])


def float_texts(values: NDArray[np.float64]) -> Texts:
    """Finite floats as they print, without ``.0``."""
    texts, sizes = digits(values), np.abs(values)
    differ = ((sizes >= 1e-9) & (sizes < 1e-4)) | ((sizes >= 1e10) & (sizes < 1e16))
    if not len(odd := np.flatnonzero(differ)):
        return texts
    parts = [(np.arange(len(values)), texts)]
    unsigned = pc.ascii_ltrim(texts.take(from_numpy(odd)), "-")
    for decade, rows in _decades(sizes[odd]):
        figures = _figures(unsigned.take(from_numpy(rows)), decade)
        parts.append((odd[rows], _signed(_as_python(figures, decade), values[odd[rows]] < 0)))
    return merged(len(values), parts)


def long_decimals(values: NDArray[np.float64]) -> Iterator[Multiples]:
    """Floats of zero or more as multiples of their 17th digit, but for the tiny and the huge."""
    for decade, rows in _decades(values):
        figures = _figures(digits(values[rows]), decade)
        yield Multiples(rows, figures, Fraction(10) ** (decade - 16))
    zeros = np.flatnonzero(values == 0)
    yield Multiples(zeros, np.zeros(len(zeros), np.int64), Fraction(1))


def _decades(values: NDArray[np.float64]) -> Iterator[tuple[int, Positions]]:
    """The rows by the exponent they print with. Printing keeps order, so floats can tell it."""
    first, last = np.searchsorted(_POWERS, [values.min(), values.max()], "right").tolist()
    for n in range(max(first, 1), min(last + 1, len(_POWERS))):
        if len(rows := np.flatnonzero((values >= _POWERS[n - 1]) & (values < _POWERS[n]))):
            yield _LOWEST + n - 1, rows


def _figures(texts: Texts, decade: int) -> Counts:
    """The 17 digits of each number in one decade."""
    wide = texts.cast(pa.decimal128(38, 16 - decade))
    halves = np.frombuffer(wide.buffers()[1], np.int64, 2 * len(wide), 16 * wide.offset)
    return halves[int(sys.byteorder == "big") :: 2].copy()


def _as_python(figures: Counts, decade: int) -> Texts:
    if decade < 0:
        return joined(ratio_texts(figures, Fraction(1, 10**16)), f"e{decade:03}")
    return ratio_texts(figures, Fraction(1, 10 ** (16 - decade)))


def _signed(texts: Texts, is_negative: NDArray[np.bool_]) -> Texts:
    if not is_negative.any():
        return texts
    return joined(pc.if_else(from_numpy(is_negative), as_arrow("-"), as_arrow("")), texts)
