"""The scan of an xls workbook: a stream of binary records in an OLE container."""

from __future__ import annotations

import io
from collections.abc import Iterator
from struct import iter_unpack, unpack_from

from evencut.reading.formats.grid import Merge
from evencut.reading.workbooks.scan import (
    BUILT_IN,
    UNCALCULATED,
    CellStyle,
    SheetScan,
    cell_style,
    error_text,
)

_BEGIN, _END, _PASSWORD, _SHEET, _FORMAT, _STYLE = 0x809, 0x0A, 0x2F, 0x85, 0x41E, 0xE0
_ENGINE, _INDEX, _STALE = 0x1C1, 0x20B, 0x5E
_ROW, _COLUMNS, _MERGES = 0x208, 0x7D, 0xE5
_FORMULA, _FORMULA_TEXT, _TRUTH_OR_ERROR, _NUMBERS = 0x06, 0x207, 0x205, 0xBD
_CELLS = frozenset([0x203, 0x27E, 0xFD, 0x204, 0xD6])  # numbers and texts
_TEXT_RESULT, _ERROR_RESULT, _EMPTY_RESULT = 0, 2, 3
_CALCULATE_ON_LOAD = 2  # of a formula
_HIDDEN = 0x20  # of a row


def scan_xls(data: bytes) -> list[SheetScan]:
    """Every sheet, in the workbook's order."""
    stream = _workbook_stream(data)
    book = _Book(stream)
    starts = sorted(start for start, _ in book.sheets)
    if len(set(starts)) < len(starts):
        raise ValueError("two sheets share their cells")
    ends = dict(zip(starts, [*starts[1:], len(stream)], strict=False))
    for start, sheet in book.sheets:
        walker = _Walker(sheet, book)
        for kind, record in _records(stream[start : ends[start]]):
            walker.read(kind, record)
    return [sheet for _, sheet in book.sheets]


def _workbook_stream(data: bytes) -> bytes:
    import olefile

    # A chain of sectors may run in a circle, so no size may be taken on trust.
    sector_bits, tables = unpack_from("<H12xI", data, 30)
    if tables << sector_bits > len(data):
        raise ValueError("it is cut short")
    with olefile.OleFileIO(io.BytesIO(data)) as container:
        name = next(filter(container.exists, ["Workbook", "Book"]), None)
        if name is None:
            return b""
        if max(container.get_size(name), container.root.size) > len(data):
            raise ValueError("it is cut short")
        return bytes(container.openstream(name).read())


def _records(stream: bytes) -> Iterator[tuple[int, bytes]]:
    """The records of one sheet or of the workbook itself, less those of the charts in it."""
    at = depth = 0
    while at + 4 <= len(stream):
        kind, size = unpack_from("<HH", stream, at)
        depth += (kind == _BEGIN) - (kind == _END)
        if depth < 1:
            return
        if depth == 1:
            yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


class _Book:
    """The records in front of the sheets."""

    def __init__(self, stream: bytes) -> None:
        self.is_unicode = stream[4:6] == b"\x00\x06"  # since Excel 97
        self.sheets: list[tuple[int, SheetScan]] = []
        self.styles: dict[int, CellStyle | None] = {}
        self.names_engine = False  # as Excel and LibreOffice do, which calculate
        codes = dict(BUILT_IN)
        for kind, record in _records(stream):
            if kind == _SHEET:
                self.sheets.append((unpack_from("<I", record)[0], SheetScan(self._text(record, 7))))
            elif kind == _FORMAT:
                codes[unpack_from("<H", record)[0]] = self._text(record, 3 + self.is_unicode)
            elif kind == _STYLE:
                key, alignment = unpack_from("<2xH4xB", record)
                indent = alignment & 0xF if self.is_unicode else 0
                self.styles[len(self.styles)] = cell_style(codes.get(key, ""), indent)
            elif kind == _ENGINE:
                self.names_engine = True
            elif kind == _PASSWORD:
                raise ValueError("it has a password")

    def _text(self, record: bytes, at: int) -> str:
        """The text that ends a record."""
        is_wide = self.is_unicode and any(flags & 1 for flags in record[at : at + 1])
        return record[at + self.is_unicode :].decode(
            "utf-16-le" if is_wide else "latin-1", "replace"
        )


class _Walker:
    """Follows a sheet's records."""

    def __init__(self, sheet: SheetScan, book: _Book) -> None:
        self.sheet, self.styles = sheet, book.styles
        self.names_engine = book.names_engine
        self.has_index = self.is_stale = False
        self.last_formula = (0, 0)

    def read(self, kind: int, record: bytes) -> None:
        if kind in _CELLS:
            self._fill(record)
        elif kind == _NUMBERS:
            row, first = unpack_from("<HH", record)
            for column, (style,) in enumerate(iter_unpack("<H4x", record[4:-2]), first):
                self.sheet.fill(row + 1, column, self.styles.get(style))
        elif kind == _TRUTH_OR_ERROR:
            self._fill(record, error_text(record[6]) if record[7] else "")
        elif kind == _FORMULA:
            self.last_formula = self._fill(record, self._check_formula(record))
        elif kind == _FORMULA_TEXT and (any(record[:2]) or self.names_engine or self.has_index):
            self.sheet.faults.pop(self.last_formula, None)
        else:
            self._read_layout(kind, record)

    def _read_layout(self, kind: int, record: bytes) -> None:
        if kind == _ROW:
            row, height, flags = unpack_from("<H4xH4xB", record)
            if flags & _HIDDEN or not height:
                self.sheet.hidden_rows.append((row + 1, row + 1))
        elif kind == _COLUMNS:
            first, last, width, flags = unpack_from("<HHH2xB", record)
            if flags & 1 or not width:
                self.sheet.hidden_columns.append((first, last))
        elif kind == _MERGES:
            for top, bottom, left, right in iter_unpack("<4H", record[2:]):
                self.sheet.merges.append(Merge(top + 1, left, bottom + 1, right))
        self.has_index |= kind == _INDEX
        self.is_stale |= kind == _STALE

    def _fill(self, record: bytes, fault: str = "") -> tuple[int, int]:
        row, column, style = unpack_from("<HHH", record)
        self.sheet.fill(row + 1, column, self.styles.get(style), fault)
        return row + 1, column

    def _check_formula(self, record: bytes) -> str:
        result = record[6] if record[12:14] == b"\xff\xff" else None
        is_zero = not any(record[6:14])
        if result == _ERROR_RESULT:
            return error_text(record[8])
        if result == _TEXT_RESULT:
            self.sheet.results.add(True)
            return UNCALCULATED  # until its text follows, in a record of its own
        # xlwt gives every formula an empty text, and writes neither an engine nor an index.
        if result == _EMPTY_RESULT and not (self.names_engine or self.has_index):
            return UNCALCULATED
        is_awaited = record[14] & _CALCULATE_ON_LOAD and not self.names_engine
        if is_zero and (self.is_stale or is_awaited):
            return UNCALCULATED
        self.sheet.results.add(not is_zero)
        return ""
