"""Refuse cells that are empty, and names that are repeated."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable

from evencut.errors import InputError
from evencut.inputs import vocabulary
from evencut.messages import Example, Message, Option, Retry
from evencut.reading.detect.roles import holds_kinds
from evencut.reading.formats.grid import cell_at
from evencut.reading.source import SUM
from evencut.reading.table.headings import column_spelling, sample_cells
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
    """The error for a cell that is empty, or only says that something is missing."""
    cell, fix = cell_at(table.row(position), column), f"give {what}"
    if not table.source.typed and what in ("a name", "a district"):
        # A name may be written only in the first row of its group, whose votes must not be lost.
        fix = Message(
            fix, " in each row, or leave such rows out with ", leave_out(table, column, "")
        )
    elif not table.source.typed:
        retry = Retry(leave_out(table, column, cell))
        fix = Message(fix, ", or leave such rows out, as in:\n  ", retry)
    cause = f"is {quote(cell)}" if cell else "is empty"
    return InputError(cause, fix, place=table.place(position, column))


def check_unique(
    table: InputTable,
    keys: Iterable[tuple[int, Hashable]],
    name: int,
    values: Collection[int],
    *,
    may_add: bool = True,
) -> None:
    """Refuse two rows with one key, and show the columns that tell them apart."""
    seen: dict[Hashable, int] = {}
    for position, key in keys:
        if seen.setdefault(key, position) != position:
            raise _repeated(table, seen[key], position, name, values, may_add)


def _repeated(
    table: InputTable, first: int, second: int, name: int, values: Collection[int], may_add: bool
) -> InputError:
    a, b = table.row(first), table.row(second)
    place, noun = table.place(second, name), "argument" if table.source.typed else table.row_noun
    cause = f"repeats the name {quote(table.name_of(b[name]))} of {noun} {table.row_numbers[first]}"
    if table.source.typed:
        fix = Message("give each name once, or add them up with ", SUM)
        return InputError(cause, fix, place=place)
    differing = [
        j for j in range(table.width) if j not in values and cell_at(a, j) != cell_at(b, j)
    ]
    differing = [j for j in differing if j != name]
    kinds = [j for j in differing if holds_kinds(table, j)]
    # Columns that sort rows into groups have few different cells.
    sizes = {j: len(set(sample_cells(table, j))) for j in kinds or differing}
    if differing:
        cause += (
            f"; the rows differ in {listing([column_spelling(table, j) for j in differing], 4)}"
        )
    column = min(sizes, key=lambda j: (not (cell_at(a, j) and cell_at(b, j)), sizes[j]), default=-1)
    cells = list({cell_at(row, column): 0 for row in (a, b, *table.sample) if differing})
    # The whole is likelier to be meant than a part, and German seats go by the second vote.
    is_ballot = bool(differing) and vocabulary.bare(table.heading(column)) == "stimme"
    cells = sorted(cells, key=lambda c: not (vocabulary.total_kind(c) or (is_ballot and c == "2")))
    choices = [f"{column_spelling(table, column)}={cell}" for cell in cells[:100]]
    if not may_add and not differing:
        return InputError(cause, "give each name one row", place=place)
    if kinds or not may_add:
        seldom = ("Such rows are seldom to be added up with ", SUM, ". ") * may_add
        fix = Message(*seldom, "Pick some, as in:\n  ", Retry(Option("where", choices[0])))
        return InputError(cause + ".\n", fix, place=place, option="where", choices=choices)
    fix = Message("Add them up with ", SUM, ", as in:\n  ", Retry(SUM))
    if differing:
        pick = Example("where", f"{column_spelling(table, column)}=VALUE")
        fix = Message(fix, "\nTo count only some of the rows instead, add ", pick, ".")
    if any(vocabulary.bare(table.heading(j)) in vocabulary.DISTRICTS for j in differing):
        advice = "\nTo apportion every district, give their seats with "
        fix = Message(fix, advice, Example("districts", "FILE"), ".")
    return InputError(cause + ".\n", fix, place=place)
