"""A wide table's columns as lines that may be totals."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evencut.messages import Message, Option
from evencut.reading.table.headings import column_labels, column_ranges
from evencut.reading.table.input_table import InputTable
from evencut.reading.totals.labelled import total_labels
from evencut.reading.totals.lines import Lines


class ColumnLines(Lines):
    """Some columns of a table, with a row of ``figures`` for each of its rows."""

    noun = "column"

    def __init__(self, table: InputTable, columns: Sequence[int], figures: NDArray[Any]) -> None:
        super().__init__(table.label, figures.T, [j + 1 for j in columns])
        self.table, self.columns, self.labels = table, columns, column_labels(table, columns)
        for labels in (map(table.heading, columns), self.labels):
            self.labelled |= total_labels(enumerate(labels), self._described)
        self.labelled = dict(sorted(self.labelled.items()))

    def _described(self, position: int, _: str) -> tuple[str, str]:
        return self.where([position]), self.way_out([position])

    def label(self, position: int) -> str:
        return self.labels[position]

    def is_kept(self) -> NDArray[np.bool_]:
        return np.isin(self.columns, list(self.table.kept_columns))

    def strike(self, positions: list[int], reason: str) -> None:
        self.table.strike_columns([self.columns[n] for n in positions], reason)

    def way_out(self, positions: Sequence[int]) -> str:
        gone = set(positions)
        others = column_ranges([j for n, j in enumerate(self.columns) if n not in gone])
        is_short = 0 < len(others) < 60
        return (
            Option("value", others) if is_short else Message("a ", Option("value"), " without it")
        )
