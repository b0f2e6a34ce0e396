"""Results as CSV and JSON, a block of rows at a time, and files written whole or not at all."""

from __future__ import annotations

import contextlib
import os
import stat
from collections.abc import Callable, Iterable, Iterator, Mapping, Sized
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, BinaryIO, TextIO, TypeAlias

import numpy as np

from evencut.errors import InputError
from evencut.reports.spelling import BLOCK, NEEDS_QUOTES, CellFormat, Speller, Texts
from evencut.text import exact, guard, safe
from evencut.typing import FilePath

Progress: TypeAlias = Callable[[float, float | None], None] | None
MANY = 100_000  # rows, from which PyArrow saves more time than its import takes


@dataclass(frozen=True)
class Rows:
    """A table as columns of equal length, by heading.

    A column is a NumPy array, ``Numerals``, or any iterable (a generator too) of text, ints,
    floats, Fractions, bools and None. A Fraction is written exactly: as a decimal where it has
    one, else like ``7/3``, which in JSON is a string.
    """

    columns: Mapping[str, Iterable[Any]]
    count: int | None = None  # where no column knows its length

    @property
    def size(self) -> int | None:
        """How many rows there are, if that is known."""
        return next((len(c) for c in self.columns.values() if isinstance(c, Sized)), self.count)


@dataclass(frozen=True)
class Numerals:
    """A column of numbers that spells itself: bare in CSV, and by default strings in JSON.

    Every block but the last has ``BLOCK`` rows. A block that is one string has it in every row.
    """

    blocks: Callable[[Speller], Iterable[Texts | str]]
    as_strings: bool = True

    @classmethod
    def of(cls, texts: Iterable[str]) -> Numerals:
        """Numbers that are text already."""
        return cls(lambda speller: speller.blocks(texts))

    @classmethod
    def numbering(cls, count: int) -> Numerals:
        """1, 2, 3 and so on."""
        spans = [(start, min(start + BLOCK, count)) for start in range(0, count, BLOCK)]
        return cls(lambda speller: (speller.wholes(np.arange(*span) + 1) for span in spans))

    @classmethod
    def repeating(cls, text: str, count: int) -> Numerals:
        """The same in every row, beside some column that varies."""
        return cls(lambda _: [text] * len(range(0, count, BLOCK)))

    def __iter__(self) -> Iterator[str]:
        for block in self.blocks(Speller()):
            yield from block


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
        return '"' + text.replace('"', '""') + '"' if NEEDS_QUOTES.search(text) else text

    stream.write(separator.join(map(cell, rows.columns)) + "\n")
    speller = Speller() if on_terminal else _speller_for(rows)
    for block in _blocks(rows, speller, CellFormat("csv", cell), progress):
        stream.write(speller.lines(block, separator, "\n"))
        stream.write("\n")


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
    openings: list[str] = []
    closing = ""
    for key, column in rows.columns.items():
        quote = '"' if isinstance(column, Numerals) and column.as_strings else ""
        openings.append((f"{closing}, " if openings else "\n    {") + f"{_json(key)}: {quote}")
        closing = quote
    stream.write("[")
    speller = _speller_for(rows)
    for position, block in enumerate(_blocks(rows, speller, CellFormat("json", _json), progress)):
        parts = [part for pair in zip(openings, block, strict=True) for part in pair]
        stream.write("," if position else "")
        stream.write(speller.lines([*parts, closing + "}"], "", ","))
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


def _speller_for(rows: Rows) -> Speller:
    if (rows.size or 0) < MANY:
        return Speller()
    try:
        from evencut.reports.arrow_speller import ArrowSpeller
    except ImportError:
        return Speller()
    return ArrowSpeller()


def _blocks(
    rows: Rows, speller: Speller, style: CellFormat, progress: Progress
) -> Iterator[tuple[Texts | str, ...]]:
    def texts(column: Iterable[Any]) -> Iterable[Texts | str]:
        if isinstance(column, Numerals):
            return column.blocks(speller)
        return (speller.cells(block, style) for block in speller.blocks(column))

    done = 0
    for block in zip(*map(texts, rows.columns.values()), strict=True):
        yield block
        done += len(block[0])
        if progress:
            progress(done, rows.size)


def check_writable(path: FilePath) -> None:
    """Raise InputError where writing the file is sure to fail."""
    name, target = os.fspath(path), os.path.realpath(path)
    folder = os.path.dirname(target)
    if os.path.isdir(target) or not os.path.basename(name):
        cause, fix = "that is a folder", "give a file's name"
    elif _is_stream(path):
        return
    elif not os.path.isdir(folder):
        cause, fix = f"there is no folder {os.path.dirname(name) or folder}", "create it first"
    elif os.path.exists(target) and not os.access(target, os.W_OK):
        cause, fix = "the file is read-only", "give another name"
    elif not os.access(folder, os.W_OK):
        cause, fix = "its folder is read-only", "choose another"
    else:
        return
    raise InputError(f"cannot write {name}: {cause}", fix)


def _is_stream(path: FilePath) -> bool:
    """Whether this is a pipe or device, which is written to and never replaced."""
    return os.path.exists(path) and not os.path.isfile(path)


@contextlib.contextmanager
def replacing(path: FilePath) -> Iterator[BinaryIO]:
    """A new file that takes the place of ``path`` only if the block ends without an error."""
    check_writable(path)
    if _is_stream(path):
        with open(path, "wb") as stream:
            yield stream
        return
    target = os.path.realpath(path)
    draft = os.path.join(os.path.dirname(target), f".evencut-{os.urandom(6).hex()}.tmp")
    try:
        with open(draft, "xb") as stream:
            with contextlib.suppress(FileNotFoundError):
                os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        os.replace(draft, target)
    except OSError as fault:
        if fault.filename in (None, draft):
            fault.filename, fault.filename2 = os.fspath(path), None
        raise
    finally:
        with contextlib.suppress(FileNotFoundError):
            os.unlink(draft)
