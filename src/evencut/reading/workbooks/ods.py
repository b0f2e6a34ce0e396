"""The scan of an ods workbook, in which one element may stand for many rows or cells."""

from __future__ import annotations

import re
from bisect import bisect_right
from typing import NamedTuple

from evencut.reading.formats.grid import Merge
from evencut.reading.workbooks.scan import (
    UNCALCULATED,
    Archive,
    Attributes,
    CellStyle,
    SheetScan,
    cell_style,
    positions,
)

_CELLS = ("table:table-cell", "table:covered-table-cell")
_GROUPS = ("table:table-row-group", "table:table-column-group")
_VALUES = frozenset(f"office:{kind}value" for kind in ("", "string-", "date-", "time-", "boolean-"))
_DEFAULT_STYLE = "table:default-cell-style-name"
_FORMATS = ("number:number-style", "number:currency-style", "number:percentage-style")
_NUMBERS = ("number:number", "number:fraction", "number:scientific-number")
_TEXTS = ("number:text", "number:currency-symbol", "number:embedded-text")
_SIZES = {
    "style:table-row-properties": "style:row-height",
    "style:table-column-properties": "style:column-width",
}
_POINTS = {"pt": 1, "pc": 12, "px": 0.75, "in": 72, "cm": 72 / 2.54, "mm": 72 / 25.4}
_INDENT_STEP = 10  # points
_MOST_PARENTS = 20  # they could run in a circle
_MOST_PIECES = 50  # of a format


def scan_ods(archive: Archive, label: str) -> list[SheetScan]:
    """Every sheet, in the workbook's order."""
    styles = OdsStyles()
    archive.walk("styles.xml", styles.start, styles.end, styles.text)
    # LibreOffice, OpenOffice and Microsoft Office calculate; a library does not.
    is_calculated = bool(re.search(rb"generator>[^<]{0,40}Office", archive.read("meta.xml")))
    walker = _Walker(label, styles, is_calculated)
    archive.walk("content.xml", walker.start, walker.end, walker.text)
    return walker.sheets


def _count(attributes: Attributes, what: str) -> int:
    count = attributes.get("table:number-" + what)
    return max(1, int(count)) if count else 1


class _Repeat(NamedTuple):
    """A filled cell that stands for several."""

    area: Merge
    style: str
    is_percentage: bool
    fault: str


class _Walker:
    """Follows the XML of the sheets, and passes what lies outside them to the styles."""

    def __init__(self, label: str, styles: OdsStyles, is_calculated: bool) -> None:
        self.label, self.styles, self.is_calculated = label, styles, is_calculated
        self.sheets: list[SheetScan] = []
        self.open_tables = 0  # the sheet, and those in a cell's drawing
        self.closed_groups = [False]
        self.cell: Attributes = {}
        self.shown: str | None = None  # the start of the cell's text, if it has a paragraph
        self.is_in_comment = False

    def _open_sheet(self, name: str) -> None:
        self.sheet = SheetScan(name)
        self.top = self.bottom = self.column = 0
        self.row_style = ""
        self.column_starts = [0]
        self.column_styles: list[str] = []
        self.repeats: list[_Repeat] = []
        self.merges: list[tuple[Merge, int]] = []  # each with the last row that repeats it

    def start(self, tag: str, attributes: Attributes) -> None:
        self.open_tables += tag == "table:table"
        if self.open_tables > 1:
            return
        if not self.open_tables:
            self.styles.start(tag, attributes)
        elif tag in _CELLS:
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
        elif tag == "table:table":
            self._open_sheet(attributes.get("table:name", ""))

    def end(self, tag: str) -> None:
        if not self.open_tables:
            self.styles.end(tag)
        elif self.open_tables > 1:
            self.open_tables -= tag == "table:table"
        elif tag in _CELLS:
            self._close_cell(self.cell)
        elif tag in _GROUPS:
            self.closed_groups.pop()
        elif tag == "office:annotation":
            self.is_in_comment = False
        elif tag == "table:table":
            self.open_tables = 0
            self._close_sheet()

    def text(self, text: str) -> None:
        if not self.open_tables:
            self.styles.text(text)
        elif self.shown == "" and not self.is_in_comment:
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

    def _close_sheet(self) -> None:
        """Spell out the repeated cells, once they are known to be within the limit."""
        self.sheet.check_size(self.label)
        self.sheets.append(self.sheet)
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


class _Format(NamedTuple):
    is_percentage: bool
    pieces: list[str]
    branches: list[tuple[str, str]]  # a condition, and the name of the format that it picks


class OdsStyles:
    """Gathers styles from the XML that is passed to it."""

    def __init__(self) -> None:
        self.without_size: set[str] = set()  # styles of rows and columns
        self._styles: dict[str, Attributes] = {}
        self._formats: dict[str, _Format] = {}
        self._resolved: dict[tuple[str, bool], CellStyle | None] = {}
        self._style: Attributes = {}
        self._format: _Format | None = None
        self._is_in_text = False

    def start(self, tag: str, attributes: Attributes) -> None:
        """An element opens."""
        name = attributes.get("style:name", "")
        if tag in ("style:style", "style:default-style"):
            self._style = attributes
            if name and attributes.get("style:family") == "table-cell":
                self._styles[name] = attributes
        elif tag == "style:paragraph-properties":
            self._style.update(attributes)
        elif tag in _SIZES and _points(attributes.get(_SIZES[tag], "")) == 0:
            self.without_size.add(self._style.get("style:name", "?"))
        elif tag in _FORMATS:
            self._format = self._formats[name] = _Format("percentage" in tag, [], [])
        elif self._format is not None:
            self._add_to_format(self._format, tag, attributes)

    def _add_to_format(self, found: _Format, tag: str, attributes: Attributes) -> None:
        self._is_in_text = tag in _TEXTS
        if tag in _NUMBERS:
            is_scaled = float(attributes.get("number:display-factor", 1)) != 1
            found.pieces.append("0," if is_scaled else "0")
        elif tag == "style:map":
            condition = attributes.get("style:condition", "").removeprefix("value()")
            name = attributes.get("style:apply-style-name", "")
            found.branches.append((condition.strip().replace("!=", "<>")[:30], name))

    def end(self, tag: str) -> None:
        """An element closes."""
        self._is_in_text = False
        if tag in _FORMATS:
            self._format = None
        elif tag == "number:embedded-text" and self._format is not None:
            self._format.pieces.append("0")  # digits follow it

    def text(self, text: str) -> None:
        """Text between elements."""
        if self._is_in_text and self._format is not None:
            self._format.pieces.extend("\\" + character for character in text[:_MOST_PIECES])

    def resolve(self, name: str, is_percentage: bool) -> CellStyle | None:
        """A cell's style. A value that ``is_percentage`` needs no format to be one."""
        key = name, is_percentage
        if key not in self._resolved:
            code = self._code(self._inherited(name, "style:data-style-name"))
            margin = _points(self._inherited(name, "fo:margin-left")) or 0
            indent = max(1, round(margin / _INDENT_STEP)) if margin else 0
            self._resolved[key] = cell_style("0%" if is_percentage else code, indent)
        return self._resolved[key]

    def _inherited(self, name: str, attribute: str) -> str:
        for _ in range(_MOST_PARENTS):
            style = self._styles.get(name, {})
            if attribute in style:
                return style[attribute]
            name = style.get("style:parent-style-name", "")
        return ""

    def _code(self, name: str) -> str:
        branches = self._formats[name].branches[:2] if name in self._formats else []
        sections = [f"[{condition}]{self._section(other)}" for condition, other in branches]
        return ";".join([*sections, self._section(name)])

    def _section(self, name: str) -> str:
        if name not in self._formats:
            return ""
        found = self._formats[name]
        code = "".join(found.pieces[:_MOST_PIECES])
        return f"{code}%" if found.is_percentage else code


def _points(length: str) -> float | None:
    match = re.fullmatch(r"(\d{1,9}(?:\.\d*)?|\.\d+)(pt|pc|px|in|cm|mm)", length)
    return float(match[1]) * _POINTS[match[2]] if match else None
