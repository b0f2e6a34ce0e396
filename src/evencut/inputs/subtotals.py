"""Lines that are the sum of others, whatever they are called.

Small numbers often add up by chance, as 500, 300 and 200 show. So a sum counts only where its
figures have many digits or agree in several columns, or where it stands as totals do.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate, chain, combinations, takewhile
from typing import Any, NamedTuple, TypeGuard

import numpy as np
from numpy.typing import NDArray

from evencut.inputs import vocabulary
from evencut.inputs.lines import MOST_FIGURES, SHORT, Finding, Lines, doubt_at, totals_at, without
from evencut.inputs.weights import Counts, as_wholes

_MOST_LEVELS = 6
# The odds against chance at which a sum needs no other sign, if it was the only one to be tried.
_PROOF = 1000
_MOST_SUBSETS = 3000
_MOST_SOUGHT = 200  # the largest lines, whose parts are looked for anywhere


class Sum(NamedTuple):
    """A line that equals the lines among ``parts`` that are no sums themselves."""

    position: int
    parts: Sequence[int]  # a tuple, if they are scattered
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
        figures = self.lines.rough[:MOST_FIGURES]
        tops = np.abs(figures).max(axis=0)
        shapes = np.round(figures / np.where(tops, tops, 1), 12)
        return np.array(list({shape.tobytes(): j for j, shape in enumerate(shapes.T)}.values()))

    def odds(self, found: Sum) -> float:
        """Roughly one in how many lines would equal their neighbours so by chance."""
        steps = np.abs(self.lines.rough[found.position, self.places]) * self.scale / self.unit
        return float(10 ** min(np.log10(np.maximum(steps / found.terms, 1)).sum(), 99))

    def holds(self, parts: Sequence[int], total: NDArray[np.float64]) -> bool:
        """Whether lines add up to these figures, each in its own place."""
        return bool(np.allclose(self.lines.rough[list(parts)].sum(axis=0), total, 1e-12, 0))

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


def find_sums(chance: Chance) -> list[Sum]:
    """The sums that chance does not explain. Each search sees what those before it have left."""
    sums: list[Sum] = []
    for search in (_of_everything, _beside_parts, _of_everything, _upper_levels, _far_from_parts):
        sizes = without(chance.sizes, [found.position for found in sums])
        if np.count_nonzero(sizes) < 3:
            break
        sums += search(chance, sizes)
        if len(sizes) > SHORT and search is _of_everything:
            rest = without(chance.sizes, [found.position for found in sums])
            if not has_large_sum(rest, chance.unit):
                break
    return sums


def _beside_parts(chance: Chance, sizes: Counts) -> list[Sum]:
    """Sums right below their parts, or right above them."""
    return max((_Scan(chance, sizes, step).sums() for step in (1, -1)), key=len)


def _upper_levels(chance: Chance, sizes: Counts) -> list[Sum]:
    """The largest lines, if the others add up to them once for each level below, in any order."""
    order = np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes)]
    running, whole = np.cumsum(sizes[order]), int(sizes.sum())
    for levels in range(_MOST_LEVELS, 1, -1):
        count = int(np.searchsorted(running, whole // levels)) + 1
        upper, lower = order[:count].tolist(), order[count:].tolist()
        if running[count - 1] * levels != whole or len(lower) < 2 * count * (levels - 1):
            continue
        sums = [Sum(i, lower, len(lower) // count) for i in upper]
        is_likely = chance.odds(sums[-1]) >= 100 * _PROOF and sizes[upper[-1]] > sizes[lower[0]]
        if is_likely and chance.holds(lower, (levels - 1) * chance.lines.rough[upper].sum(axis=0)):
            return sums + (_upper_levels(chance, without(sizes, upper)) if levels > 2 else [])
    return []


def _far_from_parts(chance: Chance, sizes: Counts) -> list[Sum]:
    """Lines that add up a stretch anywhere, or a few scattered lines, as EU28 does EU27 and UK.

    The more there is to try, the larger a figure must be to rule out chance.
    """
    if len(sizes) > SHORT:
        return []
    sums, sizes = [], sizes.copy()
    subsets = _subsets(chance, sizes)
    for i in np.argsort(-sizes, kind="stable")[:_MOST_SOUGHT].tolist():
        # The largest figures prove the most, so the search ends with the first that proves nothing.
        if not (sizes[i] and chance.is_large(Sum(i, (), 2))):
            break
        size, sizes[i] = int(sizes[i]), 0
        running = np.cumsum(np.append(0, sizes))
        ends = np.searchsorted(running, running + size).clip(max=len(sizes))
        starts = np.flatnonzero(running[ends] == running + size).tolist()
        stretches = ([j for j in range(start, ends[start]) if sizes[j]] for start in starts)
        for parts in chain(stretches, subsets.get(size, ())):
            found = Sum(i, parts, len(parts))
            tried = 3 * len(subsets) if isinstance(parts, tuple) else len(sizes) ** 2
            opens_list = parts[0] == 0 and parts[-1] == len(parts) - 1
            is_likely = chance.odds(found) >= _PROOF * tried or (
                opens_list and chance.is_large(found)
            )
            if parts[1:] and is_likely and chance.holds(parts, chance.lines.rough[i]):
                sums.append(found)
                break
    return sums


def _subsets(chance: Chance, sizes: Counts) -> dict[int, list[tuple[int, ...]]]:
    """The sets of a few lines by their sum, as far as there are not too many to prove anything."""
    present, subsets = np.flatnonzero(sizes).tolist(), defaultdict(list)
    counts, tried = sizes.tolist(), 0
    most = min(_MOST_SUBSETS, chance.odds(Sum(int(np.argmax(sizes)), (), 2)) / (3 * _PROOF))
    for terms in range(2, len(present)):
        if (tried := tried + math.comb(len(present), terms)) > most:
            break
        for parts in combinations(present, terms):
            subsets[sum(map(counts.__getitem__, parts))].append(parts)
    return subsets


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
    if not chance.lines.is_wide:
        return sums
    with_sums = (len(sums) + 1) * chance.lines.rough[positions[0]]
    return sums if chance.holds(np.flatnonzero(sizes).tolist(), with_sums) else []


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


def _repeated_level(sizes: Counts, top: Sum) -> list[Sum]:
    """A nation's parts are totals too, if the lines after them add up to the nation again."""
    first, last = min(top.parts), max(top.parts)
    others = range(last + 1, len(sizes)) if top.position < first else range(first - 1, -1, -1)
    running = np.cumsum(sizes[list(others)])
    count = int(np.searchsorted(running, sizes[top.position])) + 1
    if len(top.parts) < count <= len(running) and running[count - 1] == sizes[top.position]:
        return [Sum(i, others[:count], 2) for i in top.parts if sizes[i]]
    return []


class _Scan:
    """One pass down the list or up it, in which each sum comes after its parts."""

    def __init__(self, chance: Chance, sizes: Counts, step: int) -> None:
        self.chance, self.sizes, self.step = chance, sizes[::step], step
        self.figures = chance.lines.rough[::step].copy()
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
        count = sum(found.terms > 1 for found in sums)
        is_striking = any(map(self.chance.is_striking, sums))
        if (covered == terms and (is_striking or count > 1)) or (count >= 20 and is_striking):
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
            and bool(_repeated_level(chance.sizes, found))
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
    """A sum is a total if it has a second sign, or figures that rule out chance.

    Any other that is striking stays, with a warning.
    """
    lines, sums, unions = chance.lines, find_sums(chance), _unions(chance)
    if any(found.position in unions for found in sums):
        return [totals_at(unions)]
    if not sums:
        return [doubt_at(unions, "may include other rows", "may include other rows")]
    top = max(sums, key=lambda found: int(chance.sizes[found.position]))
    sums += _repeated_level(without(chance.sizes, [f.position for f in sums if f != top]), top)
    positions = sorted({found.position for found in sums})
    outside = _outside(chance, sums, top)
    doubted = outside._replace(verdict="doubt")
    if _has_second_sign(chance, sums, top):
        # A sum of a few lines that stands among others is a subtotal.
        is_grand = outside.verdict == "partial total" or (top.position == 0 and top.terms > 2)
        return [totals_at(positions), outside if is_grand and not lines.is_typed else doubted]
    if not lines.is_typed and _rules_out_chance(chance, sums):
        return [_sum_of_others(lines, positions)._replace(verdict="likely"), outside]
    if not any(map(chance.is_striking, sums)):
        return []
    return [_sum_of_others(lines, positions), *([doubted] if len(doubted.positions) < 3 else [])]


def _rules_out_chance(chance: Chance, sums: list[Sum]) -> bool:
    """Whether the figures alone prove the sums. Those that leave no line out count for more."""
    size, telling = len(chance.sizes), [found for found in sums if found.terms > 1][:3]
    odds = 0.01 if chance.lines.are_round else 1.0
    for found in telling:
        # A round figure is likelier to be an entry's, as in exactly half of all votes.
        zeros = math.gcd(int(chance.sizes[found.position]) // chance.unit, 10**12)
        odds *= chance.odds(found) / (zeros if zeros >= 100 else 1)
    if _uncovered(chance, sums).size:
        return odds >= _PROOF * math.pow(size, len(telling))
    return odds * (10 if telling[1:] or sums[0].position == size - 1 else 1) >= _PROOF


def _uncovered(chance: Chance, sums: list[Sum]) -> NDArray[np.intp]:
    """The lines that are neither sums nor parts of one."""
    is_covered = chance.sizes == 0
    for parts in {id(found.parts): found.parts for found in sums}.values():
        is_covered[slice(parts.start, parts.stop) if _is_run(parts) else list(parts)] = True
    is_covered[[found.position for found in sums]] = True
    return np.flatnonzero(~is_covered)


def _is_run(parts: Sequence[int]) -> TypeGuard[range]:
    return isinstance(parts, range) and parts.step == 1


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


def _outside(chance: Chance, sums: list[Sum], top: Sum) -> Finding:
    """The lines beside a total that covers all other sums. Such a line may be a part again."""
    lines, total = chance.lines, int(chance.sizes[top.position])
    outside, rest = _uncovered(chance, sums), without(chance.sizes, [f.position for f in sums])
    beside, name = int(rest[outside].sum()), lines.named([top.position])
    times, left = divmod(int(rest.sum()) - beside, total)
    if times > 1 and not left:
        claim = f"is a total that the other {lines.noun}s hold {times} times, at several levels"
        return Finding([top.position], "partial total", claim)
    claims = f"is no part of the sum {name}", f"are no part of the sum {name}"
    if (times, left) != (1, 0) or not beside or isinstance(top.parts, tuple):
        return doubt_at([], *claims)
    are_few = len(outside) < 3 <= top.terms
    may_be_parts = beside <= total and rest[outside].max() < chance.sizes[list(top.parts)].max()
    if may_be_parts or (are_few and rest[outside].max() > total):  # as the electorate is
        return Finding(outside.tolist(), "outside", *claims)
    return doubt_at(outside.tolist() if are_few else [], *claims)


def _has_second_sign(chance: Chance, sums: list[Sum], top: Sum) -> bool:
    """Many columns, a labelled total that is right without the sums, or a sign on each of them."""
    lines, sizes = chance.lines, chance.sizes
    telling = [found for found in sums if np.count_nonzero(lines.figures[found.position]) > 1]
    if lines.is_wide and np.prod([chance.odds(found) for found in telling[:3]]) >= _PROOF**2:
        return True
    rest = int(sizes.sum()) - sum(int(sizes[found.position]) for found in sums)
    labelled = [i for i, line in lines.labelled.items() if line.kind == vocabulary.TOTAL]
    if any(lines.sizes[0][i] == rest for i in labelled):
        return True
    if top.position in lines.labelled and len(top.parts) >= len(lines) - 1:
        return True
    return _are_named_alike(chance, sums) or all(
        found.position in lines.labelled
        or (lines.entries and not lines.is_known(found.position))
        or lines.stands_apart(found.position, found.parts)
        for found in sums[:50]
    )


def _are_named_alike(chance: Chance, sums: list[Sum]) -> bool:
    """Whether the labels of several sums begin or end alike, as no other line's does."""
    positions = {found.position for found in sums}
    if len(positions) < 2 or len(chance.sizes) > SHORT:
        return False
    for step in (1, -1):
        labels = [chance.lines.label(i)[::step] for i in range(len(chance.sizes))]
        letters = zip(*map(labels.__getitem__, positions), strict=False)
        common = "".join(some[0] for some in takewhile(lambda some: len({*some}) == 1, letters))
        is_word = len(common.strip().encode("utf-8", "replace")) > 3
        if is_word and sum(label.startswith(common) for label in labels) == len(positions):
            return True
    return False


def _unions(chance: Chance) -> list[int]:
    """The largest lines, as far as they are named like unions of countries."""
    if len(chance.sizes) > SHORT:
        return []
    ordered = np.argsort(-chance.sizes, kind="stable").tolist()
    unions = list(takewhile(lambda i: vocabulary.is_union(chance.lines.label(i)), ordered))
    return sorted(unions) if len(ordered) - len(unions) > 3 else []
