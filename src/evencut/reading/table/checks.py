"""Refuse cells that are empty, and names that are repeated."""

from __future__ import annotations

from collections.abc import Hashable, Iterable

from evencut.errors import InputError
from evencut.inputs import vocabulary
from evencut.reading.formats.grid import cell_at
from evencut.reading.table.headings import column_spelling
from evencut.reading.table.input_table import InputTable
from evencut.reading.table.lookup import command_with, leave_out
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
    fix = (
        ""
        if table.source.typed
        else f", or leave such rows out with {leave_out(table, column, '')}"
    )
    return InputError(f"{table.place(position, column)} is empty: give {what}{fix}")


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
    problem = (
        f"{table.place(second, name)} repeats the name {quote(table.name_of(b[name]))} "
        f"of {'argument' if table.source.typed else table.row_noun} {table.row_numbers[first]}"
    )
    if table.source.typed:
        return InputError(f"{problem}: give each name once")
    differing = [j for j in range(table.width) if j != value and cell_at(a, j) != cell_at(b, j)]
    # Columns that sort rows into kinds have few different cells.
    kinds = {j: len({cell_at(row, j) for row in table.sample}) for j in differing if j != name}
    if not kinds:
        return InputError(f"{problem}: give each name one row, or pick rows with --where COL=VALUE")
    column = min(kinds, key=lambda j: (not (cell_at(a, j) and cell_at(b, j)), kinds[j], j))
    lines = [
        f"{problem}; the rows differ in {listing([column_spelling(table, j) for j in kinds], 4)}.",
        "Pick the rows with --where, as in:",
        f"  {command_with(table, '--where', f'{column_spelling(table, column)}={cell_at(a, column)}')}",
    ]
    if vocabulary.bare(table.heading(column)) in vocabulary.DISTRICTS:
        lines.append("To apportion every district, give their seats with --districts FILE.")
    return InputError("\n".join(lines))
