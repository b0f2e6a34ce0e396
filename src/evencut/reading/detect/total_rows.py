"""The rows of a table whose label is that of a total."""

from __future__ import annotations

from collections.abc import Sequence

from evencut.inputs import vocabulary
from evencut.reading.detect.totals import TotalLabel, total_labels
from evencut.reading.formats.grid import cell_at
from evencut.reading.table.input_table import InputTable
from evencut.reading.table.where import leave_out
from evencut.text import quote


def total_rows(table: InputTable, name: int | None, values: Sequence[int]) -> dict[int, TotalLabel]:
    """The rows labelled as totals. Those with no figure at all are left out at once."""
    if table.options.keep_totals or table.source.typed or (name is None and table.width == 1):
        return {}
    labelled = _labelled(table, name, values)
    empty = [
        i
        for i, row in labelled.items()
        if row.kind > vocabulary.MAYBE_TOTAL and not any(cell_at(table.row(i), j) for j in values)
    ]
    if not empty:
        return labelled
    table.notes += [
        f"{labelled[i].place} ({quote(labelled[i].label)}) is a total: left out" for i in empty
    ]
    table.drop(empty)
    return _labelled(table, name, values)


def _labelled(table: InputTable, name: int | None, values: Sequence[int]) -> dict[int, TotalLabel]:
    column = next((j for j in range(table.width) if j not in values), 0) if name is None else name
    cells = table.cells(column)
    unusual = [(i, cells[i]) for i in table.unusual_names(column)]
    found = total_labels(
        unusual, lambda i, text: (table.row_place(i), leave_out(table, column, text))
    )
    unnamed = [i for i, cell in unusual if not cell]
    for i in unnamed:
        # The label may stand in another column, or a sum may have none.
        texts = [cell for cell in table.row(i) if cell and vocabulary.may_be_total(cell)]
        kind, label = max(((vocabulary.total_kind(text), text) for text in texts), default=(0, ""))
        if kind or (name is not None and 2 * len(unnamed) < len(table)):
            way_out = leave_out(table, column, "")
            found[i] = TotalLabel(
                label if kind else "", kind or vocabulary.MAYBE_TOTAL, table.row_place(i), way_out
            )
    return dict(sorted(found.items()))
