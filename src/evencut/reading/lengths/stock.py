"""A list of sticks: lengths as numbers or as a tape shows them, with names and quantities."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from evencut.errors import InputError, within
from evencut.inputs.vocabulary import MAYBE_TOTAL
from evencut.inputs.weights import Weights, as_weights
from evencut.messages import Doubt, Message, Option
from evencut.reading.detect.cell_kinds import is_missing
from evencut.reading.detect.number_format import (
    COMMA,
    POINT,
    has_sign,
    is_number,
    respell,
    with_point,
)
from evencut.reading.detect.values import taken_note
from evencut.reading.lengths.columns import StockColumns, choose_columns
from evencut.reading.lengths.evidence import unit_of
from evencut.reading.lengths.quantities import read_quantities
from evencut.reading.load import load_table
from evencut.reading.source import ReadOptions, Source
from evencut.reading.table.checks import empty_cell
from evencut.reading.table.input_table import InputTable, Mask
from evencut.reading.table.numbers import note_marks, numbers_in
from evencut.reading.totals.judge import entries_among
from evencut.reading.totals.labelled import add_up
from evencut.reading.totals.lines import SHORT, TotalLabel
from evencut.reading.totals.rows import RowLines, drop_rows_without_figures, has_totals, total_rows
from evencut.sticks.lumber import size_within
from evencut.sticks.stock import Stock, counted_out, from_tape
from evencut.sticks.tape import heading_unit, parse_stock
from evencut.sticks.units import SPELLINGS, LengthFormat, ratio


@lru_cache(maxsize=1024)
def is_length(cell: str) -> bool:
    """Whether the cell is a number, or a length under either decimal mark.

    >>> [is_length(cell) for cell in ("2,4 m", "3 x 8'", "Oak 2")]
    [True, True, False]
    """
    if is_number(cell):
        return True
    if not re.match(r"[-+.,]?[\d¼-¾⅐-⅞]", respell(cell)):
        return False
    for mark in (POINT, COMMA):
        try:
            parse_stock(with_point(cell, mark))
        except InputError:
            continue
        return True
    return False


def read_stock(source: Source, options: ReadOptions) -> Stock:
    """The sticks that a table lists, with all notes. A column of plain numbers stays an array."""
    table = load_table(source, options, is_length)
    columns = choose_columns(table)
    value, name = columns.value, columns.name
    table.mark(name=[name], value=[value, columns.smaller])
    table.mark(quantity=[columns.quantity], unit=[columns.unit])
    drop_rows_without_figures(table, name, [value])
    unit, lengths = _lengths(table, columns)
    counts = None if columns.quantity is None else read_quantities(table, columns.quantity)
    if (
        has_totals(table, name)
        and not (kept := _sticks(table, columns, lengths, unit, counts)).all()
    ):
        table.keep(kept)
        lengths = lengths[kept]
        counts = counts and [n for n, keep in zip(counts, kept, strict=True) if keep]
    if columns.quantity is not None and counts is not None and None in counts:
        raise empty_cell(table, counts.index(None), columns.quantity, "a quantity")
    quantities = cast("list[int] | None", counts)
    names = None if name is None else table.names(name)

    def place(position: int) -> str:
        return table.place(position, value)

    if _are_texts(lengths):
        stock = from_tape(lengths.tolist(), names, place, bare_unit=unit, quantities=quantities)
    else:
        weights = Weights(lengths, names, "lengths")
        stock = Stock(counted_out(weights, quantities, place) if quantities else weights, unit)
    _note_columns(table, columns, stock)
    return stock._replace(notes=(*table.notes, *stock.notes))


def _are_texts(lengths: NDArray[Any]) -> bool:
    return isinstance(lengths[0], str)


def _lengths(table: InputTable, columns: StockColumns) -> tuple[str | None, NDArray[Any]]:
    """The unit of bare numbers, and each row's number or else its text for the tape's parser."""
    value, unit = columns.value, heading_unit(table.heading(columns.value))
    units = [] if columns.unit is None else table.distinct(columns.unit)[0]
    suffixes = None if columns.unit is None else table.cells(columns.unit)
    if len(units) == 1 and units[0].lower() in SPELLINGS:
        unit, suffixes = SPELLINGS[units[0].lower()], None
    if columns.smaller is not None:
        return unit, np.array(_in_two_units(table, value, columns.smaller), object)
    if suffixes is None and _are_plain(table, value):
        return unit, numbers_in(table, value).values
    return unit, np.array(_length_texts(table, value, suffixes or unit), object)


def _are_plain(table: InputTable, column: int) -> bool:
    """Whether all cells are bare numbers. A cell that is no length at all is an error."""
    cells, are_plain = table.cells(column), True
    for position in table.irregular_numbers(column):
        cell = cells[position]
        if cell.isdecimal() or (is_number(cell) and not has_sign(cell)):
            continue
        if is_missing(cell):
            raise empty_cell(table, position, column, "a length")
        if has_sign(cell) or not (is_length(cell) or size_within(cell)):
            parse_stock(cell, table.place(position, column))
        are_plain = False
    return are_plain


def _length_texts(
    table: InputTable, column: int, units: Sequence[str] | str | None, empty: str | None = None
) -> list[str]:
    """Each cell with a decimal point, and with the unit of its row or column if it has none."""
    mark, texts = table.decimal_mark([column]), []
    for position, cell in enumerate(table.cells(column)):
        if is_missing(cell) and empty is None:
            raise empty_cell(table, position, column, "a length")
        size = size_within(cell)
        length = size if size and not is_length(cell) else cell
        try:
            text = with_point(length, mark) if cell.strip("-–—") else empty or ""
        except InputError as fault:
            raise within(table.place(position, column), fault, " ") from None
        suffix = units if isinstance(units, str) else units and units[position]
        is_bare = suffix and not re.search(r"[^\d\s./x×х*¼-¾⅐-⅞+-]", text)
        # A column's unit applies to bare numbers anyway, but a size would take the trade's.
        is_bare = is_bare and (not isinstance(units, str) or empty or size_within(text))
        texts.append(f"{text} {suffix}" if is_bare else text)
    note_marks(table, [column])
    return texts


def _in_two_units(table: InputTable, larger: int, smaller: int) -> list[str]:
    """Feet and inches from two columns, of which one may be empty."""
    texts = []
    for column in (larger, smaller):
        texts.append(_length_texts(table, column, unit_of(table, column), "0"))
    for position, cells in enumerate(zip(table.cells(larger), table.cells(smaller), strict=True)):
        if not any(cells):
            raise empty_cell(table, position, larger, "a length")
    both = f"{table.column_name(larger)} and {table.column_name(smaller)}"
    table.notes.append(f"{table.label}: read {both} together as one length")
    return [a if b.startswith("0 ") else f"{a} {b}" for a, b in zip(*texts, strict=True)]


def _sticks(
    table: InputTable,
    columns: StockColumns,
    lengths: NDArray[Any],
    unit: str | None,
    counts: list[int | None] | None,
) -> Mask:
    """Which rows are sticks. A total may add up the lengths, or each times its quantity."""
    value, name = columns.value, columns.name
    if len(table) > SHORT and _are_texts(lengths) and not total_rows(table, name, [value]):
        return np.ones(len(table), bool)
    each = _in_one_unit(table, lengths, value, unit) if _are_texts(lengths) else lengths
    lines = RowLines(table, name, [value], each)
    lines.may_be_turnout, lines.are_round = False, True
    for end in (0, len(table) - 1) if counts and len(table) > 2 else ():
        # A row whose quantity adds up the others' is as good as labelled.
        is_chance = len(table) == 3 and 2 * each[end] == each.sum()
        if counts and not is_chance and 2 * (counts[end] or 0) in (0, sum(filter(None, counts))):
            line = TotalLabel(
                lines.label(end), MAYBE_TOTAL, lines.where([end]), lines.way_out([end])
            )
            lines.labelled = dict(sorted(({end: line} | lines.labelled).items()))
    also = None
    if counts and lines.labelled:
        factors = [1 if i in lines.labelled or n is None else n for i, n in enumerate(counts)]
        also = np.array(Weights(each).exact(), object) * factors
    return entries_among(lines, table.notes, is_filtered=table.is_filtered, also=also)


def _in_one_unit(
    table: InputTable, texts: NDArray[Any], column: int, unit: str | None
) -> NDArray[Any]:
    """Each row's stock in the first unit met, to be added up."""
    stock = [parse_stock(text, table.place(i, column)) for i, text in enumerate(texts)]
    common = unit or next((m.unit for _, m in stock if m.unit), None)
    return as_weights([n * m.amount * ratio(m.unit, common) for n, m in stock]).values


def _note_columns(table: InputTable, columns: StockColumns, stock: Stock) -> None:
    """Name the column of lengths and its sum, where another could have been meant."""
    if not (columns.unused or columns.is_guessed):
        return
    total = LengthFormat(stock.unit).given(add_up(stock.weights.values))
    note = taken_note(table, "lengths", columns.value, total, columns.unused)
    if columns.unused and columns.quantity is None:
        counts = Message(", and ", Option("quantity"), " names the counts")
        table.notes.append(Doubt(note, Option("value"), " takes another", counts))
    else:
        table.notes.append(Message(note, Option("value"), " takes another"))
