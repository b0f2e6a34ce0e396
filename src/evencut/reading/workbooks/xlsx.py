"""The scan of an xlsx workbook."""

from __future__ import annotations

import re
from functools import lru_cache

from evencut.reading.formats.grid import Merge
from evencut.reading.workbooks.scan import (
    BUILT_IN,
    UNCALCULATED,
    Archive,
    Attributes,
    CellStyle,
    SheetScan,
    cell_style,
)

_TRUE = ("1", "true")
_RANGE = re.compile(r"([A-Z]{1,3})(\d{1,9})(?::([A-Z]{1,3})(\d{1,9}))?", re.A)
_XLSXWRITER_ENGINE = "124519"


def scan_xlsx(archive: Archive, book: str) -> list[SheetScan]:
    """Every sheet, in the workbook's order."""
    elements = archive.elements(book, "sheet", "calcPr")
    is_pending = any(_awaits_calculation(a) for tag, a in elements if tag == "calcPr")
    listed = [attributes for tag, attributes in elements if tag == "sheet"]
    keys = [next((v for name, v in a.items() if name.endswith(":id")), "") for a in listed]
    styles = _read_styles(archive, archive.styles_part(book))
    sheets = [SheetScan(attributes.get("name", "")) for attributes in listed]
    for sheet, part in zip(sheets, archive.sheet_parts(book, keys), strict=True):
        walker = _Walker(sheet, styles, is_pending)
        archive.walk(part, walker.start, text=walker.text)
        walker.close_cell()
    return sheets


def _awaits_calculation(settings: Attributes) -> bool:
    """A writer that cannot calculate asks for it on loading, and a spreadsheet drops that mark."""
    is_put_off = settings.get("calcOnSave") == "0" and settings.get("calcId") == _XLSXWRITER_ENGINE
    return settings.get("fullCalcOnLoad") in _TRUE or is_put_off


def _read_styles(archive: Archive, part: str) -> dict[str, CellStyle | None]:
    """The styles by their numbers, as a cell spells those."""
    lists = ("numFmts", "cellStyleXfs", "cellXfs", "dxfs", "extLst")
    codes, formats, indents, inside = dict(BUILT_IN), [], {}, ""
    for tag, attributes in archive.elements(part, *lists, "numFmt", "xf", "alignment"):
        if tag in lists:
            inside = tag
        elif (inside, tag) == ("numFmts", "numFmt"):
            codes[int(attributes["numFmtId"])] = attributes.get("formatCode", "")
        elif (inside, tag) == ("cellXfs", "xf"):
            formats.append(int(attributes.get("numFmtId", 0)))
        elif (inside, tag) == ("cellXfs", "alignment"):
            indents[len(formats) - 1] = int(attributes.get("indent", 0))
    return {
        str(n): cell_style(codes.get(key, ""), indents.get(n, 0)) for n, key in enumerate(formats)
    }


@lru_cache(maxsize=1 << 15)
def _column(letters: str) -> int:
    number = 0
    for letter in letters[:7].upper():
        number = 26 * number + ord(letter) - 64
    return number - 1


def _ranges(attributes: Attributes) -> list[Merge]:
    """The range that an element refers to, if it is one."""
    match = _RANGE.fullmatch(attributes.get("ref", "").replace("$", "").upper())
    if not match:
        return []
    top, bottom = sorted([int(match[2]), int(match[4] or match[2])])
    left, right = sorted([_column(match[1]), _column(match[3] or match[1])])
    return [Merge(top, left, bottom, right)]


def _is_hidden(attributes: Attributes, size: str) -> bool:
    return attributes.get("hidden") in _TRUE or float(attributes.get(size) or 1) == 0


class _Walker:
    """Follows a sheet's XML. A cell is closed by what comes next, which saves a call for each."""

    def __init__(
        self, sheet: SheetScan, styles: dict[str, CellStyle | None], is_pending: bool
    ) -> None:
        self.sheet, self.styles, self.is_pending = sheet, styles, is_pending
        self.row, self.column = 0, -1
        self.tag = ""
        self.cell: Attributes | None = None
        self.formula: Attributes | None = None
        self.value: str | None = None

    def start(self, tag: str, attributes: Attributes) -> None:
        self.tag = tag = tag.rpartition(":")[2] if ":" in tag else tag
        if tag == "c":
            self._open_cell(attributes)
        elif tag in ("v", "is"):
            self.value = ""
        elif tag == "f":
            self.formula = attributes
        elif tag == "row":
            self.close_cell()
            self.row, self.column = int(attributes.get("r", self.row + 1)), -1
            if _is_hidden(attributes, "ht"):
                self.sheet.hidden_rows.append((self.row, self.row))
        elif tag == "col" and "min" in attributes and _is_hidden(attributes, "width"):
            first = int(attributes["min"])
            self.sheet.hidden_columns.append((first - 1, int(attributes.get("max", first)) - 1))
        elif tag == "mergeCell":
            self.sheet.merges += _ranges(attributes)
        elif tag == "extLst":  # what follows the cells has formulas of its own
            self.close_cell()

    def text(self, text: str) -> None:
        if self.tag in ("v", "t") and self.value is not None and len(self.value) < 20:
            self.value += text.strip()[:20]

    def _open_cell(self, attributes: Attributes) -> None:
        self.close_cell()
        self.cell = attributes
        if reference := attributes.get("r"):
            letters = reference.rstrip("0123456789")
            self.row, self.column = int(reference[len(letters) :]), _column(letters)
        else:
            self.column += 1

    def close_cell(self) -> None:
        cell = self.cell
        if cell is not None:
            kind, fault = cell.get("t", "n"), ""
            if self.formula is not None:
                fault = self._check_formula(self.formula, kind)
            if kind == "e":
                fault = fault or self.value or "#ERROR"
            if fault or self.value is not None:
                self.sheet.fill(self.row, self.column, self.styles.get(cell.get("s", "0")), fault)
        self.cell = self.formula = self.value = None

    def _check_formula(self, formula: Attributes, kind: str) -> str:
        is_zero = kind == "n" and self.value == "0"
        is_empty_text = kind in ("str", "inlineStr") and self.value == ""
        is_uncalculated = self.is_pending if is_zero or is_empty_text else not self.value
        if formula.get("t") in ("array", "dataTable") and (is_uncalculated or self.is_pending):
            self.sheet.doubtful_arrays += _ranges(formula)
        if is_uncalculated:
            return UNCALCULATED
        self.sheet.results.add(not is_zero)
        return ""
