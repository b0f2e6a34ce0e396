"""The numbers of a wide table, which has a column for each party or each stretch of cake."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from evencut.errors import InputError
from evencut.inputs.numbers import Exact
from evencut.messages import Message, Option
from evencut.reading.detect.number_format import parse_column
from evencut.reading.detect.total_rows import total_rows
from evencut.reading.detect.totals import find_totals, total_labels
from evencut.reading.formats.grid import cell_at
from evencut.reading.table.checks import check_filled, check_unique
from evencut.reading.table.input_table import InputTable
from evencut.text import plural


def read_wide_numbers(
    table: InputTable, name: int | None, columns: Sequence[int], *, empty_allowed: bool
) -> tuple[list[int], list[list[Exact | None]]]:
    """The columns that are no totals, and their numbers in the rows that are none."""
    labelled = total_rows(table, name, columns)
    count, gaps = len(columns), ("", "-", "–", "—") if empty_allowed else ("",)
    cells = [cell_at(table.row(i), j) for i in range(len(table)) for j in columns]
    filled = [n for n, cell in enumerate(cells) if cell not in gaps]
    mark = table.decimal_mark(columns)
    numbers = parse_column(
        [cells[n] for n in filled],
        mark,
        lambda n: table.place(filled[n] // count, columns[filled[n] % count]),
    )
    values = np.zeros((len(table), count), object)
    values.flat[filled] = np.array(numbers.exact(), object)
    is_filled = np.zeros(values.shape, bool)
    is_filled.flat[filled] = True

    def describe(n: int, _: str) -> tuple[str, str]:
        way_out = Message("a ", Option("value"), " range without it")
        return f"{table.label}, column {columns[n] + 1}", way_out

    headings = [] if table.options.keep_totals else enumerate(map(table.heading, columns))
    entries = [i for i in range(len(table)) if i not in labelled]
    sums = find_totals(total_labels(headings, describe), values[entries].sum(axis=0), table.notes)
    kept = [n for n in range(count) if n not in sums]
    row_sums = values[:, kept].sum(axis=1)
    mask = table.drop(find_totals(labelled, row_sums, table.notes, is_filtered=table.is_filtered))
    values, is_filled = values[mask][:, kept], is_filled[mask][:, kept]
    columns = [columns[n] for n in kept]
    if not values.size:
        raise InputError(
            "has nothing but totals", "give at least one row of data", place=table.label
        )
    if name is not None:
        check_filled(table, name, "a name")
        check_unique(table, enumerate(table.names(name)), name, -1)
    if not empty_allowed and not is_filled.all():
        i, n = np.argwhere(~is_filled)[0].tolist()
        raise InputError(
            f"is empty, so the row has {plural(int(is_filled[i].sum()), 'value')} "
            f"for {len(columns)} columns",
            "give every row the same length, with 0 for what is worth nothing",
            place=table.place(i, columns[n]),
        )
    values[~is_filled] = None
    return columns, values.tolist()
