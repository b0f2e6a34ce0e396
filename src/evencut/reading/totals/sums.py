"""Lines that are the exact sum of others, whatever they are called.

Small numbers add up by chance, as 500, 300 and 200 do. So a sum counts only where its figures have
so many digits, or agree in so many columns, that chance is no likely reason.
"""

from __future__ import annotations

from itertools import combinations, takewhile
from math import comb
from typing import Any, NamedTuple

import numpy as np

from evencut.inputs import vocabulary
from evencut.inputs.weights import Counts
from evencut.reading.totals.lines import SHORT, Finding, Lines, totals_at

_PROOF = 10**6  # odds against chance, at which columns that agree need no other sign
_MOST_SUBSETS = 3000
_MOST_FIGURES = 200  # of a line, in which a sum is checked one by one
_MOST_LEVELS = 6


class Sum(NamedTuple):
    """A line that equals the lines among ``parts`` that are no sums themselves."""

    position: int
    parts: range
    terms: int


class _Start(NamedTuple):
    """A place where a sum's parts may begin."""

    position: int
    terms: int  # before it
    is_edge: bool  # of the table, or of another sum
    skipped: Any  # the figures of the sums before it


class Arithmetic:
    """The sums among lines. Those with a size of zero take no part."""

    def __init__(self, lines: Lines, sizes: Counts) -> None:
        self.lines, self.sizes, self.scale = lines, sizes, lines.sizes[1]
        figures = lines.figures[:SHORT, :_MOST_FIGURES].ravel() if lines.is_wide else sizes[:SHORT]
        wholes = figures if figures.dtype.kind == "i" else sizes[:SHORT]
        self.unit = int(np.gcd.reduce(wholes)) or 1  # figures may all be rounded

    def findings(self) -> list[Finding]:
        """The sums of neighbouring lines, or failing that of any lines."""
        sums = self.of_neighbours()
        if not sums:
            return self._of_scattered()
        if self._has_second_sign(sums):
            return [totals_at([found.position for found in sums])]
        sums += self._repeated_level(sums)
        positions = sorted({found.position for found in sums})
        return [_doubt(positions, "other rows" if self.lines.noun == "row" else "other columns")]

    def of_neighbours(self) -> list[Sum]:
        """The sums that chance does not explain, with their parts all above or all below."""
        size, top = len(self.sizes), int(np.argmax(self.sizes))
        whole = [Sum(top, range(size), int(np.count_nonzero(self.sizes)) - 1)]
        if 2 * int(self.sizes[top]) != int(self.sizes.sum()) or not self._is_whole(whole[0]):
            whole = []
        sizes = self.sizes
        if whole:
            sizes = np.where(np.arange(size) == top, 0, sizes)
        if size > SHORT and not self._has_large_sum(sizes):
            return whole
        return whole + max((self._scan(sizes, step) for step in (1, -1)), key=len)

    def _is_whole(self, found: Sum) -> bool:
        """Whether a line that is half of everything is striking, and is so in every column."""
        figures = self.lines.figures[:, :_MOST_FIGURES]
        if self.lines.is_wide:
            total = figures[self.sizes > 0].sum(axis=0, dtype=float)
            if not np.allclose(2.0 * figures[found.position], total, 1e-12, 0):
                return False
        return self._is_striking(found)

    def _is_striking(self, found: Sum) -> bool:
        """Whether a sum that has only one place to begin is worth a warning."""
        size = int(self.sizes[found.position])
        value = size // self.scale
        if found.terms < 2:
            return False
        if self.lines.is_wide and (value >= 100 or self._odds(found) >= 30):
            return True
        if self.lines.are_round:
            is_at_end = found.position in (0, len(self.sizes) - 1) and found.terms > 2
            return is_at_end or size >= 500 * self.unit
        return value >= 10**5 or (size >= 1000 and (size >= 50 * self.unit or found.terms > 3))

    def _odds(self, found: Sum) -> float:
        """Roughly one in how many lines would equal their neighbours so by chance."""
        figures = self.lines.figures[found.position, :_MOST_FIGURES].astype(float)
        steps = figures * self.scale / self.unit / found.terms
        return float(10 ** min(np.log10(np.maximum(steps, 1)).sum(), 99))

    def _is_large(self, found: Sum) -> bool:
        return self._odds(found) >= 100 * len(self.sizes)

    def _has_large_sum(self, sizes: Counts) -> bool:
        """Whether the largest line is a sum, perhaps of several levels that each count again."""
        top = int(np.argmax(sizes))
        size = int(sizes[top])
        for side in (sizes[top + 1 :], sizes[:top][::-1]):
            near = np.cumsum(side[:SHORT])
            sums = np.cumsum(side) if len(near) and near[-1] < _MOST_LEVELS * size else near
            ends = np.searchsorted(sums, [level * size for level in range(1, _MOST_LEVELS)])
            for level, end in enumerate(ends.tolist(), 1):
                is_sum = level < end + 1 <= len(sums) and sums[end] == level * size
                if is_sum and size >= 100 * self.unit * (end + 1):
                    return True
        return False

    def _scan(self, sizes: Counts, step: int) -> list[Sum]:
        """One pass in which each sum comes after its parts."""
        figures = self.lines.figures[::step, :_MOST_FIGURES].astype(float)
        figures[sizes[::step] == 0] = 0
        before = np.cumsum(figures, axis=0) - figures
        starts = {0: _Start(0, 0, True, 0)}
        sums, skipped, total, terms, covered = [], 0, 0, 0, 0
        for i, size in enumerate(sizes[::step].tolist()):
            start = starts.get(total - size) if size else None
            if start and terms - start.terms > 1:
                last = len(sizes) - 1
                parts = range(start.position, i)
                parts = parts if step > 0 else range(last - i + 1, last - start.position + 1)
                found = Sum(i if step > 0 else last - i, parts, terms - start.terms)
                own = before[i] - skipped - (before[start.position] - start.skipped)
                is_likely = start.is_edge or i == last or self._is_large(found)
                if is_likely and np.allclose(own, figures[i], 1e-9):
                    sums.append(found)
                    skipped = skipped + figures[i]
                    covered = terms if start.terms <= covered else covered
                    starts[total] = _Start(i + 1, terms, True, skipped)
                    continue
            if size:
                total, terms = total + size, terms + 1
                starts[total] = _Start(i + 1, terms, False, skipped)
        # Sums that leave no line out vouch for each other.
        if covered == terms and any(map(self._is_striking, sums)):
            return sums
        return [found for found in sums if self._is_large(found) or self._opens_a_level(found)]

    def _opens_a_level(self, found: Sum) -> bool:
        return self._is_striking(found) and bool(self._repeated_level([found]))

    def _repeated_level(self, sums: list[Sum]) -> list[Sum]:
        """A nation's parts are totals too, if the lines after them add up to the nation again."""
        top = max(sums, key=lambda found: int(self.sizes[found.position]))
        is_above = top.position < top.parts.start
        further = self.sizes[top.parts.stop :] if is_above else self.sizes[: top.parts.start][::-1]
        running = np.cumsum(further)
        count = int(np.searchsorted(running, self.sizes[top.position])) + 1
        if not len(top.parts) < count <= len(running):
            return []
        is_level = running[count - 1] == self.sizes[top.position]
        return [Sum(i, top.parts, 2) for i in top.parts if self.sizes[i]] if is_level else []

    def _has_second_sign(self, sums: list[Sum]) -> bool:
        """A label, other cells, many columns, or a labelled total that is right without them."""
        lines = self.lines
        if lines.is_wide and all(
            self._odds(found) >= _PROOF and np.count_nonzero(lines.figures[found.position]) > 1
            for found in sums
        ):
            return True
        rest = int(self.sizes.sum()) - sum(int(self.sizes[found.position]) for found in sums)
        labelled = [i for i, line in lines.labelled.items() if line.kind == vocabulary.TOTAL]
        if any(lines.sizes[0][i] == rest for i in labelled):
            return True
        top = max(sums, key=lambda found: int(self.sizes[found.position]))
        if top.position in lines.labelled and len(top.parts) >= len(lines) - 1:
            return True
        return all(
            found.position in lines.labelled or lines.stands_apart(found.position, found.parts)
            for found in sums
        )

    def _of_scattered(self) -> list[Finding]:
        """Lines that are the sum of a few others anywhere, as EU28 is of EU27 and UK."""
        sizes = {i: size for i, size in enumerate(self.sizes[:SHORT].tolist()) if size}
        lines_of = {size: i for i, size in sizes.items()}
        found: dict[int, tuple[int, ...]] = {}
        tried = 0
        for terms in range(2, len(sizes)):
            tried += comb(len(sizes), terms)
            least = 300 * len(sizes) * tried * self.unit
            if tried > _MOST_SUBSETS or max(lines_of) < least:
                break
            for parts in combinations(sizes, terms):
                if (size := sum(map(sizes.__getitem__, parts))) >= least and size in lines_of:
                    found.setdefault(lines_of[size], parts)
        unions = self._unions()
        if not set(unions).isdisjoint(found):
            return [totals_at(unions)]
        doubts = [_doubt([i], self.lines.named(parts)) for i, parts in sorted(found.items())]
        may = "may include other rows"
        return doubts + [Finding(unions, may, may, False, True)] * bool(unions)

    def _unions(self) -> list[int]:
        """The largest lines, as far as they are named like unions of countries."""
        if len(self.sizes) > SHORT:
            return []
        ordered = np.argsort(-self.sizes, kind="stable").tolist()
        unions = list(takewhile(lambda i: vocabulary.is_union(self.lines.label(i)), ordered))
        return sorted(unions) if len(ordered) - len(unions) > 3 else []


def _doubt(positions: list[int], parts: str) -> Finding:
    one, several = f"is exactly the sum of {parts}", f"are exactly the sums of {parts}"
    return Finding(positions, one, several, is_left_out=False, is_doubtful=True)
