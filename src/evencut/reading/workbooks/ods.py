"""The scan of an ods workbook, in which one element may stand for many rows or cells."""

from __future__ import annotations

import re
from bisect import bisect_right
from typing import NamedTuple

from evencut.reading.formats.grid import Merge
from evencut.reading.workbooks.archive import Archive, Attributes
from evencut.reading.workbooks.ods_styles import OdsStyles
from evencut.reading.workbooks.scan import UNCALCULATED, CellStyle, SheetScan, positions

_CELLS = ("table:table-cell", "table:covered-table-cell")
_GROUPS = ("table:table-row-group", "table:table-column-group")
_VALUES = frozenset(f"office:{kind}value" for kind in ("", "string-", "date-", "time-", "boolean-"))
_DEFAULT_STYLE = "table:default-cell-style-name"


def scan_ods(archive: Archive, label: str) -> list[SheetScan]:
    """Every sheet, in the workbook's order."""
    styles = OdsStyles()
    archive.walk("styles.xml", styles.start, styles.end, styles.text)
    # LibreOffice, OpenOffice and Microsoft Office calculate; a library does not.
    is_calculated = bool(re.search(rb"generator>[^<]{0,40}Office", archive.read("meta.xml")))
    content = _Content(label, styles, is_calculated)
    archive.walk("content.xml", content.start, content.end, content.text)
    return content.sheets


def _count(attributes: Attributes, what: str) -> int:
    count = attributes.get("table:number-" + what)
    return max(1, int(count)) if count else 1


class _Repeat(NamedTuple):
    """A filled cell that stands for several."""

    area: Merge
    style: str
    is_percentage: bool
    fault: str


class _Content:
    """Passes each piece of XML to the sheet that it is in, or else to the styles."""

    def __init__(self, label: str, styles: OdsStyles, is_calculated: bool) -> None:
        self.label, self.styles, self.is_calculated = label, styles, is_calculated
        self.sheets: list[SheetScan] = []
        self.walker: _Walker | None = None
        self.inner_tables = 0  # in a cell's drawing

    def start(self, tag: str, attributes: Attributes) -> None:
        if self.walker:
            self.inner_tables += tag == "table:table"
            if not self.inner_tables:
                self.walker.start(tag, attributes)
        elif tag == "table:table":
            self.sheets.append(SheetScan(attributes.get("table:name", "")))
            self.walker = _Walker(self.sheets[-1], self.styles, self.is_calculated)
        else:
            self.styles.start(tag, attributes)

    def end(self, tag: str) -> None:
        if not self.walker:
            self.styles.end(tag)
        elif self.inner_tables:
            self.inner_tables -= tag == "table:table"
        elif tag == "table:table":
            self.walker.finish(self.label)
            self.walker = None
        else:
            self.walker.end(tag)

    def text(self, text: str) -> None:
        (self.walker or self.styles).text(text)


class _Walker:
    """Follows one sheet's XML."""

    def __init__(self, sheet: SheetScan, styles: OdsStyles, is_calculated: bool) -> None:
        self.sheet, self.styles, self.is_calculated = sheet, styles, is_calculated
        self.top = self.bottom = self.column = 0
        self.row_style = ""
        self.column_starts = [0]
        self.column_styles: list[str] = []
        self.closed_groups = [False]
        self.cell: Attributes = {}
        self.shown: str | None = None  # the start of the cell's text, if it has a paragraph
        self.is_in_comment = False
        self.repeats: list[_Repeat] = []
        self.merges: list[tuple[Merge, int]] = []  # each with the last row that repeats it

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag in _CELLS:
            self.cell, self.shown = attributes, None
        elif tag == "text:p" and not self.is_in_comment:
            self.shown = self.shown or ""
        elif tag == "table:table-row":
            self.top, self.column = self.bottom + 1, 0
            self.bottom += _count(attributes, "rows-repeated")
            self.row_style = attributes.get(_DEFAULT_STYLE, "")
            if self._is_hidden(attributes):
                self.sheet.hidden_rows.append((self.top, self.bottom))
        elif tag == "table:table-column":
            first = self.column_starts[-1]
            self.column_starts.append(first + _count(attributes, "columns-repeated"))
            self.column_styles.append(attributes.get(_DEFAULT_STYLE, ""))
            if self._is_hidden(attributes):
                self.sheet.hidden_columns.append((first, self.column_starts[-1] - 1))
        elif tag in _GROUPS:
            is_closed = attributes.get("table:display") == "false"
            self.closed_groups.append(is_closed or self.closed_groups[-1])
        elif tag == "office:annotation":
            self.is_in_comment = True

    def end(self, tag: str) -> None:
        if tag in _CELLS:
            self._close_cell(self.cell)
        elif tag in _GROUPS:
            self.closed_groups.pop()
        elif tag == "office:annotation":
            self.is_in_comment = False

    def text(self, text: str) -> None:
        if self.shown == "" and not self.is_in_comment:
            self.shown = text.strip()[:20]

    def _is_hidden(self, attributes: Attributes) -> bool:
        return (
            attributes.get("table:visibility") in ("collapse", "filter")
            or attributes.get("table:style-name") in self.styles.without_size
            or self.closed_groups[-1]
        )

    def _close_cell(self, cell: Attributes) -> None:
        left = self.column
        self.column += _count(cell, "columns-repeated")
        if "table:number-rows-spanned" in cell or "table:number-columns-spanned" in cell:
            self.merges.append((self._spanned(left, ""), self.bottom))
        fault = self._fault(cell)
        if fault == UNCALCULATED and "table:number-matrix-rows-spanned" in cell:
            self.sheet.doubtful_arrays.append(self._spanned(left, "matrix-"))
        if fault or "office:value-type" in cell or not _VALUES.isdisjoint(cell):
            self._fill(cell, left, fault)

    def _fill(self, cell: Attributes, left: int, fault: str) -> None:
        name, right = cell.get("table:style-name", self.row_style), self.column - 1
        is_percentage = cell.get("office:value-type") == "percentage"
        self.sheet.fill(self.bottom, right, self._style(name, right, is_percentage), fault)
        if self.top < self.bottom or left < right:
            area = Merge(self.top, left, self.bottom, right)
            self.repeats.append(_Repeat(area, name, is_percentage, fault))

    def _spanned(self, left: int, kind: str) -> Merge:
        height, width = (_count(self.cell, f"{kind}{way}-spanned") for way in ("rows", "columns"))
        return Merge(self.top, left, self.top + height - 1, left + width - 1)

    def _fault(self, cell: Attributes) -> str:
        kind, shown = cell.get("office:value-type"), self.shown or ""
        if "error" in (kind, cell.get("calcext:value-type")):
            return shown if shown.startswith("#") else "#ERROR"
        if "table:formula" not in cell:
            return ""
        is_zero = float(cell.get("office:value") or 1) == 0
        has_result = any(map(cell.get, _VALUES)) or (kind == "string" and shown)
        if is_zero and not shown and not self.is_calculated:
            return UNCALCULATED
        if not has_result and not (self.is_calculated and self.shown == ""):  # an empty text
            return shown if shown.startswith("#") else UNCALCULATED
        self.sheet.results.add(not is_zero)
        return ""

    def finish(self, label: str) -> None:
        """Spell out the repeated cells, once they are known to be within the limit."""
        self.sheet.check_size(label)
        for (top, left, bottom, right), last in self.merges:
            rows = range(top, min(last, self.sheet.height) + 1) if left < self.sheet.width else ()
            self.sheet.merges += [Merge(row, left, row + bottom - top, right) for row in rows]
        for area, name, is_percentage, fault in self.repeats:
            for position in positions(area):
                if fault:
                    self.sheet.faults[position] = fault
                elif style := self._style(name, position[1], is_percentage):
                    self.sheet.styles[position] = style

    def _style(self, name: str, column: int, is_percentage: bool) -> CellStyle | None:
        if not name and column < self.column_starts[-1]:
            name = self.column_styles[bisect_right(self.column_starts, column) - 1]
        return self.styles.resolve(name or "Default", is_percentage)
