"""Between NumPy, Python and Arrow. PyArrow's own conversions would import pandas."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from evencut.reports.spelling import Positions, Texts

TEXT = pa.large_string()  # since a block of long names may pass 2 GB


def from_numpy(values: NDArray[Any]) -> Any:
    """Numbers in the machine's byte order, or flags."""
    data = np.packbits(values, bitorder="little") if values.dtype == bool else values
    buffers = [None, pa.py_buffer(np.ascontiguousarray(data))]
    return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), len(values), buffers)


def digits(values: NDArray[Any]) -> Texts:
    """Numbers as Arrow prints them."""
    return from_numpy(values).cast(TEXT)


def from_strings(texts: Sequence[str]) -> Texts:
    """Python's strings, with any lone surrogate kept for the stream to deal with."""
    encoded = [text.encode(errors="surrogatepass") for text in texts]
    edges = np.cumsum([0, *map(len, encoded)], dtype=np.int64)
    buffers = [None, pa.py_buffer(edges), pa.py_buffer(b"".join(encoded))]
    return pa.Array.from_buffers(TEXT, len(texts), buffers)


def as_arrow(texts: Texts | str) -> Any:
    """An array for a block of texts, and a scalar for one."""
    if isinstance(texts, str):
        return from_strings([texts])[0]
    return from_strings(texts) if isinstance(texts, list) else texts


def text_bytes(texts: Texts) -> tuple[NDArray[np.uint8], NDArray[np.int64]]:
    """The strings end to end, and where each starts; the last offset is the end."""
    _, offsets, data = texts.buffers()
    edges = np.frombuffer(offsets, np.int64, len(texts) + 1, 8 * texts.offset)
    return np.frombuffer(data or b"", np.uint8)[edges[0] : edges[-1]], edges - edges[0]


def joined(*columns: Texts | str, separator: str = "") -> Texts:
    """Each row's texts as one."""
    return pc.binary_join_element_wise(*map(as_arrow, columns), as_arrow(separator))


def as_string(texts: Texts, between: str) -> str:
    """All rows as one Python string."""
    whole = pa.LargeListArray.from_arrays(from_numpy(np.array([0, len(texts)], np.int64)), texts)
    return str(pc.binary_join(whole, as_arrow(between))[0].as_buffer(), "utf-8", "surrogatepass")


def merged(count: int, parts: Sequence[tuple[Positions, Texts]]) -> Texts:
    """As ``Speller.merge``."""
    if len(parts[-1][0]) == count:
        return parts[-1][1]
    order, start = np.empty(count, np.int64), 0
    for rows, _ in parts:
        order[rows] = np.arange(start, start + len(rows))
        start += len(rows)
    return pa.concat_arrays([as_arrow(texts) for _, texts in parts]).take(from_numpy(order))
