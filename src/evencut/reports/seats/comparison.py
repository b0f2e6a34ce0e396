"""The report of a ``Comparison``."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from evencut.engine.quotients import total
from evencut.inputs.labels import Labels
from evencut.inputs.weights import Weights
from evencut.reports.names import name_column
from evencut.reports.report import Report
from evencut.reports.seats.apportionment import names_at, tie_object
from evencut.reports.seats.blank import base_lines, blank_object
from evencut.reports.table import Table
from evencut.reports.write import Numerals, Rows
from evencut.seats.apportionment import problem_of
from evencut.seats.comparison import Comparison
from evencut.seats.ties import describe_tie
from evencut.text import listing, plural, rounded
from evencut.typing import FilePath

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_ROWS = 200
_SUMMARY_ROWS = 40
_MOST_DRAWN = 60
_HEADINGS = {
    "sainte-lague": "s-lague",
    "modified-sainte-lague": "modified",
    "huntington-hill": "hill",
    "largest-remainder": "hare",
}


class ComparisonReport(Report):
    """The methods side by side, with a row for each entry."""

    def __init__(self, comparison: Comparison) -> None:
        self.comparison = comparison
        self.posed = problem_of(comparison.values()[0])
        self.weights, self.house = self.posed[:2]

    def notes(self) -> Sequence[str]:
        return self.comparison.notes

    def ties(self) -> Sequence[str]:
        found: dict[str, list[str]] = {}
        for method, result in self.comparison.items():
            if result.tie:
                found.setdefault(describe_tie(result.tie, self.weights.names), []).append(method)
        return [f"{tie} under {listing(methods, 12)}" for tie, methods in found.items()]

    def table(self) -> Table:
        comparison, size = self.comparison, self.weights.values.size
        methods = comparison.methods
        shown = self._worth_showing(size if size <= _MOST_ROWS else _SUMMARY_ROWS)
        violations = list(map(set, comparison.violations.values()))
        indices = {"Gallagher": comparison.gallagher, "Loosemore-Hanby": comparison.loosemore_hanby}
        rows = [
            *(self._row(i, [i in violated for violated in violations]) for i in shown),
            [""] * (len(methods) + 2),
            ["violations", "", *(f"{len(violated)} " for violated in violations)],
            *([name, "", *(f"{x:.2f} " for x in each.values())] for name, each in indices.items()),
        ]
        headings = ["name", "quota", *(_HEADINGS.get(name, name) for name in methods)]
        title = f"{plural(self.house, 'seat')} by {plural(len(methods), 'method')}"
        below = self._footnotes(size - len(shown))
        return Table([title], headings, rows, "l" + "r" * (len(headings) - 1), below)

    def rows(self) -> Rows:
        # These are the comparison's quotas, without a Fraction for each.
        votes = np.where(self.comparison.values()[0].passed, self.weights.values, 0)
        votes[self.posed.rules.blank.positions()] = 0
        share = Fraction(self.house) / (total(Weights(votes)) or 1)
        quotas = Numerals(
            lambda speller: (speller.products(b, share) for b in speller.blocks(votes))
        )
        return Rows(self._columns(quotas))

    def columns(self) -> Mapping[str, Iterable[Any]]:
        return self._columns(self.comparison.quotas)

    def row_labels(self) -> Labels:
        return self.weights.labels

    def document(self) -> Mapping[str, object]:
        comparison = self.comparison
        methods = [
            {
                "method": method,
                "gallagher": comparison.gallagher[method],
                "loosemore_hanby": comparison.loosemore_hanby[method],
                "violations": names_at(comparison[method], violations),
                "tie": tie_object(comparison[method]),
            }
            for method, violations in comparison.violations.items()
        ]
        about = {"seats": self.house, "seed": comparison.seed, "blank": blank_object(self.posed)}
        return about | {"methods": methods, "rows": Rows(self.columns())}

    def plot(self, path: FilePath | None = None) -> Figure:
        from evencut.reports.seats.comparison_picture import plot_comparison

        shown = self._worth_showing(_MOST_DRAWN)
        names = [self.weights.labels.keys[i] for i in shown]
        return plot_comparison(self.comparison, self.house, shown, names, path)

    def _columns(self, quotas: Iterable[Any]) -> dict[str, Iterable[Any]]:
        names, votes = name_column(self.weights.labels), self.weights.values
        seats = zip(self.comparison.methods, self.comparison.seats, strict=True)
        return {"name": names, "votes": votes, "quota": quotas, **dict(seats)}

    def _worth_showing(self, most: int) -> list[int]:
        """All entries if there is room, else the largest, with those that differ first."""
        seats = self.comparison.seats
        differs = (seats != seats[0]).any(axis=0)
        return sorted(np.lexsort((-seats.max(axis=0), ~differs))[:most].tolist())

    def _row(self, position: int, violated: list[bool]) -> list[str]:
        seats, quota = self.comparison.seats[:, position].tolist(), self.comparison.quotas[position]
        counts = Counter(seats)
        usual = max(counts, key=lambda n: (counts[n], -abs(n - quota)))
        cells = [
            "!" * is_off + str(n) + " +-"[(n > usual) - (n < usual)]
            for n, is_off in zip(seats, violated, strict=True)
        ]
        digits = len(str(math.floor(quota))) + 3 if quota >= 1 else 3
        shown = "blank" if self.posed.rules.blank.has(position) else rounded(quota, digits)
        return [str(self.weights.labels.keys[position]), shown, *cells]

    def _footnotes(self, hidden: int) -> list[str]:
        lines = [
            "+ more and - fewer seats than most methods give; ! violates the quota.",
            "Both indices are in percentage points; less is more proportional.",
        ]
        methods = self.comparison.methods
        if cut := [f"{_HEADINGS[name]} is {name}" for name in methods if name in _HEADINGS]:
            lines.append(f"{listing(cut)}.")
        if hidden:
            lines.append(f"{hidden:,} more entries are not shown; CSV and JSON hold all.")
        lines += base_lines(self.posed, has_shares=False)
        lines += [f"Tie: {tie}." for tie in self.ties()]
        return lines + self.note_lines()
