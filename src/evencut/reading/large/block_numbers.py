"""A block of cells to machine numbers, wherever that is sure to lose nothing."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple, TypeVar

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from evencut.reading.large.blocks import (
    NOWHERE,
    Block,
    BlockColumn,
    Positions,
    as_numpy,
    compute,
    filtered,
    is_text,
    matching,
    strings,
    text_block,
    text_bytes,
)
from evencut.reading.number_format import COMMA, EITHER, POINT, mark_shown

_ZERO, _NINE, _DOT, _COMMA, _MINUS, _E = b"09.,-e"

_REACH = 250  # of the powers of ten
_MARGIN = 1e-4
_UPPER_HALF = np.int64(-1 << 27)  # keeps 26 bits, so that the product of two is exact
_EXPONENT = np.int64(0x7FF << 52)


def _number(mark: str, other: str) -> str:
    groups = "|".join(rf"(?:[{sign}]\d{{3}})+" for sign in (other, " ", "\xa0", "\u202f", "'"))
    return rf"(?:[1-9]\d{{0,2}}(?:{groups})|\d+)(?:[{mark}]\d+)?(?:[eE][+-]?\d{{1,3}})?"


_NUMBER = {POINT: _number(POINT, COMMA), COMMA: _number(COMMA, POINT)}


class BlockNumbers(NamedTuple):
    """A block's numbers; at the ``unsure`` positions they mean nothing."""

    values: NDArray[Any]
    unsure: Positions
    marked: int = 0  # the cells with a decimal mark
    either: int = 0  # those among them, like 1.234, where it could be a thousands mark
    mark: str = POINT


Found = TypeVar("Found", BlockNumbers, BlockNumbers | None)


def plain_numbers(block: Block) -> BlockNumbers | None:
    """The numbers, if every cell is stored as one or written like 12, 2.5, 1e-05 or 2,5."""
    if not is_text(block):
        values = as_numpy(block)
        bad = ~((values >= 0) & (values < np.inf))
        if block.null_count:
            bad |= as_numpy(block.is_null())
        return BlockNumbers(values, np.flatnonzero(bad))
    text, edges = text_bytes(block)
    if not len(text) or _has_gap(text, edges):
        return None
    low, high = text.min(), text.max()
    if low == _COMMA and high <= _NINE and not (text == _DOT).any():
        swapped = text + (text == _COMMA).view(np.uint8) * np.uint8(_DOT - _COMMA)
        plain = plain_numbers(strings(swapped, edges))
        return plain and plain._replace(mark=COMMA)
    try:
        if low >= _ZERO and high <= _NINE:
            return _whole_numbers(block, edges)
        values = as_numpy(block.cast(pa.float64()))
    except pa.ArrowInvalid:
        return None
    return _checked_floats(values, text, edges, is_bare=low >= _DOT and high <= _NINE)


def _has_gap(text: NDArray[np.uint8], edges: NDArray[np.int32]) -> bool:
    """Whether one of the first cells is empty or ends in a dash. Arrow is slow to fail on many."""
    ends = edges[1:200]
    return bool((ends == edges[: len(ends)]).any() or (text[ends - 1] == _MINUS).any())


def _whole_numbers(block: Block, edges: NDArray[np.int32]) -> BlockNumbers:
    try:
        return BlockNumbers(as_numpy(block.cast(pa.int64())), NOWHERE)
    except pa.ArrowInvalid:
        fits = np.diff(edges) < 19
    values = np.zeros(len(block), np.int64)
    values[fits] = as_numpy(filtered(block, fits).cast(pa.int64()))
    return BlockNumbers(values, np.flatnonzero(~fits))


def _checked_floats(
    values: NDArray[np.float64], text: NDArray[np.uint8], edges: NDArray[np.int32], is_bare: bool
) -> BlockNumbers:
    starts, ends, sizes = edges[:-1], edges[1:].astype(np.intp), np.diff(edges)
    sure = np.ones(len(values), bool) if is_bare else (values > 1e-300) & (values < 1e300)
    exponents = np.zeros(len(values), np.intp)
    if not is_bare:
        sure |= (values == 0) & (sizes < 4)
        letters = np.flatnonzero(text > _NINE)
        owners = np.searchsorted(edges, letters, "right") - 1
        is_usual = (text[letters] | 32 == _E) & (ends[owners] - letters == 4)
        is_usual &= text.take(letters + 1, mode="clip") < _ZERO
        sure[owners[~is_usual & (sizes[owners] > 16)]] = False
        letters, owners = letters[is_usual], owners[is_usual]
        signs = np.where(text[letters + 1] == _MINUS, -1, 1)
        exponents[owners], ends[owners] = signs * _two_digits(text, letters + 4), letters
    points = int(np.count_nonzero(text == _DOT))
    either = 0
    if sizes.min() <= 7:
        is_either = (sizes >= 5) & (sizes <= 7) & (text.take(ends - 4, mode="clip") == _DOT)
        either = int(np.count_nonzero(is_either & (text.take(starts) != _ZERO))) if is_bare else 0
    if sizes.max() > (16 if points == len(values) else 15):
        dots = np.flatnonzero(text == _DOT)
        if points < len(values):
            owners = np.searchsorted(edges, dots, "right") - 1
            dots, found = ends - 1, dots
            dots[owners] = found
        places = ends - dots - 1
        last_two = _two_digits(text, ends)
        # Nearer the point, the last two signs are not both digits.
        is_same = prints_as_written(values, places - exponents, last_two) & (places > 1)
        sure &= (sizes <= 15) | (is_same & (sizes < 99))
    return BlockNumbers(values, NOWHERE if sure.all() else np.flatnonzero(~sure), points, either)


def _two_digits(text: NDArray[np.uint8], ends: Positions) -> NDArray[np.int16]:
    tens, ones = (text.take(ends - back, mode="clip").astype(np.int16) for back in (2, 1))
    return tens * np.int16(10) + ones - np.int16(11 * _ZERO)


def marked_numbers(block: Block, mark: str) -> BlockNumbers:
    """The numbers of a block with thousands marks, decimal commas or cells that are no number."""
    fits = matching(block, f"^{_NUMBER[mark]}$")
    cells = filtered(block, fits)
    text = text_bytes(cells)[0].tobytes()
    for sign in (" ", "\xa0", "\u202f", "'", COMMA if mark == POINT else POINT):
        if sign.encode() in text:
            cells = compute("replace_substring", cells, sign, "")
    plain = plain_numbers(compute("replace_substring", cells, COMMA, POINT))
    if plain is None:
        return BlockNumbers(np.zeros(len(block), np.int64), np.arange(len(block)))
    values = np.zeros(len(block), plain.values.dtype)
    values[fits] = plain.values
    fits[np.flatnonzero(fits)[plain.unsure]] = False
    return BlockNumbers(values, np.flatnonzero(~fits))


def with_signs(read: Callable[[Block], Found], block: Block) -> Found:
    """What ``read`` finds in a block whose numbers may be negative."""
    if not is_text(block):
        is_negative, unsigned = as_numpy(block) < 0, compute("abs", block)
    elif _MINUS in text_bytes(block)[0]:
        is_negative = matching(block, r"^-\d")
        unsigned = compute("replace_substring_regex", block, r"^-(\d)", r"\1")
    else:
        return read(block)
    found = read(unsigned)
    if found is None:
        return found
    return found._replace(values=np.where(is_negative, 0 - found.values, found.values))


def without_gaps(block: Block, gaps: Collection[str]) -> tuple[Block, NDArray[np.bool_]]:
    """The block with 0 in the cells that are gaps, and which cells are none."""
    is_gap = compute("is_in", block, text_block(list(gaps))) if is_text(block) else block.is_null()
    zero = text_block(["0"]).cast(block.type)[0]
    return compute("if_else", is_gap, zero, block), ~as_numpy(is_gap)


def irregular(block: Block, plain: BlockNumbers | None, also: Sequence[str] = ()) -> Positions:
    """The cells that may be no bare number, nor fit one of the patterns that will ``also`` do."""
    if plain is None:
        return np.flatnonzero(~matching(block, f"^(?:{'|'.join([*_NUMBER.values(), *also])})$"))
    if not is_text(block):
        return plain.unsure
    return plain.unsure.compress(~np.isfinite(plain.values[plain.unsure]))


def mark_examples(
    column: BlockColumn, plains: list[BlockNumbers | None]
) -> Iterator[tuple[int, str]]:
    """The first cell to show each kind of decimal mark, with its position."""
    seen: set[str | None] = {None}
    for block, plain, start in zip(column.blocks, plains, column.starts, strict=False):
        if plain is None:
            rows = _candidates(block)
        elif plain.mark not in seen and plain.marked > (plain.either if EITHER in seen else 0):
            rows = range(len(block))
        else:
            continue
        for row in rows:
            cell = block[row].as_py()
            if (shown := mark_shown(cell)) not in seen:
                seen.add(shown)
                yield start + row, cell
                if plain is not None and (shown == plain.mark or plain.either == plain.marked):
                    break


def _candidates(block: Block) -> range | list[int]:
    """The first cell that only one mark reads, that both do, and all that neither does."""
    point, comma = (matching(block, f"^-?{_NUMBER[mark]}$") for mark in (POINT, COMMA))
    has_mark = matching(block, "[.,，．٫٬]")
    kinds = (point & ~comma, comma & ~point, point & comma & has_mark)
    firsts = [int(np.argmax(kind)) for kind in kinds]
    return sorted([*firsts, *np.flatnonzero(has_mark & ~point & ~comma).tolist()])


# Whether floats print as the very decimals they were read from, for a whole block at once. A float
# prints as the shortest decimal that rounds to it, and of those the nearest. With the text as M /
# 10**p and y = x * 10**p, that holds if M is the whole number nearest to y, and no multiple of ten
# lies within half a float's spacing of y. Two floats hold y to about 1e-6 at the worst; a case
# closer to an edge than the margin is left to exact arithmetic.


@cache
def _powers() -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Each power of ten as a float of 26 bits, and the rest."""
    exact = [Fraction(10) ** power for power in range(-_REACH, _REACH + 1)]
    upper = (np.array([float(x) for x in exact]).view(np.int64) & _UPPER_HALF).view(np.float64)
    return upper, np.array([float(x - Fraction(u)) for x, u in zip(exact, upper, strict=True)])


def prints_as_written(
    values: NDArray[np.float64], places: NDArray[np.integer], last_two: NDArray[np.integer]
) -> NDArray[np.bool_]:
    """Where it is sure, given each text's decimal places less its exponent, and last two digits.

    >>> values = np.array([0.30000000000000004, 0.30000000000000003, 0.10000000000000001])
    >>> prints_as_written(values, np.array([17, 17, 17]), np.array([4, 3, 1])).tolist()
    [True, False, False]
    """
    index = places.astype(np.intp) + _REACH
    power, power_rest = (table.take(index, mode="clip") for table in _powers())
    bits = values.view(np.int64)
    upper = (bits & _UPPER_HALF).view(np.float64)
    with np.errstate(all="ignore"):
        scaled = upper * power  # exact
        # The terms are below 1e10, and their rounding errors below 1e-5 in all.
        rest = (values - upper) * power + values * power_rest
        rest += scaled - np.floor(scaled)
        whole = scaled.astype(np.int64)
        rest += whole - whole // 100 * 100
        off_text = rest - last_two
        off_text -= np.rint(off_text * 0.01) * 100
        rest -= np.rint(rest * 0.1) * 10
        half_spacing = (bits & _EXPONENT).view(np.float64) * power * (2.0**-53 * (1 + 1e-6))
        sure = (np.abs(off_text) < 0.5 - _MARGIN) & (np.abs(rest) > half_spacing + _MARGIN)
    # Up to 15 digits always print as written; so do 16 of which the last is a zero.
    sure |= (scaled < 0.999e15) | ((scaled < 0.999e16) & (last_two // 10 * 10 == last_two))
    return np.asarray(sure & (scaled < 1e17) & (np.abs(places) <= _REACH))
