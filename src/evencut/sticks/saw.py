"""Kerf and trim, as a change of weights.

A stick that keeps u after trimming gives p pieces of length l when p·l + (p - 1)·kerf <= u, that
is, when p times the pitch l + kerf fits in the weight u + kerf. So the engine finds the pitch, with
every length shifted by the same amount.
"""

from __future__ import annotations

import math
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from evencut.engine import selection
from evencut.engine.divisors import WHOLE_PIECES
from evencut.engine.problem import Candidate, OutOfReachError, Problem, Shift, Tally, UnusableError
from evencut.engine.quotients import why_no_quotient
from evencut.inputs.numbers import Exact, nearest_float, printed_ratio, simplest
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
        self._longest: tuple[Fraction, Candidate] | None = None

    def longest_pitch(self, k: int) -> Fraction:
        """The greatest pitch that fits k times; some stick must outlast the trim."""
        with suppress(UnusableError, OutOfReachError):
            candidate = selection.select(self._problem, k)
            pitch = candidate.quotient(WHOLE_PIECES)
            self._longest = pitch, candidate
            return pitch
        raise why_no_quotient(self.lengths)

    def tally(self, pitch: Fraction, rows: slice = _ALL) -> Tally:
        """How often the pitch fits in each weight, and where it fits evenly."""
        return selection.tally(self._problem.take(rows), self._candidate(pitch))

    def count(self, pitch: Fraction, rows: slice = _ALL) -> tuple[int, int]:
        """How often the pitch fits in all, and in how many weights it fits evenly."""
        return selection.count(self._problem.take(rows), self._candidate(pitch))

    def _candidate(self, pitch: Fraction) -> Candidate:
        """Near ties are settled far sooner against a machine number than against a ratio."""
        if self._longest and self._longest[0] == pitch:
            return self._longest[1]
        near = nearest_float(pitch)
        is_float = near < math.inf and printed_ratio(near) == pitch.as_integer_ratio()
        return Candidate(near if is_float else pitch, 0)
