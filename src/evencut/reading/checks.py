"""A table's numbers, and the refusal of empty cells, repeated names and cells out of place."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from itertools import pairwise
from typing import TypeVar

import numpy as np

from evencut.errors import InputError
from evencut.inputs import vocabulary
from evencut.inputs.numbers import MAX_COUNT, Exact, is_no_cap, to_whole
from evencut.inputs.weights import Weights
from evencut.messages import Example, Message, Option, Retry
from evencut.reading.columns import column_spelling, holds_kinds, sample_cells
from evencut.reading.formats.grid import cell_at, row_text
from evencut.reading.number_format import NoNumberError, parse_cell, unmarked
from evencut.reading.source import SUM
from evencut.reading.table import InputTable
from evencut.reading.where import leave_out
from evencut.text import listing, plural, quote

_Parsed = TypeVar("_Parsed")


def check_filled(table: InputTable, column: int, what: str) -> None:
    """Refuse the first empty cell of a column."""
    cells = table.cells(column)
    for position in table.unusual_names(column):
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
        seldom = ("Such rows are seldom to be added up with ", SUM, ". ") if may_add else ()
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


def check_widths(table: InputTable) -> None:
    """Compare each row with the header, or else with the usual row."""
    if not table.separator or table.source.typed:
        return
    sizes = sorted(map(len, table.sample))
    usual = sizes[(len(sizes) - 1) // 2]
    limit = len(table.headings) or usual
    if table.separator == " ":
        limit = usual  # a heading of several words says little about the columns
    for position, row in enumerate(table.rows):
        if len(row) != limit and _has_slipped(row, limit, usual, table.separator):
            raise _uneven(table, position, limit)


def _uneven(table: InputTable, position: int, limit: int) -> InputError:
    row = table.row(position)
    model = "the header has" if table.headings and table.separator != " " else "other rows have"
    fix = "give every row the same columns"
    if table.separator != " " and len(row) > limit:
        fix += f", and put a name or number that holds {quote(table.separator)} in quotes"
    return InputError(
        f"({row_text(row)}) has {plural(len(row), 'cell')}, but {model} {limit}",
        fix,
        place=table.row_place(position),
    )


def _has_slipped(row: list[str], limit: int, usual: int, separator: str) -> bool:
    if len(row) < limit:
        return separator == " "
    if any(row[limit:]):
        return True
    # An empty cell at the end hides the surplus of `A,1,234,` among rows such as `B,567,`.
    is_torn = any(a[-1:].isdigit() and b[:1].isdigit() for a, b in pairwise(row))
    return separator == "," and len(row) > usual and is_torn


def optional_numbers(
    table: InputTable, column: int, are_caps: bool = False
) -> list[tuple[Exact | None, str]]:
    """Each row's number and sign in a column whose cells may be empty."""
    mark = table.decimal_mark([column])

    def number(cell: str, place: str) -> tuple[Exact | None, str]:
        return (None, "") if are_caps and is_no_cap(cell) else parse_cell(cell, mark, place)

    return _each_once(table, column, number, (None, ""))


def whole_numbers(table: InputTable, column: int, are_caps: bool = False) -> list[int | None]:
    """Each row's whole number in a column; None where the cell is empty."""
    mark = table.decimal_mark([column])

    def whole(cell: str, place: str) -> int | None:
        if are_caps and is_no_cap(cell):
            return MAX_COUNT
        number, sign = parse_cell(cell, mark, place)
        is_as_written = sign or ("." in cell and not isinstance(number, int))
        return to_whole(cell if is_as_written else number, place)

    return _each_once(table, column, whole, None)


def _each_once(
    table: InputTable, column: int, parse: Callable[[str, str], _Parsed], empty: _Parsed
) -> list[_Parsed]:
    """Each row's cell parsed, where a long column has few different cells."""
    cells, codes = table.distinct(column)
    parsed = np.empty(len(cells), object)
    for code, cell in enumerate(cells):
        with contextlib.suppress(InputError):
            parsed[code] = parse(cell, "") if cell else empty
            continue
        parse(cell, table.place(int(np.argmax(codes == code)), column))  # fails, with the place
    note_marks(table, [column])
    return list(parsed.take(codes))


def numbers_in(table: InputTable, column: int) -> Weights:
    """A column's numbers, none of which may be missing."""
    try:
        weights = table.weights(column)
    except NoNumberError as fault:
        raise empty_cell(table, fault.position, column, "a number") from None
    note_marks(table, [column])
    return weights


def note_marks(table: InputTable, columns: Sequence[int]) -> None:
    """Say that footnote marks, flags and the like were passed over."""
    marked = []
    for column in columns:
        cells = table.cells(column)
        marked += [
            (i, column) for i in table.possible_marks(column) if unmarked(cells[i]) != cells[i]
        ]
    if marked:
        position, column = min(marked)
        cell, others = table.row(position)[column], len(marked) - 1
        note = f"{table.place(position, column)}: read {quote(cell)} as {quote(unmarked(cell))}"
        table.notes.append(
            f"{note}, and {plural(others, 'more cell')} likewise" if others else note
        )
