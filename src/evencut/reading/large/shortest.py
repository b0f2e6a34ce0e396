"""Whether floats print as the very decimals they were read from, for a whole block at once.

A float prints as the shortest decimal that rounds to it, and of those the nearest. With the text
as M / 10**p and y = x * 10**p, that holds if M is the whole number nearest to y, and no multiple
of ten lies within half a float's spacing of y. Two floats hold y to about 1e-6 at the worst; a
case closer to an edge than the margin is left to exact arithmetic.
"""

from __future__ import annotations

from fractions import Fraction
from functools import cache

import numpy as np
from numpy.typing import NDArray

_REACH = 250  # of the powers of ten
_MARGIN = 1e-4
_UPPER_HALF = np.int64(-1 << 27)  # keeps 26 bits, so that the product of two is exact
_EXPONENT = np.int64(0x7FF << 52)


@cache
def _powers() -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Each power of ten as a float of 26 bits, and the rest."""
    exact = [Fraction(10) ** power for power in range(-_REACH, _REACH + 1)]
    upper = (np.array([float(x) for x in exact]).view(np.int64) & _UPPER_HALF).view(np.float64)
    return upper, np.array([float(x - Fraction(u)) for x, u in zip(exact, upper, strict=True)])


def prints_as_written(
    values: NDArray[np.float64], places: NDArray[np.integer], last_two: NDArray[np.integer]
) -> NDArray[np.bool_]:
    """Where it is sure, given each text's decimal places less its exponent, and last two digits.

    >>> values = np.array([0.30000000000000004, 0.30000000000000003, 0.10000000000000001])
    >>> prints_as_written(values, np.array([17, 17, 17]), np.array([4, 3, 1])).tolist()
    [True, False, False]
    """
    index = places.astype(np.intp) + _REACH
    power, power_rest = (table.take(index, mode="clip") for table in _powers())
    bits = values.view(np.int64)
    upper = (bits & _UPPER_HALF).view(np.float64)
    with np.errstate(all="ignore"):
        scaled = upper * power  # exact
        # The terms are below 1e10, and their rounding errors below 1e-5 in all.
        rest = (values - upper) * power + values * power_rest
        rest += scaled - np.floor(scaled)
        whole = scaled.astype(np.int64)
        rest += whole - whole // 100 * 100
        off_text = rest - last_two
        off_text -= np.rint(off_text * 0.01) * 100
        rest -= np.rint(rest * 0.1) * 10
        half_spacing = (bits & _EXPONENT).view(np.float64) * power * (2.0**-53 * (1 + 1e-6))
        sure = (np.abs(off_text) < 0.5 - _MARGIN) & (np.abs(rest) > half_spacing + _MARGIN)
    # Up to 15 digits always print as written; so do 16 of which the last is a zero.
    sure |= (scaled < 0.999e15) | ((scaled < 0.999e16) & (last_two // 10 * 10 == last_two))
    return np.asarray(sure & (scaled < 1e17) & (np.abs(places) <= _REACH))
