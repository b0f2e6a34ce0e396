"""Find the table in a grid: titles, then a header of any height or none, data, and footnotes.

Rows that could be data are taken for data, where a bad cell is an error; whatever is left out
is named in a note.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from evencut.errors import InputError
from evencut.messages import Doubt
from evencut.reading.formats.grid import (
    SAMPLE_ROWS,
    Grid,
    Merge,
    filled_rows,
    meant_merges,
    merged_cells,
    row_spans,
    row_text,
)
from evencut.reading.header import column_headings, completed, find_header
from evencut.reading.sample import GridSample, end_of_data, find_value_columns
from evencut.reading.source import IsValue, ReadOptions


class Layout(NamedTuple):
    """Where a grid's data lies, as ``grid.rows[start:stop]``."""

    start: int
    stop: int
    headings: list[list[str]]  # for each column, its parts from top to bottom; [] if no header
    value_columns: frozenset[int]  # those that mostly hold values
    notes: list[str]
    merges: Sequence[Merge] = ()
    top: int = 0  # where the header begins, below any titles


def find_layout(
    grid: Grid, options: ReadOptions, is_value: IsValue, *, wide: bool = False
) -> Layout:
    """Split a grid into its header and its data."""
    if not grid.rows:
        raise InputError("is empty", "give at least one row of data", place=grid.label)
    sample = GridSample(grid, options, is_value, wide)
    notes: list[str] = []
    top, start = find_header(sample, options.header, notes)
    stop = end_of_data(sample, start)
    if start >= stop:
        raise InputError(
            f"has no rows of data below {row_text(grid.rows[start - 1])}",
            "give at least one row with a number",
            place=grid.label,
        )
    if top:
        notes.append(_left_out(grid, 0, top, "above"))
    if stop < len(grid.rows):
        notes.append(_left_out(grid, stop, len(grid.rows), "below"))
    grid = grid._replace(merges=meant_merges(grid, start, sample.value_columns))
    first_rows = filled_rows(grid, start, min(stop, start + SAMPLE_ROWS // 2))
    value_columns = find_value_columns(first_rows, is_value)
    headings = column_headings(grid, top, start, first_rows)
    headings = completed(sample, headings, first_rows, value_columns, notes)
    if merged := [m.top for m, _, cell in merged_cells(grid, start, stop) if is_value(cell)]:
        rows = row_spans(sorted(set(merged)))
        each = f"{grid.label}: a merged number in {rows} counts for each cell that it covers"
        notes.append(Doubt(each))
    return Layout(start, stop, headings, value_columns, notes, grid.merges, top)


def _left_out(grid: Grid, start: int, stop: int, side: str) -> str:
    rows = row_spans(grid.row_numbers[start:stop], grid.row_noun)
    return f"{grid.label}: left out {rows} {side} the table ({row_text(grid.rows[start])})"
