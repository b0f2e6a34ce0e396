"""The report of ``Margins``."""

from __future__ import annotations

from evencut.inputs.labels import Labels
from evencut.reports.names import name_column
from evencut.reports.report import Report
from evencut.reports.seats.text import MARGINS_KEY, margin_cells
from evencut.reports.table import Table
from evencut.reports.write import Rows
from evencut.seats.margins.result import Margins, labels_of

_MOST_ROWS = 60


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
