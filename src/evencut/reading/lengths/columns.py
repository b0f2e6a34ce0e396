"""Which columns of a list of sticks hold the lengths, their units and the names."""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

from evencut.errors import InputError, with_fix
from evencut.inputs import vocabulary
from evencut.messages import Message, Option, Retry
from evencut.reading.detect.names import name_column, text_columns
from evencut.reading.detect.values import Sought, rival_columns, value_column
from evencut.reading.lengths.evidence import (
    could_count,
    holds_sizes,
    length_role,
    may_be_line_totals,
    rough_sizes,
    typical_size,
    unit_of,
)
from evencut.reading.lengths.quantities import quantity_column
from evencut.reading.table.headings import column_spelling, columns_headed, sample_cells
from evencut.reading.table.input_table import InputTable
from evencut.reading.table.lookup import ask_for_column, find_column, find_columns
from evencut.reading.table.where import apply_where
from evencut.sticks.units import SPELLINGS

_LENGTHS = Sought("lengths", frozenset(), length_role)
_UNIT_WORDS = frozenset(filter(str.isalpha, SPELLINGS))
_SMALLER = {"ft": ("in", 12), "m": ("cm", 100)}
_MOST_JUDGED = 100  # columns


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
        raise _with_proposal(table, fault, free) from None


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
        raise ask_for_column(table, problem, "value", sorted({*sizes, *measured, *left}), sizes[0])
    if len(measured) == 1:
        return measured[0]
    if len(sizes) == 1 and len(left) < 2:
        return (left or sizes)[0]
    return value_column(table, _LENGTHS, taken)


def _with_proposal(table: InputTable, fault: InputError, free: list[int]) -> InputError:
    """Boards are longer than they are wide or many, so the largest numbers are the likeliest."""
    has_sizes = any(holds_sizes(table, j) for j in free)
    if len(free) < 2 or has_sizes or columns_headed(table, vocabulary.PLAINLY_LENGTHS):
        return fault
    value = max(free, key=lambda j: typical_size(table, j))
    changes = [Option("value", column_spelling(table, value))]
    counts = [j for j in free if j != value and could_count(table, j) and not unit_of(table, j)]
    has_counts = table.options.quantity or columns_headed(table, vocabulary.QUANTITIES)
    if counts and not has_counts:
        count = min(counts, key=lambda j: typical_size(table, j))
        changes.append(Option("quantity", column_spelling(table, count)))
    return with_fix(fault, Message("Choose by heading or number, as in:\n  ", Retry(*changes)))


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
