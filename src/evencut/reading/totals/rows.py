"""A table's rows, or groups of them, as lines that may be totals."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evencut.errors import InputError
from evencut.inputs import vocabulary
from evencut.inputs.turnout import turnout_kind
from evencut.messages import Message, joined
from evencut.reading.detect.cell_kinds import is_failed_formula, is_missing
from evencut.reading.detect.marks import without_emphasis
from evencut.reading.detect.roles import holds_percentages
from evencut.reading.formats.grid import cell_at, row_spans
from evencut.reading.table.groups import Codes
from evencut.reading.table.headings import columns_headed
from evencut.reading.table.input_table import InputTable, Mask
from evencut.reading.table.numbers import numbers_in
from evencut.reading.table.where import leave_out
from evencut.reading.totals.judge import entries_among
from evencut.reading.totals.labelled import total_labels
from evencut.reading.totals.lines import IS_A_TOTAL, SHORT, Lines, TotalLabel
from evencut.reading.totals.turnout_sums import MOST_COUNTS
from evencut.text import listing, quote

LEADER = re.compile(r"(?:[.·…]+|__+|[└├│]|[-–—>•]+ )[-–—>•.─└├│ ]*(?=[^\W\d])")  # as in `.Alabama`
_OUTLINE_NUMBER = re.compile(r"\d{1,3}((?:\.\d{1,3})*)\.? ")  # as in `1.2 Biology`
_EVERYTHING = re.compile(r"100(?:[.,]0+)? ?%?")
_MOST_SHOWN = 6  # options in a note


class RowLines(Lines):
    """The rows of a table, called by their cell in the column ``name``."""

    def __init__(
        self, table: InputTable, name: int | None, columns: Sequence[int], figures: NDArray[Any]
    ) -> None:
        super().__init__(table.label, figures, table.row_numbers)
        self.table, self.columns, self.noun = table, columns, table.row_noun
        others = (j for j in range(table.width) if j not in columns)
        self.name = next(others, columns[0]) if name is None else name
        self.labels = table.cells(self.name)
        self.labelled = total_rows(table, name, columns)
        self.may_be_turnout = name is not None and _may_count_votes(table)

    def label(self, position: int) -> str:
        return self.labels[position]

    def named(self, positions: Sequence[int]) -> str:
        return listing([quote(cell) for cell in self._telling(positions)[1]], 20)

    def is_kept(self) -> Mask:
        return self.table.is_kept()

    def strike(self, positions: list[int], reason: str) -> None:
        self.table.strike(positions, reason)

    def way_out(self, positions: Sequence[int]) -> str:
        column, cells = self._telling(positions)
        if column is None:
            return "removing such rows from the file"
        options = [leave_out(self.table, column, cell) for cell in cells[:_MOST_SHOWN]]
        return Message(joined(" ", options), " and so on" * (len(cells) > _MOST_SHOWN))

    def _telling(self, positions: Sequence[int]) -> tuple[int | None, list[str]]:
        """A column in which no other row has the cells of these, if there is one, and the cells."""
        own = set(positions)
        others = [j for j in range(min(self.table.width, 20)) if j not in self.columns]
        for j in [self.name, *others]:
            cells = self.labels if j == self.name else self.table.cells(j)
            found = dict.fromkeys(cells[i] for i in positions[:SHORT])
            if not any(cell in found for i, cell in enumerate(cells[:SHORT]) if i not in own):
                return j, list(found)
        return None, list(dict.fromkeys(map(self.label, positions[:SHORT])))

    def depths(self) -> list[int] | None:
        table = self.table
        labels = [cell_at(row, self.name) for row in table.sample]
        first = list(map(self._depth, table.sample_numbers, labels))
        ends = {depth + len(label) for depth, label in zip(first, labels, strict=True)}
        is_flush_right = len(ends) == 1 and table.separator in (" ", "|")
        is_stray_space = max(first) - min(first) == 1 and table.separator and len(first) < 4
        if len(set(first)) < 2 or is_flush_right or is_stray_space:
            return None
        return list(map(self._depth, self.numbers, self.labels))

    def _depth(self, number: int, label: str) -> int:
        indent, leader = self.table.indent, LEADER.match(label)
        spaces = indent(int(number), self.name, label) if indent else 0
        if numbered := _OUTLINE_NUMBER.match(label):
            spaces += 10 * numbered[1].count(".")
        return spaces + (1000 * leader.end() if leader else 0)  # dots outweigh any spaces

    def stands_apart(self, position: int, parts: range) -> bool:
        """A total is set off, is 100%, lacks a code that its parts have, or lends them its name."""
        own, label = self.table.row(position), self.label(position)
        rows = [self.table.row(i) for i in parts[:50] if i != position]
        is_last = position == len(self) - 1 and not self.table.is_filtered
        if is_last and self._has_gap(position) and not self._has_gap(position - 1):
            return True
        labels = [cell_at(row, self.name) for row in rows]
        if _is_emphasised(label) and 4 * sum(map(_is_emphasised, labels)) < len(labels):
            return True
        shares = (cell for j, cell in enumerate(own[:40]) if holds_percentages(self.table, j))
        if any(map(_EVERYTHING.fullmatch, shares)):
            return True
        for j in (j for j in range(self.table.width) if j not in self.columns):
            cells = [cell_at(row, j) for row in rows]
            has_code = 4 * sum(map(bool, cells)) > 3 * len(cells) and not cell_at(own, j)
            if has_code or (len(label) > 1 and all(cell.startswith(label) for cell in cells)):
                return True
        return False

    def _has_gap(self, position: int) -> bool:
        return position > 0 and self.numbers[position] - self.numbers[position - 1] > 1


def _may_count_votes(table: InputTable) -> bool:
    """Among amounts, a row such as `Registered` is turnout only under an election's headings."""
    return not table.options.amounts or bool(columns_headed(table, vocabulary.BALLOTS))


def _is_emphasised(label: str) -> bool:
    """In bold, or in capitals that are too many for a party's initials."""
    return label != without_emphasis(label) or (label.isupper() and len(label) > 5)


class RowGroups(RowLines):
    """Groups of rows that share a name, each by the first of its rows."""

    def __init__(
        self,
        firsts: InputTable,
        name: int,
        columns: Sequence[int],
        figures: NDArray[Any],
        whole: InputTable,
        codes: Codes,  # the group of each row of the whole table
    ) -> None:
        super().__init__(firsts, name, columns, figures)
        self.whole, self.codes = whole, codes
        self.labelled = {
            i: line._replace(place=self.where([i])) for i, line in self.labelled.items()
        }

    def is_kept(self) -> Mask:
        """One row that is kept brings its group along."""
        return np.isin(np.arange(len(self)), self.codes[self.whole.is_kept()])

    def strike(self, positions: list[int], reason: str) -> None:
        if self.whole.trace:
            self.whole.strike(np.isin(self.codes, positions), f"belongs to a group that {reason}")

    def _has_gap(self, position: int) -> bool:
        return False

    def where(self, positions: Sequence[int]) -> str:
        rows = row_spans([int(self.numbers[i]) for i in positions], self.noun)
        return f"{self.source}, the group{'s' * (len(positions) > 1)} of rows from {rows}"


def entry_rows(
    lines: RowLines, table: InputTable, name: int | None, lines_of: Callable[[InputTable], RowLines]
) -> Mask:
    """Which of the table's ``lines`` are entries; ``lines_of`` makes those of a wider table."""
    if not has_totals(table, name):
        return np.ones(len(lines), bool)
    wider = None
    if name in table.with_names_back:
        quiet = table.with_names_back[name]().quiet()
        with contextlib.suppress(InputError):  # a row may have been left out for its bad cell
            wider = lines_of(quiet)
    return entries_among(lines, table.notes, is_filtered=table.is_filtered, wider=wider)


def has_totals(table: InputTable, name: int | None) -> bool:
    """Whether totals are looked for: not among typed values, nor in a bare list of numbers."""
    is_bare = name is None and table.width == 1
    return not (table.options.keep_totals or table.source.typed or is_bare)


def entry_numbers(table: InputTable, name: int | None, column: int) -> NDArray[Any]:
    """A column's numbers. Names are searched for rows that need none only where a cell is bad."""
    with contextlib.suppress(InputError):
        return numbers_in(table, column).values
    drop_rows_without_figures(table, name, [column])
    return numbers_in(table, column).values


def drop_rows_without_figures(table: InputTable, name: int | None, columns: Sequence[int]) -> None:
    """Leave out totals that have no figure, and turnout that has only a percentage."""
    if not has_totals(table, name):
        return
    found = {
        i: (line.label, IS_A_TOTAL)
        for i, line in total_rows(table, name, columns).items()
        if line.kind > vocabulary.MAYBE_TOTAL and _lacks_figures(table.row(i), columns)
    }
    rows, may_be_turnout = range(len(table)), name is not None and _may_count_votes(table)
    has_counts = any("%" not in cell_at(table.row(i), columns[0]) for i in rows[:MOST_COUNTS])
    for i in {*rows[:MOST_COUNTS], *rows[-MOST_COUNTS:]} if may_be_turnout else ():
        label, *cells = (cell_at(table.row(i), j) for j in (name or 0, *columns[:MOST_COUNTS]))
        if turnout_kind(label) and all(is_missing(c) or ("%" in c and has_counts) for c in cells):
            found[i] = (label, "counts voters or ballots")
    is_kept = table.is_kept()
    found = {i: found[i] for i in sorted(found) if not is_kept[i]}
    if len(found) < len(table):
        for i, (label, reason) in found.items():
            table.notes.append(f"{table.row_place(i)} ({quote(label)}) {reason}: left out")
            table.strike([i], f"{reason}, and has no figure", may_be_kept=False)
        table.drop(list(found))


def _lacks_figures(row: Sequence[str], columns: Sequence[int]) -> bool:
    return all(is_failed_formula(cell) for j in columns if (cell := cell_at(row, j)))


def total_rows(table: InputTable, name: int | None, values: Sequence[int]) -> dict[int, TotalLabel]:
    """The rows that are labelled as totals."""
    if not has_totals(table, name):
        return {}
    column = next((j for j in range(table.width) if j not in values), 0) if name is None else name
    cells = table.cells(column)
    unusual = [(i, cells[i]) for i in table.unusual_names(column)]
    found = total_labels(
        unusual, lambda i, text: (table.row_place(i), leave_out(table, column, text))
    )
    unnamed = [i for i, cell in unusual if not cell]
    for i in unnamed:
        # The label may stand in another column, or a sum may have none.
        texts = [cell for cell in table.row(i) if cell and vocabulary.may_be_total(cell)]
        kind, label = max(((vocabulary.total_kind(text), text) for text in texts), default=(0, ""))
        if kind or (name is not None and 2 * len(unnamed) < len(table)):
            way_out = leave_out(table, column, "")
            found[i] = TotalLabel(
                label if kind else "", kind or vocabulary.MAYBE_TOTAL, table.row_place(i), way_out
            )
    return dict(sorted(found.items()))
