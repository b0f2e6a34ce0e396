"""A Parquet file's columns as blocks."""

from __future__ import annotations

from typing import Any

import pyarrow as pa
import pyarrow.parquet

from evencut.errors import InputError
from evencut.reading.formats.grid import SAMPLE_ROWS, Grid
from evencut.reading.header import find_layout
from evencut.reading.large.block_table import BlockTable
from evencut.reading.large.blocks import Block, BlockColumn, compute, text_block, trimmed
from evencut.reading.source import Request
from evencut.reading.table import InputTable
from evencut.text import quote

_BLOCK_ROWS = 1 << 17


def parquet_table(data: Any, request: Request) -> InputTable:
    """The table; as rows of text if it is small, or ``wide`` and not to be added up."""
    try:
        stored = pyarrow.parquet.ParquetFile(pa.BufferReader(pa.py_buffer(data))).read()
        batches = [batch for batch in stored.to_batches(_BLOCK_ROWS) if batch.num_rows]
        columns = [[_block(batch[j]) for batch in batches] for j in range(stored.num_columns)]
    except MemoryError:  # which is no fault of the file
        raise
    except (pa.ArrowException, OSError) as fault:
        cause = f"cannot be read as Parquet ({quote(str(fault))})"
        raise InputError(cause, "export it again", place=request.label) from None
    count = stored.num_rows if request.wide and not request.options.sum else SAMPLE_ROWS
    # pandas stores an index without a name under a made-up one.
    header = ["" if name.startswith("__index_level_") else name for name in stored.column_names]
    cells = (BlockColumn(blocks)[:count] for blocks in columns)
    rows = [header, *map(list, zip(*cells, strict=True))]
    grid = Grid(request.label, rows, list(range(len(rows))), header=True)
    if count >= stored.num_rows:
        return InputTable(request.source, request.options, grid, find_layout(grid, request))
    return BlockTable(request, grid, columns, range(1, stored.num_rows + 1))


def _block(array: Any) -> Block:
    if pa.types.is_dictionary(array.type):
        array = array.dictionary_decode()
    if pa.types.is_floating(array.type):
        return array.cast(pa.float64())
    if pa.types.is_integer(array.type) and array.type != pa.uint64():
        return array.cast(pa.int64())
    try:
        text = array.cast(pa.string())
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
        return text_block(["[no text]"] * len(array))
    if pa.types.is_decimal(array.type):
        # With an exponent, a stored 1.234 cannot be taken for a thousand.
        text = compute("replace_substring_regex", text, "^[^E]+$", r"\0e0")
    return trimmed(compute("coalesce", text, text_block([""])[0]) if text.null_count else text)
