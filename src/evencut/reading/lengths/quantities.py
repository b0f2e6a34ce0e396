"""How many sticks each row stands for."""

from __future__ import annotations

import re
from collections.abc import Collection
from itertools import pairwise

from evencut.errors import bad_value
from evencut.inputs import vocabulary
from evencut.reading.table.headings import columns_headed, sample_cells
from evencut.reading.table.input_table import InputTable
from evencut.reading.table.lookup import ask_for_column, find_column
from evencut.reading.table.numbers import whole_numbers
from evencut.sticks.lumber import count_in


def quantity_column(
    table: InputTable, value: int, taken: Collection[int], *, is_plan: bool
) -> int | None:
    """The column that is named or headed so, or one with cells such as `x3` and `(3)`."""
    if table.options.quantity is not None:
        column = find_column(table, table.options.quantity, "quantity")
        return None if column == value else column
    counts = [] if is_plan else columns_headed(table, vocabulary.QUANTITIES, taken)
    counts = [j for j in counts if not _numbers_the_rows(table, j)]
    if len(counts) > 1:  # `Number` beside `Qty` counts the rows
        counts = columns_headed(table, vocabulary.SURE_QUANTITIES) or counts
    if len(counts) > 1:
        raise ask_for_column(table, "several columns could hold the quantities", "quantity", counts)
    marked = (j for j in table.word_columns if j != value and _has_marked_counts(table, j))
    return next(iter(counts), next(marked, None))


def _numbers_the_rows(table: InputTable, column: int) -> bool:
    """`Number` may say how many there are, or which one it is."""
    cells = sample_cells(table, column)
    are_whole = all(re.fullmatch(r"\d{1,18}", cell, re.A) for cell in cells)
    if vocabulary.bare(table.heading(column)) != "number" or not are_whole or len(cells) < 2:
        return False
    steps = {int(b) - int(a) for a, b in pairwise(cells)}
    is_run = len(steps) == 1 and min(steps) > 0 and (len(cells) > 2 or steps == {1})
    are_codes = len(set(cells)) == len(cells) and min(map(len, cells)) > 2
    return (is_run and column == 0) or (are_codes and any(cell[-1] not in "05" for cell in cells))


def _has_marked_counts(table: InputTable, column: int) -> bool:
    counts = [count_in(cell.lstrip("-* ")) for cell in sample_cells(table, column)]
    numbers_rows = column == 0 and counts == list(range(1, len(counts) + 1))
    return None not in counts and not numbers_rows


def read_quantities(table: InputTable, column: int) -> list[int | None]:
    """Each row's count, or None where its cell is empty."""
    if column in table.value_columns or not _has_marked_counts(table, column):
        return whole_numbers(table, column)
    counts = [count_in(cell.lstrip("-* ")) for cell in table.cells(column)]
    for position, (cell, count) in enumerate(zip(table.cells(column), counts, strict=True)):
        if cell and count is None:
            raise bad_value(table.place(position, column), cell, "give a count, such as x3")
    table.notes.append(f"{table.label}: took the quantities from {table.column_name(column)}")
    return counts
