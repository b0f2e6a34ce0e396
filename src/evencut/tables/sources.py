"""A file, standard input or typed values to a table's body. Content decides a file's kind."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable

from evencut.display import quote
from evencut.errors import InputError
from evencut.tables.body import Body
from evencut.tables.decode import decode
from evencut.tables.delimited import text_grid
from evencut.tables.figures import parse_mark
from evencut.tables.grid import Grid, Reading, Source, make_grid, row_spans
from evencut.tables.layout import Layout, find_layout

LARGE = 4 << 20  # bytes from which PyArrow, if it is installed, repays its import
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_UNREAD = {
    b"%PDF": "a PDF file",
    b"\x1f\x8b": "compressed",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"{\\rtf": "rich text",
    b"SQLite format": "a database",
}


def open_body(
    source: Source, how: Reading, is_value: Callable[[str], bool], *, matrix: bool = False
) -> Body:
    """Read the source as far as its rows of data. A ``matrix`` has several numbers in a row."""
    parse_mark(how.decimal)
    if source.typed:
        return _typed_body(source, how)
    grid = _grid(_read(source), source.label, how, is_value, matrix)
    layout = find_layout(grid, how, is_value, matrix=matrix)
    body = Body(source, how, grid, layout)
    if layout.start and grid.header is None:
        _drop_repeated_headers(body, grid.rows[layout.start - 1])
    body.check_widths()
    return body


def _read(source: Source) -> bytes:
    if source.path is not None:
        if source.path.is_dir():
            raise InputError(f"{source.label} is a folder: give a file")
        return source.path.read_bytes()
    if sys.stdin is None:
        raise InputError("standard input is closed: give a file")
    return sys.stdin.buffer.read() if hasattr(sys.stdin, "buffer") else sys.stdin.read().encode()


def _grid(
    data: bytes, label: str, how: Reading, is_value: Callable[[str], bool], matrix: bool
) -> Grid:
    if data.startswith(_WORKBOOKS):
        from evencut.tables.workbook import workbook_grid

        return workbook_grid(data, label, how.sheet, is_value)
    for start, kind in _UNREAD.items():
        if data.startswith(start):
            raise InputError(f"{label} is {kind}: give CSV, text, JSON or a workbook")
    text, notes = decode(data, label, how.encoding)
    head = text[:4096].lstrip()
    if re.match(r"(?i)<(?:\?xml|!doctype|html|table)", head):
        raise InputError(f"{label} is a web page or XML: save the table as CSV or xlsx")
    if len(re.findall(r"[\x00-\x08\x0e-\x19]", head)) > max(4, len(head) // 20):
        raise InputError(f"{label} is not text: give CSV, text, JSON or a workbook")
    if re.match(
        r'(?:```\w*\s+)?(?:\{|\[\s*(?:[\[{"\]]|[-\d.eE+]+\s*(?:,|\]\s*$|$)|[Nntf]\w+,))', head
    ):
        from evencut.tables.jsonfile import json_grid

        grid = json_grid(text, label, how.sheet)
    elif how.sheet is not None:
        raise InputError(f"--sheet is {quote(how.sheet)}, but {label} is text: leave it out")
    else:
        grid = text_grid(text, label, how, is_value, matrix=matrix)
    return grid._replace(notes=[*notes, *grid.notes])


def _typed_body(source: Source, how: Reading) -> Body:
    pairs = [text.rpartition("=") for text in source.typed]
    named = [bool(equals) for _, equals, _ in pairs]
    if any(named) and not all(named):
        bare = source.typed[named.index(False)]
        raise InputError(f"{quote(bare)} has no name: give every value as NAME=VALUE, or none")
    # A comma after each value is a habit, not a decimal mark.
    rows = [
        [name.strip(), value.strip().removesuffix(",")][not named[0] :] for name, _, value in pairs
    ]
    grid = make_grid(source.label, enumerate(rows, 1))
    if len(grid.rows) < len(rows):
        raise InputError("an argument is empty: give a number")
    headings = [["name"], ["value"]][not named[0] :]
    return Body(
        source, how, grid, Layout(0, len(rows), headings, frozenset([len(headings) - 1]), [])
    )


def _drop_repeated_headers(body: Body, header: list[str]) -> None:
    """Printed pages and files joined end to end repeat their header."""
    if header in body.rows:
        again = [i for i, row in enumerate(body.rows) if row == header]
        rows = row_spans([body.numbers[i] for i in again])
        body.notes.append(f"{body.label}: left out the repeated header in {rows}")
        body.drop(again)
