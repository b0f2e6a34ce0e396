"""The report of a ``Division``."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from evencut.cake.agents import Span
from evencut.cake.division import Division, details_of, worth_of_shares
from evencut.cake.segments import Breakpoints
from evencut.messages import Message, Option
from evencut.reports.report import Report
from evencut.reports.table import Table
from evencut.reports.write import Numerals, Rows
from evencut.text import exact, plural, rounded
from evencut.typing import FilePath

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MUCH_LEFT_OVER = Message(
    "most is left over, by design: fewer people or ",
    Option("connected", False),
    " would leave less",
)

_MOST_PLACES = 12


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


def people_in(division: Division) -> list[str]:
    """What to call each agent."""
    return list(map(str, division.names or (f"agent {i}" for i in range(len(division)))))


def promise(guarantee: Fraction) -> str:
    """What a division guarantees, as a sentence."""
    least = str(guarantee) if guarantee.denominator < 10**7 else rounded(guarantee)
    return f"Nobody prefers another's share, and each gets at least {least} by their own values"


def percent(part: Fraction) -> str:
    """A part of a whole, rounded down and marked if digits were lost.

    >>> percent(Fraction(1, 4)), percent(Fraction(2, 3)), percent(Fraction(1, 4097))
    ('25%', '~66.6%', '~0.024%')
    """
    return _decimal(100 * part, 100 * part, 1) + "%"


def _decimal(value: Fraction, detail: Fraction, places: int) -> str:
    """The value with at least so many places, and enough to show two digits of ``detail``."""
    while places < _MOST_PLACES and 0 < detail * 10**places < 10:
        places += 1
    shown = Fraction(math.floor(value * 10**places), 10**places)
    return exact(shown) if shown == value else "~" + exact(shown)


def told_apart(labels: Sequence[str]) -> tuple[str, ...]:
    """The labels, with a count on those that repeat.

    >>> told_apart(["Sat", "Sun", "Sat"])
    ('Sat (1)', 'Sun', 'Sat (2)')
    """
    counts, seen = Counter(labels), Counter[str]()
    distinct = []
    for label in labels:
        seen[label] += 1
        distinct.append(label if counts[label] == 1 else f"{label} ({seen[label]})")
    return tuple(distinct)


class Landmarks(NamedTuple):
    """The labels of the segments and their edges, if the input had labels."""

    detail: Fraction  # the narrowest width that must show
    labels: tuple[str, ...] = ()
    edges: Breakpoints | None = None

    def describe(self, start: Fraction, end: Fraction) -> tuple[str, str]:
        """Where a stretch begins and ends.

        >>> days = Landmarks(Fraction(1), ("Mon", "Tue"), Breakpoints((0, 1, 2), 1))
        >>> days.describe(Fraction(1, 4), Fraction(2))
        ('25% into Mon', 'end of Tue')
        """
        edges = self.edges
        if edges is None:
            return _decimal(start, self.detail, 4), _decimal(end, self.detail, 4)

        def inside(point: Fraction, segment: int) -> str:
            left, right = edges.point(segment), edges.point(segment + 1)
            if point in (left, right):
                return f"{'start' if point == left else 'end'} of {self.labels[segment]}"
            scale = 100 / (right - left)
            depth = _decimal((point - left) * scale, self.detail * scale, 1)
            return f"{depth}% into {self.labels[segment]}"

        return inside(start, edges.segment_after(start)), inside(end, edges.segment_before(end))


def landmarks_of(division: Division) -> Landmarks:
    """The segments of the first agent who has names for them."""
    detail = min(max(end - start for start, end in share) for share in division.shares)
    for segments in details_of(division).segments:
        if segments and segments.labels.names:
            labels = told_apart(list(map(str, segments.labels.names)))
            return Landmarks(detail, labels, segments.edges)
    return Landmarks(detail)
