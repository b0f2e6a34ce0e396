"""Totals that an outline shows: a line stands above, or below, the indented lines of its sum."""

from __future__ import annotations

from itertools import accumulate, groupby, pairwise

from evencut.reading.totals.lines import Finding, doubt_at, totals_at


def outline_totals(sizes: list[int], depths: list[int]) -> list[Finding]:
    """The totals, and the indented lines that they leave out. A size of zero takes no part."""
    order = [i for i, size in enumerate(sizes) if size]
    readings = [_Outline(sizes, depths, some) for some in (order, order[::-1])]
    best = max(readings, key=lambda outline: len(outline.totals))
    # Two rows that are equal, one of them after a stray space or dot, make no outline.
    if best.most_parts < 2 and max(map(sizes.__getitem__, best.totals), default=0) < 1000:
        return []
    outside = "outside the totals that are left out"
    return [
        totals_at(sorted(best.totals)),
        doubt_at(sorted(best.outside), f"is {outside}", f"are {outside}"),
    ]


def unmet_outline(sizes: list[int], depths: list[int]) -> list[Finding]:
    """Lines that are indented below a larger one, but do not add up to it."""
    heads, parts = [], []
    for head, some in _Outline(sizes, depths, [i for i, n in enumerate(sizes) if n]).unmet:
        if depths[some[0]] - depths[head] > 1 and 2 * sum(sizes[i] for i in some) > sizes[head]:
            heads.append(head)
        elif depths[some[0]] - depths[head] > 1:
            parts += some  # as in `of which by post`
    return [
        doubt_at(sorted(heads), "may include the rows indented below", "may include those below"),
        doubt_at(sorted(parts), "may be part of the row above", "may be parts of a row above"),
    ]


class _Outline:
    """One reading, in which totals come before their parts in ``order``."""

    def __init__(self, sizes: list[int], depths: list[int], order: list[int]) -> None:
        self.sizes = sizes
        self.totals: set[int] = set()
        self.outside: list[int] = []
        self.unmet: list[tuple[int, list[int]]] = []
        self.most_parts = 0
        for level in sorted(set(depths))[-2:-12:-1]:
            sides = [(depth > level) - (depth < level) for depth in depths]
            left = (i for i in order if i not in self.totals)
            runs = [(side, list(run)) for side, run in groupby(left, sides.__getitem__)]
            for (side, heads), (next_side, parts) in pairwise(runs):
                if (side, next_side) == (0, 1):
                    self._match(heads, parts)

    def _match(self, heads: list[int], parts: list[int]) -> None:
        """Several lines may share the parts, as regions share states; a nation may come first."""
        sums = list(accumulate(self.sizes[i] for i in parts))
        ends = {total: count for count, total in enumerate(sums, 1)}
        level, whole, taken = 0, 0, 0
        for count, i in enumerate(reversed(heads), 1):
            level += self.sizes[i]
            if whole and level == whole:
                level, taken = 0, count
            elif not whole and (_is_about(level, sums[-1], len(parts)) or _is_most(level, ends)):
                self.outside += parts[ends.get(level, len(parts)) :]
                level, whole, taken = 0, level, count
        self.most_parts = max(self.most_parts, len(parts) * bool(taken))
        self.totals.update(heads[len(heads) - taken :])
        if not taken and self.sizes[heads[-1]] >= sums[-1]:
            self.unmet.append((heads[-1], parts))


def _is_about(total: int, parts: int, count: int) -> bool:
    """Published figures are rounded one by one."""
    miss = abs(total - parts)
    return 2 * miss <= count and 1000 * miss <= total


def _is_most(total: int, ends: dict[int, int]) -> bool:
    """Whether large figures add up without the last few, as states do without a territory."""
    return total >= 10_000 and total in ends and 4 * ends[total] >= 3 * len(ends)
