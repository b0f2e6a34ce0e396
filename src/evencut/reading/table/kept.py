"""The rows and columns that the user wants counted, whatever they look like."""

from __future__ import annotations

import re

import numpy as np

from evencut.errors import bad_value
from evencut.messages import Option
from evencut.reading.table.input_table import InputTable
from evencut.reading.table.lookup import find_columns

_KEEP_ROWS = Option("keep_rows")
_SPAN = re.compile(r"\s*(\d{1,12})\s*(?:[-–]\s*(\d{1,12})\s*)?")


def find_kept(table: InputTable) -> None:
    """Look up ``keep_rows`` and ``keep_columns``, before any row is left out."""
    if table.options.keep_columns is not None:
        table.kept_columns = find_columns(table, table.options.keep_columns, "keep_columns")
    if (wanted := table.options.keep_rows) is None:
        return
    numbers, is_kept = np.asarray(table.row_numbers), np.zeros(len(table), bool)
    for part in wanted.split(","):
        if not (span := _SPAN.fullmatch(part)):
            raise bad_value(_KEEP_ROWS, wanted, "give the rows' numbers, such as 8 or 8,12-14")
        within = (numbers >= int(span[1])) & (numbers <= int(span[2] or span[1]))
        if not within.any():
            fix = f"give rows that hold data, which in {table.label} go from {numbers[0]} to "
            raise bad_value(_KEEP_ROWS, wanted, f"{fix}{numbers[-1]}")
        is_kept |= within
    table.kept_rows = numbers[is_kept]
