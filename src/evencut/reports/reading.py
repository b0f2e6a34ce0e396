"""The report of what a reader returns, by which a user can see what was read."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from evencut.elections.votes import Votes
from evencut.inputs.containers import unwrapped
from evencut.inputs.weights import Weights, exact_values
from evencut.reports.report import Report
from evencut.reports.table import Table
from evencut.sticks.stock import Stock
from evencut.text import plural, rounded

_MOST_SHOWN = 30  # rows


class ReadingReport(Report):
    """Votes, lengths or valuations as a long table, which has the numbers in its last column."""

    def __init__(self, result: Any) -> None:
        self._notes: Sequence[str] = result.notes
        self.noun, self.texts, self.heading, self.numbers = _parts(unwrapped(result))

    def notes(self) -> Sequence[str]:
        return self._notes

    def columns(self) -> Mapping[str, Iterable[Any]]:
        numbers = exact_values(self.numbers) if self.numbers.dtype == object else self.numbers
        return {**self.texts, self.heading: numbers}

    def table(self) -> Table:
        count = len(self.numbers)
        shown = [list(map(str, cells[:_MOST_SHOWN])) for cells in self.texts.values()]
        shown.append([rounded(number, 17) for number in exact_values(self.numbers[:_MOST_SHOWN])])
        below = [f"... and {count - _MOST_SHOWN:,} more."] if count > _MOST_SHOWN else []
        headings, align = [*self.texts, self.heading], "l" * len(self.texts) + "r"
        rows = list(zip(*shown, strict=True))
        return Table([plural(count, *self.noun)], headings, rows, align, below)


def _parts(inner: Any) -> tuple[tuple[str, ...], dict[str, Sequence[Any]], str, Any]:
    """What a row is called, the columns of text, and the heading and array of the numbers."""
    if isinstance(inner, Votes):
        districts = [inner.districts[i] for i in inner.district_of.tolist()]
        parties = [inner.parties[j] for j in inner.party_of.tolist()]
        return ("entry", "entries"), {"district": districts, "name": parties}, "votes", inner.values
    if isinstance(inner, Stock):
        heading = f"length ({inner.unit})" if inner.unit else "length"
        return ("stick",), _names(inner.weights), heading, inner.weights.values
    if isinstance(inner, Weights):
        return ("entry", "entries"), _names(inner), "votes", inner.values
    people = [person for person, row in inner.items() for _ in row.values]
    stretches = [stretch for row in inner.values() for stretch in row.names]
    values = np.concatenate([row.values for row in inner.values()])
    return ("value",), {"name": people, "stretch": stretches}, "value", values


def _names(weights: Weights) -> dict[str, Sequence[Any]]:
    return {} if weights.names is None else {"name": weights.names}
