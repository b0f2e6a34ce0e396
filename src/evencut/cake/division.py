"""The result of a cake-cutting protocol."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING

from evencut.cake.shares import Part, worth_of_shares
from evencut.cake.valuation import Span, Valuation
from evencut.reports.cake_text import Landmarks, percent, told_apart
from evencut.reports.table import Table
from evencut.result import Result
from evencut.text import plural, rounded

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from evencut.typing import FilePath


@dataclass(frozen=True, repr=False)
class Division(Result):
    """Who gets which parts of the cake; checked to be free of envy and to keep its guarantee.

    ``protocol`` names the function that made it, ``guarantee`` is the least part of her own
    whole that it promises each agent, and ``queries`` counts the evals and marks asked.
    """

    protocol: str
    guarantee: Fraction
    names: tuple[Hashable, ...] | None
    queries: int
    _parts: tuple[Part, ...]
    _valuations: tuple[Valuation | None, ...] = field(compare=False)  # None: the caller's object

    @property
    def shares(self) -> list[list[Span]]:
        """For each agent, her ``(start, end)`` stretches from left to right."""
        return [self._spans(agent) for agent in range(len(self._valuations))]

    @property
    def values(self) -> list[list[Fraction]]:
        """``values[i][j]`` is agent i's value of agent j's share, as a part of her whole."""
        return [row[:-1] for row in worth_of_shares(self._parts)]

    @property
    def waste(self) -> list[Span]:
        """The ``(start, end)`` stretches that nobody gets."""
        return self._spans(None)

    def to_dict(self) -> dict[Hashable, list[Span]]:
        """The shares by name, or by position where the agents have no names."""
        return dict(zip(self.names or range(len(self._valuations)), self.shares, strict=True))

    def plot(self, path: FilePath | None = None) -> Figure:
        """Draw each agent's valuation above the shares, and save it if given a path."""
        from evencut.reports.plots.cake import plot_division

        return plot_division(self, path)

    def _spans(self, owner: int | None) -> list[Span]:
        return [(part.start, part.end) for part in self._parts if part.owner == owner]

    def _people(self) -> list[str]:
        return list(map(str, self.names or (f"agent {i}" for i in range(len(self._valuations)))))

    def _landmarks(self) -> Landmarks:
        detail = min(max(end - start for start, end in share) for share in self.shares)
        for valuation in self._valuations:
            if valuation and valuation._labels:
                return Landmarks(detail, told_apart(valuation._labels), valuation._edges)
        return Landmarks(detail)

    def _promise(self) -> str:
        short = self.guarantee.denominator < 10**7
        least = str(self.guarantee) if short else rounded(self.guarantee)
        return f"Nobody prefers another's share, and each gets at least {least} by their own values"

    def _tables(self) -> tuple[Table, Table]:
        """Who gets what, and what each share is worth to each."""
        people, worths, landmarks = self._people(), worth_of_shares(self._parts), self._landmarks()
        rows: list[list[str]] = []
        for owner, person in (*enumerate(people), (None, "(left over)")):
            spans = [landmarks.describe(*span) for span in self._spans(owner)]
            own = "" if owner is None else percent(worths[owner][owner])
            for i, span in enumerate(spans or [("nothing", "")]):
                rows.append(["", *span, ""] if i else [person, *span, own])
        shares = Table([self._promise()], ["Share", "From", "To", "Worth to owner"], rows, "lllr")
        values = Table(
            ["What each share is worth, as a part of the whole"],
            ["In the eyes of", *people, "(left over)"],
            [[person, *map(percent, row)] for person, row in zip(people, worths, strict=True)],
            "l" + "r" * (len(people) + 1),
            [f"Protocol {self.protocol}, {plural(self.queries, 'query', 'queries')}"],
        )
        return shares, values

    def _table(self) -> Table:
        shares, values = self._tables()
        return shares._replace(below=values.text().split("\n"))

    def _repr_html_(self) -> str:
        return "".join(table.html() for table in self._tables())
