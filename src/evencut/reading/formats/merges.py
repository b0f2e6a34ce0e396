"""Merged cells, each of which stands for every cell of its range."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterator

from evencut.reading.formats.grid import Grid, Merge, cell_at


def filled_rows(grid: Grid, start: int, stop: int) -> list[list[str]]:
    """These rows of the grid, with the merged cells that begin in them copied over their range."""
    rows = grid.rows[start:stop]
    rows = [list(row) for row in rows] if grid.merges else rows
    for merge, first, cell in merged_cells(grid, start, stop):
        for row in rows[first - start : bisect_right(grid.row_numbers, merge.bottom) - start]:
            row += [""] * (merge.right + 1 - len(row))
            row[merge.left : merge.right + 1] = [cell] * (merge.right + 1 - merge.left)
    return rows


def merged_cells(grid: Grid, start: int, stop: int) -> Iterator[tuple[Merge, int, str]]:
    """The merges that begin in these rows and hold something, each with its row and its cell."""
    for merge in grid.merges:
        i = bisect_left(grid.row_numbers, merge.top)
        is_here = start <= i < stop and grid.row_numbers[i] == merge.top
        if is_here and (cell := cell_at(grid.rows[i], merge.left)):
            yield merge, i, cell
