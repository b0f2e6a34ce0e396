"""What every kind of file is first turned into: rows of text, and their merged cells."""

from __future__ import annotations

import unicodedata
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from evencut.errors import InputError, within
from evencut.text import listing, quote

MAX_CELL = 100_000  # characters
MAX_SPARSE_AREA = 10_000_000  # rows times columns of a table that is nearly all empty
SAMPLE_ROWS = 200  # the rows that decide a file's layout, whatever its size


class StoredNumber(str):
    """A number that its file stores as one, so that its point is surely a decimal point."""

    __slots__ = ()


class Merge(NamedTuple):
    """Cells that a workbook shows as one. Rows count from 1 and columns from 0, ends included."""

    top: int
    left: int
    bottom: int
    right: int


class Grid(NamedTuple):
    """A file's rows that are not empty. Cells are trimmed; rows are not padded."""

    label: str
    rows: list[list[str]]
    row_numbers: list[int]  # each row's number in the file, from 1
    separator: str | None = None  # of a text file; " " for spaces, "" for one column
    header: bool | None = None  # whether the first row is the header, if the format says
    row_noun: str = "row"  # what messages call a row
    notes: Sequence[str] = ()
    merges: Sequence[Merge] = ()  # only the first cell of each is filled
    # How far a cell was indented, given its row's number, its column and its text.
    indent: Callable[[int, int, str], int] | None = None


def make_grid(
    label: str, numbered: Iterable[tuple[int, list[str]]], separator: str | None = None
) -> Grid:
    """A grid of the rows that hold anything."""
    rows, numbers = [], []
    for number, cells in numbered:
        size = len("".join(cells))
        if size > MAX_CELL and max(map(len, cells)) > MAX_CELL:
            raise within(
                f"{label}, row {number}",
                InputError(
                    f"a cell may hold at most {MAX_CELL:,} characters",
                    "look for a quote mark that is not closed",
                ),
            )
        if size:
            rows.append(cells)
            numbers.append(number)
    return Grid(label, rows, numbers, separator)


def is_too_sparse(height: int, width: int, filled: int) -> bool:
    """Whether filling in a table's empty cells would cost far more than the file's size."""
    return height * width > max(MAX_SPARSE_AREA, 20 * filled)


def cell_at(row: Sequence[str], column: int) -> str:
    """A row's cell, which is empty past the row's end."""
    return row[column] if column < len(row) else ""


def tidy(text: str) -> str:
    """One spelling for texts that look alike: composed accents and ordinary spaces."""
    if text.isascii():
        return text
    plain = text.replace("\xa0", " ").replace("\u202f", " ").strip("\ufeff\u200b ")
    return unicodedata.normalize("NFC", plain)


def row_spans(numbers: Sequence[int], unit: str = "row") -> str:
    """Rising row numbers for a message.

    >>> row_spans([1, 2, 3, 7]), row_spans([4])
    ('rows 1-3 and 7', 'row 4')
    """
    return f"{unit}{'s' if len(numbers) > 1 else ''} {listing(spans(numbers))}"


def spans(numbers: Sequence[int]) -> list[str]:
    """Rising numbers, with each run of them as its first and last."""
    runs: list[list[int]] = []
    for number in numbers:
        if runs and number == runs[-1][1] + 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    return [f"{first}-{last}" if last > first else str(first) for first, last in runs]


def row_text(row: Sequence[str]) -> str:
    """A row's cells for a message."""
    return quote(" ".join(filter(None, row)))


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
