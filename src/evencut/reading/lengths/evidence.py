"""What the heading and the cells of a column say of it, in a list of sticks."""

from __future__ import annotations

import re

from evencut.inputs import vocabulary
from evencut.reading.detect.number_format import respell
from evencut.reading.detect.roles import Role, holds_money, holds_percentages, role_of
from evencut.reading.formats.grid import cell_at
from evencut.reading.table.headings import columns_headed, sample_cells
from evencut.reading.table.input_table import InputTable
from evencut.sticks.lumber import is_section, size_within
from evencut.sticks.tape import heading_unit

_OF_MONEY = vocabulary.words("each rate amount subtotal betrag")
_OTHER_MEASURES = vocabulary.words("kg lb lbs m2 m3 sq sqft area volume gewicht board_feet bf")
_SIZES = vocabulary.words("size section dimension dimensions profile querschnitt")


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
    return not (column == 0 and len(cells) > 2 and vocabulary.counts_up(cells))
