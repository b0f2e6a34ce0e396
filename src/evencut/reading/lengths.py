"""A list of sticks: lengths as numbers or as a tape shows them, with names and quantities."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple, cast

import numpy as np

from evencut.errors import InputError, within
from evencut.inputs import vocabulary
from evencut.inputs.weights import Weights
from evencut.messages import Message, Option
from evencut.reading.detect.columns import name_column, text_columns, value_column
from evencut.reading.detect.number_format import (
    COMMA,
    POINT,
    PlaceOf,
    has_sign,
    is_number,
    with_point,
)
from evencut.reading.detect.total_rows import total_rows
from evencut.reading.detect.totals import find_totals
from evencut.reading.load import load_table
from evencut.reading.source import ReadOptions, Source
from evencut.reading.table.checks import empty_cell
from evencut.reading.table.headings import column_spelling, columns_headed
from evencut.reading.table.input_table import InputTable
from evencut.reading.table.lookup import ask_for_column, find_column
from evencut.reading.table.one_column import numbers_in, whole_numbers
from evencut.reading.table.where import apply_where
from evencut.sticks.tape import heading_unit, parse_stock
from evencut.sticks.units import SPELLINGS, ratio
from evencut.text import listing


class LengthList(NamedTuple):
    """Sticks as a file lists them: ``plain`` numbers, or else ``cells`` for the tape's parser."""

    plain: Weights | None
    cells: Sequence[str]  # with a decimal point and no thousands marks
    names: Sequence[str] | None
    heading: str  # may name a unit
    quantities: list[int] | None
    place: PlaceOf
    notes: list[str]


@lru_cache(maxsize=1024)
def is_length(cell: str) -> bool:
    """Whether the cell is a number, or a length under either decimal mark.

    >>> [is_length(cell) for cell in ("2,4 m", "3 x 8'", "Oak 2")]
    [True, True, False]
    """
    if is_number(cell):
        return True
    if not re.match(r"[-+.,]?[\d¼-¾⅐-⅞]", cell):
        return False
    for mark in (POINT, COMMA):
        try:
            parse_stock(with_point(cell, mark))
        except InputError:
            continue
        return True
    return False


def read_lengths(source: Source, options: ReadOptions) -> LengthList:
    """One list of lengths. Names may repeat."""
    table = load_table(source, options, is_length)
    value, name, quantity, unit = _choose_columns(table)
    labelled = total_rows(table, name, [value])
    heading = table.heading(value)
    units = [] if unit is None else table.distinct(unit)[0]
    if len(units) == 1 and units[0].lower() in SPELLINGS:
        heading, unit = f"({units[0]})", None
    plain, cells = None, []
    if unit is None and _are_plain(table, value):
        plain = numbers_in(table, value)
    else:
        cells = _length_texts(table, value, unit)
    counts = None if quantity is None else whole_numbers(table, quantity)
    if labelled:
        each = _in_one_unit(table, cells, value, heading) if plain is None else plain.values
        factors = [1 if i in labelled or n is None else n for i, n in enumerate(counts or [])]
        also = np.array(Weights(each).exact(), object) * factors if counts else None
        totals = find_totals(labelled, each, table.notes, is_filtered=table.is_filtered, also=also)
        kept = table.drop(totals)
        plain = None if plain is None else Weights(plain.values[kept])
        cells = [cell for cell, keep in zip(cells, kept, strict=False) if keep]
        counts = counts and [n for n, keep in zip(counts, kept, strict=True) if keep]
    if not len(table):
        raise InputError("has no rows but totals", "give at least one length", place=table.label)
    if quantity is not None and counts is not None and None in counts:
        raise empty_cell(table, counts.index(None), quantity, "a quantity")
    quantities = cast("list[int] | None", counts)
    names = None if name is None else table.names(name)
    return LengthList(
        plain, cells, names, heading, quantities, lambda i: table.place(i, value), table.notes
    )


def _choose_columns(table: InputTable) -> tuple[int, int | None, int | None, int | None]:
    """The columns of the lengths, names, quantities and units."""
    options, taken = table.options, apply_where(table)
    # In evencut's own plans, `pieces` is what a stick gives, not how many sticks there are.
    is_plan = bool(columns_headed(table, vocabulary.OFFCUTS))
    counts = [] if is_plan else columns_headed(table, vocabulary.QUANTITIES)
    if options.quantity is not None:
        counts = [find_column(table, options.quantity, "quantity")]
    named = [] if options.name is None else [find_column(table, options.name, "name")]
    others = {*taken, *named, *counts}
    # Beside a length, `Size` is the section, as in 2x4.
    plainly = vocabulary.LENGTHS - vocabulary.VOTES
    known = plainly if columns_headed(table, plainly) else vocabulary.LENGTHS
    value = value_column(table, known, others if table.value_columns - others else (), "lengths")
    counts = [j for j in counts if j != value]
    if len(counts) > 1:  # `Number` beside `Qty` counts the rows
        counts = columns_headed(table, vocabulary.SURE_QUANTITIES) or counts
    if len(counts) > 1:
        raise ask_for_column(table, "several columns could hold the quantities", "quantity", counts)
    units = [
        j
        for j in columns_headed(table, vocabulary.UNITS)
        if j not in table.value_columns and j != value
    ]
    taken |= {value, *counts, *units}
    for j in text_columns(table, taken):
        if not units and all(row[j].lower() in SPELLINGS for row in table.sample if row[j:]):
            units = [j]
    name = name_column(table, {*taken, *units}, needed=False)
    passed_over = {*taken, *columns_headed(table, vocabulary.ASIDES | vocabulary.IDS), name}
    unused = sorted(table.value_columns - passed_over)
    if unused and not counts and not is_plan:
        shown = listing([column_spelling(table, j) for j in unused])
        unused_note = f"{table.label}: did not use column {shown}; "
        table.notes.append(Message(unused_note, Option("quantity"), " names the counts"))
    return value, name, next(iter(counts), None), next(iter(units), None)


def _are_plain(table: InputTable, column: int) -> bool:
    """Whether all cells are bare numbers. A cell that is no length at all is an error."""
    cells, are_plain = table.cells(column), True
    for position in table.irregular_numbers(column):
        cell = cells[position]
        if cell.isdecimal() or (is_number(cell) and not has_sign(cell)):
            continue
        if not cell:
            raise empty_cell(table, position, column, "a length")
        if has_sign(cell) or not is_length(cell):
            parse_stock(cell, table.place(position, column))
        are_plain = False
    return are_plain


def _length_texts(table: InputTable, column: int, unit: int | None) -> list[str]:
    mark = table.decimal_mark([column])
    units = [""] * len(table) if unit is None else table.cells(unit)
    cells = []
    for position, (cell, suffix) in enumerate(zip(table.cells(column), units, strict=True)):
        if not cell:
            raise empty_cell(table, position, column, "a length")
        try:
            text = with_point(cell, mark)
        except InputError as fault:
            raise within(table.place(position, column), fault, " ") from None
        is_bare = suffix and not re.search(r"[^\d\s./x×*¼-¾⅐-⅞+-]", text)
        cells.append(f"{text} {suffix}" if is_bare else text)
    return cells


def _in_one_unit(table: InputTable, cells: list[str], column: int, heading: str) -> np.ndarray:
    """Each row's stock in the first unit met, to be added up."""
    stock = [parse_stock(cell, table.place(i, column)) for i, cell in enumerate(cells)]
    common = heading_unit(heading) or next((m.unit for _, m in stock if m.unit), None)
    sizes = [n * m.amount * (ratio(m.unit, common) if m.unit else 1) for n, m in stock]
    return np.array(sizes, object)
