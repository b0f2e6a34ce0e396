"""The scan of an xlsb workbook, whose parts are series of binary records."""

from __future__ import annotations

from collections.abc import Iterator
from struct import unpack_from

from evencut.reading.formats.grid import Merge
from evencut.reading.workbooks.scan import (
    BUILT_IN,
    UNCALCULATED,
    Archive,
    CellStyle,
    SheetScan,
    cell_style,
    error_text,
)

_ROW, _ERROR, _TEXT_FORMULA, _NUMBER_FORMULA, _ERROR_FORMULA = 0, 3, 8, 9, 11
_CELLS, _FORMULAS = range(2, 12), range(8, 12)
_UNREAD_CELLS = frozenset([*range(13, 19), 62])  # short and rich forms, which Calamine skips
_COLUMNS, _MERGE, _ARRAY = 60, 176, 426
_SHEET, _CALCULATION = 156, 157
_FORMAT, _STYLE, _CELL_STYLES_BEGIN, _CELL_STYLES_END = 44, 47, 617, 618
_HIDDEN, _OWN_HEIGHT = 0x10, 0x20  # of a row


def scan_xlsb(archive: Archive, book: str) -> list[SheetScan]:
    """Every sheet, in the workbook's order."""
    sheets, keys, is_pending = [], [], False
    for kind, record in _records(archive.read(book)):
        if kind == _SHEET:
            key, end = _text(record, 8)
            keys.append(key)
            sheets.append(SheetScan(_text(record, end)[0]))
        elif kind == _CALCULATION and len(record) > 24:
            is_pending = bool(record[24] & 1)  # it is to be calculated on loading
    styles = _read_styles(archive.read(archive.styles_part(book)))
    for sheet, part in zip(sheets, archive.sheet_parts(book, keys), strict=True):
        _scan_sheet(sheet, archive.read(part), styles, is_pending)
    return sheets


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at + 1 < len(data):
        kind, size = data[at], data[at + 1]
        if kind < 0x80 and size < 0x80:
            at += 2
        else:
            kind, at = _packed_number(data, at, 2)
            size, at = _packed_number(data, at, 4)
        yield kind, data[at : at + size]
        at += size


def _packed_number(data: bytes, at: int, most: int) -> tuple[int, int]:
    """A number with seven bits in each byte, and where it ends."""
    number = 0
    for n in range(most):
        number |= (data[at + n] & 0x7F) << 7 * n
        if data[at + n] < 0x80:
            break
    return number, at + n + 1


def _text(record: bytes, at: int) -> tuple[str, int]:
    """A text, and where it ends. One that is absent has the length -1."""
    end = at + 4 + 2 * max(0, unpack_from("<i", record, at)[0])
    return record[at + 4 : end].decode("utf-16-le", "replace"), end


def _read_styles(data: bytes) -> dict[int, CellStyle | None]:
    codes, styles, is_inside = dict(BUILT_IN), [], False
    for kind, record in _records(data):
        if kind == _FORMAT:
            codes[unpack_from("<H", record)[0]] = _text(record, 2)[0]
        elif kind in (_CELL_STYLES_BEGIN, _CELL_STYLES_END):
            is_inside = kind == _CELL_STYLES_BEGIN
        elif kind == _STYLE and is_inside:
            key, indent = unpack_from("<2xH7xB", record)
            styles.append(cell_style(codes.get(key, ""), indent))
    return dict(enumerate(styles))


def _scan_sheet(
    sheet: SheetScan, data: bytes, styles: dict[int, CellStyle | None], is_pending: bool
) -> None:
    row = 1
    for kind, record in _records(data):
        if kind in _CELLS:
            column, style = unpack_from("<II", record)
            fault = _check_cell(sheet, kind, record, is_pending)
            sheet.fill(row, column, styles.get(style & 0xFFFFFF), fault)
        elif kind == _ROW:
            index, height, flags = unpack_from("<I4xHxB", record)
            row = index + 1
            if flags & _HIDDEN or (flags & _OWN_HEIGHT and not height):
                sheet.hidden_rows.append((row, row))
        elif kind == _COLUMNS:
            first, last, width, flags = unpack_from("<III4xH", record)
            if flags & 1 or not width:
                sheet.hidden_columns.append((first, last))
        elif kind == _MERGE:
            sheet.merges.append(_range(record))
        elif kind == _ARRAY and is_pending:
            sheet.doubtful_arrays.append(_range(record))
        elif kind in _UNREAD_CELLS:
            raise ValueError("it has cells in a rare form of xlsb")


def _range(record: bytes) -> Merge:
    top, bottom, left, right = unpack_from("<4I", record)
    return Merge(top + 1, left, bottom + 1, right)


def _check_cell(sheet: SheetScan, kind: int, record: bytes, is_pending: bool) -> str:
    if kind in (_ERROR, _ERROR_FORMULA):
        return error_text(record[8])
    if kind in _FORMULAS:
        is_zero = kind == _NUMBER_FORMULA and not any(record[8:16])
        is_empty_text = kind == _TEXT_FORMULA and not any(record[8:12])
        if is_pending and (is_zero or is_empty_text):
            return UNCALCULATED
        sheet.results.add(not is_zero)
    return ""
