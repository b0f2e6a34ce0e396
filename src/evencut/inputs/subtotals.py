"""Lines that are the sum of others, whatever they are called.

Small numbers often add up by chance, as 500, 300 and 200 show. So each search says at what odds
chance would give what it finds: the more digits and columns agree and the less it had to try, the
higher. The odds alone decide between a total, a warning and silence, unless there is a second sign.
"""

from __future__ import annotations

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate, chain, takewhile
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from evencut.inputs import vocabulary
from evencut.inputs.lines import MOST_FIGURES, SHORT, Finding, Lines, doubt_at, totals_at, without
from evencut.inputs.weights import Counts, as_wholes

_MOST_LEVELS = 6
_HINT, _DOUBT, _PROOF = 2, 100, 1000  # the odds at which to search on, to warn and to leave out
_MOST_SUBSETS = 20_000
_MOST_SOUGHT = 200  # the largest lines, whose parts are looked for anywhere

_Positions: TypeAlias = list[int] | NDArray[np.intp]


class Sum(NamedTuple):
    """A line that equals the lines among ``parts`` that are no sums themselves."""

    position: int
    parts: Sequence[int]  # a tuple, if they are scattered; empty, if they are not known
    terms: int


class Find(NamedTuple):
    """Sums that stand or fall together. One in about ``odds`` lists has such sums by chance."""

    sums: list[Sum]
    odds: float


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

    def odds(self, position: int, terms: int) -> float:
        """Roughly one in how many lines would equal so many others by chance."""
        steps = np.abs(self.lines.rough[position, self.places]) * self.scale / self.unit
        return float(10 ** min(np.log10(np.maximum(steps / terms, 1)).sum(), 99))

    def joint_odds(self, sums: list[Sum]) -> float:
        """The odds of several sums together, for which the first three are enough."""
        return math.prod(self.odds(found.position, found.terms) for found in sums[:3])

    def slack(self, parts: _Positions, sums: _Positions, times: int = 1) -> float:
        """1 if lines add up to others in every column, and infinite if they do not.

        Published figures are rounded one by one. Then it is how many results come as close.
        """
        total = times * self.lines.rough[sums].sum(axis=0)
        misses = np.abs(self.lines.rough[parts].sum(axis=0) - total)
        if (misses <= 1e-12 * np.abs(total)).all():
            return 1
        most = min(len(parts), 20)
        is_about = (2 * np.round(misses * self.scale / self.unit) <= most).all()
        is_fine = self.sizes[sums].sum() >= 1000 * self.unit
        return math.pow(most + 1, min(len(misses), 50)) if is_about and is_fine else math.inf

    def is_striking(self, found: Sum) -> bool:
        """Whether a sum whose parts have only one place to begin is worth a warning."""
        size = int(self.sizes[found.position])
        if found.terms < 2:
            return False
        is_telling = size >= 100 * self.scale or self.odds(found.position, found.terms) >= 30
        if (self.lines.is_wide and is_telling) or self._closes_the_list(found):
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


def find_sums(chance: Chance) -> list[Find]:
    """The strongest find is taken out, and the search goes on among the other lines.

    Finds that together explain every line vouch for each other.
    """
    finds: list[Find] = []
    sizes, explain_all = chance.sizes, False
    while len(finds) <= _MOST_LEVELS and (best := _strongest(chance, sizes)).odds >= _HINT:
        # Two levels add up to two others, so what is left may still hold a whole level.
        if explain_all and (best.odds < _DOUBT or _uncovered(sizes, best.sums).size):
            break
        finds.append(best)
        sizes = without(sizes, [found.position for found in best.sums])
        explain_all = not _uncovered(chance.sizes, _sums_in(finds)).size
    if explain_all:
        odds = math.prod(min(find.odds, 1e30) for find in finds) / math.factorial(len(finds))
        return [Find(_sums_in(finds), odds)]
    return [find for find in finds if find.odds >= _DOUBT]


def _sums_in(finds: list[Find]) -> list[Sum]:
    return [found for find in finds for found in find.sums]


def _strongest(chance: Chance, sizes: Counts) -> Find:
    best = Find([], 0)
    if np.count_nonzero(sizes) < 3 or (len(sizes) > SHORT and not _may_be_sum(chance, sizes)):
        return best
    searches = _levels, _beside_parts, _far_from_parts
    for find in chain.from_iterable(search(chance, sizes) for search in searches):
        if find.odds >= _PROOF and not _uncovered(sizes, find.sums).size:
            return find
        best = find if find.odds > best.odds else best
    return best


def _may_be_sum(chance: Chance, sizes: Counts) -> bool:
    """A quick look at the largest line of a long list."""
    miss = abs(int(sizes.sum()) - 2 * int(sizes.max()))
    return miss <= 10 * chance.unit or has_large_sum(sizes, chance.unit)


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


def _levels(chance: Chance, sizes: Counts) -> Iterator[Find]:
    """The first, the last or the largest lines, if the others add up to them once or more often.

    That finds a nation, or all its regions, however their parts are ordered.
    """
    for order, is_in_file in _orders(sizes):
        for count, stop, times in _level_ends(np.cumsum(sizes[order]), is_in_file):
            upper, lower = order[:count], order[count:stop]
            if len(lower) <= count * times or sizes[upper].max() < sizes[lower].max():
                continue
            if (slack := chance.slack(lower, upper, times)) == math.inf:
                continue
            parts = range(lower.min(), lower.max() + 1) if times == 1 else ()
            sums = [Sum(i, parts, len(lower) // count // times) for i in upper.tolist()]
            terms, tries = 2, 1 if count == times == 1 else 10
            if stop < len(order):  # the parts might have ended anywhere
                terms, tries = sums[0].terms, 4 * count**2
            yield Find(sums, chance.odds(sums[-1].position, terms) / slack / tries)


def _orders(sizes: Counts) -> Iterator[tuple[NDArray[np.intp], bool]]:
    """The lines from the top, from the bottom and by size, and whether neighbours stay so."""
    present = np.flatnonzero(sizes)
    yield present, True
    yield present[::-1], True
    yield present[np.argsort(-sizes[present], kind="stable")], False


def _level_ends(running: Counts, is_in_file: bool) -> Iterator[tuple[int, int, int]]:
    """How many lines may be a level, where its parts end, and how often they hold it."""
    for times in range(1, _MOST_LEVELS):
        share = int(running[-1]) // (times + 1)
        count = int(np.abs(running[: len(running) // 2] - share).argmin()) + 1
        if abs(int(running[count - 1]) - share) <= share // 100:
            yield count, len(running), times
    firsts = running[: min(len(running) // 2, _MOST_SOUGHT) if is_in_file else 0]
    ends = np.searchsorted(running // 2, firsts).clip(max=len(running) - 1)
    for count in np.flatnonzero(running[ends] - firsts == firsts).tolist():
        yield count + 1, int(ends[count]) + 1, 1


def _beside_parts(chance: Chance, sizes: Counts) -> Iterator[Find]:
    """Sums right below their parts, or right above them."""
    for step in (1, -1):
        sums, leave_none_out = _Scan(chance, sizes, step).sums()
        telling = [found for found in sums if found.terms > 1]
        # Sums that follow each other so often vouch for each other too.
        are_many = len(telling) >= 20 and any(map(chance.is_striking, sums))
        if are_many or (len(telling) > 1 and leave_none_out):
            yield Find(sums, chance.joint_odds(telling))
        elif telling:
            each = [Find([s], chance.odds(s.position, s.terms) / len(sizes)) for s in sums]
            yield _best_of(each)


def _best_of(finds: list[Find]) -> Find:
    """Of sums that were found one by one, all that are proven, or else the strongest."""
    telling = (find for find in finds if find.sums[0].terms > 1)
    best = max(telling, key=lambda find: find.odds, default=Find([], 0))
    if best.odds < _PROOF:
        return best
    return Find(_sums_in([find for find in finds if find.odds >= _PROOF]), best.odds)


def _far_from_parts(chance: Chance, sizes: Counts) -> Iterator[Find]:
    """Lines that add up a stretch anywhere, or a few scattered lines, as EU28 does EU27 and UK."""
    largest = np.argsort(-sizes, kind="stable")[: _MOST_SOUGHT if len(sizes) <= SHORT else 0]
    sought = [i for i in largest.tolist() if sizes[i] and chance.odds(i, 2) >= _DOUBT]
    finds, sizes = [], sizes.copy()
    subsets = _subsets(sizes, chance.odds(sought[0], 2) / _DOUBT) if sought else {}
    for i in sought:
        size, sizes[i] = int(sizes[i]), 0
        for parts, tries in chain(_stretches(sizes, size), subsets.get(size, ())):
            # A region may have one town, but in a single column that is just a tie.
            if (parts[1:] or chance.lines.is_wide) and chance.slack(list(parts), [i]) == 1:
                finds.append(Find([Sum(i, parts, len(parts))], chance.odds(i, len(parts)) / tries))
                break
    yield _best_of(finds)


def _stretches(sizes: Counts, total: int) -> Iterator[tuple[Sequence[int], int]]:
    """The stretches with this sum, each with the number tried, which is less at the list's ends."""
    running = np.cumsum(np.append(0, sizes))
    ends = np.searchsorted(running, running + total).clip(max=len(sizes))
    for start in np.flatnonzero(running[ends] == running + total).tolist():
        parts = [j for j in range(start, ends[start]) if sizes[j]]
        yield parts, len(sizes) ** (1 if parts[0] == 0 or parts[-1] == len(sizes) - 1 else 2)


def _subsets(sizes: Counts, most: float) -> dict[int, list[tuple[tuple[int, ...], int]]]:
    """The smallest sets of lines that add up to another, each with the number of sets tried."""
    order = [i for i in np.argsort(sizes, kind="stable").tolist() if sizes[i]]
    rising, found = sizes[order].tolist(), defaultdict(list)
    wanted, most, tries = set(rising), min(most, _MOST_SUBSETS), 0
    sets: list[tuple[int, tuple[int, ...]]] = [(size, (n,)) for n, size in enumerate(rising)]
    while sets:
        ends = [bisect_right(rising, rising[-1] - total) for total, _ in sets]
        nexts = [range(some[-1] + 1, end) for (_, some), end in zip(sets, ends, strict=True)]
        if (tries := tries + sum(map(len, nexts))) > most:
            break
        pairs = zip(sets, nexts, strict=True)
        sets = [(total + rising[n], (*some, n)) for (total, some), more in pairs for n in more]
        for total, some in sets:
            if total in wanted:
                found[total].append((tuple(order[n] for n in some), tries))
    return found


class _Start(NamedTuple):
    """A place where a sum's parts may begin."""

    position: int
    terms: int  # before it
    is_edge: bool  # of the table, or of another sum
    skipped: Any  # the figures of the sums before it


class _Scan:
    """One pass down the list or up it, in which each sum comes after its parts."""

    def __init__(self, chance: Chance, sizes: Counts, step: int) -> None:
        self.chance, self.sizes, self.step = chance, sizes[::step], step
        self.figures = chance.lines.rough[::step].copy()
        self.figures[self.sizes == 0] = 0
        self.before = np.cumsum(self.figures, axis=0) - self.figures

    def sums(self) -> tuple[list[Sum], bool]:
        """The sums, and whether they leave no line out.

        Each line is looked up among the running totals of the lines that are no sums.
        """
        starts = {0: _Start(0, 0, True, 0)}
        sums, skipped, total, terms, covered = [], 0, 0, 0, 0
        for i, size in enumerate(self.sizes.tolist()):
            start = starts.get(total - size) if size else None
            if start and (found := self._sum_at(i, start, terms - start.terms, skipped)):
                sums.append(found)
                skipped = skipped + self.figures[i]
                covered = terms if start.is_edge and start.terms <= covered else covered
                starts[total] = _Start(i + 1, terms, True, skipped)
            elif size:
                total, terms = total + size, terms + 1
                starts[total] = _Start(i + 1, terms, False, skipped)
        return sums, covered == terms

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
            is_large = self.chance.odds(found.position, terms) >= _DOUBT * len(self.sizes)
            is_likely = start.is_edge or i == last or is_large
        added = self.before[i] - skipped - (self.before[start.position] - start.skipped)
        return found if is_likely and np.allclose(added, self.figures[i], 1e-9) else None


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
    lines, unions = chance.lines, _unions(chance)
    finds = [find for find in find_sums(chance) if _is_worth_a_word(chance, find)]
    if any(found.position in unions for found in _sums_in(finds)):
        return [totals_at(unions)]
    if not finds:
        claim = f"may include other {lines.noun}s"
        return [doubt_at(unions or _outweighing(chance), claim, claim)]
    proven = [find for find in finds if _rules_out_chance(chance, find)]
    sums = _sums_in(proven or finds)
    top = max(sums, key=lambda found: int(chance.sizes[found.position]))
    positions = sorted(found.position for found in sums)
    others = _sum_of_others(lines, sorted({s.position for s in _sums_in(finds)} - {*positions}))
    outside = _outside(chance, sums, top)
    doubted = outside._replace(verdict="doubt")
    if _has_second_sign(chance, sums, top):
        # A sum of a few lines that stands among others is a subtotal.
        is_grand = outside.verdict == "partial total" or (top.position == 0 and top.terms > 2)
        beside = outside if is_grand and not lines.is_typed else doubted
        return [totals_at(positions), others, beside]
    if proven:
        return [_sum_of_others(lines, positions)._replace(verdict="likely"), others, outside]
    return [_sum_of_others(lines, positions), *([doubted] if len(doubted.positions) < 3 else [])]


def _outweighing(chance: Chance) -> list[int]:
    """A line that exceeds all others together, where a total with a missing part would stand."""
    lines, sizes, top = chance.lines, chance.sizes, int(np.argmax(chance.sizes))
    if lines.are_round or len(sizes) < 4 or 2 * int(sizes[top]) <= int(sizes.sum()):
        return []
    follows_ranking = top == len(sizes) - 1 > 3 and (np.diff(sizes[:-1]) < 0).all()
    lacks_a_figure = top in (0, len(sizes) - 1) and lines.filtered_out() == 0
    return [top] if follows_ranking or lacks_a_figure else []


def _is_worth_a_word(chance: Chance, find: Find) -> bool:
    """Round figures add up often, so those must at least open the list or leave no line out."""
    is_in_form = find.sums[0].position == 0 or not _uncovered(chance.sizes, find.sums).size
    is_striking = is_in_form and any(map(chance.is_striking, find.sums))
    return is_striking or _worth(chance, find) >= _DOUBT


def _rules_out_chance(chance: Chance, find: Find) -> bool:
    """Sums count for more if they explain every line, and are several or close the list."""
    is_in_form = find.sums[1:] or find.sums[0].position == len(chance.sizes) - 1
    factor = 10 if is_in_form and not _uncovered(chance.sizes, find.sums).size else 1
    return not chance.lines.is_typed and factor * _worth(chance, find) >= _PROOF


def _worth(chance: Chance, find: Find) -> float:
    """The odds, less what round figures explain, such as boards or exactly half of all votes."""
    total = sum(int(chance.sizes[found.position]) for found in find.sums)
    zeros = math.gcd(total // chance.unit, 10**12)
    return find.odds / (1 if zeros % 100 else zeros) / (100 if chance.lines.are_round else 1)


def _uncovered(sizes: Counts, sums: list[Sum]) -> NDArray[np.intp]:
    """The lines that are neither sums nor parts of one."""
    is_covered = sizes == 0
    for parts in {id(found.parts): found.parts for found in sums}.values():
        is_covered[slice(parts.start, parts.stop) if type(parts) is range else list(parts)] = True
    is_covered[[found.position for found in sums]] = True
    return np.flatnonzero(~is_covered)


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
    outside = _uncovered(chance.sizes, sums)
    rest = without(chance.sizes, [found.position for found in sums])
    beside, name = int(rest[outside].sum()), lines.named([top.position])
    if beside and not top.parts:
        claim = f"is a total that the other {lines.noun}s hold several times, at several levels"
        return Finding([top.position], "partial total", claim)
    claims = f"is no part of the sum {name}", f"are no part of the sum {name}"
    if int(rest.sum()) - beside != total or not beside or isinstance(top.parts, tuple):
        # Where several sums stand far from their parts, one with many parts may have been missed.
        may_hide = beside and sum(type(found.parts) is not range for found in sums) > 1
        largest = [int(outside[np.argmax(rest[outside])])] if may_hide else []
        return doubt_at(largest, f"may be a sum too, like {name}", "")
    are_few = len(outside) < 3 <= top.terms
    may_be_parts = beside <= total and rest[outside].max() < chance.sizes[list(top.parts)].max()
    if may_be_parts or (are_few and rest[outside].max() > total):  # as the electorate is
        return Finding(outside.tolist(), "outside", *claims)
    return doubt_at(outside.tolist() if are_few else [], *claims)


def _has_second_sign(chance: Chance, sums: list[Sum], top: Sum) -> bool:
    """Many columns, a labelled total that is right without the sums, or a sign on each of them."""
    lines, sizes = chance.lines, chance.sizes
    telling = [found for found in sums if np.count_nonzero(lines.figures[found.position]) > 1]
    if lines.is_wide and chance.joint_odds(telling) >= _PROOF**2:
        return True
    rest = int(sizes.sum()) - sum(int(sizes[found.position]) for found in sums)
    labelled = [i for i, line in lines.labelled.items() if line.kind == vocabulary.TOTAL]
    if any(lines.sizes[0][i] == rest for i in labelled):
        return True
    if top.position in lines.labelled and not _uncovered(chance.sizes, [top]).size:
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
