"""Candidates as floats, for guessing.

A point is measured by the total count that it would have if nothing were rounded or bounded,
which a float holds however large or small the weights are.
"""

from __future__ import annotations

import math
import sys
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evencut.engine.divisors import Divisors
from evencut.engine.problem import Candidate
from evencut.inputs.numbers import MAX_COUNT

FARTHEST = 1e100
LATEST = Candidate(5e-324, MAX_COUNT - 1)  # no candidate of a machine number comes after it


class Axis(NamedTuple):
    """The scale of the points."""

    weight: Fraction  # roughly the sum of all weights
    divisors: Divisors

    @property
    def earliest(self) -> Candidate:
        """No candidate of a machine number comes before this one."""
        return Candidate(sys.float_info.max, self.divisors.first_positive)

    def point(self, candidate: Candidate) -> float:
        """Roughly where a candidate lies."""
        top, bottom = self._weight_over(candidate.weight)
        return min(min(top, bottom << 400) / bottom * self._divisor(candidate.j), FARTHEST)

    def candidate(self, point: float) -> Candidate:
        """A candidate near a point."""
        top, bottom = self._weight_over(max(point, 1e-300))
        # A large j keeps the weight of a far point from underflowing.
        j, shift = (2**62, 62) if top << 960 < bottom else (self.divisors.first_positive, 0)
        weight = min(top << shift, bottom << 1023) / bottom * (self._divisor(j) / 2**shift)
        return Candidate(min(max(weight, 5e-324), sys.float_info.max), j)

    def shares(self, values: NDArray[Any]) -> NDArray[np.float64]:
        """The values over the sum of all weights, which may be too large or small for a float."""
        shift = self.weight.denominator.bit_length() - self.weight.numerator.bit_length()
        with np.errstate(all="ignore"):
            shares: NDArray[np.float64] = values.astype(float)
            shares *= 2.0 ** (shift // 2)
            shares *= 2.0 ** (shift - shift // 2) / float(self.weight * Fraction(2) ** shift)
        return shares

    def _weight_over(self, number: int | float | Fraction) -> tuple[int, int]:
        top, bottom = number.as_integer_ratio()
        return self.weight.numerator * bottom, self.weight.denominator * top

    def _divisor(self, j: int) -> float:
        top, bottom = self.divisors.ratio(j)
        return top / bottom if self.divisors.power == 1 else math.sqrt(top / bottom)
