"""A table's rows of data, with their headings, their groups and a trace of what became of them."""

from __future__ import annotations

import copy
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from evencut.errors import InputError
from evencut.inputs.lines import SHORT, Mask
from evencut.inputs.weights import Weights, sums_by
from evencut.messages import Message, Option
from evencut.reading.formats.grid import SAMPLE_ROWS, Grid, cell_at, filled_rows, tidy
from evencut.reading.header import Layout
from evencut.reading.number_format import (
    COMMA,
    EITHER,
    POINT,
    decide_mark,
    looks_grouped,
    mark_among,
    mark_by_total,
    mark_shown,
    parse_column,
    parse_mark,
    two_readings,
    with_point,
    without_emphasis,
)
from evencut.reading.source import ReadOptions, Source
from evencut.text import quote, unguard

Codes: TypeAlias = NDArray[np.integer[Any]]


class LeftOut(NamedTuple):
    """Rows or columns by their numbers, and why each of them is not counted."""

    numbers: Any  # a sequence or an array
    reason: str  # follows "it"
    may_be_kept: bool = True
    is_filtered: bool = False  # by the user, as opposed to judged by the reader
    condition: str | None = None  # of the option ``where``, if dropping it would bring them back


@dataclass
class Trace:
    """Only a source with a watcher has one, since it holds on to much that is otherwise freed."""

    grid: Grid  # of a large file, only its first and last rows
    layout: Layout
    size: int = 0  # rows of data, before any are left out
    roles: dict[int, str] = field(default_factory=dict)  # by column, the option that would pick it
    rows: list[LeftOut] = field(default_factory=list)
    columns: list[LeftOut] = field(default_factory=list)


class InputTable:
    """The rows still kept. A large file overrides the methods that visit every row."""

    def __init__(self, source: Source, options: ReadOptions, grid: Grid, layout: Layout) -> None:
        self.source, self.options = source, options
        self.label, self.row_noun, self.separator = grid.label, grid.row_noun, grid.separator
        self.headings, self.value_columns = layout.headings, layout.value_columns
        self.notes = [*grid.notes, *layout.notes]
        grid = grid._replace(merges=layout.merges)
        self.rows = self._unfiltered = filled_rows(grid, layout.start, layout.stop)
        self.row_numbers: Any = grid.row_numbers[layout.start : layout.stop]
        self.sample = self.rows[: SAMPLE_ROWS // 2]
        self.sample_numbers = self.row_numbers[: SAMPLE_ROWS // 2]
        self.width = max(len(self.headings), *map(len, self.rows))
        self.is_filtered = False
        self.indent = grid.indent
        self.fixed: set[int] = set()  # the columns that have one value, by ``where``
        # The rows that ``where`` leaves out though they have those values, and by which columns.
        self.dropped: tuple[Callable[[], InputTable], set[int]] | None = None
        # By column, the table as it would be if ``where`` left out no name in that column.
        self.with_names_back: dict[int, Callable[[], InputTable]] = {}
        # A file that is split at commas, or written in a program's syntax, has decimal points.
        self._likely_point = grid.separator == "," or grid.row_noun == "item"
        # What the user wants counted: rows by their numbers, and columns from 0.
        self.kept_rows: NDArray[np.int64] = np.zeros(0, np.int64)
        self.kept_columns: Collection[int] = ()
        self.trace = None
        if source.watcher:
            self.trace = Trace(grid, layout, len(self.rows))
            source.watcher(self)

    def __len__(self) -> int:
        return len(self.row_numbers)

    @cached_property
    def word_columns(self) -> list[int]:
        """The columns that hold something other than values in the first rows."""
        filled = {j for row in self.sample for j, cell in enumerate(row) if cell}
        return sorted(filled - self.value_columns)

    def heading(self, column: int) -> str:
        """A column's heading, or nothing."""
        parts = self.headings[column] if column < len(self.headings) else []
        return " ".join(" ".join(parts).split())

    def row_place(self, position: int) -> str:
        """Where a row stands, for a message."""
        if self.source.typed:
            return f"argument {self.row_numbers[position]}"
        return f"{self.label}, {self.row_noun} {self.row_numbers[position]}"

    def place(self, position: int, column: int) -> str:
        """Where a cell stands, for a message."""
        if self.source.typed or self.row_noun == "value":
            return self.row_place(position)
        return f"{self.row_place(position)}, {self.column_name(column)}"

    def column_name(self, column: int) -> str:
        """A column by its number and its heading, for a message."""
        heading = self.heading(column)
        return f"column {column + 1}" + (f" ({quote(heading)[1:-1]})" if heading else "")

    def row(self, position: int) -> Sequence[str]:
        """One row's cells."""
        return self.rows[position]

    def cells(self, column: int) -> Sequence[str]:
        """One column's cells, as written."""
        return [row[column] if column < len(row) else "" for row in self.rows]

    def names(self, column: int) -> Sequence[str]:
        """One column's cells as names."""
        return tuple(map(self.name_of, self.cells(column)))

    def name_of(self, cell: str) -> str:
        """A cell as a name, less the mark that keeps a spreadsheet from running it."""
        if self.separator == "|":
            cell = without_emphasis(cell)
        return str(tidy(unguard(cell) if self.separator and not self.source.typed else cell))

    def keep(self, mask: Mask) -> None:
        """Leave out the rows where the mask is false, which must not be all."""
        if not mask.any():
            fix = "give at least one row of data"
            raise InputError("has no rows but totals and headings", fix, place=self.label)
        self.narrow(mask)

    def narrow(self, mask: Mask) -> None:
        """The work of ``keep``."""
        wanted = mask.tolist()
        self.rows = list(compress(self.rows, wanted))
        self.row_numbers = list(compress(self.row_numbers, wanted))

    def only(self, mask: Mask) -> InputTable:
        """Another table with these rows alone. Notes go to both."""
        other = copy.copy(self)
        if not mask.all():
            other.keep(mask)
        return other

    def quiet(self) -> InputTable:
        """A copy for trying something out, which leaves no note and no trace."""
        other = copy.copy(self)
        other.notes, other.trace = [], None
        return other

    def drop(self, positions: Sequence[int]) -> Mask:
        """Leave out these rows, and return the mask of the others."""
        mask = np.ones(len(self), bool)
        if positions:
            mask[list(positions)] = False
            self.keep(mask)
        return mask

    def is_kept(self) -> Mask:
        """Which rows the user wants counted, whatever would leave them out."""
        if not self.kept_rows.size:
            return np.zeros(len(self), bool)
        return np.isin(self.row_numbers, self.kept_rows)

    def mark(self, **roles: Iterable[int | None]) -> None:
        """Tell a watcher what columns are read as, by the options that would pick them."""
        if self.trace:
            self.trace.roles |= {j: role for role in roles for j in roles[role] if j is not None}

    def strike(self, rows: Mask | list[int], reason: str, **more: Any) -> None:
        """Tell a watcher why these rows are about to be left out. ``more`` is as in LeftOut."""
        if self.trace and len(rows):
            numbers = np.asarray(self.row_numbers)[rows]
            self.trace.rows.append(LeftOut(numbers, reason, **more))

    def strike_columns(self, columns: Iterable[int], reason: str) -> None:
        """Tell a watcher why these columns are left out."""
        if self.trace:
            self.trace.columns.append(LeftOut([column + 1 for column in columns], reason))

    def distinct(self, column: int) -> tuple[list[str], NDArray[np.integer[Any]]]:
        """A column's different cells as they first appear, and which of them each row holds."""
        codes: dict[str, int] = {}
        chosen = [codes.setdefault(cell, len(codes)) for cell in self.cells(column)]
        return list(codes), np.array(chosen, np.int64)

    def name_codes(self, column: int) -> NDArray[np.integer[Any]]:
        """For each row, the number of its name in a column, in the order of first appearance."""
        cells, chosen = self.distinct(column)
        codes: dict[str, int] = {}
        merged = [codes.setdefault(self.name_of(cell), len(codes)) for cell in cells]
        return chosen if len(codes) == len(cells) else np.array(merged).take(chosen)

    def is_filled(self, column: int) -> bool:
        """Whether any cell of a column holds something."""
        return any(cell_at(row, column) for row in self.rows)

    def rows_named(self, column: int, name: str) -> Mask:
        """Which rows have this very name in a column."""
        return np.array([other == name for other in self.names(column)], bool)

    def unusual_names(self, column: int) -> Iterable[int]:
        """The rows whose cell may be empty or a total's label."""
        return range(len(self))

    def irregular_numbers(self, column: int) -> Iterable[int]:
        """The rows whose cell may be anything but a bare number."""
        return range(len(self))

    def possible_marks(self, column: int) -> Iterable[int]:
        """The rows whose number may have a footnote mark or the like."""
        return self.irregular_numbers(column)

    def possible_repeats(self, column: int) -> Iterable[int]:
        """The rows whose name may stand in another row too."""
        return range(len(self))

    def decimal_mark(self, columns: Sequence[int]) -> str:
        """The decimal mark of these columns, as one."""
        cells = (cell_at(row, column) for row in self.rows for column in columns)
        return self.decimal_mark_from(
            columns,
            enumerate(cells),
            (cell_at(row, column) for row in self._unfiltered for column in columns),
        )

    def decimal_mark_from(
        self, columns: Sequence[int], cells: Iterable[tuple[int, str]], unfiltered: Iterable[str]
    ) -> str:
        """The mark that the option, these cells or the rows filtered out prove.

        The cells are numbered in reading order among those of the columns.
        """

        def place(n: int) -> str:
            return self.place(n // len(columns), columns[n % len(columns)])

        mark = parse_mark(self.options.decimal)
        if mark:
            return mark
        mark, doubtful = decide_mark(cells, place)
        if doubtful is None:
            return mark or POINT
        if self.is_filtered:
            proven = set(map(mark_shown, unfiltered)) - {None, EITHER}
            if len(proven) == 1:
                return str(proven.pop())
        text = cell_at(self.row(doubtful // len(columns)), columns[doubtful % len(columns)])
        return self._likelier_mark(columns, text, place(doubtful))

    def _likelier_mark(self, columns: Sequence[int], text: str, place: str) -> str:
        """The mark for a cell such as 1.234, with a note; or an error if neither is likelier."""
        if self.source.typed and COMMA not in text:
            return POINT
        is_odd = looks_grouped(self._sampled(columns), self.heading(columns[0]))
        if len(self) <= SHORT and (mark := mark_by_total(map(self.cells, columns[:100]))):
            why: str = ", since only then does the total add up"
        elif self._likely_point and not is_odd:
            mark = POINT
            why = Message("; if the decimal mark is a comma, add ", Option("decimal", "comma"))
        else:
            others = sorted(self.value_columns.difference(columns))
            mark = ("" if self._likely_point else mark_among(self._sampled(others))) or ""
            why = ", by the decimal mark of the other columns"
        if not mark:
            raise two_readings(text, place)
        read = f"{place}: read {quote(text)} as {with_point(text, mark, place)}"
        self.notes.append(Message(read, why))
        return mark

    def _sampled(self, columns: Sequence[int]) -> list[str]:
        return [cell_at(row, j) for row in self.sample for j in columns[:100]]

    def weights(self, column: int) -> Weights:
        """One column's numbers, exactly."""
        mark = self.decimal_mark([column])
        cells, signed = self.cells(column), self.options.amounts
        return parse_column(cells, mark, lambda i: self.place(i, column), signed)

    def matrix(self, columns: Sequence[int], gaps: Collection[str]) -> tuple[NDArray[Any], Mask]:
        """The numbers of several columns, with 0 for each of the ``gaps``, and which are filled."""
        count = len(columns)
        cells = [cell_at(row, j) for row in self.rows for j in columns]
        filled = [n for n, cell in enumerate(cells) if cell not in gaps]
        numbers = parse_column(
            [cells[n] for n in filled],
            self.decimal_mark(columns),
            lambda n: self.place(filled[n] // count, columns[filled[n] % count]),
            self.options.amounts,
        ).values
        values = np.zeros((len(self), count), numbers.dtype)
        is_filled = np.zeros(values.shape, bool)
        values.flat[filled], is_filled.flat[filled] = numbers, True
        return values, is_filled


class Groups(NamedTuple):
    """The number of each row's group, and each group's first row. Groups go by their first rows."""

    codes: Codes
    firsts: Codes

    def first_rows(self, table: InputTable) -> InputTable:
        """A table with one row for each group."""
        mask = np.zeros(len(table), bool)
        mask[self.firsts] = True
        return table.only(mask)

    def sums(self, values: NDArray[Any]) -> NDArray[Any]:
        """Each group's exact sum."""
        return sums_by(self.codes, values, len(self.firsts))

    def sums_across(self, other: Groups, values: NDArray[Any]) -> NDArray[Any]:
        """A row for each group with its sum in each other group, unless that is mostly empty."""
        height, width = len(self.firsts), len(other.firsts)
        if height * width > max(10**6, 4 * len(values)):
            return self.sums(values)
        cells = self.codes.astype(np.int64) * width + other.codes
        return sums_by(cells, values, height * width).reshape(height, width)


def groups_by(columns: Sequence[Codes]) -> Groups:
    """The groups of rows with equal codes in all columns, where codes go by first appearance."""
    codes = columns[0]
    for more in columns[1:]:
        codes = renumbered(codes.astype(np.int64) * (int(more.max()) + 1) + more)
    highest = np.maximum.accumulate(codes)
    return Groups(codes, np.searchsorted(highest, np.arange(highest[-1] + 1, dtype=codes.dtype)))


def renumbered(keys: Codes) -> Codes:
    """Keys as 0, 1, 2 in the order of first appearance."""
    size = int(keys.max()) + 1
    if size > 4 * len(keys):
        keys = np.unique(keys, return_inverse=True)[1]
        size = int(keys.max()) + 1
    firsts = np.full(size, len(keys))
    firsts[keys[::-1]] = np.arange(len(keys))[::-1]
    return np.argsort(np.argsort(firsts, kind="stable")).take(keys)
