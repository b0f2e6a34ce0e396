"""The speller for long tables, on PyArrow. What it cannot vouch for, it leaves to the plain one."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cache, cached_property, lru_cache, reduce
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from evencut.inputs.numbers import MAX_COUNT
from evencut.inputs.weights import Counts
from evencut.reports.spelling import (
    BLOCK,
    HUGE,
    SEPARATORS,
    CellFormat,
    Multiples,
    Positions,
    Speller,
    Texts,
    as_decimal,
)

TEXT = pa.large_string()  # since a block of long names may pass 2 GB

_SIGNS = "=+-@\t\r"  # with which a formula starts, perhaps behind earlier guards
_MAY_NEED_GUARD = np.isin(np.arange(256), list(f"'{_SIGNS}".encode()))

_FACTOR_DIGITS = 56  # with the 19 of an int64, all that a 256-bit decimal takes

_LOWEST, _HIGHEST = -20, 16  # the decades in which 17 digits fit a 128-bit decimal's places
_POWERS = np.array([float(f"1e{decade}") for decade in range(_LOWEST, _HIGHEST + 2)])


class ArrowSpeller(Speller):
    """Gives the same text without a Python object for each cell."""

    def __init__(self) -> None:
        self._last = PrintedFloats(np.empty(0))
        # Once it has freed a large array, glibc keeps the memory of each block for the next.
        np.empty(30 << 20, np.uint8)

    def blocks(self, column: Iterable[Any]) -> Iterator[Any]:
        chunks = getattr(column, "blocks", ())  # the names of a large file are Arrow's already
        if not chunks or not all(map(_is_text, chunks)):
            return super().blocks(column)
        names = pa.chunked_array(chunks)
        parts = (names.slice(start, BLOCK).cast(TEXT) for start in range(0, len(names), BLOCK))
        return (pa.concat_arrays(part.chunks) for part in parts)

    def cells(self, block: Any, style: CellFormat) -> Texts:
        if not isinstance(block, pa.Array):
            return super().cells(block, style)
        texts = csv_names(block) if style.format == "csv" else json_names(block)
        return super().cells(block.to_pylist(), style) if texts is None else texts

    def wholes(self, values: NDArray[Any]) -> Texts:
        if not values.dtype.isnative:
            return super().wholes(values)
        most = int(values.max())
        if values.min() >= 0 and most < len(values) // 4:
            return digits(np.arange(most + 1)).take(from_numpy(values))
        return digits(values)

    def floats(self, values: NDArray[Any]) -> Texts:
        return self._printed(values.astype(np.float64, copy=False)).texts()

    def fixed(self, values: NDArray[np.int64], places: int) -> Texts:
        if not places:
            return self.wholes(values)
        padded = pc.ascii_lpad(digits(np.abs(values)), places + 1, "0")
        return signed(pc.binary_replace_slice(padded, -places, -places, "."), values < 0)

    def multiples(self, values: NDArray[Any], size: Fraction) -> Texts:
        if values.dtype != np.int64 or max(size.numerator, size.denominator) > HUGE:
            return super().multiples(values, size)
        return ratio_texts(values, size)

    def quoted(self, texts: Texts) -> Texts:
        texts = as_arrow(texts)
        return pc.if_else(pc.match_substring(texts, "/"), joined('"', texts, '"'), texts)

    def decimals(self, values: NDArray[Any]) -> list[Multiples]:
        short = super().decimals(values)
        return short if short or values.dtype != np.float64 else self._printed(values).decimals

    def merge(self, count: int, parts: Sequence[tuple[Positions, Texts]]) -> Texts:
        return merged(count, parts)

    def lines(self, columns: Sequence[Texts | str], separator: str, between: str) -> str:
        return as_string(joined(*columns, separator=separator), between)

    def _printed(self, values: NDArray[np.float64]) -> PrintedFloats:
        """A plan asks of the same block twice: for the lengths, and for the offcuts."""
        if not np.array_equal(values.view(np.int64), self._last.values.view(np.int64)):
            self._last = PrintedFloats(values)
        return self._last


def _is_text(chunk: Any) -> bool:
    return isinstance(chunk, pa.StringArray) and not chunk.null_count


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


def csv_names(names: Texts) -> Texts:
    """Names that no spreadsheet takes for formulas, in quotes where a reader needs them."""
    if not len(text_bytes(names)[0]):
        return names
    return _quoted(_guarded(names))


def json_names(names: Texts) -> Texts | None:
    """Names as JSON strings, unless one holds a character that does not print."""
    text = str(text_bytes(names)[0].data, "utf-8")
    if not text.isprintable():
        return None
    for sign in '\\"':
        if sign in text:
            names = pc.replace_substring(names, sign, "\\" + sign)
    return joined('"', names, '"')


def _guarded(names: Texts) -> Texts:
    text, edges = text_bytes(names)
    if not _MAY_NEED_GUARD.take(text.take(edges[:-1], mode="clip")).any():
        return names
    is_formula = pc.match_substring_regex(names, f"^'*{_one_of(_SIGNS)}")
    return joined(pc.if_else(is_formula, as_arrow("'"), as_arrow("")), names)


def _quoted(names: Texts) -> Texts:
    text, edges = text_bytes(names)
    raw, needs = text.tobytes(), np.zeros(len(names), bool)
    if found := [text == sign for sign in SEPARATORS.encode() if sign in raw]:
        before = np.searchsorted(np.flatnonzero(reduce(np.logical_or, found)), edges)
        needs = before[1:] > before[:-1]
    signed = text.view(np.int8)  # so that all but ASCII counts as below the space
    if min(signed.take(ends, mode="clip").min() for ends in (edges[:-1], edges[1:] - 1)) <= 32:
        needs |= np.diff(text_bytes(pc.utf8_trim(names, _spaces()))[1]) != np.diff(edges)
    if not needs.any():
        return names
    marks = pc.if_else(from_numpy(needs), as_arrow('"'), as_arrow(""))
    return joined(marks, pc.replace_substring(names, '"', '""') if b'"' in raw else names, marks)


def _one_of(signs: str) -> str:
    return "[" + "".join(f"\\x{ord(sign):02x}" for sign in signs) + "]"


@cache
def _spaces() -> str:
    return "".join(filter(str.isspace, map(chr, range(0x3001))))


def ratio_texts(values: Counts, size: Fraction) -> Texts:
    """What ``exact`` gives for each multiple, of zero or more."""
    top, bottom = size.numerator, size.denominator
    if bottom == 1:
        return _times(values, top)
    recurring, widen, places = as_decimal(bottom)
    shares = values // recurring if recurring <= MAX_COUNT else np.zeros_like(values)
    rests = values - shares * min(recurring, MAX_COUNT)
    parts = []
    if len(rows := np.flatnonzero(rests == 0)):
        parts.append((rows, _with_point(_times(shares[rows], top * widen), places)))
    if len(rows := np.flatnonzero(rests != 0)):
        tops = values[rows]
        common = _gcd(rests[rows], recurring) * _twos_and_fives(tops, bottom)
        parts.append((rows, joined(_times(tops // common, top), _bottoms(common, bottom))))
    return merged(len(values), parts)


def _times(values: Counts, factor: int) -> Texts:
    """The digits of each product, which may pass int64."""
    if int(values.max(initial=1)) * factor <= MAX_COUNT:
        return digits(values * factor)
    width = len(str(factor))
    if width > _FACTOR_DIGITS:
        return from_strings([str(value * factor) for value in values.tolist()])
    wide = pa.decimal128 if width <= 18 else pa.decimal256
    scalar = from_strings([str(factor)]).cast(wide(width, 0))[0]
    return pc.multiply(from_numpy(values).cast(wide(19, 0)), scalar).cast(TEXT)


def _with_point(texts: Texts, places: int) -> Texts:
    padded = pc.ascii_lpad(texts, places + 1, "0")
    pointed = pc.binary_replace_slice(padded, -places, -places, ".")
    return pc.ascii_rtrim(pc.ascii_rtrim(pointed, "0"), ".")


def _gcd(rests: Counts, number: int) -> Counts:
    """What positive values, each less than a number of any size, have in common with it."""
    if number <= BLOCK:
        return _gcd_table(number)[rests]
    return np.asarray(np.gcd(rests, number if number <= MAX_COUNT else _modulo(number, rests)))


@lru_cache(8)
def _gcd_table(number: int) -> Counts:
    return np.gcd(np.arange(number, dtype=np.int64), number)


def _modulo(number: int, values: Counts) -> Counts:
    """Long division, bringing down as many bits at a time as uint64 has room for."""
    step = 64 - int(values.max()).bit_length()
    divisors, rests = values.view(np.uint64), np.zeros(len(values), np.uint64)
    for shift in reversed(range(0, number.bit_length(), step)):
        bits = np.uint64(number >> shift & (1 << step) - 1)
        rests = (rests << np.uint64(step) | bits) % divisors
    return rests.view(np.int64)


def _twos_and_fives(values: Counts, bottom: int) -> Counts:
    """The powers of 2 and 5 that positive values share with a number. Euclid is much slower."""
    common: Counts = np.minimum(values & -values, min(bottom & -bottom, MAX_COUNT))
    rows = np.arange(len(values))
    while bottom % 5 == 0 and len(rows):
        fifths = values // 5
        divisible = np.flatnonzero(fifths * 5 == values)
        rows, values, bottom = rows[divisible], fifths[divisible], bottom // 5
        common[rows] *= 5
    return common


def _bottoms(common: Counts, bottom: int) -> Texts:
    """The stroke and the reduced denominator, of which there are few."""
    coded = from_numpy(common).dictionary_encode()
    bottoms = [f"/{bottom // factor}" for factor in coded.dictionary.to_pylist()]
    return from_strings(bottoms).take(coded.indices)


# Floats as Python prints them, and as the decimals that they stand for. Arrow finds the same
# shortest digits as Python, but chooses an exponent by other rules.


class PrintedFloats:
    """A block of finite floats, whose digits are found once for all that is asked of them."""

    def __init__(self, values: NDArray[np.float64]) -> None:
        self.values, self._texts = values, digits(values)

    def texts(self) -> Texts:
        """As Python prints them, without ``.0``."""
        values, sizes = self.values, np.abs(self.values)
        differ = ((sizes >= 1e-9) & (sizes < 1e-4)) | ((sizes >= 1e10) & (sizes < 1e16))
        if not len(odd := np.flatnonzero(differ)):
            return self._texts
        parts = [(np.arange(len(values)), self._texts)]
        for decade, some in _decades(sizes[odd]):
            rows = odd[some]
            unsigned = _as_python(np.abs(self._figures(rows, decade)), decade)
            parts.append((rows, signed(unsigned, values[rows] < 0)))
        return merged(len(values), parts)

    @cached_property
    def decimals(self) -> list[Multiples]:
        """As multiples of their 17th digit, but for the negative, the tiny and the huge."""
        zeros = np.flatnonzero(self.values == 0)
        groups = [Multiples(zeros, np.zeros(len(zeros), np.int64), Fraction(1))]
        for decade, rows in _decades(self.values):
            groups.append(
                Multiples(rows, self._figures(rows, decade), Fraction(10) ** (decade - 16))
            )
        return groups

    def _figures(self, rows: Positions, decade: int) -> Counts:
        """The 17 digits of each number in one decade."""
        wide = self._texts.take(from_numpy(rows)).cast(pa.decimal128(38, 16 - decade))
        halves = np.frombuffer(wide.buffers()[1], np.int64, 2 * len(wide), 16 * wide.offset)
        return halves[int(sys.byteorder == "big") :: 2].copy()


def _decades(values: NDArray[np.float64]) -> Iterator[tuple[int, Positions]]:
    """The rows by the exponent they print with. Printing keeps order, so floats can tell it."""
    first, last = np.searchsorted(_POWERS, [values.min(), values.max()], "right").tolist()
    for n in range(max(first, 1), min(last + 1, len(_POWERS))):
        if len(rows := np.flatnonzero((values >= _POWERS[n - 1]) & (values < _POWERS[n]))):
            yield _LOWEST + n - 1, rows


def _as_python(figures: Counts, decade: int) -> Texts:
    if decade < 0:
        return joined(ratio_texts(figures, Fraction(1, 10**16)), f"e{decade:03}")
    return ratio_texts(figures, Fraction(1, 10 ** (16 - decade)))


def signed(texts: Texts, is_negative: NDArray[np.bool_]) -> Texts:
    """The texts, some with a minus sign in front."""
    if not is_negative.any():
        return texts
    return joined(pc.if_else(from_numpy(is_negative), as_arrow("-"), as_arrow("")), texts)
