"""The reports that are a line of text: of a tie, and of seats that stay on a Dask cluster."""

from __future__ import annotations

from typing import TYPE_CHECKING

from evencut.reports.report import Report
from evencut.reports.table import Table
from evencut.reports.write import Rows
from evencut.seats.cluster.result import DaskApportionment, needs_memory, rounds_of
from evencut.seats.ties import Tie, describe_tie
from evencut.text import plural
from evencut.typing import Colors, FilePath

if TYPE_CHECKING:
    from matplotlib.figure import Figure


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
