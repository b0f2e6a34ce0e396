"""The result of a cake-cutting protocol."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING

from evencut.cake.segments import Segments
from evencut.cake.shares import Part, worth_of_shares
from evencut.cake.types import Span
from evencut.inputs.labels import Labels, spelling
from evencut.result import Listed, report
from evencut.typing import FilePath

if TYPE_CHECKING:
    from matplotlib.figure import Figure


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
