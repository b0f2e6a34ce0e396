"""What to read, and how."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple, TypeAlias

from evencut.text import safe

IsValue: TypeAlias = Callable[[str], bool]  # whether a cell is a value: a number, or a length


class Source(NamedTuple):
    """A file, values typed as arguments, or with neither, standard input."""

    path: Path | None = None
    typed: Sequence[str] = ()
    command: str = ""  # the command line so far, for an error that shows what to type

    @property
    def label(self) -> str:
        """The source's name in messages."""
        if self.typed:
            return "the arguments"
        return "standard input" if self.path is None else safe(self.path)


class ReadOptions(NamedTuple):
    """The reading flags, as typed. A column is a heading or a position from 1."""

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
