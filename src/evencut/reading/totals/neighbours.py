"""Lines that are the sum of the lines above or below them, at every level of nesting."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from evencut.inputs.weights import Counts
from evencut.reading.totals.chance import Chance, Sum
from evencut.reading.totals.lines import MOST_FIGURES, SHORT, without

_MOST_LEVELS = 6


class _Start(NamedTuple):
    """A place where a sum's parts may begin."""

    position: int
    terms: int  # before it
    is_edge: bool  # of the table, or of another sum
    skipped: Any  # the figures of the sums before it


def neighbour_sums(chance: Chance) -> list[Sum]:
    """The sums that chance does not explain."""
    if not chance.sizes.any():
        return []
    sums = _of_everything(chance, chance.sizes)
    sizes = without(chance.sizes, [found.position for found in sums])
    if len(sizes) > SHORT and not has_large_sum(sizes, chance.unit):
        return sums
    inner = max((_Scan(chance, sizes, step).sums() for step in (1, -1)), key=len)
    if inner and not sums:  # the grand total may stand on the other side than the subtotals
        sums = _of_everything(chance, without(sizes, [found.position for found in inner]))
    return sums + inner


def _of_everything(chance: Chance, sizes: Counts) -> list[Sum]:
    """The largest line, which may be given twice, if it adds up all the others."""
    top = int(sizes.max())
    positions = np.flatnonzero(sizes == top)
    terms = int(np.count_nonzero(sizes)) - len(positions)
    miss = abs(int(sizes.sum()) - top * (len(positions) + 1))
    # Published figures are rounded one by one.
    is_about = top >= 1000 * chance.unit and 2 * miss <= min(terms, 20) * chance.unit
    sums = [Sum(i, range(len(sizes)), terms) for i in positions[:3].tolist()]
    if (miss and not is_about) or len(positions) > 2 or not any(map(chance.is_striking, sums)):
        return []
    if chance.lines.is_wide:
        figures = chance.lines.figures[:, :MOST_FIGURES]
        total = figures[sizes > 0].sum(axis=0, dtype=float)
        if not np.allclose((len(sums) + 1.0) * figures[positions[0]], total, 1e-12, 0):
            return []
    return sums


def has_large_sum(sizes: Counts, unit: int) -> bool:
    """Whether the largest line is a sum, perhaps of several levels that each count again."""
    top = int(np.argmax(sizes))
    size = int(sizes[top])
    for side in (sizes[top + 1 :], sizes[:top][::-1]):
        near = np.cumsum(side[:SHORT])
        sums = np.cumsum(side) if len(near) and near[-1] < _MOST_LEVELS * size else near
        ends = np.searchsorted(sums, [level * size for level in range(1, _MOST_LEVELS)])
        for level, end in enumerate(ends.tolist(), 1):
            is_sum = level <= end < len(sums) and sums[end] == level * size
            if is_sum and size >= 100 * unit * min(end + 1, 10):
                return True
    return False


def repeated_level(sizes: Counts, top: Sum) -> list[Sum]:
    """A nation's parts are totals too, if the lines after them add up to the nation again."""
    is_above = top.position < top.parts.start
    running = np.cumsum(sizes[top.parts.stop :] if is_above else sizes[: top.parts.start][::-1])
    count = int(np.searchsorted(running, sizes[top.position])) + 1
    if len(top.parts) < count <= len(running) and running[count - 1] == sizes[top.position]:
        return [Sum(i, top.parts, 2) for i in top.parts if sizes[i]]
    return []


class _Scan:
    """One pass down the list or up it, in which each sum comes after its parts."""

    def __init__(self, chance: Chance, sizes: Counts, step: int) -> None:
        self.chance, self.sizes, self.step = chance, sizes[::step], step
        self.figures = chance.lines.figures[::step, :MOST_FIGURES].astype(float)
        self.figures[self.sizes == 0] = 0
        self.before = np.cumsum(self.figures, axis=0) - self.figures

    def sums(self) -> list[Sum]:
        """Each line is looked up among the running totals of the lines that are no sums."""
        starts = {0: _Start(0, 0, True, 0)}
        sums, skipped, total, terms, covered = [], 0, 0, 0, 0
        for i, size in enumerate(self.sizes.tolist()):
            start = starts.get(total - size) if size else None
            if start and (found := self._sum_at(i, start, terms - start.terms, skipped)):
                sums.append(found)
                skipped = skipped + self.figures[i]
                covered = terms if start.terms <= covered else covered
                starts[total] = _Start(i + 1, terms, True, skipped)
            elif size:
                total, terms = total + size, terms + 1
                starts[total] = _Start(i + 1, terms, False, skipped)
        # Sums that leave no line out, or that follow each other so often, vouch for each other.
        are_many = sum(found.terms > 1 for found in sums) >= 20
        if (covered == terms or are_many) and any(map(self.chance.is_striking, sums)):
            return sums
        sums = list(filter(self._stands_alone, sums))
        return sums if any(found.terms > 1 for found in sums) else []

    def _sum_at(self, i: int, start: _Start, terms: int, skipped: Any) -> Sum | None:
        """The line as the sum of those from ``start``, if that is likely and holds throughout."""
        last, parts = len(self.sizes) - 1, range(start.position, i)
        if self.step < 0:
            parts = range(last - i + 1, last - start.position + 1)
        found = Sum(i if self.step > 0 else last - i, parts, terms)
        if terms == 1:  # a town with one station, among others with several
            is_twin = i < last and self.sizes[i + 1] == 2 * self.sizes[i]
            is_likely = start.is_edge and (start.position > 0 or self.chance.lines.is_wide)
            is_likely = is_likely and not is_twin
        else:
            is_likely = start.is_edge or i == last or self.chance.is_large(found)
        own = self.before[i] - skipped - (self.before[start.position] - start.skipped)
        return found if is_likely and np.allclose(own, self.figures[i], 1e-9) else None

    def _stands_alone(self, found: Sum) -> bool:
        chance = self.chance
        return chance.is_large(found) or (
            chance.is_striking(found)
            and len(chance.sizes) <= SHORT
            and bool(repeated_level(chance.sizes, found))
        )
