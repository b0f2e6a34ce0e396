"""The report of a ``Division``."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

from evencut.cake.agents import Span
from evencut.cake.division import Division, details_of, worth_of_shares
from evencut.messages import Message, Option
from evencut.reports.division_text import landmarks_of, people_in, percent, promise
from evencut.reports.report import Report
from evencut.reports.table import Table
from evencut.reports.write import Numerals, Rows
from evencut.text import exact, plural
from evencut.typing import FilePath

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MUCH_LEFT_OVER = Message(
    "most is left over, by design: fewer people or ",
    Option("connected", False),
    " would leave less",
)


class DivisionReport(Report):
    """A division of cake in all its forms."""

    def __init__(self, division: Division) -> None:
        self.division, self.details = division, details_of(division)
        self.people = people_in(division)

    def notes(self) -> Sequence[str]:
        is_wasteful = all(2 * row[-1] > 1 for row in self._worths)
        return (_MUCH_LEFT_OVER,) if is_wasteful else ()

    def table(self) -> Table:
        return self._shares_table()._replace(below=self._values_table().text().split("\n"))

    def rich_table(self) -> Table:
        return self._shares_table()._replace(after=[self._values_table()])

    def rows(self) -> Rows:
        figures = {
            key: Numerals.of(list(map(exact, cells))) for key, cells in self._figures().items()
        }
        return Rows({**self._words(self.people), **figures})

    def columns(self) -> Mapping[str, Iterable[Any]]:
        return {**self._words(self.division.names or range(len(self.people))), **self._figures()}

    def document(self) -> Mapping[str, object]:
        division = self.division
        return {
            "protocol": division.protocol,
            "guarantee": exact(division.guarantee),
            "queries": division.queries,
            "names": division.names,
            "shares": list(map(_span_texts, division.shares)),
            "values": [list(map(exact, row[:-1])) for row in self._worths],
            "waste": _span_texts(division.waste),
            "rows": self.rows(),
        }

    def plot(self, path: FilePath | None = None) -> Figure:
        from evencut.reports.division_picture import plot_division

        return plot_division(self.division, path)

    @cached_property
    def _worths(self) -> list[list[Fraction]]:
        return worth_of_shares(self.details.parts)

    def _shares_table(self) -> Table:
        landmarks = landmarks_of(self.division)
        rows: list[list[str]] = []
        for owner, person in (*enumerate(self.people), (None, "(left over)")):
            spans = [landmarks.describe(*span) for span in self.details.spans(owner)]
            worth = "" if owner is None else percent(self._worths[owner][owner])
            for i, span in enumerate(spans or [("nothing", "")]):
                rows.append(["", *span, ""] if i else [person, *span, worth])
        headings = ["Share", "From", "To", "Worth to owner"]
        return Table([promise(self.division.guarantee)], headings, rows, "lllr")

    def _values_table(self) -> Table:
        division, people = self.division, self.people
        return Table(
            ["What each share is worth, as a part of the whole"],
            ["In the eyes of", *people, "(left over)"],
            [[who, *map(percent, row)] for who, row in zip(people, self._worths, strict=True)],
            "l" + "r" * (len(people) + 1),
            [f"Protocol {division.protocol}, {plural(division.queries, 'query', 'queries')}"],
        )

    def _words(self, names: Sequence[Hashable]) -> dict[str, Iterable[Any]]:
        """The owner and the ends of each part, from left to right. What is left has no name."""
        parts, landmarks = self.details.parts, landmarks_of(self.division)
        ends = [landmarks.describe(part.start, part.end) for part in parts]
        return {
            "name": [None if part.owner is None else names[part.owner] for part in parts],
            "from": [start for start, _ in ends],
            "to": [end for _, end in ends],
        }

    def _figures(self) -> dict[str, list[Fraction]]:
        """The exact ends of each part, and its worth to everybody."""
        parts = self.details.parts
        figures = {"start": [part.start for part in parts], "end": [part.end for part in parts]}
        for agent, person in enumerate(self.people):
            figures[f"worth to {person}"] = [part.worth[agent] for part in parts]
        return figures


def _span_texts(spans: list[Span]) -> list[list[str]]:
    return [list(map(exact, span)) for span in spans]
