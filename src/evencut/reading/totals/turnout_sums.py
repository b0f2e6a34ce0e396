"""Counts of voters and ballots above or below the parties, known by how they add up."""

from __future__ import annotations

from itertools import accumulate, combinations
from typing import NamedTuple

import numpy as np

from evencut.inputs import vocabulary
from evencut.inputs.turnout import turnout_kind
from evencut.reading.totals.lines import MOST_FIGURES, Finding, Lines, totals_at, turnout_at

MOST_COUNTS = 40  # lines of turnout on one side of the parties
_SEVERAL = "stand with the total, as counts of ballots would"


class _Block(NamedTuple):
    """What the lines round the valid votes seem to be."""

    voters: int  # the valid votes and the spoilt together, or else the valid votes
    spoilt: list[int]
    electorate: list[int]
    worded: list[int]
    unknown: list[int]


def turnout_by_sums(lines: Lines) -> list[Finding]:
    """The lines round the valid votes, which are known as the sum of the parties."""
    sizes = lines.sizes[0]
    order = list(range(len(sizes)) if len(sizes) <= 3 * MOST_COUNTS else _ends(len(sizes)))
    # The middle of a long list counts as one party.
    merged = np.add.reduceat(sizes, order).tolist()
    for step in (1, -1):
        if findings := _Foot(lines, order[::step], merged[::step]).findings():
            return findings
    return []


def _ends(size: int) -> list[int]:
    return [*range(MOST_COUNTS + 2), *range(size - MOST_COUNTS - 1, size)]


class _Foot:
    """A list in which the turnout, if there is any, comes after the parties."""

    def __init__(self, lines: Lines, order: list[int], sizes: list[int]) -> None:
        self.lines, self.order, self.sizes = lines, order, sizes
        self.ends = {total: n for n, total in reversed(list(enumerate(accumulate(sizes), 1)))}

    def findings(self) -> list[Finding]:
        """Try each line near the end as the valid votes, the smallest first."""
        sizes = self.sizes
        near = range(max(2, len(sizes) - MOST_COUNTS), len(sizes))
        for valid in sorted(filter(sizes.__getitem__, near), key=sizes.__getitem__):
            # The electorate may stand on the other side of the parties.
            start = next((n for n, size in enumerate(sizes) if size < sizes[valid]), 0)
            stop = self.ends.get(sum(sizes[:start]) + sizes[valid], 0)
            while 0 < stop < valid and not sizes[stop] and not self._is_worded(stop):
                stop += 1  # parties without votes
            is_sum = start + 1 < stop <= valid and start < 4 and self._adds_up(valid, start, stop)
            if is_sum and self._is_telling(valid, sizes[start:stop]):
                counts = [n for n in (*range(start), *range(stop, len(sizes))) if n != valid]
                if findings := self._judged(valid, counts):
                    return findings
        return []

    def _adds_up(self, valid: int, start: int, stop: int) -> bool:
        """In a wide table, the sum must hold in each place."""
        figures = self.lines.figures[:, :MOST_FIGURES]
        low, high = sorted([self.order[start], self.order[stop - 1]])
        total = figures[low : high + 1].sum(axis=0, dtype=float)
        return bool(np.allclose(total, figures[self.order[valid]].astype(float), 1e-9, 0))

    def _is_worded(self, n: int) -> bool:
        return bool(turnout_kind(self.lines.label(self.order[n])))

    def _kind(self, n: int) -> int:
        line = self.lines.labelled.get(self.order[n])
        return line.kind if line else vocabulary.NO_TOTAL

    def _judged(self, valid: int, counts: list[int]) -> list[Finding]:
        """The counts are turnout if they explain each other, or words and places say so."""
        block = self._block(valid, counts)
        unknown = sum(self.sizes[n] for n in block.unknown)
        if 4 * unknown > self.sizes[valid] or self._kind(valid) == vocabulary.SUBTOTAL:
            return []
        is_explained = bool(block.spoilt and (block.electorate or block.worded))
        is_sure = is_explained or (bool(block.worded) and not block.unknown)
        if not (is_sure or self._is_likely(valid, counts, block)):
            return []
        totals = [self.order[n] for n in (valid, *counts) if n == valid or self._kind(n)]
        others = sorted(self.order[n] for n in counts if not self._kind(n))
        if is_sure and not block.unknown:
            return [totals_at(totals), turnout_at(others)]
        one, several = "stands with the total, as a count of ballots would", _SEVERAL
        return [totals_at(totals), Finding(others, one, several, is_doubtful=True)]

    def _block(self, valid: int, counts: list[int]) -> _Block:
        sizes = self.sizes
        small = [n for n in counts if sizes[n] < sizes[valid]]
        voters, spoilt = self._voters(valid, counts, small)
        electorate = [n for n in counts if sizes[n] > sizes[voters] and not self._kind(n)]
        stayed = {sizes[n] - sizes[voters] for n in electorate}
        worded = list(filter(self._is_worded, counts))
        unknown = [n for n in small if n not in (*spoilt, *worded) and sizes[n] not in stayed]
        if self.lines.noun == "column" and electorate and spoilt:
            unknown = [n for n in unknown if n < voters]  # codes and the like stand further out
        return _Block(voters, spoilt, electorate, worded, unknown)

    def _is_likely(self, valid: int, counts: list[int], block: _Block) -> bool:
        """Whether the counts are few beside the valid votes, or a known line closes them in."""
        small = sum(self.sizes[n] for n in counts if self.sizes[n] < self.sizes[valid])
        are_few = 0 < 10 * small <= self.sizes[valid]
        if block.spoilt and are_few and not self._kind(block.voters):
            return True
        # Counts that open each row of a wide table have added up in every one of them.
        opens_rows = self.lines.noun == "column" and self.lines.is_wide and self.order[-1] == 0
        if not (opens_rows or self._kind(valid) == vocabulary.TOTAL or self._is_worded(valid)):
            return False
        if block.worded and max(block.unknown, default=0) < max(block.worded):
            return True
        # With a second total, those in between are entries.
        return bool(block.electorate or are_few) and not any(map(self._kind, counts))

    def _is_telling(self, valid: int, parties: list[int]) -> bool:
        """Without a label, small or round figures prove nothing."""
        is_labelled = self._kind(valid) or self._is_worded(valid)
        unit, size = int(np.gcd.reduce(parties)), self.sizes[valid]
        is_wide = self.lines.is_wide and size >= 1000
        return bool(is_labelled or is_wide) or size >= max(100, (50 if parties[2:] else 200) * unit)

    def _voters(self, valid: int, counts: list[int], small: list[int]) -> tuple[int, list[int]]:
        """The line that is the valid votes and a few spoilt ones together, and those."""
        sizes, size = self.sizes, self.sizes[valid]
        above = {sizes[n] - size: n for n in counts if 0 < 3 * (sizes[n] - size) <= size}
        for terms in (3, 2, 1) if above else ():
            for parts in combinations(small[:12], terms):
                if (extra := sum(sizes[n] for n in parts)) in above:
                    return above[extra], list(parts)
        return valid, []
