"""From the spans that agents took to the parts of a division, checked."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from operator import itemgetter
from typing import NamedTuple, TypeAlias

from evencut.cake.agents import unsound
from evencut.cake.problem import CakeProblem
from evencut.cake.segments import Breakpoints
from evencut.cake.types import Span

_Owned: TypeAlias = tuple[Fraction, Fraction, int | None]


class Part(NamedTuple):
    """A stretch with one owner, or none, and its worth as a part of each agent's whole."""

    start: Fraction
    end: Fraction
    owner: int | None
    worth: tuple[Fraction, ...]


def remove(leftovers: list[Span], taken: Iterable[Span]) -> None:
    """Take spans, each inside one of the sorted leftovers, out of them."""
    for start, end in taken:
        i = bisect_right(leftovers, start, key=itemgetter(0)) - 1
        around = (leftovers[i][0], start), (end, leftovers[i][1])
        leftovers[i : i + 1] = [(left, right) for left, right in around if left != right]


def lay_out(shares: Sequence[Sequence[Span]], problem: CakeProblem) -> list[_Owned]:
    """The whole cake from left to right with its owners, in as few stretches as is easy."""
    taken = [(*span, owner) for owner, share in enumerate(shares) for span in share]
    stretches: list[_Owned] = []
    reached = Fraction(0)
    for start, end, owner in sorted(taken, key=itemgetter(0)):
        if not reached <= start < end <= problem.length:
            raise unsound(problem.agents)
        stretches += [(reached, start, None), (start, end, owner)]
        reached = end
    stretches = _joined([*stretches, (reached, problem.length, None)])
    if problem.cells and len(taken) > len(shares):
        return _joined(_gathered(stretches, problem.cells))
    return stretches


def _joined(stretches: list[_Owned]) -> list[_Owned]:
    joined: list[_Owned] = []
    for start, end, owner in stretches:
        if joined and joined[-1][2] == owner:
            start = joined.pop()[0]
        if start != end:
            joined.append((start, end, owner))
    return joined


def _gathered(stretches: list[_Owned], cells: Breakpoints) -> list[_Owned]:
    """Push each owner's slivers of a cell together, which changes their worth to nobody."""
    widths: dict[tuple[int, int | None], Fraction] = defaultdict(Fraction)
    for start, end, owner in stretches:
        for cell in range(cells.segment_after(start), cells.segment_before(end) + 1):
            widths[cell, owner] += min(end, cells.point(cell + 1)) - max(start, cells.point(cell))
    gathered, reached = [], Fraction(0)
    for (_, owner), width in widths.items():
        gathered.append((reached, reached + width, owner))
        reached += width
    return gathered


def appraise(
    stretches: list[_Owned], problem: CakeProblem, totals: list[Fraction]
) -> tuple[Part, ...]:
    """Ask every agent afresh about every stretch, so that the check trusts no earlier answer."""
    judges = list(zip(problem.agents, totals, strict=True))
    return tuple(
        Part(start, end, owner, tuple(agent.eval(start, end) / total for agent, total in judges))
        for start, end, owner in stretches
    )


def worth_of_shares(parts: Sequence[Part]) -> list[list[Fraction]]:
    """For each agent, the worth to her of every share and, last, of what nobody gets."""
    n = len(parts[0].worth)
    worths = [[Fraction(0)] * (n + 1) for _ in range(n)]
    for part in parts:
        for row, worth in zip(worths, part.worth, strict=True):
            row[n if part.owner is None else part.owner] += worth
    return worths


def check(
    parts: Sequence[Part], problem: CakeProblem, guarantee: Fraction, *, connected: bool
) -> None:
    """Raise unless the parts tile the cake, nobody envies, and all have the guarantee."""
    edges = [Fraction(0), *(part.end for part in parts)]
    tiled = [part.start for part in parts] + [problem.length] == edges
    whole = not connected or sum(part.owner is not None for part in parts) == len(problem.agents)
    fair = all(
        sum(row) == 1 and row[agent] == max(row[:-1]) and row[agent] >= guarantee
        for agent, row in enumerate(worth_of_shares(parts))
    )
    if not (tiled and whole and fair):
        raise unsound(problem.agents)
