"""Results as CSV and JSON, written a block of rows at a time."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sized
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import islice
from typing import Any, TextIO, TypeAlias

import numpy as np
from numpy.typing import NDArray

from evencut.text import exact, guard, safe

Progress: TypeAlias = Callable[[float, float | None], None] | None
BLOCK = 1 << 14

# Any separator that a reader might guess, and spaces that it might trim.
_NEEDS_QUOTES = re.compile(r'[",;|\t\r\n]|^\s|\s$')
_AWKWARD = (*'",;|\\', " \n", *("\n" + sign for sign in " '=+-@"))


@dataclass(frozen=True)
class Rows:
    """A table as columns of equal length, by heading.

    A column is a NumPy array, ``Numerals``, or any iterable (a generator too) of text, ints,
    floats, Fractions, bools and None. A Fraction is written exactly: as a decimal where it has
    one, else like ``7/3``, which in JSON is a string.
    """

    columns: Mapping[str, Iterable[Any]]
    count: int | None = None  # for the progress bar, where no column knows its length


@dataclass(frozen=True)
class Numerals:
    """A column of numbers that are already text: bare in CSV, and by default strings in JSON."""

    texts: Iterable[str]
    as_strings: bool = True

    def __iter__(self) -> Iterator[str]:
        return iter(self.texts)


def write_csv(stream: TextIO, rows: Rows, separator: str = ",", progress: Progress = None) -> None:
    """Write a heading line and the rows; on a terminal, control codes are spelt out."""
    on_terminal = stream.isatty()

    def cell(value: object) -> str:
        if value is None:
            return ""
        text = None if isinstance(value, str) else _number(value)
        if text is not None:
            return text
        text = str(value)
        text = safe(guard(text)) if on_terminal else guard(text)
        return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text

    stream.write(separator.join(map(cell, rows.columns)) + "\n")
    for block in _blocks(rows, cell, "", progress):
        stream.write("\n".join(map(separator.join, block)) + "\n")


def write_json(stream: TextIO, document: Mapping[str, object], progress: Progress = None) -> None:
    """Write an object; any value in it that is ``Rows`` becomes a list of objects, one a line."""
    stream.write("{")
    for position, (key, value) in enumerate(document.items()):
        stream.write(f"{',' if position else ''}\n  {_json(key)}: ")
        if isinstance(value, Rows):
            _write_json_rows(stream, value, progress)
        else:
            stream.write(_json(value))
    stream.write("\n}\n")


def _write_json_rows(stream: TextIO, rows: Rows, progress: Progress) -> None:
    fields = (
        _json(key).replace("%", "%%")
        + (': "%s"' if isinstance(column, Numerals) and column.as_strings else ": %s")
        for key, column in rows.columns.items()
    )
    template = "\n    {" + ", ".join(fields) + "}"
    stream.write("[")
    for position, block in enumerate(_blocks(rows, _json, '"', progress)):
        stream.write(("," if position else "") + ",".join(map(template.__mod__, block)))
    stream.write("\n  ]")


def _json(value: object) -> str:
    if isinstance(value, str):
        return _json_string(value)
    if value is None:
        return "null"
    number = _number(value)
    if number is not None:
        return f'"{number}"' if "/" in number or number in ("inf", "nan") else number
    if isinstance(value, Rows):
        rows = zip(*value.columns.values(), strict=True)
        return _json([dict(zip(value.columns, row, strict=True)) for row in rows])
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_json(str(k))}: {_json(v)}" for k, v in value.items()) + "}"
    if isinstance(value, Iterable):
        return "[" + ", ".join(map(_json, value)) + "]"
    return _json_string(str(value))


def _json_string(text: str) -> str:
    if text.isprintable() and '"' not in text and "\\" not in text:
        return f'"{text}"'
    import json

    # Escaping all but ASCII also hides the control codes that JSON itself lets through.
    return json.dumps(text, ensure_ascii=not text.isprintable()).replace("\x7f", "\\u007f")


def _number(value: object) -> str | None:
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    if isinstance(value, int | np.integer):
        return str(Decimal(int(value)))  # Decimal, unlike str(), prints an integer of any size
    if isinstance(value, float | np.floating):
        return repr(float(value)).removesuffix(".0")
    return exact(value) if isinstance(value, Fraction) else None


def float_texts(values: NDArray[Any]) -> list[str]:
    """Floats as they print, without ``.0``."""
    return [repr(value).removesuffix(".0") for value in values.tolist()]


def _blocks(
    rows: Rows, cell: Callable[[object], str], quote: str, progress: Progress
) -> Iterator[Iterator[tuple[str, ...]]]:
    columns = list(rows.columns.values())
    total = next((len(column) for column in columns if isinstance(column, Sized)), rows.count)
    done = 0
    for block in zip(*(_texts(column, cell, quote) for column in columns), strict=True):
        yield zip(*block, strict=True)
        done += len(block[0])
        if progress:
            progress(done, total)


def _texts(column: Iterable[Any], cell: Callable[[object], str], quote: str) -> Iterator[list[str]]:
    """A column's cells as text, a block at a time; plain names only need the ``quote``."""
    if isinstance(column, np.ndarray):
        convert = str if column.dtype.kind in "iu" else cell
        for start in range(0, len(column), BLOCK):
            part = column[start : start + BLOCK]
            are_floats = part.dtype.kind == "f" and np.isfinite(part).all()
            yield float_texts(part) if are_floats else list(map(convert, part.tolist()))
        return
    items = iter(column)
    while block := list(islice(items, BLOCK)):
        if isinstance(column, Numerals):
            yield block
        elif _are_plain(block):
            yield [f"{quote}{name}{quote}" for name in block] if quote else block
        else:
            yield list(map(cell, block))


def _are_plain(items: list[Any]) -> bool:
    """Whether all are texts that need no guard, quotes or escapes in either format."""
    if set(map(type, items)) != {str} or not "".join(items).isprintable():
        return False
    lines = "\n".join(["", *items, ""])
    return not any(sign in lines for sign in _AWKWARD)
