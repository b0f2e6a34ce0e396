"""Columns held as blocks of Arrow arrays, and their bytes as NumPy sees them."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import accumulate
from typing import Any, TypeAlias, TypeVar, overload

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from evencut.reading.formats.grid import StoredNumber

Block: TypeAlias = Any  # a pyarrow.Array of strings without nulls, of int64 or of float64
Positions: TypeAlias = NDArray[np.intp]
NOWHERE: Positions = np.empty(0, np.intp)
_Item = TypeVar("_Item")
_Made = TypeVar("_Made")


def in_parallel(work: Callable[[_Item], _Made], items: Iterable[_Item]) -> list[_Made]:
    """The work on each item, on as many threads as Arrow would use."""
    # Once it has freed a large array, glibc keeps the memory of smaller ones for reuse. Without
    # this, faulting in fresh pages for each block's arrays takes as long as the work itself.
    np.empty(30 << 20, np.uint8)
    pool = ThreadPoolExecutor(pa.cpu_count())
    try:
        return list(pool.map(work, items))
    finally:
        pool.shutdown(cancel_futures=True)


def end_to_end(arrays: Sequence[NDArray[Any]], kind: type[np.generic]) -> NDArray[Any]:
    """``numpy.concatenate`` on all threads, since the first write to fresh memory is slow."""
    starts = [0, *accumulate(map(len, arrays))]
    joined = np.empty(starts[-1], kind)
    in_parallel(
        lambda n: np.copyto(joined[starts[n] : starts[n + 1]], arrays[n]), range(len(arrays))
    )
    return joined


def compute(function: str, *arguments: Any, **options: Any) -> Any:
    """Call one of Arrow's functions, whose module takes a while to import."""
    import pyarrow.compute

    return getattr(pyarrow.compute, function)(*arguments, **options)


def is_text(block: Block) -> bool:
    """Whether the block holds strings."""
    return bool(block.type == pa.string())


def text_bytes(block: Block) -> tuple[NDArray[np.uint8], NDArray[np.int32]]:
    """A block's strings end to end, and where each starts; the last offset is the end."""
    _, offsets, data = block.buffers()
    edges = np.frombuffer(offsets, np.int32, len(block) + 1, 4 * block.offset)
    text = np.frombuffer(data or b"", np.uint8)[edges[0] : edges[-1]]
    return text, edges - edges[0] if edges[0] else edges


def as_numpy(block: Block) -> NDArray[Any]:
    """A block of numbers or flags. Arrow's own conversion would import pandas."""
    if block.type == pa.bool_():
        bits = np.unpackbits(np.frombuffer(block.buffers()[1], np.uint8), bitorder="little")
        return bits[block.offset : block.offset + len(block)].view(bool)
    kind = np.dtype(("f" if pa.types.is_floating(block.type) else "i") + str(block.type.byte_width))
    return np.frombuffer(block.buffers()[1], kind, len(block), kind.itemsize * block.offset)


def filtered(block: Block, mask: NDArray[np.bool_]) -> Block:
    """The cells where the mask is true."""
    bits = pa.py_buffer(np.packbits(mask, bitorder="little"))
    return block.filter(pa.Array.from_buffers(pa.bool_(), len(mask), [None, bits]))


def text_block(cells: Sequence[str]) -> Block:
    """A block of these strings. ``pyarrow.array`` would import pandas."""
    encoded = [cell.encode(errors="replace") for cell in cells]
    offsets = np.array([0, *accumulate(map(len, encoded))], np.int32)
    return strings(b"".join(encoded), offsets)


def strings(text: bytes | NDArray[np.uint8], edges: NDArray[np.int32]) -> Block:
    """The inverse of ``text_bytes``."""
    buffers = [None, pa.py_buffer(edges), pa.py_buffer(text)]
    return pa.Array.from_buffers(pa.string(), len(edges) - 1, buffers)


def matching(block: Block, pattern: str) -> NDArray[np.bool_]:
    """Which strings contain the pattern."""
    return as_numpy(compute("match_substring_regex", block, pattern))


def trimmed(block: Block) -> Block:
    """The strings as ``str.strip`` leaves them."""
    text, edges = text_bytes(block)
    if not len(text):
        return block
    signed = text.view(np.int8)  # so that all but ASCII counts as below the space
    ends = signed.take(edges[:-1], mode="clip"), signed.take(edges[1:] - 1, mode="clip")
    if min(ends[0].min(), ends[1].min()) > 32:
        return block
    return compute("utf8_trim", block, "".join(filter(str.isspace, map(chr, range(0x3001)))))


def texts_of(block: Block) -> list[str]:
    """A block's cells as a small file's grid would hold them."""
    items: list[Any] = block.to_pylist()
    if is_text(block):
        return items
    return ["" if item is None else StoredNumber(repr(item).removesuffix(".0")) for item in items]


class BlockColumn(Sequence[str]):
    """Cells that become Python strings only when they are asked for."""

    def __init__(self, blocks: Sequence[Block]) -> None:
        self.blocks = blocks
        self.starts = [0, *accumulate(map(len, blocks))]

    def __len__(self) -> int:
        return self.starts[-1]

    def __iter__(self) -> Iterator[str]:
        for block in self.blocks:
            yield from texts_of(block)

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> list[str]: ...
    def __getitem__(self, index: int | slice) -> str | list[str]:
        if not isinstance(index, slice):
            position = range(len(self))[index]
            n = bisect_right(self.starts, position) - 1
            return texts_of(self.blocks[n].slice(position - self.starts[n], 1))[0]
        rows = range(len(self))[index]
        if rows.step != 1:
            return [self[position] for position in rows]
        cells: list[str] = []
        while len(cells) < len(rows):
            position = rows[len(cells)]
            n = bisect_right(self.starts, position) - 1
            cells += texts_of(
                self.blocks[n].slice(position - self.starts[n], len(rows) - len(cells))
            )
        return cells

    def positions(self, found: Iterable[Positions]) -> list[int]:
        """Positions within each block as positions in the column."""
        pairs = zip(found, self.starts, strict=False)
        return [position for some, start in pairs for position in (some + start).tolist()]
