"""What every kind of file is first turned into: rows of text."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable, Iterable, Sequence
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
