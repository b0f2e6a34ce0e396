"""Find the table in a grid: titles, then a header of any height or none, data, and footnotes.

Rows that could be data are taken for data, where a bad cell is an error; whatever is left out
is named in a note.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from evencut.errors import InputError
from evencut.inputs import vocabulary
from evencut.inputs.numbers import to_whole
from evencut.reading.detect.cell_kinds import is_credit, is_footnote, is_spoilt, is_unit_label
from evencut.reading.detect.number_format import is_number
from evencut.reading.formats.grid import SAMPLE_ROWS, Grid, cell_at, row_spans, row_text, tidy
from evencut.reading.source import IsValue, ReadOptions
from evencut.text import quote

_DASHES = ("-", "–", "—")  # in a row of units, where a column has none


class Layout(NamedTuple):
    """Where a grid's data lies, as ``grid.rows[start:stop]``."""

    start: int
    stop: int
    headings: list[list[str]]  # for each column, its parts from top to bottom; [] if no header
    value_columns: frozenset[int]  # the columns that mostly hold values
    notes: list[str]


def find_layout(
    grid: Grid, options: ReadOptions, is_value: IsValue, *, wide: bool = False
) -> Layout:
    """Split a grid into its header and its data."""
    if not grid.rows:
        raise InputError(f"{grid.label} is empty: give at least one row of data")
    finder = _Finder(grid, options, is_value, wide)
    top, start = finder.header_rows()
    stop = finder.end_of_data(start)
    if start >= stop:
        raise InputError(
            f"{grid.label} has no rows of data below {row_text(grid.rows[start - 1])}: "
            "give at least one row with a number"
        )
    header = grid.rows[top:start]
    header[1:] = [["" if cell in _DASHES else cell for cell in row] for row in header[1:]]
    width = max(map(len, header), default=0)
    headings = [[tidy(c) for row in header if (c := cell_at(row, j))] for j in range(width)]
    for side, first, last in (("above", 0, top), ("below", stop, len(grid.rows))):
        if first < last:
            finder.notes.append(
                f"{grid.label}: left out {row_spans(grid.row_numbers[first:last], grid.row_noun)} "
                f"{side} the table ({row_text(grid.rows[first])})"
            )
    value_columns = find_value_columns(
        grid.rows[start : min(stop, start + SAMPLE_ROWS // 2)], is_value
    )
    return Layout(start, stop, headings, value_columns, finder.notes)


def find_value_columns(rows: Sequence[Sequence[str]], is_value: IsValue) -> frozenset[int]:
    balance: Counter[int] = Counter()
    seen = set()
    for row in rows:
        for column, cell in enumerate(row):
            if cell and is_value(cell):
                seen.add(column)
                balance[column] += 1
            elif cell:
                balance[column] -= 1
    value_columns = {column for column in seen if balance[column] >= 0}
    return frozenset(value_columns or seen)


def _filled(row: Sequence[str]) -> int:
    return len(row) - row.count("")


class _Finder:
    def __init__(self, grid: Grid, options: ReadOptions, is_value: IsValue, wide: bool) -> None:
        self.grid, self.options, self.is_value, self.wide = grid, options, is_value, wide
        self.rows = grid.rows[:SAMPLE_ROWS]
        self.notes: list[str] = []
        flags = [options.name, options.value, options.district, options.quantity]
        flags += [condition.partition("=")[0] for condition in options.where]
        self.asked = {vocabulary.fold(f) for f in flags if f and not (f.isdecimal() and len(f) < 4)}
        self.valued = [i for i, row in enumerate(self.rows) if any(map(is_value, row))]
        # The later rows show the columns best, since titles may hold numbers too.
        later = [self.rows[i] for i in self.valued if not is_credit(self.rows[i][0])]
        later = later[len(later) // 3 :]
        self.value_columns = find_value_columns(later, is_value)
        texts = Counter(
            j for row in later for j, c in enumerate(row) if c and j not in self.value_columns
        )
        self.texts = [j for j in sorted(texts) if 2 * texts[j] >= len(later)]
        self.width = max(map(_filled, later), default=1)

    def header_rows(self) -> tuple[int, int]:
        """The first row of the header, and the first of the data."""
        if self.grid.header is not None:
            return 0, int(self.grid.header)
        if self.options.header is not None:
            return self._as_told(self.options.header)
        main = self._sure_header()
        if main is None:
            main = self._likely_header()
        elif main in self.valued and not self.wide:
            self._say_header(main)
        if main is None:
            start = next((i for i in range(len(self.rows)) if not self._is_title(i)), 0)
            return start, start
        start = main + 1
        while start < len(self.rows) - 1 and self._continues_header(start):
            start += 1
        top = main
        while top and not self._gap_before(top) and self._heads_columns(self.rows[top - 1]):
            top -= 1
        return top, start

    def _as_told(self, header: str) -> tuple[int, int]:
        first, _, last = ("0" if header.lower() == "none" else header).partition("-")
        low, high = to_whole(first, "--header"), to_whole(last or first, "--header")
        numbers = self.grid.row_numbers
        top, start = sum(n < low for n in numbers), sum(n <= high for n in numbers)
        if high and top >= start:
            raise InputError(
                f"--header is {quote(header)}, but {self.grid.label} has nothing in that row: "
                "give the header's row, or none"
            )
        return top, start

    def _gap_before(self, i: int) -> bool:
        numbers, above = self.grid.row_numbers, self.grid.rows[i - 1]
        return numbers[i] - numbers[i - 1] > 1 + sum(cell.count("\n") for cell in above)

    def _is_known(self, cell: str) -> bool:
        return vocabulary.bare(cell) in vocabulary.HEADINGS or vocabulary.fold(cell) in self.asked

    def _sure_header(self) -> int | None:
        """The first row with known headings. Export details above it may hold numbers."""
        first_value = self.valued[0] if self.valued else len(self.rows)
        for i, row in enumerate(self.rows[: first_value + 30]):
            known = [j for j, cell in enumerate(row) if cell and self._is_known(cell)]
            if not known or not self._could_head(row, known):
                continue
            if _filled(row) == 1 and self.width > 1 and known[0] not in self.value_columns:
                continue  # a title
            if i <= first_value or self._starts_afresh(i, len(known)):
                return i
        for i in range(first_value + 1, min(len(self.rows) - 1, first_value + 30)):
            if i not in self.valued and i + 1 in self.valued and self._starts_afresh(i, 0):
                return i
        return None

    def _could_head(self, row: list[str], known: list[int]) -> bool:
        """Whether a row with a known word has no values but such as label columns."""
        values = [cell for cell in row if self.is_value(cell)]
        if not values:
            spoilt = any(is_spoilt(row[j]) for j in self.value_columns if cell_at(row, j))
            return not spoilt or len(known) > 1 or known[0] in self.value_columns or self.wide
        if not any(
            vocabulary.bare(row[j]) in vocabulary.NAME_HEADINGS or row[j] in values for j in known
        ):
            return False
        if all(map(vocabulary.is_year, values)):
            return True
        is_label = (
            self.wide and vocabulary.bare(row[known[0]]) in vocabulary.NAMES | vocabulary.PEOPLE
        )
        is_label = is_label and len(row[known[0]].split()) == 1 and len(set(values)) == len(values)
        return len(values) > 1 and (is_label or vocabulary.counts_up(values))

    def _starts_afresh(self, i: int, known: int) -> bool:
        """Whether the rows with numbers above this one are details of the export, not data."""
        above = [self.rows[v] for v in self.valued if v < i]
        if not self.valued or self.valued[-1] <= i or _filled(self.rows[i]) < min(2, self.width):
            return False
        if all(row[0].endswith(":") or is_footnote(row[0]) for row in above):
            return True
        if max(map(_filled, above)) < min(_filled(self.rows[i]), self.width):
            return not any(is_spoilt(cell) for cell in self.rows[i] if cell)
        earlier_header = self.valued[0] > 0 and _filled(self.rows[self.valued[0] - 1]) >= self.width
        if earlier_header and not known:
            return False
        return known > 1 or (known == 1 and self.width > 1 and self._gap_before(i))

    def _likely_header(self) -> int | None:
        """Without a known word: the fullest row above the data."""
        first = next((i for i in self.valued if not self._is_title(i)), None)
        if first is None:
            return 0
        if self._labels_by_number(first):
            return first
        main = None
        for i, row in enumerate(self.rows[:first]):
            if not self._heads_columns(row) or (self._is_spoilt(row) and not self.wide):
                continue
            if main is None or self._gap_before(i) or _filled(row) > _filled(self.rows[main]):
                main = i
        if main is None or self.wide:
            return main
        if not any(vocabulary.mentions(cell, vocabulary.HEADINGS) for cell in self.rows[main]):
            self._say_header(main)
        return main

    def _say_header(self, i: int) -> None:
        self.notes.append(
            f"{self.grid.label}: took row {self.grid.row_numbers[i]} ({row_text(self.rows[i])}) "
            "for the header; if it is data, add --header none"
        )

    def _labels_by_number(self, i: int) -> bool:
        """Whether the first row with values is a header of years, or of 1, 2, 3."""
        row, number = self.rows[i], self.grid.row_numbers[i]
        values = [cell for cell in row if self.is_value(cell)]
        has_header = i > 0 and self._heads_columns(self.rows[i - 1])
        if has_header or i == len(self.rows) - 1 or not self.texts:
            return False
        years = all(map(vocabulary.is_year, values)) and len(set(values)) == len(values)
        if not cell_at(row, self.texts[0]) and (years or len(values) > 1):
            return True
        if any(
            cell and not self.is_value(cell)
            for j, cell in enumerate(row)
            if j in self.value_columns
        ):
            return years
        if not years and not (len(values) > 1 and vocabulary.counts_up(values)):
            return False
        below = [cell_at(r, j) for r in self.rows[i + 1 :] for j in self.value_columns]
        sizes = [sum(map(str.isdigit, cell)) for cell in below if is_number(cell)]
        if years:
            stands_out = sizes and (len(values) > 1 or min(sizes) > 5) and 4 not in sizes
        else:  # 1, 2, 3 is a likely row of data; 27, 28, 29 is not
            stands_out = self.wide and (len(values) > 4 or int(values[0]) > 9)
            stands_out = stands_out and (len(values) > 2 or len(values[0]) not in sizes)
        if stands_out:
            raise InputError(
                f"{self.grid.label}, row {number} ({row_text(row)}) could be a header or data: "
                f"add --header {number} or --header none"
            )
        is_striking = row[0] != self.rows[i + 1][0] if years else len(values) > 2
        if is_striking and all(map(is_number, values)):
            self.notes.append(
                f"{self.grid.label}: took row {number} ({row_text(row)}) for data; "
                f"if it is the header, add --header {number}"
            )
        return False

    def _is_spoilt(self, row: list[str]) -> bool:
        cells = [cell_at(row, j) for j in self.value_columns]
        return not is_footnote(cells[0] if cells else "") and all(map(is_spoilt, cells))

    def _heads_columns(self, row: list[str]) -> bool:
        """Whether the row has text above a column of values, and is no title."""
        if row[0].endswith(":") or any(map(self.is_value, row)):
            return False
        if self.width > 1 and _filled(row) == 1 and row[0]:
            return False
        return any(cell_at(row, j) for j in self.value_columns)

    def _is_title(self, i: int) -> bool:
        """Whether a row above data that has no header cannot be data itself."""
        row = self.rows[i]
        if is_credit(row[0]):
            return True
        if i in self.valued or i + 1 == len(self.rows):
            return False
        if self.width > 1 and _filled(row) == 1 and row[0] and len(row[0].split()) > 2:
            return len(row) == 1 or self._gap_before(i + 1)
        spoilt = any(is_spoilt(cell) for cell in row if cell)
        return is_footnote(" ".join(row)) or (self._gap_before(i + 1) and not spoilt)

    def _continues_header(self, i: int) -> bool:
        """Whether a row below the header holds more of it: units, years or subheadings."""
        row = self.rows[i]
        cells = [cell for cell in row if cell]
        unnamed = bool(self.texts) and not any(cell_at(row, j) for j in self.texts)
        if any(map(self.is_value, cells)):
            return unnamed and all(vocabulary.is_year(c) or not self.is_value(c) for c in cells)
        if all(cell in _DASHES for cell in cells) and (unnamed or len(cells) > 1):
            return True
        if unnamed or vocabulary.bare(row[0]) in vocabulary.UNITS:
            return not self._is_spoilt(row)
        under = [cell for j in self.value_columns if (cell := cell_at(row, j))]
        # A heading that is merged across columns leaves gaps, which the next row fills.
        has_gaps = not all(cell_at(self.rows[i - 1], j) for j in self.value_columns)
        if has_gaps and len(under) == len(self.value_columns) > 1 and not self._is_spoilt(row):
            return True
        if under and any(
            vocabulary.bare(cell_at(row, j)) in vocabulary.NAME_HEADINGS for j in self.texts
        ):
            return not self._is_spoilt(row) or any(map(is_unit_label, under))
        return bool(under) and all(self._is_known(c) or is_unit_label(c) for c in under)

    def end_of_data(self, start: int) -> int:
        """The row after the last of the data."""
        rows = self.grid.rows
        if self.grid.header is not None:
            return len(rows)
        stop = len(rows)
        while stop > max(start + 1, len(rows) - SAMPLE_ROWS) and not self._has_value(
            rows[stop - 1]
        ):
            stop -= 1
        # A row with a bad or empty value stays with the data, unless it reads as a footnote.
        while stop < len(rows) and not self._opens_footnotes(stop):
            stop += 1
        return stop

    def _has_value(self, row: list[str]) -> bool:
        cells = [cell_at(row, j) for j in self.value_columns]
        if len(cells) > 1 and all(map(self.is_value, cells)):
            return True
        if is_credit(row[0]) and (":" in row[0] or _filled(row) == 1 or len(row[0]) > 25):
            return False
        if row[0][:1].isdigit() and _filled(row) == 2 and is_footnote(row[-1]):
            return self.texts == [len(row) - 1]  # else a footnote's number in a cell of its own
        return any(map(self.is_value, cells))

    def _opens_footnotes(self, i: int) -> bool:
        row = self.grid.rows[i]
        cells = [cell for cell in row if cell]
        under = [cell for j in self.value_columns if (cell := cell_at(row, j))]
        if is_credit(cells[0]):
            return True
        if self.width == 1 and vocabulary.total_kind(cells[0]) == vocabulary.TOTAL:
            return True
        if any(is_spoilt(cell) and len(cell.split()) < 3 for cell in under):
            return len(cells) == 2 and cells[0].isdigit() and is_footnote(cells[1])
        if len(cells) > 1 and len(under) == 1 and len(under[0].split()) == 1:
            return False
        if any(cell[0] == "=" and cell.strip("=") for cell in under):
            return False
        is_name = cells[0][0].isalpha() and len(cells[0].split()) < 4 and cells[0] not in under
        if under and is_name and not (is_footnote(cells[0] + " ") or cells[-1][-1] == "."):
            return False  # `Green Party, not yet counted in full`
        return is_footnote(" ".join(cells)) or (self._gap_before(i) and len(cells) == 1)
