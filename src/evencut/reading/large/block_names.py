"""A block of names: a hash of each, and those that may be empty or a total's label."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from evencut.inputs import vocabulary
from evencut.reading.formats.grid import tidy
from evencut.reading.large.blocks import (
    Block,
    Positions,
    compute,
    filtered,
    is_text,
    matching,
    text_block,
    text_bytes,
    texts_of,
)

_MASKS = np.array([(1 << 8 * size) - 1 for size in range(9)], np.uint64)
_MIX = np.uint64(0x9E3779B97F4A7C15)
_ONE, _HALF, _TO_INDEX = np.uint64(1), np.uint64(32), np.uint64(48)
_BEYOND_ASCII = np.uint64(0x8080808080808080)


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
