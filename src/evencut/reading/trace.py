"""What a reader made of a file's rows and columns, for the page to show beside them."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from evencut.reading.detect.layout import Layout
from evencut.reading.formats.grid import Grid


class LeftOut(NamedTuple):
    """Rows or columns by their numbers, and why each of them is not counted."""

    numbers: Any  # a sequence or an array
    reason: str  # follows "it"
    may_be_kept: bool = True
    is_filtered: bool = False  # by the user, as opposed to judged by the reader
    condition: str | None = None  # of the option ``where``, if dropping it would bring them back


@dataclass
class Trace:
    """Only a source with a watcher has one, since it holds on to much that is otherwise freed."""

    grid: Grid  # of a large file, only its first and last rows
    layout: Layout
    size: int = 0  # rows of data, before any are left out
    roles: dict[int, str] = field(default_factory=dict)  # by column, the option that would pick it
    rows: list[LeftOut] = field(default_factory=list)
    columns: list[LeftOut] = field(default_factory=list)
