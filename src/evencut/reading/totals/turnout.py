"""Counts of voters and ballots, which results list above or below the parties."""

from __future__ import annotations

from itertools import accumulate, combinations

import numpy as np

from evencut.inputs import vocabulary
from evencut.inputs.turnout import UNCOUNTED, may_be_a_name, turnout_kind
from evencut.reading.totals.lines import SHORT, Finding, Lines, totals_at

MOST_COUNTS = 40  # lines of turnout on one side of the parties


def turnout_by_words(lines: Lines, gone: list[int]) -> list[Finding]:
    """The lines whose label says that they count ballots, apart from those that are ``gone``."""
    size = len(lines)
    looked_at = range(size) if size <= SHORT else [*range(200), *range(size - 200, size)]
    kinds = {i: turnout_kind(lines.label(i)) for i in sorted(set(looked_at).difference(gone))}
    kinds = {i: kind for i, kind in kinds.items() if kind}
    if not kinds:
        return []
    is_party = np.ones(size, bool)
    is_party[[*gone, *kinds, *lines.labelled]] = False
    parties = np.flatnonzero(is_party)
    largest = lines.values[parties].max(initial=0)

    def is_sure(i: int) -> bool:
        if len(parties) < 2 or (may_be_a_name(lines.label(i)) and parties[0] < i < parties[-1]):
            return False
        # Voters are no fewer than any party's votes, unless the figure is a percentage.
        return bool(kinds[i] == UNCOUNTED or not 100 < lines.values[i] < largest)

    doubtful = [i for i in kinds if not is_sure(i) and i not in lines.labelled]
    one, several = "does not sound like a party", "do not sound like parties"
    sure = list(filter(is_sure, kinds))
    findings = [
        totals_at([i for i in sure if i in lines.labelled]),
        _turnout([i for i in sure if i not in lines.labelled]),
        Finding(doubtful, one, several, False, True),
    ]
    return [finding for finding in findings if finding.positions]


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


def _turnout(positions: list[int], *, is_doubtful: bool = False) -> Finding:
    if is_doubtful:
        one, several = "seems to count voters or ballots", "seem to count voters or ballots"
        return Finding(sorted(positions), one, several, True, True)
    return Finding(sorted(positions), "counts voters or ballots", "count voters or ballots")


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
            if start + 1 < stop <= valid and start < 4 and self._adds_up(valid, start, stop):
                counts = [n for n in (*range(start), *range(stop, len(sizes))) if n != valid]
                if findings := self._judged(valid, counts):
                    return findings
        return []

    def _adds_up(self, valid: int, start: int, stop: int) -> bool:
        """In a wide table, the sum must hold in each place."""
        figures = self.lines.figures[:, :200]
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
        sizes, size = self.sizes, self.sizes[valid]
        small = [n for n in counts if sizes[n] < size]
        voters, spoilt = self._voters(valid, counts, small)
        larger = [n for n in counts if sizes[n] > sizes[voters]]
        electorate = [n for n in larger if not self._kind(n)]
        stayed = {sizes[n] - sizes[voters] for n in electorate}
        worded = list(filter(self._is_worded, counts))
        unknown = [n for n in small if n not in (*spoilt, *worded) and sizes[n] not in stayed]
        if self.lines.noun == "column" and electorate and spoilt:
            unknown = [n for n in unknown if n < voters]  # codes and the like stand further out
        if 4 * sum(sizes[n] for n in unknown) > size or self._kind(valid) == vocabulary.SUBTOTAL:
            return []
        is_labelled = self._kind(valid) == vocabulary.TOTAL or self._is_worded(valid)
        is_sure = bool(spoilt and (electorate or worded)) or (bool(worded) and not unknown)
        # Counts that open each row of a wide table have added up in every one of them.
        opens_rows = self.lines.noun == "column" and self.lines.is_wide and self.order[-1] == 0
        is_likely = (
            (is_labelled or opens_rows) and electorate and not any(map(self._kind, larger))
        ) or (spoilt and 10 * (sizes[voters] - size) <= size and not self._kind(voters))
        # A line between the total and a word for ballots is part of the same block.
        is_enclosed = is_labelled and worded and max(unknown, default=0) < max(worded)
        if not (is_sure or is_likely or is_enclosed) or not self._is_telling(valid, worded):
            return []
        totals = [self.order[n] for n in (valid, *counts) if n == valid or self._kind(n)]
        others = [self.order[n] for n in counts if not self._kind(n)]
        return [totals_at(totals), _turnout(others, is_doubtful=not is_sure or bool(unknown))]

    def _is_telling(self, valid: int, worded: list[int]) -> bool:
        """Without a label, small or round figures prove nothing."""
        unit, size = int(np.gcd.reduce(self.sizes)), self.sizes[valid]
        if self._kind(valid) or self._is_worded(valid):
            return True
        return size >= 200 and size >= (50 if worded else 20) * unit

    def _voters(self, valid: int, counts: list[int], small: list[int]) -> tuple[int, list[int]]:
        """The line that is the valid votes and a few spoilt ones together, and those."""
        sizes, size = self.sizes, self.sizes[valid]
        above = {sizes[n] - size: n for n in counts if 0 < 3 * (sizes[n] - size) <= size}
        for terms in (3, 2, 1) if above else ():
            for parts in combinations(small[:12], terms):
                if (extra := sum(sizes[n] for n in parts)) in above:
                    return above[extra], list(parts)
        return valid, []
