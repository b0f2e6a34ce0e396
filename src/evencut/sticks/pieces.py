"""How many pieces each stick gives, after kerf and trim, and which sticks give exactly k.

A stick that keeps u after trimming gives p pieces of length l when p·l + (p - 1)·kerf <= u, that
is, when p times the pitch l + kerf fits in the weight u + kerf. So the engine finds the pitch, with
every length shifted by the same amount.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evencut.engine import passes
from evencut.engine.divisors import WHOLE_PIECES
from evencut.engine.problem import (
    Candidate,
    OutOfReachError,
    Problem,
    Shift,
    Tally,
    UnusableError,
    keep_first,
)
from evencut.engine.quotients import why_no_quotient
from evencut.errors import InputError
from evencut.inputs.arrays import widened
from evencut.inputs.numbers import MAX_COUNT, Exact, nearest_float, printed_ratio, simplest
from evencut.inputs.weights import Counts, Weights, whole_sum
from evencut.text import quote

_ALL = slice(None)

BLOCK = 1 << 16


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
            candidate = passes.solve(self._problem, k)
            pitch = candidate.quotient(WHOLE_PIECES)
            self._longest = pitch, candidate
            return pitch
        raise why_no_quotient(self.lengths)

    def tally(self, pitch: Fraction, rows: slice = _ALL) -> Tally:
        """How often the pitch fits in each weight, and where it fits evenly."""
        return passes.tally(self._problem.take(rows), self._candidate(pitch))

    def count(self, pitch: Fraction, rows: slice = _ALL) -> tuple[int, int]:
        """How often the pitch fits in all, and in how many weights it fits evenly."""
        return passes.count(self._problem.take(rows), self._candidate(pitch))

    def _candidate(self, pitch: Fraction) -> Candidate:
        """Near ties are settled far sooner against a machine number than against a ratio."""
        if self._longest and self._longest[0] == pitch:
            return self._longest[1]
        near = nearest_float(pitch)
        is_float = near < math.inf and printed_ratio(near) == pitch.as_integer_ratio()
        return Candidate(near if is_float else pitch, 0)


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


class FewestSticks:
    """As ``Pieces``, where at least k fit.

    The longest sticks are used up, equals in input order. The last pieces come from the shortest
    stick that can give them.
    """

    def __init__(self, sawing: Sawing, pitch: Fraction, k: int) -> None:
        self._lengths = widened(sawing.lengths.values)
        room, is_even, _ = sawing.tally(pitch)
        is_used = _used_up(self._lengths, room, k)
        self._pieces = room * is_used
        rest = k - whole_sum(self._pieces)
        enough = np.flatnonzero((room >= rest) & ~is_used)
        self._pieces[enough[np.argmin(self._lengths[enough])]] = rest
        self.fit = self.taken = k
        self.cuts = k - int(np.count_nonzero(is_even & (self._pieces == room) & (room > 0)))

    def blocks(self) -> Iterator[tuple[NDArray[Any], Counts]]:
        """The lengths and the pieces, block by block."""
        for start in range(0, self._pieces.size, BLOCK):
            yield self._lengths[start : start + BLOCK], self._pieces[start : start + BLOCK]

    def array(self) -> Counts:
        """The pieces of every stick."""
        return self._pieces


def _used_up(lengths: NDArray[Any], room: Counts, k: int) -> NDArray[np.bool_]:
    """As many of the longest sticks as still give fewer than k pieces."""
    bar = _length_at(lengths, room, k)
    is_used, equals = lengths > bar, np.flatnonzero(lengths == bar)
    wanted = k - whole_sum(room * is_used)
    is_used[equals[: (wanted - 1) // int(room[equals[0]])]] = True
    return np.asarray(is_used)


def _length_at(lengths: NDArray[Any], room: Counts, k: int) -> Any:
    """The stick that gives the k-th piece if the longest go first, found by halving."""
    while True:
        bar = np.partition(lengths, lengths.size // 2)[lengths.size // 2]
        side = lengths > bar
        if whole_sum(room * side) < k:
            side = lengths < bar
            if (k := k - whole_sum(room * ~side)) <= 0:
                return bar
        lengths, room = lengths.compress(side), room.compress(side)
