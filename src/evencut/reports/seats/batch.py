"""The report of a ``Batch``."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from evencut.inputs.labels import Labels
from evencut.reports.frames import make_matrix_frame
from evencut.reports.report import Report
from evencut.reports.table import Table
from evencut.seats.batches import Batch, columns_of, rows_of
from evencut.text import plural

_MOST_SHOWN = 10  # rows, and columns


class BatchReport(Report):
    """The seats in the shape of the matrix."""

    def __init__(self, batch: Batch) -> None:
        self.batch = batch

    def notes(self) -> Sequence[str]:
        return self.batch.notes

    def table(self) -> Table:
        batch, labels = self.batch, self.row_labels().keys
        size, width = batch.seats.shape
        more = ["..."] if width > _MOST_SHOWN else []
        rows = [
            [str(labels[i]), *map(str, seats[:_MOST_SHOWN]), *more, "tie" if batch.tied[i] else ""]
            for i, seats in enumerate(batch.seats[:_MOST_SHOWN])
        ]
        below = [f"... and {plural(size - len(rows), 'more row')}"] if len(rows) < size else []
        title = f"{plural(size, 'row')} by {batch.method}, {int(batch.tied.sum()):,} with a tie"
        headings = ["row", *map(str, columns_of(batch).keys[:_MOST_SHOWN]), *more, ""]
        return Table([title], headings, rows, "r" * (len(headings) - 1) + "l", below)

    def row_labels(self) -> Labels:
        return rows_of(self.batch)

    def frame(self, library: str | None) -> Any:
        columns = columns_of(self.batch)
        return make_matrix_frame(self.batch.seats, self.row_labels(), columns, library)
