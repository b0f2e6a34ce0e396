"""Columns held as blocks of Arrow arrays: their bytes as NumPy sees them, and their names."""

from __future__ import annotations

import unicodedata
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from itertools import accumulate
from typing import Any, NamedTuple, TypeAlias, TypeVar, overload

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from evencut.inputs import vocabulary
from evencut.reading.formats.grid import StoredNumber, tidy

Block: TypeAlias = Any  # a pyarrow.Array of strings without nulls, of int64 or of float64
Positions: TypeAlias = NDArray[np.intp]
NOWHERE: Positions = np.empty(0, np.intp)
_Item = TypeVar("_Item")
_Made = TypeVar("_Made")
_MASKS = np.array([(1 << 8 * size) - 1 for size in range(9)], np.uint64)
_MIX = np.uint64(0x9E3779B97F4A7C15)
_ONE, _HALF, _TO_INDEX = np.uint64(1), np.uint64(32), np.uint64(48)
_BEYOND_ASCII = np.uint64(0x8080808080808080)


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
    return pa.StringArray.from_buffers(len(edges) - 1, pa.py_buffer(edges), pa.py_buffer(text))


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


class BlockNames(NamedTuple):
    """A block of names as the user will see them."""

    block: Block
    unusual: Positions
    hashes: NDArray[np.uint64]


def scan_names(block: Block, name_of: Callable[[str], str]) -> BlockNames:
    """Everything that the checks on rows need to know of a block of cells."""
    if not is_text(block):
        is_whole = block.type == pa.int64() and not block.null_count
        block = block.cast(pa.string()) if is_whole else text_block(texts_of(block))
    text, edges = text_bytes(block)
    highest = text.max(initial=0)
    if _needs_tidying(text.tobytes(), is_ascii=highest < 128):
        block = text_block([name_of(cell) for cell in texts_of(block)])
        text, edges = text_bytes(block)
    padded = np.concatenate([np.zeros(8, np.uint8), text, np.zeros(8, np.uint8)])
    # Eight bytes from every place in the text.
    windows = np.ndarray(len(text) + 1, "<u8", padded, 8, (1,))
    starts, sizes = edges[:-1].astype(np.intp), np.diff(edges)
    first = windows[starts] & _MASKS.take(sizes, mode="clip")
    doubtful = np.zeros(len(block), bool)
    if highest >= ord("A"):
        doubtful = _opens_with_edge(first, 1)
        rows = np.flatnonzero(padded.take(edges[1:] + 7) - np.uint8(ord("0")) > 9)  # unnumbered
        backwards = np.ndarray(len(text) + 1, ">u8", padded, 0, (1,))[edges[rows + 1]]
        last = backwards.astype("<u8") & _MASKS.take(sizes[rows], mode="clip")
        doubtful[rows] |= _opens_with_edge(last, -1)
    if doubtful.any():
        doubtful[doubtful] = _may_be_totals(filtered(block, doubtful), highest < 128)
    unusual = np.flatnonzero(doubtful | (sizes == 0))
    return BlockNames(block, unusual, _hashes(windows, starts, sizes, first))


def _needs_tidying(text: bytes, *, is_ascii: bool) -> bool:
    if b"'" in text and any(b"'" + sign.encode() in text for sign in "=+-@\t\r"):
        return True
    if is_ascii:
        return False
    joined = text.decode()
    return tidy(joined) != joined or "\ufeff" in joined or "\u200b" in joined


def _hashes(
    windows: NDArray[np.uint64],
    starts: Positions,
    sizes: NDArray[np.int32],
    first: NDArray[np.uint64],
) -> NDArray[np.uint64]:
    hashes = first * _MIX
    rows: slice | Positions = slice(None)
    for offset in range(8, int(sizes.max(initial=0)), 8):
        if sizes.min() <= offset:
            longer = np.flatnonzero(sizes > offset)
            rows = longer if isinstance(rows, slice) else rows[longer]
            starts, sizes = starts[longer], sizes[longer]
        word = windows[starts + offset] & _MASKS.take(sizes - offset, mode="clip")
        so_far = hashes[rows]
        hashes[rows] = (so_far ^ (so_far >> _HALF) ^ word) * _MIX
    return hashes


def _opens_with_edge(eights: NDArray[np.uint64], direction: int) -> NDArray[np.bool_]:
    """Whether the word that opens each eight bytes may stand at an end of a total's label."""
    raw = eights.view(np.uint8)
    lower = raw | np.uint8(32)
    stops = ((lower - np.uint8(ord("a")) > 25) & (raw < 128)).view("<u8")
    word = lower.view("<u8") & ((stops - _ONE) & ~stops)  # the bytes before the first stop
    is_edge = _edge_words(direction).take((word * _MIX >> _TO_INDEX).view(np.int64))
    return np.asarray(is_edge | (word & _BEYOND_ASCII != 0))


@cache
def _edge_words(direction: int) -> NDArray[np.bool_]:
    """A hash table of those words, with none at all and the letters that mark footnotes."""
    found = {word for label in vocabulary.TOTAL_EDGES for word in label.split()}
    found |= {"", *("abcde" if direction < 0 else "")}
    codes = [int.from_bytes(word[::direction].encode()[:8], "little") for word in found]
    table = np.zeros(1 << 16, bool)
    table[np.array(codes, np.uint64) * _MIX >> _TO_INDEX] = True
    return table


def _may_be_totals(block: Block, is_ascii: bool) -> NDArray[np.bool_]:
    if not is_ascii:
        parts = compute("utf8_normalize", block, "NFKD")
        block = compute("replace_substring_regex", parts, r"[\x{300}-\x{36f}]", "")
    parts = sorted(unicodedata.normalize("NFKD", word) for word in vocabulary.TOTAL_PARTS)
    return matching(block, rf"(?i)(?:^|\PL)(?:{'|'.join(parts)})(?:\PL|$)")
