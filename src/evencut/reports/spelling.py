"""A block of a column as text. This is the plain way, which the quick one must match."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import islice, repeat
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from evencut.sticks.numerators import exactly, on_grid
from evencut.text import exact

Texts: TypeAlias = Any  # a list of strings, or an Arrow array of them
Positions: TypeAlias = NDArray[np.intp]
BLOCK = 1 << 16
HUGE = 10**100  # beyond which a number is left to Fraction

# Any separator that a reader might guess, and spaces that it might trim.
SEPARATORS = '",;|\t\r\n'
NEEDS_QUOTES = re.compile(rf"[{SEPARATORS}]|^\s|\s$")
_AWKWARD = (*'",;|\\', " \n", *("\n" + sign for sign in " '=+-@"))


class CellFormat(NamedTuple):
    """A format, and how it writes any one value."""

    format: Literal["csv", "json"]
    cell: Callable[[object], str]


class Multiples(NamedTuple):
    """The numbers in some rows of a block, as multiples of one size."""

    rows: Positions
    values: NDArray[Any]
    size: Fraction


class Speller:
    """Turns blocks of values into text, and blocks of text into lines."""

    def blocks(self, column: Iterable[Any]) -> Iterator[Any]:
        """A column in blocks of ``BLOCK`` rows."""
        if isinstance(column, np.ndarray):
            return (column[start : start + BLOCK] for start in range(0, len(column), BLOCK))
        items = iter(column)
        return iter(lambda: list(islice(items, BLOCK)), [])

    def cells(self, block: Any, style: CellFormat) -> Texts:
        """Any of those blocks."""
        if isinstance(block, np.ndarray):
            if block.dtype.kind in "iu":
                return self.wholes(block)
            if block.dtype.kind == "f" and np.isfinite(block).all():
                return self.floats(block)
            block = block.tolist()
        if not _are_plain(block):
            return list(map(style.cell, block))
        return [f'"{name}"' for name in block] if style.format == "json" else block

    def wholes(self, values: NDArray[Any]) -> Texts:
        """Machine integers."""
        return list(map(str, values.tolist()))

    def floats(self, values: NDArray[Any]) -> Texts:
        """Finite floats as they print, without ``.0``."""
        return [repr(value).removesuffix(".0") for value in values.tolist()]

    def fixed(self, values: NDArray[np.int64], places: int) -> Texts:
        """Integers with a decimal point in front of their last digits."""
        if not places:
            return self.wholes(values)
        texts = (("-" if n < 0 else "") + str(abs(n)).zfill(places + 1) for n in values.tolist())
        return [f"{text[:-places]}.{text[-places:]}" for text in texts]

    def multiples(self, values: NDArray[Any], size: Fraction) -> Texts:
        """What ``exact`` gives for each multiple, of zero or more, without a Fraction for each."""
        items, top, bottom = values.tolist(), size.numerator, size.denominator
        if set(map(type, items)) != {int} or max(top, bottom) > HUGE:
            return [exact(item * size) for item in items]
        if size == 1:
            return list(map(str, items))
        recurring, widen, places = as_decimal(bottom)

        def text(numerator: int) -> str:
            if numerator % recurring:
                common = math.gcd(numerator, bottom)
                return f"{numerator // common}/{bottom // common}"
            digits = str(numerator // recurring * widen).zfill(places + 1)
            return f"{digits[:-places]}.{digits[-places:]}".rstrip("0").rstrip(".")

        known = {item: text(item * top) for item in set(items)}
        return list(map(known.__getitem__, items))

    def products(self, values: NDArray[Any], factor: Fraction) -> Texts:
        """Weights times a factor, exactly."""

        def slowly(rows: Positions) -> tuple[NDArray[Any], Fraction]:
            numerators, denominator = exactly(values[rows])
            return numerators, factor / denominator

        groups = [group._replace(size=group.size * factor) for group in self.decimals(values)]
        return self.gather(len(values), groups, slowly)

    def quoted(self, texts: Texts) -> Texts:
        """Exact numbers for JSON, in which one like ``7/3`` is a string."""
        return [f'"{text}"' if "/" in text else text for text in texts]

    def decimals(self, values: NDArray[Any]) -> list[Multiples]:
        """Those of the weights that are quickly had as int64 multiples, exactly."""
        found = on_grid(values)
        return [Multiples(np.arange(len(values)), found[0], Fraction(1, found[1]))] if found else []

    def gather(
        self,
        count: int,
        groups: Sequence[Multiples],
        others: Callable[[Positions], tuple[NDArray[Any], Fraction]],
    ) -> Texts:
        """A block from groups of its rows. ``others`` gives the multiples of those in no group."""
        parts = [(rows, self.multiples(values, size)) for rows, values, size in groups if len(rows)]
        if sum(len(rows) for rows, _ in parts) < count:
            is_left = np.ones(count, bool)
            for rows, _ in parts:
                is_left[rows] = False
            left = np.flatnonzero(is_left)
            parts.append((left, self.multiples(*others(left))))
        return self.merge(count, parts)

    def merge(self, count: int, parts: Sequence[tuple[Positions, Texts]]) -> Texts:
        """Texts put in their rows, which ascend in each part. A later part replaces an earlier."""
        if len(parts[-1][0]) == count:
            return parts[-1][1]
        merged = np.empty(count, object)
        for rows, texts in parts:
            merged[rows] = texts
        return merged.tolist()

    def lines(self, columns: Sequence[Texts | str], separator: str, between: str) -> str:
        """The rows of a block as one text. A column that is a string is the same in every row."""
        count = max(len(column) for column in columns if not isinstance(column, str))
        cells = (repeat(column, count) if isinstance(column, str) else column for column in columns)
        return between.join(map(separator.join, zip(*cells, strict=True)))


def as_decimal(bottom: int) -> tuple[int, int, int]:
    """A denominator as ``recurring * 10**places / widen``, with a place at the least.

    >>> as_decimal(12)
    (3, 25, 2)
    """
    ending = math.gcd(bottom, 10 ** bottom.bit_length())  # the part that a decimal can hold
    places = next(n for n in range(1, ending.bit_length() + 1) if 10**n % ending == 0)
    return bottom // ending, 10**places // ending, places


def _are_plain(items: list[Any]) -> bool:
    """Whether all are texts that need no guard, quotes or escapes in either format."""
    if set(map(type, items)) != {str} or not "".join(items).isprintable():
        return False
    lines = "\n".join(["", *items, ""])
    return not any(sign in lines for sign in _AWKWARD)
