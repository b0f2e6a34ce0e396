"""A table's rows of data, with the headings above them and the notes made along the way."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import compress, pairwise
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from evencut.errors import InputError
from evencut.inputs.weights import Weights
from evencut.messages import Message, Option
from evencut.reading.detect.layout import Layout
from evencut.reading.detect.number_format import (
    COMMA,
    EITHER,
    POINT,
    PlaceOf,
    decide_mark,
    mark_shown,
    parse_column,
    parse_mark,
    two_readings,
    with_point,
)
from evencut.reading.formats.grid import SAMPLE_ROWS, Grid, cell_at, row_text, tidy
from evencut.reading.source import ReadOptions, Source
from evencut.text import quote, unguard

Mask: TypeAlias = NDArray[np.bool_]


class InputTable:
    """The rows still kept. A large file overrides the methods that visit every row."""

    def __init__(self, source: Source, options: ReadOptions, grid: Grid, layout: Layout) -> None:
        self.source, self.options = source, options
        self.label, self.row_noun, self.separator = grid.label, grid.row_noun, grid.separator
        self.headings, self.value_columns = layout.headings, layout.value_columns
        self.notes = [*grid.notes, *layout.notes]
        self.rows = self._unfiltered = grid.rows[layout.start : layout.stop]
        self.row_numbers: Any = grid.row_numbers[layout.start : layout.stop]
        self.sample = self.rows[: SAMPLE_ROWS // 2]
        self.width = max(len(self.headings), *map(len, self.rows))
        self.is_filtered = False
        # A file that is split at commas, or typed in a program's syntax, has decimal points.
        self._likely_point = grid.separator == "," or bool(source.typed) or grid.row_noun == "item"

    def __len__(self) -> int:
        return len(self.row_numbers)

    def heading(self, column: int) -> str:
        """A column's heading, or nothing."""
        parts = self.headings[column] if column < len(self.headings) else []
        return " ".join(" ".join(parts).split())

    def labels(self, columns: Sequence[int]) -> list[str]:
        """What tells columns apart: their headings, less a common title above or unit below."""
        parts = [self.headings[j] if j < len(self.headings) else [] for j in columns]
        for end in (-1, 0):
            picked = [" ".join(some[end].split()) for some in parts if some]
            if len(set(picked)) == len(columns) > 1:
                return list(map(self.name_of, picked))
        return [self.name_of(self.heading(j)) for j in columns]

    def row_place(self, position: int) -> str:
        """Where a row stands, for a message."""
        if self.source.typed:
            return f"argument {self.row_numbers[position]}"
        return f"{self.label}, {self.row_noun} {self.row_numbers[position]}"

    def place(self, position: int, column: int) -> str:
        """Where a cell stands, for a message."""
        if self.source.typed or self.row_noun == "value":
            return self.row_place(position)
        heading = self.heading(column)
        named = f" ({quote(heading)[1:-1]})" if heading else ""
        return f"{self.row_place(position)}, column {column + 1}{named}"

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
        return str(tidy(unguard(cell) if self.separator and not self.source.typed else cell))

    def keep(self, mask: Mask) -> None:
        """Leave out the rows where the mask is false."""
        wanted = mask.tolist()
        self.rows = list(compress(self.rows, wanted))
        self.row_numbers = list(compress(self.row_numbers, wanted))

    def drop(self, positions: Sequence[int]) -> Mask:
        """Leave out these rows, and return the mask of the others."""
        mask = np.ones(len(self), bool)
        if positions:
            mask[list(positions)] = False
            self.keep(mask)
        return mask

    def distinct(self, column: int) -> tuple[list[str], NDArray[np.integer[Any]]]:
        """A column's different cells as they first appear, and which of them each row holds."""
        codes: dict[str, int] = {}
        chosen = [codes.setdefault(cell, len(codes)) for cell in self.cells(column)]
        return list(codes), np.array(chosen, np.int64)

    def rows_named(self, column: int, name: str) -> Mask:
        """Which rows have this very name in a column."""
        return np.array([other == name for other in self.names(column)], bool)

    def unusual_names(self, column: int) -> Iterable[int]:
        """The rows whose cell may be empty or a total's label."""
        return range(len(self))

    def irregular_numbers(self, column: int) -> Iterable[int]:
        """The rows whose cell may be anything but a bare number."""
        return range(len(self))

    def possible_repeats(self, column: int) -> Iterable[int]:
        """The rows whose name may stand in another row too."""
        return range(len(self))

    def decimal_mark(self, columns: Sequence[int]) -> str:
        """The decimal mark of these columns, as one."""
        count = len(columns)
        cells = (cell_at(row, column) for row in self.rows for column in columns)
        return self.decimal_mark_from(
            enumerate(cells),
            lambda n: self.place(n // count, columns[n % count]),
            lambda n: cell_at(self.row(n // count), columns[n % count]),
            (cell_at(row, column) for row in self._unfiltered for column in columns),
        )

    def decimal_mark_from(
        self,
        cells: Iterable[tuple[int, str]],
        place: PlaceOf,
        cell: Callable[[int], str],
        unfiltered: Iterable[str],
    ) -> str:
        """The mark that the option, these cells or the rows filtered out prove."""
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
        text = cell(doubtful)
        if not self._likely_point or (self.source.typed and COMMA in text):
            raise two_readings(text, place(doubtful))
        if not self.source.typed:
            where = place(doubtful)
            taken = f"{where}: read {quote(text)} as {with_point(text, POINT, where)}; "
            advice = Message("if the decimal mark is a comma, add ", Option("decimal", "comma"))
            self.notes.append(Message(taken, advice))
        return POINT

    def weights(self, column: int) -> Weights:
        """One column's numbers, exactly."""
        mark = self.decimal_mark([column])
        return parse_column(self.cells(column), mark, lambda i: self.place(i, column))

    def check_widths(self) -> None:
        """Refuse a row of a text file whose cells may have slipped into the wrong columns."""
        if not self.separator or self.source.typed:
            return
        sizes = sorted(map(len, self.sample))
        usual = sizes[(len(sizes) - 1) // 2]
        limit = len(self.headings) or usual
        if self.separator == " ":
            limit = usual  # a heading of several words says little about the columns
        for position, row in enumerate(self.rows):
            if len(row) != limit and _has_slipped(row, limit, usual, self.separator):
                raise self._uneven(position, limit)

    def _uneven(self, position: int, limit: int) -> InputError:
        row = self.row(position)
        model = "the header has" if self.headings and self.separator != " " else "other rows have"
        fix = "give every row the same columns"
        if self.separator != " " and len(row) > limit:
            fix += f", and put a name or number that holds {quote(self.separator)} in quotes"
        return InputError(
            f"({row_text(row)}) has {len(row)} cell{'s' * (len(row) > 1)}, but {model} {limit}",
            fix,
            place=self.row_place(position),
        )


def _has_slipped(row: list[str], limit: int, usual: int, separator: str) -> bool:
    if len(row) < limit:
        return separator == " "
    if any(row[limit:]):
        return True
    # An empty cell at the end hides the surplus of `A,1,234,` among rows such as `B,567,`.
    is_torn = any(a[-1:].isdigit() and b[:1].isdigit() for a, b in pairwise(row))
    return separator == "," and len(row) > usual and is_torn
