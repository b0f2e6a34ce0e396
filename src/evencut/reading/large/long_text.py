"""A long text file, split into blocks of lines that Arrow parses side by side."""

from __future__ import annotations

import io
import re
from itertools import islice, pairwise
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.csv
from numpy.typing import NDArray

from evencut.errors import InputError
from evencut.reading.checks import check_widths
from evencut.reading.formats.delimited import TextIndents, split_text
from evencut.reading.formats.grid import MAX_CELL, SAMPLE_ROWS, Grid, cell_at
from evencut.reading.formats.text import text_grid
from evencut.reading.header import find_layout
from evencut.reading.large.block_table import BlockTable
from evencut.reading.large.blocks import (
    Block,
    filtered,
    in_parallel,
    text_block,
    text_bytes,
    trimmed,
)
from evencut.reading.source import Request
from evencut.reading.table import InputTable

BLOCK_BYTES = 1 << 21
_LINE_END = re.compile(rb"\r\n|\r|\n")
_QUOTE, _RETURN, _NEWLINE = b'"\r\n'
_NO_SEPARATOR = "\x01"


class _Part(NamedTuple):
    """A block of lines: its columns, its number of lines, and which of them are rows."""

    columns: list[Block]
    lines: int
    rows: range | NDArray[np.intp]


class _TangledError(Exception):
    """The file's quotes or rows can only be told apart by reading it from the start."""


def long_text_table(data: Any, request: Request, notes: list[str]) -> InputTable | None:
    """The table of UTF-8 text in a buffer, or None if it needs the reader for small files."""
    head_end = _after_lines(data, 0, 2 * SAMPLE_ROWS)
    tail_start = _before_lines(data, 2 * SAMPLE_ROWS)
    if tail_start <= head_end:
        return None
    label, text = request.label, data[:head_end].decode().removeprefix("\ufeff")
    head = text_grid(text, request)
    if len(head.rows) <= SAMPLE_ROWS or not _is_merely_split(head, text):
        return None
    stream = io.TextIOWrapper(pa.BufferReader(data), "utf-8-sig")
    head = head._replace(notes=notes, indent=TextIndents(lambda: stream, head.separator))
    tail_bytes = data[tail_start:].rstrip(b"\x1a")
    try:
        tail = split_text(tail_bytes.decode(), label, head.separator or "")

        def ends(offset: int) -> Grid:
            later = [number + offset for number in tail.row_numbers]
            return head._replace(rows=head.rows + tail.rows, row_numbers=head.row_numbers + later)

        layout = find_layout(ends(2 * SAMPLE_ROWS), request)
    except InputError:
        return None
    if layout.stop <= len(head.rows) or layout.start > SAMPLE_ROWS // 2:
        return None
    first = head.row_numbers[layout.start]
    tail_lines = (tail.row_numbers[layout.stop - len(head.rows) :] or [2 * SAMPLE_ROWS + 2])[0] - 1
    start = _after_lines(data, 3 if data[:3] == b"\xef\xbb\xbf" else 0, first - 1)
    stop = tail_start + _after_lines(tail_bytes, 0, tail_lines)
    model = InputTable(request.source, request.options, head, layout._replace(stop=len(head.rows)))
    header = head.rows[layout.start - 1] if layout.start else []
    try:
        parts = _read_parts(data, start, stop, model, header)
    except _TangledError:
        return None
    lines = sum(part.lines for part in parts)
    in_tail = len(data[tail_start:stop].splitlines())
    grid = ends(first - 1 + lines - in_tail)
    columns = [[part.columns[j] for part in parts if len(part.rows)] for j in range(model.width)]
    return BlockTable(request, grid, columns, _row_numbers(parts, first))


def _is_merely_split(head: Grid, text: str) -> bool:
    """Whether the rows are the lines, cut at a sign: not mended, not a list and not Markdown."""
    separator = head.separator or ""
    if head.notes or head.header is not None or separator == " " or not separator.isascii():
        return False
    has_left_edge = (separator == "|" and text.lstrip().startswith("|")) or "\n|" in text
    return not has_left_edge and "```" not in text[:200]


def _after_lines(data: Any, start: int, count: int) -> int:
    ends = [match.end() for match in islice(_LINE_END.finditer(data, start), count)]
    return len(data) if len(ends) < count else max(ends, default=start)


def _before_lines(data: Any, count: int) -> int:
    tail = data[-1000 * count :].splitlines(keepends=True)
    return len(data) - sum(map(len, tail[1:][-count:]))


def _row_numbers(parts: list[_Part], first: int) -> range | NDArray[np.int64]:
    starts = np.cumsum([first, *(part.lines for part in parts)]).tolist()
    count = sum(len(part.rows) for part in parts)
    if all(len(part.rows) == part.lines for part in parts):
        return range(first, first + count)
    rows = [np.arange(p.lines) if isinstance(p.rows, range) else p.rows for p in parts]
    return np.concatenate([some + start for some, start in zip(rows, starts, strict=False)])


def _read_parts(
    data: Any, start: int, stop: int, model: InputTable, header: list[str]
) -> list[_Part]:
    cuts = [start]
    while cuts[-1] < stop:
        cuts.append(min(stop, _after_lines(data, min(stop, cuts[-1] + BLOCK_BYTES), 1)))
    spans = list(pairwise(cuts))
    separator, width = model.separator or "", len(model.sample[0])
    is_even = {len(row) for row in model.sample} == {width} and width == model.width
    is_even = is_even and len(model.headings) in (0, width)

    def attempt(span: tuple[int, int]) -> _Part | None:
        chunk = np.frombuffer(data, np.uint8, span[1] - span[0], span[0])
        has_quotes = data.find(b'"', *span) >= 0
        if has_quotes:
            _check_quotes(chunk, separator)
        if not is_even or (not separator and _may_hold_rule(data, span)):
            return None
        return _by_arrow(chunk, separator, width, has_quotes, header)

    parts, first = [], model.row_numbers[0]
    for (begin, end), part in zip(spans, in_parallel(attempt, spans), strict=True):
        parts.append(part or _by_python(data[begin:end], first, model, header))
        first += parts[-1].lines
    return parts


def _may_hold_rule(data: Any, span: tuple[int, int]) -> bool:
    # A search for one byte is many times faster than one for two.
    signs = (b"--", b"=", b"`", b"~")
    return any(data.find(s[:1], *span) >= 0 and data.find(s, *span) >= 0 for s in signs)


def _check_quotes(chunk: NDArray[np.uint8], separator: str) -> None:
    """Quotes must enclose whole cells, and close within the block."""
    quotes = np.flatnonzero(chunk == _QUOTE)
    is_edge = np.zeros(256, bool)
    is_edge[[*separator.encode(), _QUOTE, _RETURN, _NEWLINE]] = True
    beside = np.concatenate([quotes[::2] - 1, quotes[1::2] + 1])
    if len(quotes) % 2 or not is_edge.take(chunk.take(beside, mode="clip")).all():
        raise _TangledError


def _by_arrow(
    chunk: NDArray[np.uint8], separator: str, width: int, has_quotes: bool, header: list[str]
) -> _Part | None:
    names = [str(j) for j in range(width)]
    is_ascii = chunk.max() < 128
    if chunk[:3].tobytes() == b"\xef\xbb\xbf":  # Arrow would drop it
        return None
    try:
        parsed = pyarrow.csv.read_csv(
            pa.py_buffer(chunk),
            pyarrow.csv.ReadOptions(
                use_threads=False, block_size=len(chunk) + 1, column_names=names
            ),
            pyarrow.csv.ParseOptions(
                delimiter=separator or _NO_SEPARATOR,
                quote_char='"' if has_quotes else False,
                ignore_empty_lines=False,
            ),
            pyarrow.csv.ConvertOptions(
                check_utf8=not is_ascii, column_types=dict.fromkeys(names, pa.string())
            ),
        )
    except pa.ArrowInvalid:
        return None
    columns = [c.chunk(0) if c.num_chunks == 1 else c.combine_chunks() for c in parsed.columns]
    texts = [text_bytes(column)[0] for column in columns]
    if has_quotes and any(text.min(initial=32) <= _RETURN for text in texts):
        return None  # a cell may span lines, which would put the rows' numbers out
    if any(text.view(np.int8).min(initial=127) <= 32 for text in texts):
        columns = list(map(trimmed, columns))
    sizes = [np.diff(text_bytes(column)[1]) for column in columns]
    if max(size.max() for size in sizes) > MAX_CELL:
        return None
    if len(header) == width and _holds_row(columns, sizes, header):
        return None
    lines = parsed.num_rows
    if any(size.all() for size in sizes):
        return _Part(columns, lines, range(lines))
    filled = np.any(sizes, axis=0)
    return _Part([filtered(column, filled) for column in columns], lines, np.flatnonzero(filled))


def _holds_row(columns: list[Block], sizes: list[NDArray[np.int32]], row: list[str]) -> bool:
    """Whether some row has the lengths and the first and last bytes of this one's cells."""
    cells = [cell.encode() for cell in row]
    texts = [text_bytes(column) for column in columns]
    if any(
        cell and max(cell) > text.max(initial=0)
        for cell, (text, _) in zip(cells, texts, strict=True)
    ):
        return False
    rows = np.arange(len(columns[0]))
    for cell, size, (text, edges) in zip(cells, sizes, texts, strict=True):
        rows = rows[size[rows] == len(cell)]
        if cell:
            rows = rows[(text[edges[rows]] == cell[0]) & (text[edges[rows + 1] - 1] == cell[-1])]
    return len(rows) > 0


def _by_python(data: bytes, first: int, model: InputTable, header: list[str]) -> _Part:
    """A block with something out of the ordinary, read as a small file is."""
    grid = split_text(data.decode(), model.label, model.separator or "", first)
    if header in grid.rows:
        raise _TangledError
    model.rows, model.row_numbers = grid.rows, grid.row_numbers
    check_widths(model)
    columns = [text_block([cell_at(row, j) for row in grid.rows]) for j in range(model.width)]
    return _Part(columns, len(data.splitlines()), np.array(grid.row_numbers, np.intp) - first)
