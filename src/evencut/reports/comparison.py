"""The report of a ``Comparison``."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from evencut.inputs.labels import Labels
from evencut.inputs.numbers import MAX_COUNT
from evencut.inputs.weights import Weights
from evencut.reports.apportionment import largest, names_at, tie_object
from evencut.reports.frames import Coded
from evencut.reports.report import Report
from evencut.reports.seat_text import base_lines, blank_object
from evencut.reports.spelling import Speller, Texts
from evencut.reports.table import Table, name_column
from evencut.reports.write import Numerals, Rows
from evencut.seats.apportionment import problem_of
from evencut.seats.comparison import Comparison, distinct_quotas, quota_terms, violated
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
    "hagenbach-bischoff-quota": "hb-quota",
    "imperiali-quota": "imp-quota",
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
        off = violated(comparison)
        indices = {"Gallagher": comparison.gallagher, "Loosemore-Hanby": comparison.loosemore_hanby}
        rows = [
            *(self._row(i, off[:, i].tolist()) for i in shown),
            [""] * (len(methods) + 2),
            ["violations", "", *(f"{np.count_nonzero(row)} " for row in off)],
            *([name, "", *(f"{x:.2f} " for x in each.values())] for name, each in indices.items()),
        ]
        headings = ["name", "quota", *(_HEADINGS.get(name, name) for name in methods)]
        title = f"{plural(self.house, 'seat')} by {plural(len(methods), 'method')}"
        below = self._footnotes(size - len(shown))
        return Table([title], headings, rows, "l" + "r" * (len(headings) - 1), below)

    def rows(self) -> Rows:
        return Rows(self._columns(Numerals(self._quota_texts)))

    def columns(self) -> Mapping[str, Iterable[Any]]:
        quotas, which = distinct_quotas(self.comparison)
        return self._columns(quotas if which is None else Coded(quotas, which))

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
        quotas = Numerals(lambda speller: map(speller.quoted, self._quota_texts(speller)), False)
        return about | {"methods": methods, "rows": Rows(self._columns(quotas))}

    def plot(self, path: FilePath | None = None) -> Figure:
        from evencut.reports.comparison_picture import plot_comparison

        shown = self._worth_showing(_MOST_DRAWN)
        names = [self.weights.labels.keys[i] for i in shown]
        quotas = list(map(self._quota, shown))
        return plot_comparison(self.comparison, self.house, shown, names, quotas, path)

    def _quota(self, position: int) -> Fraction:
        votes, share = quota_terms(self.comparison)
        return share * Weights(votes).at(position)

    def _quota_texts(self, speller: Speller) -> Iterator[Texts]:
        votes, share = quota_terms(self.comparison)
        return (speller.products(block, share) for block in speller.blocks(votes))

    def _columns(self, quotas: Iterable[Any]) -> dict[str, Iterable[Any]]:
        names, votes = name_column(self.weights.labels), self.weights.shown()
        seats = zip(self.comparison.methods, self.comparison.seats, strict=True)
        return {"name": names, "votes": votes, "quota": quotas, **dict(seats)}

    def _worth_showing(self, most: int) -> list[int]:
        """All entries if there is room, else the largest, with those that differ first."""
        seats = self.comparison.seats
        if seats.shape[1] <= most:
            return list(range(seats.shape[1]))
        tops = seats.max(axis=0)
        return sorted(largest(np.where(tops > seats.min(axis=0), tops, tops - MAX_COUNT - 1), most))

    def _row(self, position: int, off: list[bool]) -> list[str]:
        seats, quota = self.comparison.seats[:, position].tolist(), self._quota(position)
        counts = Counter(seats)
        usual = max(counts, key=lambda n: (counts[n], -abs(n - quota)))
        cells = [
            ("!" if is_off else "") + str(n) + ("+" if n > usual else "-" if n < usual else " ")
            for n, is_off in zip(seats, off, strict=True)
        ]
        digits = len(str(math.floor(quota))) + 3 if quota >= 1 else 3
        shown = self.posed.rules.blank.kind(position) or rounded(quota, digits)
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
