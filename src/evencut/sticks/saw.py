"""Kerf and trim, as a change of weights.

A stick that keeps u after trimming gives p pieces of length l when p·l + (p - 1)·kerf <= u, that
is, when p times the pitch l + kerf fits in the weight u + kerf. So the engine finds the pitch, with
every length shifted by the same amount.
"""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from evencut.engine import selection
from evencut.engine.divisors import WHOLE_PIECES
from evencut.engine.problem import Candidate, Problem, Shift, Tally
from evencut.engine.quotients import kth_quotient
from evencut.inputs.numbers import Exact, simplest
from evencut.inputs.weights import Weights

_ALL = slice(None)


class Saw(NamedTuple):
    """What sawing costs, in the unit of the lengths."""

    kerf: Exact = 0
    trim: Exact = 0

    def weight(self, length: Exact) -> Exact:
        """A stick's weight, which is 0 if trimming leaves nothing."""
        return length - 2 * self.trim + self.kerf if length > 2 * self.trim else 0


class Sawing:
    """The engine's questions, asked of lengths with allowances."""

    def __init__(self, lengths: Weights, saw: Saw) -> None:
        self.lengths, self.saw = lengths, saw
        shift = (
            Shift(simplest(Fraction(saw.kerf - 2 * saw.trim)), 2 * saw.trim) if any(saw) else None
        )
        problem = Problem(lengths.values, WHOLE_PIECES, shift=shift)
        # Fractions are slow to shift, so that is done once.
        self._problem = problem.plain() if lengths.values.dtype == np.object_ else problem

    def longest_pitch(self, k: int) -> Fraction:
        """The greatest pitch that fits k times; some stick must outlast the trim."""
        weights = self.lengths.holding(self._problem.values, self.lengths.floats)
        return kth_quotient(weights, k, self._problem.shift)

    def tally(self, pitch: Fraction, rows: slice = _ALL) -> Tally:
        """How often the pitch fits in each weight, and where it fits evenly."""
        return selection.tally(self._problem.take(rows), Candidate(pitch, 0))

    def count(self, pitch: Fraction, rows: slice = _ALL) -> tuple[int, int]:
        """How often the pitch fits in all, and in how many weights it fits evenly."""
        return selection.count(self._problem.take(rows), Candidate(pitch, 0))
