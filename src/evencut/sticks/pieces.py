"""How many pieces each stick gives, counted a block of sticks at a time.

Only each block's total is kept, so a plan for a memory-mapped array needs no array of its own.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evencut.engine.problem import Tally
from evencut.errors import InputError
from evencut.inputs.weights import Counts
from evencut.sticks.saw import Sawing

BLOCK = 1 << 16


class Pieces:
    """The pieces of one pitch: all that ``fit``, or at most ``k`` of them."""

    def __init__(self, sawing: Sawing, pitch: Fraction, k: int | None) -> None:
        self._sawing, self._pitch = sawing, pitch
        values = sawing.lengths.values
        size = len(values) if values.dtype.kind == "O" else BLOCK  # fractions are slow to recount
        self._rows = [slice(start, start + size) for start in range(0, len(values), size)]
        fits, evens = [], []
        for rows in self._rows:
            tally = self._count(rows)
            fits.append(tally.total)
            evens.append(int(np.count_nonzero(tally.tied)))
        self.fit = sum(fits)
        self.taken = self.fit if k is None else min(k, self.fit)
        spare = self.fit - self.taken
        # Spare pieces stay on sticks that divide evenly. Only a step leaves more than those.
        self._on_even = spare <= sum(evens)
        self._spares = _from_the_end(spare, evens if self._on_even else fits)
        self._last = self._leave(tally, self._spares[-1])
        ends = (
            int(np.count_nonzero(self._block(n).tied)) if left else even
            for n, (even, left) in enumerate(zip(evens, self._spares, strict=True))
        )
        self.cuts = self.taken - sum(ends)  # a piece that ends with its stick needs none

    def blocks(self) -> Iterator[tuple[NDArray[Any], Counts]]:
        """The lengths and the pieces, block by block."""
        for n, rows in enumerate(self._rows):
            yield self._sawing.lengths.values[rows], self._block(n).counts

    def array(self) -> Counts:
        """The pieces of every stick."""
        pieces = np.empty(len(self._sawing.lengths.values), np.int64)
        for n, rows in enumerate(self._rows):
            pieces[rows] = self._block(n).counts
        return pieces

    def _block(self, n: int) -> Tally:
        if n == len(self._rows) - 1:
            return self._last
        return self._leave(self._count(self._rows[n]), self._spares[n])

    def _count(self, rows: slice) -> Tally:
        try:
            return self._sawing.part(rows).count(self._pitch)
        except InputError:
            pass
        return self._sawing.count(self._pitch)  # which raises it with the stick's true place

    def _leave(self, tally: Tally, spare: int) -> Tally:
        """Leave the last spare pieces uncut; ``tied`` then marks where one ends with its stick."""
        counts, tied, kept = tally.counts, tally.tied, tally.total - spare
        if spare and self._on_even:
            even = np.flatnonzero(tied)[-spare:]
            counts[even] -= 1
            tied[even] = False
        elif spare:  # using the sticks up in turn keeps the last ones whole
            running = np.cumsum(counts, dtype=np.uint64)
            last = int(np.argmax(running >= np.uint64(kept)))
            over = int(running[last]) - kept
            counts[last] -= over
            counts[last + 1 :] = 0
            tied[last if over else last + 1 :] = False
        return Tally(counts, tied, kept)


def _from_the_end(amount: int, room: list[int]) -> list[int]:
    """The amount shared out among places with so much room, filling the last first."""
    shares = []
    for most in reversed(room):
        shares.append(min(amount, most))
        amount -= shares[-1]
    return shares[::-1]
