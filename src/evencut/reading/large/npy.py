"""A NumPy ``.npy`` file, mapped into memory instead of read."""

from __future__ import annotations

import io
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evencut.errors import InputError
from evencut.inputs.arrays import machine_array
from evencut.inputs.numbers import to_exact
from evencut.inputs.weights import Weights
from evencut.reading.formats.grid import SAMPLE_ROWS, Grid, StoredNumber
from evencut.reading.header import find_layout
from evencut.reading.source import Request
from evencut.reading.table import InputTable
from evencut.text import quote


def npy_table(data: Any, request: Request) -> InputTable:
    """One row or column of numbers stays as it is; any other array becomes rows of text."""
    source, options, wide = request.source, request.options, request.wide
    try:
        if isinstance(data, bytes):
            array = np.load(io.BytesIO(data), allow_pickle=False)
        else:
            array = np.asarray(np.load(str(source.path), "r", allow_pickle=False))
    except Exception as fault:  # a damaged header raises nearly anything
        raise InputError(
            f"cannot be read as an array of numbers ({quote(str(fault))})",
            "save an array of numbers with numpy.save",
            place=source.label,
        ) from None
    if array.ndim == 2 and 1 in array.shape and not wide:
        array = array.reshape(-1)
    fields = array.dtype.names
    if array.ndim not in (1, 2) or (fields and array.ndim == 2) or not array.size:
        raise InputError(f"has shape {array.shape}", "give a list or a table", place=source.label)
    is_list = array.ndim == 1 and not (fields or wide or options.where)
    values = machine_array(array) if is_list else None
    items = (array if values is None else values[:SAMPLE_ROWS]).tolist()
    rows = [list(map(_cell, item if isinstance(item, list | tuple) else [item])) for item in items]
    rows = [list(fields), *rows] if fields else rows
    first = 0 if fields else 1
    grid = Grid(source.label, rows, list(range(first, first + len(rows))), header=bool(fields))
    if values is None:
        return InputTable(source, options, grid, find_layout(grid, request))
    table = _ArrayTable(source, options, grid, find_layout(grid, request))
    table.values, table.row_numbers = values, range(1, len(values) + 1)
    return table


def _cell(item: object) -> str:
    if isinstance(item, int | float | np.floating) and not isinstance(item, bool):
        return StoredNumber(str(item).removesuffix(".0"))
    return item.decode(errors="replace") if isinstance(item, bytes) else str(item).strip()


class _ArrayTable(InputTable):
    """Numbers without names, so that there are no totals, and no text to look at."""

    values: NDArray[Any]

    def irregular_numbers(self, column: int) -> Iterable[int]:
        return ()

    def cells(self, column: int) -> Sequence[str]:
        return ()

    def weights(self, column: int) -> Weights:
        values = self.values
        is_usable = np.isfinite if self.options.amounts else lambda x: (x >= 0) & (x < np.inf)
        if not (is_usable(values.min()) and is_usable(values.max())):
            position = int(np.argmin(is_usable(values)))
            to_exact(_cell(values.item(position)), self.place(position, column))
        return Weights(values)
