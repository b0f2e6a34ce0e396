"""What to read and how, from the arguments of the public readers."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from evencut.errors import InputError, MissingFileError, bad_value
from evencut.inputs.containers import as_column, is_single
from evencut.messages import Message, Option
from evencut.text import quote, safe

IsValue: TypeAlias = Callable[[str], bool]  # whether a cell is a value: a number, or a length
SUM = Option("sum", True)
_SWITCHES = ("keep_totals", "sum")


class Source(NamedTuple):
    """A file, values typed as arguments, or with neither, the bytes that ``content`` returns."""

    path: Path | None = None
    typed: Sequence[str] = ()
    content: Callable[[], bytes] = bytes
    name: str = "the data"  # of that content
    watcher: Callable[[Any], None] | None = None  # gets each InputTable that is made of it

    @property
    def label(self) -> str:
        """The source's name in messages."""
        return "the arguments" if self.typed else safe(self.path or self.name)


def no_such_file(path: object) -> InputError:
    """The error for a path that leads nowhere."""
    return MissingFileError(f"there is no file {safe(path)!r}", "check its name and folder")


class ReadOptions(NamedTuple):
    """What the user says about a file, as text. A column is a heading or a position from 1."""

    name: str | None = None
    value: str | None = None
    district: str | None = None
    quantity: str | None = None
    where: Sequence[str] = ()
    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    header: str | None = None
    separator: str | None = None
    keep_totals: bool = False
    keep_rows: str | None = None
    keep_columns: str | None = None
    sum: bool = False
    amounts: bool = False  # set by a reader: the numbers may be negative, and may be prices
    sticks: bool = False  # set by a reader: a line may have a count beside its length


class Request(NamedTuple):
    """What a reader asks of a source, whichever kind of file that turns out to be."""

    source: Source
    options: ReadOptions
    is_value: IsValue
    wide: bool = False  # whether a row may have several numbers, which are read together
    sheet_option: str = "sheet"  # picks a sheet, or a key in JSON; the districts file has its own

    @property
    def label(self) -> str:
        """The source's name in messages."""
        return self.source.label

    def no_such_sheet(self, cause: str, fix: str, choices: Sequence[str] = ()) -> InputError:
        """The error for a sheet that the file does not have."""
        cause = f"is {quote(self.options.sheet)}, but {self.label} {cause}"
        return InputError(cause, fix, place=Option(self.sheet_option), choices=choices)

    def which_sheet(self, cause: str, names: Sequence[str]) -> InputError:
        """The error for a file with several tables, none of which was asked for."""
        fix = Message("choose one with ", Option(self.sheet_option))
        return InputError(cause, fix, place=self.label, choices=names)


def as_source(given: Any) -> Source:
    """A path, an open file or bytes. The command gives a Source of its own."""
    if isinstance(given, Source):
        return given
    if isinstance(given, bytes | bytearray | memoryview):
        return Source(content=partial(bytes, given))
    if isinstance(given, str) and "\n" in given:
        fix = "give a file's name, or for the table itself text.encode()"
        raise bad_value("source", given, fix)
    if isinstance(given, str | os.PathLike):
        return Source(Path(os.fsdecode(given)).expanduser())
    if not callable(getattr(given, "read", None)):
        raise InputError(
            f"has the type {type(given).__name__}",
            "give a path, an open file or bytes",
            place="source",
        )
    name = getattr(given, "name", None)
    return open_source(given, name if isinstance(name, str) else "the file")


def open_source(file: Any, name: str) -> Source:
    """What is left of an open file, which is read once however often it is needed."""

    @cache
    def content() -> bytes:
        try:
            data = file.read()
        except ValueError as fault:
            is_open = isinstance(fault, UnicodeError)
            cause = "is not text as it was opened" if is_open else "is closed or cannot be read"
            raise InputError(cause, "open it with 'rb'", place=name) from None
        # The mark says that this is UTF-8, whatever encoding the file was opened with.
        return data.encode("utf-8-sig", "replace") if isinstance(data, str) else bytes(data)

    return Source(content=content, name=name)


def as_options(given: Mapping[str, Any]) -> ReadOptions:
    """A reader's arguments as text, the way that the command line has them."""
    convert: dict[str, Callable[[Any], object]] = {"where": _conditions, "header": _header}
    convert |= {name: partial(_several, name) for name in ("value", "keep_rows", "keep_columns")}
    options: dict[str, Any] = {
        name: convert[name](value) if name in convert else _single(name, value)
        for name, value in given.items()
        if value is not None and name in ReadOptions._fields
    }
    return ReadOptions(**options)


def _single(name: str, value: object) -> str | bool:
    if name in _SWITCHES and value not in (True, False):
        raise bad_value(Option(name), value, "give True or False")
    if name in _SWITCHES:
        return bool(value)
    if not is_single(value) or isinstance(value, bool | bytes):
        raise bad_value(Option(name), value, "give text or a number")
    return str(value)


def _several(name: str, value: Any) -> str | None:
    several = [value] if is_single(value) else list(value)
    if not several and name == "value":
        raise bad_value(Option(name), value, "give at least one column")
    return ",".join(str(_single(name, one)) for one in several) if several else None


def _header(value: object) -> str:
    return "none" if value is False else str(_single("header", value))


def _conditions(where: Any) -> tuple[str, ...]:
    if isinstance(where, Mapping):
        each = {column: [v] if is_single(v) else list(v) for column, v in where.items()}
        if [] in each.values():
            raise bad_value(Option("where"), where, "give each column at least one value")
        return tuple(f"{column}={value}" for column, values in each.items() for value in values)
    return tuple(map(str, [where] if is_single(where) else where))


def district_names(districts: Iterable[Any] | Any) -> list[str]:
    """The districts' names, also where they label a mapping or a Series of seats."""
    if is_single(districts):
        raise bad_value(Option("districts"), districts, "give the districts' names, or True")
    values, labels, _ = as_column(districts, Option("districts"))
    return list(map(str, labels.names or values))
