"""What to read, and how."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from evencut.errors import InputError, MissingFileError
from evencut.messages import Message, Option
from evencut.text import quote, safe

IsValue: TypeAlias = Callable[[str], bool]  # whether a cell is a value: a number, or a length
SUM = Option("sum", True)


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


class WantedSheet(NamedTuple):
    """The sheet of a workbook, or the key in JSON, that the user asks for."""

    name: str | None
    option: str  # that asks for it; the districts file has one of its own

    def refused(self, cause: str, fix: str, choices: Sequence[str] = ()) -> InputError:
        """The error for a sheet that the file does not have."""
        return InputError(
            f"is {quote(self.name)}, but {cause}", fix, place=Option(self.option), choices=choices
        )

    def ask(self, label: str, cause: str, names: Sequence[str]) -> InputError:
        """The error for a file with several tables, none of which was asked for."""
        fix = Message("choose one, as in ", Option(self.option), f" {quote(names[0])}")
        return InputError(cause, fix, place=label, choices=names)
