"""Lines that are the sum of others, whatever they are called.

Small numbers often add up by chance, as 500, 300 and 200 show. So a sum counts only where its
figures have many digits or agree in several columns, or where it stands as totals do.
"""

from __future__ import annotations

from functools import cached_property
from itertools import accumulate, combinations, takewhile
from math import comb
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evencut.inputs import vocabulary
from evencut.inputs.lines import MOST_FIGURES, SHORT, Finding, Lines, doubt_at, totals_at, without
from evencut.inputs.weights import Counts, as_wholes

_MOST_LEVELS = 6
_PROOF = 10**6  # odds against chance, at which columns that agree need no other sign
_MOST_SUBSETS = 3000


class Sum(NamedTuple):
    """A line that equals the lines among ``parts`` that are no sums themselves."""

    position: int
    parts: range
    terms: int


class Chance:
    """Lines with their sizes, of which those that are zero take no part."""

    def __init__(self, lines: Lines, sizes: Counts) -> None:
        self.lines, self.sizes, self.scale = lines, sizes, lines.sizes[1]
        is_whole = lines.is_wide and lines.figures.dtype.kind == "i"
        wholes = lines.figures[:SHORT, :MOST_FIGURES].ravel() if is_whole else sizes[:SHORT]
        self.unit = int(np.gcd.reduce(wholes)) or 1  # figures may all be rounded

    @cached_property
    def places(self) -> NDArray[np.intp]:
        """Places in the same proportions, as in a made-up table, are evidence only once."""
        figures = self.lines.figures[:MOST_FIGURES, :MOST_FIGURES].astype(float)
        tops = np.abs(figures).max(axis=0)
        shapes = np.round(figures / np.where(tops, tops, 1), 12)
        return np.array(list({shape.tobytes(): j for j, shape in enumerate(shapes.T)}.values()))

    def odds(self, found: Sum) -> float:
        """Roughly one in how many lines would equal their neighbours so by chance."""
        figures = self.lines.figures[found.position, self.places].astype(float)
        steps = figures * self.scale / self.unit / found.terms
        return float(10 ** min(np.log10(np.maximum(steps, 1)).sum(), 99))

    def is_large(self, found: Sum) -> bool:
        """Whether a sum is unlikely to occur anywhere in the list."""
        return self.odds(found) >= 100 * len(self.sizes)

    def is_striking(self, found: Sum) -> bool:
        """Whether a sum whose parts have only one place to begin is worth a warning."""
        size = int(self.sizes[found.position])
        if found.terms < 2:
            return False
        if self.lines.is_wide and (size >= 100 * self.scale or self.odds(found) >= 30):
            return True
        if self._closes_the_list(found):
            return True
        if self.lines.are_round:
            return size >= 500 * self.unit
        is_uneven = size >= 50 * self.unit or found.terms > 3
        return size >= 10**5 * self.scale or (size >= 1000 and is_uneven)

    def _closes_the_list(self, found: Sum) -> bool:
        """The largest line seldom comes last, least of all after lines that fall."""
        if found.terms < 3 or found.position < len(self.sizes) - 1:
            return False
        are_falling = bool((np.diff(self.sizes[:-1][-SHORT:]) <= 0).all())
        size = int(self.sizes[-1])
        return size >= (15 if are_falling or self.lines.are_round else 100) * self.unit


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
        added = self.before[i] - skipped - (self.before[start.position] - start.skipped)
        return found if is_likely and np.allclose(added, self.figures[i], 1e-9) else None

    def _stands_alone(self, found: Sum) -> bool:
        chance = self.chance
        return chance.is_large(found) or (
            chance.is_striking(found)
            and len(chance.sizes) <= SHORT
            and bool(repeated_level(chance.sizes, found))
        )


def may_hold_sums(sizes: list[Any], least: int = 1) -> bool:
    """A quick test: whether a size adds up all the others, or several that begin near an end."""
    large = {size for size in sizes if size >= least}
    if len(sizes) < 3 or not large:
        return False
    running = [0, *accumulate(sizes)]
    for edge in range(min(4, len(sizes) - 1)):
        first, last = running[edge], running[-1 - edge]
        for inner in running[edge + 2 :]:
            if inner - first in large:
                return True
        for inner in running[: -2 - edge]:
            if last - inner in large:
                return True
    return bool(2 * max(large) == running[-1])


def sum_findings(chance: Chance) -> list[Finding]:
    """With a second sign a sum is a total. Without one it stays, with a warning."""
    sums = neighbour_sums(chance)
    if not sums:
        return _scattered(chance)
    top = max(sums, key=lambda found: int(chance.sizes[found.position]))
    if _has_second_sign(chance, sums, top):
        return [totals_at([found.position for found in sums]), _outside(chance, top)]
    positions = sorted({found.position for found in sums + repeated_level(chance.sizes, top)})
    return [_sum_of_others(chance.lines, positions), _outside(chance, top)]


def net_sums(lines: Lines) -> Finding:
    """Among mixed signs, lines that add up those before them, or the first that adds up all."""
    if not (2 < len(lines) <= SHORT and lines.values.min() < 0 < lines.values.max()):
        return _sum_of_others(lines, [])
    sizes, _ = as_wholes(without(lines.values, list(lines.labelled))) or (np.zeros(0, int), 1)
    least = 10 * int(np.gcd.reduce(sizes))  # smaller figures often add up by chance
    found = [0] if sizes.size and 2 * sizes[0] == sizes.sum() else []
    everything = section = terms = 0
    for position, size in enumerate(sizes.tolist()):
        if size and terms > 1 and size in (everything, section):
            found, section = [*found, position], 0
        else:
            everything, section, terms = everything + size, section + size, terms + bool(size)
    return _sum_of_others(lines, [i for i in found if abs(sizes[i]) >= least])


def _sum_of_others(lines: Lines, positions: list[int]) -> Finding:
    others = f"other {lines.noun}s"
    return doubt_at(positions, f"is the sum of {others}", f"are the sums of {others}")


def _outside(chance: Chance, top: Sum) -> Finding:
    """The few lines that a sum of nearly all leaves out, such as the electorate or percentages."""
    size = len(chance.sizes)
    ends = {*range(min(top.parts.start, 3)), *range(max(top.parts.stop, size - 3), size)}
    outside = [i for i in sorted(ends - {top.position}) if chance.sizes[i]]
    is_nearly_all = top.terms > 2 and len(top.parts) + 3 >= size
    positions = outside if is_nearly_all else []
    return doubt_at(positions, "is no part of that sum", "are no part of that sum")


def _has_second_sign(chance: Chance, sums: list[Sum], top: Sum) -> bool:
    """Many columns, a labelled total that is right without the sums, or a sign on each of them."""
    lines, sizes = chance.lines, chance.sizes
    telling = [found for found in sums if np.count_nonzero(lines.figures[found.position]) > 1]
    if lines.is_wide and np.prod([chance.odds(found) for found in telling[:3]]) >= _PROOF:
        return True
    rest = int(sizes.sum()) - sum(int(sizes[found.position]) for found in sums)
    labelled = [i for i, line in lines.labelled.items() if line.kind == vocabulary.TOTAL]
    if any(lines.sizes[0][i] == rest for i in labelled):
        return True
    if top.position in lines.labelled and len(top.parts) >= len(lines) - 1:
        return True
    return all(
        found.position in lines.labelled
        or (lines.entries and not lines.is_known(found.position))
        or lines.stands_apart(found.position, found.parts)
        for found in sums[:50]
    )


def _scattered(chance: Chance) -> list[Finding]:
    """Lines that are the sum of a few others anywhere, as EU28 is of EU27 and UK."""
    found, unions = _subset_sums(chance), _unions(chance)
    if not set(unions).isdisjoint(found):
        return [totals_at(unions)]
    said = {i: f"is the sum of {chance.lines.named(parts)}" for i, parts in sorted(found.items())}
    findings = [doubt_at([i], claim, claim) for i, claim in said.items()]
    return [*findings, doubt_at(unions, "may include other rows", "may include other rows")]


def _subset_sums(chance: Chance) -> dict[int, tuple[int, ...]]:
    """The more subsets are tried, the larger a figure must be to rule out chance."""
    sizes = {i: size for i, size in enumerate(chance.sizes[:SHORT].tolist()) if size}
    lines_of = {size: i for i, size in sizes.items()}
    found: dict[int, tuple[int, ...]] = {}
    tried = 0
    for terms in range(2, len(sizes)):
        tried += comb(len(sizes), terms)
        least = 300 * len(sizes) * tried * chance.unit
        if tried > _MOST_SUBSETS or max(lines_of) < least:
            break
        for parts in combinations(sizes, terms):
            if (size := sum(map(sizes.__getitem__, parts))) >= least and size in lines_of:
                found.setdefault(lines_of[size], parts)
    return found


def _unions(chance: Chance) -> list[int]:
    """The largest lines, as far as they are named like unions of countries."""
    if len(chance.sizes) > SHORT:
        return []
    ordered = np.argsort(-chance.sizes, kind="stable").tolist()
    unions = list(takewhile(lambda i: vocabulary.is_union(chance.lines.label(i)), ordered))
    return sorted(unions) if len(ordered) - len(unions) > 3 else []
