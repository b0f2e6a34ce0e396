"""A list of sticks: lengths as numbers or as a tape shows them, with names and quantities."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evencut.errors import InputError, bad_value, with_fix, within
from evencut.inputs import vocabulary
from evencut.inputs.lines import SHORT, Mask, TotalLabel, add_up
from evencut.inputs.vocabulary import MAYBE_TOTAL
from evencut.inputs.weights import Weights, as_weights
from evencut.messages import Doubt, Message, Option, joined
from evencut.reading.checks import (
    empty_cell,
    note_marks,
    note_values_in_names,
    numbers_in,
    whole_numbers,
)
from evencut.reading.columns import (
    Role,
    Sought,
    ask_for_column,
    columns_headed,
    find_column,
    find_columns,
    holds_money,
    holds_percentages,
    name_column,
    rival_columns,
    role_of,
    sample_cells,
    taken_note,
    text_columns,
    value_column,
)
from evencut.reading.formats.grid import cell_at, row_spans
from evencut.reading.load import load_table
from evencut.reading.number_format import (
    COMMA,
    POINT,
    has_sign,
    is_missing,
    is_number,
    respell,
    with_point,
)
from evencut.reading.source import ReadOptions, Source
from evencut.reading.table import InputTable
from evencut.reading.totals import (
    RowLines,
    drop_rows_without_figures,
    entries_among,
    has_totals,
    total_rows,
)
from evencut.reading.where import apply_where
from evencut.sticks.lumber import count_in, is_section, size_within
from evencut.sticks.stock import Stock, counted_out, from_tape
from evencut.sticks.tape import heading_unit, parse_stock
from evencut.sticks.units import SPELLINGS, LengthFormat, ratio

_UNIT_WORDS = frozenset(filter(str.isalpha, SPELLINGS))
_SMALLER = {"ft": ("in", 12), "m": ("cm", 100)}
_MOST_JUDGED = 100  # columns
_OF_MONEY = vocabulary.words("each rate amount subtotal betrag")
_OTHER_MEASURES = vocabulary.words("kg lb lbs m2 m3 sq sqft area volume gewicht board_feet bf")
_SIZES = vocabulary.words("size section dimension dimensions profile querschnitt")


@lru_cache(maxsize=1024)
def is_length(cell: str) -> bool:
    """Whether the cell is a number, or a length under either decimal mark.

    >>> [is_length(cell) for cell in ("2,4 m", "3 x 8'", "Oak 2")]
    [True, True, False]
    """
    if re.search(r"\(\d+\)$", cell):  # which may be a count, and so is no footnote
        return False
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
    table = load_table(source, options._replace(sticks=True), is_length)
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
    if counts and None in counts:
        rows = [table.row_numbers[i] for i, count in enumerate(counts) if count is None]
        lacking = f"{table.label} has no quantity in {row_spans(rows, table.row_noun)}"
        table.notes.append(Doubt(f"{lacking}: counted as one stick"))
    quantities = [1 if count is None else count for count in counts] if counts else None
    names = None if name is None else table.names(name)
    note_values_in_names(table, None if quantities or _are_texts(lengths) else names)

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
        is_plain = is_number(cell) and (cell[-1] != ")" or is_length(cell))
        if is_plain and not has_sign(cell):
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
    for end in (0, len(table) - 1) if counts and len(table) > 2 and not lines.labelled else ():
        # A row whose quantity adds up the others' is as good as labelled.
        is_chance = len(table) == 3 and 2 * each[end] == each.sum()
        if counts and not is_chance and 2 * (counts[end] or 0) in (0, sum(filter(None, counts))):
            line = TotalLabel(lines.label(end), MAYBE_TOTAL)
            lines.labelled = dict(sorted(({end: line} | lines.labelled).items()))
    also = None
    if counts and lines.labelled:
        factors = [1 if i in lines.labelled or n is None else n for i, n in enumerate(counts)]
        also = np.array(Weights(each).exact(), object) * factors
    return entries_among(lines, also=also)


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
        note = Doubt(note, ", and ", Option("quantity"), " names the counts")
    table.notes.append(note)


class StockColumns(NamedTuple):
    """The columns that are read, and those that could have been meant."""

    value: int
    smaller: int | None  # the inches beside the feet
    unit: int | None
    quantity: int | None
    name: int | None
    unused: list[int]
    is_guessed: bool  # whether neither its heading nor a unit speaks for the column of lengths


def choose_columns(table: InputTable) -> StockColumns:
    """The columns that the options name, and the others by their headings and cells."""
    options, taken = table.options, apply_where(table)
    asked = {option: getattr(options, option) for option in ("quantity", "name")}
    named = {find_column(table, text, option) for option, text in asked.items() if text is not None}
    value, smaller = _length_columns(table, taken | named)
    taken |= {value, value if smaller is None else smaller}
    # In evencut's own plans, `pieces` is what a stick gives, not how many sticks there are.
    is_plan = bool(columns_headed(table, vocabulary.OFFCUTS)) and table.width > 3
    quantity = quantity_column(table, value, taken, is_plan=is_plan)
    unit = (
        None if holds_sizes(table, value) and _has_no_units(table) else _unit_column(table, taken)
    )
    taken |= {j for j in (quantity, unit) if j is not None}
    name = name_column(table, taken, needed=False)
    taken |= set() if name is None else {name}
    unused = [] if is_plan else _unused(table, taken, quantity)
    is_known = value in columns_headed(table, vocabulary.LENGTHS) or holds_sizes(table, value)
    is_known = is_known or bool(options.value or unit_of(table, value) or unit is not None)
    is_guessed = bool(table.headings) and table.width > 1 and not is_known
    return StockColumns(value, smaller, unit, quantity, name, unused, is_guessed)


def _length_columns(table: InputTable, taken: set[int]) -> tuple[int, int | None]:
    """The column of lengths, and the next if that goes on in a smaller unit."""
    if (wanted := table.options.value) is not None:
        first, *more = find_columns(table, wanted, "value")
        if more and not (more == [first + 1] and _goes_on(table, first)):
            problem = "only one column can hold the lengths"
            raise ask_for_column(table, problem, "value", [first, *more])
        return first, next(iter(more), None)
    others = [j for j in range(min(table.width, _MOST_JUDGED)) if j not in taken]
    pairs = [j for j in others if j + 1 not in taken and _goes_on(table, j)]
    if len(pairs) == 1:
        return pairs[0], pairs[0] + 1
    roles = {j: length_role(table, j) for j in others if j in table.value_columns}
    free = [j for j, role in roles.items() if role is None]
    sections = {j for j, role in roles.items() if role and role.holds == "cross-sections"}
    try:
        return _likeliest(table, taken, free, sections), None
    except InputError as fault:
        raise _with_counts(table, fault, free) from None


def _likeliest(table: InputTable, taken: set[int], free: list[int], sections: set[int]) -> int:
    """A heading for lengths decides, then a unit, then a size such as 2x4x8."""
    sizes = [j for j in range(min(table.width, _MOST_JUDGED)) if holds_sizes(table, j)]
    sizes = [j for j in sizes if j not in taken]
    sides = columns_headed(table, vocabulary.SIDES)
    measured = [j for j in free if unit_of(table, j) and j not in (*sides, *sizes)]
    for known in (vocabulary.PLAINLY_LENGTHS, frozenset() if measured else vocabulary.LENGTHS):
        if columns_headed(table, known, taken | sections):
            return value_column(table, _LENGTHS._replace(headings=known), taken | sections)
    # Beside the size of the stock, numbers too large for a count or a price are what is left of it.
    left = [j for j in free if j not in sizes and typical_size(table, j) >= 20]
    if sizes and any(may_be_line_totals(table, j) for j in measured + left):
        problem = "several columns could hold the lengths"
        raise ask_for_column(table, problem, "value", sorted({*sizes, *measured, *left}))
    if len(measured) == 1:
        return measured[0]
    if len(sizes) == 1 and len(left) < 2:
        return (left or sizes)[0]
    return value_column(table, _LENGTHS, taken)


def _with_counts(table: InputTable, fault: InputError, free: list[int]) -> InputError:
    """Where one of two columns could hold counts, that reading needs two options."""
    counts = [j for j in free if could_count(table, j) and not unit_of(table, j)]
    has_counts = table.options.quantity or columns_headed(table, vocabulary.QUANTITIES)
    if len(free) != 2 or not counts or has_counts:
        return fault
    ways = [
        joined(" ", [Option("value", str(sum(free) - j + 1)), Option("quantity", str(j + 1))])
        for j in counts
    ]
    both = Message("\nIf one of them counts the sticks, name both: ", joined(", or ", ways), ".")
    return with_fix(fault, Message(fault.fix, both))


def _goes_on(table: InputTable, column: int) -> bool:
    """Whether a column is in feet, and the next has the inches that are left over."""
    smaller, most = _SMALLER.get(unit_of(table, column) or "", ("", 0))
    if unit_of(table, column + 1) != smaller:
        return False
    known = vocabulary.PLAINLY_LENGTHS | _UNIT_WORDS | {""}
    is_plain = all(vocabulary.bare(table.heading(j)) in known for j in (column, column + 1))
    # `In` beside `Out` is no unit, and the same length may be given twice, once in each unit.
    if vocabulary.fold(table.heading(column + 2)) == "out" or not (is_plain or table.options.value):
        return False
    return rough_sizes(table, column + 1)[-1] < most


def _has_no_units(table: InputTable) -> bool:
    """Whether a column headed `Unit` says how lumber is sold, as in `each`."""
    cells = (
        cell for j in columns_headed(table, vocabulary.UNITS) for cell in sample_cells(table, j)
    )
    return not any(cell.lower() in SPELLINGS for cell in cells)


def _unit_column(table: InputTable, taken: Collection[int]) -> int | None:
    texts = [j for j in range(table.width) if j not in table.value_columns and j not in taken]
    headed = [j for j in columns_headed(table, vocabulary.UNITS) if j in texts]
    spelt = (
        j
        for j in text_columns(table, taken)
        if all(row[j].lower() in SPELLINGS for row in table.sample if row[j:])
    )
    return next(iter(headed), next(spelt, None))


def _unused(table: InputTable, used: set[int], quantity: int | None) -> list[int]:
    """The columns of numbers that could have held the lengths or the quantities."""
    found = set(rival_columns(table, _LENGTHS, used))
    if quantity is None:
        others = sorted(table.value_columns - used)[:_MOST_JUDGED]
        asides = columns_headed(table, vocabulary.ASIDES)
        found |= {j for j in others if j not in asides and could_count(table, j)}
        found |= set(columns_headed(table, vocabulary.QUANTITIES, used))
    return sorted(found.difference(columns_headed(table, vocabulary.SIDES)))


def length_role(table: InputTable, column: int) -> Role | None:
    """What else than lengths a column may hold."""
    if table.source.typed or table.width == 1:
        return None
    heading = table.heading(column)
    words = vocabulary.bare(heading)
    if holds_money(table, column) or (words in _OF_MONEY and len(table.value_columns) > 1):
        return Role("prices")
    if words in vocabulary.QUANTITIES:
        return Role("quantities")
    if vocabulary.mentions(heading, vocabulary.THICKNESSES):
        return Role("thicknesses")
    is_other = vocabulary.fold(heading) in _OTHER_MEASURES or vocabulary.mentions(
        heading, _OTHER_MEASURES
    )
    if is_other or (heading and holds_percentages(table, column)):
        return Role("another measure")
    return _as_sections(table, column) or role_of(table, column)


_LENGTHS = Sought("lengths", frozenset(), length_role)


def _as_sections(table: InputTable, column: int) -> Role | None:
    """2x4 is two sticks of 4 under `Length`, and with no heading and no other numbers."""
    cells, words = sample_cells(table, column), vocabulary.bare(table.heading(column))
    is_alone = len(table.value_columns) == 1
    if 2 * sum(map(is_section, cells)) <= len(cells) or words in vocabulary.PLAINLY_LENGTHS:
        return None
    return (
        Role("cross-sections", words in _SIZES or not is_alone) if words or not is_alone else None
    )


def holds_sizes(table: InputTable, column: int) -> bool:
    """Whether most cells have a size such as 2x4x8 in them."""
    cells = sample_cells(table, column)
    return 2 * sum(size_within(cell) is not None for cell in cells) > len(cells)


def unit_of(table: InputTable, column: int) -> str | None:
    """The unit in a column's heading, or else after the first of its numbers."""
    first = respell(next(iter(sample_cells(table, column)), ""))
    after = re.fullmatch(r"[\d.,/ -]+([^\d]+)", first) if column in table.value_columns else None
    return heading_unit(table.heading(column)) or (heading_unit(after[1]) if after else None)


def rough_sizes(table: InputTable, column: int) -> list[int]:
    """A column's first numbers in rising order, by the digits that open its cells."""
    starts = (re.match(r"\d{1,9}", respell(cell)) for cell in sample_cells(table, column))
    return sorted(int(start[0]) for start in starts if start) or [0]


def typical_size(table: InputTable, column: int) -> int:
    """Roughly how large a column's numbers are."""
    sizes = rough_sizes(table, column)
    return sizes[len(sizes) // 2]


def may_be_line_totals(table: InputTable, column: int) -> bool:
    """Whether a column could hold each row's length times its quantity, as on an invoice."""
    counts = columns_headed(table, vocabulary.QUANTITIES)
    if not counts:
        return False
    pairs = [(cell_at(row, column), cell_at(row, counts[0])) for row in table.sample]
    wholes = [
        (int(a), int(n)) for a, n in pairs if re.fullmatch(r"\d{1,9} [1-9]\d{0,8}", f"{a} {n}")
    ]
    return all(total % count == 0 for total, count in wholes)


def could_count(table: InputTable, column: int) -> bool:
    """Whether a column has small whole numbers that do not just number the rows."""
    cells = sample_cells(table, column)
    if not all(cell.isdecimal() and len(cell) < 4 for cell in cells):
        return False
    are_codes = any(cell[0] == "0" and cell[1:] for cell in cells)
    return not (are_codes or (column == 0 and len(cells) > 2 and vocabulary.counts_up(cells)))


def quantity_column(
    table: InputTable, value: int, taken: Collection[int], *, is_plan: bool
) -> int | None:
    """The column that is named or headed so, or one with cells such as `x3` and `(3)`."""
    if table.options.quantity is not None:
        column = find_column(table, table.options.quantity, "quantity")
        return None if column == value else column
    counts = [] if is_plan else columns_headed(table, vocabulary.QUANTITIES, taken)
    counts = [j for j in counts if not _numbers_the_rows(table, j)]
    if len(counts) > 1:  # `Number` beside `Qty` counts the rows
        counts = columns_headed(table, vocabulary.SURE_QUANTITIES) or counts
    if len(counts) > 1:
        raise ask_for_column(table, "several columns could hold the quantities", "quantity", counts)
    marked = (j for j in table.word_columns if j != value and _has_marked_counts(table, j))
    if not table.headings and unit_of(table, value):  # then a bare whole number is a count
        others = [j for j in sorted(table.value_columns - {*taken}) if could_count(table, j)]
        counts = [
            j for j in others if j > value or not vocabulary.counts_up(sample_cells(table, j))
        ]
        counts = [] if counts[1:] else counts
    return next(iter(counts), next(marked, None))


def _numbers_the_rows(table: InputTable, column: int) -> bool:
    """`Number` may say how many there are, or which one it is."""
    cells = sample_cells(table, column)
    are_whole = all(re.fullmatch(r"\d{1,18}", cell, re.A) for cell in cells)
    if vocabulary.bare(table.heading(column)) != "number" or not are_whole or len(cells) < 2:
        return False
    steps = {int(b) - int(a) for a, b in pairwise(cells)}
    is_run = len(steps) == 1 and min(steps) > 0 and (len(cells) > 2 or steps == {1})
    are_codes = len(set(cells)) == len(cells) and min(map(len, cells)) > 2
    return (is_run and column == 0) or (are_codes and any(cell[-1] not in "05" for cell in cells))


def _has_marked_counts(table: InputTable, column: int) -> bool:
    counts = [count_in(cell.lstrip("-* ")) for cell in sample_cells(table, column)]
    numbers_rows = column == 0 and counts == list(range(1, len(counts) + 1))
    return None not in counts and not numbers_rows


def read_quantities(table: InputTable, column: int) -> list[int | None]:
    """Each row's count, or None where its cell is empty."""
    if table.options.quantity is None and column not in columns_headed(
        table, vocabulary.QUANTITIES
    ):
        table.notes.append(f"{table.label}: took the quantities from {table.column_name(column)}")
    if column in table.value_columns or not _has_marked_counts(table, column):
        return whole_numbers(table, column)
    counts = [count_in(cell.lstrip("-* ")) for cell in table.cells(column)]
    for position, (cell, count) in enumerate(zip(table.cells(column), counts, strict=True)):
        if cell and count is None:
            raise bad_value(table.place(position, column), cell, "give a count, such as x3")
    return counts
