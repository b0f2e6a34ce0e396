"""Exact arithmetic on whole arrays: lengths as int64 multiples of one small unit."""

from __future__ import annotations

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evencut.engine.numbers import Exact
from evencut.engine.weights import Counts, Weights

_ROOM = 2**61  # a few such numbers can be added within int64
_SURE_DIGITS = 15  # no two decimals this short round to the same float


def on_grid(values: NDArray[Any], others: Iterable[Exact] = ()) -> tuple[Counts, int] | None:
    """Numerators over a denominator that also makes ``others`` whole, if int64 has room.

    >>> on_grid(np.array([0.5, 1.25]), [Fraction(1, 3)])
    (array([150, 375]), 300)
    """
    found = _decimals(values) if values.dtype.kind == "f" else (values, 1)
    if found is None or values.dtype.kind == "O":
        return None
    numerators, denominator = found
    others = list(others)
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


def exactly(values: NDArray[Any], others: Iterable[Exact] = ()) -> tuple[NDArray[Any], int]:
    """As ``on_grid``, but where that fails, Python's own numbers over 1."""
    return on_grid(values, others) or (np.array(Weights(values).exact(), object), 1)
