"""A block of names: a hash of each, and those that may be empty or a total's label."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from evencut.tables import words
from evencut.tables.grid import tidy
from evencut.tables.large.blocks import (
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
_HALF = np.uint64(32)


class Names(NamedTuple):
    """A block of names as the user will see them."""

    block: Block
    unusual: Positions
    hashes: NDArray[np.uint64]


def look_over(block: Block, name_of: Callable[[str], str]) -> Names:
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
    if highest >= 128:
        doubtful[:] = True
    elif highest >= ord("A"):
        opening, closing = _screens()
        last = np.ndarray(len(text) + 1, "<u2", padded, 6, (1,))[edges[1:]]
        doubtful = opening.take(first.astype(np.uint16)) | closing.take(last)
    if doubtful.any():
        doubtful[doubtful] = _may_be_totals(filtered(block, doubtful), highest < 128)
    unusual = np.flatnonzero(doubtful | (sizes == 0))
    return Names(block, unusual, _hashes(windows, starts, sizes, first))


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


@cache
def _screens() -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """By its first and its last two bytes, whether an ASCII name could be a total's label."""
    letters = np.array([chr(code).isalpha() and code < 128 for code in range(256)])
    opening, closing = np.zeros((2, 256, 256), bool)  # by the second byte, then the first
    opening[:, ~letters] = True
    closing[~letters] = True
    closing[ord("0") : ord("9") + 1] = False
    for word in filter(str.isascii, words.TOTAL_EDGES):
        for table, pair in ((opening, word[:2]), (closing, word[-2:])):
            firsts = [ord(pair[0]), ord(pair[0].upper())]
            seconds = [ord(pair[-1]), ord(pair[-1].upper())] if pair[1:].isalpha() else ~letters
            table[seconds, firsts[0]] = table[seconds, firsts[1]] = True
    return opening.ravel(), closing.ravel()


def _may_be_totals(block: Block, is_ascii: bool) -> NDArray[np.bool_]:
    if not is_ascii:
        parts = compute("utf8_normalize", block, "NFKD")
        block = compute("replace_substring_regex", parts, r"[\x{300}-\x{36f}]", "")
    parts = sorted(unicodedata.normalize("NFKD", word) for word in words.TOTAL_PARTS)
    return matching(block, rf"(?i)(?:^|\PL)(?:{'|'.join(parts)})(?:\PL|$)")
