"""The result of a protocol, checked from the spans that the agents took."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from operator import itemgetter
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from evencut.cake.agents import Span, unsound
from evencut.cake.problem import CakeProblem
from evencut.cake.segments import Breakpoints, Segments
from evencut.inputs.labels import Labels, spelling
from evencut.result import Listed, report
from evencut.typing import FilePath

if TYPE_CHECKING:
    from matplotlib.figure import Figure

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


@dataclass(frozen=True)
class DivisionDetails:
    """What a report needs to know of a division beyond its public fields."""

    parts: tuple[Part, ...]  # the whole cake, from left to right
    segments: tuple[Segments | None, ...] = field(compare=False)  # None: the caller's own object

    def spans(self, owner: int | None) -> list[Span]:
        """One agent's stretches, or with None those that are left over."""
        return [(part.start, part.end) for part in self.parts if part.owner == owner]


@dataclass(frozen=True, repr=False)
class Division(Listed[list[Span]]):
    """Who gets which parts of the cake; checked to be free of envy and to keep its guarantee.

    ``len(division)`` is the number of agents, and ``division[name]`` is one agent's share. Agents
    without names go by their positions. As with a pandas Series, iterating gives the shares in
    the agents' order, and ``in`` asks for a name.

    Attributes:
        shares: For each agent, the ``(start, end)`` stretches that she gets.
        values: What each share is worth to each agent, as a part of her whole.
        waste: The stretches that nobody gets.
        protocol: The name of the function in ``evencut.cake`` whose protocol was followed.
        guarantee: The least part of her own whole that the protocol promises each agent.
        names: The agents' names, or None.
        queries: How many evals and marks the agents were asked, those of the check included.

    >>> from evencut import cake
    >>> division = cake.divide({"A": [1, 0], "B": [3, 2]})
    >>> division["B"], len(division), division.waste
    ([(Fraction(1, 2), Fraction(2, 1))], 2, [])
    """

    protocol: str
    guarantee: Fraction
    names: tuple[Hashable, ...] | None
    queries: int
    _details: DivisionDetails

    @property
    def shares(self) -> list[list[Span]]:
        """For each agent, her ``(start, end)`` stretches from left to right."""
        return [self._details.spans(agent) for agent in range(len(self))]

    @property
    def values(self) -> list[list[Fraction]]:
        """``values[i][j]`` is agent i's value of agent j's share, as a part of her whole."""
        return [row[:-1] for row in worth_of_shares(self._details.parts)]

    @property
    def waste(self) -> list[Span]:
        """The ``(start, end)`` stretches that nobody gets."""
        return self._details.spans(None)

    def to_dict(self) -> dict[Hashable, list[Span]]:
        """The shares by name.

        Returns:
            A new dict of each agent's stretches. Agents without names go by their positions.

        >>> from evencut import cake
        >>> cake.divide({"A": [1]}).to_dict()
        {'A': [(Fraction(0, 1), Fraction(1, 1))]}
        """
        return dict(zip(self._labels.keys, self.shares, strict=True))

    def plot(self, path: FilePath | None = None) -> Figure:
        """Draw each agent's valuation above a strip that shows the shares.

        Args:
            path: A file to save the picture in, ending in ``.svg``, ``.png`` or ``.pdf``.

        Returns:
            The Matplotlib figure, which a notebook shows.

        Raises:
            InputError: The file's ending is unknown, or the file cannot be written.
            MissingExtraError: Matplotlib is not installed.

        >>> from evencut import cake
        >>> cake.divide([[1, 0], [3, 2]]).plot().axes[0].get_title("left")
        "Nobody prefers another's share, and each gets at least 1/2 by their own values"
        """
        figure: Figure = report(self).plot(path)
        return figure

    def __iter__(self) -> Iterator[list[Span]]:
        return iter(self.shares)

    def __contains__(self, name: object) -> bool:
        return spelling(name) in map(spelling, self._labels.keys)

    @property
    def _labels(self) -> Labels:
        return Labels(len(self._details.segments), self.names)

    @property
    def _items(self) -> list[list[Span]]:
        return self.shares


def details_of(division: Division) -> DivisionDetails:
    """What a report needs to know of a division."""
    return division._details
