"""A file, standard input or typed values to a table. Content decides a file's kind."""

from __future__ import annotations

import contextlib
import os
import re
from typing import Any

from evencut.errors import InputError, import_extra
from evencut.reading.checks import check_widths
from evencut.reading.formats.encoding import check_encoding, decode
from evencut.reading.formats.grid import Grid, make_grid, row_spans
from evencut.reading.formats.stick_lists import stick_list
from evencut.reading.formats.text import text_grid
from evencut.reading.header import Layout, find_layout
from evencut.reading.number_format import parse_mark
from evencut.reading.source import IsValue, ReadOptions, Request, Source, no_such_file
from evencut.reading.table import InputTable
from evencut.reading.where import find_kept
from evencut.text import quote

LARGE = 4 << 20  # bytes from which PyArrow, if it is installed, repays its import
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
# A title such as `[Draft] Results` opens with a bracket too.
_JSON = re.compile(
    r"(?:```\w*\s+|//[^\r\n]*[\r\n]\s*)*"
    r'(?:\{\s*(?:["}\']|$)|\[\s*(?:[\[{"\]]|$|(?:[-\d.eE+]+|null|NaN)\s*(?:,|\]\s*$|$)))'
)
_UNREAD = {
    b"%PDF": "a PDF file",
    b"\x1f\x8b": "compressed",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"{\\rtf": "rich text",
    b"SQLite format": "a database",
}

_READABLE = "give CSV, text, JSON or a workbook"


def load_table(
    source: Source,
    options: ReadOptions,
    is_value: IsValue,
    *,
    wide: bool = False,
    sheet_option: str = "sheet",
) -> InputTable:
    """Read the source as far as its rows of data. A ``wide`` table has several numbers in a row."""
    parse_mark(options.decimal)  # a wrong option is reported before anything is read
    table = _table_of(Request(source, options, is_value, wide, sheet_option))
    if table.trace:  # a large table knows its size only now
        table.trace.size = max(table.trace.size, len(table))
    find_kept(table)
    return table


def _table_of(request: Request) -> InputTable:
    source, options = request.source, request.options
    if source.typed:
        return _typed_table(source, options)
    data = _read_bytes(source)
    refuse_other_kinds(data, source.label)
    if is_npy(data):
        from evencut.reading.large.npy import npy_table

        return npy_table(data, request)
    if is_parquet(data):
        import_extra("pyarrow", "arrow", "Reading Parquet")
        from evencut.reading.large.parquet import parquet_table

        return parquet_table(data, request)
    if is_workbook(data):
        from evencut.reading.workbooks.book import workbook_grid

        grid = workbook_grid(bytes(data), request)
    else:
        # Only a table that is added up can be both wide and long.
        is_long = len(data) >= LARGE and (options.sum or not request.wide)
        if is_long and (long_table := _long_text_table(data, request)) is not None:
            return long_table
        grid = _text_grid(bytes(data), request)
    layout = find_layout(grid, request)
    table = InputTable(source, options, grid, layout)
    if layout.start and grid.header is None:
        _drop_repeated_headers(table, grid.rows[layout.start - 1])
    check_widths(table)
    return table


def _read_bytes(source: Source) -> Any:
    """The bytes, or of a file that may be large, a map of them."""
    if source.path is None:
        return source.content()
    if not os.path.exists(source.path):
        raise no_such_file(source.path)
    if source.path.is_dir():
        raise InputError("is a folder", "give a file", place=source.label)
    with source.path.open("rb") as file:
        if source.path.stat().st_size >= LARGE:
            import mmap

            with contextlib.suppress(OSError, ValueError):  # not every file system can
                return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        return file.read()


def _long_text_table(data: Any, request: Request) -> InputTable | None:
    """A long text file by way of PyArrow, if that is installed and the file is regular."""
    try:
        from evencut.reading.large.long_text import long_text_table
    except ImportError:
        return None
    options, head = request.options, data[:4096].decode("utf-8-sig", "replace")
    if is_json(head) or options.sheet is not None:
        return None
    is_utf8 = options.encoding is None or check_encoding(options.encoding) == "utf-8"
    if is_utf8 and "\0" not in head:
        with contextlib.suppress(UnicodeDecodeError):
            return long_text_table(data, request, [])
    text, notes = decode(bytes(data), request.label, options.encoding)
    if is_json(text) or "\0" in text[:4096]:
        return None
    return long_text_table(text.encode(), request, notes)


def _text_grid(data: bytes, request: Request) -> Grid:
    label, options, is_value = request.label, request.options, request.is_value
    text, notes = decode(data, label, options.encoding)
    refuse_other_text(text, label)
    if is_json(text):
        from evencut.reading.formats.json_tables import json_grid

        grid = json_grid(text, request)
    elif options.sheet is not None:
        raise request.no_such_sheet("is text", "leave it out")
    else:
        is_free = options.sticks and options.separator is options.header is None
        typed = stick_list(text, label, is_value) if is_free else None
        grid = typed or text_grid(text, request)
    return grid._replace(notes=[*notes, *grid.notes])


def _typed_table(source: Source, options: ReadOptions) -> InputTable:
    pairs = [text.rpartition("=") for text in source.typed]
    named = [bool(equals) for _, equals, _ in pairs]
    if any(named) and not all(named):
        bare = source.typed[named.index(False)]
        raise InputError(
            "has no name", "give every value as NAME=VALUE, or none", place=quote(bare)
        )
    # A comma after each value is a habit, not a decimal mark.
    cells = [[name.strip(), value.strip().removesuffix(",")] for name, _, value in pairs]
    rows = cells if named[0] else [row[1:] for row in cells]
    grid = make_grid(source.label, enumerate(rows, 1))
    if len(grid.rows) < len(rows):
        raise InputError("is empty", "give a number", place="an argument")
    headings = [["name"], ["value"]] if named[0] else [["value"]]
    layout = Layout(0, len(rows), headings, frozenset([len(headings) - 1]), [])
    return InputTable(source, options, grid, layout)


def _drop_repeated_headers(table: InputTable, header: list[str]) -> None:
    """Printed pages and files joined end to end repeat their header."""
    if header in table.rows:
        again = [i for i, row in enumerate(table.rows) if row == header]
        rows = row_spans([table.row_numbers[i] for i in again])
        table.notes.append(f"{table.label}: left out the repeated header in {rows}")
        table.strike(again, "repeats the header", may_be_kept=False)
        table.drop(again)


def is_npy(data: Any) -> bool:
    """Whether the bytes are a NumPy array."""
    return bool(data[:6] == b"\x93NUMPY")


def is_parquet(data: Any) -> bool:
    """Whether the bytes are Parquet, which is marked at both ends."""
    return bool(data[:4] == data[-4:] == b"PAR1")


def is_workbook(data: Any) -> bool:
    """Whether the bytes are a zip archive, as xlsx and ods are, or the container of xls."""
    return data[:4] in _WORKBOOKS


def is_json(text: str) -> bool:
    """Whether the text opens as JSON does, perhaps after a comment or a code fence."""
    return bool(_JSON.match(text[:4096].lstrip()))


def refuse_other_kinds(data: Any, label: str) -> None:
    """Name a kind of file that is known by its first bytes, and holds no table that we read."""
    for start, kind in _UNREAD.items():
        if data[: len(start)] == start:
            raise InputError(f"is {kind}", _READABLE, place=label)


def refuse_other_text(text: str, label: str) -> None:
    """Refuse markup, and bytes that could be decoded but are no text."""
    head = text[:4096].lstrip()
    if re.match(r"(?i)<(?:\?xml|!doctype|html|table)", head):
        raise InputError("is a web page or XML", "save the table as CSV or xlsx", place=label)
    if len(re.findall(r"[\x00-\x08\x0e-\x19]", head)) > max(4, len(head) // 20):
        raise InputError("is not text", _READABLE, place=label)
