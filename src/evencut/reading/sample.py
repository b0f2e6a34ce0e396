"""A grid's first rows, the kinds of their columns, and where its data begins and ends.

A row that could be data stays with the data, so that its bad cell is an error and is not lost.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from evencut.inputs import vocabulary
from evencut.reading.formats.grid import SAMPLE_ROWS, Grid, cell_at
from evencut.reading.number_format import (
    is_credit,
    is_failed_formula,
    is_footnote,
    is_spoilt,
    unmarked,
)
from evencut.reading.source import IsValue, ReadOptions, Request

DASHES = ("-", "–", "—")  # in a row of units, where a column has none


class GridSample:
    """The rows that decide a file's layout. A row is addressed by its index in the grid.

    Attributes:
        wide: Whether the table may have several values in a row.
        has_lengths: Whether the values are lengths, among which 2020 is an ordinary one.
        is_value_named: Whether the user has said which columns hold the values.
        with_values: The rows that hold a value anywhere.
        value_columns: The columns that mostly hold values.
        text_columns: The other columns that are mostly filled, from left to right.
        width: The most cells that a row of data fills.
        notes: What was assumed or left out while the table was found.
    """

    def __init__(self, grid: Grid, request: Request) -> None:
        self.grid, self.is_value, self.wide = grid, request.is_value, request.wide
        self.has_lengths = request.options.sticks
        self.is_value_named = request.options.value is not None
        self.rows = grid.rows[:SAMPLE_ROWS]
        self.notes: list[str] = []
        self._asked_for = _headings_asked_for(request.options)
        self.with_values = [i for i, row in enumerate(self.rows) if any(map(self.is_value, row))]
        data = [self.rows[i] for i in self.with_values if not is_credit(self.rows[i][0])]
        # The later rows show the columns best, since titles may hold numbers too.
        data = data[len(data) // 3 :]
        self.value_columns = find_value_columns(data, self.is_value)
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


def start_of_data(sample: GridSample) -> int:
    """The first row of a table that has no header."""
    return next((i for i in range(len(sample.rows)) if not is_title(sample, i)), 0)


def is_title(sample: GridSample, i: int) -> bool:
    """Whether a row above the data cannot be data itself."""
    row = sample.rows[i]
    if is_credit(row[0]):
        return True
    if i in sample.with_values or i + 1 == len(sample.rows) or any(map(is_failed_formula, row)):
        return False
    is_set_apart = sample.gap_before(i + 1)
    if _is_lone_phrase(sample, row):
        # With a separator after it, the phrase may be a long name whose value is missing.
        return len(row) == 1 or is_set_apart
    is_bad_data = any(is_spoilt(cell) for cell in row if cell)
    return is_footnote(" ".join(row)) or (is_set_apart and not is_bad_data)


def _is_lone_phrase(sample: GridSample, row: list[str]) -> bool:
    """Three words or more in the first cell, and nothing beside them, read as a title."""
    return sample.is_lone_cell(row) and len(row[0].split()) > 2


def end_of_data(sample: GridSample, start: int) -> int:
    """The row after the last of the data."""
    rows = sample.grid.rows
    if sample.grid.header is not None:  # a format that marks its header has no footnotes
        return len(rows)
    stop, earliest = len(rows), max(start + 1, len(rows) - SAMPLE_ROWS)
    while stop > earliest and not _is_surely_data(sample, rows[stop - 1]):
        stop -= 1
    while stop < len(rows) and not _opens_footnotes(sample, stop):
        stop += 1
    return stop


def _is_surely_data(sample: GridSample, row: list[str]) -> bool:
    """A value in its column shows data, unless it is a credit's year or a footnote's number."""
    cells = [cell_at(row, j) for j in sample.value_columns]
    if len(cells) > 1 and all(map(sample.is_value, cells)):
        return True
    if _is_credit_line(row):
        return False
    if _is_number_and_sentence(row):
        # Where the names come last, that is what the data looks like.
        return sample.text_columns == [len(row) - 1]
    return any(map(sample.is_value, cells))


def _is_credit_line(row: list[str]) -> bool:
    """`Source: the count,2024` is a credit, but `* Greens,310` is a name with a mark."""
    return is_credit(row[0]) and (":" in row[0] or count_filled(row) == 1 or len(row[0]) > 25)


def _is_number_and_sentence(row: list[str]) -> bool:
    """Workbooks put a footnote's number in a cell of its own."""
    return row[0][:1].isdigit() and count_filled(row) == 2 and is_footnote(row[-1])


def _opens_footnotes(sample: GridSample, i: int) -> bool:
    """Whether a row after the last sure one of the data, and so all below it, is no data."""
    row = sample.grid.rows[i]
    cells, in_place = [cell for cell in row if cell], sample.in_value_columns(row)
    if any(map(is_failed_formula, in_place)):
        return False
    if is_credit(cells[0]) or _is_total_of_one_column(sample, cells):
        return True
    if _has_spoilt_value(in_place):
        # What looks spoilt may be the number of a footnote, in a cell of its own.
        return len(cells) == 2 and cells[0].isdigit() and is_footnote(cells[1])
    if _has_word_for_value(cells, in_place):
        return False
    if _is_name_with_remark(cells, in_place):
        return False
    return is_footnote(" ".join(cells)) or (sample.gap_before(i) and len(cells) == 1)


def _is_total_of_one_column(sample: GridSample, cells: list[str]) -> bool:
    """Under a bare list of numbers, `Total 6600` has its label and its sum in one cell."""
    return sample.width == 1 and vocabulary.total_kind(cells[0]) == vocabulary.TOTAL


def _has_spoilt_value(in_place: list[str]) -> bool:
    """`n/a` or `about 1200` stands for a value; a longer text with a number is a sentence."""
    return any(is_spoilt(cell) and len(cell.split()) < 3 for cell in in_place)


def _has_word_for_value(cells: list[str], in_place: list[str]) -> bool:
    """`Greens,pending` has the shape of the data."""
    return len(cells) > 1 and len(in_place) == 1 and len(in_place[0].split()) == 1


def _is_name_with_remark(cells: list[str], in_place: list[str]) -> bool:
    """`Green Party,not yet counted in full` is an entry, though it reads like a sentence."""
    first = cells[0]
    is_name = first[0].isalpha() and len(first.split()) < 4 and first not in in_place
    is_marked_as_text = is_footnote(first + " ") or cells[-1].endswith(".")
    return bool(in_place) and is_name and not is_marked_as_text
