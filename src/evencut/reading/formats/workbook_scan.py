"""A look inside a workbook before Calamine reads it.

Calamine fills in every cell up to the farthest one, and reads an error or a formula that was
never calculated as empty. So sizes are checked here first, and such cells are found.
"""

from __future__ import annotations

import io
import posixpath
import re
import struct
import zipfile
from collections.abc import Callable, Iterator
from typing import TypeAlias
from xml.parsers import expat

from evencut.errors import InputError, within
from evencut.reading.formats.grid import is_too_sparse
from evencut.text import quote

MAX_UNPACKED = 500_000_000  # bytes
ErrorCells: TypeAlias = dict[tuple[int, int], str]  # text by row and column, from 1
_UNCALCULATED = "=(formula never calculated; open and save the workbook)"
_REFERENCE = re.compile(r"([A-Za-z]{1,3})(\d+)")


def scan_workbook(data: bytes, label: str) -> dict[str, ErrorCells]:
    """Each sheet's cells that hold an error; a workbook past the limits is refused."""
    if not data.startswith(b"PK"):
        return _scan_xls(data)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED:
            cause = f"a workbook may unpack to at most {MAX_UNPACKED // 10**6} MB"
            raise within(label, InputError(cause, "save the table as CSV"))
        parts = set(archive.namelist())
        if "content.xml" in parts:
            ods = _OdsScan(label)
            _walk(archive, "content.xml", ods.start)
            return {name: sheet.checked() for name, sheet in ods.sheets.items()}
        if "xl/workbook.xml" not in parts:
            return {}
        found = {}
        for name, part in _xlsx_sheets(archive):
            if part in parts:
                xlsx = _XlsxScan(_Extent(label, name))
                _walk(archive, part, xlsx.start, xlsx.text)
                xlsx.close_cell()
                found[name] = xlsx.sheet.checked()
        return found


def _walk(
    archive: zipfile.ZipFile,
    part: str,
    start: Callable[[str, dict[str, str]], None],
    text: Callable[[str], None] | None = None,
) -> None:
    parser = expat.ParserCreate()
    parser.StartElementHandler = lambda tag, attributes: start(tag.rpartition(":")[2], attributes)
    parser.CharacterDataHandler = text
    with archive.open(part) as stream:
        while block := stream.read(1 << 22):
            parser.Parse(block)
    parser.Parse(b"", True)


class _Extent:
    """How far a sheet's filled cells reach, and how many the file spells out."""

    def __init__(self, label: str, name: str) -> None:
        self.label, self.name = label, name
        self.height = self.width = self.filled = 0
        self.error_cells: ErrorCells = {}

    def fill(self, row: int, column: int) -> None:
        self.height, self.width = max(self.height, row), max(self.width, column)
        self.filled += 1

    def checked(self) -> ErrorCells:
        if is_too_sparse(self.height, self.width, self.filled):
            raise InputError(
                f"reaches row {self.height:,} and column {self.width:,} "
                f"with only {self.filled:,} cells, which is past the limit",
                "delete the far-off cells, or save the table as CSV",
                place=f"{self.label}, sheet {quote(self.name)}",
            )
        return self.error_cells


def _xlsx_sheets(archive: zipfile.ZipFile) -> Iterator[tuple[str, str]]:
    elements: list[tuple[str, dict[str, str]]] = []
    for part in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels"):
        _walk(archive, part, lambda tag, attributes: elements.append((tag, attributes)))
    targets = {a["Id"]: a["Target"] for tag, a in elements if tag == "Relationship"}
    for tag, attributes in elements:
        keys = [key for name, key in attributes.items() if name.endswith(":id")]
        if tag == "sheet" and keys and keys[0] in targets:
            yield attributes["name"], posixpath.join("xl", targets[keys[0]]).lstrip("/")


class _XlsxScan:
    def __init__(self, sheet: _Extent) -> None:
        self.sheet = sheet
        self.row = self.column = 0
        self.tag = self.kind = self.value = ""
        self.has_formula = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.tag = tag
        if tag == "c":
            self.close_cell()
            self.kind, self.column = attributes.get("t", ""), self.column + 1
            if match := _REFERENCE.fullmatch(attributes.get("r", "")):
                self.row, self.column = int(match[2]), 0
                for letter in match[1].upper():
                    self.column = 26 * self.column + ord(letter) - 64
        elif tag == "row":
            self.close_cell()
            self.row, self.column = int(attributes.get("r", self.row + 1)), 0
        elif tag == "f":
            self.has_formula = True
        elif tag in ("v", "is"):
            self.sheet.fill(self.row, self.column)
        elif tag == "extLst":  # what follows the cells has formulas of its own
            self.close_cell()
            self.kind = "str"

    def text(self, text: str) -> None:
        if self.tag == "v" and not self.value:
            self.value = text.strip()[:20]

    def close_cell(self) -> None:
        is_uncalculated = self.has_formula and not self.value and self.kind in ("", "n")
        if is_uncalculated or self.kind == "e":
            self.sheet.fill(self.row, self.column)
            fault = _UNCALCULATED if is_uncalculated else self.value or "#ERROR"
            self.sheet.error_cells[self.row, self.column] = fault
        self.kind, self.value, self.has_formula = "", "", False


class _OdsScan:
    def __init__(self, label: str) -> None:
        self.label = label
        self.sheets: dict[str, _Extent] = {}
        self.sheet = _Extent(label, "")
        self.row = self.column = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table":
            name = attributes.get("table:name", "")
            self.sheet = self.sheets.setdefault(name, _Extent(self.label, name))
            self.row = 0
        elif tag == "table-row":
            self.row += int(attributes.get("table:number-rows-repeated", 1))
            self.column = 0
        elif tag in ("table-cell", "covered-table-cell"):
            self.column += int(attributes.get("table:number-columns-repeated", 1))
            has_value = any(name.startswith("office:") for name in attributes)
            if has_value or "table:formula" in attributes:
                self.sheet.fill(self.row, self.column)
            if attributes.get("calcext:value-type") == "error":
                self.sheet.error_cells[self.row, self.column] = "#ERROR"
            elif "table:formula" in attributes and "office:value-type" not in attributes:
                self.sheet.error_cells[self.row, self.column] = _UNCALCULATED


def _scan_xls(data: bytes) -> dict[str, ErrorCells]:
    """Error cells of an old binary workbook, whose sheets cannot pass 65,536 by 256 cells.

    The records are followed from the first for as long as they lie end to end, as they do in a
    file written in one go.
    """
    base = at = data.find(b"\x09\x08\x10\x00\x00\x06\x05\x00")
    starts: dict[int, str] = {}
    found: dict[str, ErrorCells] = {}
    error_cells: ErrorCells = {}
    while 0 <= at <= len(data) - 4:
        kind, size = struct.unpack_from("<HH", data, at)
        record = data[at + 4 : at + 4 + size]
        if not kind or size > 8224 or len(record) < size:
            break
        if kind == 0x85 and size > 8:  # a sheet's place and name
            name = record[8:].decode("utf-16-le" if record[7] & 1 else "latin-1", "replace")
            starts[base + int.from_bytes(record[:4], "little")] = name
        elif at in starts:
            error_cells = found.setdefault(starts[at], {})
        is_error = kind == 0x205 and size == 8 and record[7] == 1
        is_failed_formula = kind == 6 and record[6:7] + record[12:14] == b"\x02\xff\xff"
        if is_error or is_failed_formula:
            row, column = struct.unpack_from("<HH", record)
            error_cells[row + 1, min(column, 255) + 1] = "#ERROR"
        at += 4 + size
    return found
