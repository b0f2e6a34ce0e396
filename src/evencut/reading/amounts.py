"""The weights of a split, and the values or the table to round. All of them may be negative."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from evencut.errors import InputError
from evencut.inputs import vocabulary
from evencut.inputs.labels import Labels, Numbered
from evencut.inputs.lines import Mask, add_up
from evencut.inputs.matrices import WeightMatrix
from evencut.inputs.weights import Weights, column_sums
from evencut.messages import Doubt, Message, Option
from evencut.reading.columns import (
    Sought,
    ask_for_column,
    ask_for_values,
    column_ranges,
    columns_headed,
    find_column,
    holds_spoilt_numbers,
    holds_years,
    name_column,
    opens_rows,
    opens_units,
    role_of,
    sample_cells,
    taken_note,
    used_columns,
    value_column,
)
from evencut.reading.load import load_table
from evencut.reading.number_format import is_amount
from evencut.reading.source import ReadOptions, Source
from evencut.reading.table import InputTable
from evencut.reading.votes.entries import Entries
from evencut.reading.votes.long import label_column, named_entries, note_sum
from evencut.reading.votes.shape import chosen_columns, several_rows
from evencut.reading.votes.wide import named_rows, rows_across
from evencut.reading.where import apply_where
from evencut.reading.wide import DASHES, WideNumbers, read_wide_numbers
from evencut.text import plural, quote, rounded

WEIGHTS = Sought("weights", vocabulary.VOTES)
VALUES = Sought("values", vocabulary.words("value values amount amounts"))
# Of several columns with a heading for amounts, these are the one that is meant.
_PLAINEST = vocabulary.words("weight weights value values")
_BOUNDS = vocabulary.words("min_amount max_amount min_seats max_seats")


class AmountTable(NamedTuple):
    """A table's numbers, with 0 where a cell is not filled, and its columns of labels."""

    matrix: WeightMatrix
    is_filled: Mask
    labels: list[tuple[str, Sequence[str]]]
    notes: list[str]


def read_list_or_table(
    source: Source, sought: Sought, options: ReadOptions
) -> Entries | AmountTable:
    """One list; or a table, where the ``VALUES`` are in several rows and columns."""
    is_range = bool(re.search(r"\d[-,:]|[-,:]\d|:", options.value or ""))
    table = load_table(source, options._replace(amounts=True), is_amount, wide=is_range)
    fixed = apply_where(table)
    named = [] if options.name is None else [find_column(table, options.name, "name")]
    columns = chosen_columns(table) or _find_columns(table, sought, {*fixed, *named})
    if columns[1:] and len(table) > 1 and not options.sum:
        if sought is WEIGHTS:
            raise several_rows(table, columns)
        return _table(table, columns, fixed)
    if not columns[1:]:
        entries = _down(table, sought, columns[0], fixed)
    elif (name := named_rows(table, columns)) is not None:
        entries = rows_across(table, name, columns)
    else:
        entries = _across(table, columns)
    names = entries.weights.names or Numbered(entries.weights.values.size)
    entries.weights = Weights(entries.weights.values, names, sought.what)
    return entries


def _possible_columns(table: InputTable, taken: Collection[int]) -> list[int]:
    """The columns of figures, less those of bounds, codes, ranks and years."""

    def may_hold_amounts(column: int) -> bool:
        if column not in table.value_columns:
            return holds_spoilt_numbers(table, column) and column > table.word_columns[0]
        role = role_of(table, column, is_wide=len(table) == 1)
        return not (role and role.is_sure) and not (
            holds_years(table, column) and opens_rows(table, column)
        )

    others = {*taken, *columns_headed(table, _BOUNDS)}
    return [j for j in range(table.width) if j not in others and may_hold_amounts(j)]


def _find_columns(table: InputTable, sought: Sought, taken: Collection[int]) -> list[int]:
    """The one column that can be meant, or all those of a single row."""
    found = _possible_columns(table, taken)
    if len(found) < 2:
        return found or [value_column(table, sought, taken)]
    for headings in (sought.headings & _PLAINEST, sought.headings):
        if len(headed := [j for j in columns_headed(table, headings) if j in found]) == 1:
            return headed
    if len(table) == 1 and table.headings:
        return found
    problem = f"several columns could hold the {sought.what}"
    if sought is WEIGHTS:
        raise ask_for_values(table, problem, found)
    as_table = Message("\n", Option("value", column_ranges(found)), " rounds them as a table.")
    raise ask_for_column(table, problem, "value", found, as_table)


def _down(table: InputTable, sought: Sought, column: int, fixed: Collection[int]) -> Entries:
    """The list in one column."""
    must_differ = sought is WEIGHTS or table.options.sum
    name = name_column(table, {*fixed, column}, needed=must_differ)
    if name is None and not table.options.sum:
        name = _numbers_as_names(table, {*fixed, column})
    entries = named_entries(table, name, column, may_repeat=not must_differ)
    rivals = [j for j in _possible_columns(table, fixed) if j != column]
    if rivals and table.options.value is None:
        total = rounded(add_up(entries.weights.values), 12)
        table.notes.append(taken_note(table, sought.what, column, total, rivals))
    return entries


def _numbers_as_names(table: InputTable, taken: Collection[int]) -> int | None:
    """A first column of different whole numbers, such as those of invoices."""
    cells = sample_cells(table, 0) if 0 not in taken and table.headings else []
    are_names = len(set(cells)) == len(table.sample) and all(map(str.isdecimal, cells))
    return 0 if are_names and len(set(map(len, cells))) == 1 and len(cells[0]) > 2 else None


def _across(table: InputTable, columns: list[int]) -> Entries:
    """The list in which each column is an entry, with the sum of its rows."""
    wide, _ = _wide(table, columns, ())
    if len(table) > 1:
        note_sum(table, columns, plural(len(wide.columns), "column"))
    return Entries(table, Weights(column_sums(wide.values), _headings(wide)), None)


def _table(table: InputTable, columns: list[int], fixed: Collection[int]) -> AmountTable:
    wide, name = _wide(table, columns, fixed)
    labels = [
        (
            table.headings[j][0] if opens_units(table, j) else table.heading(j) or "name",
            table.names(j),
        )
        for j in used_columns(table)
        if j == name or (j < columns[0] and j not in fixed)
    ]
    names = list(map(" ".join, zip(*(cells for _, cells in labels), strict=True)))
    rows = Labels.named(names or Numbered(len(table)))
    if labels and not table.headings and table.options.header is None:
        first = f"{table.row_place(0)} ({quote(names[0])}) is rounded like the others; "
        header = Option("header", str(table.row_numbers[0]))
        table.notes.append(Doubt(first, "if it is the header, add ", header))
    matrix = WeightMatrix(wide.values, rows, Labels.named(_headings(wide)))
    return AmountTable(matrix, wide.is_filled, labels, table.notes)


def _wide(
    table: InputTable, columns: list[int], fixed: Collection[int]
) -> tuple[WideNumbers, int | None]:
    """The numbers less their totals, and the column that names the rows."""
    used = used_columns(table)
    others = [j for j in used if j not in columns and j not in fixed]
    labels = [j for j in others if j < columns[0] or j in table.word_columns]
    if table.options.name is not None:
        labels = [find_column(table, table.options.name, "name")]
    name = label_column(table, labels) if labels else None
    if name in columns:
        cause = f"takes in column {labels[0] + 1}, which holds names"
        raise InputError(cause, "leave it out", place=Option("value"))
    wide = read_wide_numbers(table, name, [j for j in columns if j in used], gaps=DASHES)
    if gaps := int(np.count_nonzero(~wide.is_filled)):
        table.notes.append(f"{table.label}: counted {plural(gaps, 'cell')} without a figure as 0")
    return wide, name


def _headings(wide: WideNumbers) -> list[str]:
    return [label or f"column {j + 1}" for j, label in zip(wide.columns, wide.labels, strict=True)]
