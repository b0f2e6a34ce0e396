"""Give numbers the unit or the percent sign that their format shows."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal
from typing import TypeAlias

from evencut.inputs import vocabulary
from evencut.reading.detect.number_format import is_number
from evencut.reading.formats.grid import StoredNumber, cell_at, row_spans
from evencut.reading.workbooks.number_formats import Suffix
from evencut.reading.workbooks.scan import Position, SheetScan

Rows: TypeAlias = dict[int, list[str]]  # by their numbers, which rise


def add_units(rows: Rows, scan: SheetScan) -> None:
    """Write each length with its unit."""
    for (row, column), suffix in _suffixes(rows, scan):
        if suffix.text != "%":
            rows[row][column] = StoredNumber(f"{rows[row][column]} {suffix.text}")


def add_percent_signs(rows: Rows, scan: SheetScan, wide: bool) -> str:
    """Write percentages as such, and say where they had to stay fractions.

    Among other numbers, 4.6% stays the 0.046 that the workbook calculates with.
    """
    shifts = {at: suffix.shift for at, suffix in _suffixes(rows, scan) if suffix.text == "%"}
    if not shifts:
        return ""
    mixed = _columns_with_other_numbers(rows, shifts, wide)
    if wide and mixed:
        mixed = {column for _, column in shifts}
    fractions = set()
    for (row, column), shift in shifts.items():
        if column not in mixed:
            rows[row][column] = StoredNumber(_shifted(rows[row][column], shift) + "%")
        elif shift and rows[row][column] != "0":
            fractions.add(column + 1)
    if not fractions:
        return ""
    columns = row_spans(sorted(fractions), "column")
    return f"the percentages in {columns} stand among other numbers, so 50% is read as 0.5"


def _suffixes(rows: Rows, scan: SheetScan) -> Iterator[tuple[Position, Suffix]]:
    """The numbers that are still bare, though their format gives them a suffix."""
    for (row, column), style in scan.styles.items():
        cell = cell_at(rows.get(row, ()), column)
        if style.number_format and type(cell) is StoredNumber and cell[-1].isdigit():
            suffix = style.number_format.suffix(float(cell))
            if suffix.text:
                yield (row, column), suffix


def _columns_with_other_numbers(rows: Rows, shifts: dict[Position, int], wide: bool) -> set[int]:
    """Zeros do not count, nor do the years that head the percentages."""
    first_rows: dict[int, int] = {}
    for row, column in shifts:
        first_rows[column] = min(row, first_rows.get(column, row))
    top, mixed = min(first_rows.values()), set()
    for row, cells in rows.items():
        for column, cell in enumerate(cells):
            if column in mixed or (row, column) in shifts or not (wide or column in first_rows):
                continue
            is_heading = row < first_rows.get(column, top) and vocabulary.is_year(cell)
            if cell.strip("0.,") and "%" not in cell and not is_heading and is_number(cell):
                mixed.add(column)
    return mixed


def _shifted(number: str, places: int) -> str:
    """A number times a power of ten, which no float and no decimal context rounds.

    >>> _shifted("0.046", 2), _shifted("1e-05", 2), _shifted("1", 2)
    ('4.6', '0.001', '100')
    """
    digits, _, exponent = number.partition("e")
    return format(Decimal(f"{digits}e{int(exponent or 0) + places}"), "f")
