"""The report of a ``Cutting``."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from evencut.errors import bad_value
from evencut.inputs.labels import Labels
from evencut.messages import Option
from evencut.reports.report import Report
from evencut.reports.sticks.rows import plan_columns, plan_document, plan_rows
from evencut.reports.sticks.text import plan_table
from evencut.reports.table import Table
from evencut.reports.write import Rows
from evencut.sticks.cutting import Cutting, details_of
from evencut.typing import FilePath

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class CuttingReport(Report):
    """A cutting plan in all its forms. ``kind`` chooses the picture."""

    def __init__(self, cutting: Cutting, kind: str = "plan") -> None:
        if kind not in ("plan", "steps"):
            raise bad_value(Option("kind"), kind, "give 'plan' or 'steps'", ("plan", "steps"))
        self.plan, self.kind = details_of(cutting), kind

    def notes(self) -> Sequence[str]:
        return self.plan.notes

    def table(self) -> Table:
        return plan_table(self.plan)

    def rows(self) -> Rows:
        return plan_rows(self.plan)

    def document(self) -> Mapping[str, object]:
        return plan_document(self.plan)

    def columns(self) -> Mapping[str, Iterable[Any]]:
        return plan_columns(self.plan)

    def row_labels(self) -> Labels:
        return self.plan.labels

    def plot(self, path: FilePath | None = None) -> Figure:
        if self.kind == "steps":
            from evencut.reports.sticks.steps import plot_steps

            return plot_steps(self.plan, path)
        from evencut.reports.sticks.diagram import plot_cutting

        return plot_cutting(self.plan, path)
