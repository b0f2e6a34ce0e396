"""Totals that an outline shows: a line stands above, or below, the indented lines of its sum."""

from __future__ import annotations

from itertools import accumulate, groupby, pairwise

from evencut.reading.totals.lines import Finding, totals_at


def outline_totals(sizes: list[int], depths: list[int]) -> list[Finding]:
    """The totals, and the indented lines that do not fit them. A size of zero takes no part."""
    order = [i for i, size in enumerate(sizes) if size]
    readings = [_Outline(sizes, depths, some) for some in (order, order[::-1])]
    best = max(readings, key=lambda outline: len(outline.totals))
    findings = [totals_at(sorted(best.totals))] * bool(best.totals)
    if best.outside:
        outside = "outside the totals that are left out"
        findings.append(
            Finding(sorted(best.outside), f"is {outside}", f"are {outside}", False, True)
        )
    if unmet := sorted(set(readings[0].unmet) - best.totals) if best is readings[0] else []:
        one = "may include the indented rows below it"
        several = "may include the indented rows below them"
        findings.append(Finding(unmet, one, several, False, True))
    return findings


class _Outline:
    """One reading, in which totals come before their parts in ``order``."""

    def __init__(self, sizes: list[int], depths: list[int], order: list[int]) -> None:
        self.sizes = sizes
        self.totals: set[int] = set()
        self.outside: list[int] = []
        self.unmet: list[int] = []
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
        self.totals.update(heads[len(heads) - taken :])
        if not taken and self.sizes[heads[-1]] >= sums[-1]:
            self.unmet.append(heads[-1])


def _is_about(total: int, parts: int, count: int) -> bool:
    """Published figures are rounded one by one."""
    miss = abs(total - parts)
    return 2 * miss <= count and 1000 * miss <= total


def _is_most(total: int, ends: dict[int, int]) -> bool:
    """Whether large figures add up without the last few, as states do without a territory."""
    return total >= 10_000 and total in ends and 4 * ends[total] >= 3 * len(ends)
