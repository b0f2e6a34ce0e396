"""Merged cells, each of which stands for every cell of its range."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterator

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


def meant_merges(grid: Grid, start: int, value_columns: Collection[int]) -> list[Merge]:
    """The merges less those that only lay the sheet out, where the data begins at ``start``.

    Two columns that are merged in the header and in the data are one, and a label that reaches
    across columns of numbers is not their number.
    """
    first, above = grid.row_numbers[start], grid.row_numbers[start - 1] if start else 0
    across = [
        {(m.left, m.right) for m in grid.merges if m.top <= number <= m.bottom}
        for number in (first, above)
    ]
    doubled = across[0] & across[1] if start else across[0]

    def clipped(merge: Merge) -> Merge:
        if (merge.left, merge.right) in doubled:
            return merge._replace(right=merge.left)
        if merge.top < first or merge.left in value_columns:
            return merge
        numbers = (j for j in range(merge.left, merge.right + 1) if j in value_columns)
        return merge._replace(right=next(numbers, merge.right + 1) - 1)

    return [m for m in map(clipped, grid.merges) if (m.top, m.left) != (m.bottom, m.right)]


def merged_cells(grid: Grid, start: int, stop: int) -> Iterator[tuple[Merge, int, str]]:
    """The merges that begin in these rows and hold something, each with its row and its cell."""
    for merge in grid.merges:
        i = bisect_left(grid.row_numbers, merge.top)
        is_here = start <= i < stop and grid.row_numbers[i] == merge.top
        if is_here and (cell := cell_at(grid.rows[i], merge.left)):
            yield merge, i, cell
