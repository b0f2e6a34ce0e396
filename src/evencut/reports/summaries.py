"""The short reports: of a batch, of margins, of a tie, and of seats on a Dask cluster."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from evencut.inputs.labels import Labels
from evencut.reports.frames import make_matrix_frame
from evencut.reports.report import Report
from evencut.reports.seat_text import MARGINS_KEY, margin_cells
from evencut.reports.table import Table, name_column
from evencut.reports.write import Rows
from evencut.seats.batches import Batch, columns_of, rows_of
from evencut.seats.cluster_result import DaskApportionment, needs_memory, rounds_of
from evencut.seats.margins.result import Margins, labels_of
from evencut.seats.ties import Tie, describe_tie
from evencut.text import plural
from evencut.typing import Colors, FilePath

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_SHOWN = 10  # rows, and columns

_MOST_ROWS = 60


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


class MarginsReport(Report):
    """The columns gain and lose by themselves."""

    def __init__(self, margins: Margins) -> None:
        self.margins, self.labels = margins, labels_of(margins)

    def table(self) -> Table:
        size, names = self.labels.size, self.labels.keys
        shown = range(min(size, _MOST_ROWS))
        rows = [[str(names[i]), *margin_cells(self.margins, i)] for i in shown]
        below = [f"... and {size - len(rows):,} more entries"] if len(rows) < size else []
        return Table((), ("name", "gain", "lose"), rows, "lrr", [*below, MARGINS_KEY])

    def rows(self) -> Rows:
        margins = self.margins
        return Rows({"name": name_column(self.labels), "gain": margins.gain, "lose": margins.lose})

    def row_labels(self) -> Labels:
        return self.labels


class TieReport(Report):
    """Who ties for how many seats."""

    def __init__(self, tie: Tie) -> None:
        self.tie = tie

    def table(self) -> Table:
        return Table([describe_tie(self.tie, None)], (), (), "")


class DaskReport(Report):
    """What is known of an apportionment without computing its seats."""

    def __init__(self, result: DaskApportionment, colors: Colors | None = None) -> None:
        self.result = result

    def table(self) -> Table:
        result = self.result
        seats = plural(rounds_of(result).seats, "seat")
        entries = plural(len(result), "entry", "entries")
        below = [f"Tie: {describe_tie(result.tie, None)}."] if result.tie else []
        title = f"{seats} by {result.method}, for {entries} in a Dask collection"
        return Table([title], (), (), "", below)

    def rows(self) -> Rows:
        needs_memory("to_frame")

    def plot(self, path: FilePath | None = None) -> Figure:
        needs_memory("a picture")
