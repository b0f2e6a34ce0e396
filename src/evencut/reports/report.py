"""What every report offers, and which report shows which result."""

from __future__ import annotations

import importlib
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from evencut.inputs.labels import Labels
from evencut.reports.table import Table
from evencut.reports.write import Rows
from evencut.result import Result
from evencut.typing import FilePath

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# By name, so that showing one result loads no other's modules.
_REPORTS = {
    "Apportionment": "apportionment.ApportionmentReport",
    "Batch": "summaries.BatchReport",
    "Comparison": "comparison.ComparisonReport",
    "Cutting": "cutting.CuttingReport",
    "DaskApportionment": "summaries.DaskReport",
    "Division": "division.DivisionReport",
    "Election": "election.election_report",
    "Prepared": "reading.ReadingReport",
    "Forecast": "forecast.ForecastReport",
    "Margins": "summaries.MarginsReport",
    "Tie": "summaries.TieReport",
}


class Report:
    """One result in all its forms. Only the form that is asked for is built."""

    def notes(self) -> Sequence[str]:
        """What a reader should be told. The command prints these on standard error."""
        return ()

    def note_lines(self) -> list[str]:
        """The notes as lines below a table."""
        return [f"Note: {note}." for note in self.notes()]

    def ties(self) -> Sequence[str]:
        """Each tie that decided something, as a clause. The command warns of these."""
        return ()

    def table(self) -> Table:
        """The result for people, as the command prints it."""
        raise NotImplementedError

    def rich_table(self) -> Table:
        """The same for a notebook or the page, where lines of text do not form columns."""
        return self.table()

    def rows(self) -> Rows:
        """The rows of the CSV."""
        raise NotImplementedError

    def document(self) -> Mapping[str, object]:
        """The JSON object."""
        raise NotImplementedError

    def columns(self) -> Mapping[str, Iterable[Any]]:
        """A data frame's columns: those of ``rows``, with no number turned into text."""
        return self.rows().columns

    def row_labels(self) -> Labels | None:
        """The caller's labels for the rows, whose pandas index a data frame keeps."""
        return None

    def plot(self, path: FilePath | None = None) -> Figure:
        """The picture, which is also saved if there is a path."""
        raise NotImplementedError

    def text(self) -> str:
        """The table with the notes below it, since Python has nowhere else to show them."""
        return self._annotated(self.table()).text()

    def html(self) -> str:
        """The same for a notebook."""
        return self._annotated(self.rich_table()).html()

    def frame(self, library: str | None) -> Any:
        """The columns as a pandas or Polars data frame."""
        from evencut.reports.frames import make_frame

        return make_frame(self.columns(), self.row_labels(), library)

    def _annotated(self, table: Table) -> Table:
        notes = self.note_lines()
        # Some tables list the notes themselves, and cut a long list short.
        is_annotated = not notes or notes[0] in table.below
        return table if is_annotated else table._replace(below=[*table.below, *notes])


def report_of(result: Result, **options: Any) -> Report:
    """A result's report. The options, such as ``margins`` or ``colors``, are that report's own."""
    home = next(_REPORTS[k.__name__] for k in type(result).__mro__ if k.__name__ in _REPORTS)
    module, _, name = f"evencut.reports.{home}".rpartition(".")
    report: Report = getattr(importlib.import_module(module), name)(result, **options)
    return report
