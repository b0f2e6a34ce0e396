"""Which columns of a list of sticks hold the lengths, their units, the quantities and the names."""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

from evencut.inputs import vocabulary
from evencut.reading.detect.names import name_column, text_columns
from evencut.reading.detect.roles import Role, holds_money, holds_percentages, role_of
from evencut.reading.detect.values import Sought, rival_columns, value_column
from evencut.reading.table.headings import columns_headed, sample_cells
from evencut.reading.table.input_table import InputTable
from evencut.reading.table.lookup import ask_for_column, find_column, find_columns
from evencut.reading.table.where import apply_where
from evencut.sticks.lumber import is_section, size_within
from evencut.sticks.tape import heading_unit
from evencut.sticks.units import SPELLINGS

# Beside a length, `Size` is the section, as in 2x4.
_PLAINLY_LENGTHS = vocabulary.LENGTHS - vocabulary.VOTES
_UNIT_WORDS = frozenset(filter(str.isalpha, SPELLINGS))
_SMALLER = {"ft": "in", "m": "cm"}


class StockColumns(NamedTuple):
    """The columns that are read, and those that could have been meant."""

    value: int
    smaller: int | None  # the inches beside the feet
    unit: int | None
    quantity: int | None
    name: int | None
    unused: list[int]


def choose_columns(table: InputTable) -> StockColumns:
    """The columns that the options name, and the others by their headings and cells."""
    options, taken = table.options, apply_where(table)
    # In evencut's own plans, `pieces` is what a stick gives, not how many sticks there are.
    is_plan = bool(columns_headed(table, vocabulary.OFFCUTS))
    counts = [] if is_plan else columns_headed(table, vocabulary.QUANTITIES)
    if options.quantity is not None:
        counts = [find_column(table, options.quantity, "quantity")]
    named = [] if options.name is None else [find_column(table, options.name, "name")]
    value, smaller = _length_columns(table, {*taken, *named, *counts[: bool(options.quantity)]})
    quantity = _quantity_column(table, [j for j in counts if j != value], value)
    unit = _unit_column(table, {*taken, value, *counts})
    used = {*taken, *(j for j in (value, smaller, quantity, unit) if j is not None)}
    name = name_column(table, used, needed=False)
    used |= {name} if name is not None else set()
    unused = [] if is_plan else _unused(table, used, has_quantity=quantity is not None)
    return StockColumns(value, smaller, unit, quantity, name, unused)


def _role(table: InputTable, column: int) -> Role | None:
    """What else than lengths a column of a lumber list may hold."""
    heading, cells = table.heading(column), sample_cells(table, column)
    if holds_money(table, column) and table.width > 1:
        return Role("prices")
    if vocabulary.bare(heading) in vocabulary.QUANTITIES:
        return Role("quantities")
    if vocabulary.mentions(heading, vocabulary.THICKNESSES):
        return Role("thicknesses")
    if heading and holds_percentages(table, column):
        return Role("percentages")
    is_length = vocabulary.bare(heading) in _PLAINLY_LENGTHS
    is_alone = not table.headings and len(table.value_columns) == 1
    if 2 * sum(map(is_section, cells)) > len(cells) and not is_length and not is_alone:
        return Role("cross-sections")
    return role_of(table, column)


_LENGTHS = Sought("lengths", vocabulary.LENGTHS, _role)


def _length_columns(table: InputTable, taken: set[int]) -> tuple[int, int | None]:
    """The column of lengths, and the next if that goes on in a smaller unit."""
    if (wanted := table.options.value) is not None:
        first, *more = find_columns(table, wanted, "value")
        if more == [first + 1] and _goes_on(table, first):
            return first, first + 1
        if more:
            problem = "only one column can hold the lengths"
            raise ask_for_column(table, problem, "value", [first, *more])
        return first, None
    others = [j for j in range(table.width) if j not in taken]
    pairs = [j for j in others[:100] if j + 1 not in taken and _goes_on(table, j)]
    if len(pairs) == 1:
        return pairs[0], pairs[0] + 1
    sections = {j for j in others[:100] if _role(table, j) == Role("cross-sections")}
    for known in (_PLAINLY_LENGTHS, _UNIT_WORDS, vocabulary.LENGTHS):
        if columns_headed(table, known, {*taken, *sections}):
            return value_column(table, _LENGTHS._replace(headings=known), taken | sections), None
    # Whole sizes, such as `2x4x8 stud`, say more than any bare number beside them.
    sizes = [j for j in others[:100] if _holds_sizes(table, j)]
    if len(sizes) == 1:
        return sizes[0], None
    return value_column(table, _LENGTHS._replace(headings=frozenset()), taken), None


def _holds_sizes(table: InputTable, column: int) -> bool:
    cells = sample_cells(table, column)
    return 2 * sum(size_within(cell) is not None for cell in cells) > len(cells)


def _goes_on(table: InputTable, column: int) -> bool:
    """Whether a column is in feet, and the next has the inches that are left over."""
    unit, smaller = (heading_unit(table.heading(j)) for j in (column, column + 1))
    if unit is None or _SMALLER.get(unit, "") != smaller:
        return False
    known = _PLAINLY_LENGTHS | _UNIT_WORDS
    if any(vocabulary.bare(table.heading(j)) not in known for j in (column, column + 1)):
        return False
    # The same length may be given twice, once in each unit.
    wholes = [
        cell.replace(",", ".").split(".")[0].split() for cell in sample_cells(table, column + 1)
    ]
    most = 12 if unit == "ft" else 100
    return all(int(w[0]) < most for w in wholes if w and w[0].isdecimal() and len(w[0]) < 9)


def _quantity_column(table: InputTable, counts: list[int], value: int) -> int | None:
    if table.options.quantity is None:
        counts = [j for j in counts if not _numbers_the_rows(table, j, value)]
    if len(counts) > 1:  # `Number` beside `Qty` counts the rows
        counts = columns_headed(table, vocabulary.SURE_QUANTITIES) or counts
    if len(counts) > 1:
        raise ask_for_column(table, "several columns could hold the quantities", "quantity", counts)
    return next(iter(counts), None)


def _numbers_the_rows(table: InputTable, column: int, value: int) -> bool:
    """`Number` may say how many there are, or which one it is."""
    if vocabulary.bare(table.heading(column)) != "number":
        return False
    cells = sample_cells(table, column)
    is_run = len(cells) > 1 and vocabulary.counts_up(cells) and (column < value or len(cells) > 3)
    are_codes = len(set(cells)) == len(cells) > 1 and min(map(len, cells)) > 2
    return (
        is_run
        or (are_codes and any(cell[-1] not in "05" for cell in cells))
        or bool(role_of(table, column))
    )


def _unit_column(table: InputTable, taken: Collection[int]) -> int | None:
    texts = [j for j in range(table.width) if j not in table.value_columns and j not in taken]
    headed = [j for j in columns_headed(table, vocabulary.UNITS) if j in texts]
    spelt = (
        j
        for j in text_columns(table, taken)
        if all(row[j].lower() in SPELLINGS for row in table.sample if row[j:])
    )
    return next(iter(headed), next(spelt, None))


def _unused(table: InputTable, used: set[int], *, has_quantity: bool) -> list[int]:
    """The columns of numbers that could have held the lengths or the quantities."""
    sides = columns_headed(table, vocabulary.SIDES)
    rivals = rival_columns(table, _LENGTHS, used)
    if table.options.value is not None and not has_quantity:
        rivals = [j for j in sorted(table.value_columns - used) if not _role(table, j)]
        sides += columns_headed(table, vocabulary.ASIDES | vocabulary.IDS)
    numbers = [] if has_quantity else columns_headed(table, vocabulary.QUANTITIES, used)
    return sorted({*rivals, *numbers}.difference(sides))
