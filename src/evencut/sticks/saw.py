"""Kerf and trim, as a change of weights.

A stick that keeps u after trimming gives p pieces of length l when p·l + (p - 1)·kerf <= u, that
is, when p times the pitch l + kerf fits in the weight u + kerf. So the engine finds the pitch.
"""

from __future__ import annotations

import copy
import sys
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evencut.engine.problem import Tally
from evencut.engine.quotients import count_at, kth_quotient
from evencut.inputs.numbers import Exact, simplest
from evencut.inputs.weights import Counts, Weights, whole_sum
from evencut.sticks.numerators import exactly, on_grid

_SLACK = 2.0**-45  # far above the error of the few float operations in _sure_counts
_FEW = 200  # sticks, for which fractions are quick enough


class Saw(NamedTuple):
    """What sawing costs, in the unit of the lengths."""

    kerf: Exact = 0
    trim: Exact = 0

    def weights(self, lengths: NDArray[Any], denominator: int) -> NDArray[Any]:
        """The weights of exact lengths, both as numerators; 0 where trimming leaves nothing."""
        kerf, ends = (simplest(Fraction(x * denominator)) for x in (self.kerf, 2 * self.trim))
        return np.where(lengths > ends, lengths + (kerf - ends), 0)

    def used_up(self, values: NDArray[Any]) -> NDArray[np.intp]:
        """The positions of the sticks that the trim leaves nothing of."""
        ends = 2 * self.trim
        if not ends:
            return np.empty(0, np.intp)
        bound = ends if values.dtype.kind == "O" else _rough(ends) * (1 + _SLACK) + 5e-324
        short = np.flatnonzero((values > 0) & (values <= bound))
        lengths, denominator = exactly(values[short], [ends])
        return short[lengths <= simplest(Fraction(ends * denominator))]


class Sawing:
    """The engine's two questions, asked of lengths with allowances.

    Lengths on a grid stay in int64. For long floats, a float pass settles nearly every stick
    and only those close to a whole number of pieces are turned into fractions.
    """

    def __init__(self, lengths: Weights, saw: Saw) -> None:
        self.lengths, self.saw = lengths, saw
        self.whole: tuple[Weights, int] | None = (lengths, 1)
        if any(saw):
            values = lengths.values
            found = on_grid(values, saw)
            self.whole = self._weigh(*found) if found else None
            if not found and (values.dtype.kind == "O" or len(values) <= _FEW):
                self.whole = self._weigh(*exactly(values, saw))

    def part(self, rows: slice) -> Sawing:
        """The same for some of the sticks."""
        part = copy.copy(self)
        part.lengths = Weights(self.lengths.values[rows])
        part.whole = self.whole and (Weights(self.whole[0].values[rows]), self.whole[1])
        return part

    def longest_pitch(self, k: int) -> Fraction:
        """The greatest pitch that fits k times; some stick must outlast the trim."""
        if self.whole is None and (pitch := self._pitch_near_estimate(k)):
            return pitch
        weights, denominator = self.weights()
        return kth_quotient(weights, k) / denominator

    def count(self, pitch: Fraction) -> Tally:
        """How often the pitch fits in each weight, and where it fits evenly."""
        split = None if self.whole else self._sure_counts(_rough(pitch), _rough(pitch))
        if split is None:
            weights, denominator = self.weights()
            return count_at(weights, pitch * denominator)
        counts, unsure = split
        tied = np.zeros(len(counts), bool)
        if unsure.size:
            weights, denominator = self._some_weights(unsure)
            counts[unsure], tied[unsure], _ = count_at(weights, pitch * denominator)[:3]
        return Tally(counts, tied, whole_sum(counts))

    def _weigh(self, lengths: NDArray[Any], denominator: int) -> tuple[Weights, int]:
        return self.lengths._replace(values=self.saw.weights(lengths, denominator)), denominator

    def weights(self) -> tuple[Weights, int]:
        """Every weight exactly, as numerators over the denominator that comes with them."""
        self.whole = self.whole or self._weigh(*exactly(self.lengths.values, self.saw))
        return self.whole

    def _some_weights(self, positions: NDArray[np.intp]) -> tuple[Weights, int]:
        return self._weigh(*exactly(self.lengths.values[positions], self.saw))

    def _pitch_near_estimate(self, k: int) -> Fraction | None:
        kerf, ends = _rough(self.saw.kerf), _rough(2 * self.saw.trim)
        values = self.lengths.values
        if not max(float(values.max()), kerf) < 1e300 or not ends < values.max():
            return None
        rough = np.where(values > ends, values - ends + kerf, 0)
        if not rough.any():
            return None
        estimate = float(kth_quotient(Weights(rough), k))
        low, high = estimate * (1 - 1e-12), estimate * (1 + 1e-12)
        split = self._sure_counts(low, high)
        if split is None:
            return None
        counts, unsure = split
        weights, denominator = self._some_weights(unsure)
        missing = k - whole_sum(counts)
        if missing < 1 or not weights.values.any():
            return None
        # The sure counts hold from low to high, so a pitch found there is the true one.
        pitch = kth_quotient(weights, missing) / denominator
        return pitch if low <= pitch <= high else None

    def _sure_counts(self, low: float, high: float) -> tuple[Counts, NDArray[np.intp]] | None:
        """Counts that hold untied for any pitch from low to high, and where there is none."""
        kerf, ends = _rough(self.saw.kerf), _rough(2 * self.saw.trim)
        values = self.lengths.values
        largest = float(values.max()) + kerf + ends
        # At the ends of the float range the error bound fails; so does a count past 2**52.
        if not (1e-280 < low <= high < 1e280 and largest / low < 2**52 and kerf < low):
            return None
        fewest = values * ((1 - _SLACK) / high) + (kerf - ends - (kerf + ends) * _SLACK) / high
        most = values * ((1 + _SLACK) / low) + (kerf - ends + (kerf + ends) * _SLACK) / low
        counts = np.maximum(most, 0, out=most).astype(np.int64)
        unsure = np.flatnonzero((counts >= fewest) & (counts > 0))
        counts[unsure] = 0
        return counts, unsure


def _rough(value: Exact) -> float:
    return float(min(value, sys.float_info.max))
