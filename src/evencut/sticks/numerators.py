"""Exact arithmetic on whole arrays: lengths as int64 multiples of one small unit."""

from __future__ import annotations

import math
from collections.abc import Sequence
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evencut.inputs.numbers import Exact, nearest_float
from evencut.inputs.weights import Counts

_ROOM = 2**61  # a few such numbers can be added within int64
_FEW = 2000  # numbers, for which exact arithmetic is quick
_SURE_DIGITS = 15  # no two decimals this short round to the same float
_MOST_DIGITS = 17  # that a float prints with


def on_grid(values: NDArray[Any], others: Sequence[Exact] = ()) -> tuple[Counts, int] | None:
    """Numerators over a denominator that also makes ``others`` whole, if int64 has room.

    >>> on_grid(np.array([0.5, 1.25]), [Fraction(1, 3)])
    (array([150, 375]), 300)
    """
    found = _decimals(values) if values.dtype.kind == "f" else (values, 1)
    if found is None or values.dtype.kind == "O":
        return None
    numerators, denominator = found
    common = math.lcm(denominator, *(other.denominator for other in others))
    largest = Fraction(int(numerators.max(initial=1)), denominator)
    if max([largest, *others]) * common > _ROOM:
        return None
    return (numerators if common == denominator else numerators * (common // denominator)), common


def _decimals(values: NDArray[np.float64]) -> tuple[Counts, int] | None:
    """The decimals that the floats print as, if all are short."""
    top = float(values.max(initial=0))
    sample = values[:: len(values) // 500 + 1]
    for places in range(_SURE_DIGITS + 1):
        scale = 10.0**places
        if top * scale >= 10.0**_SURE_DIGITS:
            break
        if (np.rint(sample * scale) / scale == sample).all():
            scaled = values * scale
            np.rint(scaled, out=scaled)
            if (scaled / scale == values).all():
                return scaled.astype(np.int64), 10**places
    return None


def exactly(values: NDArray[Any], others: Sequence[Exact] = ()) -> tuple[NDArray[Any], int]:
    """As ``on_grid``, but in Python's integers where int64 has no room. Fractions stay, over 1."""
    if values.dtype.kind == "O":
        return values, 1
    if found := on_grid(values, others):
        return found
    items, denominator = values.tolist(), 1
    if values.dtype.kind == "f":
        least = values.min(initial=1.0, where=values > 0)
        places = _MOST_DIGITS - Decimal(least).adjusted()
        shift = Context(prec=_MOST_DIGITS + 2).scaleb
        items, denominator = [int(shift(Decimal(repr(x)), places)) for x in items], 10**places
    common = math.lcm(denominator, *(other.denominator for other in others))
    return np.array(items, object) * (common // denominator), common


def as_fractions(multiples: NDArray[Any], size: Fraction) -> NDArray[np.object_]:
    """Multiples of a size as Fractions, of which equal ones are made only once."""
    fractions, which = distinct_fractions(multiples, size)
    return np.fromiter(fractions, object, len(fractions))[which]


def distinct_fractions(
    multiples: NDArray[Any], size: Fraction
) -> tuple[list[Fraction], NDArray[np.intp]]:
    """Multiples of a size, of zero or more: those that occur, and which of them each one is."""
    distinct, which = _distinct(multiples)
    top, bottom = size.as_integer_ratio()
    if multiples.dtype.kind == "O":
        return [multiple * size for multiple in distinct], which
    return [Fraction(multiple * top, bottom) for multiple in distinct.tolist()], which


def _distinct(multiples: NDArray[Any]) -> tuple[NDArray[Any], NDArray[np.intp]]:
    if multiples.dtype.kind == "O":
        return multiples, np.arange(len(multiples))
    span = int(multiples.max(initial=0)) + 1
    if span > 8 * len(multiples):
        return np.unique(multiples, return_inverse=True)
    # A table with a place for every value spares the sort.
    occurs, places = np.zeros(span, bool), np.empty(span, np.intp)
    occurs[multiples] = True
    distinct = np.flatnonzero(occurs)
    places[distinct] = np.arange(len(distinct))
    return distinct, places[multiples]


def as_floats(multiples: NDArray[Any], size: Fraction) -> NDArray[np.float64]:
    """Multiples of a size as floats: the nearest ones, or among many right to nine digits."""
    top, bottom = size.numerator, size.denominator
    if multiples.dtype.kind == "i" and len(multiples) > _FEW and max(top, bottom) < 2**63:
        return np.asarray(multiples * float(top) / float(bottom), np.float64)
    return np.array([nearest_float(multiple * size) for multiple in multiples.tolist()], np.float64)
