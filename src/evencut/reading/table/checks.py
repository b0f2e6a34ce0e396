"""Refuse cells that are empty, and names that are repeated."""

from __future__ import annotations

from collections.abc import Hashable, Iterable

from evencut.errors import InputError
from evencut.inputs import vocabulary
from evencut.messages import Message, Option, Retry
from evencut.reading.formats.grid import cell_at
from evencut.reading.table.headings import column_spelling
from evencut.reading.table.input_table import InputTable
from evencut.reading.table.where import leave_out
from evencut.text import listing, quote


def check_filled(
    table: InputTable, column: int, what: str, rows: Iterable[int] | None = None
) -> None:
    """Refuse the first empty cell of a column."""
    cells = table.cells(column)
    for position in table.unusual_names(column) if rows is None else rows:
        if not cells[position]:
            raise empty_cell(table, position, column, what)


def empty_cell(table: InputTable, position: int, column: int, what: str) -> InputError:
    """The error for a cell that must not be empty."""
    fix = f"give {what}"
    if not table.source.typed:
        fix = Message(fix, ", or leave such rows out with ", leave_out(table, column, ""))
    return InputError("is empty", fix, place=table.place(position, column))


def check_unique(
    table: InputTable, keys: Iterable[tuple[int, Hashable]], name: int, value: int
) -> None:
    """Refuse two rows with one key, and show the columns that tell them apart."""
    seen: dict[Hashable, int] = {}
    for position, key in keys:
        if seen.setdefault(key, position) != position:
            raise _repeated(table, seen[key], position, name, value)


def _repeated(table: InputTable, first: int, second: int, name: int, value: int) -> InputError:
    a, b = table.row(first), table.row(second)
    place, noun = table.place(second, name), "argument" if table.source.typed else table.row_noun
    cause = f"repeats the name {quote(table.name_of(b[name]))} of {noun} {table.row_numbers[first]}"
    if table.source.typed:
        return InputError(cause, "give each name once", place=place)
    differing = [j for j in range(table.width) if j != value and cell_at(a, j) != cell_at(b, j)]
    # Columns that sort rows into kinds have few different cells.
    kinds = {j: len({cell_at(row, j) for row in table.sample}) for j in differing if j != name}
    if not kinds:
        fix = Message("give each name one row, or pick rows with ", Option("where", "COL=VALUE"))
        return InputError(cause, fix, place=place)
    column = min(kinds, key=lambda j: (not (cell_at(a, j) and cell_at(b, j)), kinds[j], j))
    cells = dict.fromkeys(cell_at(row, column) for row in (a, b, *table.sample))
    heading = column_spelling(table, column)
    choices = [f"{heading}={cell}" for cell in cells]
    fix = Message(
        "Pick the rows with ", Option("where"), ", as in:\n  ", Retry("where", choices[0])
    )
    if vocabulary.bare(table.heading(column)) in vocabulary.DISTRICTS:
        advice = "\nTo apportion every district, give their seats with "
        fix = Message(fix, advice, Option("districts", "FILE"), ".")
    cause += f"; the rows differ in {listing([column_spelling(table, j) for j in kinds], 4)}.\n"
    return InputError(cause, fix, place=place, choices=choices)
