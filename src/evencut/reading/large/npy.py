"""A NumPy ``.npy`` file, mapped into memory instead of read."""

from __future__ import annotations

import io
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evencut.errors import InputError
from evencut.inputs.numbers import to_exact
from evencut.inputs.weights import Weights, machine_array
from evencut.reading.body import Body
from evencut.reading.grid import SAMPLE, Grid, Reading, Source, Stored
from evencut.reading.layout import find_layout
from evencut.text import quote


def npy_body(
    source: Source, how: Reading, data: Any, is_value: Callable[[str], bool], *, matrix: bool
) -> Body:
    """One row or column of numbers stays as it is; any other array becomes rows of text."""
    try:
        if isinstance(data, bytes):
            array = np.load(io.BytesIO(data), allow_pickle=False)
        else:
            array = np.asarray(np.load(str(source.path), "r", allow_pickle=False))
    except Exception as fault:  # a damaged header raises nearly anything
        raise InputError(
            f"{source.label} cannot be read as an array of numbers: {quote(str(fault))}"
        ) from None
    if array.ndim == 2 and 1 in array.shape and not matrix:
        array = array.reshape(-1)
    fields = array.dtype.names
    if array.ndim not in (1, 2) or (fields and array.ndim == 2) or not array.size:
        raise InputError(f"{source.label} has shape {array.shape}: give a list or a table")
    is_list = array.ndim == 1 and not (fields or matrix or how.where)
    values = machine_array(array) if is_list else None
    items = (array if values is None else values[:SAMPLE]).tolist()
    rows = [list(map(_cell, item if isinstance(item, list | tuple) else [item])) for item in items]
    rows = [list(fields), *rows] if fields else rows
    first = 0 if fields else 1
    grid = Grid(source.label, rows, list(range(first, first + len(rows))), header=bool(fields))
    body = (Body if values is None else _ArrayBody)(
        source, how, grid, find_layout(grid, how, is_value)
    )
    if isinstance(body, _ArrayBody) and values is not None:
        body.values, body.numbers = values, range(1, len(values) + 1)
    return body


def _cell(item: object) -> str:
    if isinstance(item, int | float | np.floating) and not isinstance(item, bool):
        return Stored(str(item).removesuffix(".0"))
    return item.decode(errors="replace") if isinstance(item, bytes) else str(item).strip()


class _ArrayBody(Body):
    """Numbers without names, so that there are no totals, and no text to look at."""

    values: NDArray[Any]

    def irregular(self, column: int) -> Iterable[int]:
        return ()

    def cells(self, column: int) -> Sequence[str]:
        return ()

    def weights(self, column: int) -> Weights:
        values = self.values
        if not (values.min() >= 0 and values.max() < np.inf):
            position = int(np.argmin((values >= 0) & (values < np.inf)))
            to_exact(_cell(values.item(position)), self.place(position, column))
        return Weights(values)
