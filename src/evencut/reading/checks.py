"""A table's numbers, and the refusal of empty cells, repeated names and cells out of place."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from itertools import pairwise
from typing import TypeVar

import numpy as np

from evencut.errors import InputError
from evencut.inputs import vocabulary
from evencut.inputs.headings import means
from evencut.inputs.numbers import MAX_COUNT, Exact, is_no_cap, to_whole
from evencut.inputs.weights import Weights
from evencut.messages import Doubt, Example, Message, Option, joined, proposal
from evencut.reading.columns import (
    column_spelling,
    holds_kinds,
    holds_places,
    sample_cells,
    used_columns,
)
from evencut.reading.formats.grid import cell_at, row_text
from evencut.reading.number_format import NoNumberError, is_number, parse_cell, unmarked, with_minus
from evencut.reading.source import SUM
from evencut.reading.table import InputTable, groups_by
from evencut.reading.where import leave_out
from evencut.text import listing, plural, quote

_Parsed = TypeVar("_Parsed")
_MOST_JUDGED = 20  # columns


def check_filled(table: InputTable, column: int, what: str) -> None:
    """Refuse the first empty cell of a column."""
    cells = table.cells(column)
    for position in table.unusual_names(column):
        if not cells[position]:
            raise empty_cell(table, position, column, what)


def empty_cell(table: InputTable, position: int, column: int, what: str) -> InputError:
    """The error for a cell that is empty, or only says that something is missing."""
    cell, fix = cell_at(table.row(position), column), f"give {what}"
    if not table.source.typed:
        fix = Message(f"{fix} in each row; ", leave_out(table, column, cell), " drops such rows")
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
    others = (j for j in range(table.width) if j != name and j not in values)
    differing = [j for j in others if cell_at(a, j) != cell_at(b, j)]
    if differing:
        spellings = [column_spelling(table, j) for j in differing]
        cause += f"; the rows differ in {listing(spellings, 4)}"
    elif not may_add:
        return InputError(cause, "give each name one row", place=place)
    return add_or_pick(table, place, cause, values if may_add else (), differing, name)


def add_or_pick(
    table: InputTable,
    place: str,
    cause: str,
    values: Collection[int],
    differing: Sequence[int],
    name: int | None = None,
) -> InputError:
    """The error for rows that may be parts of one count, to add up, or other counts, to pick from.

    Without ``values`` they cannot be added up.
    """
    kinds = differing_kinds(table, values, name)
    cells = {j: table.distinct(j)[0] for j in kinds or differing[:_MOST_JUDGED]}
    fix, choices = Message(), []
    if cells:
        # Columns that sort rows into groups have few different cells.
        column = min(
            cells, key=lambda j: (j not in table.word_columns and not kinds, len(cells[j]))
        )
        choices = [f"{column_spelling(table, column)}={cell}" for cell in cells[column][:100]]
        held = listing(list(map(quote, cells[column][:100])) + cells[column][100:], 6)
        fix = Message(Option("where"), f" picks rows by {table.column_name(column)}: {held}.")
    if values and not kinds:
        added = table.column_name(*values) if len(values) == 1 else "each column"
        fix = joined(
            "\n", [Message(SUM, f" adds up {added}, if the rows are parts of one count."), fix]
        )
    if any(vocabulary.bare(table.heading(j)) in vocabulary.DISTRICTS for j in differing):
        fix = Message(fix, "\n", Example("districts", "FILE"), " apportions every district.")
    if kinds:
        fix = Message(fix, _proven_pick(table, column, name))
    elif values and _are_places(table, name):
        fix = Message(fix, proposal("The rows are places", SUM))
    return InputError(
        Message(cause, ".\n"), fix, place=place, option="where" if cells else None, choices=choices
    )


def differing_kinds(
    table: InputTable, taken: Collection[int | None], name: int | None
) -> list[int]:
    """The columns of years, rounds and the like in which the rows differ, or one name's rows."""
    others = (j for j in range(table.width) if j != name and j not in taken)
    found = [j for j in others if sample_cells(table, j) and holds_kinds(table, j)]
    names = [] if name is None or not found else [table.name_codes(name)]
    count = int(names[0].max()) + 1 if names else 1
    return [j for j in found if len(groups_by([*names, table.name_codes(j)]).firsts) > count]


def _are_places(table: InputTable, name: int | None) -> bool:
    """Whether places tell nearly all rows of a name apart."""
    places = [j for j in used_columns(table)[:_MOST_JUDGED] if j != name and holds_places(table, j)]
    if not places:
        return False
    keys = places if name is None else [name, *places]
    return 10 * len(groups_by(list(map(table.name_codes, keys))).firsts) >= 9 * len(table)


def _proven_pick(table: InputTable, column: int, name: int | None) -> str:
    """Under a heading that we know, the latest year is proposed, or the whole beside its parts."""
    cells, heading = table.distinct(column)[0], column_spelling(table, column)
    wholes = [cell for cell in cells[:100] if vocabulary.total_kind(cell) == vocabulary.TOTAL]
    if not means(table.heading(column), vocabulary.KINDS, in_part=True):
        return ""
    # The dates of single rows, such as that of their last change, are no counts to choose from.
    if name is not None and 2 * len(table) < 3 * len(table.distinct(name)[0]):
        return ""
    if latest := vocabulary.latest(cells):
        return proposal("For the latest year", Option("where", f"{heading}={latest}"))
    return proposal("For the whole", Option("where", f"{heading}={wholes[0]}")) if wholes else ""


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
        if len(row) != limit and _has_slipped(table, row, limit, usual):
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


def _has_slipped(table: InputTable, row: list[str], limit: int, usual: int) -> bool:
    if len(row) < limit:
        return table.separator == " "
    if any(row[limit:]):
        return True
    # An empty cell at the end hides the surplus of `A,1,234,` among rows such as `B,567,`.
    may_hide = table.word_columns[1:] or not all(cell_at(some, limit - 1) for some in table.sample)
    is_torn = any(a[-1:].isdigit() and b[:1].isdigit() and is_number(a) for a, b in pairwise(row))
    return table.separator == "," and len(row) > usual and bool(may_hide) and is_torn


def note_values_in_names(table: InputTable, names: Sequence[Hashable] | None) -> None:
    """Doubt `Oak 2400, 3` above `Ash 1800, 2`, though not `Flat 1, 3` above `Flat 2, 2`."""
    if table.headings or not names or table.separator != ",":
        return
    stems, _, ends = zip(*(str(name).rpartition(" ") for name in names[:100]), strict=True)
    if all(stems) and len(set(stems)) == len(stems) and all(map(is_number, ends)):
        first = f"{table.row_place(0)}: took {quote(names[0])} for a name"
        table.notes.append(Doubt(f"{first}; if its number is a value, put a colon before that"))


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
    """Say that footnote marks, flags and the like were passed over, or that debits were read."""

    def as_read(cell: str) -> str:
        return with_minus(cell) if table.options.amounts and cell[:1] == "(" else unmarked(cell)

    marked = []
    for column in columns:
        cells = table.cells(column)
        marked += [
            (i, column) for i in table.possible_marks(column) if as_read(cells[i]) != cells[i]
        ]
    if marked:
        position, column = min(marked)
        cell, others = table.row(position)[column], len(marked) - 1
        note = f"{table.place(position, column)}: read {quote(cell)} as {quote(as_read(cell))}"
        table.notes.append(
            f"{note}, and {plural(others, 'more cell')} likewise" if others else note
        )
