"""What a look inside a sheet finds before Calamine reads it, in any format.

Calamine fills in every cell up to the farthest one, reads an error or a formula that was never
calculated as empty or 0, and tells nothing of styles or of what is hidden.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple, TypeAlias

from evencut.errors import InputError
from evencut.reading.formats.grid import Merge, is_too_sparse
from evencut.reading.workbooks.number_formats import NumberFormat, parse_format
from evencut.text import quote

Position: TypeAlias = tuple[int, int]  # a row from 1 and a column from 0
Span: TypeAlias = tuple[int, int]  # the first and last of some rows or columns
# LibreOffice keeps a stored 0 until these keys are pressed. Messages show 60 characters of a cell.
UNCALCULATED = "=(formula never calculated; open, Ctrl+Shift+F9, then save)"
_ERRORS = {
    0x00: "#NULL!",
    0x07: "#DIV/0!",
    0x0F: "#VALUE!",
    0x17: "#REF!",
    0x1D: "#NAME?",
    0x24: "#NUM!",
    0x2A: "#N/A",
}


class CellStyle(NamedTuple):
    """The part of a cell's style that bears on its meaning."""

    number_format: NumberFormat | None
    indent: int


def cell_style(code: str, indent: int) -> CellStyle | None:
    """The style with this format code and level of indent; None if it is only for the looks."""
    number_format = parse_format(code)
    return CellStyle(number_format, indent) if number_format or indent else None


def error_text(code: int) -> str:
    """An error that a binary workbook stores as a number."""
    return _ERRORS.get(code, "#ERROR")


def positions(area: Merge) -> Iterator[Position]:
    """Every cell of a range."""
    return product(range(area.top, area.bottom + 1), range(area.left, area.right + 1))


class SheetScan:
    """One sheet's findings.

    Attributes:
        filled: How many cells with a value the file spells out.
        faults: The text for each error, and for each formula that was never calculated.
        doubtful_arrays: The ranges of array formulas in which an empty cell or 0 is no result.
        results: For the other formulas, whether any gave 0 (False) and any something else (True).
    """

    def __init__(self, name: str) -> None:
        self.name = name
        self.height = self.width = self.filled = 0
        self.faults: dict[Position, str] = {}
        self.styles: dict[Position, CellStyle] = {}
        self.doubtful_arrays: list[Merge] = []
        self.results: set[bool] = set()
        self.merges: list[Merge] = []
        self.hidden_rows: list[Span] = []
        self.hidden_columns: list[Span] = []

    def fill(self, row: int, column: int, style: CellStyle | None = None, fault: str = "") -> None:
        """Record a cell that holds something."""
        self.filled += 1
        if row > self.height:
            self.height = row
        if column >= self.width:
            self.width = column + 1
        if fault:
            self.faults[row, column] = fault
        elif style:
            self.styles[row, column] = style

    def check_size(self, label: str) -> None:
        """Refuse a sheet that would cost far more to fill in than its file's size."""
        if is_too_sparse(self.height, self.width, self.filled):
            raise InputError(
                f"reaches row {self.height:,} and column {self.width:,} "
                f"with only {self.filled:,} cells, which is past the limit",
                "delete the far-off cells, or save the table as CSV",
                place=f"{label}, sheet {quote(self.name)}",
            )
