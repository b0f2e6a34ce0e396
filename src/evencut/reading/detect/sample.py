"""A grid's first rows and the kinds of their columns, by which every layout rule judges."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from evencut.inputs import vocabulary
from evencut.reading.detect.cell_kinds import is_credit, is_footnote, is_spoilt
from evencut.reading.detect.marks import unmarked
from evencut.reading.formats.grid import SAMPLE_ROWS, Grid, cell_at
from evencut.reading.source import IsValue, ReadOptions

DASHES = ("-", "–", "—")  # in a row of units, where a column has none


class GridSample:
    """The rows that decide a file's layout. A row is addressed by its index in the grid.

    Attributes:
        wide: Whether the table may have several values in a row.
        is_value_named: Whether the user has said which columns hold the values.
        with_values: The rows that hold a value anywhere.
        value_columns: The columns that mostly hold values.
        text_columns: The other columns that are mostly filled, from left to right.
        width: The most cells that a row of data fills.
    """

    def __init__(self, grid: Grid, options: ReadOptions, is_value: IsValue, wide: bool) -> None:
        self.grid, self.is_value, self.wide = grid, is_value, wide
        self.is_value_named = options.value is not None
        self.rows = grid.rows[:SAMPLE_ROWS]
        self._asked_for = _headings_asked_for(options)
        self.with_values = [i for i, row in enumerate(self.rows) if any(map(is_value, row))]
        data = [self.rows[i] for i in self.with_values if not is_credit(self.rows[i][0])]
        # The later rows show the columns best, since titles may hold numbers too.
        data = data[len(data) // 3 :]
        self.value_columns = find_value_columns(data, is_value)
        self.text_columns = _text_columns(data, self.value_columns)
        self.width = max(map(count_filled, data), default=1)

    def gap_before(self, i: int) -> bool:
        """Whether the file has an empty row right above this one."""
        row_numbers, above = self.grid.row_numbers, self.grid.rows[i - 1]
        return row_numbers[i] - row_numbers[i - 1] > 1 + sum(cell.count("\n") for cell in above)

    def is_known_heading(self, cell: str) -> bool:
        """Whether the cell is a usual heading, or one that an option names."""
        is_usual = vocabulary.bare(cell) in vocabulary.HEADINGS
        return is_usual or vocabulary.fold(cell) in self._asked_for

    def values_in(self, row: list[str]) -> list[str]:
        """The row's values, in whichever column, less their footnote marks."""
        return [unmarked(cell) for cell in row if self.is_value(cell)]

    def in_value_columns(self, row: list[str]) -> list[str]:
        """What the row has in the columns of values, less empty cells."""
        return [cell for j in self.value_columns if (cell := cell_at(row, j))]

    def has_only_spoilt_values(self, row: list[str]) -> bool:
        """Whether every column of values holds a number gone wrong, or nothing."""
        cells = [cell_at(row, j) for j in self.value_columns]
        return not is_footnote(cells[0] if cells else "") and all(map(is_spoilt, cells))

    def is_lone_cell(self, row: list[str]) -> bool:
        """Whether the row fills one cell where the data fills several, as a title does."""
        return self.width > 1 and count_filled(row) == 1

    def heads_columns(self, row: list[str]) -> bool:
        """Whether the row has text above a column of values, and is no title."""
        if row[0].endswith(":") or any(map(self.is_value, row)):
            return False
        if self.is_lone_cell(row) and row[0]:
            return False
        return bool(self.in_value_columns(row))


def count_filled(row: Sequence[str]) -> int:
    """The number of cells that are not empty."""
    return len(row) - row.count("")


def find_value_columns(rows: Sequence[Sequence[str]], is_value: IsValue) -> frozenset[int]:
    """The columns with values in half their filled cells; failing that, those with any."""
    balance: Counter[int] = Counter()
    seen = set()
    for row in rows:
        for column, cell in enumerate(row):
            if cell and is_value(cell):
                seen.add(column)
                balance[column] += 1
            elif cell:
                balance[column] -= 1
    mostly = {column for column in seen if balance[column] >= 0}
    return frozenset(mostly or seen)


def _text_columns(rows: list[list[str]], value_columns: frozenset[int]) -> list[int]:
    filled = Counter(j for row in rows for j, cell in enumerate(row) if cell)
    return [j for j in sorted(filled) if j not in value_columns and 2 * filled[j] >= len(rows)]


def _headings_asked_for(options: ReadOptions) -> set[str]:
    """Up to three digits are a column's position; four may be a year that heads it."""
    columns = [options.name, options.value, options.district, options.quantity]
    columns += [condition.partition("=")[0] for condition in options.where]
    return {vocabulary.fold(c) for c in columns if c and not (c.isdecimal() and len(c) < 4)}
