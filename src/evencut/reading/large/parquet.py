"""A Parquet file's columns as blocks."""

from __future__ import annotations

from typing import Any

import pyarrow as pa
import pyarrow.parquet

from evencut.errors import InputError
from evencut.reading.formats.grid import SAMPLE_ROWS, Grid
from evencut.reading.header import find_layout
from evencut.reading.large.block_table import BlockTable
from evencut.reading.large.blocks import Block, BlockColumn, text_block, trimmed
from evencut.reading.source import IsValue, ReadOptions, Source
from evencut.reading.table import InputTable
from evencut.text import quote

_BLOCK_ROWS = 1 << 17


def parquet_table(
    source: Source, options: ReadOptions, data: Any, is_value: IsValue, *, wide: bool
) -> InputTable:
    """The table; as rows of text if it is small, or ``wide`` and not to be added up."""
    try:
        stored = pyarrow.parquet.ParquetFile(pa.BufferReader(pa.py_buffer(data))).read()
        batches = [batch for batch in stored.to_batches(_BLOCK_ROWS) if batch.num_rows]
        names = list(enumerate(stored.column_names))
        columns = [BlockColumn([_block(batch.column(j)) for batch in batches]) for j, _ in names]
    except MemoryError:  # which is no fault of the file
        raise
    except (pa.ArrowException, OSError) as fault:
        raise InputError(
            f"cannot be read as Parquet ({quote(str(fault))})",
            "export it again",
            place=source.label,
        ) from None
    count = stored.num_rows if wide and not options.sum else min(stored.num_rows, SAMPLE_ROWS)
    # pandas stores an index without a name under a made-up one.
    header = ["" if name.startswith("__index_level_") else name for _, name in names]
    rows = [header, *map(list, zip(*(column[:count] for column in columns), strict=True))]
    grid = Grid(source.label, rows, list(range(len(rows))), header=True)
    layout = find_layout(grid, options, is_value, wide=wide)
    if count == stored.num_rows:
        return InputTable(source, options, grid, layout)
    blocks = [column.blocks for column in columns]
    return BlockTable(source, options, grid, layout, blocks, range(1, stored.num_rows + 1))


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
        return text_block(
            [f"{cell}e0" if cell and "E" not in cell else cell or "" for cell in text.to_pylist()]
        )
    return trimmed(
        text_block([cell or "" for cell in text.to_pylist()]) if text.null_count else text
    )
