"""How many pieces each stick gives.

Only the totals are kept, so a plan needs no array of pieces until it is asked for one.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evencut.engine.problem import Tally, keep_first
from evencut.errors import InputError
from evencut.inputs.arrays import widened
from evencut.inputs.numbers import MAX_COUNT
from evencut.inputs.weights import Counts
from evencut.sticks.saw import Sawing
from evencut.text import quote

BLOCK = 1 << 16


class Pieces:
    """The pieces of one pitch: all that ``fit``, or at most ``k`` of them."""

    def __init__(self, sawing: Sawing, pitch: Fraction, k: int | None) -> None:
        self._sawing, self._pitch = sawing, pitch
        self.fit, evens = sawing.count(pitch)
        if self.fit >= MAX_COUNT:
            _refuse_too_many(sawing, pitch)
        self.taken = self.fit if k is None else min(k, self.fit)
        spare = self.fit - self.taken
        # Spare pieces stay on the last sticks that divide evenly. Only a step leaves more than
        # those, and the sticks are then used up in turn, which keeps the last ones whole.
        self._on_even = spare <= evens
        self._ends = evens - spare if self._on_even else evens and self._ends_in_turn()
        self.cuts = self.taken - self._ends  # a piece that ends with its stick needs none

    def blocks(self) -> Iterator[tuple[NDArray[Any], Counts]]:
        """The lengths and the pieces, block by block."""
        values, pieces, ends = self._sawing.lengths.values, self.taken, self._ends
        for start in range(0, len(values), BLOCK):
            rows = slice(start, start + BLOCK)
            tally = self._sawing.tally(self._pitch, rows)
            yield widened(values[rows]), self._cut_down(tally, pieces, ends)
            pieces, ends = pieces - tally.total, ends - int(np.count_nonzero(tally.tied))

    def array(self) -> Counts:
        """The pieces of every stick."""
        return self._cut_down(self._sawing.tally(self._pitch), self.taken, self._ends)

    def _cut_down(self, tally: Tally, pieces: int, ends: int) -> Counts:
        """The counts without the spare pieces, where so many pieces and ends are still wanted."""
        counts = tally.counts
        if self._on_even:
            if self.taken < self.fit:
                keep_first(counts, tally.tied, ends)
        elif pieces < tally.total:
            running = np.cumsum(counts, dtype=np.uint64)
            last = int(np.argmax(running >= np.uint64(max(pieces, 0))))
            counts[last] -= int(running[last]) - max(pieces, 0)
            counts[last + 1 :] = 0
        return counts

    def _ends_in_turn(self) -> int:
        """How many of the sticks that are used up divide evenly, found by halving."""
        start, stop = 0, len(self._sawing.lengths.values)
        wanted, ends = self.taken, 0
        while stop - start > 1:
            middle = (start + stop) // 2
            fit, evens = self._sawing.count(self._pitch, slice(start, middle))
            if fit <= wanted:
                start, wanted, ends = middle, wanted - fit, ends + evens
            else:
                stop = middle
        return ends


def _refuse_too_many(sawing: Sawing, pitch: Fraction) -> None:
    lengths = sawing.lengths
    longest = int(np.argmax(lengths.values))
    if sawing.saw.weight(lengths.at(longest)) // pitch > MAX_COUNT:
        raise InputError(
            f"gives more than 2**63 - 1 pieces of length {quote(pitch - sawing.saw.kerf)}",
            "give a greater length",
            place=lengths.place(longest),
            option="length",
        )
